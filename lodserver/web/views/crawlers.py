"""What crawlers and browsers look for: VoID, DCAT, sitemaps, robots.txt and OpenSearch."""

from collections.abc import Iterable, Iterator
from math import ceil

from flask import Blueprint, Response

from lodserver.rdf.namespaces import FOAF, RDF, VOID
from lodserver.rdf.terms import Triple, graph_of
from lodserver.site.versions import LATEST
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.vocab.void import release_triples
from lodserver.web import dcat
from lodserver.web.http.negotiation import RDF_OFFERS, prefers_html
from lodserver.web.http.responses import graph_response, negotiate, respond, well_formed
from lodserver.web.pages.rendering import TERM_TREES
from lodserver.web.urls import Urls
from lodserver.web.views.resource_data import no_such_page
from lodserver.web.visit import Visit, current_visit

blueprint = Blueprint("crawlers", __name__)

_RESOURCES_PER_DATASET = 10  # In the catalogue, at least.
MAX_SITEMAP_URLS = 50_000
# Each URL names its translations, and a sitemap may have at most 50 MB.
_MAX_SITEMAP_LINKS = 150_000
_LONGEST_SHORT_NAME = 16  # By the OpenSearch specification.


def void_triples(visit: Visit, dataset: Dataset, release: Release) -> Iterator[Triple]:
    """The VoID description of a release, with this site's addresses."""
    endpoint = "" if visit.export else visit.public_origin + visit.urls.sparql(dataset)
    version = release.version
    if visit.export and not visit.export.has_downloads(version):
        version = LATEST  # The export has left out the addresses with its number.
    downloads = visit.public_origin + visit.urls.release(dataset, version, "download")
    return release_triples(dataset, release, endpoint, downloads)


@blueprint.get("/.well-known/void")
def void() -> Response:
    """The VoID description of each dataset's latest release. A browser gets Turtle."""
    visit = current_visit()
    document = visit.public_origin + visit.urls.site(".well-known/void")
    triples: list[Triple] = [(document, RDF.type, VOID.DatasetDescription)]
    for dataset in visit.catalog.datasets.values():
        triples.append((document, FOAF.topic, dataset.latest.graph_name))
        triples += void_triples(visit, dataset, dataset.latest)
    return _as_rdf(visit, triples)


@blueprint.get(f"/{dcat.PATH}")
def catalogue() -> Response:
    """The site as a DCAT catalogue. A browser gets Turtle."""
    visit = current_visit()
    visit.take_turn_for(len(visit.catalog.datasets) * _RESOURCES_PER_DATASET)
    return _as_rdf(visit, dict.fromkeys(dcat.CatalogueWriter(visit).triples()))


def _as_rdf(visit: Visit, triples: Iterable[Triple]) -> Response:
    if prefers_html(visit.headers.get("Accept"), RDF_OFFERS) and "output" not in visit.args:
        extension = "ttl"
    else:
        extension = negotiate(visit, RDF_OFFERS)
    return graph_response(graph_of(triples), extension)


def _resources_per_sitemap(release: Release) -> int:
    urls_each = len(release.languages)
    links_each = urls_each * (urls_each + 1)
    fitting = min(MAX_SITEMAP_URLS // urls_each, _MAX_SITEMAP_LINKS // links_each)
    return max(1, fitting)


def _xml(template: str, media_type: str = "application/xml", **values: object) -> Response:
    templates = current_visit().snapshot.overrides.templates("en")
    return respond(well_formed(templates.get_template(template).render(**values)), media_type)


@blueprint.get("/sitemap.xml")
def sitemap_index() -> Response:
    """The list of all datasets' sitemaps."""
    visit = current_visit()
    sitemaps = []
    for dataset in visit.catalog.datasets.values():
        release = dataset.latest
        count = ceil(release.summary.pages / _resources_per_sitemap(release))
        for number in range(1, count + 1):
            path = visit.urls.release(dataset, LATEST, f"sitemap-{number}.xml")
            sitemaps.append((visit.public_origin + path, release))
    return _xml("sitemaps.xml", sitemaps=sitemaps)


@blueprint.get("/version/latest/sitemap-<int(min=1, max=999999):number>.xml", subdomain="dataset")
def sitemap(number: int) -> Response:
    """One of a dataset's sitemaps, which lists pages of the latest release in each language."""
    visit = current_visit()
    dataset = visit.dataset
    release = dataset.latest
    size = _resources_per_sitemap(release)
    visit.take_turn_for(release.summary.pages)
    pages = []
    for iri in release.index.subjects((number - 1) * size, size):
        pages.append({tag: visit.urls.page(dataset, LATEST, iri, tag) for tag in release.languages})
    if not pages:
        raise no_such_page(number)
    return _xml("sitemap.xml", origin=visit.public_origin, pages=pages)


@blueprint.get("/robots.txt")
def robots() -> Response:
    """Keeps crawlers from the addresses that take parameters, of which there is no end."""
    visit = current_visit()
    urls = visit.urls
    services = ("search?", "suggest?", "sparql?", "sparql/", "api/", "reconcile/")
    closed = [urls.site(path) for path in services]
    for dataset in visit.catalog.datasets.values():
        closed += _closed_to_crawlers(urls, dataset)
    closed += [urls.site("*?ui="), urls.site("*&ui=")]
    lines = ["User-agent: *"]
    lines += [f"Disallow: {path}" for path in closed if not visit.export]
    lines += ["", f"Sitemap: {visit.public_origin}{urls.site('sitemap.xml')}", ""]
    return respond("\n".join(lines), "text/plain")


def _closed_to_crawlers(urls: Urls, dataset: Dataset) -> Iterator[str]:
    for version in (LATEST, *dataset.releases):
        for name in ("search", "suggest", "items"):
            yield urls.release(dataset, version, f"{name}?")
    for tree in ("tree", *TERM_TREES.values()):
        yield urls.release(dataset, "*", f"{tree}?*uri=")
    yield urls.release(dataset, "*", "delta/*?")


@blueprint.get("/opensearch.xml")
def opensearch() -> Response:
    """Describes the search of the site, or of one dataset, so that a browser can offer it."""
    visit = current_visit()
    dataset = None
    if visit.args.get("dataset"):
        dataset = visit.dataset_named(visit.args["dataset"])
        title = dataset.title("en").value
        short_name = dataset.id if len(title) > _LONGEST_SHORT_NAME else title
    else:
        title = visit.snapshot.settings.title_in("en") or "Linked Data"
        short_name = title
    return _xml(
        "opensearch.xml",
        "application/opensearchdescription+xml",
        title=title,
        name=short_name,
        search=visit.public_origin + visit.urls.search(dataset),
        suggest=visit.public_origin + visit.urls.search(dataset, name="suggest"),
    )
