"""What a first visitor looks for on a vocabulary's start page, and the way to its editors."""

import re
from urllib.parse import quote

from lodserver.history.published import Tally
from lodserver.rdf.namespaces import split_iri
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import all_mappings
from lodserver.vocab.release import Release, StoredRelease
from lodserver.web.downloads import downloads_of
from lodserver.web.pages.kinds import Kind, kinds_of_thing
from lodserver.web.pages.rendering import Frame
from lodserver.web.urls import with_query

_PLACEHOLDER = re.compile(r"\{(label|id|uri)\}")


class Overview:
    """The facts that a vocabulary's start page gives at a glance."""

    def __init__(self, frame: Frame, release: Release) -> None:
        assert frame.dataset
        self._frame = frame
        self._release = release
        self._dataset = frame.dataset
        self.downloads = list(downloads_of(frame.dataset, release).values())
        self.previous: StoredRelease | None = None
        if frame.has_reports:
            self.previous = frame.dataset.previous(release)

    @property
    def kinds(self) -> list[Kind]:
        """The kinds of thing that plain data has."""
        return kinds_of_thing(self._frame, self._release)

    @property
    def news(self) -> Tally | None:
        """What has changed since the release before."""
        if not self.previous or not isinstance(self._release, StoredRelease):
            return None
        return self._frame.visit.snapshot.results.tally(self.previous, self._release)

    @property
    def citation(self) -> str:
        """How to cite the release."""
        release, language = self._release, self._frame.language
        title = self._dataset.title(language).value
        authors = ", ".join(release.summary.publishers)
        year = release.record.date[:4]
        start = f"{title} ({year})."
        if authors:
            start = f"{authors} ({year}). {title}."
        version = self._frame.interface.gettext("Release {version}").format(version=release.version)
        return f"{start} {version}. {release.graph_name}"

    @property
    def has_mappings(self) -> bool:
        """Whether the release has an overview of its mappings."""
        catalog, release = self._frame.visit.catalog, self._release
        if not isinstance(release, StoredRelease) or self._dataset in catalog.supplements:
            return False
        if release.summary.linksets:
            return True
        return len(catalog.datasets) > 1 and any(all_mappings(catalog, release))

    @property
    def proposal(self) -> str:
        """Where to suggest a term, or ""."""
        return proposal_address(self._frame)

    @property
    def contact(self) -> str:
        """The editors' address without its placeholders, or ""."""
        return re.sub(r"\{\w+\}", "", self._release.contact)


def filled(address: str, iri: str, label: str) -> str:
    """An address from the settings, with a resource in place of {label}, {id} and {uri}."""
    _, local_name = split_iri(iri)
    values = {"label": " ".join(label.split()), "id": local_name, "uri": iri}
    return _PLACEHOLDER.sub(lambda match: quote(values[match.group(1)], ""), address)


def comment_address(frame: Frame, release: Release, iri: str, label: str) -> str:
    """Where to send a comment on a resource, or "". A home page in the data is no such place."""
    assert frame.dataset
    return _address(frame.dataset, release, iri, label)


def _address(dataset: Dataset, release: Release, iri: str, label: str) -> str:
    contact = release.contact
    is_from_settings = bool(dataset.settings.contact)
    if is_from_settings and "{" in contact:
        return filled(contact, iri, label)
    title = " ".join(label.split())
    if contact.startswith("mailto:"):
        mailbox, _, _ = contact.partition("?")
        return f"{mailbox}?subject={quote(title, '')}&body={quote(iri, '')}"
    if not is_from_settings:
        return ""
    query = with_query("", title=title, body=iri)
    if "?" in contact:
        query = query.replace("?", "&", 1)
    return contact + query


def proposal_address(frame: Frame, term: str = "") -> str:
    """Where to suggest a term for the page's thesaurus, or for the site's only one, or ""."""
    datasets = [frame.dataset] if frame.dataset else frame.visit.catalog.listed
    if len(datasets) != 1 or not datasets[0].latest.summary.concepts:
        return ""
    (dataset,) = datasets
    _ = frame.interface.gettext
    title = f"{_('Suggest a term')}: {term}"
    return _address(dataset, dataset.latest, dataset.latest.root, title)
