"""Gathering what a resource's documents say."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from lodserver.rdf.languages import covers
from lodserver.rdf.terms import Graph, Literal, Properties, is_blank
from lodserver.vocab.release import Release

INCOMING_PER_PAGE = 100


@dataclass
class Incoming:
    links: list[tuple[str, str]]  # Subject and predicate.
    page: int
    has_next: bool


def incoming(
    release: Release,
    iri: str,
    page: int,
    without: Collection[str] = (),
    size: int = INCOMING_PER_PAGE,
) -> Incoming:
    links = release.index.incoming(iri, (page - 1) * size, size + 1, without)
    return Incoming(links[:size], page, len(links) > size)


def split_incoming(
    release: Release, iri: str, page: int, whole: Collection[str], skipped: Collection[str]
) -> tuple[list[tuple[str, str]], Incoming]:
    """All links by the predicates `whole`, and one page of the others that are not `skipped`."""
    first = incoming(release, iri, 1)
    if first.has_next or page > 1:
        return release.index.linking(iri, whole), incoming(release, iri, page, [*whole, *skipped])
    others = [link for link in first.links if link[1] not in whole and link[1] not in skipped]
    return [link for link in first.links if link[1] in whole], Incoming(others, 1, False)


def owners(release: Release, node: str) -> list[str]:
    """The resources that a blank node, or a part with an IRI, belongs to."""
    index = release.index
    carriers = [predicate for predicate in index.predicates if index.schema.carries(predicate)]
    found, parts = [], [node]
    for part in parts:
        if is_blank(part):
            above = index.owners(part)
        else:
            above = [subject for subject, _ in index.linking(part, carriers)]
        cards = index.cards(iri for iri in above if not is_blank(iri))
        for iri in above:
            if not is_blank(iri) and (iri not in cards or cards[iri].kind != "part"):
                found.append(iri)
            elif iri not in parts:
                parts.append(iri)
    return list(dict.fromkeys(found))


def linked_iris(graph: Graph) -> Iterator[str]:
    for properties in graph.values():
        for values in properties.values():
            for value in values:
                if isinstance(value, str) and value not in graph:
                    yield value


def full_description(
    release: Release, iri: str, links: Incoming, expect: Callable[[int], None] = lambda _: None
) -> dict[str, Properties]:
    """`expect` is told how many resources are about to be read."""
    # A client that follows a hash IRI arrives at the document of the part before the hash.
    fragments = [] if "#" in iri else release.index.fragments(iri)
    expect(len(fragments))
    graph = release.index.describe([iri, *fragments])
    neighbours = [*linked_iris(graph), *(s for s, _ in links.links if s not in graph)]
    expect(len(neighbours))
    extra: dict[str, Properties] = {}
    for card in release.index.cards(neighbours).values():
        extra |= card.label_graph()
    for subject, predicate in links.links:
        known = extra.get(subject, {})
        if iri not in (values := known.get(predicate, [])):
            extra[subject] = {**known, predicate: [*values, iri]}
    graph |= {subject: found for subject, found in extra.items() if subject not in graph}
    return graph


def in_language(graph: dict[str, Properties], language: str) -> dict[str, Properties]:
    return {
        subject: {
            predicate: kept
            for predicate, values in properties.items()
            if (kept := [v for v in values if not isinstance(v, Literal) or covers(language, v[1])])
        }
        for subject, properties in graph.items()
    }
