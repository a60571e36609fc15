"""Stable URIs and /lookup, which redirect to the best document."""

import re
from contextlib import suppress
from urllib.parse import quote, unquote

from flask import Blueprint, Response

from lodserver.errors import StoreError
from lodserver.site.moves import other_protocol
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web import memento
from lodserver.web.downloads import downloads_of
from lodserver.web.i18n import later
from lodserver.web.negotiation import DOCUMENT_OFFERS, HTML
from lodserver.web.responses import NEGOTIATED, link_header, redirect
from lodserver.web.views.documents import best_name, holding_version, unknown_resource
from lodserver.web.views.pubby import see_pubby_document
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("resources", __name__)


def see_document(visit: Visit, dataset: Dataset, version: str, iri: str) -> Response:
    moment = visit.environ.get("HTTP_ACCEPT_DATETIME") if version == LATEST else None
    holder = holding_version(visit, dataset, version, iri)
    if moment:
        holder = memento.release_at(dataset, iri, moment).version
    location = visit.urls.document(dataset, holder, iri, best_name(visit, dataset, holder, iri))
    response = redirect(location, 302 if moment else 303, f"{NEGOTIATED}, Accept-Datetime")
    if version == LATEST:
        response.headers["Link"] = link_header(
            memento.links(visit, dataset, iri, visit.public_origin)
        )
    return response


def see_release(visit: Visit, dataset: Dataset, release: Release) -> Response:
    """Leads a browser to the release's start page, and a program to all of its RDF."""
    if iri := release.whole_iri:
        return see_document(visit, dataset, release.version, iri)
    offered = downloads_of(dataset, release)
    for extension in visit.acceptable(DOCUMENT_OFFERS):
        if extension == HTML:
            break
        if extension in offered:
            path = f"download/{offered[extension].name}"
            return redirect(visit.urls.release(dataset, release.version, path), vary=NEGOTIATED)
    return see_document(visit, dataset, release.version, release.root)


def resolve_version_iri(visit: Visit) -> Response | None:
    """The answer, if the request's URL is that of an `owl:versionIRI`."""
    path = visit.site_path.rstrip("/")
    for dataset in visit.catalog.datasets.values():
        if dataset.version_iris:
            release = dataset.version_paths(unquote(visit.urls.prefix)).get(path)
            if release:
                return see_release(visit, dataset, release)
    return None


def resolve(visit: Visit) -> Response | None:
    """The answer, if the request's URL is that of a described IRI."""
    query = visit.query_string.decode(errors="replace")
    if answer := resolve_version_iri(visit) or see_pubby_document(visit):
        return answer
    for dataset, rest in visit.catalog.mounted_over(visit.site_path):
        if iri := dataset.resolve(rest, query):
            return see_document(visit, dataset, LATEST, iri)
    # Rewriting may bring IRIs to this server that lie outside the dataset's namespace.
    for dataset in visit.catalog.datasets.values():
        if target := dataset.settings.rewrite_to:
            start = visit.path_of(target)
            address = unquote(target) + visit.site_path.removeprefix(start)
            if visit.site_path.startswith(start) and (iri := dataset.described(address, query)):
                return see_document(visit, dataset, LATEST, iri)
    # Asking a store comes last, and its failure must not turn every unknown address into an error.
    for dataset in sorted(visit.catalog.datasets.values(), key=lambda dataset: not dataset.stored):
        with suppress(StoreError):
            if iri := dataset.on_its_host(visit.site_path, query, visit.urls.prefix):
                return see_document(visit, dataset, LATEST, iri)
    return None


@blueprint.get("/<path:_path>")
def stable_uri(_path: str) -> Response:
    if answer := resolve(current_visit()):
        return answer
    raise Refusal(404, later("Nothing is published at this address."))


@blueprint.get("/lookup")
def lookup() -> Response:
    visit = current_visit()
    given = visit.args.get("uri", "").strip().removeprefix("<").removesuffix(">")
    if not given:
        raise Refusal(400, later("Name the resource, as in /lookup?uri=IRI."))
    version = visit.args.get("version") or LATEST
    homes = visit.catalog.likely_homes(given)
    having = [dataset for dataset in homes if dataset.release(version)]
    if homes and not having:
        visit.release(version, homes[0])
    for iri in _spellings(given):
        for dataset in having:
            if version == LATEST and iri in dataset.version_iris:
                return see_release(visit, dataset, dataset.version_iris[iri])
            holder = dataset.last_with(iri)
            if holder and (version == LATEST or dataset.releases[version].has_documents(iri)):
                return see_document(visit, dataset, version, iri)
    raise unknown_resource(visit, homes[0] if homes else None, given)


def _spellings(iri: str) -> list[str]:
    """The IRI, then what it may have been before a browser or a person passed it on."""
    escaped = re.sub(r"[^\x00-\x7f]+", lambda match: quote(match[0]), iri)
    return list(
        dict.fromkeys([iri, iri.replace(" ", "+"), unquote(iri), escaped, other_protocol(iri)])
    )
