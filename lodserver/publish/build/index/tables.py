"""Creating the lasting tables of a release's index, from `vocab/index.sql`, and loading tables."""

import sqlite3
from collections.abc import Iterable
from importlib.resources import files
from itertools import chain

_SCHEMA = files("lodserver.vocab").joinpath("index.sql").read_text("utf-8")
_TABLES, _INDEXES = _SCHEMA.split("-- PART 2: INDEXES")
_ROWS_PER_STATEMENT = 200


def create_tables(connection: sqlite3.Connection) -> None:
    """Creates every table, empty and without its indexes."""
    connection.executescript(_TABLES)


def create_indexes(connection: sqlite3.Connection, table: str) -> None:
    """Creates the indexes of a table that has been loaded."""
    for line in _INDEXES.splitlines():
        if line.startswith("CREATE") and f" ON {table} " in line:
            connection.execute(line)


class Inserter:
    """Inserts many rows with each statement, which takes half the time of one for each row.

    `table` may name the columns too. The table lacks the last rows until `flush` is called.
    """

    def __init__(self, connection: sqlite3.Connection, table: str) -> None:
        self._connection = connection
        self._table = table
        self._rows: list[tuple[object, ...]] = []

    def add(self, rows: Iterable[tuple[object, ...]]) -> None:
        self._rows += rows
        if len(self._rows) >= _ROWS_PER_STATEMENT:
            # Statements of one length are compiled only once.
            whole = len(self._rows) - len(self._rows) % _ROWS_PER_STATEMENT
            for start in range(0, whole, _ROWS_PER_STATEMENT):
                self._insert(self._rows[start : start + _ROWS_PER_STATEMENT])
            del self._rows[:whole]

    def flush(self) -> None:
        if self._rows:
            self._insert(self._rows)
            self._rows.clear()

    def _insert(self, rows: list[tuple[object, ...]]) -> None:
        one_row = f"({','.join('?' * len(rows[0]))})"
        statement = f"INSERT INTO {self._table} VALUES {','.join([one_row] * len(rows))}"
        self._connection.execute(statement, list(chain.from_iterable(rows)))


def insert(connection: sqlite3.Connection, table: str, rows: Iterable[tuple[object, ...]]) -> None:
    """Inserts all the rows, as an `Inserter` does."""
    inserter = Inserter(connection, table)
    inserter.add(rows)
    inserter.flush()
