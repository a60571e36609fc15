"""From a thesaurus, its concepts' classes and the rules to an ontology."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lodserver.errors import InputError
from lodserver.link.faults import Faults
from lodserver.link.files import write_table
from lodserver.link.ontology import starters
from lodserver.link.ontology.hierarchy import Hierarchy
from lodserver.link.ontology.tables import NO_CLASS, Tables
from lodserver.link.ontology.terms import Terms
from lodserver.link.ontology.upper import UpperOntology
from lodserver.link.vocabulary import Vocabulary, label_of
from lodserver.progress import Progress
from lodserver.rdf.namespaces import OWL, RDF, RDFS
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Graph, Properties, Statements, Triple, graph_of
from lodserver.rdf.writing.files import write_rdf

NO_RULE = "no rule"
INHERITED_PAIR = "no rule for inherited classes"
CONFLICT = "inherits several classes"
UNCLASSED = "no class"


@dataclass(frozen=True)
class Settings:
    classes: Path
    rules: Path | None
    terms: Path | None
    inherit: bool
    output: Path
    report: Path
    language: str
    reading: ReadOptions
    upper: Sequence[Path] = ()  # The upper ontology's own files.


class Problem(NamedTuple):
    """A row of the report. For a problem of one concept, the broader one is empty."""

    problem: str
    broader_label: str
    broader_class: str
    label: str
    upper_class: str
    broader: str
    concept: str


@dataclass
class Result:
    classes: Counter[str] = field(default_factory=Counter)
    relations: Counter[str] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)
    inherited: int = 0
    unclassed_pairs: int = 0
    skipped: int = 0


def formalize(
    thesaurus: Vocabulary,
    concepts: Mapping[str, Properties],
    settings: Settings,
    progress: Progress,
) -> Result:
    faults, terms = Faults(progress, settings.reading.strict), Terms()
    terms.read(starters.TERMS, ReadOptions(), faults, progress)
    if settings.terms:
        terms.read(settings.terms, settings.reading, faults, progress)
    upper = UpperOntology(settings.upper, settings.reading, progress) if settings.upper else None
    if upper:
        for term in upper.terms.values():
            terms.offer(term)
    tables = Tables(terms, settings.reading, faults, progress)
    rules = tables.rules(settings.rules or starters.RULES)
    stated = tables.classes(settings.classes, concepts)
    if set(stated.values()) <= {NO_CLASS}:
        problem = "no concept has a class. Fill in the column 'class', as with 'activity'."
        raise InputError(str(settings.classes), problem)
    ontology = _Ontology(concepts, stated, terms, settings)
    triples = [*ontology.classes(), *ontology.relations(rules)]
    if upper:
        used = {subject for subject, _, _ in triples} - concepts.keys()
        triples += upper.about(used)
        for iri in sorted(used - upper.terms.keys()):
            progress.warn(
                f"The upper ontology does not describe {iri}, so nothing stands above it. "
                "Give --upper the file that does, or correct the IRI with --terms."
            )
    added = graph_of(triples)
    statements = progress.track(_merged(thesaurus.graph, added), f"Writing {settings.output.name}")
    write_rdf(settings.output, statements, thesaurus.prefixes)
    result = ontology.result
    result.problems.sort(key=lambda row: (row.problem != NO_RULE, row))
    write_table(settings.report, [Problem._fields, *result.problems])
    result.skipped = faults.count
    return result


class _Ontology:
    def __init__(
        self,
        concepts: Mapping[str, Properties],
        stated: Mapping[str, str],
        terms: Terms,
        settings: Settings,
    ) -> None:
        self._concepts, self._stated, self._terms = concepts, stated, terms
        self._language = settings.language
        self._hierarchy = Hierarchy(concepts)
        self._offered = self._hierarchy.inherited(stated) if settings.inherit else {}
        inherited = {iri: min(found) for iri, found in self._offered.items() if len(found) == 1}
        self._class = inherited | {iri: c for iri, c in stated.items() if c != NO_CLASS}
        self.result = Result(inherited=len(inherited))

    def classes(self) -> Iterator[Triple]:
        for concept in self._concepts:
            if class_ := self._class.get(concept):
                self.result.classes[self._terms.name("class", class_)] += 1
                yield concept, RDF.type, OWL.Class
                yield concept, RDFS.subClassOf, class_
                yield from self._terms.describe("class", class_)
            elif concept not in self._stated:
                problem = CONFLICT if concept in self._offered else UNCLASSED
                row = Problem(problem, "", "", *self._shown(concept), "", concept)
                self.result.problems.append(row)

    def relations(self, rules: Mapping[tuple[str, str], str]) -> Iterator[Triple]:
        for broader, narrower in self._hierarchy.pairs:
            if broader not in self._class or narrower not in self._class:
                self.result.unclassed_pairs += 1
            elif relation := rules.get((self._class[broader], self._class[narrower])):
                self.result.relations[self._terms.name("relation", relation)] += 1
                if relation == RDFS.subClassOf:
                    yield narrower, relation, broader
                else:
                    yield broader, relation, narrower
                yield from self._terms.describe("relation", relation)
            else:
                shown = *self._shown(broader), *self._shown(narrower)
                problem = self._lack_of_rule(broader, narrower)
                self.result.problems.append(Problem(problem, *shown, broader, narrower))

    def _lack_of_rule(self, broader: str, narrower: str) -> str:
        """The problem of a pair without a rule. Two guessed classes show no fault."""
        if broader in self._stated or narrower in self._stated:
            return NO_RULE
        return INHERITED_PAIR

    def _shown(self, concept: str) -> tuple[str, str]:
        """The label, and the class or the classes that compete."""
        classes = self._offered.get(concept) or {self._class.get(concept, "")}
        names = " | ".join(sorted(self._terms.name("class", iri) for iri in classes))
        label = label_of(self._concepts[concept], self._language) or concept
        return label, names + (" (inherited)" if concept in self._offered else "")


def _merged(graph: Graph, added: dict[str, Properties]) -> Statements:
    for subject, properties in graph.items():
        for predicate, values in added.pop(subject, {}).items():
            properties[predicate] = list(dict.fromkeys(properties.get(predicate, []) + values))
        yield subject, properties
    yield from sorted(added.items())
