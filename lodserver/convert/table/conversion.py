"""Converting tables, outlines and tagged text, each by its recipe or by one that is guessed."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from lodserver.convert.table.apply.cells import tidy
from lodserver.convert.table.apply.iris import Namesakes, check_prefixes
from lodserver.convert.table.apply.schemes import assign_schemes, stated_scheme
from lodserver.convert.table.apply.tables import Reading, read_by_recipe
from lodserver.convert.table.apply.thesaurus import own_namespace, thesaurus
from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.layouts import guess_layout
from lodserver.convert.table.guess.namespace import base_in
from lodserver.convert.table.guess.quoting import mended_rows
from lodserver.convert.table.guess.recipes import guess_recipe
from lodserver.convert.table.ledger import Unused
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import (
    Source,
    numbered_rows,
    outline_source,
    workbook_source,
)
from lodserver.convert.table.recipe.editing import check_options, edited, settings_of
from lodserver.convert.table.recipe.model import Recipe
from lodserver.convert.table.recipe.reading import read_recipe
from lodserver.errors import UsageError
from lodserver.rdf.reading.decoding import as_utf8
from lodserver.rdf.reading.delimited import Delimited
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.sheet import Sheet
from lodserver.rdf.reading.tables import column_key
from lodserver.rdf.reading.unpacking import InputFile
from lodserver.rdf.reading.workbook import is_workbook
from lodserver.rdf.terms import Properties, is_iri


class Conversion(NamedTuple):
    """A thesaurus, what its IRIs start with, and the prefixes that its files declare."""

    graph: dict[str, Properties]
    base: str
    prefixes: dict[str, str]


class Converter:
    """Makes one thesaurus of the files that it is given, and can tell how it read them."""

    def __init__(
        self, scratch: Path, reading: ReadOptions, warn: Callable[[str], None], problems: Problems
    ) -> None:
        self._scratch = scratch
        self._options = reading
        self._warn = warn
        self._entries: list[Entry] = []
        self.problems = problems
        self.recipes: list[Recipe] = []
        self.readings: list[Reading] = []
        self.conversion: Conversion | None = None

    def add(
        self, file: InputFile, options: TableOptions, base: str | None, recipe: Recipe | None = None
    ) -> None:
        """Reads a file by `recipe`, by that beside it, or by a guess. The options edit each."""
        check_options(options)
        if not recipe and file.recipe:
            recipe = load_recipe(file.recipe)
        if recipe:
            recipe = edited(recipe, options, base)
        source = self.open(file, options, recipe)
        self.read(source, recipe or guess_recipe(source, options, base, self.problems))

    def open(self, file: InputFile, options: TableOptions, recipe: Recipe | None = None) -> Source:
        """The cells of a file, however it was saved."""
        if is_workbook(file):
            return workbook_source(file)
        file = as_utf8(file, self._scratch, self._options, self._warn)
        text = file.path.read_bytes().decode()
        layout = recipe.layout if recipe else guess_layout(file.name, text, options)
        if layout != "table":
            self.problems.texts.add(file.name)
        if layout == "tagged":
            return Source(file.name, layout=layout, text=text)
        if layout == "outline":
            return outline_source(file.name, text, self._warn)
        if recipe:
            columns = recipe.tables[0].columns
            options = TableOptions(columns={column_key(key): columns[key] for key in columns})
        table = Delimited(file, self._warn)
        rows = numbered_rows(file.name, table, self._warn)
        rows = mended_rows(file.name, rows, table.delimiter, options, self.problems)
        return Source(file.name, [Sheet("", rows=rows)])

    def read(self, source: Source, recipe: Recipe) -> None:
        """Takes the entries of a file as a recipe reads them."""
        self.recipes.append(recipe)
        reading = read_by_recipe(source, recipe, self.problems, self._warn)
        self.readings.append(reading)
        settings = settings_of(recipe)
        tidy(reading.entries, settings, self.problems)
        check_prefixes(reading.entries, self.problems)
        self._entries += assign_schemes(reading.entries, settings, self.problems)

    def convert(self) -> Conversion:
        """The thesaurus. A guessed recipe gains the base and the namesakes that were found."""
        settings = settings_of(*self.recipes)
        bases = {recipe.base for recipe in self.recipes} - {""}
        if len(bases) > 1:
            raise UsageError("The recipes have different bases. Convert each file by itself.")
        if not self._entries:
            self.problems.report()
        base = next(iter(bases), "") or self._base_in_files(settings)
        namesakes = Namesakes(is_open=any(recipe.is_guessed for recipe in self.recipes))
        for recipe in self.recipes:
            namesakes.listed |= recipe.namesakes
            if recipe.is_guessed:
                recipe.namesakes = namesakes.listed
        graph = thesaurus(self._entries, base, settings, self.problems, not bases, namesakes)
        declared: dict[str, str] = {}
        for reading in self.readings:
            declared = {**reading.entries[0].prefixes, **declared} if reading.entries else declared
        usable = {name: iri for name, iri in declared.items() if name.isalnum() and is_iri(iri)}
        self.conversion = Conversion(graph, base, usable)
        return self.conversion

    def _base_in_files(self, settings: TableOptions) -> str:
        base = base_in(self._entries, stated_scheme(self._entries, settings), self.problems)
        for recipe in self.recipes:
            recipe.base = base
            for table in recipe.tables:
                if table.has_rows:  # The file may use IRIs under the base that it has no row for.
                    table.missing = table.missing or "link"
        return base

    def unused(self) -> list[Unused]:
        """The cells and values that ended in no statement, in the order of the files."""
        ledger = self.problems.ledger
        found = ledger.unused_values()
        for reading in self.readings:
            found += reading.unused(ledger)
        files = list(dict.fromkeys(unused.file for unused in found))
        return sorted(found, key=lambda unused: (files.index(unused.file), unused.row))


def load_recipe(file: InputFile) -> Recipe:
    """The recipe in a file, whichever encoding its editor chose."""
    with tempfile.TemporaryDirectory(prefix="lodserver-") as scratch:
        decoded = as_utf8(file, Path(scratch), ReadOptions(), lambda _warning: None)
        return read_recipe(file.name, decoded.path.read_text("utf-8"))


def read_thesaurus(
    files: Iterable[InputFile],
    base: str | None,
    scratch: Path,
    reading: ReadOptions,
    options: TableOptions,
    warn: Callable[[str], None],
) -> Conversion:
    """One thesaurus from all the files. Without `base`, they must give their own IRIs."""
    converter = Converter(scratch, reading, warn, Problems(warn, reading.strict))
    for file in files:
        converter.add(file, options, base)
    return converter.convert()


def convert(
    files: Iterable[InputFile],
    base: str,
    scratch: Path,
    reading: ReadOptions,
    options: TableOptions,
    warn: Callable[[str], None],
) -> dict[str, Properties]:
    """The statements of one thesaurus from all the files, which may refer to each other's terms."""
    return read_thesaurus(files, base, scratch, reading, options, warn).graph


def prefixes(base: str) -> dict[str, str]:
    """The prefixes for a thesaurus's own IRIs."""
    return {"ns": base, "ext": own_namespace(base)}
