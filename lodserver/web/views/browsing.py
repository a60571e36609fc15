"""The trees of concepts, collections, classes and properties, and the A–Z index."""

from flask import Blueprint, Response

from lodserver.vocab import alphabet
from lodserver.vocab.cards import Card
from lodserver.vocab.hierarchy import top_level, top_terms, way_down_to
from lodserver.vocab.release import Release
from lodserver.web.pages.i18n import later
from lodserver.web.pages.rendering import TERM_TREES, Frame
from lodserver.web.pages.tree import PER_BRANCH, Branches, first_page, tree_items
from lodserver.web.views.documents import unknown_resource
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("browsing", __name__, subdomain="dataset")

ENTRIES_PER_PAGE = 1000
# What the tree of each section holds.
_KINDS = {"tree": "concept", "collections": "collection"}
_KINDS |= {section: kind for kind, section in TERM_TREES.items()}


def _named(visit: Visit, release: Release, parameter: str) -> Card | None:
    """The resource whose IRI a parameter gives, or None if the parameter is absent."""
    iri = release.own(visit.args.get(parameter, ""))
    if not iri:
        return None
    card = release.card(iri)
    if not card:
        raise unknown_resource(visit, visit.dataset, iri)
    return card


def _tree_of(release: Release, card: Card | None) -> str:
    """The section that /tree stands for, which in an ontology is not that of concepts."""
    if card and card.kind in TERM_TREES:
        return TERM_TREES[card.kind]
    if not card and not release.summary.concepts:
        for kind, section in TERM_TREES.items():
            if release.summary.in_use.get(kind):
                return section
    return "tree"


def _size(release: Release, kind: str, parent: Card | None, opened: set[str]) -> int:
    """About how many entries a page of the tree has. Asking an external store would cost more."""
    if not release.is_stored:
        return 0
    index = release.index
    if parent:
        return len(index.children_of_all([parent.iri, *opened]))
    return len(index.children_of_all(list(opened))) + len(index.tops_of(kind))


@blueprint.get("/version/<version>/tree/classes", defaults={"section": TERM_TREES["class"]})
@blueprint.get("/version/<version>/tree/properties", defaults={"section": TERM_TREES["property"]})
@blueprint.get("/version/<version>/<any(tree, collections):section>")
def tree(version: str, section: str) -> Response:
    """A page of one of the release's trees.

    The parameter `uri` opens the tree at a resource, and `branch` shows only what is directly
    below one. With `scheme`, either keeps to that scheme or group.
    """
    visit = current_visit()
    release = visit.release(version)
    page = visit.page_number
    parent = _named(visit, release, "branch")
    current = _named(visit, release, "uri")
    scheme = _named(visit, release, "scheme")
    scheme_iri = scheme.iri if scheme else ""
    if section == "tree":
        section = _tree_of(release, parent or current)
    frame = Frame.of(visit, visit.dataset, version, section)
    kind = _KINDS[section]

    current_iri = ""
    opened: set[str] = set()
    if current:
        current_iri = current.iri
        opened = way_down_to(release, current, scheme_iri)
    visit.take_turn_for(_size(release, kind, parent, opened))

    naming = frame.linker.naming
    if parent:
        roots, within, apart = Branches(frame).below(parent, scheme_iri)
    elif kind in TERM_TREES:
        roots, within, apart = top_terms(release, naming, kind)
    else:
        roots, within, apart = top_level(release, naming, section == "collections")
    shown = first_page(roots[(page - 1) * PER_BRANCH :], opened)
    return frame.render(
        "tree.html",
        items=tree_items(frame, shown, opened, current_iri, within, apart, parent),
        parent=parent,
        number=page,
        has_next=len(roots) > page * PER_BRANCH,
    )


@blueprint.get("/version/<version>/index")
def index(version: str) -> Response:
    """A page of the A–Z index, for the letter that the request names or else the first."""
    visit = current_visit()
    release, page = visit.stored(version), visit.page_number
    frame = Frame.of(visit, visit.dataset, version, "index")
    frame.translations = {
        tag: visit.changed(lang=tag, letter="", page=1) for tag in release.languages
    }
    letters = alphabet.letters(release, frame.language)
    letter = _chosen_letter(frame, list(letters))
    positions = letters.get(letter, range(0))
    remaining = positions[(page - 1) * ENTRIES_PER_PAGE :]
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


def _chosen_letter(frame: Frame, letters: list[str]) -> str:
    letter = frame.visit.args.get("letter", "")
    if letters and not letter:
        return letters[0]
    if letter not in letters:
        letter = letter.upper()
    if letters and letter not in letters:
        links = [(other, frame.url("index", letter=other)) for other in letters]
        message = later("Nothing is filed under “{letter}”. These letters have entries:")
        raise Refusal(404, message, links, letter=letter)
    return letter
