"""Text and links as HTML. Everything from the data is escaped here."""

import re
from collections.abc import Iterable

from markupsafe import Markup

from lodserver.rdf.languages import closest, text_in
from lodserver.rdf.roles import STANDARD_ROLES
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.ordering import Naming
from lodserver.web.i18n import Interface, direction, interface_for, is_known_language, language_name
from lodserver.web.pages.headings import HEADINGS, humanised
from lodserver.web.pages.values import identifier, vocabulary_name
from lodserver.web.urls import Urls, segments

_FOLLOWABLE = re.compile(r"(https?|ftp)://|mailto:", re.IGNORECASE)
_SPECIAL = re.compile('[&<>"\r\n\t]')
_ENTITIES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    # Parsers would turn these into a line feed, or in an attribute into a space.
    "\r": "&#13;",
    "\n": "&#10;",
    "\t": "&#9;",
}
_MAY_RUN_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufefc\U00010800-\U0001efff]")


def escape(text: str) -> str:
    return _SPECIAL.sub(lambda match: _ENTITIES[match[0]], text) if _SPECIAL.search(text) else text


def language_attributes(tag: str) -> str:
    return f' lang="{tag}" xml:lang="{tag}"'


def is_followable(iri: str) -> bool:
    return bool(_FOLLOWABLE.match(iri))


def outside_link(iri: str, text: str = "", attributes: str = "") -> Markup:
    shown = escape(text or iri)
    if is_followable(iri):
        return Markup(f'<a class="outside"{attributes} href="{escape(iri)}" dir="ltr">{shown}</a>')
    return Markup(f'<span{attributes} dir="auto">{shown}</span>')


class Linker:
    """Links that stay in one release and language."""

    def __init__(
        self,
        urls: Urls,
        catalog: Catalog,
        language: str,
        dataset: Dataset | None,
        version: str,
        page_language: str = "",
        interface: Interface | None = None,
    ) -> None:
        self._urls = urls
        self._catalog = catalog
        self._dataset = dataset
        self._language = language
        self.interface = interface or interface_for(page_language or language)
        self._inherited = self.interface.language
        self.gettext = self.interface.gettext
        self._right_to_left = "rtl" in (direction(language), direction(self._inherited))
        self.uses_markdown = bool(dataset and dataset.settings.markdown)
        self.row_names = dataset.settings.row_names if dataset else {}
        self._release = dataset.release(version) if dataset else None
        self.naming = self._release.naming(language) if self._release else Naming(language, "en")
        self._start = urls.releases(dataset, version) if dataset else ""
        self._cards: dict[str, Card] = {}
        self._elsewhere: dict[str, Dataset] = {}

    def load(self, iris: Iterable[str]) -> dict[str, Card]:
        """Looks up many resources at once: in this release, and else in the other datasets."""
        wanted = [iri for iri in iris if iri not in self._cards]
        if self._release:
            self._cards |= self._release.index.cards(wanted)
        for other in self._catalog.datasets.values():
            if other is not self._dataset and (
                missing := [i for i in wanted if self._belongs_to(other, i)]
            ):
                found = other.cards_for_links(missing)
                self._cards |= found
                self._elsewhere |= dict.fromkeys(found, other)
        return self._cards

    def _belongs_to(self, other: Dataset, iri: str) -> bool:
        """Perhaps: if it is unknown so far, or only mentioned, as by an inverse link."""
        card = self._cards.get(iri)
        return not card or (not card.labels and iri.startswith(other.paths.root))

    def href(self, iri: str) -> str:
        if other := self._elsewhere.get(iri):
            return self._urls.page(other, "latest", iri, other.latest.language_for(self._language))
        assert self._dataset
        release = self._release or self._dataset.latest
        below = segments(release.paths, release.own(iri))
        return f"{self._start}{below}/about.{self._language}.html"

    def is_local(self, iri: str) -> bool:
        return iri not in self._elsewhere

    def attributes(self, text: str, language: str) -> str:
        """What an element needs to hold text in that language."""
        found = "" if language == self._inherited else language_attributes(language)
        if self._right_to_left or (not text.isascii() and _MAY_RUN_RIGHT_TO_LEFT.search(text)):
            found += ' dir="auto"'
        return found

    def language_of(self, tag: str) -> str:
        """The attributes that name a text's language, for an element that has no direction."""
        if tag == self._inherited:
            return ""
        return language_attributes(tag if is_known_language(tag) else "")

    def span(self, literal: Literal) -> str:
        text, language, _ = literal
        known = language == self._inherited or is_known_language(language)
        attributes = self.attributes(text, language if known else "")
        return f"<span{attributes}>{escape(text)}</span>" if attributes else escape(text)

    def text(self, literal: Literal) -> Markup:
        return Markup(self.span(literal))

    def language(self, tag: str) -> Markup:
        return self.text(Literal(language_name(tag), tag))

    def anchor(self, card: Card, attributes: str = "", label: str = "") -> str:
        """`label` is HTML to show instead of the plain label."""
        label = label or self.span(self.naming.label(card))
        if card.notation and (notation := self.naming.notation(card)):
            label = f'<span class="notation">{escape(notation)}</span> {label}'
        if card.deprecated:
            attributes += ' class="retired"'
        return f'<a{attributes} href="{self.href(card.iri)}">{label}</a>'

    def link(self, card: Card) -> Markup:
        return Markup(self.anchor(card))

    def heading(self, predicate: str) -> str:
        """What a property is called: by a setting, the interface, its label or its name."""
        if predicate in self.row_names:
            names = self.row_names[predicate]
            if predicate not in HEADINGS or closest(self.interface.language, names):
                return escape(text_in(self.interface.language, names))
        if predicate in HEADINGS:
            return self.gettext(HEADINGS[predicate])
        if (card := self._cards.get(predicate)) and card.labels:
            text, language, _ = self.naming.label(card)
            return self.span(Literal(text[:1].upper() + text[1:], language))
        if STANDARD_ROLES.get(predicate) in HEADINGS:
            return self.gettext(HEADINGS[STANDARD_ROLES[predicate]])
        return escape(humanised(predicate))

    def type_name(self, iri: str) -> Literal:
        card = self.load([iri]).get(iri)
        return self.naming.label(card) if card and card.labels else Literal(humanised(iri))

    def distinction(self, card: Card) -> Markup:
        """What tells a resource from its namesakes: notation and parents, or else its IRI's end."""
        cards = self.load(card.parents)
        parents = self.naming.sorted(cards[iri] for iri in card.parents)[:2]
        parts = [Literal(self.naming.notation(card)), *map(self.naming.label, parents)]
        shown = [part for part in parts if part.value] or [Literal(identifier(card.iri))]
        return Markup(" · ").join(map(self.text, shown))

    def vocabulary_of(self, iri: str) -> str:
        """The name of the vocabulary that `iri` is in, as HTML. It is empty for this one."""
        if other := self._elsewhere.get(iri):
            return self.span(other.title(self._language))
        if self._release and iri.startswith(self._release.paths.prefix):
            return ""
        for other in self._catalog.datasets.values():
            if iri.startswith(other.paths.prefix):
                return self.span(other.title(self._language))
        return escape(vocabulary_name(iri))

    def link_to(self, iri: str) -> Markup:
        card = self._cards.get(iri)
        return self.link(card) if card else outside_link(iri)
