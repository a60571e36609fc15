"""Trying out recipes on a spreadsheet, which is read only once."""

import tempfile
from copy import deepcopy
from pathlib import Path

from lodserver.api.arguments import AnyPath
from lodserver.convert.table.apply.placing import place_tables
from lodserver.convert.table.columns import column_named
from lodserver.convert.table.conversion import Converter
from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.recipes import guess_recipe
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.recipe.model import Recipe
from lodserver.errors import InputError
from lodserver.processes import collector_paused
from lodserver.rdf.reading.options import ReadOptions
from lodserver.rdf.reading.unpacking import TABLE_SUFFIXES, Unpacker


class Spreadsheet:
    """The cells of one table, outline or tagged text."""

    def __init__(self, path: AnyPath, options: ReadOptions | None = None) -> None:
        self._options = options or ReadOptions()
        self.warnings: list[str] = []  # On how the file was saved.
        with tempfile.TemporaryDirectory(prefix="lodserver-") as folder:
            scratch = Path(folder)
            file, *_ = Unpacker(scratch, self.warnings.append, TABLE_SUFFIXES).files([Path(path)])
            problems = Problems(self.warnings.append, strict=False)
            converter = Converter(scratch, self._options, self.warnings.append, problems)
            self.source = converter.open(file, TableOptions())
            problems.report()

    def guess(self, base: str | None = None) -> Recipe:
        """The recipe that `convert_table` would guess."""
        return guess_recipe(self.source, TableOptions(), base, self._problems())

    def fits(self, recipe: Recipe) -> bool:
        """Whether it has the sheets and the columns of a recipe, and no other columns."""
        if "tagged" in (recipe.layout, self.source.layout):
            return recipe.layout == self.source.layout
        try:
            found = place_tables(self.source, recipe.tables, self._problems())
        except InputError:
            return False
        return all(placed.is_as_described for placed in found)

    def add_new_columns(self, recipe: Recipe) -> None:
        """Adds the columns that a recipe lacks and whose headings say what they are, as guesses."""
        try:
            found = place_tables(self.source, recipe.tables, self._problems())
        except InputError:
            return
        for placed in found:
            for number, key in placed.new.items():
                column = column_named(placed.headings[number - placed.area.left])
                if column:
                    placed.table.columns[key] = column
                    placed.table.remarks[key] = "It is new, and is read by its heading."

    def read(self, recipe: Recipe) -> Converter:
        """What comes of a recipe. Faults are not raised, but are in the converter's `problems`."""
        converter = Converter(Path(), self._options, lambda _warning: None, self._problems())
        with collector_paused():
            try:
                converter.read(self.source, deepcopy(recipe))
                converter.convert()
            except InputError as error:
                converter.problems.error(self.source.name, 0, error.problem)
        return converter

    def _problems(self) -> Problems:
        problems = Problems(lambda _warning: None, False, shows_guesses=True, goes_on=True)
        if self.source.layout != "table":
            problems.texts.add(self.source.name)
        return problems
