"""What a first visitor looks for on a vocabulary's start page, and the way to its editors."""

import re
from urllib.parse import quote

from lodserver.history.published import Tally
from lodserver.rdf.namespaces import split_iri
from lodserver.vocab.release import Release, StoredRelease
from lodserver.web.downloads import downloads_of
from lodserver.web.rendering import Frame
from lodserver.web.urls import with_query


class Overview:
    def __init__(self, frame: Frame, release: Release) -> None:
        assert frame.dataset
        self._frame = frame
        self._release = release
        self._dataset = frame.dataset
        self.downloads = list(downloads_of(frame.dataset, release).values())
        self.previous = frame.dataset.previous(release) if frame.has_reports else None

    @property
    def news(self) -> Tally | None:
        """What has changed since the release before."""
        if not self.previous or not isinstance(self._release, StoredRelease):
            return None
        return self._frame.visit.snapshot.derived.tally(self.previous, self._release)

    @property
    def citation(self) -> str:
        release, language = self._release, self._frame.language
        title = self._dataset.title(language).value
        authors = ", ".join(release.summary.publishers)
        year = release.record.date[:4]
        start = f"{authors} ({year}). {title}." if authors else f"{title} ({year})."
        version = self._frame.interface.gettext("Release {version}").format(version=release.version)
        return f"{start} {version}. {release.graph_name}"

    @property
    def contact(self) -> str:
        """An address to link to, or ""."""
        return re.sub(r"\{\w+\}", "", self._release.contact)


def filled(address: str, iri: str, label: str) -> str:
    """An address from the settings, with a resource in place of {label}, {id} and {uri}."""
    values = {"label": " ".join(label.split()), "id": split_iri(iri)[1], "uri": iri}
    return re.sub(r"\{(label|id|uri)\}", lambda match: quote(values[match[1]], ""), address)


def comment_address(frame: Frame, release: Release, iri: str, label: str) -> str:
    """Where to send a comment on a resource, or "". A home page in the data is no such place."""
    assert frame.dataset
    contact, title = release.contact, " ".join(label.split())
    if frame.dataset.settings.contact and "{" in contact:
        return filled(contact, iri, label)
    if contact.startswith("mailto:"):
        return f"{contact.partition('?')[0]}?subject={quote(title, '')}&body={quote(iri, '')}"
    if frame.dataset.settings.contact:
        query = with_query("", title=title, body=iri)
        return contact + (query.replace("?", "&", 1) if "?" in contact else query)
    return ""
