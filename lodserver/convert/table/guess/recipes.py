"""Guessing a whole recipe."""

from lodserver.convert.table.entries import TableOptions
from lodserver.convert.table.guess.outlines import guess_outline
from lodserver.convert.table.guess.sheets import guess_sheets
from lodserver.convert.table.guess.synonyms import Synonyms
from lodserver.convert.table.guess.tables import Guess, guess_tables
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.read.tagged import tagged_entries
from lodserver.convert.table.recipe.editing import with_settings
from lodserver.convert.table.recipe.model import Recipe, Table

_MOST_REMARKS = 12  # Of each weight.


def guess_recipe(
    source: Source, options: TableOptions, base: str | None, problems: Problems
) -> Recipe:
    """The recipe for a file, with all that the options say, and with what is unsure as remarks."""
    lists = (problems.errors, problems.doubts, problems.guesses)
    earlier = [len(remarks) for remarks in lists]
    guesses = _guesses(source, options, problems)
    _guess_label_marks(guesses, options, problems)
    recipe = Recipe(source.layout, tables=[guess.table for guess in guesses], is_guessed=True)
    for remarks, count in zip(lists, earlier, strict=True):
        for remark in remarks[count:][:_MOST_REMARKS]:
            recipe.remarks.append(str(remark).removeprefix(source.name).lstrip(",: "))
    return with_settings(recipe, options, base)


def _guesses(source: Source, options: TableOptions, problems: Problems) -> list[Guess]:
    if source.is_workbook:
        return guess_sheets(source, options, problems)
    if source.layout == "outline":
        return [guess_outline(source, options, problems)]
    if source.layout == "table":
        return guess_tables(source.name, source.sheets[0].rows, options, problems)
    unheard = Problems(lambda _warning: None, strict=False)
    table = Table(columns=dict(options.columns))
    table.identity = "id or label" if options.merge_repeated else "id"
    return [Guess(table, tagged_entries(source.name, source.text, options, unheard))]


def _guess_label_marks(guesses: list[Guess], options: TableOptions, problems: Problems) -> None:
    entries = [entry for guess in guesses for entry in guess.entries]
    synonyms = Synonyms(entries, options, problems)
    for table, entries in guesses:
        values = [value for entry in entries for value in entry.all("altLabel", "hiddenLabel")]
        for column in {value.column for value in values if not value.column.separator}:
            marks = synonyms.marks_in(column)
            if marks and not column.letter:  # In tagged text.
                table.split = marks
            elif marks:
                table.columns[column.name] = table.columns[column.name]._replace(split=marks)
