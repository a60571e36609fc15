"""The site as a DCAT catalogue, in the form that DCAT-AP 3 asks for."""

from collections import Counter
from collections.abc import Iterator

from lodserver.rdf.languages import primary
from lodserver.rdf.namespaces import DCAT, DCT, FOAF, RDF, RDFS, XSD
from lodserver.rdf.terms import Literal, Triple
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.release import Release
from lodserver.web.downloads import downloads_of
from lodserver.web.visit import Visit

PATH = ".well-known/dcat"
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_LANGUAGES = "http://id.loc.gov/vocabulary/iso639-1/"
_SPARQL_PROTOCOL = "https://www.w3.org/TR/sparql11-protocol/"


class CatalogueWriter:
    """Gives the triples about a site, its datasets, their versions, downloads and endpoints."""

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._origin = visit.public_origin
        self._document = self._origin + visit.urls.site(PATH)
        self._agents: dict[str, str] = {}  # Their nodes, by name.

    def triples(self) -> Iterator[Triple]:
        settings, datasets = self._visit.snapshot.settings, self._visit.catalog.datasets.values()
        catalogue = f"{self._document}#catalog"
        home = self._origin + self._visit.urls.site()
        yield catalogue, RDF.type, DCAT.Catalog
        for language, title in (settings.titles or {"": settings.title or home}).items():
            yield catalogue, DCT.title, Literal(title, language)
        about = Literal(settings.description or f"The Linked Data that is published at {home}")
        yield catalogue, DCT.description, about
        yield from _link(catalogue, FOAF.homepage, home, FOAF.Document)
        names = Counter(name for one in datasets for name in one.latest.summary.publishers[:1])
        commonest = max(names, key=names.__getitem__, default="")
        yield from self._publisher(catalogue, settings.publisher or commonest)
        for dataset in datasets:
            iri = f"{self._document}#dataset-{dataset.id}"
            yield catalogue, DCAT.dataset, iri
            yield from self._dataset(iri, dataset)
            service = f"{self._document}#sparql-{dataset.id}"
            yield catalogue, DCAT.service, service
            yield from self._service(service, iri, dataset)

    def _dataset(self, iri: str, dataset: Dataset) -> Iterator[Triple]:
        """The dataset as it is at its latest, and then each version."""
        first, *_ = dataset.releases.values()
        yield from self._description(iri, dataset, dataset.latest, "latest")
        yield iri, DCT.identifier, Literal(dataset.latest.root)
        yield iri, DCT.issued, Literal(first.record.date, datatype=XSD.date)
        yield iri, DCT.modified, Literal(dataset.latest.record.date, datatype=XSD.date)
        yield iri, DCAT.hasCurrentVersion, dataset.latest.graph_name
        previous = None
        for release in dataset.releases.values():
            version = release.graph_name
            yield iri, DCAT.hasVersion, version
            yield version, DCT.issued, Literal(release.record.date, datatype=XSD.date)
            yield from self._description(version, dataset, release, release.version)
            if previous:
                yield version, DCAT.previousVersion, previous.graph_name
            previous = release

    def _description(
        self, iri: str, dataset: Dataset, release: Release, version: str
    ) -> Iterator[Triple]:
        urls, summary = self._visit.urls, release.summary
        yield iri, RDF.type, DCAT.Dataset
        yield iri, DCAT.version, Literal(release.version)
        for language in release.languages:
            yield iri, DCT.title, dataset.title(language)
            description = dataset.description(language)
            if description:
                yield iri, DCT.description, description
        for tag in map(primary, release.content_languages):
            if len(tag) == 2:
                yield from _link(iri, DCT.language, _LANGUAGES + tag, DCT.LinguisticSystem)
        for topic in summary.topics:
            yield iri, DCAT.keyword, Literal(topic)
        names = [*summary.publishers, self._visit.snapshot.settings.publisher]
        yield from self._publisher(iri, names[0])
        page = self._origin + urls.release(dataset, version)
        yield from _link(iri, DCAT.landingPage, page, FOAF.Document)
        for extension, download in downloads_of(dataset, release).items():
            distribution = f"{self._document}#download-{dataset.id}/{version}/{extension}"
            address = self._origin + urls.release(dataset, version, f"download/{download.name}")
            yield from _link(iri, DCAT.distribution, distribution, DCAT.Distribution)
            yield distribution, DCT.title, Literal(download.format_name)
            yield from _link(distribution, DCAT.accessURL, address, RDFS.Resource)
            yield distribution, DCAT.downloadURL, address
            media_type = _MEDIA_TYPES + download.media_type
            yield from _link(distribution, DCAT.mediaType, media_type, DCT.MediaType)
            if release.licence and isinstance(release.licence, str):
                yield from _link(distribution, DCT.license, release.licence, DCT.LicenseDocument)

    def _service(self, service: str, served: str, dataset: Dataset) -> Iterator[Triple]:
        endpoint = self._origin + self._visit.urls.sparql(dataset)
        yield service, RDF.type, DCAT.DataService
        yield service, DCT.title, Literal(f"SPARQL: {dataset.title('en').value}")
        yield from _link(service, DCAT.endpointURL, endpoint, RDFS.Resource)
        yield from _link(service, DCT.conformsTo, _SPARQL_PROTOCOL, DCT.Standard)
        yield service, DCAT.servesDataset, served

    def _publisher(self, iri: str, name: str) -> Iterator[Triple]:
        if name:
            agent = self._agents.setdefault(name, f"_:agent{len(self._agents)}")
            yield from _link(iri, DCT.publisher, agent, FOAF.Agent)
            yield agent, FOAF.name, Literal(name)


def _link(subject: str, predicate: str, target: str, class_: str) -> Iterator[Triple]:
    """A link and the class of its target, which DCAT-AP wants to be stated."""
    yield subject, predicate, target
    yield target, RDF.type, class_
