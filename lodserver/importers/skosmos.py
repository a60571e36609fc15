"""Turning a Skosmos configuration into a site's settings, and finding where its data is."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import tomli_w

from lodserver.errors import InputError, UsageError, suggestion
from lodserver.external.copying import StoreGraph
from lodserver.importers.configuration import Block, Table, filled
from lodserver.importers.skosmos_file import SKOSMOS, SkosmosFile, by_language, is_public
from lodserver.importers.skosmos_vocabulary import VocabularyReader
from lodserver.rdf.languages import text_in
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDF, RDFS, VOID, split_iri
from lodserver.rdf.terms import is_iri, literals
from lodserver.site.config import parse_settings
from lodserver.site.versions import NAME_RULE, is_name


@dataclass
class Move:
    """What a site needs to take the place of a Skosmos installation."""

    settings: Table = field(default_factory=dict)
    sources: dict[str, StoreGraph] = field(default_factory=dict)  # By dataset.
    namespaces: dict[str, str] = field(default_factory=dict)  # By dataset, where one is stated.
    left_out: list[tuple[str, str]] = field(default_factory=list)  # Each setting, and why.
    not_moved: list[str] = field(default_factory=list)  # The ids of vocabularies left behind.
    lines: dict[str, int] = field(default_factory=dict)  # Where each vocabulary is declared.

    def leave_behind(self, vocid: str, reason: str) -> None:
        """Takes a vocabulary out of the move, and notes why."""
        self.left_out.append((vocid, f"{reason} (line {self.lines[vocid]})"))
        self.not_moved.append(vocid)
        self.sources.pop(vocid, None)
        self.settings["datasets"].pop(vocid, None)


class SkosmosConfiguration:
    """Reads a Skosmos configuration into `move`.

    `endpoint` replaces the site's store, or the one that all vocabularies name. With `keep_store`
    the settings go on serving from the store. `skipped` are the ids of vocabularies to pass over.
    """

    def __init__(
        self,
        path: Path,
        endpoint: str = "",
        keep_store: bool = False,
        skipped: Collection[str] = (),
    ) -> None:
        self._path = path
        self._keep_store = keep_store
        self._file = SkosmosFile(path)
        self.move = Move(left_out=self._file.left_out, not_moved=sorted(set(skipped)))
        vocabularies = self._vocabularies(skipped)
        site = self._file.without_faults(self._site_block(), self._check_site, "")
        self._replaced_endpoint = site.one("sparqlEndpoint")
        self._endpoint = (
            endpoint or self._replaced_endpoint or os.environ.get("SKOSMOS_SPARQL_ENDPOINT", "")
        )
        if endpoint:
            self._replaced_endpoint = self._store_to_replace(vocabularies.values())
        self._contact = site.one("feedbackAddress")
        self.move.settings = self._site(site)
        self._file.leave_out_rest(site)
        self.move.settings["datasets"] = {}
        for vocid, iri in vocabularies.items():
            self._add_vocabulary(vocid, self._file.block(iri))

    def _vocabularies(self, skipped: Collection[str]) -> dict[str, str]:
        """The IRI of each vocabulary that is not skipped, by its id."""
        found: dict[str, str] = {}
        for iri in self._file.instances(SKOSMOS.Vocabulary):
            _, vocid = split_iri(iri)
            if vocid in found:
                self._file.note(vocid, "An earlier vocabulary has this id.", self._line_of(iri))
                self.move.not_moved.append(vocid)
                continue
            found[vocid] = iri
        if not found:
            problem = "it has no skosmos:Vocabulary, so it is no Skosmos configuration."
            raise InputError(str(self._path), f"{problem} Name config.ttl.")
        for vocid in skipped:
            if vocid not in found:
                advice = suggestion(vocid, found)
                raise UsageError(f"{self._path} has no vocabulary '{vocid}'. {advice}")
        return {vocid: iri for vocid, iri in found.items() if vocid not in skipped}

    def _line_of(self, node: str) -> int | None:
        return self._file.block(node).lines.get(RDF.type)

    def _check_site(self, block: Block) -> None:
        _check(self._site(block))

    def _site_block(self) -> Block:
        """The settings of the skosmos:Configuration, which a file need not have."""
        configurations = self._file.instances(SKOSMOS.Configuration)
        if not configurations:
            return Block({}, SKOSMOS)
        return self._file.block(configurations[0])

    def _store_to_replace(self, vocabularies: Iterable[str]) -> str:
        """The store that --endpoint stands for: the site's, or else the only one that is used."""
        site_store = self._replaced_endpoint
        used = set()
        for iri in vocabularies:
            used.add(self._file.block(iri).text(VOID.sparqlEndpoint) or site_store)
        if site_store in used or not used:
            return site_store
        if len(used) > 1:
            raise UsageError(
                f"The vocabularies in {self._path} name different stores, so --endpoint cannot "
                "apply. Correct each void:sparqlEndpoint there."
            )
        return used.pop()

    def _site(self, block: Block) -> Table:
        languages = self._interface_languages(block)
        language = languages[0] if languages else "en"
        names = by_language(block.take(SKOSMOS.serviceName), language)
        names |= by_language(block.take(SKOSMOS.serviceNameLong), language)
        base_url = self._base_url(block)
        api = {"languages": languages, "transitive_limit": self._number(block, "transitiveLimit")}
        table = {
            "title": text_in(language, names),
            "titles": names if len(names) > 1 else {},
            "base_url": base_url,
            "store": filled({"timeout": self._number(block, "sparqlTimeout")}),
            "skosmos": filled(api),
            "prefixes": self._own_prefixes(),
        }
        return filled(table)

    def _interface_languages(self, block: Block) -> list[str]:
        languages = []
        for node in self._file.listed(block, SKOSMOS.languages):
            said = self._file.graph.get(node, {})
            languages += [label.value for label in literals(said, RDFS.label)]
        return languages

    def _base_url(self, block: Block) -> str:
        base = block.one("baseHref") or os.environ.get("SKOSMOS_BASE_HREF", "")
        if base and not base.startswith(("http://", "https://")):
            reason = "It names no host. Set base_url to the whole public address."
            self._file.note("baseHref", reason, block.lines.get(SKOSMOS.baseHref))
            return ""
        return base.rstrip("/")

    def _own_prefixes(self) -> dict[str, str]:
        """The file's prefixes that lodserver does not know by itself."""
        prefixes = {}
        for name, iri in self._file.prefixes.items():
            if name and name not in COMMON_PREFIXES and is_public(iri) and is_iri(iri):
                prefixes[name] = iri
        return prefixes

    def _number(self, block: Block, name: str) -> int:
        """The value of a setting that is a whole number, or 0."""
        text = block.one(name)
        if text.isdecimal():
            return int(text)
        if text:
            line = block.lines.get(SKOSMOS.iri + name)
            self._file.note(name, f"'{text}' is no whole number.", line)
        return 0

    def _why_not_moved(self, vocid: str, block: Block) -> str:
        """What keeps a whole vocabulary from being carried over, or ""."""
        if not is_name(vocid):
            return f"This cannot be a dataset's id, so it is left out. {NAME_RULE}"
        for other in self.move.sources:
            if other.lower() == vocid.lower():
                return f"Case does not tell it from '{other}', so it is left out. Rename it."
        if self._keep_store and VOID.uriSpace not in block.rest:
            return "It has no void:uriSpace, so it is left out. Add one."
        return ""

    def _add_vocabulary(self, vocid: str, block: Block) -> None:
        self.move.lines[vocid] = block.lines[RDF.type]
        block = self._file.without_faults(
            block, partial(self._check_vocabulary, vocid), f"{vocid}: "
        )
        reason = self._why_not_moved(vocid, block)
        if reason:
            self.move.leave_behind(vocid, reason)
            return
        uri_space = block.text(VOID.uriSpace)
        # A dataset's namespace ends at a separator, and that of Skosmos may end within a name.
        namespace, _ = split_iri(uri_space)
        source = self._source(vocid, block)._replace(namespace=uri_space)
        table = VocabularyReader(self._file, vocid, block).settings(uri_space, self._contact)
        if self._keep_store:
            store = {"endpoint": source.endpoint, "namespace": namespace, "graph": source.graph}
            table |= filled(store)
        self.move.settings["datasets"][vocid] = table
        self.move.sources[vocid] = source
        if namespace:
            self.move.namespaces[vocid] = namespace
        self._file.leave_out_rest(block, f"{vocid}: ")

    def _check_vocabulary(self, vocid: str, block: Block) -> None:
        table = VocabularyReader(self._file, vocid, block).settings(block.text(VOID.uriSpace), "")
        _check({"datasets": {vocid: table}})

    def _source(self, vocid: str, block: Block) -> StoreGraph:
        """Where the vocabulary's data is: in a store of its own, or else in the site's."""
        endpoint = block.text(VOID.sparqlEndpoint)
        if not endpoint or endpoint == self._replaced_endpoint:
            endpoint = self._endpoint
        if not endpoint:
            raise UsageError(f"{self._path} names no store for '{vocid}'. Give --endpoint URL.")
        return StoreGraph(endpoint, block.one("sparqlGraph"), vocid)


def _check(table: Table) -> None:
    """Raises a `SiteError` if lodserver.toml cannot hold these settings."""
    parse_settings(tomli_w.dumps(table).encode(), "lodserver cannot use it")
