"""Turning a Pubby configuration into a site's settings."""

import re
import tempfile
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from lodserver.errors import InputError
from lodserver.publish.configurations import Block, read_configuration
from lodserver.publish.detection import suggested_id
from lodserver.rdf.namespaces import Namespace
from lodserver.rdf.reading.decoding import as_utf8, glimpse
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader
from lodserver.rdf.reading.xml_literals import with_declarations
from lodserver.rdf.rewriting import Rewriting, Rule
from lodserver.rdf.terms import (
    graph_of,
    is_blank,
    is_iri,
    triples_of,
)
from lodserver.rdf.writing import ntriples

CONF = Namespace("http://richard.cyganiak.de/2007/pubby/config.rdf#")
_SITE_TEXTS = {"projectName": "title", "projectHomepage": "homepage"}
_SITE_LISTS = {
    "labelProperty": "label_properties",
    "commentProperty": "comment_properties",
    "imageProperty": "image_properties",
}
_REASONS = {
    CONF.metadataTemplate: "Templates of provenance are not filled in. Use document_metadata.",
    CONF.redirectRDFRequestsToEndpoint: "RDF documents always come from this server.",
}
_THIS_DOCUMENT = "urn:x-lodserver:document"
_XML = re.compile(r"\s*<(?:[?!]|[\w.:-]+\s+[\w.:-]+\s*=)")


@dataclass
class Migration:
    settings: dict[str, Any] = field(default_factory=dict)  # As lodserver.toml has them.
    files: dict[str, list[Path]] = field(default_factory=dict)  # To publish, by dataset.
    left_out: list[tuple[str, str]] = field(default_factory=list)  # Each setting, and why.


def _prefixes_in(path: Path) -> dict[str, str]:
    """Those of a file in Turtle or RDF/XML, which need hold no triple."""
    file = InputFile(str(path), path, path)
    if not _XML.match(glimpse(file)):
        return read_configuration(path)[1]
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        reader = _Declarations(as_utf8(file, Path(folder), ReadOptions(), lambda _: None))
        deque(reader.chunks(), 0)
    return {name: iri for name, iri in reader.prefixes.items() if is_iri(iri)}


