"""Stable URIs and /lookup, which redirect to the best document."""

import re
from contextlib import suppress
from urllib.parse import quote, unquote

from flask import Blueprint, Response

from lodserver.errors import StoreError
from lodserver.rdf.arks import other_ark_form
from lodserver.site.moves import other_protocol
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.mappings import Mappings, homes_of_matches
from lodserver.vocab.release import Release
from lodserver.web.downloads import downloads_of
from lodserver.web.http import memento
from lodserver.web.http.negotiation import HTML
from lodserver.web.http.responses import NEGOTIATED, link_header, redirect
from lodserver.web.pages.i18n import later
from lodserver.web.views.documents import best_name, holding_version, unknown_resource
from lodserver.web.views.pubby import see_pubby_document
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("resources", __name__)


def see_document(visit: Visit, dataset: Dataset, version: str, iri: str) -> Response:
    """Leads to the resource's best document. For `latest`, Accept-Datetime may pick the release."""
    holder = holding_version(visit, dataset, version, iri)
    status = 303
    moment = visit.environ.get("HTTP_ACCEPT_DATETIME")
    if moment and version == LATEST:
        holder = memento.release_at(dataset, iri, moment).version
        status = 302
    acceptable = None
    if visit.release(holder, dataset).stands_for_whole(iri):
        acceptable = visit.acceptable_for_ontology()
    name = best_name(visit, dataset, holder, iri, acceptable)
    location = visit.urls.document(dataset, holder, iri, name)
    response = redirect(location, status, f"{NEGOTIATED}, Accept-Datetime")
    if version == LATEST:
        links = memento.links(visit, dataset, iri, visit.public_origin)
        response.headers["Link"] = link_header(links)
    return response


def see_namesake(visit: Visit, version: str, path: str) -> Response | None:
    """Leads to the resource that has this path in a release, if one is named like a page."""
    iri = visit.dataset.iri_at(version, path)
    if iri and visit.dataset.last_with(iri):
        return see_document(visit, visit.dataset, version, iri)
    return None


def see_release(visit: Visit, dataset: Dataset, release: Release) -> Response:
    """Leads a browser to the release's start page, and a program to all of its RDF."""
    if release.whole_iri:
        return see_document(visit, dataset, release.version, release.whole_iri)
    offered = downloads_of(dataset, release)
    for extension in visit.acceptable_for_ontology():
        if extension == HTML:
            break
        if extension in offered:
            path = f"download/{offered[extension].name}"
            return redirect(visit.urls.release(dataset, release.version, path), vary=NEGOTIATED)
    return see_document(visit, dataset, release.version, release.root)


def resolve_version_iri(visit: Visit) -> Response | None:
    """The redirect to a release if the URL is its `owl:versionIRI`, or else None."""
    by_path = visit.catalog.version_paths(unquote(visit.urls.prefix))
    found = by_path.get(visit.site_path.rstrip("/"))
    return see_release(visit, *found) if found else None


def resolve(visit: Visit) -> Response | None:
    """The redirect to a document if the URL is that of a described IRI, or else None."""
    answer = resolve_version_iri(visit) or see_pubby_document(visit)
    if answer:
        return answer
    query = visit.query_string.decode(errors="replace")
    mounted = visit.catalog.mounted_over(visit.site_path)
    for dataset, rest in sorted(mounted, key=lambda pair: pair[0] in visit.catalog.supplements):
        iri = dataset.resolve(rest, query)
        if iri:
            return see_document(visit, dataset, LATEST, iri)
    return _resolve_rewritten(visit, query) or _resolve_on_host(visit, query)


def _resolve_rewritten(visit: Visit, query: str) -> Response | None:
    """Resolves an IRI that rewriting has brought here, although it lies outside the namespace."""
    for dataset in visit.catalog.datasets.values():
        target = dataset.settings.rewrite_to
        if not target:
            continue
        start = visit.path_of(target)
        if visit.site_path.startswith(start):
            address = unquote(target) + visit.site_path.removeprefix(start)
            iri = dataset.described(address, query)
            if iri:
                return see_document(visit, dataset, LATEST, iri)
    return None


