"""Filling a template, inside the frame that all pages share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from flask import Response
from markupsafe import Markup

from lodserver.rdf.terms import Literal
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.i18n import (
    direction,
    is_known_language,
    language_name,
)
from lodserver.web.pages.markup import Linker, escape, outside_link
from lodserver.web.responses import NEGOTIATED, SHORT, respond
from lodserver.web.visit import EXPORTING, Visit

_CURRENT = ' aria-current="true"'
_MOST_FRAGMENTS = 2000
_OWN_LINK = re.compile(r'(<(?:a|ul|form) [^<>]*?(?:href|data-branches|action)="/)([^"#]*)')
_GET_FORM = re.compile(r'<form (?![^<>]*(?:method="post"|class="interfaces"))[^<>]*>')
# The section that holds the tree of each kind of term.
TERM_TREES = {"class": "tree/classes", "property": "tree/properties"}


@dataclass
class Frame:
    """Where a page stands: in which language, and in which dataset and release, if any."""

    visit: Visit
    language: str
    dataset: Dataset | None = None
    version: str = LATEST  # As the URL has it.
    section: str = ""  # The entry of the navigation that the page belongs to.
    translations: Mapping[str, str] = field(default_factory=dict)  # Addresses by language.

    @classmethod
    def of(
        cls, visit: Visit, dataset: Dataset | None = None, version: str = LATEST, section: str = ""
    ) -> "Frame":
        """For a page that takes its language from `lang` or from Accept-Language."""
        release = visit.release(version, dataset) if dataset else None
        languages = release.languages if release else visit.snapshot.overrides.interface_languages
        translations = {tag: visit.changed(lang=tag) for tag in sorted(languages)}
        return cls(visit, visit.language(release), dataset, version, section, translations)

    def __post_init__(self) -> None:
        self.urls = self.visit.urls
        self.interface = self.visit.interface(self.language)
        self.release: Release | None = self.dataset.release(self.version) if self.dataset else None
        self.outdated = bool(self.dataset and self.release is not self.dataset.latest)
        self.live = EXPORTING not in self.visit.environ  # Static files answer no questions.
        self.has_reports = self.live and bool(self.dataset and self.dataset.stored)
        self.linker = self.linker_in(self.version)

    def linker_in(self, version: str) -> Linker:
        """For links to a release of this page's dataset."""
        catalog = self.visit.catalog
        return Linker(self.urls, catalog, self.language, self.dataset, version, "", self.interface)

    def url(self, path: str = "", **parameters: object) -> str:
        """A page of this release, in this language."""
        assert self.dataset
        return self.urls.release(self.dataset, self.version, path, lang=self.language, **parameters)

    def sections(self) -> list[tuple[str, str, str]]:
        """The navigation: each entry's key, name and address."""
        _, urls, language = self.interface.gettext, self.urls, self.language
        if not self.dataset or not self.release:
            offered = self.live and self.visit.snapshot.endpoint(None).datasets
            return [("sparql", "SPARQL", urls.sparql(lang=language))] if offered else []
        summary = self.release.summary
        using = self.live and self.visit.catalog.collections_using(self.dataset)
        terms = summary.in_use if summary.nature == "ontology" else {}
        own = (
            (TERM_TREES["class"], _("Classes"), terms.get("class")),
            (TERM_TREES["property"], _("Properties"), terms.get("property")),
            ("tree", _("Hierarchy"), summary.concepts),
            ("index", _("A–Z"), self.release.is_stored),
            ("collections", _("Collections"), summary.collections),
            ("items", _("Items"), self.live and summary.items),
            ("usage", _("Usage"), using and summary.concepts),
        )
        entries = [(key, name, self.url(key)) for key, name, present in own if present]
        entries.append(("releases", _("Releases"), urls.releases(self.dataset, lang=language)))
        if self.live:
            version = "" if self.version == LATEST else self.version
            entries += [
                ("sparql", "SPARQL", urls.sparql(self.dataset, version=version, lang=language)),
                ("api", "API", urls.api(self.dataset, lang=language)),
            ]
        return entries

    def shared(self, template: str) -> Markup:
        """A part that is the same on all pages of this release, language and section."""
        place = (self.urls.prefix, self.dataset, self.version, self.section)
        key = (template, place, self.language, self.interface.language)
        fragments = self.visit.snapshot.overrides.fragments
        if (found := fragments.get(key)) is None:
            if len(fragments) > _MOST_FRAGMENTS:
                fragments.clear()
            found = fragments[key] = Markup(self._fill(template, {}))
        return found

    def language_links(self) -> Markup:
        return Markup(
            "\n".join(
                f'<a href="{escape(address)}" hreflang="{tag}"{_CURRENT * (tag == self.language)}>'
                f"{self.linker.span(Literal(language_name(tag), tag))}</a>"
                for tag, address in self.translations.items()
            )
        )

    def render(
        self,
        template: str,
        headers: Mapping[str, str] | None = None,
        cache: str = SHORT,
        status: int = 200,
        **values: Any,
    ) -> Response:
        fields = {"Content-Language": self.language}
        fields |= {"Vary": NEGOTIATED} if headers is None else headers
        html = self._fill(template, values)
        if chosen := self.visit.chosen_interface:
            html = _keeping_interface(html, chosen)
        return respond(html, "text/html", fields, cache, status)

    def _fill(self, template: str, values: dict[str, Any]) -> str:
        snapshot, gettext = self.visit.snapshot, self.interface.gettext
        return (
            snapshot.overrides.templates(self.interface.language)
            .get_template(template)
            .render(
                values,
                _=gettext,
                language_name=language_name,
                outside_link=outside_link,
                settings=snapshot.settings,
                overrides=snapshot.overrides,
                frame=self,
                visit=self.visit,
                urls=self.urls,
                dataset=self.dataset,
                release=self.release,
                language=self.language,
                page_language=self.language if is_known_language(self.language) else "en",
                direction=direction(self.visit.chosen_interface or self.language),
                interface=self.interface,
                ngettext=self.interface.ngettext,
                text=self.linker.text,
                site_title=snapshot.settings.title_in(self.interface.language)
                or gettext("Linked Data"),
            )
        )


def _keeping_interface(html: str, language: str) -> str:
    """The page with `ui` added to its links and forms within the site."""

    def extended(link: re.Match[str]) -> str:
        if re.search(r"[?;]ui=", link[2]):
            return link[0]
        return f"{link[0]}{'&amp;' if '?' in link[2] else '?'}ui={language}"

    field = f'<input type="hidden" name="ui" value="{language}"/>'
    return _GET_FORM.sub(lambda form: form[0] + field, _OWN_LINK.sub(extended, html))
