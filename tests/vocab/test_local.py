"""The index of a stored release, which the threads of a server share."""

from concurrent.futures import ThreadPoolExecutor

from lodserver.site.generation import INDEX_FILE
from lodserver.vocab import local
from tests.support import EX, site_of


def test_threads_get_the_right_cards_from_a_cache_that_overflows(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "MAX_CACHED_CARDS", 5)
    site = site_of(tmp_path, " ".join(f':c{n} skos:prefLabel "c{n}"@en .' for n in range(30)))
    (path,) = site.rglob(INDEX_FILE)
    index = local.LocalIndex(path)

    def check(start):
        iris = [f"{EX}c{(start + step * 7) % 30}" for step in range(8)]
        # The generator itself asks the index, as that of a search does.
        asked = (iri for iri in [*iris, f"{EX}none"] if index.has(iri) or start % 2)
        assert [card.iri for card in index.cards(asked).values()] == iris

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(check, range(500)))
