"""Filling a template, inside the frame that all pages share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from flask import Response
from jinja2 import Environment, PackageLoader, StrictUndefined
from jinja2.ext import Extension

from lodserver.site.versions import LATEST
from lodserver.vocab.catalog import Dataset
from lodserver.vocab.release import Release
from lodserver.web.i18n import (
    INTERFACE_LANGUAGES,
    direction,
    interface_for,
    is_known_language,
    language_name,
)
from lodserver.web.pages.markup import Linker, outside_link
from lodserver.web.responses import NEGOTIATED, SHORT, respond
from lodserver.web.visit import Visit


class _Unindent(Extension):
    """Indentation is for the template's reader, and would only fill the cache."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^ +", "", source)


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("lodserver.web"),
        extensions=[_Unindent],
        autoescape=True,
        trim_blocks=True,
        undefined=StrictUndefined,
        auto_reload=False,
    )
    environment.globals.update(language_name=language_name, outside_link=outside_link)
    return environment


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
        languages = release.languages if release else INTERFACE_LANGUAGES
        translations = {tag: visit.changed(lang=tag) for tag in languages}
        return cls(visit, visit.language(release), dataset, version, section, translations)

    def __post_init__(self) -> None:
        self.urls = self.visit.urls
        self.interface = interface_for(self.language)
        self.release: Release | None = self.dataset.release(self.version) if self.dataset else None
        self.outdated = bool(self.dataset and self.release is not self.dataset.latest)
        self.linker = Linker(
            self.urls, self.visit.catalog, self.language, self.dataset, self.version
        )

    def url(self, path: str = "", **parameters: object) -> str:
        """A page of this release, in this language."""
        assert self.dataset
        return self.urls.release(self.dataset, self.version, path, lang=self.language, **parameters)

    def sections(self) -> list[tuple[str, str, str]]:
        """The navigation: each entry's key, name and address."""
        _, urls, language = self.interface.gettext, self.urls, self.language
        if not self.dataset:
            return [("sparql", "SPARQL", urls.sparql(lang=language))]
        version = "" if self.version == LATEST else self.version
        assert self.release
        summary, using = self.release.summary, self.visit.catalog.collections_using(self.dataset)
        return [
            *([("tree", _("Hierarchy"), self.url("tree"))] if summary.concepts else []),
            ("index", _("A–Z"), self.url("index")),
            *(
                [("collections", _("Collections"), self.url("collections"))]
                if summary.collections
                else []
            ),
            *([("items", _("Items"), self.url("items"))] if summary.items else []),
            *([("usage", _("Usage"), self.url("usage"))] if summary.concepts and using else []),
            ("releases", _("Releases"), urls.releases(self.dataset, lang=language)),
            ("sparql", "SPARQL", urls.sparql(self.dataset, version=version, lang=language)),
            ("api", "API", urls.api(self.dataset, lang=language)),
        ]

    def render(
        self,
        template: str,
        headers: Mapping[str, str] | None = None,
        cache: str = SHORT,
        status: int = 200,
        **values: Any,
    ) -> Response:
        settings = self.visit.snapshot.settings
        gettext = self.interface.gettext
        html = (
            templates()
            .get_template(template)
            .render(
                _=gettext,
                frame=self,
                visit=self.visit,
                urls=self.urls,
                dataset=self.dataset,
                release=self.release,
                language=self.language,
                page_language=self.language if is_known_language(self.language) else "en",
                direction=direction(self.language),
                interface=self.interface,
                text=self.linker.text,
                site_title=settings.title or gettext("Linked Data"),
                **values,
            )
        )
        fields = {"Vary": NEGOTIATED} if headers is None else dict(headers)
        return respond(
            html, "text/html", {"Content-Language": self.language, **fields}, cache, status
        )
