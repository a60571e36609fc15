"""The change reports between two releases, made from their published triples alone."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from lodserver.history.concepts import Concept, Side, possibly_changed
from lodserver.rdf.languages import covers
from lodserver.rdf.namespaces import SKOS
from lodserver.rdf.schema import Schema
from lodserver.rdf.terms import Graph, Literal, Term, is_blank, literals, nodes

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
)
# The details of a change whose values are IRIs of resources.
LINKS = ("replaced_by", "broader", "narrower", "removed_intermediate", "from", "to")


class Change(NamedTuple):
    concept: Concept
    details: dict[str, Any]


class Comparison:
    def __init__(self, old: Graph, new: Graph, schema: Schema) -> None:
        self.old, self.new = Side(old, schema), Side(new, schema)
        self.reports: dict[str, list[Change]] = {name: [] for name in REPORTS}
        self._gained: dict[Literal, list[Concept]] = defaultdict(list)
        self._lost: dict[Literal, list[Concept]] = defaultdict(list)
        pairs = []
        for iri, before, after in possibly_changed(old, new):
            self.old.remember(iri, before)
            self.new.remember(iri, after)
            pairs.append((self.old.get(iri), self.new.get(iri)))
        has_concepts = any(
            schema.kind(schema.by_role(properties)) == "concept" for _, properties in new.items()
        )
        # A thesaurus is reported on by its concepts, and other data by all its resources.
        pairs = [p for p in pairs if not has_concepts or any(c and c.kind == "concept" for c in p)]
        for was, now in pairs:
            self._compare(was, now)
        self._report_labels()
        self._report_hierarchy(pairs)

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

    def _compare(self, was: Concept | None, now: Concept | None) -> None:
        old_labels, new_labels = (c.labels if c and not c.deprecated else set() for c in (was, now))
        if now:
            for label in new_labels - old_labels:
                self._gained[label].append(now)
        if was:
            for label in old_labels - new_labels:
                self._lost[label].append(now or was)
        if now and not was:
            self._add("added", now)
        elif was and not now:
            self._add("deleted", was)
        elif was and now and now.deprecated and not was.deprecated:
            self._add("deprecated", now, replaced_by=self.new.replacements(now.iri))
        elif was and now and not now.deprecated:
            self._compare_in_use(was, now)

    def _compare_in_use(self, was: Concept, now: Concept) -> None:
        same = now.kind == "concept" and was.roles.get(SKOS.prefLabel) == now.roles.get(
            SKOS.prefLabel
        )
        for language in () if same else sorted(was.preferred.keys() & now.preferred.keys()):
            old, new = was.preferred[language], now.preferred[language]
            if old != new:
                self._add("changed_pref_labels", now, lang=language, old=old, new=new)
        if was.notations != now.notations:
            old, new = (", ".join(concept.notations) for concept in (was, now))
            self._add("changed_notations", now, old=old, new=new)
        old_mappings, new_mappings = was.mappings, now.mappings
        for relation, target in sorted(old_mappings ^ new_mappings):
            change = "added" if (relation, target) in new_mappings else "deleted"
            self._add("changed_mappings", now, change=change, relation=relation, target=target)
        old_notes, new_notes = was.notes, now.notes
        changed: dict[tuple[str, str], dict[str, list[str]]] = {}
        for key in sorted(old_notes.keys() ^ new_notes.keys()):
            side, notes = (self.new, new_notes) if key in new_notes else (self.old, old_notes)
            wording = _wording(notes[key], side)
            texts = changed.setdefault((key[0], wording.language), {"old": [], "new": []})
            texts["new" if side is self.new else "old"].append(wording.value)
        for (predicate, language), texts in changed.items():
            old, new = (" | ".join(texts[when]) for when in ("old", "new"))
            self._add("changed_notes", now, property=predicate, lang=language, old=old, new=new)

    def _report_labels(self) -> None:
        for label in sorted(self._gained.keys() | self._lost.keys()):
            sources, targets = self._lost.get(label, []), self._gained.get(label, [])
            named = {"label": label.value, "lang": label.language}
            for target in [] if sources else targets:
                self._add("added_labels", target, **named, new_concept=self._is_new(target.iri))
            for source in [] if targets else sources:
                self._add("deleted_labels", source, **named)
            for source, target in _moves(sources, targets):
                moved = {**named, "from": source.iri, "to": target.iri}
                self._add("moved_labels", source, **moved)
                if self._is_new(target.iri):
                    self._add("splits", source, **moved)
                successors = self.new.successors(source.iri)
                if source.deprecated and target.iri not in successors:
                    self._add("partial_merges", source, **moved, replaced_by=successors)

    def _is_new(self, iri: str) -> bool:
        return self.old.get(iri) is None and self.new.get(iri) is not None

    def _report_hierarchy(self, pairs: list[tuple[Concept | None, Concept | None]]) -> None:
        old_edges, new_edges = ({e for p in pairs for e in _edges(p[side])} for side in (0, 1))
        lost_parents: dict[str, list[str]] = defaultdict(list)
        for parent, child in sorted(old_edges - new_edges):
            below = self.new.get(child)
            if below and not below.deprecated and not self.new.has_edge(parent, child):
                lost_parents[child].append(parent)
                self._add("deleted_broader", below, broader=parent)
        for parent, child in sorted(new_edges - old_edges):
            if self.old.has_edge(parent, child):
                continue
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


def _edges(concept: Concept | None) -> Iterator[tuple[str, str]]:
    if concept:
        yield from ((parent, concept.iri) for parent in concept.linked(SKOS.broader))
        yield from ((concept.iri, child) for child in concept.linked(SKOS.narrower))


def _wording(note: Term, side: Side) -> Literal:
    """A note as text. A structured one gives its texts, then the names of what it points to."""
    if isinstance(note, Literal):
        return note
    texts, links, parts = [], [], [note]
    for part in parts:
        if is_blank(part):
            properties = side.graph.get(part, {})
            texts += literals(properties, *properties)
            parts += [node for node in nodes(properties, *properties) if node not in parts]
        else:
            links.append(part)
    language = texts[0].language if len({text.language for text in texts}) == 1 else ""
    names = [side.name(iri, language) for iri in links]
    said = filter(None, ("; ".join(text.value for text in texts), ", ".join(sorted(names))))
    return Literal(" → ".join(said), language)
