"""What the checks found in a release."""

from functools import partial

from flask import Blueprint, Response
from markupsafe import Markup

from lodserver.quality.findings import Finding, deleted_concepts, grouped, read_findings
from lodserver.rdf.terms import Literal, Term
from lodserver.site.generation import FINDINGS_FILE
from lodserver.vocab.stale_mappings import stale_mappings
from lodserver.web.pages.markup import Linker, escape, outside_link
from lodserver.web.pages.rendering import Frame
from lodserver.web.visit import current_visit

blueprint = Blueprint("quality", __name__, subdomain="dataset")

SHOWN_IN_OVERVIEW = 10
PER_PAGE = 200


@blueprint.get("/version/<version>/quality")
def quality(version: str) -> Response:
    """The quality page: the first findings of each check, or with `check` a page of one's."""
    visit = current_visit()
    dataset, release = visit.dataset, visit.stored(version)
    visit.take_turn()
    frame = Frame.of(visit, dataset, version, "releases")
    findings = read_findings(release.folder / FINDINGS_FILE)
    linkers = [frame.linker]
    previous = dataset.previous(release)
    if previous:
        missing = previous.index.concepts_missing_from(release.index, release.move_from(previous))
        findings += deleted_concepts(missing)
        linkers.append(frame.linker_in(previous.version))  # Only there do those have pages.
    findings += stale_mappings(visit.catalog, dataset, release)

    only, number = visit.args.get("check"), visit.page_number
    groups = grouped(findings)
    if only is not None:
        groups = [group for group in groups if group.check == only]
    start, end, has_next = 0, SHOWN_IN_OVERVIEW, False
    if only:
        start, end = (number - 1) * PER_PAGE, number * PER_PAGE
        has_next = any(len(group.findings) > end for group in groups)
    worded = []
    for group in groups:
        sentences = [_sentence(one, frame.language, linkers) for one in group.findings[start:end]]
        worded.append((group, sentences))
    return frame.render("quality.html", groups=worded, only=only, number=number, has_next=has_next)


def _sentence(finding: Finding, language: str, linkers: list[Linker]) -> Markup:
    """A finding's message as HTML, in the reader's language if it has been given in that."""
    text = Markup(finding.in_language(language).filled(partial(_shown, linkers), escape))
    written_in = finding.translation(language).language
    if written_in in ("", "en"):  # The list around it is marked as English.
        return text
    return Markup('<span lang="{}" dir="auto">{}</span>').format(written_in, text)


def _shown(linkers: list[Linker], term: Term) -> str:
    """A text in quotes, or a link to a resource in the first release that has it."""
    if isinstance(term, Literal):
        return f"“{linkers[0].span(term)}”"
    for linker in linkers:
        card = linker.load([term]).get(term)
        if card:
            return linker.anchor(card)
    return outside_link(term)
