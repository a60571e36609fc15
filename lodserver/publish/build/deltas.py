"""The deltas between releases, kept in the generation as files of N-Triples.

Only the delta between neighbours needs both releases to be read. Any other follows from two deltas
that are already there.
"""

import gzip
import io
import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from hashlib import sha256
from pathlib import Path

from lodserver.history.deltas import PARTS, differences, stored_pairs
from lodserver.rdf.storage import DiskGraph
from lodserver.rdf.writing import ntriples
from lodserver.site.archive import ReleaseRecord
from lodserver.site.generation import INDEX_FILE, release_folder

_FOLDER = "deltas"
# Composing holds both deltas in memory, at about 30 times their compressed size.
_MOST_BYTES_COMPOSED = 10_000_000
_QUICKEST_COMPRESSION = 1


class DeltaFiles:
    """The two files of the delta from one release to another."""

    def __init__(self, generation: Path, old: ReleaseRecord, new: ReleaseRecord) -> None:
        self._generation = generation
        self._old = old
        self._new = new
        name = sha256((old.digest + new.digest).encode()).hexdigest()[:24]
        self.paths = {part: generation / _FOLDER / f"{name}.{part}.nt.gz" for part in PARTS}

    @property
    def exist(self) -> bool:
        return all(path.exists() for path in self.paths.values())

    @property
    def size(self) -> int:
        """The bytes of both files."""
        return sum(path.stat().st_size for path in self.paths.values())

    def copy_to(self, part: str, stream: io.BufferedIOBase) -> None:
        """Writes the insertions or the deletions as N-Triples."""
        with gzip.open(self.paths[part]) as file:
            shutil.copyfileobj(file, stream, 1 << 20)

    def compare_releases(self) -> None:
        """Writes the files by reading both releases."""
        with ExitStack() as stack:
            before = stack.enter_context(indexed_graph(self._generation, self._old))
            after = stack.enter_context(indexed_graph(self._generation, self._new))
            files = [stack.enter_context(self._writing(part)) for part in PARTS]
            for subject, inserted, deleted in differences(before, after):
                for file, properties in zip(files, (inserted, deleted), strict=True):
                    file.write("".join(ntriples.write([(subject, properties)])).encode())

    def compose(self, first: "DeltaFiles", second: "DeltaFiles") -> None:
        """Writes the files from the deltas to a release in between, and from there on."""
        inserted, deleted = first.lines()
        inserted_later, deleted_later = second.lines()
        # What one delta does and the other undoes is no change.
        insertions = (inserted - deleted_later) | (inserted_later - deleted)
        deletions = (deleted - inserted_later) | (deleted_later - inserted)
        for part, lines in zip(PARTS, (insertions, deletions), strict=True):
            with self._writing(part) as file:
                file.write(b"".join(sorted(lines)))

    def lines(self) -> list[set[bytes]]:
        """The inserted triples and the deleted ones. A triple has only one spelling."""
        contents = [gzip.decompress(self.paths[part].read_bytes()) for part in PARTS]
        return [set(content.splitlines(keepends=True)) for content in contents]

    def _writing(self, part: str) -> gzip.GzipFile:
        return gzip.GzipFile(self.paths[part], "wb", _QUICKEST_COMPRESSION, mtime=0)


def write_deltas(
    generation: Path,
    releases: Sequence[ReleaseRecord],
    previous: Path | None,
    take_over: Callable[[Path, Path], None],
) -> None:
    """Writes the deltas of a dataset's releases, whose triples must be in the generation.

    Files that the `previous` generation has are not made again, but handed to `take_over`.
    """
    (generation / _FOLDER).mkdir(exist_ok=True)
    # From the latest backwards, and the shorter span first: each then finds the two that it needs.
    spans = sorted(stored_pairs(range(len(releases))), key=lambda span: (-span[0], span[1]))
    for start, end in spans:
        old, new = releases[start], releases[end]
        delta = DeltaFiles(generation, old, new)
        if delta.exist:
            continue  # Two datasets, or two pairs of releases, have the same content.
        earlier = DeltaFiles(previous, old, new) if previous else None
        if earlier and earlier.exist:
            for part in PARTS:
                take_over(earlier.paths[part], delta.paths[part])
        elif end > start + 1:
            _by_way_of(releases[start + 1], delta, generation, old, new)
        else:
            delta.compare_releases()


def _by_way_of(
    between: ReleaseRecord,
    delta: DeltaFiles,
    generation: Path,
    old: ReleaseRecord,
    new: ReleaseRecord,
) -> None:
    first, second = DeltaFiles(generation, old, between), DeltaFiles(generation, between, new)
    if first.size + second.size <= _MOST_BYTES_COMPOSED:
        delta.compose(first, second)
    else:
        delta.compare_releases()


def indexed_graph(generation: Path, release: ReleaseRecord) -> closing[DiskGraph]:
    """The triples of a release in a generation, for a `with` statement."""
    return closing(DiskGraph.open(release_folder(generation, release) / INDEX_FILE))
