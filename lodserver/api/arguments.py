"""What the functions of the Python interface take: paths, rdflib graphs, and where warnings go."""

import logging
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.rdf.terms import Literal, Term
from lodserver.rdf.writing.ntriples import spell

# rdflib is imported only by whoever has a graph of it, since that takes a tenth of a second.
if TYPE_CHECKING:
    import rdflib

AnyPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = AnyPath | Sequence[AnyPath]
Source: TypeAlias = "Paths | rdflib.Graph"

_GRAPH_FILE = "graph.ttl"
_PREFIX_NAME = re.compile(r"[A-Za-z]([A-Za-z0-9_-]*)")
_ENDS_AN_IRI = re.compile(r"[<>\\\r\n]")


class LoggedProgress(Progress):
    """Sends warnings to the logger "lodserver", so that no guess goes unsaid."""

    def warn(self, message: str) -> None:
        logging.getLogger("lodserver").warning("%s", message)


LOGGED = LoggedProgress()


def as_paths(given: Paths) -> list[Path]:
    """One path or several, as a list."""
    if isinstance(given, str | os.PathLike):
        return [Path(given)]
    return [Path(path) for path in given]


@contextmanager
def files_of(source: Source) -> Iterator[list[Path]]:
    """The files to read. A graph is written to a temporary one, and is read like any other."""
    if isinstance(source, str | os.PathLike | Sequence):
        yield as_paths(source)
        return
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        path = Path(folder) / _GRAPH_FILE
        with path.open("w", encoding="utf-8", newline="") as stream:
            stream.writelines(_turtle_lines(source))
        yield [path]


def _turtle_lines(graph: "rdflib.Graph") -> Iterator[str]:
    """The graph as Turtle. rdflib's own writer would respell numbers."""
    import rdflib

    bound_in_any_graph = set(rdflib.Graph().namespaces())
    for name, namespace in graph.namespaces():
        if (name, namespace) not in bound_in_any_graph and _PREFIX_NAME.fullmatch(name):
            yield f"@prefix {name}: <{_checked(namespace)}> .\n"
    blank_nodes: dict[object, str] = {}

    def term(node: object) -> Term:
        if isinstance(node, rdflib.Literal):
            return Literal(str(node), node.language or "", _checked(node.datatype or ""))
        if isinstance(node, rdflib.BNode):
            return blank_nodes.setdefault(node, f"_:b{len(blank_nodes)}")
        return _checked(str(node))

    # A dataset gives quads, and its graphs are merged as those of a file would be.
    for statement in graph:
        spelt = [spell(term(node)) for node in statement[:3]]
        yield f"{' '.join(spelt)} .\n"


def _checked(iri: str) -> str:
    """The IRI as plain text. The reader mends or names all other faults that it may have."""
    if _ENDS_AN_IRI.search(iri):
        raise InputError("The graph", f"{str(iri)!r} is no IRI. Correct it.")
    return str(iri)
