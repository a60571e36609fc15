"""The links from a resource's page to its other releases, languages and formats."""

from collections.abc import Sequence
from urllib.parse import quote

from markupsafe import Markup

from lodserver.rdf.formats import FORMATS, Format
from lodserver.site.versions import LATEST
from lodserver.web.pages.markup import CURRENT, escape
from lodserver.web.pages.rendering import Frame


class Switches:
    """What the template of a resource's page has as `links`."""

    def __init__(self, frame: Frame, iri: str, formats: Sequence[Format]) -> None:
        assert frame.dataset
        dataset, urls, language = frame.dataset, frame.urls, frame.language
        export = frame.visit.export
        self._frame = frame
        self._formats = formats
        if export and export.for_pages:
            offered = export.formats_of(iri, frame.release or dataset.latest)
            self._formats = [format_ for format_ in formats if format_.extension in offered]
        self._base = urls.document(dataset, frame.version, iri, "about")
        self._pages = {}  # By version, latest first. It is "" where a release lacks the resource.
        for version, release in reversed(dataset.releases.items()):
            address = ""
            if release is frame.release or release.has_documents(iri):
                address = urls.page(dataset, version, iri, release.language_for(language))
                if export and export.for_pages and not export.has_pages(version):
                    is_latest = release is dataset.latest
                    address = (
                        address if is_latest else urls.release(dataset, version, lang=language)
                    )
            self._pages[version] = address
        self.latest = ""
        if self._pages[dataset.latest.version]:
            self.latest = urls.page(dataset, LATEST, iri, dataset.latest.language_for(language))
        self.history = urls.document(dataset, LATEST, iri, f"history?lang={language}")
        tree = f"{frame.version}/tree?lang={language}&uri={quote(iri, ':/')}"
        self.tree = urls.releases(dataset, tree)

    def head(self, canonical: str) -> Markup:
        """The `link` elements for the canonical address, the other languages and the formats."""
        links = [f'<link rel="canonical" href="{escape(canonical)}"/>']
        for tag, address in self._frame.translations.items():
            if tag != self._frame.language:
                links.append(f'<link rel="alternate" hreflang="{tag}" href="{escape(address)}"/>')
        for format_ in self._formats:
            if format_.extension in FORMATS:
                address = f"{self._base}.{format_.extension}"
                links.append(
                    f'<link rel="alternate" type="{format_.media_type}" href="{address}"/>'
                )
        return Markup("\n".join(links))

    def releases(self) -> Markup:
        """A list item for each release, struck out where it lacks the resource."""
        assert self._frame.release
        _ = self._frame.interface.gettext
        missing, latest = _("Not in this release"), _("latest")
        items: list[str] = []
        for version, address in self._pages.items():
            if not address:
                html = f'<s title="{missing}">{version}</s>'
            elif version == self._frame.release.version:
                html = f'<a href="{address}"{CURRENT}>{version}</a>'
            else:
                html = f'<a href="{address}">{version}</a>'
            if not items:
                html += f" <small>{latest}</small>"
            items.append(f"<li>{html}</li>")
        return Markup("".join(items))

    def formats(self) -> Markup:
        """A list item for each format that the resource's data comes in."""
        items = [
            f'<li><a href="{self._base}.{format_.extension}">{format_.name}</a></li>'
            for format_ in self._formats
        ]
        return Markup("".join(items))
