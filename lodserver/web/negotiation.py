"""Content negotiation: media types by RFC 9110, languages by RFC 4647."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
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

MAX_HEADER_LENGTH = 2048
_QUALITY = re.compile(r"[01](\.\d*)?|\.\d+", re.ASCII)
_BARE_PROFILE = re.compile(r'profile=([^";\s]+)')  # An IRI needs quotes, but often comes without.


class _Range(NamedTuple):
    name: str
    quality: float
    parameters: dict[str, str]


@lru_cache(maxsize=256)
def _ranges(header: str) -> tuple[_Range, ...]:
    """Werkzeug's own matching fails on parameters, and knows no second name for a type."""
    found = []
    for item in parse_list_header(header):
        tight = re.sub(r"\s*=\s*", "=", item)
        name, parameters = parse_options_header(_BARE_PROFILE.sub(r'profile="\1"', tight))
        quality = parameters.pop("q", "1")
        if name and _QUALITY.fullmatch(quality):
            found.append(_Range(name.lower(), min(1.0, float(quality)), parameters))
    return tuple(found)


def acceptable(accept: str | None, offers: Offers) -> list[str]:
    """The names of the offers that the client takes, best first."""
    ranges = [
        r for r in _ranges((accept or "")[:MAX_HEADER_LENGTH]) if "/" in r.name or r.name == "*"
    ]
    if not ranges:
        return list(offers)
    ranks = {name: _rank(ranges, types) for name, types in offers.items()}
    return sorted((name for name in offers if ranks[name][0]), key=ranks.__getitem__, reverse=True)


def _rank(ranges: list[_Range], types: Sequence[str]) -> tuple[float, int]:
    """The quality, and how plainly the type was asked for."""
    matches: list[tuple[int, float]] = [(-1, 0.0)]
    stand_ins: list[tuple[float, int]] = []
    for name, quality, parameters in ranges:
        holds = all((k, v.lower()) == ("charset", "utf-8") for k, v in parameters.items())
        if name == types[0] and holds:
            matches.append((3 + bool(parameters), quality))
        elif name in types:
            # Another name for the type, or a profile of it, is better served than refused.
            stand_ins.append((quality, 2))
        elif name in ("*/*", "*"):
            matches.append((0, quality))
        elif name == types[0].partition("/")[0] + "/*":
            matches.append((1, quality))
    precision, quality = max(matches)
    if precision >= 3:
        return quality, 3
    return max([(quality, precision), *stand_ins])


def prefers_html(accept: str | None, others: Offers) -> bool:
    """Whether the client names HTML, and likes none of the `others` better or as well."""
    ranges = list(_ranges((accept or "")[:MAX_HEADER_LENGTH]))
    html = _rank(ranges, HTML_OFFER[HTML])
    is_named = html[0] > 0 and html[1] >= 2
    return is_named and all(_rank(ranges, types) < html for types in others.values())


def wants_compact(accept: str | None) -> bool:
    """Whether the JSON-LD that the client likes best is of the compacted profile."""
    ranges = _ranges((accept or "")[:MAX_HEADER_LENGTH])
    choices = [
        (quality, compact.PROFILE in parameters.get("profile", "").split())
        for name, quality, parameters in ranges
        if name == JSON_LD.media_type and quality
    ]
    return bool(choices) and max(choices)[1]


def preferred_language(header: str | None, available: Collection[str], default: str) -> str:
    ranges = _ranges((header or "")[:MAX_HEADER_LENGTH])
    named = {conventional_case(r.name.replace("_", "-")): r.quality for r in ranges}
    refused = tuple(f"{tag}-" for tag, quality in named.items() if not quality)
    open_ = [tag for tag in available if named.get(tag) or not f"{tag}-".startswith(refused)]
    for tag in sorted((tag for tag in named if named[tag]), key=named.__getitem__, reverse=True):
        if tag == "*":
            others = [other for other in _default_first(open_, default) if other not in named]
            if others:
                return others[0]
        elif found := closest(tag, open_):
            return found
    return next(_default_first(open_, default), default)


def _default_first(tags: list[str], default: str) -> Iterator[str]:
    return iter(sorted(tags, key=lambda tag: tag != default))


@lru_cache(maxsize=64)
def accepts_gzip(header: str) -> bool:
    qualities = {name: quality for name, quality, _ in _ranges(header[:MAX_HEADER_LENGTH])}
    return qualities.get("gzip", qualities.get("x-gzip", qualities.get("*", 0))) > 0
