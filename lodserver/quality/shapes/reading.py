"""Reading SHACL files into one graph of shapes. Nothing that they name is fetched."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from lodserver.convert.sources import Sources
from lodserver.errors import InputError
from lodserver.progress import Progress
from lodserver.quality.files import files_in
from lodserver.rdf.namespaces import COMMON_PREFIXES, OWL, RDF, RDFS, SHACL, split_iri
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.terms import Properties, graph_of, is_blank, nodes

_ENDINGS = (".ttl", ".shacl", ".n3", ".nt", ".rdf", ".owl", ".xml", ".jsonld", ".json")
_BASE = "https://shapes.invalid/"  # For relative names, such as <#ConceptShape>.
_TARGETS = SHACL.terms("targetClass targetNode targetSubjectsOf targetObjectsOf target")
_JAVASCRIPT = SHACL.terms("js jsFunctionName jsLibrary jsLibraryURL")
# What is imported from here defines terms, and holds no shapes with targets.
_STANDARDS = ("http://www.w3.org/", "https://www.w3.org/")


@dataclass
class Shapes:
    """The shapes of one or more files, which may refer to each other."""

    graph: dict[str, Properties] = field(default_factory=dict)
    prefixes: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    origins: dict[str, str] = field(default_factory=dict)  # The first file about each node.

    def file_of(self, node: str = "") -> str:
        """The file to name in a message about a node, or else all of them."""
        return self.origins.get(node) or ", ".join(self.files)

    def holders_of(self, node: str) -> list[str]:
        """The nodes of the graph that have `node` as a value."""
        holders = []
        for subject, properties in self.graph.items():
            if any(node in values for values in properties.values()):
                holders.append(subject)
        return holders

    def name_of(self, node: str) -> str:
        """What a shape is called: by its IRI, by the shape that it is part of, or by its file."""
        named, seen = node, set()
        while is_blank(named):
            seen.add(named)
            holders = self.holders_of(named)
            if not holders or holders[0] in seen:
                return Path(self.file_of(node)).stem
            named = holders[0]
        prefix = self._prefix_of(named)
        if prefix is None:
            return split_iri(named)[1] or named
        return named.removeprefix(self.prefixes[prefix])

    def short(self, iri: str) -> str:
        """The IRI with a prefix for its namespace, such as skos:broader, if there is one."""
        prefix = self._prefix_of(iri)
        if prefix is None:
            return f"<{iri}>"
        return f"{prefix}:{iri.removeprefix(self.prefixes[prefix])}"

    def _prefix_of(self, iri: str) -> str | None:
        """The prefix that leaves the shortest local name."""
        namespace, local = split_iri(iri)
        fitting = []
        for prefix, start in self.prefixes.items():
            # A prefix may reach into the local name, if its author forgot the closing # or /.
            if local and iri.startswith(start) and len(namespace) <= len(start) < len(iri):
                fitting.append(prefix)
        return max(fitting, key=lambda prefix: len(self.prefixes[prefix]), default=None)


def shape_files(folders: Iterable[Path]) -> list[Path]:
    """The RDF files that lie directly in these folders, which need not exist."""
    return files_in(folders, _ENDINGS)


def read_shapes(
    paths: Sequence[Path], progress: Progress, contexts: Mapping[str, Path] | None = None
) -> Shapes | None:
    """The shapes in these files, or None if there are no files. Warns of what has no effect.

    `contexts` are local copies of JSON-LD contexts, by their URL.
    """
    if not paths:
        return None
    shapes = Shapes()
    triples = []
    options = ReadOptions(namespace=_BASE, contexts=contexts or {})
    with tempfile.TemporaryDirectory(prefix="lodserver-") as scratch:
        sources = Sources(paths, Path(scratch), options, progress)
        for file in sources.files:
            shapes.files.append(file.name)
            for subject, predicate, value in sources.triples(file):
                shapes.origins.setdefault(subject, file.name)
                triples.append((subject, predicate, value))
        shapes.prefixes = sources.prefixes(sources.files)
    # The common prefixes give "sh" to skos-history.
    for prefix, namespace in (COMMON_PREFIXES | {"sh": SHACL.iri}).items():
        shapes.prefixes.setdefault(prefix, namespace)
    shapes.graph = graph_of(triples)
    _refuse_javascript(shapes)
    _warn_of_imports(shapes, progress)
    _warn_of_unknown_terms(shapes, progress)
    if not any(_has_target(properties) for properties in shapes.graph.values()):
        raise InputError(
            shapes.file_of(),
            "no SHACL shape there has a target, so nothing would be checked. "
            "Name a file of shapes, or give a shape a target such as sh:targetClass.",
        )
    return shapes


def _has_target(shape: Properties) -> bool:
    if any(target in shape for target in _TARGETS):
        return True
    # A shape that is also a class has the members of that class as its targets.
    types = nodes(shape, RDF.type)
    return RDFS.Class in types and any(type_.startswith(SHACL.iri) for type_ in types)


def _refuse_javascript(shapes: Shapes) -> None:
    """Skipping such a constraint would let data pass that it is meant to stop."""
    for node, properties in shapes.graph.items():
        if any(term in properties for term in _JAVASCRIPT):
            raise InputError(
                shapes.file_of(node),
                f"the shape {shapes.name_of(node)} uses JavaScript (SHACL-JS), which is never "
                "fetched or run. Write it with sh:sparql, or remove it.",
            )


def _warn_of_imports(shapes: Shapes, progress: Progress) -> None:
    for node, properties in shapes.graph.items():
        for imported in nodes(properties, OWL.imports):
            if imported not in shapes.graph and not imported.startswith(_STANDARDS):
                progress.warn(
                    f"{shapes.file_of(node)} imports {imported}, which is not fetched. "
                    "If it holds shapes that you need, download it and add it to yours."
                )


def _warn_of_unknown_terms(shapes: Shapes, progress: Progress) -> None:
    """A validator passes over a misspelt property in silence."""
    from rdflib.namespace import SH  # Here, so that only those who use shapes wait for rdflib.

    unknown: dict[str, str] = {}
    for node, properties in shapes.graph.items():
        for predicate in properties:
            if predicate.startswith(SHACL.iri) and predicate not in SH:
                unknown.setdefault(predicate, shapes.file_of(node))
    names = sorted(str(term).removeprefix(SHACL.iri) for term in dir(SH))
    for predicate, file in unknown.items():
        name = predicate.removeprefix(SHACL.iri)
        warning = f"{file}: SHACL has no 'sh:{name}', so it has no effect."
        close = get_close_matches(name, names, n=1)
        if close:
            warning += f" Did you mean 'sh:{close[0]}'?"
        progress.warn(warning)
