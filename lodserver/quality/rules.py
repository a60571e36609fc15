"""A publisher's own rules: SPARQL CONSTRUCT queries that make errors and warnings."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lodserver.errors import InputError
from lodserver.quality.findings import ERROR, RULE, WARNING, Finding
from lodserver.rdf.languages import best
from lodserver.rdf.loading import load_file
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, split_iri
from lodserver.rdf.reading.decoding import read_small_text
from lodserver.rdf.terms import Graph, Term, from_oxigraph, graph_of, list_cells, literals, text_of
from lodserver.rdf.writing import ntriples

_SUBJECTS_IN_MEMORY = 50_000
_SEVERITIES = {"Error": ERROR, "Warning": WARNING}


def rule_files(folders: Iterable[Path]) -> list[Path]:
    return [
        path
        for folder in folders
        for path in sorted(folder.glob("[!.]*"))
        if path.suffix.lower() in (".rq", ".sparql")
    ]


def apply_rules(graph: Graph, files: list[Path], prefixes: Mapping[str, str]) -> Iterator[Finding]:
    if not files:
        return
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        triples = Path(folder, "triples.nt")
        with triples.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(ntriples.write(graph.items()))
        store = ox.Store(Path(folder, "store") if len(graph) > _SUBJECTS_IN_MEMORY else None)
        load_file(store, triples)
        yield from _apply(store, files, COMMON_PREFIXES | dict(prefixes))


def _apply(store: ox.Store, files: list[Path], known: dict[str, str]) -> Iterator[Finding]:
    for path in files:
        try:
            query = read_small_text(path)
            _refuse_service(query, known, path)
            triples = _constructed(store.query(query, prefixes=known))
        except (SyntaxError, RuntimeError, ValueError) as error:
            cause = " ".join(str(error).split())[:200]
            raise InputError(str(path), f"the rule cannot run: {cause}. Correct it.") from None
        if triples is None:
            raise InputError(str(path), "a rule must be a CONSTRUCT query. Rewrite it as one.")
        yield from sorted(set(_findings(graph_of(triples), path)), key=repr)


def _constructed(result: object) -> list[Any] | None:
    """No error's traceback must hold a result: Oxigraph lets only its own thread free one."""
    if not isinstance(result, ox.QueryTriples):
        return None
    return [tuple(map(from_oxigraph, triple)) for triple in result]


def _refuse_service(query: str, prefixes: dict[str, str], path: Path) -> None:
    """With "service" misspelt, a query stays valid unless the word was the keyword."""

    def misspelt(text: str) -> str:
        return re.sub("(?i)(ser)v(ice)", r"\1q\2", text)

    if misspelt(query) != query:
        try:
            ox.Store().query(
                misspelt(query), prefixes={misspelt(name): iri for name, iri in prefixes.items()}
            )
        except SyntaxError as error:
            raise InputError(
                str(path),
                f"the rule cannot run: {error.msg.partition(': ')[0]}. Correct it. "
                "A rule sees only the vocabulary, and may not use SERVICE.",
            ) from None


def _findings(made: Graph, path: Path) -> Iterator[Finding]:
    recognised = not made
    for properties in made.values():
        by_name = {split_iri(predicate)[1]: values for predicate, values in properties.items()}
        for type_ in properties.get(RDF.type, ()):
            if severity := _SEVERITIES.get(split_iri(text_of(type_))[1]):
                recognised = True
                implicated: list[Term] = []
                for value in by_name.get("implicated", ()):
                    cells = list_cells(value, made)
                    implicated += [value] if cells is None else [member for _, member in cells]
                messages = {
                    text.language: text.value for text in sorted(literals(by_name, "message"))
                } or {"": "[1] breaks this rule." if implicated else "This rule is broken."}
                message = messages[best("en", messages, "en")]
                yield Finding(RULE + path.stem, severity, message, tuple(implicated))
    if not recognised:
        raise InputError(
            str(path), "the rule makes no node of a class named Error or Warning. Add one."
        )
