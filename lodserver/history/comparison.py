"""The change reports between two releases, made from their published triples alone."""

from collections import defaultdict
from collections.abc import Collection, Iterator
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
from lodserver.rdf.model import Model
from lodserver.rdf.namespaces import VOID
from lodserver.rdf.roles import NOTE_ROLES, PART_KINDS, Role
from lodserver.rdf.schema import Schema
from lodserver.rdf.storage import mentioning
from lodserver.rdf.terms import Graph, Literal, is_blank, literals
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
_Pair = tuple[Concept | None, Concept | None]


class Change(NamedTuple):
    concept: Concept
    details: dict[str, Any]


class Comparison:
    """Each statement that differs is told by a particular report, or by one of the last two."""

    def __init__(
        self,
        old: Graph | Model,
        new: Graph | Model,
        schema: Schema | None = None,
        headers: Collection[str] = (),
        move: Move | None = None,
    ) -> None:
        """`schema` is for graphs that are given without their model.

        `headers` stand for the whole in either release. After a `move` of namespace, the old
        release is read with the new IRIs.
        """
        before, after = _model_of(old, schema), _model_of(new, schema)
        if move:
            before = Model.of(move.graph(before.graph), before.schema.aliases)
            headers = [*headers, *map(move.iri, headers)]
        self.move = move
        self.old, self.new = (Side(model.graph, model.schema, model) for model in (before, after))
        self.reports: dict[str, list[Change]] = {name: [] for name in REPORTS}
        self._scope = Scope("thesaurus" in (before.nature, after.nature), headers)
        self._ledger = Ledger()
        self._gained: dict[Literal, list[Concept]] = defaultdict(list)
        self._lost: dict[Literal, list[Concept]] = defaultdict(list)
        self._run()

    def concept(self, iri: str) -> Concept | None:
        return self.new.get(iri) or self.old.get(iri)

    def select(self, report: str, type_: str = "", language: str = "") -> list[Change]:
        return [
            change
            for change in self.reports[report]
            if (not type_ or change.concept.is_a(type_))
            and (not language or covers(language, change.details.get("lang", "")))
        ]

    def _add(self, report: str, concept: Concept, **details: Any) -> None:
        self.reports[report].append(Change(concept, details))

    def _run(self) -> None:
        changed, parts = self._changed_resources()
        listed: list[_Pair] = []
        remaining: list[tuple[str, Concept, list[Statement]]] = []
        for iri in changed:
            was, now = self.old.get(iri), self.new.get(iri)
            where = self._scope.report_for(iri, _state(was), _state(now))
            # That a resource is new or gone tells all that is said of it.
            statements = [] if where == "listed" and not (was and now) else self._differing(iri)
            if where == "listed":
                listed.append((was, now))
                self._compare(was, now, statements)
            report = "changed_header" if where == "header" else "other_changes"
            remaining.append((report, self._named(iri), statements))
        self._report_labels()
        self._report_hierarchy(listed)
        for report, concept, statements in remaining:
            self._report_rest(report, concept, self._ledger.untold(concept, statements))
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
            carriers = self.new.schema.all_carriers
            for iri, _ in mentioning(self.new.graph, carriers):
                if not is_blank(iri) and not self._is_owned(iri):
                    resources.add(iri)
        return sorted(resources), parts

    def _is_owned(self, iri: str) -> bool:
        """Whether it is a part of some resource in each release that has it."""
        for side in (self.old, self.new):
            if not side.model.has_owner(iri) and side.get(iri):
                return False
        found = (side.get(iri) for side in (self.old, self.new))
        return all(concept.kind in PART_KINDS for concept in found if concept)

    def _differing(self, iri: str) -> list[Statement]:
        was, now = (side.get(iri) for side in (self.old, self.new))
        before, after = (concept.properties if concept else {} for concept in (was, now))
        return differing(before, after, self.old, self.new)

    def _named(self, iri: str) -> Concept:
        """The resource, also if neither release describes it. "" stands for the header."""
        if not iri:
            iri = next((header for header in self._scope.headers if self.new.get(header)), "")
        return self.concept(iri) or Concept(iri, {}, self.new)

    def _compare(self, was: Concept | None, now: Concept | None, changed: list[Statement]) -> None:
        old_labels, new_labels = (c.labels if c and not c.deprecated else set() for c in (was, now))
        if now:
            for label in new_labels - old_labels:
                self._gained[label].append(now)
        if was:
            for label in old_labels - new_labels:
                self._lost[label].append(now or was)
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
        old, new = (", ".join(concept.notations) for concept in (was, now))
        self._add("changed_notations", now, old=old, new=new)
        for concept, other in ((was, now), (now, was)):
            for text, language, _ in literals(concept.roles, Role.NOTATION):
                if text not in other.notations:
                    self._ledger.tell("notation", now.iri, text, language, concept is now)

    def _compare_mappings(self, was: Concept, now: Concept) -> None:
        old, new = was.mappings, now.mappings
        for relation, target in sorted(old ^ new):
            is_added = (relation, target) in new
            change = "added" if is_added else "deleted"
            self._add("changed_mappings", now, change=change, relation=relation, target=target)
            self._ledger.tell("link", now.iri, relation, target, is_added)

    def _compare_notes(self, now: Concept, changed: list[Statement]) -> None:
        groups: dict[tuple[str, str], tuple[set[Literal], set[Literal]]] = {}
        for statement in changed:
            if statement.role in NOTE_ROLES:
                predicate, value, is_added, side, _ = statement
                wording = note_wording(predicate, value, side)
                group = groups.setdefault((predicate, wording.language), (set(), set()))
                group[is_added].add(wording)
        for (predicate, language), (lost, gained) in sorted(groups.items()):
            # An empty note, or the same words in another form, are left to the last report.
            kept = {"", *({note.value for note in lost} & {note.value for note in gained})}
            texts = []
            for is_added, notes in ((False, lost), (True, gained)):
                reworded = sorted(note for note in notes if note.value not in kept)
                texts.append(" | ".join(note.value for note in reworded))
                for note in reworded:
                    self._ledger.tell("note", now.iri, predicate, note, is_added)
            if any(texts):
                old, new = texts
                self._add("changed_notes", now, property=predicate, lang=language, old=old, new=new)

    def _compare_related(self, now: Concept, changed: list[Statement]) -> None:
        links = set()
        for statement in changed:
            other, is_added = statement.value, statement.is_added
            if statement.role != Role.RELATED or isinstance(other, Literal) or is_blank(other):
                continue
            if not (self.old if is_added else self.new).are_related(now.iri, other):
                links.add((other, is_added))
        for other, is_added in sorted(links):
            change = "added" if is_added else "deleted"
            self._add("changed_related", now, change=change, related=other)
            self._ledger.tell("link", now.iri, Role.RELATED, other, is_added)

    def _report_labels(self) -> None:
        for label in sorted(self._gained.keys() | self._lost.keys()):
            sources, targets = self._lost.get(label, []), self._gained.get(label, [])
            named = {"label": label.value, "lang": label.language}
            for target in [] if sources else targets:
                self._add("added_labels", target, **named, new_concept=self._is_new(target.iri))
                self._ledger.tell("label", target.iri, label.value, label.language, True)
            for source in [] if targets else sources:
                self._add("deleted_labels", source, **named)
                self._ledger.tell("label", source.iri, label.value, label.language, False)
            for source, target in _moves(sources, targets):
                moved = {**named, "from": source.iri, "to": target.iri}
                self._add("moved_labels", source, **moved)
                self._ledger.tell("label", source.iri, label.value, label.language, False)
                self._ledger.tell("label", target.iri, label.value, label.language, True)
                if self._is_new(target.iri):
                    self._add("splits", source, **moved)
                successors = self.new.successors(source.iri)
                if source.deprecated and target.iri not in successors:
                    self._add("partial_merges", source, **moved, replaced_by=successors)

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
        """What is left if no resource reads differently: how its nodes hang together."""
        for iri in parts:
            self._report_rest("other_changes", self._named(iri), self._differing(iri))
        for iri, predicate in sorted(rewired(self.old, self.new)):
            details = {"property": predicate, "lang": "", "change": "changed"}
            self._add("other_changes", self._named(iri), **details, old="[…]", new="[…]")

    def _is_new(self, iri: str) -> bool:
        return self.old.get(iri) is None and self.new.get(iri) is not None

    def _report_hierarchy(self, pairs: list[_Pair]) -> None:
        old_edges, new_edges = ({e for p in pairs for e in _edges(p[side])} for side in (0, 1))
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
            for report, iri, role, other in (
                ("added_broader", child, "broader", parent),
                ("added_narrower", parent, "narrower", child),
            ):
                if concept := self.new.get(iri):
                    marks = {"new_concept": self._is_new(iri), f"new_{role}": self._is_new(other)}
                    self._add(
                        report, concept, **{role: other}, **marks, removed_intermediate=between
                    )


def _moves(sources: list[Concept], targets: list[Concept]) -> Iterator[tuple[Concept, Concept]]:
    """A label such as "General", lost and gained all over, has not moved from each to each."""
    if min(len(sources), len(targets)) > 3:
        return zip(sources, targets, strict=False)
    return ((source, target) for source in sources for target in targets)


def _edges(concept: Concept | None) -> set[tuple[str, str]]:
    return concept.edges if concept else set()


def _state(concept: Concept | None) -> State:
    return (concept.kind, concept.deprecated) if concept else None


def _model_of(release: Graph | Model, schema: Schema | None) -> Model:
    if isinstance(release, Model):
        return release
    return Model.under(schema, release) if schema else Model.of(release)
