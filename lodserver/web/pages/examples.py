"""Example queries, written for what a dataset really holds."""

import re
from collections.abc import Callable

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import RDFS, SKOS, SKOSXL
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.hierarchy import example_concept
from lodserver.vocab.index import Index

_PREFIXES = {"rdfs": RDFS.iri, "skos": SKOS.iri, "skosxl": SKOSXL.iri}


def examples(dataset: Dataset, language: str, _: Callable[[str], str]) -> dict[str, str]:
    """Example queries by their titles, which `_` translates."""
    found: dict[str, str] = {}
    card = example_concept(dataset.latest)
    if card and card.label_graph():
        found |= _about(card, dataset, language, _)
    found[_("How often each property is used")] = (
        "SELECT ?property (COUNT(*) AS ?uses)\nWHERE { ?subject ?property ?value }\n"
        "GROUP BY ?property\nORDER BY DESC(?uses)"
    )
    if dataset.stored or dataset.settings.versioned:
        found[_("The releases and their dates")] = (
            "PREFIX dce: <http://purl.org/dc/elements/1.1/>\n\nSELECT ?version ?date\nWHERE {\n"
            f"  GRAPH <{dataset.record.version_base}> {{\n"
            "    ?record dce:identifier ?version ; dce:date ?date\n  }\n}\nORDER BY ?date"
        )
    return {title: _with_prefixes(query) for title, query in found.items()}


def _with_prefixes(query: str) -> str:
    """The query with its common namespaces declared, and their terms shortened."""
    for name, iri in _PREFIXES.items():
        if f"<{iri}" in query:
            shortened = re.sub(rf"<{re.escape(iri)}(\w+)>", rf"{name}:\1", query)
            query = f"PREFIX {name}: <{iri}>\n{shortened}"
    return query.replace(">\nSELECT", ">\n\nSELECT")


def _about(card: Card, dataset: Dataset, language: str, _: Callable[[str], str]) -> dict[str, str]:
    """The queries that take one resource and its label as their example."""
    stated = {tag: label for tag, label in card.labels.items() if label.predicate}
    label = stated.get(language) or next(iter(stated.values()))
    path = f"<{label.predicate}>"
    if label.node:
        path += f"/<{SKOSXL.literalForm}>"
    in_language = f'FILTER (LANG(?label) = "{label.language}")'
    word = max(label.text.split(), key=len).lower()
    found = {
        _("Labels that contain a word"): (
            f"SELECT ?resource ?label\nWHERE {{\n  ?resource {path} ?label .\n  {in_language}\n"
            f"  FILTER (CONTAINS(LCASE(STR(?label)), {quoted(word)}))\n"
            "}\nORDER BY ?label\nLIMIT 100"
        ),
        _("All about one resource"): f"DESCRIBE <{card.iri}>",
    }
    steps = _steps_down(dataset.latest.index)
    if card.has_children and steps:
        found[_("All concepts below one")] = (
            f"SELECT DISTINCT ?concept ?label\nWHERE {{\n"
            f"  <{card.iri}> ({'|'.join(steps)})+ ?concept .\n"
            f"  OPTIONAL {{ ?concept {path} ?label {in_language} }}\n}}\nORDER BY ?label"
        )
    return found


def _steps_down(index: Index) -> list[str]:
    """The property paths by which a release leads from a concept to those directly below it."""
    steps = []
    for predicate in index.predicates:
        role = index.schema.role(predicate)
        if role == Role.CHILD:
            steps.append(f"<{predicate}>")
        elif role == Role.PARENT:
            steps.append(f"^<{predicate}>")
    return sorted(steps)
