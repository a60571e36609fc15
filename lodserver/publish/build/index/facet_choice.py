"""Choosing the facets of things from their data: values that repeat, and dates by period."""

import re
from collections import defaultdict
from collections.abc import Mapping

from lodserver.publish.build.index.facet_arrays import FacetArrays
from lodserver.rdf.model.resources import Resource
from lodserver.rdf.model.roles import NAME_ROLES, Role
from lodserver.rdf.model.schema import names_of
from lodserver.rdf.model.things import LONGEST_VALUE, values_within
from lodserver.rdf.namespaces import RDF, XSD
from lodserver.rdf.terms import Literal, is_blank
from lodserver.vocab.facets import PERIOD

MOST_FACETS = 8
_MOST_PERIODS = 15
_FAIR_TRIAL = 5000  # Distinct values after which a property whose values seldom repeat is dropped.
_DATE_TYPES = XSD.terms("date dateTime dateTimeStamp gYear gYearMonth")
_MEASURES = XSD.terms("decimal float double")
_YEAR = re.compile(r"-?\d{4}(?=$|-\d\d|Z|\+)")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_NO_FACETS = (*NAME_ROLES, Role.PICTURE, Role.SAME_AS)


def values_of(thing: Resource) -> dict[str, list[str]]:
    """What a thing has for each property that may become a facet. Of dates, the first year."""
    graph, schema = thing.model.graph, thing.model.schema
    found: dict[str, list[str]] = defaultdict(list)
    for predicate, values in thing.properties.items():
        if schema.role(predicate) in _NO_FACETS:
            continue
        years = []
        for _, value in values_within({predicate: values}, graph):
            year = _year(value, predicate) if isinstance(value, Literal) else None
            if year is not None:
                years.append(year)
        if years:
            found[predicate] = [f"{PERIOD}{min(years)}"]
            continue
        for value in values:
            if is_blank(value):
                names = names_of(schema.by_role(graph.get(str(value), {})))
                found[predicate] += list(names.values())[:1]
            elif isinstance(value, str):
                found[predicate].append(value)
            elif value.datatype not in _MEASURES and 0 < len(value.value.strip()) <= LONGEST_VALUE:
                found[predicate].append(value.value.strip())
    return {predicate: values for predicate, values in found.items() if values}


def _year(value: Literal, predicate: str) -> int | None:
    is_named_so = not value.datatype and re.search(r"(?i)date|year|issued|created", predicate)
    if value.datatype in _DATE_TYPES or _ISO_DAY.match(value.value) or is_named_so:
        year = _YEAR.match(value.value)
        if year:
            return int(year[0])
    return None


def is_hopeless(facet: FacetArrays) -> bool:
    """Whether so many values have not repeated that gathering more would only take memory."""
    return len(facet.terms) > _FAIR_TRIAL and len(facet.terms) * 10 > len(facet) * 9


def chosen(facets: Mapping[str, FacetArrays], count: int) -> dict[str, FacetArrays]:
    """The facets that best narrow down a list of `count` things."""
    found = {}
    for predicate, gathered in facets.items():
        has_dates = gathered.holders == len(gathered) and any(map(_is_year, gathered.terms))
        facet = _by_period(gathered) if has_dates else gathered
        tells_apart = len(facet.terms) > 1 and len(facet) < count * len(facet.terms)
        if tells_apart and len(facet) >= 2 * len(facet.terms):
            found[predicate] = facet

    def merit(predicate: str) -> tuple[bool, int, int]:
        facet = found[predicate]
        tenths_without = 10 * (count - facet.holders) // count
        return predicate != RDF.type, tenths_without, len(facet.terms)

    return {predicate: found[predicate] for predicate in sorted(found, key=merit)[:MOST_FACETS]}


def _by_period(facet: FacetArrays) -> FacetArrays:
    """The facet with years, decades or centuries: the finest of which there are few enough."""
    years = {term: int(term.removeprefix(PERIOD)) for term in facet.terms if _is_year(term)}
    for length in (1, 10, 100):
        periods = {year // length for year in years.values()}
        if len(periods) <= _MOST_PERIODS and len(periods) * 2 <= len(facet):
            break

    def period(term: str) -> str:
        if term not in years:
            return term
        start = years[term] // length * length
        return f"{PERIOD}{start}/{start + length - 1}"

    return facet.coarsened(period)


def _is_year(term: str) -> bool:
    return bool(re.fullmatch(rf"{PERIOD}-?\d{{1,4}}", term))
