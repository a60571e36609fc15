"""From the sorted graph to the statements that are written."""

import re
from collections import Counter
from collections.abc import Iterator

from lodserver.convert.marc.report import Report
from lodserver.convert.marc.things import CLASSES, SUPERPROPERTIES, Things
from lodserver.rdf.namespaces import DCT, FOAF, RDF, RDFS, SKOS
from lodserver.rdf.storage import term_order
from lodserver.rdf.terms import Literal, Properties, Statements, literals, nodes
from lodserver.rdf.writing.prefixes import Prefixes


def prefixes(things: Things) -> dict[str, str]:
    return {"term": things.term.iri, **{k: f"{things.base}{k}/" for k in ("role", "genre")}}


def finished(
    statements: Statements,
    things: Things,
    renamed: dict[str, str],
    merged: dict[str, str],
    report: Report,
) -> Statements:
    """Puts in the final IRIs, defines the catalogue's own terms in use, and counts."""
    final = renamed | merged
    classes: Counter[str] = Counter()
    predicates: set[str] = set()
    genres: dict[str, str] = {}
    for subject, properties in statements:
        if subject in merged:
            continue
        for predicate, values in properties.items():
            if not final.keys().isdisjoint(values):
                named = {final.get(v, v) if isinstance(v, str) else v for v in values}
                properties[predicate] = sorted(named, key=term_order)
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
    short = Prefixes({"term": things.term.iri})
    for class_, count in classes.items():
        name = ":".join(short.shorten(class_) or [class_])
        report.classes[f"genre: {genres[class_]}" if class_ in genres else name] += count


def _definitions(things: Things, used: set[str]) -> Iterator[tuple[str, Properties]]:
    own = {iri.removeprefix(things.term.iri) for iri in used if iri.startswith(things.term.iri)}
    own |= {CLASSES[name][1] for name in own if name in CLASSES} & CLASSES.keys()
    for name in sorted(own):
        if name in CLASSES:
            label, parent = CLASSES[name]
            about: Properties = {RDF.type: [RDFS.Class]}
            if parent:
                about[RDFS.subClassOf] = [things.term.iri + parent if parent in CLASSES else parent]
        else:
            label = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
            about = {RDF.type: [RDF.Property]}
            if name in SUPERPROPERTIES:
                about[RDFS.subPropertyOf] = [SUPERPROPERTIES[name]]
        yield things.term.iri + name, about | {RDFS.label: [Literal(label, "en")]}
