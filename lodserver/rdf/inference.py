"""What follows from subclasses, sub-properties, and inverse, symmetric and transitive ones."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from lodserver.errors import LodserverError
from lodserver.rdf.axioms import told_superclasses
from lodserver.rdf.namespaces import FOAF, OWL, RDF, RDFS, SKOS
from lodserver.rdf.storage import mentioning, term_order
from lodserver.rdf.terms import Graph, Properties, Term, Triple, iris_among, is_blank

_HIERARCHIES = (RDFS.subClassOf, RDFS.subPropertyOf)
_AXIOM_PREDICATES = (*_HIERARCHIES, *OWL.terms("inverseOf equivalentClass equivalentProperty"))
_CHARACTERISTICS = (OWL.SymmetricProperty, OWL.TransitiveProperty)

# What RDFS, OWL, FOAF and the SKOS Reference say of their own terms. No file need repeat it.
_SUB_PROPERTIES = {
    RDFS.subClassOf: (OWL.equivalentClass,),
    RDFS.subPropertyOf: (OWL.equivalentProperty,),
    RDFS.label: SKOS.terms("prefLabel altLabel hiddenLabel"),
    SKOS.note: SKOS.terms("changeNote definition editorialNote example historyNote scopeNote"),
    SKOS.inScheme: (SKOS.topConceptOf,),
    SKOS.semanticRelation: SKOS.terms(
        "broaderTransitive narrowerTransitive related mappingRelation"
    ),
    SKOS.broaderTransitive: (SKOS.broader,),
    SKOS.narrowerTransitive: (SKOS.narrower,),
    SKOS.broader: (SKOS.broadMatch,),
    SKOS.narrower: (SKOS.narrowMatch,),
    SKOS.related: (SKOS.relatedMatch,),
    SKOS.mappingRelation: SKOS.terms("closeMatch broadMatch narrowMatch relatedMatch"),
    SKOS.closeMatch: (SKOS.exactMatch,),
}
_INVERSES = {
    SKOS.broader: SKOS.narrower,
    SKOS.broaderTransitive: SKOS.narrowerTransitive,
    SKOS.broadMatch: SKOS.narrowMatch,
    SKOS.topConceptOf: SKOS.hasTopConcept,
}
_SYMMETRIC = (
    *SKOS.terms("related relatedMatch closeMatch exactMatch"),
    *OWL.terms("equivalentClass equivalentProperty"),
)
_TRANSITIVE = (*SKOS.terms("broaderTransitive narrowerTransitive exactMatch"), *_HIERARCHIES)

_Pairs = dict[str, set[Term]]  # The values of one property, by subject.


class TooManyConsequencesError(LodserverError):
    """More follows than the limit allows."""


def _built_in_axioms() -> Iterator[Triple]:
    """The tables at the top of this module, as triples."""
    for above, sub_properties in _SUB_PROPERTIES.items():
        for sub_property in sub_properties:
            yield sub_property, RDFS.subPropertyOf, above
    for one, other in _INVERSES.items():
        yield one, OWL.inverseOf, other
    for iri in _SYMMETRIC:
        yield iri, RDF.type, OWL.SymmetricProperty
    for iri in _TRANSITIVE:
        yield iri, RDF.type, OWL.TransitiveProperty
    yield SKOS.OrderedCollection, RDFS.subClassOf, SKOS.Collection
    for agent in FOAF.terms("Person Organization Group"):
        yield agent, RDFS.subClassOf, FOAF.Agent


def axioms_of(graph: Graph) -> Iterator[Triple]:
    """What a graph says of classes and properties, as far as inference needs it."""
    for subject, properties in graph.items():
        if is_blank(subject):
            continue
        for predicate in _AXIOM_PREDICATES:
            for value in properties.get(predicate, ()):
                if isinstance(value, str) and not is_blank(value):
                    yield subject, predicate, value
        for type_ in properties.get(RDF.type, ()):
            if type_ in _CHARACTERISTICS:
                yield subject, RDF.type, type_
        for above in told_superclasses(properties, graph):
            yield subject, RDFS.subClassOf, above


def consequences(
    graph: Graph, background: Iterable[Triple], limit: int
) -> Iterator[tuple[str, Properties]]:
    """The statements that follow from `graph` and are not in it, by subject.

    `background` are axioms from elsewhere. What follows from those alone is left out, and so is
    any statement with a blank node, which could not be told from another in a graph of its own.
    """
    axioms = [*_built_in_axioms(), *background]
    from_background = _Closure(axioms, limit)
    closure = _Closure([*axioms, *axioms_of(graph)], limit)
    closure.load(graph)
    for subject in closure.named_subjects():
        new = _new_properties(subject, graph.get(subject, {}), closure, from_background)
        if new:
            yield subject, new


def _new_properties(
    subject: str, stated: Properties, closure: "_Closure", from_background: "_Closure"
) -> Properties:
    """What `closure` holds of a subject, without what is stated or follows from the background."""
    new = {}
    for predicate, pairs in closure.facts.items():
        if subject not in pairs:
            continue
        known = from_background.facts[predicate].get(subject, ())
        values = pairs[subject].difference(stated.get(predicate, ()), known)
        if predicate in _HIERARCHIES:
            values.discard(subject)
        named = [value for value in values if not is_blank(value)]
        if named:
            new[predicate] = sorted(named, key=term_order)
    return new


class _Closure:
    """Statements, with all that follows from them."""

    def __init__(self, axioms: Iterable[Triple], limit: int) -> None:
        self.facts: dict[str, _Pairs] = defaultdict(dict)  # By predicate.
        self._room = limit  # How many more statements may follow.
        self._changed: set[str] = set()  # The predicates that gained statements in this round.
        for subject, predicate, value in axioms:
            self.facts[predicate].setdefault(subject, set()).add(value)
        self._complete()

    def named_subjects(self) -> list[str]:
        """The IRIs that are the subject of any statement, sorted."""
        subjects: set[str] = set()
        for pairs in self.facts.values():
            subjects.update(pairs)
        return sorted(iris_among(subjects))

    def load(self, graph: Graph) -> None:
        """Adds those statements of `graph` from which anything may follow."""
        loaded: set[str] = set()
        # What is loaded may hold new axioms, by which further predicates come to matter.
        while True:
            wanted = self._predicates_that_matter() - loaded
            if not wanted:
                return
            self._load_predicates(graph, wanted)
            loaded |= wanted

    def _predicates_that_matter(self) -> set[str]:
        """The predicates from whose statements anything may follow."""
        found = {RDF.type, *self.facts[RDFS.subPropertyOf], *self._inverses()}
        return found | self._of_type(OWL.TransitiveProperty)

    def _load_predicates(self, graph: Graph, predicates: Collection[str]) -> None:
        for subject, properties in mentioning(graph, predicates):
            for predicate, values in properties.items():
                if predicate in _HIERARCHIES:
                    values = [value for value in values if not is_blank(value)]
                if predicate in predicates:
                    self.facts[predicate].setdefault(subject, set()).update(values)
        self._complete()

    def _of_type(self, type_: str) -> set[str]:
        return {subject for subject, types in self.facts[RDF.type].items() if type_ in types}

    def _inverses(self) -> dict[str, set[str]]:
        """For each property, its inverses. A symmetric one is its own."""
        found: dict[str, set[str]] = defaultdict(set)
        for iri in self._of_type(OWL.SymmetricProperty):
            found[iri].add(iri)
        for one, others in self.facts[OWL.inverseOf].items():
            for other in iris_among(others):
                found[one].add(other)
                found[other].add(one)
        return found

    def _complete(self) -> None:
        """Applies the rules in rounds, until nothing new follows."""
        waiting = set(self.facts)
        while waiting:
            inverses = self._inverses()
            transitive = self._of_type(OWL.TransitiveProperty)
            self._changed = set()
            for predicate in sorted(waiting):
                if predicate in transitive:
                    self._close(predicate)
                self._pass_on(predicate, inverses.get(predicate, set()))
            if RDF.type in waiting:
                self._inherit_types()
            has_new_axioms = not self._changed.isdisjoint([*_AXIOM_PREDICATES, RDF.type])
            # A new axiom may bear on any predicate.
            waiting = set(self.facts) if has_new_axioms else self._changed

    def _add(self, subject: str, predicate: str, values: Collection[Term]) -> None:
        known = self.facts[predicate].setdefault(subject, set())
        before = len(known)
        known.update(values)
        if len(known) > before:
            self._changed.add(predicate)
            self._room -= len(known) - before
            if self._room < 0:
                raise TooManyConsequencesError

    def _pass_on(self, predicate: str, inverses: set[str]) -> None:
        """Gives the statements of `predicate` to the properties above it, and to its inverses."""
        pairs = self.facts[predicate]
        for above in iris_among(self.facts[RDFS.subPropertyOf].get(predicate, ())):
            if above != predicate:
                for subject, values in pairs.items():
                    self._add(subject, above, values)
        if inverses:
            self._add_turned_round(pairs, inverses)

    def _add_turned_round(self, pairs: _Pairs, inverses: set[str]) -> None:
        """Gives each inverse the same pairs, with subject and value exchanged."""
        turned: dict[str, list[Term]] = defaultdict(list)
        for subject, values in pairs.items():
            for value in values:
                if isinstance(value, str):
                    turned[value].append(subject)
        for inverse in inverses:
            for subject, sources in turned.items():
                self._add(subject, inverse, sources)

    def _inherit_types(self) -> None:
        superclasses = self.facts[RDFS.subClassOf]
        for subject, types in self.facts[RDF.type].items():
            for type_ in iris_among(types):
                self._add(subject, RDF.type, superclasses.get(type_, ()))

    def _close(self, predicate: str) -> None:
        """Makes a property transitive. A subject that is done already stands for all it reaches."""
        pairs = self.facts[predicate]
        done: set[str] = set()

        def size(node: Term) -> int:
            if isinstance(node, str):
                return len(pairs.get(node, ()))
            return 0

        for subject in sorted(pairs, key=size):
            reached: set[Term] = set()
            waiting = sorted(pairs[subject], key=size)
            while waiting:
                node = waiting.pop()
                if node in reached:
                    continue
                reached.add(node)
                if node in done:
                    reached |= pairs[str(node)]
                elif isinstance(node, str):
                    waiting += pairs.get(node, ())
            self._add(subject, predicate, reached)
            done.add(subject)
