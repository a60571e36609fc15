"""Turning a Pubby configuration into a site's settings."""

import re
import tempfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from lodserver.errors import InputError
from lodserver.importers.configuration import Block, Table, filled, read_configuration
from lodserver.publish.plan.ids import suggested_id
from lodserver.rdf.namespaces import Namespace
from lodserver.rdf.reading.decoding import as_utf8, glimpse
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.xml import XmlReader
from lodserver.rdf.reading.xml_literals import with_declarations
from lodserver.rdf.rewriting import Rewriting, Rule
from lodserver.rdf.terms import graph_of, is_iri, triples_of
from lodserver.rdf.walk import blank_nodes_in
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
    """What a site needs to take the place of a Pubby installation."""

    settings: Table = field(default_factory=dict)  # As lodserver.toml has them.
    files: dict[str, list[Path]] = field(default_factory=dict)  # To publish, by dataset.
    left_out: list[tuple[str, str]] = field(default_factory=list)  # Each setting, and why.


def _prefixes_in(path: Path) -> dict[str, str]:
    """The prefixes of a file in Turtle or RDF/XML, which need hold no triple."""
    file = InputFile(str(path), path, path)
    if not _XML.match(glimpse(file)):
        _, prefixes = read_configuration(path)
        return prefixes
    with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
        reader = _Declarations(as_utf8(file, Path(folder), ReadOptions(), lambda _: None))
        for _chunk in reader.chunks():
            pass  # Reading is what collects the prefixes.
    return {name: iri for name, iri in reader.prefixes.items() if is_iri(iri)}


