"""From the sorted graph to the statements that are written."""

import re
from collections import Counter
from collections.abc import Iterator

from lodserver.convert.marc.report import Report
from lodserver.convert.marc.things import CLASSES, SUPERPROPERTIES, Things
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SKOS
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Literal, Properties, Statements, Term, literals, nodes
from lodserver.rdf.writing.prefixes import Prefixes


def prefixes(things: Things) -> dict[str, str]:
    """The prefixes for the catalogue's own properties and classes."""
    return {
        "term": things.term.iri,
        "role": f"{things.base}role/",
        "genre": f"{things.base}genre/",
    }


def finished(
    statements: Statements,
    things: Things,
    renamed: dict[str, str],
    merged: dict[str, str],
    report: Report,
) -> Statements:
    """The statements with their final IRIs, and definitions of the catalogue's own terms in use.

    `renamed` and `merged` lead from provisional IRIs to final ones. `report` gets the counts.
    """
    final = renamed | merged
    classes: Counter[str] = Counter()
    predicates: set[str] = set()
    genres: dict[str, str] = {}  # The label of each.
    for subject, properties in statements:
        if subject in merged:
            continue
        _put_in_final_iris(properties, final)
        # Lists and facets need one title and one year, though merged records may differ in them.
        for predicate in properties.keys() & (DCT.title, DCT.issued):
            del properties[predicate][1:]
        if SKOS.inScheme in properties and SKOS.broader not in properties:
            properties[SKOS.topConceptOf] = [things.scheme]
        if subject.startswith(f"{things.base}genre/") and literals(properties, RDFS.label):
            genres[subject] = literals(properties, RDFS.label)[0].value
        classes.update(nodes(properties, RDF.type))
        predicates.update(properties)
        report.acquaintances += len(properties.get(FOAF.knows, ()))
        report.triples += sum(map(len, properties.values()))
        yield renamed.get(subject, subject), properties
    for subject, properties in _definitions(things, {*classes, *predicates}):
        report.triples += sum(map(len, properties.values()))
        yield subject, properties
    known_prefixes = Prefixes({"term": things.term.iri})
    for class_, count in classes.items():
        if class_ in genres:
            report.classes[f"genre: {genres[class_]}"] += count
        else:
            report.classes[short_name(class_, known_prefixes)] += count


def short_name(iri: str, known_prefixes: Prefixes) -> str:
    """A name such as foaf:Person, or the IRI itself if no prefix fits."""
    parts = known_prefixes.shorten(iri)
    if not parts:
        return iri
    return ":".join(parts)


def _put_in_final_iris(properties: Properties, final: dict[str, str]) -> None:
    for predicate, values in properties.items():
        if final.keys().isdisjoint(values):
            continue
        replaced: set[Term] = set()
        for value in values:
            if isinstance(value, str):
                value = final.get(value, value)
            replaced.add(value)
        properties[predicate] = sorted(replaced, key=term_order)


def _definitions(things: Things, used: set[str]) -> Iterator[tuple[str, Properties]]:
    """The catalogue's own terms among the IRIs in `used`, and those that they are subclasses of."""
    namespace = things.term.iri
    names = {iri.removeprefix(namespace) for iri in used if iri.startswith(namespace)}
    for name in names & CLASSES.keys():
        _, parent = CLASSES[name]
        if parent in CLASSES:
            names.add(parent)
    for name in sorted(names):
        if name in CLASSES:
            yield namespace + name, _class_definition(name, namespace)
        else:
            yield namespace + name, _property_definition(name)


def _class_definition(name: str, namespace: str) -> Properties:
    label, parent = CLASSES[name]
    about: Properties = {RDF.type: [RDFS.Class]}
    if parent in CLASSES:
        about[RDFS.subClassOf] = [namespace + parent]
    elif parent:
        about[RDFS.subClassOf] = [parent]
    about[RDFS.label] = [Literal(label, "en")]
    return about


def _property_definition(name: str) -> Properties:
    about: Properties = {RDF.type: [RDF.Property]}
    if name in SUPERPROPERTIES:
        about[RDFS.subPropertyOf] = [SUPERPROPERTIES[name]]
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
    about[RDFS.label] = [Literal(words, "en")]
    return about
