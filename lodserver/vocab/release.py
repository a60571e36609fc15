"""One published release."""

import json
from functools import cached_property

from lodserver.rdf.languages import closest, conventional_case
from lodserver.rdf.writing.prefixes import Prefixes
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.generation import INDEX_FILE, SUMMARY_FILE, Generation, release_folder
from lodserver.site.paths import Paths
from lodserver.site.settings import DatasetSettings
from lodserver.vocab.cards import Card
from lodserver.vocab.index import LocalIndex
from lodserver.vocab.summary import Summary


class Release:
    def __init__(
        self,
        generation: Generation,
        dataset: DatasetRecord,
        record: ReleaseRecord,
        settings: DatasetSettings,
    ) -> None:
        self._generation = generation  # Keeps the files on disk.
        self.record = record
        self.version = record.version
        self.graph_name = dataset.graph_name(record.version)
        self.root = record.root or Paths(dataset.namespace).root
        self.folder = release_folder(generation.path, record)
        self.index = LocalIndex(self.folder / INDEX_FILE)
        self.summary = Summary(**json.loads((self.folder / SUMMARY_FILE).read_bytes()))
        self.languages = sorted(self.summary.languages) or ["de", "en"]
        self.default_language = (
            closest(conventional_case(settings.default_language), self.languages)
            or self.summary.default_language
        )

    @cached_property
    def prefixes(self) -> Prefixes:
        return Prefixes(self.record.prefixes)

    def card(self, iri: str) -> Card | None:
        return self.index.cards([iri]).get(iri)

    def has_documents(self, iri: str) -> bool:
        return iri == self.root or self.index.has(iri)

    def language_for(self, wanted: str) -> str:
        return closest(wanted, self.languages) or self.default_language
