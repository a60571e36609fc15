"""Reviewing a draft, looking at the site as it would be, and publishing."""

from typing import Any

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response

from lodserver.publish.preview import Preview
from lodserver.quality.findings import grouped, sentence_of
from lodserver.rdf.languages import best
from lodserver.site.archive import read_manifest
from lodserver.site.config import load_settings
from lodserver.site.presentation import address_of
from lodserver.web.pages.changes import TITLES
from lodserver.workbench.drafts import Draft, Review
from lodserver.workbench.jobs import Job
from lodserver.workbench.sheets import STAND_IN_ORIGIN
from lodserver.workbench.state import draft_called, workbench

blueprint = Blueprint("publishing", __name__, url_prefix="/drafts/<draft_id>")
_FACTS = ("dataset", "version", "date", "namespace")
_LOSSES = ("deleted", "deprecated", "deleted_labels", "deleted_broader")


def _waiting(draft: Draft, job: Job[Any]) -> Response:
    return Response(
        workbench().render("waiting.html", draft=draft, job=job), 202, mimetype="text/html"
    )


def _to_review(draft: Draft, **query: Any) -> Response:
    return redirect(url_for("publishing.review", draft_id=draft.id, **query), 303)


@blueprint.get("/review")
def review(draft_id: str) -> Response | str:
    draft, site = draft_called(draft_id), workbench().site
    for number, sheet in enumerate(draft.sheets):
        if not sheet.is_sound:
            return redirect(url_for("sheets.show", draft_id=draft_id, number=number), 303)
    job = draft.review()
    if not job.is_done():
        return _waiting(draft, job)
    previews = job.result.previews if job.result else []
    return workbench().render(
        "review.html",
        draft=draft,
        job=job,
        is_held_back="unpublished" in request.args,
        releases=[_release(draft, preview) for preview in previews],
        datasets=read_manifest(site, missing_ok=True).datasets,
    )


def _release(draft: Draft, preview: Preview) -> dict[str, Any]:
    """What the review shows of one release."""
    dataset, release, summary = preview.outcome.dataset, preview.outcome.release, preview.summary
    title = (
        draft.titles.get(dataset.id) or load_settings(workbench().site).dataset(dataset.id).title
    )
    if not title and summary.titles:
        title = summary.titles[best(summary.default_language, summary.titles, "en")]
    namespace = dataset.namespace_of(release)
    guessed = preview.guessed - ({"title"} if title else set())
    if draft.only_sheet:
        guessed.discard("namespace")
    if any(sheet.guessed_base == namespace for sheet in draft.sheets):
        guessed.add("namespace")
    facts = {"dataset": dataset.id, "title": title or dataset.id, "version": release.version}
    reports = sorted(filter(preview.changes.get, preview.changes), key=_losses_first)
    return {
        "preview": preview,
        "facts": facts | {"date": release.date, "namespace": namespace},
        "guessed": guessed,
        "has_stand_in": "namespace" in guessed and namespace.startswith(f"{STAND_IN_ORIGIN}/"),
        "changes": [
            (TITLES[name], preview.changes[name], preview.first_changes[name]) for name in reports
        ],
        "findings": grouped(preview.findings),
        "sentence": lambda finding: sentence_of(finding, preview.labels.__getitem__),
    }


def _losses_first(report: str) -> int:
    return _LOSSES.index(report) if report in _LOSSES else len(_LOSSES)


@blueprint.post("/review")
def correct(draft_id: str) -> Response:
    """Takes what differs from what the review showed. Only an unchanged review is published."""
    draft, form = draft_called(draft_id), request.form
    typed = {name: form[name].strip() for name in form if form.get(f"was.{name}") is not None}
    changed = {name: text for name, text in typed.items() if text != form[f"was.{name}"]}
    for name, text in changed.items():
        _correct(draft, name, text)
    if "include" in form:
        for path in draft.left_out:
            if draft.relative(path) == form["include"]:
                draft.include(path)
    for sheet in list(draft.sheets):
        if draft.relative(sheet.path) == form.get("leave_out"):
            draft.leave_out(sheet)
    job = draft.review()
    is_as_shown = not changed and form.get("publish") == job.name
    if "publish" not in form:
        return _to_review(draft)
    if not (is_as_shown and job.result):
        return _to_review(draft, unpublished=1)
    if not draft.publishing or draft.publishing.error:
        draft.publish(job.result)
    return redirect(url_for("publishing.published", draft_id=draft_id), 303)


def _correct(draft: Draft, name: str, text: str) -> None:
    fact, _, dataset = name.partition(".")
    sheet = draft.only_sheet
    if sheet and fact in ("title", "namespace"):
        sheet.correct(sheet.document | {"base" if fact == "namespace" else fact: text})
    elif fact == "title":
        draft.titles[dataset] = text
    elif fact in _FACTS and text:
        draft.corrections[fact] = text
    else:
        draft.corrections.pop(fact, None)


@blueprint.route("/site/", defaults={"rest": ""}, methods=["GET", "POST"])
@blueprint.route("/site/<path:rest>", methods=["GET", "POST"], merge_slashes=False)
def trial(draft_id: str, rest: str) -> Response:
    """The whole site as it would be."""
    draft = draft_called(draft_id)
    reviewed = draft.review().result
    if not reviewed:
        return _to_review(draft)
    job = draft.trial(reviewed)
    if not job.is_done():
        return _waiting(draft, job)
    if not job.result:
        page = workbench().render("problem.html", message=draft.relative(job.error))
        return Response(page, 400, mimetype="text/html")
    environ = {
        name: request.environ[name] for name in request.environ if name != "werkzeug.request"
    }
    start = f"/drafts/{draft_id}/site"
    environ["SCRIPT_NAME"] += start
    environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(start)
    response = Response.from_app(job.result, environ)
    response.headers.remove("Access-Control-Allow-Origin")
    return response


@blueprint.get("/published")
def published(draft_id: str) -> Response | str:
    draft, site = draft_called(draft_id), workbench().site
    job = draft.publishing
    if not job:
        return _to_review(draft)
    if not job.is_done():
        return _waiting(draft, job)
    assert isinstance(job.key, Review)
    manifest, settings = read_manifest(site, missing_ok=True), load_settings(site)
    addresses = [
        (outcome, address_of(manifest, settings, outcome.dataset.id, outcome.release.version))
        for outcome in job.result or ()
    ]
    return workbench().render(
        "published.html",
        draft=draft,
        job=job,
        addresses=addresses,
        command=draft.command(job.key),
        serve=site.command("serve"),
    )
