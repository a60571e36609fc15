"""What crawlers and browsers look for: VoID, sitemaps, robots.txt and OpenSearch."""

from collections.abc import Iterator
from math import ceil

from flask import Blueprint, Response

from lodserver.rdf.namespaces import FOAF, RDF, VOID
from lodserver.rdf.terms import Triple, graph_of
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.vocab.void import release_triples
from lodserver.web.i18n import later
from lodserver.web.negotiation import RDF_OFFERS, prefers_html
from lodserver.web.rendering import TERM_TREES
from lodserver.web.responses import graph_response, negotiate, respond
from lodserver.web.visit import Refusal, Visit, current_visit

blueprint = Blueprint("crawlers", __name__)

MAX_SITEMAP_URLS = 50_000
# Each URL names its translations, and a sitemap may have at most 50 MB.
_MAX_SITEMAP_LINKS = 150_000


def void_triples(visit: Visit, dataset: Dataset, release: Release) -> Iterator[Triple]:
    endpoint = visit.public_origin + visit.urls.sparql(dataset)
    downloads = visit.public_origin + visit.urls.release(dataset, release.version, "download")
    return release_triples(dataset, release, endpoint, downloads)


@blueprint.get("/.well-known/void")
def void() -> Response:
    visit = current_visit()
    document = visit.public_origin + visit.urls.site(".well-known/void")
    triples: list[Triple] = [(document, RDF.type, VOID.DatasetDescription)]
    for dataset in visit.catalog.datasets.values():
        triples.append((document, FOAF.topic, dataset.latest.graph_name))
        triples += void_triples(visit, dataset, dataset.latest)
    in_browser = (
        prefers_html(visit.headers.get("Accept"), RDF_OFFERS) and "output" not in visit.args
    )
    return graph_response(graph_of(triples), "ttl" if in_browser else negotiate(visit, RDF_OFFERS))


def _resources_per_sitemap(release: Release) -> int:
    languages = len(release.languages)
    return max(
        1, min(MAX_SITEMAP_URLS // languages, _MAX_SITEMAP_LINKS // (languages * (languages + 1)))
    )


def _xml(template: str, media_type: str = "application/xml", **values: object) -> Response:
    templates = current_visit().snapshot.overrides.templates("en")
    return respond(templates.get_template(template).render(**values), media_type)


@blueprint.get("/sitemap.xml")
def sitemap_index() -> Response:
    visit = current_visit()
    sitemaps = [
        (
            visit.public_origin + visit.urls.release(dataset, LATEST, f"sitemap-{number + 1}.xml"),
            latest,
        )
        for dataset in visit.catalog.datasets.values()
        if (latest := dataset.latest)
        for number in range(ceil(latest.summary.pages / _resources_per_sitemap(latest)))
    ]
    return _xml("sitemaps.xml", sitemaps=sitemaps)


@blueprint.get("/version/latest/sitemap-<int(min=1, max=999999):number>.xml", subdomain="dataset")
def sitemap(number: int) -> Response:
    visit = current_visit()
    release = visit.dataset.latest
    size = _resources_per_sitemap(release)
    visit.take_turn_for(release.summary.pages)
    pages = [
        {tag: visit.urls.page(visit.dataset, LATEST, iri, tag) for tag in release.languages}
        for iri in release.index.subjects((number - 1) * size, size)
    ]
    if not pages:
        raise Refusal(404, later("There is no page {number}."), number=number)
    return _xml("sitemap.xml", origin=visit.public_origin, pages=pages)


@blueprint.get("/robots.txt")
def robots() -> Response:
    visit = current_visit()
    urls = visit.urls
    closed = [
        urls.site(path)
        for path in ("search?", "suggest?", "sparql?", "sparql/", "api/", "reconcile/")
    ]
    for dataset in visit.catalog.datasets.values():
        closed += [
            urls.release(dataset, version, f"{name}?")
            for version in (LATEST, *dataset.releases)
            for name in ("search", "suggest", "items")
        ]
        for tree in ("tree", *TERM_TREES.values()):
            closed.append(urls.release(dataset, "*", f"{tree}?*uri="))
        closed.append(urls.release(dataset, "*", "delta/*?"))
    closed += [urls.site("*?ui="), urls.site("*&ui=")]
    lines = ["User-agent: *", *(f"Disallow: {path}" for path in closed)]
    lines += ["", f"Sitemap: {visit.public_origin}{urls.site('sitemap.xml')}", ""]
    return respond("\n".join(lines), "text/plain")


@blueprint.get("/opensearch.xml")
def opensearch() -> Response:
    visit = current_visit()
    dataset = visit.dataset_named(id_) if (id_ := visit.args.get("dataset")) else None
    title = (
        dataset.title("en").value
        if dataset
        else visit.snapshot.settings.title_in("en") or "Linked Data"
    )
    return _xml(
        "opensearch.xml",
        "application/opensearchdescription+xml",
        title=title,
        name=dataset.id if dataset and len(title) > 16 else title,
        search=visit.public_origin + visit.urls.search(dataset),
        suggest=visit.public_origin + visit.urls.search(dataset, name="suggest"),
    )
