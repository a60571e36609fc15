"""What the views need to know when their answers are to become files."""

from collections.abc import Collection
from dataclasses import dataclass

from lodserver.history.cache.comparisons import Comparisons
from lodserver.rdf.model.header import is_standard
from lodserver.site.versions import LATEST
from lodserver.vocab.release import Release
from lodserver.web.downloads import Download

PAGES_FORMATS = ("ttl", "rdf", "jsonld")  # Of each resource, in an export for Pages.
_LARGEST_PLAIN = 1_000_000  # In bytes, of a download that is not only zipped.


@dataclass(frozen=True)
class Export:
    """An export for a web server of one's own, or one `for_pages`: a host of plain files."""

    for_pages: bool = False
    versions: Collection[str] = ()  # Those that were asked for, besides the latest.
    comparisons: Comparisons | None = None

    def formats_of(self, iri: str, release: Release) -> tuple[str, ...]:
        """The RDF formats of a resource in an export for Pages. Standards publish their own."""
        is_borrowed = is_standard(iri) and not is_standard(release.paths.namespace)
        return () if is_borrowed else PAGES_FORMATS

    def has_pages(self, version: str) -> bool:
        """Whether the resources of a release have pages at the addresses with that version."""
        if version == LATEST or version in self.versions:
            return True
        return not self.for_pages and not self.versions

    def has_downloads(self, version: str) -> bool:
        """Whether a release's downloads are at the addresses with that version."""
        return self.for_pages or self.has_pages(version)

    def has_plain(self, version: str, download: Download) -> bool:
        """Whether a download is there unzipped too."""
        is_small = download.member.file_size <= _LARGEST_PLAIN
        return (
            not self.for_pages or is_small or (version == LATEST and download.name.endswith("ttl"))
        )
