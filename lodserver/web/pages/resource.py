"""Sorting a resource's triples into the parts of its page."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from markupsafe import Markup

from lodserver.rdf.languages import best, covers, primary
from lodserver.rdf.namespaces import DCT, OWL, RDF, SKOS, SKOSXL
from lodserver.rdf.schema import NAMES, XL_LABELS
from lodserver.rdf.terms import Literal, Term, literals
from lodserver.vocab import description
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import paths_from_top
from lodserver.vocab.release import Release
from lodserver.web.i18n import language_name
from lodserver.web.pages.headings import HEADINGS, INCOMING_HEADINGS, KINDS, POSITIONS, humanised
from lodserver.web.pages.markup import escape
from lodserver.web.pages.rdfa import Annotator
from lodserver.web.rendering import Frame

# A link stated in one direction is shown in the other too.
_INVERSES = {
    SKOS.broader: SKOS.narrower,
    SKOS.related: SKOS.related,
    SKOS.hasTopConcept: SKOS.topConceptOf,
    DCT.isReplacedBy: DCT.replaces,
}
_INVERSES |= {inverse: role for role, inverse in _INVERSES.items()}
_UNSHOWN = (SKOS.hiddenLabel, OWL.deprecated)
_MANY = 12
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
        self._ = frame.interface.gettext
        self.iri = iri
        self.graph = release.index.describe([iri])
        inverted = [p for p in release.index.predicates if schema.role(p) in _INVERSES]
        inverse, self.incoming = description.split_incoming(release, iri, page, inverted, elsewhere)
        self._owners = {
            node: release.index.owners(node) for node, _ in self.incoming.links if node[:2] == "_:"
        }
        self._cards = frame.linker.load(
            [
                iri,
                *description.linked_iris(self.graph),
                *(p for properties in self.graph.values() for p in properties if p not in HEADINGS),
                *(subject for subject, _ in inverse),
                *(term for link in self.incoming.links for term in link),
                *(owner for owners in self._owners.values() for owner in owners),
            ]
        )
        self.card = release.card(iri) or Card(iri)
        self._rdfa = Annotator(self.graph, self._cards, schema, frame.linker, release.prefixes)
        self.label = self._naming.label(self.card)
        if not self.card.labels and iri == release.root and frame.dataset:
            self.label = frame.dataset.title(frame.language)
        self.notation = self._naming.notation(self.card)
        self.typeof = Markup(self._rdfa.types(iri))
        self.paths = paths_from_top(release, self.card)
        self._lay_out(self._group(inverse))

    def _group(self, inverse: list[tuple[str, str]]) -> dict[str, list[_Entry]]:
        """By the property under whose heading they stand."""
        groups: dict[str, list[_Entry]] = defaultdict(list)
        for predicate, values in self.graph.get(self.iri, {}).items():
            role = self._schema.role(predicate)
            plain = XL_LABELS.get(role, role)
            if plain not in _UNSHOWN and predicate != RDF.type:
                shared = role == predicate or role in _INVERSES or predicate not in self._cards
                groups[plain if shared else predicate] += [_Entry(predicate, v) for v in values]
        present = {(key, entry.value) for key in _INVERSES for entry in groups.get(key, ())}
        for subject, predicate in inverse:
            key = _INVERSES[self._schema.role(predicate)]
            if (key, subject) not in present and not subject.startswith("_:"):
                present.add((key, subject))
                groups[key].append(_Entry(predicate, subject, True))
        return groups

    def _lay_out(self, groups: dict[str, list[_Entry]]) -> None:
        self.title = Markup(self._take_title(groups))
        successors = groups.pop(DCT.isReplacedBy, []) if self.card.deprecated else []
        self.successors = Markup(", ".join(map(self._render, self._sorted(successors))))
        rows = []
        foreign: dict[str, list[str]] = defaultdict(list)
        for key in sorted(groups, key=self._position):
            role = self._schema.role(key)
            role = XL_LABELS.get(role, role)
            here = self._in_language(groups[key], substitute=role not in (*NAMES, SKOS.altLabel))
            shown = [entry for entry in here if not self._repeats_title(role, entry.value)]
            if shown:
                rows.append(_row(self._heading(key), map(self._render, self._sorted(shown))))
            if len(here) < len(groups[key]):
                self._set_aside(key, role, [e for e in groups[key] if e not in here], foreign)
        reader = self._frame.interface.language
        languages = (
            _row(escape(language_name(tag, reader)), sorted(items, key=_is_long), wrap=False)
            for tag, items in foreign.items()
        )
        self.facts = _listing("facts", rows)
        self.languages = _listing("facts languages", sorted(languages))
        self.linking = _listing("facts", self._incoming_rows())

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
            if label and role in NAMES and entry.predicate == label.predicate:
                foreign[tag].insert(0, f'<li class="preferred">{self._render(entry)}</li>')
            elif role == SKOS.altLabel:
                foreign[tag].append(f"<li>{self._render(entry)}</li>")
            elif role not in NAMES or not label or self._text(entry.value) not in label.text:
                lead = f'<span class="lead">{self._heading(key)}:</span> '
                foreign[tag].append(f'<li class="long">{lead}{self._render(entry)}</li>')

    def _take_title(self, groups: dict[str, list[_Entry]]) -> str:
        if label := self.card.labels.get(self.label.language):
            entry = _Entry(label.predicate, label.node or Literal(*label[:3]))
            for entries in groups.values():
                if entry in entries:
                    entries.remove(entry)
            if not label.node:
                return self._render(entry)
        return self._frame.linker.span(self.label)

    def _repeats_title(self, role: str, value: Term) -> bool:
        if role == SKOS.notation:
            return self._text(value) == self.card.notation
        return role in NAMES and self._text(value) in self.label.value

    def _in_language(self, entries: list[_Entry], substitute: bool) -> list[_Entry]:
        """With `substitute`, text in another language stands in where the reader's has none."""
        tags = [self._language(entry.value) for entry in entries]
        wanted = self._frame.language
        if not any(tags):
            return entries
        if substitute and not any(covers(wanted, tag) for tag in tags):
            wanted = best(wanted, tags, self._naming.fallback)
        wanted = primary(wanted)
        return [
            e for e, tag in zip(entries, tags, strict=True) if not tag or primary(tag) == wanted
        ]

    def _wording(self, value: Term) -> list[Literal]:
        if isinstance(value, Literal):
            return [value]
        properties = self.graph.get(value)
        return literals(properties, SKOSXL.literalForm, RDF.value) if properties else []

    def _language(self, value: Term) -> str:
        wording = self._wording(value)
        return wording[0].language if len(wording) == 1 else ""

    def _text(self, value: Term) -> str:
        return next((literal.value for literal in self._wording(value)), str(value))

    def _sorted(self, entries: list[_Entry]) -> list[_Entry]:
        def key(entry: _Entry) -> tuple[bool, bytes, bytes, str]:
            if isinstance(entry.value, str) and (card := self._cards.get(entry.value)):
                return self._naming.key(card)
            return True, b"", self._naming.collate(self._text(entry.value)), ""

        return sorted(entries, key=key) if len(entries) > 1 else entries

    def _render(self, entry: _Entry) -> str:
        if entry.inverse:
            return self._rdfa.link(f' rev="{self._rdfa.terms(entry.predicate)}"', str(entry.value))
        return self._rdfa.value(self.iri, entry.predicate, entry.value)

    def _position(self, key: str) -> tuple[int, bool, str]:
        role = self._schema.role(key)
        position = POSITIONS.get(XL_LABELS.get(role, role), POSITIONS[SKOS.topConceptOf] - 1)
        return position, key not in POSITIONS, key

    def kinds(self) -> Markup:
        """The vocabulary's own names for what this is, or else the standard one."""
        standard = self._(KINDS[self.card.kind])
        names = [
            self._frame.linker.anchor(card)
            if (card := self._cards.get(t))
            else escape(humanised(t))
            for t in self.card.types
            if self.card.kind == "resource" or self._schema.role(t) != t
        ]
        return Markup(" · ".join(dict.fromkeys(names)) or standard)

    def _incoming_rows(self) -> list[str]:
        groups: dict[str, list[_Entry]] = defaultdict(list)
        for subject, predicate in self.incoming.links:
            direct = subject not in self._owners
            sources = [subject] if direct else self._owners[subject]
            groups[predicate] += [_Entry(predicate if direct else "", s, True) for s in sources]
        return [
            _row(
                self._(INCOMING_HEADINGS[predicate])
                if predicate in INCOMING_HEADINGS
                else self._("{property}, from").format(property=self._heading(predicate)),
                (
                    self._render(entry)
                    if entry.predicate
                    else self._rdfa.link("", str(entry.value))
                    for entry in self._sorted(list(dict.fromkeys(entries)))
                ),
            )
            for predicate, entries in groups.items()
            if entries
        ]

    def remainder(self) -> Markup:
        return Markup(self._rdfa.remainder())


def _is_long(item: str) -> bool:
    return item.startswith('<li class="long">')


def _row(heading: str, values: Iterable[str], wrap: bool = True) -> str:
    items = [f"<li>{value}</li>" for value in values] if wrap else list(values)
    many = ' class="many"' * (len(items) > _MANY)
    return f"<dt>{heading}</dt><dd><ul{many}>{''.join(items)}</ul></dd>\n"


def _listing(class_: str, rows: list[str]) -> Markup:
    return Markup(f'<dl class="{class_}">\n{"".join(rows)}</dl>' if rows else "")
