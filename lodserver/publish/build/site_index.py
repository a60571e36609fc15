"""Bringing the site's index from the last generation up to date."""

import shutil
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from lodserver.publish.build.index.search import index_notes, index_terms
from lodserver.publish.build.index.tables import create_tables
from lodserver.rdf.model.supplements import MATCH_ROLES
from lodserver.rdf.storage import read_only_database, scratch_database
from lodserver.site.archive import DatasetRecord, ReleaseRecord
from lodserver.site.generation import INDEX_FILE, SITE_INDEX_FILE, release_folder
from lodserver.vocab.local import LocalIndex
from lodserver.vocab.site_index import SITE_TABLES, address_key
from lodserver.vocab.summary import Summary

# Filing more terms than this a second time costs a publish more than it saves a search.
_MOST_TERMS = 20_000
# A term's id puts it in the order of results. Its lowest bits only tell it from the others.
_TERMS = """
SELECT ((rank * 2 + (kind != 'concept')) << 48) + (min(length(text), 255) << 40) + ?1 + term.id,
    ?1 + term.card, text, language, rank
FROM term JOIN card ON card.id = term.card ORDER BY 1
"""
_FINISH = """
INSERT OR IGNORE INTO term_key SELECT * FROM new_key ORDER BY 1, 2;
DELETE FROM words_by_length;
INSERT INTO words_by_length SELECT length(word), group_concat(word, ' ') FROM word GROUP BY 1;
"""


def write_site_index(
    generation: Path,
    previous: Path | None,
    datasets: Sequence[DatasetRecord],
    releases: Mapping[str, Sequence[ReleaseRecord]],
) -> None:
    """Writes the index. `releases` are those that each dataset serves, and must be built."""
    path = generation / SITE_INDEX_FILE
    is_taken_over = previous is not None and _is_worth_copying(previous / SITE_INDEX_FILE)
    if previous and is_taken_over:
        shutil.copyfile(previous / SITE_INDEX_FILE, path)
    with closing(scratch_database(str(path))) as connection:
        if not is_taken_over:
            create_tables(connection)
            connection.executescript(SITE_TABLES)
        connection.execute("CREATE TEMP TABLE new_key (key, term)")
        _SiteWriter(connection, generation).update(datasets, releases)
        connection.executescript(_FINISH)


def _is_worth_copying(path: Path) -> bool:
    """Whether most of its terms are current. Full-text tables cannot forget the others."""
    if not path.exists():
        return False
    with closing(read_only_database(path)) as connection:
        query = "SELECT total((last - first) * iif(is_current, 1, -1)) FROM searched"
        (surplus,) = connection.execute(query).fetchone()
    return bool(surplus >= 0)


class _SiteWriter:
    def __init__(self, connection: sqlite3.Connection, generation: Path) -> None:
        self._connection = connection
        self._generation = generation

    def update(
        self, datasets: Sequence[DatasetRecord], releases: Mapping[str, Sequence[ReleaseRecord]]
    ) -> None:
        """Removes the releases that have gone, and adds those that have come."""
        execute = self._connection.execute
        known = dict(execute("SELECT name, id FROM release"))
        searched = {name for (name,) in execute("SELECT name FROM searched WHERE is_current")}
        latest = {served[-1].built_name for served in releases.values() if served}
        for name in searched - latest:
            self._remove_terms(name)
        for dataset in datasets:
            for release in releases[dataset.id]:
                name = release.built_name
                if not known.pop(name, None):
                    self._add_addresses(dataset, release)
                if name in latest and name not in searched:
                    self._add_terms(dataset, release)
        for id_ in known.values():
            execute("DELETE FROM release WHERE id = ?", (id_,))
            for table in ("described", "mapped"):
                execute(f"DELETE FROM {table} WHERE release = ?", (id_,))

    def _add_addresses(self, dataset: DatasetRecord, release: ReleaseRecord) -> None:
        folder = release_folder(self._generation, release)
        row = (release.built_name, dataset.id)
        id_ = self._connection.execute("INSERT INTO release VALUES (NULL, ?, ?)", row).lastrowid
        with closing(LocalIndex(folder / INDEX_FILE)) as index:
            wholes = [release.root, dataset.namespace_of(release), *Summary.of(folder).version_iris]
            described = index.column("SELECT iri FROM card") + wholes
            mapped: list[str] = []
            for predicate in index.predicates_with(*MATCH_ROLES):
                for pair in index.links_by(predicate):
                    mapped += pair
        for table, iris in (("described", described), ("mapped", mapped)):
            rows = ((key, id_) for key in sorted(set(map(address_key, iris))))
            self._connection.executemany(f"INSERT INTO {table} VALUES (?, ?)", rows)

    def _remove_terms(self, name: str) -> None:
        """Takes out a release's cards, without which nothing is found by its terms."""
        query = "SELECT first, last FROM searched WHERE name = ? AND is_current"
        span = self._connection.execute(query, (name,)).fetchone()
        self._connection.execute("DELETE FROM card WHERE id > ? AND id <= ?", span)
        self._connection.execute("UPDATE searched SET is_current = 0 WHERE name = ?", (name,))

    def _add_terms(self, dataset: DatasetRecord, release: ReleaseRecord) -> None:
        connection = self._connection
        folder = release_folder(self._generation, release)
        with closing(LocalIndex(folder / INDEX_FILE)) as index:
            tables = ("term", "note", "card")
            size = max(index.column(f"SELECT ifnull(max(id), 0) FROM {one}")[0] for one in tables)
            if size > _MOST_TERMS:
                return
            (first,) = connection.execute("SELECT ifnull(max(last), 0) FROM searched").fetchone()
            cards = index.rows("SELECT ? + id, ? || iri, local FROM card", first, f"{dataset.id} ")
            terms = index.rows(_TERMS, first)
            notes = index.rows("SELECT ?1 + id, ?1 + card, text, language FROM note", first)
            words = index.words(0, 10**6)
        row = (release.built_name, dataset.id, first, first + size)
        connection.execute("INSERT INTO searched VALUES (?, ?, ?, ?, 1)", row)
        connection.executemany("INSERT INTO card (id, iri, local) VALUES (?, ?, ?)", cards)
        connection.executemany("INSERT INTO term VALUES (?, ?, ?, ?, ?)", terms)
        connection.executemany("INSERT INTO note VALUES (?, ?, ?, ?)", notes)
        connection.executemany("INSERT OR IGNORE INTO word VALUES (?)", zip(words))
        language = Summary.of(folder).default_language
        index_terms(connection, [(id_, text, tag) for id_, _, text, tag, _ in terms], language)
        index_notes(connection, [(id_, text, tag) for id_, _, text, tag in notes], language)