def _resolve_on_host(visit: Visit, query: str) -> Response | None:
    """Resolves any other IRI that has the host of a dataset and the path of the request."""
    # Asking a store comes last, and its failure must not turn every unknown address into an error.
    paths = [visit.site_path, unquote(visit.urls.prefix) + visit.site_path]
    stored_first = sorted(
        visit.catalog.may_describe(paths=paths), key=lambda dataset: not dataset.stored
    )
    for dataset in stored_first:
        with suppress(StoreError):
            iri = dataset.on_its_host(visit.site_path, query, visit.urls.prefix)
            if iri:
                return see_document(visit, dataset, LATEST, iri)
    return None


@blueprint.get("/<path:_path>")
def stable_uri(_path: str) -> Response:
    """Any path that no other route takes, which may be that of a resource's IRI."""
    answer = resolve(current_visit())
    if answer:
        return answer
    raise Refusal(404, later("Nothing is published at this address."))


@blueprint.get("/lookup")
def lookup() -> Response:
    """Leads to the best document of the IRI that the parameter `uri` gives."""
    visit = current_visit()
    given = visit.args.get("uri", "").strip().removeprefix("<").removesuffix(">")
    if not given:
        raise Refusal(400, later("Name the resource, as in /lookup?uri=IRI."))
    version = visit.args.get("version") or LATEST
    homes = visit.catalog.likely_homes(given)
    having = [dataset for dataset in homes if dataset.release(version)]
    if homes and not having:
        visit.release(version, homes[0])  # Raises the 404 that lists the releases.
    spellings = _spellings(given, having)
    vocabularies = [dataset for dataset in having if dataset not in visit.catalog.supplements]
    answer = (
        _see_described(visit, spellings, vocabularies, version)
        or _see_mapped(visit, spellings, version)
        or _see_described(visit, spellings, having, version)
    )
    if not answer:
        raise unknown_resource(visit, homes[0] if homes else None, given)
    return answer


def _see_described(
    visit: Visit, spellings: list[str], datasets: list[Dataset], version: str
) -> Response | None:
    for iri in spellings:
        worth_asking = set(visit.catalog.may_describe([iri]))
        for dataset in filter(worth_asking.__contains__, datasets):
            if version == LATEST and iri in dataset.version_iris:
                return see_release(visit, dataset, dataset.version_iris[iri])
            holder = dataset.last_with(iri)
            if holder and (version == LATEST or dataset.releases[version].has_documents(iri)):
                return see_document(visit, dataset, version, iri)
    return None


def _see_mapped(visit: Visit, spellings: list[str], version: str) -> Response | None:
    """Leads from an outside IRI to the concept that is mapped to it, or to a list of several."""
    for iri in spellings:
        found = []
        for dataset in homes_of_matches(visit.catalog, iri):
            release = dataset.release(version)
            if release:
                concepts = Mappings(visit.catalog, release).leading_from(iri)
                found += [(dataset, concept) for concept in concepts]
        if len(found) == 1:
            ((dataset, concept),) = found
            return see_document(visit, dataset, version, concept)
        if found:
            return redirect(visit.urls.site("search", q=iri))
    return None


def _spellings(iri: str, datasets: list[Dataset]) -> list[str]:
    """The IRI, then what it may have been before a browser or a person passed it on."""
    escaped = re.sub(r"[^\x00-\x7f]+", lambda match: quote(match[0]), iri)
    spellings = [iri, iri.replace(" ", "+"), unquote(iri), escaped, other_protocol(iri)]
    if iri.startswith("ark:"):  # An ARK is cited without the host that resolves it.
        for dataset in datasets:
            spellings += [f"{origin}/{iri}" for origin in dataset.origins]
    spellings += [other_ark_form(spelling) for spelling in spellings]
    return list(dict.fromkeys(spellings))
