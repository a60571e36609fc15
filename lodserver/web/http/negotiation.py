"""Content negotiation: media types by RFC 9110, languages by RFC 4647."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from werkzeug.http import parse_list_header, parse_options_header

from lodserver.rdf.formats import JSON_LD, N_TRIPLES, RDF_XML, TURTLE
from lodserver.rdf.languages import closest, conventional_case
from lodserver.rdf.writing import compact

# By name, in the server's order of preference: the media type, then others that stand in for it.
Offers = Mapping[str, Sequence[str]]

HTML = "html"
HTML_OFFER: Offers = {HTML: ("text/html", "application/xhtml+xml")}
RDF_OFFERS: Offers = {
    format_.extension: (format_.media_type, *format_.aliases)
    for format_ in (TURTLE, RDF_XML, JSON_LD, N_TRIPLES)
}
DOCUMENT_OFFERS: Offers = {**HTML_OFFER, **RDF_OFFERS}

RDF_ENDINGS = (".owl", ".rdf", ".rdfs", ".xml", ".ttl", ".n3", ".nt", ".jsonld")

MAX_HEADER_LENGTH = 2048
_QUALITY = re.compile(r"[01](\.\d*)?|\.\d+", re.ASCII)
_BARE_PROFILE = re.compile(r'profile=([^";\s]+)')  # An IRI needs quotes, but often comes without.


# How plainly a header asks for a media type.
_NOT_AT_ALL = -1
_AS_ANY_TYPE = 0  # */*
_AS_ANY_SUBTYPE = 1  # text/*
_BY_STAND_IN = 2
_BY_NAME = 3
_BY_NAME_AND_CHARSET = 4


class _Range(NamedTuple):
    """One entry of an Accept header of any kind."""

    name: str
    quality: float
    parameters: dict[str, str]


class _Rank(NamedTuple):
    """How well a media type suits the client. The greater is the better."""

    quality: float
    plainness: int


def _ranges(header: str | None) -> tuple[_Range, ...]:
    """The valid entries in the first `MAX_HEADER_LENGTH` characters of a header."""
    if not header:
        return ()
    return _parse(header[:MAX_HEADER_LENGTH])


@lru_cache(maxsize=256)
def _parse(header: str) -> tuple[_Range, ...]:
    # Werkzeug's own matching fails on parameters, and knows no second name for a type.
    found = []
    for item in parse_list_header(header):
        tight = re.sub(r"\s*=\s*", "=", item)
        quoted = _BARE_PROFILE.sub(r'profile="\1"', tight)
        name, parameters = parse_options_header(quoted)
        quality = parameters.pop("q", "1")
        if name and _QUALITY.fullmatch(quality):
            found.append(_Range(name.lower(), min(1.0, float(quality)), parameters))
    return tuple(found)


def acceptable(accept: str | None, offers: Offers) -> list[str]:
    """The names of the offers that the client takes, best first."""
    ranges = [entry for entry in _ranges(accept) if "/" in entry.name or entry.name == "*"]
    if not ranges:
        return list(offers)
    ranks = {name: _rank(ranges, types) for name, types in offers.items()}
    taken = [name for name, rank in ranks.items() if rank.quality]
    return sorted(taken, key=ranks.__getitem__, reverse=True)


def _rank(ranges: Sequence[_Range], types: Sequence[str]) -> _Rank:
    """The rank of an offer, whose media type is the first of `types`. The others stand in."""
    own_type = types[0]
    matches = [(_NOT_AT_ALL, 0.0)]
    stand_ins = []
    for name, quality, parameters in ranges:
        if name == own_type and not parameters:
            matches.append((_BY_NAME, quality))
        elif name == own_type and _ask_only_for_utf8(parameters):
            matches.append((_BY_NAME_AND_CHARSET, quality))
        elif name in types:
            # Another name for the type, or a profile of it, is better served than refused.
            stand_ins.append(_Rank(quality, _BY_STAND_IN))
        elif name in ("*/*", "*"):
            matches.append((_AS_ANY_TYPE, quality))
        elif name == own_type.partition("/")[0] + "/*":
            matches.append((_AS_ANY_SUBTYPE, quality))
    plainness, quality = max(matches)  # The plainest entry decides, whatever its quality.
    if plainness >= _BY_NAME:
        return _Rank(quality, _BY_NAME)
    return max([_Rank(quality, plainness), *stand_ins])


def _ask_only_for_utf8(parameters: dict[str, str]) -> bool:
    return len(parameters) == 1 and parameters.get("charset", "").lower() == "utf-8"


def accept_for_ontology(accept: str | None, address: str) -> str:
    """The Accept header that counts at an ontology's address.

    Ontology tools send none, and expect RDF/XML. A download of a file's name is no page either.
    """
    stated = (accept or "").strip()
    if not stated or (stated == "*/*" and address.lower().endswith(RDF_ENDINGS)):
        return f"{RDF_XML.media_type}, {TURTLE.media_type};q=0.5"
    return stated


def prefers_html(accept: str | None, others: Offers) -> bool:
    """Whether the client names HTML, and likes none of the `others` better or as well."""
    ranges = _ranges(accept)
    html = _rank(ranges, HTML_OFFER[HTML])
    is_named = html.quality > 0 and html.plainness >= _BY_STAND_IN
    return is_named and all(_rank(ranges, types) < html for types in others.values())


def wants_compact(accept: str | None) -> bool:
    """Whether the JSON-LD that the client likes best is of the compacted profile."""
    compact_quality = 0.0
    other_quality = 0.0
    for entry in _ranges(accept):
        if entry.name != JSON_LD.media_type:
            continue
        if compact.PROFILE in entry.parameters.get("profile", "").split():
            compact_quality = max(compact_quality, entry.quality)
        else:
            other_quality = max(other_quality, entry.quality)
    return compact_quality > 0 and compact_quality >= other_quality


def preferred_language(header: str | None, available: Collection[str], default: str) -> str:
    """The available language that suits an Accept-Language header best, or else `default`."""
    qualities = {}
    for entry in _ranges(header):
        qualities[conventional_case(entry.name.replace("_", "-"))] = entry.quality
    # Refusing a language refuses its varieties too, unless they are asked for by name.
    refused = tuple(f"{tag}-" for tag, quality in qualities.items() if not quality)
    allowed = [tag for tag in available if qualities.get(tag) or not f"{tag}-".startswith(refused)]
    wanted = [tag for tag, quality in qualities.items() if quality]
    for tag in sorted(wanted, key=qualities.__getitem__, reverse=True):
        if tag == "*":
            unnamed = [other for other in allowed if other not in qualities]
            if unnamed:
                return _default_or_first(unnamed, default)
        else:
            found = closest(tag, allowed)
            if found:
                return found
    return _default_or_first(allowed, default)


def _default_or_first(tags: list[str], default: str) -> str:
    if default in tags or not tags:
        return default
    return tags[0]


@lru_cache(maxsize=64)
def accepts_gzip(header: str) -> bool:
    """Whether an Accept-Encoding header allows gzip."""
    qualities = {entry.name: entry.quality for entry in _ranges(header)}
    for name in ("gzip", "x-gzip", "*"):
        if name in qualities:
            return qualities[name] > 0
    return False
