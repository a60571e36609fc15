"""A dropped spreadsheet, with the recipe that the publisher is correcting."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lodserver import api
from lodserver.convert.table.conversion import Converter, load_recipe
from lodserver.convert.table.recipe.checks import RecipeError
from lodserver.convert.table.recipe.meanings import details_of
from lodserver.convert.table.recipe.model import Recipe
from lodserver.convert.table.recipe.reading import recipe_of
from lodserver.convert.table.recipe.writing import document_of, recipe_text
from lodserver.errors import InputError
from lodserver.rdf.reading.unpacking import RECIPE_ENDING, InputFile, recipe_name
from lodserver.rdf.text import words
from lodserver.site.archive import read_manifest
from lodserver.site.config import load_settings
from lodserver.site.folder import Site

STAND_IN_ORIGIN = "https://example.org"  # Of IRIs, until the publisher names one.
Document = dict[str, Any]  # A recipe's values, with all the details of each column apart.


class SheetDraft:
    """Whenever its recipe can be understood, that is written beside the file."""

    def __init__(self, path: Path, site: Site) -> None:
        self.path = path
        self.recipe_file = path.with_name(recipe_name(path.name))
        self.spreadsheet = api.Spreadsheet(path)
        self.document: Document = {}
        self.origin = ""  # "file", "guess", or the dataset and version whose recipe it has.
        self.unsure: dict[str, Document] = {}  # The columns that were guessed, and as what.
        self.guessed_base = ""
        self.fault = ""  # Why the recipe cannot be understood.
        self.converter: Converter | None = None
        self._site = site
        self._begin()

    @property
    def is_sound(self) -> bool:
        """Whether it converts without an error."""
        return bool(self.converter and not self.fault and not self.converter.problems.errors)

    @property
    def columns_left_out(self) -> list[str]:
        """The columns that it does not read, by what the recipe calls them."""
        keys = []
        for table in self.document["table"]:
            columns = table.get("columns", {})
            keys += [key for key in columns if columns[key].get("means") == "ignore"]
        return keys

    def _begin(self) -> None:
        if self.recipe_file.exists():
            self._take(_recipe_in(self.recipe_file), "file")
            return
        earlier = list(_archived_recipes(self._site))
        namesakes = [one for one in earlier if one[0].name == self.recipe_file.name]
        fitting = [one for one in earlier if self.spreadsheet.fits(one[1])]
        for candidates in ([one for one in namesakes if one in fitting], namesakes, fitting):
            if len(candidates) == 1:
                _, recipe, release = candidates[0]
                recipe.version = ""
                self.spreadsheet.add_new_columns(recipe)
                self._take(recipe, release)
                return
        self.guess()

    def guess(self) -> None:
        """Starts again from what the program guesses."""
        recipe = self.spreadsheet.guess()
        conversion = self.spreadsheet.read(recipe).conversion
        origin = load_settings(self._site).base_url.rstrip("/") or STAND_IN_ORIGIN
        name = "-".join(words(self.path.name.partition(".")[0])) or "terms"
        recipe.base = conversion.base if conversion else f"{origin}/{name}/"
        self.guessed_base = "" if conversion else recipe.base
        for table in recipe.tables:
            table.missing = "link" if conversion and table.has_rows else ""
            # Left open, the identity follows the columns as they are corrected.
            told, table.identity = table.identity, ""
            table.identity = "" if told == table.told_apart_by else told
        self._take(recipe, "guess")

    def _take(self, recipe: Recipe, origin: str) -> None:
        self.origin = origin
        self.unsure = {
            key: details_of(table.columns[key]) for table in recipe.tables for key in table.remarks
        }
        document = document_of(recipe)
        for values, table in zip(document["table"], recipe.tables, strict=True):
            values["columns"] = {key: details_of(one) for key, one in table.columns.items()}
            values["relations"] = {key: details_of(one) for key, one in table.relations.items()}
        self.correct(document, is_changed=origin != "file")

    def correct(self, document: Document, is_changed: bool = True) -> None:
        """Reads the spreadsheet by a recipe's values, which are kept even if they are faulty."""
        self.document, self.fault = document, ""
        try:
            recipe = recipe_of(document)
        except RecipeError as error:
            self.fault = re.sub(r"^at the top: ", "", str(error))
            return
        if self.origin == "guess":  # Nothing is published yet that a suffix could change.
            recipe.is_guessed = True
            recipe.namesakes = {name: one for name, one in recipe.namesakes.items() if one}
        self.converter = self.spreadsheet.read(recipe)
        if is_changed:
            recipe.namesakes = self.converter.recipes[0].namesakes
            self.recipe_file.write_text(recipe_text(recipe), "utf-8")


def _recipe_in(path: Path) -> Recipe:
    return load_recipe(InputFile(str(path), path, path))


def _archived_recipes(site: Site) -> Iterator[tuple[Path, Recipe, str]]:
    """The recipes of each dataset's latest release, with their files and that release's name."""
    for dataset in read_manifest(site, missing_ok=True).datasets:
        for release in dataset.published()[-1:]:
            for name in release.checksums:
                path = site.archive / release.folder / name
                try:
                    if name.endswith(RECIPE_ENDING):
                        yield path, _recipe_in(path), f"{dataset.id} {release.version}"
                except InputError:
                    continue
