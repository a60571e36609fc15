"""The trees of concepts, collections, classes and properties, and the A–Z index."""

from flask import Blueprint, Response

from lodserver.vocab import alphabet
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import level, top_level, top_terms, way_down_to
from lodserver.vocab.release import Release
from lodserver.web.i18n import later
from lodserver.web.pages.tree import PER_BRANCH, first_page, tree_items
from lodserver.web.rendering import TERM_TREES, Frame
from lodserver.web.views.documents import unknown_resource
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("browsing", __name__, subdomain="dataset")

ENTRIES_PER_PAGE = 1000
# What the tree of each section holds.
_KINDS = {"tree": "concept", "collections": "collection"}
_KINDS |= {section: kind for kind, section in TERM_TREES.items()}


def _named(visit: Visit, release: Release, parameter: str) -> Card | None:
    iri = release.own(visit.args.get(parameter, ""))
    if iri and not release.card(iri):
        raise unknown_resource(visit, visit.dataset, iri)
    return release.card(iri) if iri else None


def _tree_of(release: Release, card: Card | None) -> str:
    """The section that /tree stands for, which in an ontology is not that of concepts."""
    if card and card.kind in TERM_TREES:
        return TERM_TREES[card.kind]
    if not card and not release.summary.concepts:
        for kind, section in TERM_TREES.items():
            if release.summary.in_use.get(kind):
                return section
    return "tree"


def _size(release: Release, section: str, parents: list[str], open_: set[str]) -> int:
    """About how many entries a page of the tree has. Asking an external store would cost more."""
    if not release.is_stored:
        return 0
    index = release.index
    below = len(index.children_of_all([*parents, *open_]))
    return below if parents else below + len(index.tops_of(_KINDS[section]))


@blueprint.get("/version/<version>/tree/classes", defaults={"section": TERM_TREES["class"]})
@blueprint.get("/version/<version>/tree/properties", defaults={"section": TERM_TREES["property"]})
@blueprint.get("/version/<version>/<any(tree, collections):section>")
def tree(version: str, section: str) -> Response:
    """`uri` opens the tree at a resource, and `branch` shows only what is directly below one.

    With `scheme`, either keeps to that scheme.
    """
    visit = current_visit()
    release, page = visit.release(version), visit.page_number
    parent, current, named = (_named(visit, release, name) for name in ("branch", "uri", "scheme"))
    if section == "tree":
        section = _tree_of(release, parent or current)
    frame = Frame.of(visit, visit.dataset, version, section)
    kind = _KINDS[section]
    scheme = named.iri if named else ""
    open_ = way_down_to(release, current, scheme) if current else set()
    visit.take_turn_for(_size(release, section, [parent.iri] if parent else [], open_))
    if parent:
        roots, within, apart = level(release, parent, frame.linker.naming, scheme)
    elif kind in TERM_TREES:
        roots, within, apart = top_terms(release, frame.linker.naming, kind)
    else:
        roots, within, apart = top_level(release, frame.linker.naming, section == "collections")
    shown = first_page(roots[(page - 1) * PER_BRANCH :], open_)
    return frame.render(
        "tree.html",
        items=tree_items(frame, shown, open_, current.iri if current else "", within, apart),
        parent=parent,
        number=page,
        has_next=len(roots) > page * PER_BRANCH,
    )


@blueprint.get("/version/<version>/index")
def index(version: str) -> Response:
    visit = current_visit()
    release, page = visit.stored(version), visit.page_number
    frame = Frame.of(visit, visit.dataset, version, "index")
    frame.translations = {
        tag: visit.changed(lang=tag, letter="", page=1) for tag in release.languages
    }
    letters = alphabet.letters(release, frame.language)
    letter = visit.args.get("letter") or next(iter(letters), "")
    letter = letter if letter in letters else letter.upper()
    if letters and letter not in letters:
        links = [(other, frame.url("index", letter=other)) for other in letters]
        raise Refusal(
            404,
            later("Nothing is filed under “{letter}”. These letters have entries:"),
            links,
            letter=letter,
        )
    remaining = letters.get(letter, range(0))[(page - 1) * ENTRIES_PER_PAGE :]
    visit.take_turn_for(len(remaining))
    entries = alphabet.entries(release, remaining[:ENTRIES_PER_PAGE])
    return frame.render(
        "index.html",
        namesakes=alphabet.namesakes(entries),
        letters=letters,
        letter=letter,
        entries=entries,
        number=page,
        has_next=len(remaining) > ENTRIES_PER_PAGE,
    )
