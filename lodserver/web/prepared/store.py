"""The file that holds prepared documents: one SQLite table, with a checksum in each row.

While it is being filled it has a name of its own, and workers read it beside its writer. Once it is
complete it never changes, so it needs no locks, and can be copied to a read-only replica.
"""

import logging
import sqlite3
import threading
import weakref
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from lodserver.rdf.storage import read_only_database
from lodserver.site.folder import Site
from lodserver.web.server.cache import Stored

_TABLE = """
PRAGMA page_size = 16384;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS answer (key BLOB UNIQUE, head BLOB, body BLOB, checksum INTEGER);
"""
_KILOBYTES_OF_CACHE = 1000  # The system's own cache is shared by all workers.
_COMPRESSED = "gzip"
log = logging.getLogger("lodserver")


class Row(NamedTuple):
    key: bytes
    head: bytes  # Lines: the status, the ETag, how the body is compressed, then names and values.
    body: bytes
    checksum: int

    @classmethod
    def of(cls, key: str, answer: Stored) -> "Row":
        lines = [answer.status, answer.etag, _COMPRESSED if answer.is_compressed else ""]
        for name, value in answer.headers:
            lines += (name, value)
        encoded, head = key.encode(), "\n".join(lines).encode()
        return cls(encoded, head, answer.body, _checksum(encoded, head, answer.body))


def _checksum(key: bytes, head: bytes, body: bytes) -> int:
    return crc32(body, crc32(head, crc32(key)))


class StoreFiles:
    """Where the store for one state of a site is."""

    def __init__(self, site: Site, digest: str) -> None:
        self.folder = site.prepared
        self.digest = digest
        self.complete = self.folder / f"{digest}.sqlite"
        self.filling = self.folder / f"{digest}.filling.sqlite"

    def remove(self) -> None:
        """Removes this store, if the site's folder may be written."""
        for path in self.folder.glob(f"{self.digest}.*"):
            with suppress(OSError):
                path.unlink()

    def remove_others(self) -> None:
        """Removes the stores of all other states."""
        for path in self.folder.glob("*.sqlite*"):
            if not path.name.startswith(self.digest):
                path.unlink(missing_ok=True)


class StoreReader:
    """Reads answers for all threads of a worker. Whatever goes wrong is merely a miss."""

    def __init__(self, files: StoreFiles) -> None:
        self.files = files
        self.is_open = False
        self._connection: sqlite3.Connection | None = None
        self._opened: tuple[Path, int] | None = None  # The file, and its inode.
        self._lock = threading.Lock()

    def look(self) -> None:
        """Takes up the store's file, if it has appeared, been completed or been replaced."""
        for path in (self.files.complete, self.files.filling):
            with suppress(OSError, sqlite3.Error):
                found = (path, path.stat().st_ino)
                if found != self._opened:
                    self._switch_to(self._connect(path))
                    self._opened = found
                return
        self._opened = None

    def _connect(self, path: Path) -> sqlite3.Connection:
        if path == self.files.complete:
            connection = read_only_database(path)
        else:
            uri = f"{path.absolute().as_uri()}?mode=ro"
            connection = sqlite3.connect(uri, timeout=0, uri=True, check_same_thread=False)
        weakref.finalize(self, connection.close)
        with suppress(sqlite3.Error):  # Damage shows again at the first request.
            connection.execute(f"PRAGMA cache_size = -{_KILOBYTES_OF_CACHE}")
        return connection

    def _switch_to(self, connection: sqlite3.Connection | None) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection, self.is_open = connection, connection is not None

    def get(self, key: str, placeholder: str, origin: str) -> Stored | None:
        """The answer under that key, with `origin` in its headers in place of `placeholder`."""
        encoded = key.encode()
        try:
            with self._lock:
                if not self._connection:
                    return None
                query = "SELECT head, body, checksum FROM answer WHERE key = ?"
                rows = self._connection.execute(query, (encoded,)).fetchall()
            if not rows:
                return None
            head, body, checksum = rows[0]
            if checksum != _checksum(encoded, head, body):
                raise sqlite3.DatabaseError("a checksum is wrong")
        except sqlite3.OperationalError:
            return None  # The writer has yet to make the table, or is busy with its log.
        except (sqlite3.DatabaseError, TypeError) as error:
            self._give_up(error)
            return None
        status, etag, compression, *fields = head.decode().replace(placeholder, origin).split("\n")
        headers = list(zip(fields[::2], fields[1::2], strict=True))
        return Stored(status, headers, body, etag, compression == _COMPRESSED)

    def _give_up(self, error: Exception) -> None:
        log.error("The prepared documents in %s are damaged: %s.", self.files.folder, error)
        self._switch_to(None)
        self.files.remove()


class StoreWriter:
    """Fills a store, going on where an earlier writer stopped. There must be only one at a time."""

    def __init__(self, files: StoreFiles) -> None:
        self._files = files
        if not is_sound(files.filling):
            files.remove()
        self._connection = sqlite3.connect(files.filling)
        self._connection.executescript(_TABLE)

    def has(self, key: str) -> bool:
        query = "SELECT 1 FROM answer WHERE key = ?"
        return bool(self._connection.execute(query, (key.encode(),)).fetchall())

    @property
    def size(self) -> int:
        """The bytes that the store takes."""
        query = "SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()"
        return int(self._connection.execute(query).fetchone()[0])

    def add(self, rows: Iterable[Row], most_bytes: float) -> bool:
        """Adds the rows, unless the store would then be larger. Returns whether they fit."""
        self._connection.executemany("INSERT OR IGNORE INTO answer VALUES (?, ?, ?, ?)", rows)
        if self.size > most_bytes:
            self._connection.rollback()
            return False
        self._connection.commit()
        return True

    def complete(self) -> None:
        """Gives the store its lasting name."""
        is_busy = True
        while is_busy:
            is_busy = self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        self.close()
        self._files.filling.replace(self._files.complete)
        for log_file in self._files.folder.glob(f"{self._files.filling.name}-*"):
            log_file.unlink()

    def close(self) -> None:
        self._connection.close()


def is_sound(path: Path) -> bool:
    """Whether there is a store at `path`, and every row of it has its checksum."""
    if not path.exists():
        return False
    try:
        with closing(_for_checking(path)) as connection:
            if connection.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
                return False
            rows = map(Row._make, connection.execute("SELECT * FROM answer"))
            return all(row.checksum == _checksum(row.key, row.head, row.body) for row in rows)
    except (sqlite3.Error, TypeError):
        return False


def count_answers(path: Path) -> int:
    """How many answers a complete store holds."""
    with closing(read_only_database(path)) as connection:
        return int(connection.execute("SELECT count(*) FROM answer").fetchone()[0])


def _for_checking(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path) if ".filling" in path.suffixes else read_only_database(path)
