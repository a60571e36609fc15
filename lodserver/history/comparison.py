"""The change reports between two releases, made from their published triples alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import product
from typing import Any, NamedTuple

from lodserver.history.concepts import Concept, Side, possibly_changed
from lodserver.history.events import Scope, State, event
from lodserver.history.statements import (
    Ledger,
    Statement,
    as_details,
    differing,
    differing_loose_nodes,
    rewired,
)
from lodserver.history.wording import note_wording
from lodserver.rdf.languages import covers
from lodserver.rdf.model.resources import Model
from lodserver.rdf.model.roles import FOREIGN, NOTE_ROLES, PART_KINDS, Role
from lodserver.rdf.model.schema import Schema
from lodserver.rdf.namespaces import VOID
from lodserver.rdf.storage import mentioning
from lodserver.rdf.terms import Graph, Literal, Properties, is_blank, literals
from lodserver.site.moves import Move

REPORTS = (
    "added",
    "deprecated",
    "deleted",
    "changed_pref_labels",
    "changed_notations",
    "added_labels",
    "deleted_labels",
    "added_broader",
    "added_narrower",
    "deleted_broader",
    "moved_labels",
    "splits",
    "partial_merges",
    "changed_notes",
    "changed_mappings",
    "changed_related",
    "changed_header",
    "other_changes",
)
# The details of a change whose values are IRIs of resources.
LINKS = ("replaced_by", "broader", "narrower", "removed_intermediate", "from", "to", "related")
_MOST_MOVES_EACH_TO_EACH = 3
_Edge = tuple[str, str]  # A parent and its child.


class Change(NamedTuple):
    """One entry of a report. The keys of `details` depend on the report."""

    concept: Concept
    details: dict[str, Any]


class _Changed(NamedTuple):
    """A resource that may have changed, as each release has it."""

    iri: str
    was: Concept | None
    now: Concept | None
    place: str  # Where its changes go: see `Scope.report_for`.
    statements: list[Statement]  # Those that differ.


class Comparison:
    """All changes from one release to another, sorted into `reports`.

    Each statement that differs is told by a particular report, or by one of the last two.
    `schema` is for graphs that are given without their model. `headers` stand for the whole in
    either release. After a `move` of namespace, the old release is read with the new IRIs.
    """

    def __init__(
        self,
        old: Graph | Model,
        new: Graph | Model,
        schema: Schema | None = None,
        headers: Collection[str] = (),
        move: Move | None = None,
    ) -> None:
        before = _model_of(old, schema)
        after = _model_of(new, schema)
        if move:
            foreign = {move.iri(iri) for iri in before.foreign}
            before = Model.of(move.graph(before.graph), before.schema.aliases)
            before.foreign = foreign
            headers = [*headers, *map(move.iri, headers)]
        self.move = move
        self.old = Side(before.graph, before.schema, before)
        self.new = Side(after.graph, after.schema, after)
        self.reports: dict[str, list[Change]] = {name: [] for name in REPORTS}
        self._scope = Scope("thesaurus" in (before.nature, after.nature), headers)
        self._ledger = Ledger()
        # For each label, the concepts that have gained it, and those that have lost it.
        self._gained: dict[Literal, list[Concept]] = defaultdict(list)
        self._lost: dict[Literal, list[Concept]] = defaultdict(list)
        self._run()

    def concept(self, iri: str) -> Concept | None:
        """The resource as the new release has it, or else as the old one does."""
        return self.new.get(iri) or self.old.get(iri)

    def select(self, report: str, type_: str = "", language: str = "") -> list[Change]:
        """The changes of a report, or only those to one type of resource or in one language."""
        changes = list(self.reports[report])
        if type_:
            changes = [change for change in changes if change.concept.is_a(type_)]
        if language:
            changes = [change for change in changes if _is_in(language, change)]
        return changes

    def _add(self, report: str, concept: Concept, **details: Any) -> None:
        self.reports[report].append(Change(concept, details))

    def _run(self) -> None:
        iris, parts = self._changed_resources()
        changed = [self._read(iri) for iri in iris]
        listed = [resource for resource in changed if resource.place == "listed"]
        for resource in listed:
            self._compare(resource.was, resource.now, resource.statements)
        self._report_labels()
        self._report_hierarchy(listed)
        for resource in changed:
            report = "changed_header" if resource.place == "header" else "other_changes"
            concept = self._named(resource.iri)
            self._report_rest(report, concept, self._ledger.untold(concept, resource.statements))
        self._report_loose_nodes()
        self._report_move()
        if not any(self.reports.values()):
            self._report_unseen(parts)

    def _changed_resources(self) -> tuple[list[str], list[str]]:
        """The resources that may have changed, and apart from them the parts that have."""
        resources: set[str] = set()
        parts = []
        for iri, before, after in possibly_changed(self.old.graph, self.new.graph):
            self.old.remember(iri, before)
            self.new.remember(iri, after)
            if self._is_owned(iri):
                parts.append(iri)
            else:
                resources.add(iri)
        if parts:
            # A resource changes with its parts, so each that has any must be looked at.
            for iri, _ in mentioning(self.new.graph, self.new.schema.all_carriers):
                if not is_blank(iri) and not self._is_owned(iri):
                    resources.add(iri)
        return sorted(resources), parts

    def _is_owned(self, iri: str) -> bool:
        """Whether it is a part of some resource in each release that has it."""
        for side in (self.old, self.new):
            concept = side.get(iri)
            if concept and not (side.model.has_owner(iri) and concept.kind in PART_KINDS):
                return False
        return True

    def _read(self, iri: str) -> _Changed:
        was, now = self.old.get(iri), self.new.get(iri)
        place = self._scope.report_for(iri, _state(was), _state(now))
        if place == "listed" and not (was and now):
            # That a resource is new or gone tells all that is said of it.
            return _Changed(iri, was, now, place, [])
        return _Changed(iri, was, now, place, self._differing(iri))

    def _differing(self, iri: str) -> list[Statement]:
        before = _properties(self.old.get(iri))
        after = _properties(self.new.get(iri))
        return differing(before, after, self.old, self.new)

    def _named(self, iri: str) -> Concept:
        """The resource, also if neither release describes it. "" stands for the header."""
        iri = iri or self._header()
        return self.concept(iri) or Concept(iri, {}, self.new)

    def _header(self) -> str:
        """The first header that the new release describes, or ""."""
        for header in self._scope.headers:
            if self.new.get(header):
                return header
        return ""

    def _is_new(self, iri: str) -> bool:
        return self.old.get(iri) is None and self.new.get(iri) is not None

    def _compare(self, was: Concept | None, now: Concept | None, changed: list[Statement]) -> None:
        """Adds to the reports that need no more than one resource."""
        self._note_labels(was, now)
        happened = event(_state(was), _state(now))
        if now and happened == "added":
            self._add("added", now, deprecated=now.deprecated)
        elif was and happened == "deleted":
            self._add("deleted", was)
        elif now and happened == "deprecated":
            self._add("deprecated", now, replaced_by=self.new.replacements(now.iri))
            self._ledger.tell("retired", now.iri)
        elif was and now and changed and not now.deprecated:
            self._compare_names(was, now)
            self._compare_notations(was, now)
            self._compare_mappings(was, now)
        if now:
            self._compare_notes(now, changed)
            self._compare_related(now, changed)

    def _note_labels(self, was: Concept | None, now: Concept | None) -> None:
        old_labels = _labels_in_use(was)
        new_labels = _labels_in_use(now)
        if now:
            for label in new_labels - old_labels:
                self._gained[label].append(now)
        if was:
            for label in old_labels - new_labels:
                self._lost[label].append(now or was)

    def _compare_names(self, was: Concept, now: Concept) -> None:
        for language in sorted(was.preferred.keys() & now.preferred.keys()):
            old, new = was.preferred[language], now.preferred[language]
            if old != new:
                self._add("changed_pref_labels", now, lang=language, old=old, new=new)
                self._ledger.tell("name", now.iri, old, language, False)
                self._ledger.tell("name", now.iri, new, language, True)

    def _compare_notations(self, was: Concept, now: Concept) -> None:
        if was.notations == now.notations:
            return
        old, new = ", ".join(was.notations), ", ".join(now.notations)
        self._add("changed_notations", now, old=old, new=new)
        for concept, other in ((was, now), (now, was)):
            is_added = concept is now
            for text in literals(concept.roles, Role.NOTATION):
                if text.value not in other.notations:
                    self._ledger.tell("notation", now.iri, text.value, text.language, is_added)

    def _compare_mappings(self, was: Concept, now: Concept) -> None:
        old, new = was.mappings, now.mappings
        for relation, target in sorted(old ^ new):
            is_added = (relation, target) in new
            change = "added" if is_added else "deleted"
            self._add("changed_mappings", now, change=change, relation=relation, target=target)
            self._ledger.tell("link", now.iri, relation, target, is_added)

    def _compare_notes(self, now: Concept, changed: list[Statement]) -> None:
        # Both by property and language.
        lost: dict[tuple[str, str], set[Literal]] = defaultdict(set)
        gained: dict[tuple[str, str], set[Literal]] = defaultdict(set)
        for statement in changed:
            if statement.role in NOTE_ROLES:
                note = note_wording(statement.predicate, statement.value, statement.side)
                notes = gained if statement.is_added else lost
                notes[statement.predicate, note.language].add(note)
        for key in sorted(lost.keys() | gained.keys()):
            predicate, language = key
            old = self._tell_notes(now, predicate, _reworded(lost[key], gained[key]), False)
            new = self._tell_notes(now, predicate, _reworded(gained[key], lost[key]), True)
            if old or new:
                self._add("changed_notes", now, property=predicate, lang=language, old=old, new=new)

    def _tell_notes(
        self, now: Concept, predicate: str, notes: list[Literal], is_added: bool
    ) -> str:
        """Enters the notes in the ledger, and returns them as one text."""
        for note in notes:
            self._ledger.tell("note", now.iri, predicate, note, is_added)
        return " | ".join(note.value for note in notes)

    def _compare_related(self, now: Concept, changed: list[Statement]) -> None:
        links = set()
        for statement in changed:
            other = statement.value
            if statement.role != Role.RELATED or isinstance(other, Literal) or is_blank(other):
                continue
            # The release without this statement may have the link all the same, at its other end.
            lacking = self.old if statement.is_added else self.new
            if not lacking.are_related(now.iri, other):
                links.add((other, statement.is_added))
        for other, is_added in sorted(links):
            change = "added" if is_added else "deleted"
            self._add("changed_related", now, change=change, related=other)
            self._ledger.tell("link", now.iri, Role.RELATED, other, is_added)

    def _report_labels(self) -> None:
        for label in sorted(self._gained.keys() | self._lost.keys()):
            sources = self._lost.get(label, [])
            targets = self._gained.get(label, [])
            named = {"label": label.value, "lang": label.language}
            if not sources:
                for target in targets:
                    self._add("added_labels", target, **named, new_concept=self._is_new(target.iri))
                    self._ledger.tell("label", target.iri, label.value, label.language, True)
            elif not targets:
                for source in sources:
                    self._add("deleted_labels", source, **named)
                    self._ledger.tell("label", source.iri, label.value, label.language, False)
            else:
                for source, target in _moves(sources, targets):
                    self._report_moved_label(label, source, target)

    def _report_moved_label(self, label: Literal, source: Concept, target: Concept) -> None:
        moved = {"label": label.value, "lang": label.language, "from": source.iri, "to": target.iri}
        self._add("moved_labels", source, **moved)
        self._ledger.tell("label", source.iri, label.value, label.language, False)
        self._ledger.tell("label", target.iri, label.value, label.language, True)
        if self._is_new(target.iri):
            self._add("splits", source, **moved)
        successors = self.new.successors(source.iri)
        if source.deprecated and target.iri not in successors:
            self._add("partial_merges", source, **moved, replaced_by=successors)

    def _report_hierarchy(self, listed: list[_Changed]) -> None:
        old_edges = _edges(resource.was for resource in listed)
        new_edges = _edges(resource.now for resource in listed)
        lost_parents: dict[str, list[str]] = defaultdict(list)
        for parent, child in sorted(old_edges - new_edges):
            below = self.new.get(child)
            if below and not below.deprecated and not self.new.has_edge(parent, child):
                lost_parents[child].append(parent)
                self._add("deleted_broader", below, broader=parent)
                self._ledger.tell("edge", parent, child, False)
        for parent, child in sorted(new_edges - old_edges):
            if self.old.has_edge(parent, child):
                continue
            self._ledger.tell("edge", parent, child, True)
            between = [lost for lost in lost_parents[child] if self.old.has_edge(parent, lost)]
            self._report_new_link(child, "broader", parent, between)
            self._report_new_link(parent, "narrower", child, between)

    def _report_new_link(self, iri: str, direction: str, other: str, between: list[str]) -> None:
        """Reports a new link of the hierarchy from one end. `between` stood between the two."""
        concept = self.new.get(iri)
        if concept and not concept.is_foreign:
            details = {
                direction: other,
                "new_concept": self._is_new(iri),
                f"new_{direction}": self._is_new(other),
                "removed_intermediate": between,
            }
            self._add(f"added_{direction}", concept, **details)

    def _report_rest(self, report: str, concept: Concept, statements: list[Statement]) -> None:
        for details in as_details(statements):
            self._add(report, concept, **details)

    def _report_loose_nodes(self) -> None:
        by_topic: dict[str, list[Statement]] = defaultdict(list)
        for topic, statement in differing_loose_nodes(self.old, self.new):
            by_topic[topic].append(statement)
        for topic, statements in sorted(by_topic.items()):
            self._report_rest("other_changes", self._named(topic), statements)

    def _report_move(self) -> None:
        if self.move:
            header = self._named(self.move.new_root or self.move.new)
            moved = [
                Statement(VOID.uriSpace, Literal(self.move.old), False, self.old),
                Statement(VOID.uriSpace, Literal(self.move.new), True, self.new),
            ]
            self._report_rest("changed_header", header, moved)

    def _report_unseen(self, parts: list[str]) -> None:
        """Reports what is left if no resource reads differently: how its nodes hang together."""
        for iri in parts:
            self._report_rest("other_changes", self._named(iri), self._differing(iri))
        for iri, predicate in sorted(rewired(self.old, self.new)):
            details = {"property": predicate, "lang": "", "change": "changed"}
            self._add("other_changes", self._named(iri), **details, old="[…]", new="[…]")


def _is_in(language: str, change: Change) -> bool:
    return covers(language, change.details.get("lang", ""))


def _moves(sources: list[Concept], targets: list[Concept]) -> Iterable[tuple[Concept, Concept]]:
    """The pairs of concepts between which a label counts as having moved."""
    if min(len(sources), len(targets)) > _MOST_MOVES_EACH_TO_EACH:
        # A label such as "General", lost and gained all over, has not moved from each to each.
        return zip(sources, targets, strict=False)
    return product(sources, targets)


def _reworded(notes: set[Literal], others: set[Literal]) -> list[Literal]:
    """The notes whose words the others do not have.

    An empty note, or the same words in another form, are left to the last report.
    """
    other_words = {note.value for note in others}
    return sorted(note for note in notes if note.value and note.value not in other_words)


def _edges(concepts: Iterable[Concept | None]) -> set[_Edge]:
    edges: set[_Edge] = set()
    for concept in concepts:
        if concept:
            edges |= concept.edges
    return edges


def _labels_in_use(concept: Concept | None) -> set[Literal]:
    if concept and not concept.deprecated:
        return concept.labels
    return set()


def _properties(concept: Concept | None) -> Properties:
    return concept.properties if concept else {}


def _state(concept: Concept | None) -> State:
    if not concept:
        return None
    return FOREIGN if concept.is_foreign else concept.kind, concept.deprecated


def _model_of(release: Graph | Model, schema: Schema | None) -> Model:
    if isinstance(release, Model):
        return release
    if schema:
        return Model.under(schema, release)
    return Model.of(release)
