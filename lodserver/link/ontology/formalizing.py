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

# The problems that the report names.
NO_RULE = "no rule"
INHERITED_PAIR = "no rule for inherited classes"
CONFLICT = "inherits several classes"
UNCLASSED = "no class"


@dataclass(frozen=True)
class Settings:
    """The tables that a run reads, and the files that it writes."""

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
    """The concepts by class, the pairs by relation, and what was left alone."""

    classes: Counter[str] = field(default_factory=Counter)
    relations: Counter[str] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)
    inherited: int = 0
    unclassed_pairs: int = 0
    skipped: int = 0  # Bad rows.


def formalize(
    thesaurus: Vocabulary,
    concepts: Mapping[str, Properties],
    settings: Settings,
    progress: Progress,
) -> Result:
    """Writes the thesaurus with classes and relations added, and the report of its problems."""
    faults = Faults(progress, settings.reading.strict)
    terms = Terms()
    terms.read(starters.TERMS, ReadOptions(), faults, progress)
    if settings.terms:
        terms.read(settings.terms, settings.reading, faults, progress)
    upper = None
    if settings.upper:
        upper = UpperOntology(settings.upper, settings.reading, progress)
        for term in upper.terms.values():
            terms.offer(term)

    tables = Tables(terms, settings.reading, faults, progress)
    rules = tables.rules(settings.rules or starters.RULES)
    stated = tables.classes(settings.classes, concepts)
    if all(class_ == NO_CLASS for class_ in stated.values()):
        problem = "no concept has a class. Fill in the column 'class', as with 'activity'."
        raise InputError(str(settings.classes), problem)

    ontology = _Ontology(concepts, stated, terms, settings)
    triples = [*ontology.classes(), *ontology.relations(rules)]
    if upper:
        used = {subject for subject, _, _ in triples} - concepts.keys()
        triples += upper.about(used)
        _warn_of_undescribed(used - upper.terms.keys(), progress)
    statements = _merged(thesaurus.graph, graph_of(triples))
    title = f"Writing {settings.output.name}"
    write_rdf(settings.output, progress.track(statements, title), thesaurus.prefixes)

    result = ontology.result
    result.problems.sort(key=lambda row: (row.problem != NO_RULE, row))  # Likely faults first.
    write_table(settings.report, [Problem._fields, *result.problems])
    result.skipped = faults.count
    return result


def _warn_of_undescribed(terms: set[str], progress: Progress) -> None:
    for iri in sorted(terms):
        progress.warn(
            f"The upper ontology does not describe {iri}, so nothing stands above it. "
            "Give --upper the file that does, or correct the IRI with --terms."
        )


class _Ontology:
    """Makes the triples that are added to a thesaurus, and counts them in `result` as it goes."""

    def __init__(
        self,
        concepts: Mapping[str, Properties],
        stated: Mapping[str, str],
        terms: Terms,
        settings: Settings,
    ) -> None:
        self.result = Result()
        self._concepts = concepts
        self._stated = stated
        self._terms = terms
        self._language = settings.language
        self._hierarchy = Hierarchy(concepts)
        # For each concept without a class of its own, those that it could inherit.
        self._inheritable: dict[str, set[str]] = {}
        if settings.inherit:
            self._inheritable = self._hierarchy.inherited(stated)
        self._class_of = {iri: class_ for iri, class_ in stated.items() if class_ != NO_CLASS}
        for concept, classes in self._inheritable.items():
            if len(classes) == 1:
                [self._class_of[concept]] = classes
                self.result.inherited += 1

    def classes(self) -> Iterator[Triple]:
        """The triples that make each concept a subclass of its upper class."""
        for concept in self._concepts:
            if concept in self._class_of:
                class_ = self._class_of[concept]
                self.result.classes[self._terms.name("class", class_)] += 1
                yield concept, RDF.type, OWL.Class
                yield concept, RDFS.subClassOf, class_
                yield from self._terms.describe("class", class_)
            elif concept in self._inheritable:
                self._report(CONFLICT, concept)
            elif concept not in self._stated:
                self._report(UNCLASSED, concept)

    def relations(self, rules: Mapping[tuple[str, str], str]) -> Iterator[Triple]:
        """The triples that relate each broader concept to its narrower ones, by the rules."""
        for broader, narrower in self._hierarchy.pairs:
            if broader not in self._class_of or narrower not in self._class_of:
                self.result.unclassed_pairs += 1
                continue
            relation = rules.get((self._class_of[broader], self._class_of[narrower]))
            if not relation:
                self._report(self._lack_of_rule(broader, narrower), narrower, broader)
                continue
            self.result.relations[self._terms.name("relation", relation)] += 1
            if relation == RDFS.subClassOf:
                yield narrower, relation, broader
            else:
                yield broader, relation, narrower
            yield from self._terms.describe("relation", relation)

    def _lack_of_rule(self, broader: str, narrower: str) -> str:
        """The problem of a pair without a rule. Two guessed classes show no fault."""
        if broader in self._stated or narrower in self._stated:
            return NO_RULE
        return INHERITED_PAIR

    def _report(self, problem: str, concept: str, broader: str = "") -> None:
        row = Problem(
            problem=problem,
            broader_label="",
            broader_class="",
            label=self._label(concept),
            upper_class=self._class_names(concept),
            broader=broader,
            concept=concept,
        )
        if broader:
            row = row._replace(
                broader_label=self._label(broader), broader_class=self._class_names(broader)
            )
        self.result.problems.append(row)

    def _label(self, concept: str) -> str:
        return label_of(self._concepts[concept], self._language) or concept

    def _class_names(self, concept: str) -> str:
        """The concept's class as the report shows it, or the classes that compete for it."""
        if concept not in self._inheritable:
            return self._terms.name("class", self._class_of.get(concept, ""))
        names = sorted(self._terms.name("class", iri) for iri in self._inheritable[concept])
        return " | ".join(names) + " (inherited)"


def _merged(graph: Graph, added: dict[str, Properties]) -> Statements:
    """The resources of `graph` with what is added to each, and then those that are new."""
    for subject, properties in graph.items():
        for predicate, values in added.pop(subject, {}).items():
            known = properties.get(predicate, [])
            properties[predicate] = known + [value for value in values if value not in known]
        yield subject, properties
    yield from sorted(added.items())