class _Declarations(XmlReader):
    """Collects the prefixes that an XML file declares. Of two with one name, the first holds."""

    def __init__(self, file: InputFile) -> None:
        super().__init__(file)
        self.prefixes: Mapping[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.prefixes = {**with_declarations({}, attributes), **self.prefixes}


class PubbyConfiguration:
    """Reads a Pubby configuration into `migration`."""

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
        value = block.one(name)
        if not value:
            problem = f"conf:{name} is missing, and Pubby needs it too. Add it."
            raise InputError(str(self._path), problem)
        return value

    def _site(self, block: Block) -> None:
        settings = self.migration.settings
        web_base = self._needed(block, "webBase")
        settings["base_url"] = web_base.rstrip("/")
        settings |= filled({key: block.one(name) for name, key in _SITE_TEXTS.items()})
        settings |= filled({key: block.all(name) for name, key in _SITE_LISTS.items()})
        prefixes = self._prefixes_from(block.all("usePrefixesFrom"))
        datasets = self._datasets(block, web_base, prefixes)
        rewriting = Rewriting(tuple(_rule(table) for table in datasets.values()))
        index = block.one("indexResource")
        if index:
            settings["index_resource"] = rewriting.public(index)
        settings["prefixes"] = {name: rewriting.public(iri) for name, iri in prefixes.items()}
        settings["datasets"] = datasets
        self._leave_out(block)

    def _datasets(self, site: Block, web_base: str, prefixes: dict[str, str]) -> dict[str, Table]:
        """The settings of each dataset, by the id that it gets."""
        language = site.one("defaultLanguage")
        resource_prefix = site.one("webResourcePrefix")
        datasets: dict[str, Table] = {}
        for node in site.all("dataset"):
            block = Block(self._graph.get(node, {}), CONF)
            base = self._needed(block, "datasetBase")
            id_ = _free_id(suggested_id(base, {}, prefixes, ""), datasets)
            table = self._dataset(block, id_, base)
            table["rewrite_to"] = web_base + (block.one("webResourcePrefix") or resource_prefix)
            table["default_language"] = language
            datasets[id_] = filled(table)
            self._leave_out(block)
        return datasets

    def _dataset(self, block: Block, id_: str, base: str) -> Table:
        endpoint = block.one("sparqlEndpoint")
        graph = block.one("sparqlDefaultGraph")
        sources = block.all("loadRDF")
        table: Table = {}
        if endpoint:
            table = {"endpoint": endpoint, "namespace": base, "graph": graph}
            for iri in sources:
                self._note(f"loadRDF <{iri}>", "Pubby too reads only the endpoint.")
        elif sources:
            for iri in sources:
                self._add_file(iri, id_, base)
        else:
            problem = f"the dataset at {base} has no conf:sparqlEndpoint or conf:loadRDF. Add one."
            raise InputError(str(self._path), problem)
        return table | {
            "pubby_urls": True,
            "rewrite_from": base,
            "rewrite_pattern": self._pattern(block),
            "same_as": block.flag("addSameAsStatements"),
            "escaped_characters": block.one("fixUnescapedCharacters"),
            "document_metadata": "".join(map(self._metadata, block.all("rdfDocumentMetadata"))),
        }

    def _add_file(self, iri: str, id_: str, base: str) -> None:
        file = self._local_file(iri)
        if file:
            self.migration.files.setdefault(id_, []).append(file)
        else:
            command = f"lodserver publish FILE --dataset {id_} --namespace {base}"
            self._note(f"loadRDF <{iri}>", f"It is no file here. Fetch it, and run: {command}")

    def _pattern(self, block: Block) -> str:
        """The dataset's regular expression, if Python can read what was written for Java."""
        pattern = block.one("datasetURIPattern")
        try:
            re.compile(pattern)
        except re.error as error:
            reason = f"Python cannot read it ({error}). Set rewrite_pattern."
            self._note("datasetURIPattern", reason)
            return ""
        return pattern

    def _metadata(self, node: str) -> str:
        """What is said of the node, and what links to it, with the document in its place."""
        names = self._names_from(node)
        triples = []
        for subject, predicate, value in triples_of(self._graph.items()):
            links_to_it = value == node and predicate != CONF.rdfDocumentMetadata
            if subject not in names and not links_to_it:
                continue
            if isinstance(value, str):
                value = names.get(value, value)
            triples.append((names.get(subject, subject), predicate, value))
        text = "".join(ntriples.write(graph_of(triples).items()))
        return text.replace(_THIS_DOCUMENT, "")

    def _names_from(self, start: str) -> dict[str, str]:
        """New names for a node, which becomes the document, and for the blank nodes inside it."""
        inner = blank_nodes_in([self._graph.get(start, {})], self._graph)
        names = {node: f"_:b{number}" for number, node in enumerate(inner, 1)}
        return names | {start: _THIS_DOCUMENT}

    def _prefixes_from(self, documents: list[str]) -> dict[str, str]:
        """The prefixes of these documents, or without any those of the configuration itself."""
        prefixes = {} if documents else self._prefixes
        for iri in documents:
            file = self._local_file(iri)
            if file:
                prefixes |= _prefixes_in(file)
            else:
                reason = "It is no file here. Add them to [prefixes]."
                self._note(f"usePrefixesFrom <{iri}>", reason)
        return {name: iri for name, iri in prefixes.items() if _is_public(iri)}

    def _local_file(self, iri: str) -> Path | None:
        """The file that the IRI names, if there is one on this machine."""
        path = self._path.parent / unquote(urlsplit(iri).path)
        if iri.startswith("file:") and path.is_file():
            return path
        return None

    def _leave_out(self, block: Block) -> None:
        for predicate in block.rest:
            reason = _REASONS.get(predicate, "lodserver has no such setting.")
            self._note(predicate.removeprefix(CONF.iri), reason)

    def _note(self, setting: str, reason: str) -> None:
        self.migration.left_out.append((setting, reason))


def _free_id(wanted: str, taken: Collection[str]) -> str:
    """The wanted id, or a numbered one. An id may become a path, so Pubby's own are not free."""
    id_ = wanted
    number = len(taken)
    while id_ in taken or id_ in ("data", "page"):
        number += 1
        id_ = f"{wanted}-{number}"
    return id_


def _rule(table: Table) -> Rule:
    """The rewriting of IRIs that a dataset's settings ask for."""
    pattern = table.get("rewrite_pattern", "")
    return Rule(table["rewrite_from"], table["rewrite_to"], pattern, escape=True)


def _is_public(iri: str) -> bool:
    """Whether the IRI means something outside the configuration file."""
    return not iri.startswith("file:") and iri != CONF.iri
