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
    """Whether the release has an array, or a link to or from one."""
    summary = release.summary
    if ISOTHES.ThesaurusArray in summary.classes:
        return True
    return any(link in summary.properties for link in ARRAY_LINKS)


def arrays_under(
    release: Release, iri: str, properties: Properties, narrower: Collection[str], naming: Naming
) -> list[tuple[Card, list[Card]]]:
    """The arrays below the concept `iri`, each with its members.

    An array that is not linked to the concept counts if all its members are among `narrower`.
    """
    index = release.index
    linked = set(nodes(properties, ISOTHES.subordinateArray))
    linked.update(index.sources(iri, [ISOTHES.superOrdinate]))
    candidates = list(linked)
    if narrower and release.is_stored:
        candidates += index.holders(narrower)
    found = []
    for array in naming.sorted(index.cards(candidates).values()):
        if array.iri in linked:
            found.append((array, branch(release, array, naming)))
        elif ISOTHES.ThesaurusArray in array.types:
            members = branch(release, array, naming)
            if all(member.iri in narrower for member in members):
                found.append((array, members))
    return found
