"""Turning a Skosmos configuration into a site's settings, and finding where its data is."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lodserver.errors import InputError, UsageError, suggestion
from lodserver.publish.configurations import Block, filled
from lodserver.publish.configurations import Table as Table
from lodserver.publish.copying import StoreGraph
from lodserver.publish.skosmos_file import SKOSMOS as SKOSMOS
from lodserver.publish.skosmos_file import SkosmosFile, by_language, is_public
from lodserver.publish.skosmos_vocabulary import VocabularyReader
from lodserver.rdf.languages import text_in
from lodserver.rdf.namespaces import COMMON_PREFIXES, RDFS, VOID, split_iri
from lodserver.rdf.terms import literals
from lodserver.site.versions import NAME_RULE, is_name


@dataclass
class Move:
    """What a site needs to take the place of a Skosmos installation."""

    settings: Table = field(default_factory=dict)
    sources: dict[str, StoreGraph] = field(default_factory=dict)  # By dataset.
    namespaces: dict[str, str] = field(default_factory=dict)  # By dataset, where one is stated.
    left_out: list[tuple[str, str]] = field(default_factory=list)  # Each setting, and why.
    not_moved: list[str] = field(default_factory=list)  # The ids of vocabularies left behind.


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
        site = self._site_block()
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
            if vocid not in skipped:
                self._check_is_free(vocid, found.keys() - skipped)
            found[vocid] = iri
        if not found:
            problem = "it has no skosmos:Vocabulary, so it is no Skosmos configuration."
            raise InputError(str(self._path), f"{problem} Name config.ttl.")
        for vocid in skipped:
            if vocid not in found:
                advice = suggestion(vocid, found)
                raise UsageError(f"{self._path} has no vocabulary '{vocid}'. {advice}")
        return {vocid: iri for vocid, iri in found.items() if vocid not in skipped}

    def _check_is_free(self, vocid: str, taken: Iterable[str]) -> None:
        """Refuses an id that would make two vocabularies one dataset."""
        for other in taken:
            if other.lower() == vocid.lower():
                raise InputError(
                    str(self._path),
                    f"'{other}' and '{vocid}' would be one dataset, since case does not tell ids "
                    "apart. Rename one of them there.",
                )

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
            self._file.note("baseHref", reason)
            return ""
        return base.rstrip("/")

    def _own_prefixes(self) -> dict[str, str]:
        """The file's prefixes that lodserver does not know by itself."""
        prefixes = {}
        for name, iri in self._file.prefixes.items():
            if name and name not in COMMON_PREFIXES and is_public(iri):
                prefixes[name] = iri
        return prefixes

    def _number(self, block: Block, name: str) -> int:
        """The value of a setting that is a whole number, or 0."""
        text = block.one(name)
        if text.isdecimal():
            return int(text)
        if text:
            self._file.note(name, f"'{text}' is no whole number.")
        return 0

    def _add_vocabulary(self, vocid: str, block: Block) -> None:
        if not is_name(vocid):
            self._file.note(vocid, f"This cannot be a dataset's id, so it is left out. {NAME_RULE}")
            self.move.not_moved.append(vocid)
            return
        uri_space = block.text(VOID.uriSpace)
        # A dataset's namespace ends at a separator, and that of Skosmos may end within a name.
        namespace, _ = split_iri(uri_space)
        source = self._source(vocid, block)
        table = VocabularyReader(self._file, vocid, block).settings(uri_space, self._contact)
        if self._keep_store:
            if not namespace:
                raise InputError(str(self._path), f"'{vocid}' has no void:uriSpace. Add it.")
            store = {"endpoint": source.endpoint, "namespace": namespace, "graph": source.graph}
            table |= filled(store)
        self.move.settings["datasets"][vocid] = table
        self.move.sources[vocid] = source
        if namespace:
            self.move.namespaces[vocid] = namespace
        self._file.leave_out_rest(block, f"{vocid}: ")

    def _source(self, vocid: str, block: Block) -> StoreGraph:
        """Where the vocabulary's data is: in a store of its own, or else in the site's."""
        endpoint = block.text(VOID.sparqlEndpoint)
        if not endpoint or endpoint == self._replaced_endpoint:
            endpoint = self._endpoint
        if not endpoint:
            raise UsageError(f"{self._path} names no store for '{vocid}'. Give --endpoint URL.")
        return StoreGraph(endpoint, block.one("sparqlGraph"), vocid)
