"""What the checks found in a release."""

import json

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.quality.findings import Finding, deleted_concepts, grouped, restored
from lodserver.rdf.terms import Literal, Term
from lodserver.site.generation import FINDINGS_FILE
from lodserver.web.pages.markup import escape, outside_link
from lodserver.web.rendering import Frame
from lodserver.web.visit import current_visit

blueprint = Blueprint("quality", __name__, subdomain="dataset")

SHOWN_IN_OVERVIEW = 10
PER_PAGE = 200


@blueprint.get("/version/<version>/quality")
def quality(version: str) -> Response:
    visit = current_visit()
    dataset, release = visit.dataset, visit.stored(version)
    visit.take_turn()
    frame = Frame.of(visit, dataset, version, "releases")
    findings = [
        restored(*found) for found in json.loads((release.folder / FINDINGS_FILE).read_bytes())
    ]
    linkers = [frame.linker]
    if previous := dataset.previous(release):
        missing = previous.index.concepts_missing_from(release.index, release.move_from(previous))
        findings += deleted_concepts(missing)
        linkers.append(frame.linker_in(previous.version))

    def show(term: Term) -> str:
        if isinstance(term, Literal):
            return f"“{frame.linker.span(term)}”"
        known = (
            linker.anchor(card) for linker in linkers if (card := linker.load([term]).get(term))
        )
        return next(known, outside_link(term))

    def sentence(finding: Finding) -> Markup:
        language, _ = finding.translation(frame.language)
        text = Markup(finding.in_language(language).filled(show, escape))
        if language in ("", "en"):
            return text
        return Markup('<span lang="{}" dir="auto">{}</span>').format(language, text)

    only, number = visit.args.get("check"), visit.page_number
    groups = [group for group in grouped(findings) if only in (None, group.check)]
    start, size = ((number - 1) * PER_PAGE, PER_PAGE) if only else (0, SHOWN_IN_OVERVIEW)
    return frame.render(
        "quality.html",
        groups=[
            (group, [*map(sentence, group.findings[start : start + size])]) for group in groups
        ],
        only=only,
        number=number,
        has_next=bool(only) and any(len(group.findings) > start + size for group in groups),
    )
