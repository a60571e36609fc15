"""Values that read better than they are written: dates, places, and mappings to elsewhere."""

import re
import tomllib
from importlib.resources import files
from urllib.parse import unquote

from lodserver.rdf.namespaces import SCHEMA, SCHEMA_HTTPS, XSD, Namespace, split_iri
from lodserver.rdf.roles import Role
from lodserver.rdf.terms import Graph, Literal, literals
from lodserver.web.i18n import Interface

DATE_ROLES = (Role.ISSUED, Role.DATE, Role.CREATED, Role.MODIFIED)
DATE_TYPES = XSD.terms("date dateTime dateTimeStamp")
_WELL_KNOWN = tomllib.loads(files(__package__).joinpath("well_known.toml").read_text("utf-8"))
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)[\d:.]*)?(Z|[+-]\d\d:\d\d)?", re.ASCII)
_WEB_IRI = re.compile(r"https?://(?:www\.)?(([^/?#]+).*)", re.IGNORECASE)
_WGS84 = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
_LATITUDES = (_WGS84.lat, SCHEMA.latitude, SCHEMA_HTTPS.latitude)
_LONGITUDES = (_WGS84.long, SCHEMA.longitude, SCHEMA_HTTPS.longitude)
_WKT = "http://www.opengis.net/ont/geosparql#wktLiteral"
_POINT = re.compile(r"\s*(?:<\S*CRS84>\s*)?POINT\s*\(\s*(\S+)\s+([^\s)]+)\s*\)\s*", re.IGNORECASE)


def written_date(literal: Literal, interface: Interface) -> str | None:
    """A date as HTML in the reader's language, or None if it is no valid one."""
    if not (match := _DATE.fullmatch(literal.value.strip())):
        return None
    day, time, zone = match.groups("")
    try:
        words = interface.date(day)
    except ValueError:
        return None
    if time and time != "00:00":
        words += f", {time} {zone and 'UTC'}{zone.removeprefix('Z')}".rstrip()
    return f"<time>{words}</time>"


def vocabulary_name(iri: str) -> str:
    """That of a well-known vocabulary, or else the host. Empty for an IRI that has none."""
    if not (match := _WEB_IRI.match(iri)):
        return ""
    known = (name for start, name in _WELL_KNOWN.items() if match[1].startswith(start))
    return next(known, match[2])


def identifier(iri: str) -> str:
    """The part of an IRI that tells it from others of its vocabulary."""
    return unquote(split_iri(iri.rstrip("/#"))[1]) or iri


def places(graph: Graph) -> list[tuple[float, float]]:
    """The latitudes and longitudes that a resource, or one of its parts, has."""
    stated: list[tuple[str, str]] = []
    for properties in graph.values():
        north, east = literals(properties, *_LATITUDES), literals(properties, *_LONGITUDES)
        if len(north) == len(east) == 1:
            stated.append((north[0].value, east[0].value))
        for value in literals(properties, *properties):
            if value.datatype == _WKT and (point := _POINT.fullmatch(value.value)):
                stated.append((point[2], point[1]))
    found = []
    for texts in stated:
        try:
            latitude, longitude = map(float, texts)
        except ValueError:
            continue
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            found.append((latitude, longitude))
    return list(dict.fromkeys(found))


def map_link(latitude: float, longitude: float) -> str:
    address = f"https://www.openstreetmap.org/?mlat={latitude:f}&amp;mlon={longitude:f}"
    return f'<a class="outside" href="{address}" dir="ltr">{latitude}, {longitude}</a>'
