"""The first page: dropping files, the site's releases, and its settings."""

import shutil

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response

from lodserver import api
from lodserver.errors import LodserverError
from lodserver.site.archive import read_manifest
from lodserver.site.config import load_settings
from lodserver.site.presentation import served_releases
from lodserver.workbench import uploads
from lodserver.workbench.state import workbench

blueprint = Blueprint("site", __name__)
_OF_THE_SITE = ("title", "base_url")
_OF_A_DATASET = ("title", "licence")


@blueprint.get("/")
def home(message: str = "") -> str:
    bench = workbench()
    settings = load_settings(bench.site)
    datasets = read_manifest(bench.site, missing_ok=True).datasets
    return bench.render(
        "home.html",
        site=bench.site,
        settings=settings,
        datasets=[(dataset, served_releases(dataset, settings)) for dataset in datasets],
        drafts=[draft for draft in bench.drafts.values() if not draft.is_published],
        limits={"megabytes": uploads.MAX_MEGABYTES, "files": uploads.MAX_FILES},
        message=message,
        typed=request.form,
        is_saved="saved" in request.args,
    )


@blueprint.post("/drafts")
def drop() -> Response | tuple[str, int]:
    files = [
        (file.filename, file.stream) for file in request.files.getlist("files") if file.filename
    ]
    if len(files) > uploads.MAX_FILES:
        abort(413)
    if not files:
        return home("Choose a file first."), 400
    draft = workbench().new_draft()
    try:
        uploads.store(files, draft.files)
    except LodserverError as error:
        shutil.rmtree(draft.files)
        return home(draft.relative(error)), 400
    draft.find_sheets()
    workbench().drafts[draft.id] = draft
    if draft.sheets:
        return redirect(url_for("sheets.show", draft_id=draft.id, number=0), 303)
    return redirect(url_for("publishing.review", draft_id=draft.id), 303)


@blueprint.post("/settings")
def configure() -> Response | tuple[str, int]:
    dataset = request.form.get("dataset")
    section, names = (("datasets", dataset), _OF_A_DATASET) if dataset else ((), _OF_THE_SITE)
    try:
        changes = {(*section, name): request.form.get(name, "").strip() for name in names}
        api.configure(workbench().site.root, changes)
    except LodserverError as error:
        return home(str(error)), 400
    return redirect(url_for("site.home", saved="yes"), 303)


@blueprint.post("/withdraw")
def withdraw() -> Response:
    api.withdraw(workbench().site.root, request.form["version"], dataset=request.form["dataset"])
    return redirect(url_for("site.home"), 303)
