"""Searching many datasets at once, in the site's index."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lodserver.rdf.namespaces import split_iri
from lodserver.rdf.terms import is_iri
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import homes_of_matches
from lodserver.vocab.search import Found, TermSearch
from lodserver.vocab.site_index import SiteIndex
from lodserver.vocab.terms import Match


class SiteSearch:
    """Finds by their terms the resources of all datasets that the site's index covers."""

    def __init__(self, catalog: Catalog, index: SiteIndex, language: str, only: str = "") -> None:
        self._catalog = catalog
        self._index = index
        counts: Counter[str] = Counter()
        for dataset in catalog.datasets.values():
            counts.update(dataset.latest.content_languages)
        languages = [tag for tag, _ in counts.most_common()] or ["en"]
        self.terms = TermSearch(index, languages, language, only)

    def apart(self, text: str) -> list[Dataset]:
        """The datasets to search by themselves: large ones, and where `text` may name an IRI."""
        name = text.strip().removeprefix("<").removesuffix(">")
        naming: set[str] = set()
        if name and " " not in name:
            _, local = split_iri(name)
            for iri in self._index.with_local_name(local or name):
                naming.add(iri.partition(" ")[0])
            if is_iri(name):
                naming.update(dataset.id for dataset in homes_of_matches(self._catalog, name))
        covered = self._index.searched - naming
        return [dataset for dataset in self._catalog.listed if dataset.id not in covered]

    def found(
        self, text: str, limit: int, matches: Sequence[Match]
    ) -> Iterator[tuple[Dataset, str, Found]]:
        """The first resources that `text` finds, each with its dataset."""
        for name, how in self.terms.found(text, limit, matches).items():
            id_, _, iri = name.partition(" ")
            dataset = self._catalog.datasets.get(id_)
            if dataset and dataset not in self._catalog.supplements:
                yield dataset, iri, how
