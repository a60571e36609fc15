"""Creating the lasting tables of a release's index, from `vocab/index.sql`."""

import sqlite3
from importlib.resources import files

_SCHEMA = files("lodserver.vocab").joinpath("index.sql").read_text("utf-8")
_TABLES, _INDEXES = _SCHEMA.split("-- PART 2: INDEXES")


def create_tables(connection: sqlite3.Connection) -> None:
    """Creates every table, empty and without its indexes."""
    connection.executescript(_TABLES)


def create_indexes(connection: sqlite3.Connection, table: str) -> None:
    """Creates the indexes of a table that has been loaded."""
    for line in _INDEXES.splitlines():
        if line.startswith("CREATE") and f" ON {table} " in line:
            connection.execute(line)
