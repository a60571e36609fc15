"""Values that read better than they are written: dates, places, and mappings to elsewhere."""

import re
import tomllib
from collections.abc import Iterator
from importlib.resources import files
from urllib.parse import unquote

from lodserver.rdf.model.roles import Role
from lodserver.rdf.namespaces import SCHEMA, SCHEMA_HTTPS, XSD, Namespace, split_iri
from lodserver.rdf.terms import Graph, Literal, Properties, literals
from lodserver.web.pages.i18n import Interface

DATE_ROLES = (Role.ISSUED, Role.DATE, Role.CREATED, Role.MODIFIED)
DATE_TYPES = XSD.terms("date dateTime dateTimeStamp")
_WELL_KNOWN_FILE = files(__package__) / "well_known.toml"
_WELL_KNOWN: dict[str, str] = tomllib.loads(_WELL_KNOWN_FILE.read_text("utf-8"))
# An xsd:date or xsd:dateTime.
_DATE = re.compile(
    r"(?P<day>\d{4}-\d\d-\d\d)(?:[T ](?P<time>\d\d:\d\d)[\d:.]*)?(?P<zone>Z|[+-]\d\d:\d\d)?",
    re.ASCII,
)
_WEB_IRI = re.compile(r"https?://(?:www\.)?(?P<address>(?P<host>[^/?#]+).*)", re.IGNORECASE)
_WGS84 = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
_LATITUDES = (_WGS84.lat, SCHEMA.latitude, SCHEMA_HTTPS.latitude)
_LONGITUDES = (_WGS84.long, SCHEMA.longitude, SCHEMA_HTTPS.longitude)
_WKT = "http://www.opengis.net/ont/geosparql#wktLiteral"
_POINT = re.compile(
    r"\s*(?:<\S*CRS84>\s*)?POINT\s*\(\s*(?P<east>\S+)\s+(?P<north>[^\s)]+)\s*\)\s*", re.IGNORECASE
)


def has_own_datatype(literal: Literal) -> bool:
    """Whether a literal has a datatype from outside XML Schema, as a kind of notation does."""
    return bool(literal.datatype) and not literal.datatype.startswith(XSD.iri)


def written_date(literal: Literal, interface: Interface) -> str | None:
    """A date as HTML in the reader's language, or None if it is no valid one."""
    match = _DATE.fullmatch(literal.value.strip())
    if not match:
        return None
    day, time, zone = match.groups("")
    try:
        words = interface.date(day)
    except ValueError:
        return None
    if time and time != "00:00":
        words += f", {time}"
        if zone:
            words += f" UTC{zone.removeprefix('Z')}"
    return f"<time>{words}</time>"


def vocabulary_name(iri: str) -> str:
    """The name of the well-known vocabulary that has `iri`, or else its host, or else ""."""
    match = _WEB_IRI.match(iri)
    if not match:
        return ""
    address = match["address"]
    in_obo = re.match(r"purl\.obolibrary\.org/obo/([A-Za-z]+)_", address)
    if in_obo:
        return in_obo[1]
    for start, name in _WELL_KNOWN.items():
        if address.startswith(start):
            return name
    return match["host"]


def identifier(iri: str) -> str:
    """The part of an IRI that tells it from others of its vocabulary."""
    return local_name(iri) or iri


def local_name(iri: str) -> str:
    """The last part of an IRI, unescaped."""
    _, name = split_iri(iri.rstrip("/#"))
    return unquote(name)


def places(graph: Graph) -> list[tuple[float, float]]:
    """The latitudes and longitudes that a resource, or one of its parts, has."""
    found = []
    for properties in graph.values():
        for north, east in _stated_coordinates(properties):
            try:
                latitude, longitude = float(north), float(east)
            except ValueError:
                continue
            if abs(latitude) <= 90 and abs(longitude) <= 180:
                found.append((latitude, longitude))
    return list(dict.fromkeys(found))


def _stated_coordinates(properties: Properties) -> Iterator[tuple[str, str]]:
    """Latitudes and longitudes as they are written: in two properties, or as points in WKT."""
    latitudes = literals(properties, *_LATITUDES)
    if len(latitudes) == 1:
        longitudes = literals(properties, *_LONGITUDES)
        if len(longitudes) == 1:
            yield latitudes[0].value, longitudes[0].value
    for literal in literals(properties, *properties):
        if literal.datatype == _WKT:
            point = _POINT.fullmatch(literal.value)
            if point:
                yield point["north"], point["east"]


def map_link(latitude: float, longitude: float) -> str:
    """A link that shows a place on OpenStreetMap."""
    address = f"https://www.openstreetmap.org/?mlat={latitude:f}&amp;mlon={longitude:f}"
    return f'<a class="outside" href="{address}" dir="ltr">{latitude}, {longitude}</a>'
