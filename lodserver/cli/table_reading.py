"""Showing how a table was read."""

from lodserver.cli.terminal import say, say_table
from lodserver.convert.table.apply.tables import SHEET_NOT_READ, Reading
from lodserver.convert.table.conversion import Converter
from lodserver.convert.table.ledger import Unused
from lodserver.convert.table.summary import Overview, by_reason, columns_of

_SHOWN = 6  # Of top concepts, of values, and of examples.
_CHILDREN_SHOWN = 3
_GROUPS_SHOWN = 12
_WIDTH = 40


def show_reading(converter: Converter) -> None:
    """Prints the columns and the guesses, and if there is a result, that and what was not used."""
    for reading in converter.readings:
        _show_columns(reading)
    guesses = list(dict.fromkeys(map(str, converter.problems.guesses)))
    if guesses:
        say("Guessed")
        for guess in guesses:
            say(f"  {guess}")
        say()
    if converter.conversion:
        overview = Overview(converter.conversion.graph, converter.recipes[0].language)
        _show_tree(overview)
        _show_concept(overview)
        _show_unused(converter.unused())
    if any(table.remarks for recipe in converter.recipes for table in recipe.tables) or guesses:
        say("To correct the reading, or to keep it for the next release, use --save-recipe.")


def _show_columns(reading: Reading) -> None:
    how = "as guessed" if reading.recipe.is_guessed else "by its recipe"
    for placed in reading.tables:
        columns = columns_of(placed)
        if not columns:
            continue
        say(f"{placed.name}, from row {placed.area.top}, {how}")
        rows = [
            (
                one.letter,
                _short(one.heading),
                one.meaning + "?" * one.is_unsure,
                _short(one.example),
            )
            for one in columns
        ]
        say_table([("", "Heading", "Meaning", "Example"), *rows], "  ")
        say()


def _show_tree(overview: Overview) -> None:
    say("The top of the tree")
    for top in overview.top[:_SHOWN]:
        say(f"  {_short(overview.name(top), 2 * _WIDTH)}")
        children = overview.children(top)
        for child in children[:_CHILDREN_SHOWN]:
            below = len(overview.children(child))
            say(f"    {_short(overview.name(child), 2 * _WIDTH)}" + f" (+{below:,})" * bool(below))
        _say_rest(len(children) - _CHILDREN_SHOWN, "    ")
    _say_rest(len(overview.top) - _SHOWN, "  ")
    say()


def _show_concept(overview: Overview) -> None:
    iri = overview.example()
    if not iri:
        return
    say(f"One concept: {iri}")
    rows = []
    for name, values in overview.statements(iri):
        shown = [_short(value, 2 * _WIDTH) for value in values[:_SHOWN]]
        rows.append((name, "; ".join(shown + ["…"] * (len(values) > _SHOWN))))
    say_table(rows, "  ")
    say()


def _show_unused(unused: list[Unused]) -> None:
    if not unused:
        say("Every filled cell was used.")
        return
    say("Not used (--unused FILE lists it all)")
    groups = by_reason(one for one in unused if one.reason != SHEET_NOT_READ)
    for group in groups[:_GROUPS_SHOWN]:
        say(f"  {group[0].file}: {len(group):,}, since {group[0].reason}")
        by_column: dict[str, list[Unused]] = {}
        for one in group:
            by_column.setdefault(one.column, []).append(one)
        examples = group if len(by_column) == 1 else [cells[0] for cells in by_column.values()]
        cells = [f"{one.column}{one.row} '{_short(one.text)}'" for one in examples[:_SHOWN]]
        say(f"    {', '.join(cells)}" + ", …" * (len(group) > len(cells)))
    _say_rest(len(groups) - _GROUPS_SHOWN, "  ")
    sheets = {
        one.file.rpartition(", sheet ")[2]: 1 for one in unused if one.reason == SHEET_NOT_READ
    }
    if sheets:
        say(f"  The whole of these sheets: {', '.join(sheets)}")
    say()


def _say_rest(count: int, indent: str) -> None:
    if count > 0:
        say(f"{indent}… and {count:,} more")


def _short(text: str, width: int = _WIDTH) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else f"{text[: width - 1]}…"