class _Declarations(XmlReader):
    def __init__(self, file: InputFile) -> None:
        super().__init__(file)
        self.prefixes: Mapping[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.prefixes = {**with_declarations({}, attributes), **self.prefixes}


class PubbyConfiguration:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._graph, self._prefixes = read_configuration(path)
        self.migration = Migration()
        tops = [found for found in self._graph.values() if CONF.dataset in found]
        if not tops:
            problem = "it has no conf:dataset, so it is no Pubby configuration. Name config.ttl."
            raise InputError(str(path), problem)
        self._site(Block(tops[0], CONF))

    def _needed(self, block: Block, name: str) -> str:
        if value := block.one(name):
            return value
        raise InputError(
            str(self._path), f"conf:{name} is missing, and Pubby needs it too. Add it."
        )

    def _site(self, block: Block) -> None:
        settings = self.migration.settings
        web_base = self._needed(block, "webBase")
        settings["base_url"] = web_base.rstrip("/")
        settings |= {key: v for name, key in _SITE_TEXTS.items() if (v := block.one(name))}
        settings |= {key: vs for name, key in _SITE_LISTS.items() if (vs := block.all(name))}
        prefixes = self._prefixes_from(block.all("usePrefixesFrom"))
        shared = {"default_language": block.one("defaultLanguage")}
        resource_prefix, index = block.one("webResourcePrefix"), block.one("indexResource")
        datasets: dict[str, dict[str, Any]] = {}
        for node in block.all("dataset"):
            own = Block(self._graph.get(node, {}), CONF)
            base = self._needed(own, "datasetBase")
            id_ = stem = suggested_id(base, {}, prefixes, "")
            while id_ in (*datasets, "data", "page"):  # An id may become a path.
                id_ = f"{stem}-{len(datasets) + 1}"
            target = web_base + (own.one("webResourcePrefix") or resource_prefix)
            found = self._dataset(own, id_, base) | {"rewrite_to": target} | shared
            datasets[id_] = {key: value for key, value in found.items() if value}
            self._leave_out(own)
        rules = (
            Rule(d["rewrite_from"], d["rewrite_to"], d.get("rewrite_pattern", ""), True)
            for d in datasets.values()
        )
        rewriting = Rewriting(tuple(rules))
        if index:
            settings["index_resource"] = rewriting.public(index)
        settings["prefixes"] = {name: rewriting.public(iri) for name, iri in prefixes.items()}
        settings["datasets"] = datasets
        self._leave_out(block)

    def _dataset(self, block: Block, id_: str, base: str) -> dict[str, Any]:
        endpoint, graph = block.one("sparqlEndpoint"), block.one("sparqlDefaultGraph")
        sources = block.all("loadRDF")
        if not endpoint and not sources:
            problem = f"the dataset at {base} has no conf:sparqlEndpoint or conf:loadRDF. Add one."
            raise InputError(str(self._path), problem)
        for iri in sources:
            if endpoint:
                self._note(f"loadRDF <{iri}>", "Pubby too reads only the endpoint.")
            elif file := self._local_file(iri):
                self.migration.files.setdefault(id_, []).append(file)
            else:
                command = f"lodserver publish FILE --dataset {id_} --namespace {base}"
                self._note(f"loadRDF <{iri}>", f"It is no file here. Fetch it, and run: {command}")
        pattern = block.one("datasetURIPattern")
        try:
            re.compile(pattern)
        except re.error as error:
            self._note(
                "datasetURIPattern", f"Python cannot read it ({error}). Set rewrite_pattern."
            )
            pattern = ""
        return {
            "endpoint": endpoint,
            "namespace": endpoint and base,
            "graph": endpoint and graph,
            "pubby_urls": True,
            "rewrite_from": base,
            "rewrite_pattern": pattern,
            "same_as": block.one("addSameAsStatements").lower() in ("true", "1"),
            "escaped_characters": block.one("fixUnescapedCharacters"),
            "document_metadata": "".join(map(self._metadata, block.all("rdfDocumentMetadata"))),
        }

    def _metadata(self, node: str) -> str:
        """What is said of the node, and what links to it, with the document in its place."""
        reached = [node]
        for known in reached:
            values = (value for found in self._graph.get(known, {}).values() for value in found)
            reached += [str(v) for v in values if is_blank(v) and v not in reached]
        names = {known: f"_:b{n}" if n else _THIS_DOCUMENT for n, known in enumerate(reached)}
        triples: Any = [
            (names.get(s, s), p, names.get(o, o) if isinstance(o, str) else o)
            for s, p, o in triples_of(self._graph.items())
            if s in names or (o == node and p != CONF.rdfDocumentMetadata)
        ]
        return "".join(ntriples.write(graph_of(triples).items())).replace(_THIS_DOCUMENT, "")

    def _prefixes_from(self, documents: list[str]) -> dict[str, str]:
        prefixes = {} if documents else self._prefixes
        for iri in documents:
            if file := self._local_file(iri):
                prefixes |= _prefixes_in(file)
            else:
                self._note(
                    f"usePrefixesFrom <{iri}>", "It is no file here. Add them to [prefixes]."
                )
        usable = ((name, iri) for name, iri in prefixes.items() if not iri.startswith("file:"))
        return {name: iri for name, iri in usable if iri != CONF.iri}

    def _local_file(self, iri: str) -> Path | None:
        path = self._path.parent / unquote(urlsplit(iri).path)
        return path if iri.startswith("file:") and path.is_file() else None

    def _leave_out(self, block: Block) -> None:
        for predicate in block.rest:
            reason = _REASONS.get(predicate, "lodserver has no such setting.")
            self._note(predicate.removeprefix(CONF.iri), reason)

    def _note(self, setting: str, reason: str) -> None:
        self.migration.left_out.append((setting, reason))
