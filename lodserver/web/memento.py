"""Memento (RFC 7089): a stable URI is its own TimeGate, and numbered documents are mementos."""

from datetime import date
from functools import lru_cache

from werkzeug.http import http_date, parse_date

from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.i18n import later
from lodserver.web.responses import link_header
from lodserver.web.visit import Refusal, Visit

LINK_FORMAT = "application/link-format"


@lru_cache(maxsize=256)
def datetime_of(iso_date: str) -> str:
    return http_date(date.fromisoformat(iso_date))


def _holders(dataset: Dataset, iri: str) -> list[Release]:
    having = (release for release in dataset.releases.values() if release.has_documents(iri))
    return sorted(having, key=lambda release: release.record.date)


def release_at(dataset: Dataset, iri: str, accept_datetime: str) -> Release:
    """The release that was current then. Before the first, the first."""
    if not (moment := parse_date(accept_datetime)):
        example = "Wed, 21 Jun 2017 00:00:00 GMT"
        raise Refusal(400, later("Accept-Datetime must be a date like {example}."), example=example)
    holders = _holders(dataset, iri)
    earlier = [release for release in holders if release.record.date <= moment.date().isoformat()]
    return earlier[-1] if earlier else holders[0]


def links(visit: Visit, dataset: Dataset, iri: str, origin: str = "") -> list[tuple[str, str, str]]:
    timemap_url = visit.urls.document(dataset, LATEST, iri, "timemap")
    return [
        (origin + visit.urls.stable(dataset, iri), "original timegate", ""),
        (origin + timemap_url, "timemap", f'; type="{LINK_FORMAT}"'),
    ]


def links_of_latest(visit: Visit, dataset: Dataset, iri: str) -> list[tuple[str, str, str]]:
    """A document of `latest` changes, so it is an original resource itself, and no memento."""
    (timegate, _, _), timemap_link = links(visit, dataset, iri, visit.public_origin)
    return [(timegate, "timegate", ""), timemap_link]


def timemap(visit: Visit, dataset: Dataset, iri: str) -> str:
    holders, origin = _holders(dataset, iri), visit.public_origin
    original, (own, _, media_type) = links(visit, dataset, iri, origin)
    first, last = (datetime_of(holders[end].record.date) for end in (0, -1))
    lines = [original, (own, "self", f'{media_type}; from="{first}"; until="{last}"')]
    for release in holders:
        ends = "first " * (release is holders[0]) + "last " * (release is holders[-1])
        address = origin + visit.urls.document(dataset, release.version, iri, "about")
        lines.append(
            (address, f"{ends}memento", f'; datetime="{datetime_of(release.record.date)}"')
        )
    return ",\n".join(link_header([line]) for line in lines) + "\n"
