"""Sorting a resource's triples into the parts of its page."""

from collections import defaultdict
from collections.abc import Collection
from itertools import starmap
from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.languages import covers, primary
from lodserver.rdf.manchester import EXPRESSION_LINKS, Style, expression
from lodserver.rdf.namespaces import ISOTHES, RDF, SHACL, XSD
from lodserver.rdf.roles import (
    INVERSE_ROLES,
    LABEL_NODE_ROLES,
    NAME_ROLES,
    STANDARD_ROLES,
    SUPER_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.terms import Literal, Term, is_blank, nodes
from lodserver.vocab import description
from lodserver.vocab.arrays import arrays_under, has_arrays
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import paths_from_top
from lodserver.vocab.release import Release
from lodserver.web.i18n import language_name
from lodserver.web.pages.diagram import diagram
from lodserver.web.pages.headings import (
    HEADINGS,
    INCOMING_HEADINGS,
    POSITIONS,
    Row,
)
from lodserver.web.pages.kinds import kind_names
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rdfa import Annotator
from lodserver.web.pages.rows import fact_list, fact_row, is_long, is_preferred, says_something
from lodserver.web.pages.shapes import shape_rows
from lodserver.web.pages.terms import INVERSE_ROWS, implied_links, worded_rows
from lodserver.web.pages.values import map_link, places
from lodserver.web.rendering import Frame

_LABEL_ROLES = (*NAME_ROLES, *SYNONYM_ROLES)
_BOTH_WAYS = INVERSE_ROLES | {Role.MEMBER: Role.MEMBER_OF, Role.MEMBER_OF: Role.MEMBER}
_INVERSES = _BOTH_WAYS | INVERSE_ROWS
_PATHS_SHOWN = 3


class _Entry(NamedTuple):
    predicate: str
    value: Term
    inverse: bool = False


class ResourcePage:
    def __init__(
        self, frame: Frame, release: Release, iri: str, page: int, elsewhere: Collection[str]
    ) -> None:
        """`elsewhere` are the predicates whose incoming links another part of the page shows."""
        self._frame = frame
        self._release = release
        self._schema = schema = release.index.schema
        self._heading = frame.linker.heading
        self._naming = frame.linker.naming
        self._row_names = frame.linker.row_names
        self._row_order = frame.dataset.settings.row_order if frame.dataset else ()
        self._ = frame.interface.gettext
        self.iri = iri
        self.graph = release.index.describe([iri])
        self.card = release.card(iri) or Card(iri)
        self._has_arrays = self.card.kind == "concept" and has_arrays(release)
        if self._has_arrays:
            elsewhere = [*elsewhere, ISOTHES.superOrdinate]
        inverted = [p for p in release.index.predicates if schema.role(p) in _INVERSES]
        inverse, self.incoming = description.split_incoming(release, iri, page, inverted, elsewhere)
        sources = [subject for subject, _ in self.incoming.links if not is_blank(subject)]
        parts = {s for s, card in frame.linker.load(sources).items() if card.kind == "part"}
        self._owners = {
            node: description.owners(release, node)
            for node, _ in self.incoming.links
            if is_blank(node) or node in parts
        }
        self._is_term = self.card.kind in SUPER_ROLES
        implied = implied_links(release, self.card) if self._is_term else {}
        linked = list(description.linked_iris(self.graph))
        frame.visit.take_turn_for(len(linked) + len(inverse))
        self._cards = frame.linker.load(
            [
                iri,
                *(other for others in implied.values() for other in others),
                *linked,
                *(p for properties in self.graph.values() for p in properties if p not in HEADINGS),
                *(subject for subject, _ in inverse),
                *(term for link in self.incoming.links for term in link),
                *(owner for owners in self._owners.values() for owner in owners),
            ]
        )
        self._rdfa = Annotator(self.graph, self._cards, schema, frame.linker, release.prefixes)
        self.label = self._naming.label(self.card)
        self._has_set_title = False
        if iri == release.root and frame.dataset:
            self._has_set_title = bool(frame.dataset.settings.titles)
            if self._has_set_title or not self.card.labels:
                self.label = frame.dataset.title(frame.language)
        self.notation = self._naming.notation(self.card)
        self.typeof = Markup(self._rdfa.types(iri))
        self.paths = paths_from_top(release, self.card)
        self.title_source = Markup()
        shapes = nodes(self.graph.get(iri, {}), SHACL.property)
        self.shape = shape_rows(frame, release, self.graph, shapes) if shapes else []
        self._groups = self._group(inverse, implied)
        self._lay_out(self._groups)

    def _role(self, predicate: str) -> str:
        """A label node counts as its text, and being superseded as having a successor."""
        role = self._schema.role(predicate)
        return Role.SUCCESSOR if role == Role.SUPERSEDED_BY else LABEL_NODE_ROLES.get(role, role)

    def _heading_key(self, predicate: str) -> str:
        """The property under whose heading the values of `predicate` stand."""
        role = self._role(predicate)
        if role in _BOTH_WAYS or predicate in LABEL_NODE_ROLES:
            return role
        if role not in HEADINGS or predicate in HEADINGS or predicate in self._row_names:
            return predicate
        card = self._cards.get(predicate)
        has_own_name = card and (card.labels or predicate not in STANDARD_ROLES)
        return predicate if has_own_name else role

    def _group(
        self, inverse: list[tuple[str, str]], implied: dict[str, list[str]]
    ) -> dict[str, list[_Entry]]:
        """By the property under whose heading they stand."""
        groups: dict[str, list[_Entry]] = defaultdict(list)
        for predicate, values in self.graph.get(self.iri, {}).items():
            role = self._role(predicate)
            said = [value for value in values if says_something(role, value, self.graph)]
            shown = [_Entry(predicate, value) for value in said]
            if predicate == RDF.type:
                shown = [entry for entry in shown if is_blank(entry.value)]
            if shown and role != Role.HIDDEN_LABEL and predicate != SHACL.property:
                groups[self._heading_key(predicate)] += shown
        for subject, predicate in inverse:
            if not is_blank(subject):
                groups[_INVERSES[self._role(predicate)]].append(_Entry(predicate, subject, True))
        for key, others in implied.items():
            for other in others:
                groups[key].append(_Entry("", other, True))
        return {key: self._each_once(key, entries) for key, entries in groups.items()}

    def _each_once(self, key: str, entries: list[_Entry]) -> list[_Entry]:
        """Of a text that is given both plainly and as a node, the node, which may say more."""
        if len(entries) == 1:
            return entries
        is_label = self._role(key) in _LABEL_ROLES
        found: dict[Term, _Entry] = {}
        for entry in entries:
            found.setdefault(entry.value, entry)
        told: set[Literal] = set()
        for node in [value for value in found if value in self.graph]:
            wording = self._wording(node)
            if is_label and wording and told.issuperset(wording):
                del found[node]
            told.update(wording)
        return [entry for value, entry in found.items() if value not in told]

    def _lay_out(self, groups: dict[str, list[_Entry]]) -> None:
        self.title = Markup(self._take_title(groups))
        successors = groups.pop(Role.SUCCESSOR, []) if self.card.deprecated else []
        self.successors = Markup(", ".join(map(self._render, self._sorted(successors))))
        rows = {}
        foreign: dict[str, list[str]] = defaultdict(list)
        if self._has_arrays and (divided := self._narrower_by_array(groups)):
            rows[Role.CHILD] = fact_row(self._heading(Role.CHILD), divided, wrap=False)
        for key in sorted(groups.keys() - rows.keys(), key=self._position):
            role = self._role(key)
            here = self._in_language(groups[key], substitute=role not in _LABEL_ROLES)
            shown = [entry for entry in here if not self._repeats_title(role, entry.value)]
            if shown:
                rows[key] = fact_row(self._heading(key), map(self._render, self._sorted(shown)))
            if len(here) < len(groups[key]):
                self._set_aside(key, role, [e for e in groups[key] if e not in here], foreign)
        if coordinates := places(self.graph):
            rows[Row.MAP] = fact_row(self._heading(Row.MAP), starmap(map_link, coordinates))
        if self._is_term:
            for key, items in worded_rows(self._release, self.card, self._frame.linker):
                if items:
                    rows[key] = fact_row(self._heading(key), items)
        reader = self._frame.interface.language
        languages = (
            fact_row(escape(language_name(tag, reader)), sorted(items, key=is_long), wrap=False)
            for tag, items in foreign.items()
            if items
        )
        self.facts = fact_list("facts", [rows[key] for key in sorted(rows, key=self._position)])
        self.languages = fact_list("facts languages", sorted(languages))
        self.linking = fact_list("facts", self._incoming_rows())

    def _narrower_by_array(self, groups: dict[str, list[_Entry]]) -> list[str]:
        """The items of the row of narrower concepts, if arrays divide them."""
        narrower = {str(entry.value): entry for entry in groups.get(Role.CHILD, ())}
        said = self.graph.get(self.iri, {})
        arrays = arrays_under(self._release, self.iri, said, narrower, self._naming)
        groups.pop(ISOTHES.subordinateArray, None)
        if not arrays:
            return []
        anchor, items = self._frame.linker.anchor, []
        loose = dict(narrower)
        for array, members in arrays:
            links = []
            for member in members:
                loose.pop(member.iri, None)
                entry = narrower.get(member.iri)
                links.append(f"<li>{self._render(entry) if entry else anchor(member)}</li>")
            items.append(f'<li class="array">{anchor(array)} <ul>{"".join(links)}</ul></li>')
        first = [f"<li>{self._render(entry)}</li>" for entry in self._sorted([*loose.values()])]
        return first + items

    @property
    def states_licence(self) -> bool:
        return any(self._role(key) == Role.LICENCE for key in self._groups)

    @property
    def way(self) -> list[str]:
        """The IRIs of what the tree opens to show the resource."""
        path = [card.iri for card in self.paths[0]] if self.paths else []
        if self._release.summary.in_use.get("scheme", 0) > 1:
            path += self._release.index.holders([*path, self.iri])
        return path

    def path_lists(self) -> Markup:
        anchor = self._frame.linker.anchor
        lists = [
            f"<ol><li>{'</li><li>'.join([anchor(card) for card in path])}</li></ol>"
            for path in self.paths
        ]
        if len(lists) > _PATHS_SHOWN:
            more = self._("More paths")
            lists.insert(_PATHS_SHOWN - 1, f"<details><summary>{more}</summary>")
            lists.append("</details>")
        return Markup("\n".join(lists))

    def _set_aside(
        self, key: str, role: str, entries: list[_Entry], foreign: dict[str, list[str]]
    ) -> None:
        for entry in self._sorted(entries):
            tag = self._language(entry.value)
            label = self.card.labels.get(tag)
            is_name = role in NAME_ROLES
            is_label = label and is_name and self._text(entry.value) == label.text
            if is_label and not any(map(is_preferred, foreign[tag])):
                foreign[tag].insert(0, f'<li class="preferred">{self._render(entry)}</li>')
            elif role == Role.ALTERNATIVE_LABEL:
                foreign[tag].append(f"<li>{self._render(entry)}</li>")
            elif not is_name or not label or self._text(entry.value) not in label.text:
                lead = f'<span class="lead">{self._heading(key)}:</span> '
                foreign[tag].append(f'<li class="long">{lead}{self._render(entry)}</li>')

    def _take_title(self, groups: dict[str, list[_Entry]]) -> str:
        """The label as the page's heading. It is taken out of the rows, and its source kept."""
        label = self.card.labels.get(self.label.language)
        if not label or (self._has_set_title and label.text != self.label.value):
            return self._frame.linker.span(self.label)
        text = Literal(*label[:3])
        for key, entries in groups.items():
            if self._role(key) in (*NAME_ROLES, Role.TEXT):
                for entry in [entry for entry in entries if self._wording(entry.value) == [text]]:
                    entries.remove(entry)
                    if isinstance(entry.value, str) and (source := self._rdfa.sources(entry.value)):
                        about = escape(entry.value)
                        self.title_source = Markup(f'<div about="{about}">{source}</div>')
        if label.predicate and not label.node:
            return self._render(_Entry(label.predicate, text))
        return self._frame.linker.span(self.label)

    def _repeats_title(self, role: str, value: Term) -> bool:
        if role == Role.NOTATION:
            is_typed = isinstance(value, Literal) and not (value.datatype or XSD.iri).startswith(
                XSD.iri
            )
            return self._text(value) == self.card.notation and not is_typed
        return role in NAME_ROLES and self._text(value) in self.label.value

    def _in_language(self, entries: list[_Entry], substitute: bool) -> list[_Entry]:
        """With `substitute`, text in another language stands in where the reader's has none."""
        tags = [self._language(entry.value) for entry in entries]
        wanted = self._frame.language
        if not any(tags):
            return entries
        if substitute and not any(covers(wanted, tag) for tag in tags):
            wanted = self._naming.language_among(tags)
        wanted = primary(wanted)
        return [
            e for e, tag in zip(entries, tags, strict=True) if not tag or primary(tag) == wanted
        ]

    def _wording(self, value: Term) -> list[Literal]:
        if isinstance(value, Literal):
            return [value]
        properties = self.graph.get(value)
        return self._schema.texts(properties) if properties and value != self.iri else []

    def _language(self, value: Term) -> str:
        wording = self._wording(value)
        return wording[0].language if len(wording) == 1 else ""

    def _text(self, value: Term) -> str:
        return next((literal.value for literal in self._wording(value)), str(value))

    def _sorted(self, entries: list[_Entry]) -> list[_Entry]:
        """Named resources and texts come before class expressions."""

        def key(entry: _Entry) -> tuple[int, bytes, bytes, str]:
            card = self._cards.get(entry.value) if isinstance(entry.value, str) else None
            if card and entry.value not in self.graph:
                return self._naming.key(card)
            if line := expression(entry.value, self.graph, Style(self._name), entry.predicate):
                return 2, b"", self._naming.collate(line), ""
            return 1, b"", self._naming.collate(self._text(entry.value)), ""

        return sorted(entries, key=key) if len(entries) > 1 else entries

    def _name(self, iri: str) -> str:
        return self._naming.label(self._cards.get(iri) or Card(iri)).value

    def _render(self, entry: _Entry) -> str:
        if not entry.predicate:
            return self._rdfa.link("", str(entry.value))
        if entry.inverse:
            return self._rdfa.link(f' rev="{self._rdfa.terms(entry.predicate)}"', str(entry.value))
        return self._rdfa.value(self.iri, entry.predicate, entry.value)

    def _position(self, key: str) -> tuple[int, bool, str]:
        """Where the row stands: as the setting `row_order` has it, and else as `HEADINGS`."""
        role = self._role(key)
        for listed in (key, role):
            if listed in self._row_order:
                return self._row_order.index(listed) - len(self._row_order), listed != key, key
        among_others = POSITIONS[Role.TOP_CONCEPT_OF] - 1
        position = POSITIONS.get(role, POSITIONS.get(key, among_others))
        return position, key not in POSITIONS, key

    def kinds(self) -> Markup:
        return kind_names(self.card, self._schema, self._frame.linker)

    def _incoming_rows(self) -> list[str]:
        groups: dict[str, list[_Entry]] = defaultdict(list)
        for subject, predicate in self.incoming.links:
            direct = subject not in self._owners
            sources = [subject] if direct else [o for o in self._owners[subject] if o != self.iri]
            is_use = predicate in EXPRESSION_LINKS or predicate.startswith(SHACL.iri)
            key = Row.USED_BY if is_use and not direct and self._is_in_ontology else predicate
            groups[key] += [_Entry(predicate if direct else "", s, True) for s in sources]
        return [
            fact_row(
                self._(INCOMING_HEADINGS[predicate])
                if predicate in INCOMING_HEADINGS
                else self._("Given as “{property}” by").format(property=self._heading(predicate)),
                map(self._render, self._sorted(list(dict.fromkeys(entries)))),
            )
            for predicate, entries in groups.items()
            if entries
        ]

    @property
    def _is_in_ontology(self) -> bool:
        return self._is_term or self._release.summary.nature == "ontology"

    def diagram(self) -> Markup:
        return diagram(self._frame, self.card, self._linked_in)

    def _linked_in(self, key: str) -> list[Card]:
        """The other resources that stand in a row."""
        values = {entry.value for entry in self._groups.get(key, ())} - {self.iri}
        return [self._cards[iri] for iri in map(str, values) if iri in self._cards]

    def remainder(self) -> Markup:
        return Markup(self._rdfa.remainder())
