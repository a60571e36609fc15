"""Text and links as HTML. Everything from the data is escaped here."""

import re
from collections.abc import Iterable, Mapping

from markupsafe import Markup

from lodserver.rdf.languages import closest, text_in
from lodserver.rdf.model.roles import KINDS_OF_RELATED, STANDARD_ROLES
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.ordering import Naming
from lodserver.vocab.release import Release
from lodserver.web.pages.headings import HEADINGS, TYPE_NAMES, humanised
from lodserver.web.pages.i18n import (
    Interface,
    direction,
    interface_for,
    is_known_language,
    language_name,
)
from lodserver.web.pages.values import identifier, vocabulary_name
from lodserver.web.urls import Urls, segments

CURRENT = ' aria-current="true"'  # Marks the link to where the reader is.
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

SortKey = tuple[int, bytes, bytes, str]  # As `Naming.key` gives it, with a rank of 0 or 1 first.


def escape(text: str) -> str:
    """The text as it can stand in HTML, or in an attribute in double quotes."""
    # Most texts need nothing, and these tests tell so several times as fast as the pattern.
    has_markup = "&" in text or "<" in text or ">" in text or '"' in text
    if has_markup or "\n" in text or "\r" in text or "\t" in text:
        return _SPECIAL.sub(lambda match: _ENTITIES[match.group()], text)
    return text


def language_attributes(tag: str) -> str:
    """The attributes that name a language, to parsers of HTML and of XML."""
    return f' lang="{tag}" xml:lang="{tag}"'


def is_followable(iri: str) -> bool:
    """Whether the IRI is safe to link to, and leads somewhere in a browser."""
    return bool(_FOLLOWABLE.match(iri))


