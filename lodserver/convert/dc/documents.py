"""The triples of each document."""

from collections.abc import Iterator

from lodserver.convert.dc.fields import KINDS
from lodserver.convert.dc.records import Value
from lodserver.convert.dc.resources import Resources
from lodserver.convert.dc.values import earliest, is_address, iso_date
from lodserver.rdf.namespaces import DC, DCT, FOAF, OWL, RDF, RDFS
from lodserver.rdf.terms import Literal, Term, Triple

_PROPERTIES = {"id": DCT.identifier, "url": DCT.identifier, "organisation": DCT.contributor}
_PROSE = ("title", "alternative", "description", "abstract", "tableOfContents")
_DATES = ("date", "created", "modified", "available", "valid")
DATES_OF_ISSUE = ("issued", "date", "created")  # Best first.
# Dublin Core has no inverses, and FOAF only that of the creator.
_INVERSES = {
    DCT.contributor: "contributorOf",
    DCT.publisher: "publisherOf",
    DCT.subject: "subjectOf",
    DCT.spatial: "placeOf",
    DCT.type: "typeOf",
}


def document(iri: str, values: list[Value], resources: Resources) -> Iterator[Triple]:
    pairs = [(RDF.type, FOAF.Document), *_pairs(values, resources)]
    creators = {term for predicate, term in pairs if predicate == DCT.creator}
    for predicate, term in pairs:
        # Repositories repeat each creator as a contributor.
        if predicate != DCT.contributor or term not in creators:
            yield iri, predicate, term


def _pairs(values: list[Value], resources: Resources) -> Iterator[tuple[str, Term]]:
    dates = (earliest([v.text for v in values if v.field == field]) for field in DATES_OF_ISSUE)
    if issued := next(filter(None, dates), None):
        yield DCT.issued, issued
    titles: dict[str, str] = {}
    for value in values:
        field, text, language = value
        predicate = _PROPERTIES.get(field) or DCT.iri + field
        if field in KINDS or field == "language":
            for term in resources.terms(value):
                yield DC.subject if isinstance(term, Literal) else predicate, term
        elif field in _PROSE:
            if field == "title" and titles.setdefault(language, text) != text:
                predicate = DCT.alternative
            yield predicate, Literal(text, language)
        elif field in _DATES or field.startswith(("date", "issued")):
            date = iso_date(text) or Literal(text)
            if date != issued or field not in ("date", "issued"):
                yield DCT.date if field == "issued" else predicate, date
        elif predicate == DCT.identifier:
            yield predicate, Literal(text)
            if text.startswith("http") and is_address(text):
                yield FOAF.page, text
        else:
            yield predicate, text if is_address(text) else Literal(text)


class Inverses:
    """Links from agents, subjects, places and types back to their documents."""

    def __init__(self, base: str) -> None:
        self._properties = {p: f"{base}term/{name}" for p, name in _INVERSES.items()}
        self._properties[DCT.creator] = FOAF.made
        self._used: set[str] = set()

    def of(self, triples: list[Triple]) -> Iterator[Triple]:
        for iri, predicate, term in triples:
            if predicate in self._properties and isinstance(term, str):
                self._used.add(predicate)
                yield term, self._properties[predicate], iri

    def definitions(self) -> Iterator[Triple]:
        for predicate in self._used & _INVERSES.keys():
            inverse, label = self._properties[predicate], _INVERSES[predicate].replace("Of", " of")
            yield inverse, RDF.type, RDF.Property
            yield inverse, RDFS.label, Literal(label, "en")
            yield inverse, OWL.inverseOf, predicate
