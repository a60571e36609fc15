"""Sorting a resource's values into the rows of its page. `layout.py` makes HTML of them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lodserver.rdf.languages import covers, primary
from lodserver.rdf.manchester import EXPRESSION_LINKS, Style, expression
from lodserver.rdf.model.roles import (
    KINDS_OF_RELATED,
    LABEL_NODE_ROLES,
    NAME_ROLES,
    NEAR_SYNONYM_ROLES,
    STANDARD_ROLES,
    SUPER_ROLES,
    SYNONYM_ROLES,
    Role,
)
from lodserver.rdf.namespaces import ISOTHES, RDF, SHACL
from lodserver.rdf.terms import Literal, Term, is_blank, text_of
from lodserver.rdf.written_ids import iris_meant
from lodserver.vocab import description
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.release import Release, StoredRelease
from lodserver.web.pages.headings import HEADINGS, Row
from lodserver.web.pages.markup import SortKey
from lodserver.web.pages.rendering import Frame
from lodserver.web.pages.resource.rdfa import WITH_WRITTEN_IDS
from lodserver.web.pages.resource.row_rules import BOTH_WAYS, ROWS_AT_TARGET, row_rules
from lodserver.web.pages.resource.rows import says_something
from lodserver.web.pages.resource.terms import implied_links

LABEL_ROLES = frozenset({*NAME_ROLES, *SYNONYM_ROLES, *NEAR_SYNONYM_ROLES})
_TEXT_RANK, _EXPRESSION_RANK = 1, 2  # The first part of a `SortKey`.


@dataclass(slots=True)
class RowValue:
    """A value in a row."""

    predicate: str  # "" if no single triple states it.
    value: Term
    inverse: bool  # Whether the triple leads from the value to the page's resource.
    wording: Sequence[Literal]  # The literal itself, or the texts of a node.
    language: str  # That of the wording, if it is a single text.

    @property
    def text(self) -> str:
        """Its first text, or else its IRI."""
        if self.wording:
            return self.wording[0].value
        return str(self.value)


class GroupedValues:
    """What a release says of a resource, in groups by the key of their row."""

    def __init__(
        self, frame: Frame, release: Release, iri: str, page: int, elsewhere: Collection[str]
    ) -> None:
        """`elsewhere` are the predicates whose incoming links another part of the page shows."""
        self._frame = frame
        self._release = release
        self._naming = frame.linker.naming
        self.rules = row_rules(release, frame.dataset.settings.row_order if frame.dataset else ())
        self.iri = iri
        self.graph = release.index.describe([iri])
        self.card = release.card(iri) or Card(iri)
        self.is_term = self.card.kind in SUPER_ROLES
        self.may_have_arrays = self.card.kind == "concept" and self.rules.has_arrays
        if self.may_have_arrays:
            elsewhere = [*elsewhere, ISOTHES.superOrdinate]
        inverse, self.incoming = self._incoming(page, [*elsewhere, *description.OF_AXIOMS])
        self._owners = self._owners_of_linking_parts()
        implied = self._implied_links()
        self.cards = self._load_cards(inverse, implied)
        self.groups = self._group(inverse, implied)

    def _incoming(
        self, page: int, elsewhere: list[str]
    ) -> tuple[list[tuple[str, str]], description.Incoming]:
        """The links that join its own rows, and a page of the others or of one group."""
        release, iri, inverted = self._release, self.iri, self.rules.inverted
        visit = self._frame.visit
        by = visit.args.get("by") if visit.query_string else None
        if by:
            elsewhere = [predicate for predicate in release.index.predicates if predicate != by]
        inverse, others = description.split_incoming(release, iri, page, inverted, elsewhere)
        is_first_of_several = others.has_next and page == 1 and not by
        if is_first_of_several and self._frame.live and isinstance(release, StoredRelease):
            in_groups = description.first_of_each(release, iri, [*inverted, *elsewhere])
            if len({predicate for _, predicate in in_groups.links}) > 1:
                return inverse, in_groups
        return inverse, others

    def _implied_links(self) -> dict[str, list[str]]:
        """By the key of their row, the links that follow from the data, and no triple states."""
        release, card = self._release, self.card
        if self.is_term:
            return implied_links(release, card)
        if card.kind == "concept" and release.summary.has_derived_links:
            narrower = [child.iri for child in neighbours(release, card, "narrower")]
            return {Role.PARENT: list(card.parents), Role.CHILD: narrower}
        return {}

    def _owners_of_linking_parts(self) -> dict[str, list[str]]:
        """For each part that links to the resource, the resources that it belongs to."""
        if not self.incoming.links:
            return {}
        sources = [subject for subject, _ in self.incoming.links]
        cards = self._frame.linker.load(source for source in sources if not is_blank(source))
        owners = {}
        for source in sources:
            if is_blank(source) or (source in cards and cards[source].kind == "part"):
                owners[source] = description.owners(self._release, source)
        return owners

    def _load_cards(
        self, inverse: list[tuple[str, str]], implied: dict[str, list[str]]
    ) -> dict[str, Card]:
        """The cards of all that the page names, looked up at once."""
        linked = list(description.linked_iris(self.graph))
        self._frame.visit.take_turn_for(len(linked) + len(inverse))
        wanted = [self.iri]
        for others in implied.values():
            wanted += others
        wanted += linked
        for properties in self.graph.values():
            wanted += [predicate for predicate in properties if predicate not in HEADINGS]
        for predicate, values in self.graph.get(self.iri, {}).items():
            if self.rules.role(predicate) in WITH_WRITTEN_IDS:
                for value in values:
                    wanted += iris_meant(text_of(value), self.iri)
        wanted += [subject for subject, _ in inverse]
        for subject, predicate in self.incoming.links:
            wanted += [subject, predicate]
        for owners in self._owners.values():
            wanted += owners
        return self._frame.linker.load(wanted)

    def _entry(self, predicate: str, value: Term, inverse: bool = False) -> RowValue:
        if isinstance(value, Literal):
            return RowValue(predicate, value, inverse, [value], value.language)
        if value not in self.graph or value == self.iri:
            return RowValue(predicate, value, inverse, [], "")
        wording = self._release.index.schema.texts(self.graph[value])
        language = wording[0].language if len(wording) == 1 else ""
        return RowValue(predicate, value, inverse, wording, language)

    def _group(
        self, inverse: list[tuple[str, str]], implied: dict[str, list[str]]
    ) -> dict[str, list[RowValue]]:
        """The resource's own values, with inverse and implied links, by the key of their row."""
        groups: dict[str, list[RowValue]] = defaultdict(list)
        for predicate, values in self.graph.get(self.iri, {}).items():
            entries = self._shown_entries(predicate, values)
            if entries:
                groups[self._row_key(predicate)] += entries
        for subject, predicate in inverse:
            if not is_blank(subject):
                key = ROWS_AT_TARGET[self.rules.role(predicate)]
                groups[key].append(self._entry(predicate, subject, inverse=True))
        for key, others in implied.items():
            for other in others:
                groups[key].append(self._entry("", other, inverse=True))
        for entry in groups.pop(Role.MEMBER_OF, []):
            group = self.cards.get(str(entry.value))
            is_array = group and ISOTHES.ThesaurusArray in group.types
            groups[Row.IN_ARRAY if is_array else Role.MEMBER_OF].append(entry)
        for key, entries in groups.items():
            if len(entries) > 1:
                groups[key] = self._each_once(key, entries)
        return dict(groups)

    def _shown_entries(self, predicate: str, values: list[Term]) -> list[RowValue]:
        """The values that belong in a row. Named types and shapes have places of their own."""
        role = self.rules.role(predicate)
        if role == Role.HIDDEN_LABEL or predicate == SHACL.property:
            return []
        if predicate == RDF.type:
            values = [value for value in values if is_blank(value)]
        entries = []
        for value in values:
            if says_something(role, value, self.graph):
                entries.append(self._entry(predicate, value))
        return entries

    def _row_key(self, predicate: str) -> str:
        """The property under whose heading the values of `predicate` stand."""
        role = self.rules.role(predicate)
        if predicate in KINDS_OF_RELATED:
            return predicate
        if role in BOTH_WAYS or predicate in LABEL_NODE_ROLES:
            return role
        has_heading = predicate in HEADINGS or predicate in self._frame.linker.row_names
        if has_heading or role not in HEADINGS:
            return predicate
        card = self.cards.get(predicate)
        has_own_name = card and (card.labels or predicate not in STANDARD_ROLES)
        return predicate if has_own_name else role

    def _each_once(self, key: str, entries: list[RowValue]) -> list[RowValue]:
        """The entries without repeats. A node wins over its plain text, as it may say more."""
        by_value: dict[Term, RowValue] = {}
        for entry in entries:
            by_value.setdefault(entry.value, entry)
        is_label = self.rules.role(key) in LABEL_ROLES
        texts_of_nodes: set[Literal] = set()
        kept = []
        for entry in by_value.values():
            if entry.value in self.graph:
                if is_label and entry.wording and texts_of_nodes.issuperset(entry.wording):
                    continue
                texts_of_nodes.update(entry.wording)
            kept.append(entry)
        if not texts_of_nodes:
            return kept
        return [entry for entry in kept if entry.value not in texts_of_nodes]

    def incoming_groups(self) -> dict[str, list[RowValue]]:
        """The other resources that link to this one, by predicate. A part stands for its owners."""
        groups: dict[str, list[RowValue]] = {}
        seen = set()
        for subject, predicate in self.incoming.links:
            key, stated_by, sources = predicate, predicate, [subject]
            if subject in self._owners:
                key, stated_by = self._key_for_part(predicate), ""
                sources = [owner for owner in self._owners[subject] if owner != self.iri]
            entries = groups.setdefault(key, [])
            for source in sources:
                if (key, stated_by, source) not in seen:
                    seen.add((key, stated_by, source))
                    entries.append(self._entry(stated_by, source, inverse=True))
        return groups

    def _key_for_part(self, predicate: str) -> str:
        """The row for a link from a part. An ontology's expressions and shapes share one."""
        is_use = predicate in EXPRESSION_LINKS or predicate.startswith(SHACL.iri)
        is_in_ontology = self.is_term or self._release.summary.nature == "ontology"
        if is_use and is_in_ontology:
            return Row.USED_BY
        return predicate

    def split_by_language(
        self, entries: list[RowValue], substitute: bool
    ) -> tuple[list[RowValue], list[RowValue]]:
        """The entries for the reader's language, and the others.

        With `substitute`, text in another language stands in where the reader's has none.
        """
        tags = [entry.language for entry in entries]
        if not any(tags):
            return entries, []
        wanted = self._frame.language
        if substitute and not any(covers(wanted, tag) for tag in tags):
            wanted = self._naming.language_among(tags)
        wanted = primary(wanted)
        for_reader, others = [], []
        for entry in entries:
            if not entry.language or primary(entry.language) == wanted:
                for_reader.append(entry)
            else:
                others.append(entry)
        return for_reader, others

    def in_order(self, entries: list[RowValue]) -> list[RowValue]:
        """The entries sorted for the reader: named resources and texts, then class expressions."""
        if len(entries) < 2:
            return entries
        return sorted(entries, key=self._sort_key)

    def _sort_key(self, entry: RowValue) -> SortKey:
        value = entry.value
        if isinstance(value, str) and value in self.cards and value not in self.graph:
            return self._frame.linker.sort_key(self.cards[value])
        if is_blank(value):
            line = expression(value, self.graph, Style(self._name), entry.predicate)
            if line:
                return _EXPRESSION_RANK, b"", self._naming.collate(line), ""
        return _TEXT_RANK, b"", self._naming.collate(entry.text), ""

    def _name(self, iri: str) -> str:
        return self._naming.label(self.cards.get(iri) or Card(iri)).value

    def linked_in(self, key: str) -> list[Card]:
        """The other resources that stand in a row."""
        cards = []
        for entry in self.groups.get(key, ()):
            iri = str(entry.value)
            if iri in self.cards and iri != self.iri:
                cards.append(self.cards[iri])
        return cards
