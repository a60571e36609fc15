"""The triples of each document."""

from collections.abc import Iterator

from lodserver.convert.dc.fields import KINDS, PROSE
from lodserver.convert.dc.records import Value
from lodserver.convert.dc.resources import Resources
from lodserver.convert.dc.values import earliest, is_address, iso_date
from lodserver.rdf.namespaces import DC, DCT, FOAF, OWL, RDF, RDFS
from lodserver.rdf.terms import Literal, Term, Triple

_PROPERTIES = {"id": DCT.identifier, "url": DCT.identifier, "organisation": DCT.contributor}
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
    """The triples of one document, whose values `resources` has settled."""
    pairs = [(RDF.type, FOAF.Document), *_pairs(values, resources)]
    creators = {term for predicate, term in pairs if predicate == DCT.creator}
    for predicate, term in pairs:
        # Repositories repeat each creator as a contributor.
        if predicate != DCT.contributor or term not in creators:
            yield iri, predicate, term


def _pairs(values: list[Value], resources: Resources) -> Iterator[tuple[str, Term]]:
    """The document's properties and their values."""
    issued = _date_of_issue(values)
    if issued:
        yield DCT.issued, issued
    main_titles: dict[str, str] = {}  # The first in each language.
    for value in values:
        field, text, language = value
        predicate = _PROPERTIES.get(field) or DCT.iri + field
        if field in KINDS or field == "language":
            yield from _shared(predicate, resources.terms(value))
        elif field in PROSE:
            if field == "title" and main_titles.setdefault(language, text) != text:
                predicate = DCT.alternative
            yield predicate, Literal(text, language)
        elif field in _DATES or field.startswith(("date", "issued")):
            yield from _other_date(predicate, Literal(text, language), issued)
        else:
            yield from _text_or_address(predicate, text, language)


def _date_of_issue(values: list[Value]) -> Literal | None:
    """The earliest date in the best field that has one."""
    for field in DATES_OF_ISSUE:
        date = earliest([value.text for value in values if value.field == field])
        if date:
            return date
    return None


def _shared(predicate: str, terms: list[Term]) -> Iterator[tuple[str, Term]]:
    """Links to shared resources. A keyword that has none stays as text, under dc:subject."""
    for term in terms:
        if isinstance(term, Literal):
            yield DC.subject, term
        else:
            yield predicate, term


def _other_date(
    predicate: str, text: Literal, issued: Literal | None
) -> Iterator[tuple[str, Term]]:
    """A date, unless it only repeats that of issue. A document has no second dct:issued."""
    date = iso_date(text.value) or text
    if predicate not in (DCT.date, DCT.issued):
        yield predicate, date
    elif date != issued:
        yield DCT.date, date


def _text_or_address(predicate: str, text: str, language: str) -> Iterator[tuple[str, Term]]:
    """An address becomes a link. An identifier is always text, and a page too if it is one."""
    if predicate == DCT.identifier:
        yield predicate, Literal(text)
        if text.startswith("http") and is_address(text):
            yield FOAF.page, text
    elif is_address(text):
        yield predicate, text
    else:
        yield predicate, Literal(text, language)


class Inverses:
    """Links from agents, subjects, places and types back to their documents."""

    def __init__(self, base: str) -> None:
        self._inverse_of = {DCT.creator: FOAF.made}
        for predicate, name in _INVERSES.items():
            self._inverse_of[predicate] = f"{base}term/{name}"
        self._used: set[str] = set()

    def of(self, triples: list[Triple]) -> Iterator[Triple]:
        """The inverse of each of a document's triples that has one."""
        for iri, predicate, term in triples:
            if predicate in self._inverse_of and isinstance(term, str):
                self._used.add(predicate)
                yield term, self._inverse_of[predicate], iri

    def definitions(self) -> Iterator[Triple]:
        """The descriptions of the collection's own inverse properties that were used."""
        for predicate in self._used & _INVERSES.keys():
            inverse = self._inverse_of[predicate]
            label = _INVERSES[predicate].replace("Of", " of")
            yield inverse, RDF.type, RDF.Property
            yield inverse, RDFS.label, Literal(label, "en")
            yield inverse, OWL.inverseOf, predicate
