"""The arrays of ISO 25964, which divide a concept's narrower ones under headings."""

from collections.abc import Collection

from lodserver.rdf.namespaces import ISOTHES
from lodserver.rdf.terms import Properties, nodes
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import branch
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release

ARRAY_LINKS = ISOTHES.terms("subordinateArray superOrdinate")


def has_arrays(release: Release) -> bool:
    summary = release.summary
    return ISOTHES.ThesaurusArray in summary.classes or any(
        link in summary.properties for link in ARRAY_LINKS
    )


def arrays_under(
    release: Release, iri: str, properties: Properties, narrower: Collection[str], naming: Naming
) -> list[tuple[Card, list[Card]]]:
    """Each array with its members. One that names no concept counts if all its members are here."""
    index = release.index
    stated = set(nodes(properties, ISOTHES.subordinateArray))
    stated.update(array for array, _ in index.linking(iri, [ISOTHES.superOrdinate]))
    holding = index.holders(narrower) if narrower and release.is_stored else []
    found = []
    for array in naming.sorted(index.cards([*stated, *holding]).values()):
        if array.iri in stated or ISOTHES.ThesaurusArray in array.types:
            members = branch(release, array, naming)
            if array.iri in stated or all(member.iri in narrower for member in members):
                found.append((array, members))
    return found
