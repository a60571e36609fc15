"""Reading RDF and tables alike, for the commands that take either."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from lodserver.convert.table.conversion import load_recipe, read_thesaurus
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.layouts import is_thesaurus_source
from lodserver.errors import InputError, UsageError
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.reader import Reader
from lodserver.rdf.reading.sssom import MappingSet, is_sssom
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.terms import Triple, triples_of


class AnyReader(Reader):
    """Reads RDF, and makes a thesaurus of the tables among `files` whose recipes have one base."""

    def __init__(
        self,
        files: Sequence[InputFile],
        scratch: Path,
        options: ReadOptions,
        warn: Callable[[str], None],
    ) -> None:
        super().__init__(scratch, options, warn)
        self._bases = {file: self._base_of(file) for file in files if is_thesaurus_source(file)}

    def _base_of(self, file: InputFile) -> str | None:
        try:
            stated = file.recipe and load_recipe(file.recipe).base
        except InputError:
            return file.name  # It stays alone, and its error is raised once it is read.
        return stated or self._options.base

    def _with(self, file: InputFile) -> list[InputFile]:
        return [other for other, base in self._bases.items() if base == self._bases[file]]

    def first_of(self, file: InputFile) -> InputFile:
        """The file that gives the triples of this one."""
        return self._with(file)[0] if file in self._bases else file

    def triples(self, given: InputFile) -> Iterator[Triple]:
        """The triples of a file. The first table of a thesaurus gives those of them all."""
        if given not in self._bases and is_sssom(given):
            mappings = MappingSet(given, self._scratch, self._options, self._warn)
            self.prefixes.update(mappings.prefixes)
            yield from mappings.triples()
        elif given not in self._bases:
            yield from super().triples(given)
        elif given == self.first_of(given):
            base, namespace = self._bases[given], self._options.base
            if given.recipe:
                load_recipe(given.recipe)
            if base and namespace and not base.startswith(namespace):
                raise UsageError(
                    f"--namespace contradicts the base {base} in the recipe of {given.name}. "
                    "Leave it out, or correct the recipe."
                )
            conversion = read_thesaurus(
                self._with(given), base, self._scratch, self._options, TableOptions(), self._warn
            )
            self.prefixes.update(conversion.prefixes)
            yield from triples_of(conversion.graph.items())
