"""Memento (RFC 7089): a stable URI is its own TimeGate, and numbered documents are mementos."""

from datetime import date
from functools import lru_cache

from werkzeug.http import http_date, parse_date

from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.http.responses import link_header
from lodserver.web.pages.i18n import later
from lodserver.web.urls import HeaderLink
from lodserver.web.visit import Refusal, Visit

LINK_FORMAT = "application/link-format"
_TIMEMAP_TYPE = f'; type="{LINK_FORMAT}"'


@lru_cache(maxsize=256)
def datetime_of(iso_date: str) -> str:
    """A release's date as HTTP writes it."""
    return http_date(date.fromisoformat(iso_date))


def _holders(dataset: Dataset, iri: str) -> list[Release]:
    """The releases that have the resource, oldest first."""
    having = (release for release in dataset.releases.values() if release.has_documents(iri))
    return sorted(having, key=lambda release: release.record.date)


def release_at(dataset: Dataset, iri: str, accept_datetime: str) -> Release:
    """The resource's release that was current at that time, or its first if none was yet."""
    moment = parse_date(accept_datetime)
    if not moment:
        example = "Wed, 21 Jun 2017 00:00:00 GMT"
        raise Refusal(400, later("Accept-Datetime must be a date like {example}."), example=example)
    holders = _holders(dataset, iri)
    earlier = [release for release in holders if release.record.date <= moment.date().isoformat()]
    if earlier:
        return earlier[-1]
    return holders[0]


def links(visit: Visit, dataset: Dataset, iri: str, origin: str = "") -> list[HeaderLink]:
    """The links to a resource's stable URI and to its TimeMap."""
    stable_url = origin + visit.urls.stable(dataset, iri)
    return [HeaderLink(stable_url, "original timegate"), _timemap_link(visit, dataset, iri, origin)]


def _timemap_link(visit: Visit, dataset: Dataset, iri: str, origin: str) -> HeaderLink:
    address = origin + visit.urls.document(dataset, LATEST, iri, "timemap")
    return HeaderLink(address, "timemap", _TIMEMAP_TYPE)


def links_of_latest(visit: Visit, dataset: Dataset, iri: str) -> list[HeaderLink]:
    """The links to the TimeGate and the TimeMap, for a document of `latest`.

    Such a document changes, so it is an original resource itself, and no memento.
    """
    origin = visit.public_origin
    stable_url = origin + visit.urls.stable(dataset, iri)
    return [HeaderLink(stable_url, "timegate"), _timemap_link(visit, dataset, iri, origin)]


def timemap(visit: Visit, dataset: Dataset, iri: str) -> str:
    """The TimeMap of a resource, which lists its document in each release."""
    holders = _holders(dataset, iri)
    first, last = holders[0], holders[-1]
    origin = visit.public_origin
    original, own = links(visit, dataset, iri, origin)
    period = f'; from="{datetime_of(first.record.date)}"; until="{datetime_of(last.record.date)}"'
    entries = [original, HeaderLink(own.address, "self", own.attributes + period)]
    for release in holders:
        relations = []
        if release is first:
            relations.append("first")
        if release is last:
            relations.append("last")
        relations.append("memento")
        address = origin + visit.urls.document(dataset, release.version, iri, "about")
        attributes = f'; datetime="{datetime_of(release.record.date)}"'
        entries.append(HeaderLink(address, " ".join(relations), attributes))
    return ",\n".join(link_header([entry]) for entry in entries) + "\n"
