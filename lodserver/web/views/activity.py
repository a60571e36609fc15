"""The feed of changed concepts: Entity Metadata Management 1.0, a use of Activity Streams."""

from math import ceil
from typing import Any

from flask import Blueprint, Response

from lodserver.history.activities import activities
from lodserver.rdf.namespaces import OWL, RDF, SKOS
from lodserver.rdf.storage import to_json
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import StoredRelease
from lodserver.web.http.responses import respond
from lodserver.web.pages.i18n import later
from lodserver.web.urls import Urls
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("activity", __name__, subdomain="dataset")

PER_PAGE = 500
_CONTEXT = ["https://www.w3.org/ns/activitystreams", "https://emm-spec.org/1.0/context.json"]
_TYPES = {
    "concept": SKOS.Concept,
    "collection": SKOS.Collection,
    "class": OWL.Class,
    "property": RDF.Property,
}


def page_addresses(urls: Urls, dataset: Dataset, release: StoredRelease) -> list[str]:
    """The pages with a release's activities. There is one even if nothing has changed."""
    count = ceil(len(activities(dataset.previous(release), release)) / PER_PAGE) or 1
    folder = urls.releases(dataset, f"activity/{release.version}")
    return [f"{folder}/{number}.json" for number in range(1, count + 1)]


def _page(visit: Visit, release: StoredRelease, position: int) -> dict[str, str]:
    address = page_addresses(visit.urls, visit.dataset, release)[position]
    return {"id": visit.public_origin + address, "type": "OrderedCollectionPage"}


def _collection(visit: Visit) -> dict[str, str]:
    address = visit.urls.releases(visit.dataset, "activity.json")
    return {"id": visit.public_origin + address, "type": "OrderedCollection"}


def _respond(document: dict[str, Any]) -> Response:
    return respond(to_json({"@context": _CONTEXT, **document}), "application/activity+json")


@blueprint.get("/version/activity.json")
def entry_point() -> Response:
    """Where the feed starts and ends. Its activities run from the oldest to the newest."""
    visit = current_visit()
    dataset = visit.dataset
    first, last = visit.stored(next(iter(dataset.releases))), visit.stored(LATEST)
    visit.take_turn()
    download = visit.urls.release(dataset, LATEST, f"download/{dataset.id}.ttl.zip")
    return _respond(
        {
            "summary": dataset.title(last.default_language).value,
            **_collection(visit),
            "url": visit.public_origin + download,
            "first": _page(visit, first, 0),
            "last": _page(visit, last, -1),
        }
    )


@blueprint.get("/version/activity/<version>/<int:number>.json")
def change_set(version: str, number: int) -> Response:
    """One page of the activities of one release."""
    visit = current_visit()
    dataset, release = visit.dataset, visit.stored(version)
    visit.take_turn()
    count = len(page_addresses(visit.urls, dataset, release))
    if not 1 <= number <= count:
        raise Refusal(404, later("Nothing is published at this address."))
    page: dict[str, Any] = {**_page(visit, release, number - 1), "partOf": _collection(visit)}
    previous = dataset.previous(release)
    if number > 1:
        page["prev"] = _page(visit, release, number - 2)
    elif previous:
        page["prev"] = _page(visit, previous, -1)
    if number < count:
        page["next"] = _page(visit, release, number)
    elif release is not dataset.latest:
        page["next"] = _page(visit, dataset.stored[dataset.stored.index(release) + 1], 0)
    moment = f"{release.record.date}T00:00:00Z"
    page["orderedItems"] = [
        {
            "summary": f"{type_} in release {release.version}",
            "type": type_,
            "published": moment,
            "endTime": moment,
            "object": {"id": iri, "type": _TYPES[kind], "updated": moment},
        }
        for type_, iri, kind in activities(previous, release)[(number - 1) * PER_PAGE :][:PER_PAGE]
    ]
    return _respond(page)
