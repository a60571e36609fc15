"""Example queries, written for what a dataset really holds."""

import re
from collections.abc import Callable

from lodserver.rdf.namespaces import RDFS, SKOS, SKOSXL
from lodserver.rdf.roles import Role
from lodserver.rdf.writing.ntriples import quoted
from lodserver.vocab.cards import Card
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.hierarchy import example_concept


def examples(dataset: Dataset, language: str, _: Callable[[str], str]) -> dict[str, str]:
    """Queries by their titles."""
    found: dict[str, str] = {}
    if (card := example_concept(dataset.latest)) and card.label_graph():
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
    prefixes = {"rdfs": RDFS.iri, "skos": SKOS.iri, "skosxl": SKOSXL.iri}
    for title, text in found.items():
        for name, iri in prefixes.items():
            if f"<{iri}" in text:
                text = f"PREFIX {name}: <{iri}>\n" + re.sub(
                    rf"<{re.escape(iri)}(\w+)>", rf"{name}:\1", text
                )
        found[title] = re.sub(r">\n(?=SELECT)", ">\n\n", text)
    return found


def _about(card: Card, dataset: Dataset, language: str, _: Callable[[str], str]) -> dict[str, str]:
    stated = {tag: label for tag, label in card.labels.items() if label.predicate}
    label = stated.get(language) or next(iter(stated.values()))
    path = f"<{label.predicate}>" + (f"/<{SKOSXL.literalForm}>" if label.node else "")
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
    index = dataset.latest.index
    steps = [f"<{p}>" for p in index.predicates if index.schema.role(p) == Role.CHILD]
    steps += [f"^<{p}>" for p in index.predicates if index.schema.role(p) == Role.PARENT]
    if card.has_children and steps:
        found[_("All concepts below one")] = (
            f"SELECT DISTINCT ?concept ?label\nWHERE {{\n"
            f"  <{card.iri}> ({'|'.join(sorted(steps))})+ ?concept .\n"
            f"  OPTIONAL {{ ?concept {path} ?label {in_language} }}\n}}\nORDER BY ?label"
        )
    return found
