"""Gathering what a resource's documents say."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

from lodserver.rdf.languages import covers
from lodserver.rdf.namespaces import OWL
from lodserver.rdf.terms import Graph, Literal, Properties, is_blank
from lodserver.rdf.walk import reachable
from lodserver.vocab.release import Release, StoredRelease

INCOMING_PER_PAGE = 100
OF_AXIOMS = OWL.terms("annotatedSource annotatedProperty annotatedTarget")
_FIRST_OF_A_GROUP = 10


@dataclass
class Incoming:
    """One page of the links that lead to a resource."""

    links: list[tuple[str, str]]  # Subject and predicate.
    page: int
    has_next: bool
    cut: set[str] = field(default_factory=set)  # The predicates that have more links than these.


def incoming(
    release: Release,
    iri: str,
    page: int,
    without: Collection[str] = (),
    size: int = INCOMING_PER_PAGE,
) -> Incoming:
    """One page of the links to `iri`, except those by the predicates `without`."""
    links = release.index.incoming(iri, (page - 1) * size, size + 1, without)
    return Incoming(links[:size], page, len(links) > size)


def split_incoming(
    release: Release, iri: str, page: int, whole: Collection[str], skipped: Collection[str]
) -> tuple[list[tuple[str, str]], Incoming]:
    """All links by the predicates `whole`, and one page of the others that are not `skipped`."""
    first = incoming(release, iri, 1)
    if first.has_next or page > 1:
        return release.index.linking(iri, whole), incoming(release, iri, page, [*whole, *skipped])
    # The first page holds every link, so nothing more need be asked.
    unpaged = []
    others = []
    for subject, predicate in first.links:
        if predicate in whole:
            unpaged.append((subject, predicate))
        elif predicate not in skipped:
            others.append((subject, predicate))
    return unpaged, Incoming(others, page=1, has_next=False)


def first_of_each(release: StoredRelease, iri: str, without: Collection[str]) -> Incoming:
    """The first links to `iri` by each predicate, so that no large group hides the others."""
    predicates = release.index.linking_predicates(iri)
    wanted = [predicate for predicate in predicates if predicate not in without]
    size = max(_FIRST_OF_A_GROUP, INCOMING_PER_PAGE // (len(wanted) or 1))
    found = Incoming([], page=1, has_next=False)
    for predicate in wanted:
        group = incoming(release, iri, 1, set(predicates) - {predicate}, size)
        found.links += group.links
        if group.has_next:
            found.cut.add(predicate)
    return found


def owners(release: Release, node: str) -> list[str]:
    """The resources that a blank node, or a part with an IRI, belongs to."""
    index = release.index
    carriers = [predicate for predicate in index.predicates if index.schema.carries(predicate)]
    found: list[str] = []

    def parts_above(part: str) -> Iterator[str]:
        above = index.owners(part) if is_blank(part) else index.sources(part, carriers)
        cards = index.cards(iri for iri in above if not is_blank(iri))
        for iri in above:
            if is_blank(iri) or (iri in cards and cards[iri].kind == "part"):
                yield iri
            else:
                found.append(iri)

    reachable([node], parts_above)
    return list(dict.fromkeys(found))


def linked_iris(graph: Graph) -> Iterator[str]:
    """The IRIs and blank nodes that the graph links to and does not describe."""
    for properties in graph.values():
        for values in properties.values():
            for value in values:
                if isinstance(value, str) and value not in graph:
                    yield value


def fragments_beside(release: Release, iri: str, limit: int = -1) -> list[str]:
    """The hash IRIs whose clients arrive at the documents of `iri`, since they send no fragment."""
    address = iri.removesuffix("#")
    if "#" in address:
        return []
    fragments = release.index.fragments(address, limit)
    if address.count("/") == 3 and address.endswith("/"):
        # A client asks for "/" also where an IRI has nothing after its host.
        fragments = [*fragments, *release.index.fragments(address.removesuffix("/"), limit)]
    return fragments


def full_description(
    release: Release, iri: str, links: Incoming, expect: Callable[[int], None] = lambda _: None
) -> dict[str, Properties]:
    """The graph of a resource's RDF document: its triples, `links`, and its neighbours' labels.

    `expect` is told how many resources are about to be read.
    """
    fragments = fragments_beside(release, iri)
    expect(len(fragments))
    graph = release.index.describe([iri, *fragments])
    neighbours = list(linked_iris(graph))
    neighbours += [subject for subject, _ in links.links if subject not in graph]
    expect(len(neighbours))
    extra: dict[str, Properties] = {}
    for card in release.index.cards(neighbours).values():
        extra |= card.label_graph()
    for subject, predicate in links.links:
        if predicate in OF_AXIOMS:
            continue  # An annotated axiom is whole in the document of its own term.
        values = extra.setdefault(subject, {}).setdefault(predicate, [])
        if iri not in values:
            values.append(iri)
    for subject, properties in extra.items():
        graph.setdefault(subject, properties)
    return graph


def in_language(graph: dict[str, Properties], language: str) -> dict[str, Properties]:
    """The graph without the literals that are in other languages."""
    filtered = {}
    for subject, properties in graph.items():
        kept: Properties = {}
        for predicate, values in properties.items():
            for value in values:
                if not isinstance(value, Literal) or covers(language, value.language):
                    kept.setdefault(predicate, []).append(value)
        filtered[subject] = kept
    return filtered
