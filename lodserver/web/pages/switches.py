"""The links from a resource's page to its other releases, languages and formats."""

from collections.abc import Sequence
from urllib.parse import quote

from markupsafe import Markup

from lodserver.rdf.formats import FORMATS, Format
from lodserver.site.versions import LATEST
from lodserver.web.pages.markup import escape
from lodserver.web.rendering import Frame


class Switches:
    def __init__(self, frame: Frame, iri: str, formats: Sequence[Format]) -> None:
        assert frame.dataset
        dataset, urls, language = frame.dataset, frame.urls, frame.language
        self._frame = frame
        self._formats = formats
        self._base = urls.document(dataset, frame.version, iri, "about")
        self._pages = {
            version: urls.page(dataset, version, iri, other.language_for(language))
            if other is frame.release or other.has_documents(iri)
            else ""
            for version, other in reversed(dataset.releases.items())
        }
        self.latest = self._pages[dataset.latest.version] and urls.page(
            dataset, LATEST, iri, dataset.latest.language_for(language)
        )
        self.history = urls.document(dataset, LATEST, iri, f"history?lang={language}")
        tree = f"{frame.version}/tree?lang={language}&uri={quote(iri, ':/')}"
        self.tree = urls.releases(dataset, tree)

    def head(self, canonical: str) -> Markup:
        links = [f'<link rel="canonical" href="{escape(canonical)}"/>']
        links += [
            f'<link rel="alternate" hreflang="{tag}" href="{escape(address)}"/>'
            for tag, address in self._frame.translations.items()
            if tag != self._frame.language
        ]
        links += [
            f'<link rel="alternate" type="{f.media_type}" href="{self._base}.{f.extension}"/>'
            for f in self._formats
            if f.extension in FORMATS
        ]
        return Markup("\n".join(links))

    def releases(self) -> Markup:
        assert self._frame.release
        _ = self._frame.interface.gettext
        missing, latest = _("Not in this release"), _("latest")
        items: list[str] = []
        for version, address in self._pages.items():
            if address:
                current = ' aria-current="true"' * (version == self._frame.release.version)
                item = f'<a href="{address}"{current}>{version}</a>'
            else:
                item = f'<s title="{missing}">{version}</s>'
            items.append(item if items else f"{item} <small>{latest}</small>")
        return Markup("".join([f"<li>{item}</li>" for item in items]))

    def formats(self) -> Markup:
        links = [
            f'<li><a href="{self._base}.{f.extension}">{f.name}</a></li>' for f in self._formats
        ]
        return Markup("".join(links))