def outside_link(iri: str, text: str = "", attributes: str = "") -> Markup:
    """A link to another site, or only its text if the IRI cannot be followed."""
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
        self._inherited = self.interface.language  # That of text which names no other.
        self.gettext = self.interface.gettext
        self._right_to_left = "rtl" in (direction(language), direction(self._inherited))
        self.uses_markdown = False
        self.row_names: Mapping[str, Mapping[str, str]] = {}
        self.release: Release | None = None
        self._release_address = ""
        if dataset:
            self.uses_markdown = bool(dataset.settings.markdown)
            self.row_names = dataset.settings.row_names
            self.release = dataset.release(version)
            self._release_address = urls.releases(dataset, version)
        self.naming = self.release.naming(language) if self.release else Naming(language, "en")
        self._cards: dict[str, Card] = {}
        self._elsewhere: dict[str, Dataset] = {}  # For the cards that other datasets gave.
        self._addresses: dict[str, str] = {}
        self._sort_keys: dict[str, SortKey] = {}

    def load(self, iris: Iterable[str]) -> dict[str, Card]:
        """Looks up resources in this release, and else in the other datasets.

        It returns the cards of all that have been found so far.
        """
        wanted = [iri for iri in iris if iri not in self._cards]
        if not wanted:
            return self._cards
        if self.release:
            self._cards |= self.release.index.cards(wanted)
        unnamed = [iri for iri in wanted if iri not in self._cards or not self._cards[iri].labels]
        others = self._catalog.may_describe(unnamed) if unnamed else []
        for other in self._catalog.supplements_last(others):
            if other is self._dataset:
                continue
            missing = [iri for iri in wanted if self._may_belong_to(other, iri)]
            if missing:
                found = other.cards_for_links(missing)
                if other in self._catalog.supplements:
                    found = {iri: card for iri, card in found.items() if card.labels}
                self._cards |= found
                self._elsewhere |= dict.fromkeys(found, other)
        return self._cards

    def _may_belong_to(self, other: Dataset, iri: str) -> bool:
        """Whether `iri` is unknown so far, or only mentioned here, as by an inverse link."""
        card = self._cards.get(iri)
        return not card or (not card.labels and iri.startswith(other.paths.root))

    def href(self, iri: str) -> str:
        """The address of a resource's page."""
        if iri in self._elsewhere:
            other = self._elsewhere[iri]
            return self._urls.page(other, "latest", iri, other.latest.language_for(self._language))
        if iri not in self._addresses:
            assert self._dataset
            release = self.release or self._dataset.latest
            below = segments(release.paths, release.own(iri))
            self._addresses[iri] = f"{self._release_address}{below}/about.{self._language}.html"
        return self._addresses[iri]

    def sort_key(self, card: Card) -> SortKey:
        """Where a loaded card stands in the reader's order. Rows and diagram both ask for it."""
        if card.iri not in self._sort_keys:
            self._sort_keys[card.iri] = self.naming.key(card)
        return self._sort_keys[card.iri]

    def is_local(self, iri: str) -> bool:
        """Whether links to the resource stay in this dataset."""
        return iri not in self._elsewhere

    def _is_outside(self, iri: str) -> bool:
        """Whether the site only has a label for it."""
        return self._elsewhere.get(iri) in self._catalog.supplements

    def attributes(self, text: str, language: str) -> str:
        """The attributes that an element needs to hold text in that language."""
        attributes = ""
        if language != self._inherited:
            attributes = language_attributes(language)
        if self._right_to_left or (not text.isascii() and _MAY_RUN_RIGHT_TO_LEFT.search(text)):
            attributes += ' dir="auto"'
        return attributes

    def language_of(self, tag: str) -> str:
        """The attributes that name a text's language, for an element that has no direction."""
        if tag == self._inherited:
            return ""
        return language_attributes(tag if is_known_language(tag) else "")

    def span(self, literal: Literal) -> str:
        """A text as HTML, in an element of its own if its language or direction needs one."""
        text, language, _ = literal
        if language != self._inherited and not is_known_language(language):
            language = ""
        attributes = self.attributes(text, language)
        if attributes:
            return f"<span{attributes}>{escape(text)}</span>"
        return escape(text)

    def text(self, literal: Literal) -> Markup:
        """A text as HTML, for templates."""
        return Markup(self.span(literal))

    def language(self, tag: str) -> Markup:
        """The name of a language, in that language."""
        return self.text(Literal(language_name(tag), tag))

    def anchor(self, card: Card, attributes: str = "", label: str = "") -> str:
        """A link to a resource's page. `label` is HTML to show instead of its plain label."""
        if not label:
            label = self.span(self.naming.label(card))
        if card.notation:
            notation = self.naming.notation(card)
            if notation:
                label = f'<span class="notation">{escape(notation)}</span> {label}'
        if self._elsewhere and self._is_outside(card.iri):
            if not is_followable(card.iri):
                return f"<span{attributes}>{label}</span>"
            return f'<a class="outside"{attributes} href="{escape(card.iri)}">{label}</a>'
        if card.deprecated:
            attributes += ' class="retired"'
        return f'<a{attributes} href="{self.href(card.iri)}">{label}</a>'

    def link(self, card: Card) -> Markup:
        """A link to a resource's page, for templates."""
        return Markup(self.anchor(card))

    def heading(self, predicate: str) -> str:
        """What a property is called: by a setting, the interface, its label or its name."""
        if predicate in self.row_names:
            names = self.row_names[predicate]
            if predicate not in HEADINGS or closest(self.interface.language, names):
                return escape(text_in(self.interface.language, names))
        if predicate in HEADINGS:
            return self.gettext(HEADINGS[predicate])
        card = self._cards.get(predicate)
        if card and card.labels:
            text, language, _ = self.naming.label(card)
            return self.span(Literal(text[:1].upper() + text[1:], language))
        if STANDARD_ROLES.get(predicate) in HEADINGS and predicate not in KINDS_OF_RELATED:
            return self.gettext(HEADINGS[STANDARD_ROLES[predicate]])
        return escape(humanised(predicate))

    def type_name(self, iri: str) -> Literal:
        """What a class or datatype is called: by its label, or else by its name."""
        card = self.load([iri]).get(iri)
        if card and card.labels:
            return self.naming.label(card)
        if iri in TYPE_NAMES:
            return Literal(self.gettext(TYPE_NAMES[iri]))
        return Literal(humanised(iri))

    def distinction(self, card: Card) -> Markup:
        """What tells a resource from its namesakes: notation and parents, or else its IRI's end."""
        cards = self.load(card.parents)
        parents = self.naming.sorted(cards[iri] for iri in card.parents)[:2]
        parts = [Literal(self.naming.notation(card)), *map(self.naming.label, parents)]
        shown = [part for part in parts if part.value]
        if not shown:
            shown = [Literal(identifier(card.iri))]
        return Markup(" · ").join(map(self.text, shown))

    def vocabulary_of(self, iri: str) -> str:
        """The name of the vocabulary that `iri` is in, as HTML. It is empty for this one."""
        if iri in self._elsewhere and not self._is_outside(iri):
            return self.span(self._elsewhere[iri].title(self._language))
        if self.release and iri.startswith(self.release.paths.prefix):
            return ""
        home = self._catalog.vocabulary_at(iri)
        return self.span(home.title(self._language)) if home else escape(vocabulary_name(iri))

    def link_to(self, iri: str) -> Markup:
        """A link to the resource's page if it has been loaded, and else to the IRI itself."""
        if iri in self._cards:
            return self.link(self._cards[iri])
        return outside_link(iri)
