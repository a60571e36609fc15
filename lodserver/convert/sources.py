"""The one way from the paths that a person names to triples: RDF, tables or MARC."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from lodserver.convert.marc.authority.reader import authority_triples, is_marc
from lodserver.convert.table.any_reader import AnyReader
from lodserver.errors import LodserverError
from lodserver.progress import Progress
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import InputFile, Unpacker
from lodserver.rdf.terms import Triple


class Sources:
    """The files at some paths, unpacked into `scratch`. Each can be read once.

    With a list of `faults`, a file that cannot be unpacked is entered there, and left out.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        scratch: Path,
        options: ReadOptions,
        progress: Progress,
        faults: list[LodserverError] | None = None,
    ) -> None:
        self.files = Unpacker(scratch, progress.warn).files(paths, faults)
        self._marc = [file for file in self.files if is_marc(file)]
        # The first of these files gives the triples of them all.
        self._authorities = authority_triples(self._marc, scratch, options, progress)
        others = [file for file in self.files if file not in self._marc]
        self._reader = AnyReader(others, scratch, options, progress.warn)
        self._progress = progress
        self._prefixes: dict[InputFile, dict[str, str]] = {}

    def first_of(self, file: InputFile) -> InputFile:
        """The file that gives the triples of this one. Tables and records are read together."""
        return self._marc[0] if file in self._marc else self._reader.first_of(file)

    def triples(self, file: InputFile) -> Iterator[Triple]:
        """The triples of one of the files, read with a display of progress."""
        self._reader.prefixes = {}
        title = f"Reading {Path(file.name).name}"
        triples = self._authorities if file in self._marc else self._reader.triples(file)
        yield from self._progress.track(triples, title)
        self._prefixes[file] = self._reader.prefixes

    def prefixes(self, files: Sequence[InputFile]) -> dict[str, str]:
        """The prefixes of files that were read. Of two with one name, the first file's counts."""
        found: dict[str, str] = {}
        for file in reversed(files):
            found |= self._prefixes[file]
        return found


def read_triples(
    paths: Sequence[Path], options: ReadOptions, progress: Progress, prefixes: dict[str, str]
) -> Iterator[Triple]:
    """The triples of all the files. Their prefixes are added to `prefixes` once they are read."""
    with tempfile.TemporaryDirectory(prefix="lodserver-") as scratch:
        sources = Sources(paths, Path(scratch), options, progress)
        for file in sources.files:
            yield from sources.triples(file)
        prefixes.update(sources.prefixes(sources.files))
