"""A publisher's own rules: SPARQL CONSTRUCT queries that make errors and warnings."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.quality.files import files_in
from lodserver.quality.findings import ERROR, RULE, WARNING, Finding
from lodserver.rdf.languages import best
from lodserver.rdf.loading import load_file
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, split_iri
from lodserver.rdf.reading.decoding import read_small_text
from lodserver.rdf.terms import (
    Graph,
    Properties,
    Term,
    from_oxigraph,
    graph_of,
    list_cells,
    literals,
    text_of,
)
from lodserver.rdf.writing import ntriples

_SUBJECTS_IN_MEMORY = 50_000
_ENDINGS = (".rq", ".sparql")
_SEVERITIES = {"Error": ERROR, "Warning": WARNING}


def rule_files(folders: Iterable[Path]) -> list[Path]:
    """The rules that lie directly in these folders, which need not exist."""
    return files_in(folders, _ENDINGS)


def apply_rules(graph: Graph, files: list[Path], prefixes: Mapping[str, str]) -> Iterator[Finding]:
    """The findings of the rules in a graph. They may use `prefixes` without declaring them."""
    if not files:
        return
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        store = _store_of(graph, Path(folder))
        for path in files:
            made = _run_rule(store, path, COMMON_PREFIXES | dict(prefixes))
            yield from sorted(_findings(made, path), key=repr)


def _store_of(graph: Graph, scratch: Path) -> ox.Store:
    triples = scratch / "triples.nt"
    with triples.open("w", encoding="utf-8", newline="") as stream:
        stream.writelines(ntriples.write(graph.items()))
    is_large = len(graph) > _SUBJECTS_IN_MEMORY
    store = ox.Store(scratch / "store") if is_large else ox.Store()
    load_file(store, triples)
    return store


def _run_rule(store: ox.Store, path: Path, prefixes: dict[str, str]) -> Graph:
    """The graph that a rule constructs. Raises InputError if the rule is faulty."""
    try:
        query = read_small_text(path)
        _refuse_service(query, prefixes, path)
        triples = _constructed(store.query(query, prefixes=prefixes))
    except (SyntaxError, RuntimeError, ValueError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(str(path), f"the rule cannot run: {cause}. Correct it.") from None
    if triples is None:
        raise InputError(str(path), "a rule must be a CONSTRUCT query. Rewrite it as one.")
    return graph_of(triples)


def _constructed(result: object) -> list[Any] | None:
    """The triples of a query's result, or None if it is a result of another kind.

    This raises no error for that, since the traceback would hold on to the result, and Oxigraph
    lets only the thread that made a result free it.
    """
    if not isinstance(result, ox.QueryTriples):
        return None
    return [tuple(map(from_oxigraph, triple)) for triple in result]


def _refuse_service(query: str, prefixes: dict[str, str], path: Path) -> None:
    """Raises InputError if the query uses SERVICE.

    With "service" misspelt everywhere, a query stays valid unless the word was the keyword.
    """
    misspelt_query = _misspelt(query)
    if misspelt_query == query:
        return
    misspelt_prefixes = {_misspelt(name): iri for name, iri in prefixes.items()}
    try:
        ox.Store().query(misspelt_query, prefixes=misspelt_prefixes)
    except SyntaxError as error:
        place, _, _ = error.msg.partition(": ")
        raise InputError(
            str(path),
            f"the rule cannot run: {place}. Correct it. "
            "A rule sees only the vocabulary, and may not use SERVICE.",
        ) from None


def _misspelt(text: str) -> str:
    return re.sub("(?i)(ser)v(ice)", r"\1q\2", text)


def _findings(made: Graph, path: Path) -> set[Finding]:
    """The findings that the nodes made by a rule stand for."""
    findings = set()
    for properties in made.values():
        for type_ in properties.get(RDF.type, ()):
            severity = _SEVERITIES.get(_local_name(text_of(type_)))
            if not severity:
                continue
            by_name = {_local_name(predicate): values for predicate, values in properties.items()}
            implicated = _implicated(by_name, made)
            message = _message(by_name, implicated)
            findings.add(Finding(RULE + path.stem, severity, message, tuple(implicated)))
    if made and not findings:
        raise InputError(
            str(path), "the rule makes no node of a class named Error or Warning. Add one."
        )
    return findings


def _local_name(iri: str) -> str:
    _, name = split_iri(iri)
    return name


def _implicated(by_name: Properties, made: Graph) -> list[Term]:
    """The terms that a node implicates, whether in a list or one by one."""
    terms = []
    for value in by_name.get("implicated", ()):
        cells = list_cells(value, made)
        if cells is None:
            terms.append(value)
        else:
            terms += [member for _, member in cells]
    return terms


def _message(by_name: Properties, implicated: list[Term]) -> str:
    """A node's message, in English if it has several, or else one of ours."""
    messages = {text.language: text.value for text in sorted(literals(by_name, "message"))}
    if messages:
        return messages[best("en", messages, "en")]
    if implicated:
        return "[1] breaks this rule."
    return "This rule is broken."
