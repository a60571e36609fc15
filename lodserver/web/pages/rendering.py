"""Filling a template, inside the frame that all pages share."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flask import Response
from markupsafe import Markup

from lodserver.rdf.terms import Literal
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.http.responses import NEGOTIATED, SHORT, respond, well_formed
from lodserver.web.pages.i18n import direction, is_known_language, language_name
from lodserver.web.pages.markup import CURRENT, Linker, escape, outside_link
from lodserver.web.visit import Visit

_OWN_LINK = re.compile(r'<(?:a|ul|form) [^<>]*?(?:href|data-branches|action)="/(?P<address>[^"#]*)')
_GET_FORM = re.compile(r'<form (?![^<>]*(?:method="post"|class="interfaces"))[^<>]*>')
# The section that holds the tree of each kind of term.
TERM_TREES = {"class": "tree/classes", "property": "tree/properties"}


class Section(NamedTuple):
    """An entry of the navigation."""

    key: str
    name: str
    address: str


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
        """The frame of a page that takes its language from `lang` or from Accept-Language."""
        release = None
        languages: Sequence[str] = visit.snapshot.overrides.interface_languages
        if dataset:
            release = visit.release(version, dataset)
            languages = release.languages
        translations = {tag: visit.changed(lang=tag) for tag in sorted(languages)}
        return cls(visit, visit.language(release), dataset, version, section, translations)

    def __post_init__(self) -> None:
        self.urls = self.visit.urls
        self.interface = self.visit.interface(self.language)
        self.release: Release | None = None
        if self.dataset:
            self.release = self.dataset.release(self.version)
        self.outdated = bool(self.dataset and self.release is not self.dataset.latest)
        export = self.visit.export
        self.live = not export  # Static files answer no questions.
        self.for_pages = bool(export and export.for_pages)
        has_history = self.live or self.for_pages
        self.has_reports = has_history and bool(self.dataset and self.dataset.stored)
        self.can_browse = not export or not export.for_pages or export.has_pages(self.version)
        self.linker = self.linker_in(self.version)
        # All that a shared fragment may depend on.
        self._place = (
            self.urls.prefix,
            self.dataset,
            self.version,
            self.section,
            self.language,
            self.interface.language,
        )

    def linker_in(self, version: str) -> Linker:
        """A linker whose links lead into a release of this page's dataset."""
        catalog = self.visit.catalog
        return Linker(self.urls, catalog, self.language, self.dataset, version, "", self.interface)

    def url(self, path: str = "", **parameters: object) -> str:
        """The address of a page of this release, in this language."""
        assert self.dataset
        return self.urls.release(self.dataset, self.version, path, lang=self.language, **parameters)

    def sections(self) -> list[Section]:
        """The entries of the navigation."""
        urls, dataset, language = self.urls, self.dataset, self.language
        if not dataset or not self.release:
            if self.live and self.visit.snapshot.endpoint(None).datasets:
                return [Section("sparql", "SPARQL", urls.sparql(lang=language))]
            return []
        names = self._section_names(dataset, self.release)
        if self.outdated and not self.can_browse:
            names = {}
        sections = [Section(key, name, self.url(key)) for key, name in names.items()]
        releases = urls.releases(dataset, lang=language)
        sections.append(Section("releases", self.interface.gettext("Releases"), releases))
        if self.live:
            version = "" if self.version == LATEST else self.version
            sparql = urls.sparql(dataset, version=version, lang=language)
            sections.append(Section("sparql", "SPARQL", sparql))
            sections.append(Section("api", "API", urls.api(dataset, lang=language)))
        return sections

    def _section_names(self, dataset: Dataset, release: Release) -> dict[str, str]:
        """The sections for which the release has content, by their keys."""
        _ = self.interface.gettext
        summary = release.summary
        is_ontology = summary.nature == "ontology"
        names = {}
        if is_ontology and summary.in_use.get("class"):
            names[TERM_TREES["class"]] = _("Classes")
        if is_ontology and summary.in_use.get("property"):
            names[TERM_TREES["property"]] = _("Properties")
        if summary.concepts:
            names["tree"] = _("Hierarchy")
        if release.is_stored:
            names["index"] = _("A–Z")
        if summary.collections:
            names["collections"] = _("Collections")
        if self.live and (summary.items or summary.things):
            names["items"] = _("Items")
        if self.live and summary.concepts and self.visit.catalog.collections_using(dataset):
            names["usage"] = _("Usage")
        return names

    def search_indexes(self) -> list[str]:
        """In an export for Pages, the addresses of the files that this page's search box reads."""
        datasets = [self.dataset] if self.dataset else self.visit.catalog.listed
        return [self.urls.search_index(dataset, self.language) for dataset in datasets]

    def shared(self, template: str) -> Markup:
        """A template that comes out the same on all pages of this release, language and section."""
        return self.fragment(template, self._fill, template, {})

    def fragment(self, name: Hashable, make: Callable[..., str], *arguments: object) -> Markup:
        """`make(*arguments)`, cached under `name` for this release, language and section."""
        return self.visit.snapshot.overrides.fragment((name, self._place), make, *arguments)

    def language_links(self) -> Markup:
        """The links to this page in each of its languages."""
        links = []
        for tag, address in self.translations.items():
            current = CURRENT if tag == self.language else ""
            name = self.linker.span(Literal(language_name(tag), tag))
            links.append(f'<a href="{escape(address)}" hreflang="{tag}"{current}>{name}</a>')
        return Markup("\n".join(links))

    def render(
        self,
        template: str,
        headers: Mapping[str, str] | None = None,
        cache: str = SHORT,
        status: int = 200,
        **values: Any,
    ) -> Response:
        """The page that `template` makes of `values`. Without `headers` it counts as negotiated."""
        if headers is None:
            headers = {"Vary": NEGOTIATED}
        html = self._fill(template, values)
        if self.visit.chosen_interface:
            html = _keeping_interface(html, self.visit.chosen_interface)
        fields = {"Content-Language": self.language, **headers}
        return respond(well_formed(html), "text/html", fields, cache, status)

    def _fill(self, template: str, values: dict[str, Any]) -> str:
        snapshot, interface = self.visit.snapshot, self.interface
        templates = snapshot.overrides.templates(interface.language)
        site_title = snapshot.settings.title_in(interface.language)
        return templates.get_template(template).render(
            values,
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
            interface=interface,
            text=self.linker.text,
            site_title=site_title or interface.gettext("Linked Data"),
        )


def _keeping_interface(html: str, language: str) -> str:
    """The page with `ui` added to its links and forms within the site."""

    def with_parameter(link: re.Match[str]) -> str:
        if re.search(r"[?;]ui=", link["address"]):
            return link.group()
        separator = "&amp;" if "?" in link["address"] else "?"
        return f"{link.group()}{separator}ui={language}"

    def with_field(form: re.Match[str]) -> str:
        return f'{form.group()}<input type="hidden" name="ui" value="{language}"/>'

    html = _OWN_LINK.sub(with_parameter, html)
    return _GET_FORM.sub(with_field, html)
