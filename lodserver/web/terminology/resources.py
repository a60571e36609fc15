"""The resources of the terminology service, declared once for the views and for OpenAPI."""

from dataclasses import dataclass

MAX_LIMIT = 100_000
MAX_SEARCH_DEPTH = 10_000


@dataclass(frozen=True)
class Resource:
    """One kind of question that the service answers, such as `narrower`."""

    summary: str
    needs: tuple[str, ...]  # One of these parameters.
    variables: tuple[str, ...]  # The columns of its answer.
    also_takes: tuple[str, ...] = ()  # Parameters, beyond those that all resources take.
    default_limit: int = MAX_LIMIT


def _relation(summary: str) -> Resource:
    return Resource(
        summary, needs=("concept",), variables=("concept", "prefLabel"), also_takes=("transitive",)
    )


RESOURCES = {
    "concepts": Resource(
        "Concepts that match a query, best first.",
        needs=("query",),
        variables=("concept", "prefLabel"),
        default_limit=100,
    ),
    "suggest": Resource(
        "Terms that complete what has been typed.",
        needs=("query",),
        variables=("term", "concept", "prefLabel"),
        default_limit=20,
    ),
    "narrower": _relation("The concepts below one."),
    "broader": _relation("The concepts above one."),
    "related": _relation("The concepts related to one."),
    "labels": Resource(
        "All labels of a concept.", needs=("concept",), variables=("concept", "prefLabel", "label")
    ),
    "synonyms": Resource(
        "All labels of the concepts that a term names.",
        needs=("query",),
        variables=("synonym", "concept", "prefLabel"),
        also_takes=("mapped",),
    ),
    "near-synonyms": Resource(
        "The broad, narrow and related synonyms of a concept, which are not among its labels.",
        needs=("concept",),
        variables=("concept", "prefLabel", "relation", "synonym"),
    ),
    "mappings": Resource(
        "Links to other vocabularies, from any dataset of this site.",
        needs=("concept", "query"),
        variables=("concept", "relation", "target", "targetLabel"),
        also_takes=("target",),
    ),
    "expand": Resource(
        "For each concept that a phrase names, its synonyms and the labels of its narrower and "
        "related concepts.",
        needs=("query",),
        variables=("match", "concept", "prefLabel", "relation", "target", "label"),
        also_takes=("mapped",),
    ),
}
