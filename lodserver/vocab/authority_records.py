"""Concepts as MARC 21 authority records, which `convert/marc/authority` reads back."""

import re
from collections.abc import Iterable, Iterator

from icu import Locale
from pymarc import Field, Indicators, Record, Subfield, record_to_xml

from lodserver.rdf.languages import covers, primary
from lodserver.rdf.model.resources import Model, Resource, worded
from lodserver.rdf.model.roles import Role
from lodserver.rdf.terms import Literal
from lodserver.vocab.cards import Card
from lodserver.vocab.catalog import Catalog
from lodserver.vocab.dataset import Dataset
from lodserver.vocab.hierarchy import neighbours
from lodserver.vocab.mappings import Mappings
from lodserver.vocab.release import Release

MARCXML = "application/marcxml+xml"
_NOTES = {
    Role.EDITORIAL_NOTE: ("667", "a"),
    Role.DEFINITION: ("677", "a"),
    Role.SCOPE_NOTE: ("680", "i"),
    Role.NOTE: ("680", "i"),
    Role.EXAMPLE: ("681", "i"),
    Role.CHANGE_NOTE: ("682", "i"),
    Role.HISTORY_NOTE: ("688", "a"),
}
_RELATIONS = {"broader": "g", "narrower": "h", "related": ""}
_MATCHES = {
    Role.EXACT_MATCH: "EQ",
    Role.SAME_AS: "EQ",
    Role.CLOSE_MATCH: "~EQ",
    Role.BROAD_MATCH: "BM",
    Role.NARROW_MATCH: "NM",
    Role.RELATED_MATCH: "RM",
}
# MARC has the bibliographic codes of ISO 639-2, where ICU has those for terminology.
_BIBLIOGRAPHIC = {
    "bod": "tib", "ces": "cze", "cym": "wel", "deu": "ger", "ell": "gre", "eus": "baq",
    "fas": "per", "fra": "fre", "hye": "arm", "isl": "ice", "kat": "geo", "mkd": "mac",
    "mri": "mao", "msa": "may", "mya": "bur", "nld": "dut", "ron": "rum", "slk": "slo",
    "sqi": "alb", "zho": "chi",
}  # fmt: skip
# 008/06-39: an established heading, for use as a subject, from a thesaurus that 040 $f names.
_FIXED = "|n|anznnbabn          |a ana     d"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _code(tag: str) -> str:
    code = Locale(primary(tag)).getISO3Language() or "und"
    return _BIBLIOGRAPHIC.get(code, code)


def _field(tag: str, indicators: str, *subfields: tuple[str, str]) -> Field:
    filled = [Subfield(code, _NOT_IN_XML.sub(" ", text)) for code, text in subfields if text]
    return Field(tag, Indicators(*indicators), filled)


class AuthorityRecords:
    """The records of one release, with headings in one language."""

    def __init__(self, catalog: Catalog, dataset: Dataset, release: Release, language: str) -> None:
        self._id = dataset.id
        self._sources = dataset.settings.skosmos.marc_source
        self._release = release
        self._language = language
        self._naming = release.naming(language)
        self._mappings = Mappings(catalog, release)

    def xml(self, iris: Iterable[str]) -> Iterator[str]:
        """The pieces of a MARCXML collection with a record for each of these resources."""
        yield '<?xml version="1.0" encoding="UTF-8"?>\n'
        yield '<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
        for iri in iris:
            card = self._release.card(iri)
            if card:
                xml = record_to_xml(self._record(card))  # type: ignore[no-untyped-call]
                yield xml.decode() + "\n"
        yield "</collection>\n"

    def _record(self, card: Card) -> Record:
        release, index = self._release, self._release.index
        resource = Model(index.describe([card.iri]), index.schema).resource(card.iri)
        status = "c"
        if card.deprecated:
            status = "x" if resource.successors else "d"
        record = Record(leader=f"00000{status}z  a2200000n  4500")
        heading = self._naming.label(card)
        language = _code(heading.language or self._language)
        entered = release.record.date.replace("-", "")[2:8]
        record.add_ordered_field(
            Field("001", data=card.iri.removeprefix(release.paths.prefix)),
            Field("008", data=entered + _FIXED),
            _field("024", "7 ", ("a", card.iri), ("2", "uri")),
            _field(
                "040",
                "  ",
                ("b", language),
                ("f", self._source(heading.language or self._language)),
            ),
            _field("150", "  ", ("a", heading.value)),
            *self._texts(resource, heading),
            *self._references(card, resource),
            *self._equivalents(card, heading),
        )
        return record

    def _source(self, tag: str) -> str:
        """The code of the thesaurus in one language: as it is set, or the likes of "plants/swe"."""
        return self._sources.get(tag) or self._sources.get("") or f"{self._id}/{_code(tag)}"

    def _texts(self, resource: Resource, heading: Literal) -> Iterator[Field]:
        def wanted(texts: list[Literal]) -> list[str]:
            language = heading.language or self._language
            return [
                one.value for one in texts if not one.language or covers(language, one.language)
            ]

        for notation in resource.notations:
            yield _field("065", "  ", ("a", notation), ("2", self._id))
        for text in wanted(resource.synonyms):
            yield _field("450", "  ", ("a", text))
        for text in wanted(resource.hidden_labels):
            yield _field("450", "  ", ("w", "nnna"), ("a", text))
        for role, (tag, code) in _NOTES.items():
            for text in wanted(worded(resource.roles, role)):
                yield _field(tag, "  ", (code, text))

    def _references(self, card: Card, resource: Resource) -> Iterator[Field]:
        for relation, code in _RELATIONS.items():
            for other in self._naming.sorted(neighbours(self._release, card, relation)):
                if other.kind == "concept" and not other.is_foreign:
                    yield _field("550", "  ", ("w", code), *self._heading_of(other))
        for successor in self._release.index.cards(resource.successors).values():
            yield _field("682", "  ", *self._heading_of(successor))

    def _heading_of(self, card: Card) -> list[tuple[str, str]]:
        return [("a", self._naming.label(card).value), ("0", card.iri)]

    def _equivalents(self, card: Card, heading: Literal) -> Iterator[Field]:
        """The heading in other languages, and in other vocabularies."""
        for tag, label in sorted(card.labels.items()):
            if tag and tag != heading.language:
                source = self._source(tag)
                yield _field("750", " 7", ("a", label.text), ("2", source), ("0", card.iri))
        for relation, iri in sorted(
            {(one.relation, one.target) for one in self._mappings.of(card.iri)}
        ):
            named = self._mappings.named(iri)
            name = self._naming.label(named[1]).value if named else iri
            yield _field("750", " 4", ("a", name), ("4", _MATCHES.get(relation, "")), ("0", iri))
