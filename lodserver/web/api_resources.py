"""The resources of the terminology service, declared once for the views and for OpenAPI."""

from dataclasses import dataclass

MAX_LIMIT = 100_000
MAX_SEARCH_DEPTH = 10_000


@dataclass(frozen=True)
class Resource:
    summary: str
    needs: tuple[str, ...]  # One of these parameters.
    variables: tuple[str, ...]
    also_takes: tuple[str, ...] = ()
    default_limit: int = MAX_LIMIT


def _relation(summary: str) -> Resource:
    return Resource(summary, ("concept",), ("concept", "prefLabel"), ("transitive",))


RESOURCES = {
    "concepts": Resource(
        "Concepts that match a query, best first.", ("query",), ("concept", "prefLabel"), (), 100
    ),
    "suggest": Resource(
        "Terms that complete what has been typed.",
        ("query",),
        ("term", "concept", "prefLabel"),
        (),
        20,
    ),
    "narrower": _relation("The concepts below one."),
    "broader": _relation("The concepts above one."),
    "related": _relation("The concepts related to one."),
    "labels": Resource("All labels of a concept.", ("concept",), ("concept", "prefLabel", "label")),
    "synonyms": Resource(
        "All labels of the concepts that a term names.",
        ("query",),
        ("synonym", "concept", "prefLabel"),
    ),
    "mappings": Resource(
        "Links to other vocabularies, from any dataset of this site.",
        ("concept", "query"),
        ("concept", "relation", "target", "targetLabel"),
        ("target",),
    ),
    "expand": Resource(
        "For each concept that a phrase names, its synonyms and the labels of its narrower and "
        "related concepts.",
        ("query",),
        ("match", "concept", "prefLabel", "relation", "target", "label"),
    ),
}
