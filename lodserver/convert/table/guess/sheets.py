"""Which sheets of a workbook hold the concepts, and which add to them."""

import re
from dataclasses import dataclass, replace

from lodserver.convert.table.entries import Entry, TableOptions
from lodserver.convert.table.guess.grid import Grid
from lodserver.convert.table.guess.header import header_position, heading_count, shaped_header
from lodserver.convert.table.guess.hints import hint_of
from lodserver.convert.table.guess.tables import Guess, guess_tables, is_collection_header
from lodserver.convert.table.prefixed_iris import expanded
from lodserver.convert.table.problems import Problems
from lodserver.convert.table.read.description import (
    declared_prefixes,
    is_prefix_header,
    scheme_entry,
)
from lodserver.convert.table.read.source import Source
from lodserver.convert.table.recipe.model import Table
from lodserver.rdf.reading.options import MAX_TITLE_ROWS
from lodserver.rdf.reading.sheet import Sheet, letter_of
from lodserver.rdf.reading.tables import Row

# The title of a sheet that holds no terms.
_OTHER_SHEET = re.compile(
    r"\W*(intro|read ?me|documentation|instruction|help|notes?\b|example|about|cover|change|"
    r"legend|lookup|contents|info)",
    re.IGNORECASE,
)
_ABOUT_SCHEME = re.compile(r"scheme|metadata|about|vocabulary", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d")


@dataclass(eq=False)
class _Page:
    """A sheet, and what kind of table it seems to hold."""

    sheet: Sheet
    name: str  # For messages.
    rows: list[Row]
    kind: str = ""  # "concepts", "collections", "supplement", "scheme", "prefixes" or "".
    header: int | None = None
    is_clear: bool = False  # Its header is unlikely to be one by chance.

    @property
    def headings(self) -> list[str]:
        """The cells of the header. Empty if there is none."""
        if self.header is None:
            return []
        _, cells = self.rows[self.header]
        return cells

    @property
    def names_scheme(self) -> bool:
        """Whether the scheme's IRI stands above the header, as xls2rdf has it on every sheet."""
        scheme = scheme_entry(self.name, self.rows[: self.header or 0])
        return bool(scheme and scheme.first("id"))

    @property
    def is_aside(self) -> bool:
        """Whether the sheet is hidden, or its title says that it explains."""
        return self.sheet.hidden or bool(_OTHER_SHEET.match(self.sheet.title))


def guess_sheets(source: Source, options: TableOptions, problems: Problems) -> list[Guess]:
    """The tables on the sheet with the concepts, and on the sheets that belong to it."""
    pages = [_page(source, sheet, options) for sheet in source.sheets]
    named = [source.sheet(title) for title in options.sheets]
    chosen = list(dict.fromkeys(p for sheet in named for p in pages if p.sheet is sheet))
    chosen = chosen or _likeliest(pages)
    declaring = [page for page in pages if page.kind in ("prefixes", "scheme") or page.names_scheme]
    prefixes: dict[str, str] = {}
    for page in declaring:
        prefixes |= declared_prefixes(page.rows[: page.header])
    guesses = []
    for page in chosen:
        guesses += _tables(page, options, problems)
    used = list(chosen)
    for page in pages:
        entries = [entry for guess in guesses for entry in guess.entries]
        if page not in chosen and _belongs(page, entries, prefixes):
            used.append(page)
            guesses += _added_tables(page, options, problems)
    for page in declaring:
        if page not in used and declared_prefixes(page.rows):
            guesses.append(Guess(Table(page.sheet.title, holds="prefixes"), []))
    _report(source.name, pages, used, options, problems)
    _note_dates([entry for guess in guesses for entry in guess.entries], problems)
    return guesses


def _page(source: Source, sheet: Sheet, options: TableOptions) -> _Page:
    has_others = len(source.sheets) > 1
    page = _Page(sheet, source.name_of(sheet), [(row, list(cells)) for row, cells in sheet.rows])
    position = header_position(page.rows, options)
    header: list[str] = []
    if position is not None:
        _, header = page.rows[position]
    page.is_clear = heading_count(header, options) > 2
    if has_others and _describes_scheme(page, header):
        page.kind = "scheme"
    elif has_others and any(is_prefix_header(cells) for _, cells in page.rows[:3]):
        page.kind = "prefixes"
    elif position is not None:
        page.header = position
        page.kind = _table_kind(sheet.title, header, options)
        page.is_clear = page.is_clear or (position == 0 and len(header) == 1)
    elif declared_prefixes(page.rows):
        page.kind = "prefixes"
    elif shaped_header(page.rows, options) is not None:
        page.kind = "concepts"
    return page


def _describes_scheme(page: _Page, header: list[str]) -> bool:
    scheme = scheme_entry(page.name, page.rows[: MAX_TITLE_ROWS * 3])
    if page.sheet.title.casefold().replace(" ", "") == "conceptscheme":
        return True
    if not scheme or (page.is_clear and not scheme_entry(page.name, [(0, header)])):
        return False
    is_full = bool(scheme.first("id")) and len(scheme.values) > 1
    return is_full or bool(_ABOUT_SCHEME.search(page.sheet.title))


def _table_kind(title: str, header: list[str], options: TableOptions) -> str:
    if is_collection_header(header):
        return "collections"
    grid = Grid(title, 0, header, [])
    grid.read_headings(options)
    fields = {grid.column(number).field for number in range(len(header))}
    if title.strip().casefold() == "collections" and "member" in fields:
        return "collections"
    roles = {hint_of(h).role for h, column in zip(header, grid.columns, strict=True) if not column}
    has_terms = fields & {"prefLabel", "level", "path", "definition"} or "label" in roles
    if "id" in fields and len(fields - {""}) > 1 and not has_terms:
        return "supplement"
    return "concepts"


def _likeliest(pages: list[_Page]) -> list[_Page]:
    """The first sheet with a clear table of concepts, and any that follow xls2rdf's layout."""
    best = max(pages, key=_rank)
    others = [page for page in pages if page is not best]
    return [best] + [page for page in others if page.names_scheme and not page.is_aside]


def _rank(page: _Page) -> tuple[bool, ...]:
    """What speaks for a sheet as that of the concepts, the weightiest first."""
    is_table = page.kind == "concepts"
    return is_table, not page.is_aside, page.is_clear, page.kind not in ("scheme", "prefixes")


def _belongs(page: _Page, entries: list[Entry], prefixes: dict[str, str]) -> bool:
    """Whether a sheet adds to the entries that were read."""
    if page.kind != "supplement":
        return page.kind in ("scheme", "prefixes", "collections") and not page.sheet.hidden
    known = {_bare_id(entry.first("id"), prefixes) for entry in entries} - {""}
    for _, cells in page.rows[(page.header or 0) + 1 :]:
        if any(_bare_id(cell, prefixes) in known for cell in cells[:2]):
            return not page.is_aside
    return False


def _bare_id(cell: str, prefixes: dict[str, str]) -> str:
    """An id as it is whether or not the cell shortens it or adds a label."""
    return expanded(cell.strip().split(" (")[0], prefixes)


def _added_tables(page: _Page, options: TableOptions, problems: Problems) -> list[Guess]:
    if page.kind in ("prefixes", "scheme"):
        holds = "prefixes" if page.kind == "prefixes" else "description"
        return [Guess(Table(page.sheet.title, holds=holds), [])]
    guesses = _tables(page, replace(options, hierarchy="none"), problems)
    for guess in guesses:
        if page.kind == "supplement" and guess.table.holds == "concepts":
            guess.table.holds = "additions"
    return guesses


def _tables(page: _Page, options: TableOptions, problems: Problems) -> list[Guess]:
    _note_faults(page, options, problems)
    skips_struck = bool(page.sheet.struck) and page.names_scheme
    rows = _without_struck(page, problems)
    if page.header is not None:
        # In a workbook a cell beyond the header has not slipped there. It lacks a heading.
        width = max(len(cells) for _, cells in page.rows)
        page.headings.extend([""] * (width - len(page.headings)))
    guesses = guess_tables(page.name, rows, options, problems)
    for guess in guesses:
        guess.table.sheet = page.sheet.title
        guess.table.skip_struck = skips_struck
        if page.kind == "collections":
            guess.table.holds = "collections"
    return guesses


def _note_faults(page: _Page, options: TableOptions, problems: Problems) -> None:
    """Notes each error such as #N/A in a column that has no meaning yet."""
    header = page.headings
    grid = Grid(page.name, 0, header, [])
    grid.read_headings(options)
    for number, fault in page.sheet.faults.items():
        if number < len(header) and grid.columns[number]:
            continue
        if number >= len(header) or number == 0 or grid.hint(number).role:
            problems.error(page.name, fault.line or 0, fault.problem, letter_of(number))
        else:
            problem = f"left out the errors or pictures in the column '{grid.heading(number)}'."
            problems.assume("faults", page.name, fault.line or 0, problem)


def _without_struck(page: _Page, problems: Problems) -> list[Row]:
    """The rows without cells that are struck through, if that is the layout's convention."""
    if not page.sheet.struck:
        return page.rows
    is_convention = page.names_scheme
    outcome = "left out" if is_convention else "read like the others"
    problem = f"cells that are struck through, as here, were {outcome}. Delete or restore them."
    problems.doubt("struck", page.name, min(line for line, _ in page.sheet.struck), problem)
    if not is_convention:
        return page.rows
    for line, cells in page.rows:
        for number in range(len(cells)):
            if (line, 0) in page.sheet.struck or (line, number) in page.sheet.struck:
                cells[number] = ""
    return [(line, cells) for line, cells in page.rows if any(cells)]


def _report(
    file: str, pages: list[_Page], used: list[_Page], options: TableOptions, problems: Problems
) -> None:
    if len(pages) == 1 or (options.sheets and len(used) == len(options.sheets)):
        return
    read = ", ".join(f"'{page.sheet.title}'" for page in used)
    left = ", ".join(f"'{page.sheet.title}'" for page in pages if page not in used)
    noun = "sheet" if len(used) == 1 else "sheets"
    reading = f"read the {noun} {read}"
    if left:
        reading += f" and left out {left}"
    problems.guess(file, 0, f"{reading}.", "--sheet NAME, once for each sheet of concepts")


def _note_dates(entries: list[Entry], problems: Problems) -> None:
    for entry in entries:
        for value in entry.all("id", "notation"):
            if _DATE.fullmatch(value.text):
                problem = (
                    f"the {value.column.field} '{value.text}' is a date or time, perhaps made so "
                    "by the spreadsheet. Format the column as text, and type it again."
                )
                problems.doubt("date", entry.file, value.line, problem)
