"""The page on which the reading of a spreadsheet is corrected."""

from typing import Any

from flask import Blueprint, abort, redirect, request, send_file, url_for
from werkzeug import Response

from lodserver.convert.table.apply.placing import Placed
from lodserver.convert.table.summary import Overview, by_reason
from lodserver.processes import collector_paused
from lodserver.rdf.reading.sheet import letter_of
from lodserver.workbench import forms, words
from lodserver.workbench.display import Marks, page_of, tree_of
from lodserver.workbench.sheets import Document, SheetDraft
from lodserver.workbench.state import draft_called, workbench

blueprint = Blueprint("sheets", __name__, url_prefix="/drafts/<draft_id>/sheets/<int:number>")
_MOST_COLUMNS = 100
_MOST_RELATIONS = 50


def _sheet(draft_id: str, number: int) -> SheetDraft:
    sheets = draft_called(draft_id).sheets
    return sheets[number] if number < len(sheets) else abort(404)


def _table_index(sheet: SheetDraft) -> int:
    tables = sheet.document["table"]
    return min(max(request.args.get("table", 0, int), 0), len(tables) - 1)


@blueprint.get("")
@collector_paused()
def show(draft_id: str, number: int) -> str:
    draft, sheet = draft_called(draft_id), _sheet(draft_id, number)
    index = _table_index(sheet)
    source, table = sheet.spreadsheet.source, sheet.document["table"][index]
    placed = forms.locate(source, sheet.document["table"], index)
    conversion = sheet.converter and sheet.converter.conversion
    overview = Overview(conversion.graph if conversion else {}, sheet.document.get("language", ""))
    concept = request.args.get("concept", "")
    if not conversion or concept not in conversion.graph:
        concept = overview.example()
    marks = Marks(sheet.converter, placed.name if placed else "")

    def here(**changes: Any) -> str:
        query: dict[str, Any] = {"table": index, "row": request.args.get("row")} | changes
        return url_for("sheets.show", draft_id=draft_id, number=number, **query)

    return workbench().render(
        "sheet.html",
        draft=draft,
        sheet=sheet,
        number=number,
        index=index,
        here=here,
        words=words,
        forms=forms,
        table=table,
        placed=placed,
        marks=marks,
        unused=by_reason(marks.unused),
        overview=overview,
        tree=tree_of(overview),
        concept=concept,
        **(_grid(placed, table) if placed else {}),
    )


def _grid(placed: Placed, table: Document) -> dict[str, Any]:
    """The rows and columns to show, and the kinds of relation that they name."""
    rows, before, after = page_of(placed, request.args.get("row", 0, int))
    keys = forms.keys_by_number(placed)
    width = min(max(len(cells) for _, cells in placed.sheet.rows), _MOST_COLUMNS)
    columns = table.get("columns", {})
    kinds = dict.fromkeys(table.get("relations", ()))
    for number, key in keys.items():
        if columns.get(key, {}).get("means") == "kind of relation":
            kinds |= dict.fromkeys(placed.filled(number))
    return {
        "rows": rows,
        "before": before,
        "after": after,
        "keys": keys,
        "letters": {number: letter_of(number) for number in sorted({*range(width), *keys})},
        "kinds": list(kinds)[:_MOST_RELATIONS],
    }


@blueprint.post("")
def correct(draft_id: str, number: int) -> Response:
    sheet = _sheet(draft_id, number)
    index, source = _table_index(sheet), sheet.spreadsheet.source
    action = request.form.get("action", "")
    document = forms.corrected(source, sheet.document, index, request.form)
    tables = document["table"]
    if action == "add" and source.sheets:
        tables.append(forms.next_table(source, tables))
        index = len(tables) - 1
        forms.take_columns(source, tables, index)
    elif action == "remove" and len(tables) > 1:
        del tables[index]
    if action == "guess":
        sheet.guess()
    elif document != sheet.document:
        sheet.correct(document)
    if action == "review" and sheet.is_sound:
        return redirect(url_for("publishing.review", draft_id=draft_id), 303)
    query: dict[str, Any] = {**request.args, "table": index}
    query = {name: query.get(name) for name in ("table", "row", "concept")}
    return redirect(url_for("sheets.show", draft_id=draft_id, number=number, **query), 303)


@blueprint.get("/recipe")
def recipe(draft_id: str, number: int) -> Response:
    file = _sheet(draft_id, number).recipe_file
    return send_file(file, "application/toml", as_attachment=True) if file.exists() else abort(404)
