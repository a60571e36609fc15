"""What a column's heading, or a tag in tagged text, means."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from babel import Locale
from babel.core import get_global

from lodserver.rdf.languages import conventional_case
from lodserver.rdf.reading.repairs import is_language_tag

LABELS = ("prefLabel", "altLabel", "hiddenLabel")
NOTES = ("definition", "scopeNote", "note", "example", "historyNote", "changeNote", "editorialNote")
MATCHES = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")
REFERENCES = ("broader", "narrower", "related", "category", "replacedBy", "use")
_OTHERS = ("id", "type", "notation", "deprecated", "useInstead", "ignore")
FIELDS = (*LABELS, *NOTES, *MATCHES, *REFERENCES, *_OTHERS)

_SYNONYMS = {
    "id": "uri iri identifier conceptid concepturi conceptiri termid termno termnumber",
    "type": "kind rowtype",
    "prefLabel": "label term name preferredlabel preferredterm descriptor concept pt",
    "altLabel": "uf usedfor usefor synonym alternativelabel alternatelabel nonpreferredterm",
    "notation": "code classnumber",
    "broader": "bt btg btp bti broaderterm broaderconcept parent",
    "narrower": "nt ntg ntp nti narrowerterm narrowerconcept child children",
    "related": "rt relatedterm relatedconcept seealso",
    "category": "sc subjectcategory categories",
    "definition": "def df description",
    "scopeNote": "sn",
    "historyNote": "hn",
    "replacedBy": "isreplacedby successor",
    "deprecated": "status obsolete",
    "useInstead": "useinsteadnote",
}
_NAMES = {field.lower(): field for field in FIELDS} | {
    name: field for field, names in _SYNONYMS.items() for name in names.split()
}
_KEYS = {"id": "id", "uri": "id", "iri": "id", "notation": "notation", "code": "notation"} | {
    "label": "label"
}
_LANGUAGE_PLACES = (
    re.compile(r"(.+?)\s*[(\[]\s*@?([^()\[\]]+?)\s*[)\]]"),
    re.compile(r"(.+?)[ _.:-]+([A-Za-z]{2}[_-][A-Za-z]{2}|x-other|[A-Za-z]+)"),
)
_SEPARATED = re.compile(r"(.+?)\s*\(separated by (\S+)\)", re.IGNORECASE)


class Column(NamedTuple):
    field: str
    language: str = ""
    key: str = ""  # What a reference gives, if the heading says: "id", "notation" or "label".
    level: int = 0
    separator: str = ""  # If the heading names it, nothing else in a cell is interpreted.


def heading_of(column: Column) -> str:
    """A heading that `column_named` reads as this column."""
    name = f"{column.field}@{column.language}" if column.language else column.field
    return f"{name} (separated by {column.separator})" if column.separator else name


@lru_cache(maxsize=1024)
def column_named(heading: str) -> Column | None:
    if len(heading := unicodedata.normalize("NFKC", heading).strip()) > 100:
        return None
    if stated := _SEPARATED.fullmatch(heading):
        column = column_named(stated[1])
        return column._replace(separator=stated[2]) if column else None
    name, at, tag = heading.rpartition("@")
    if at and name:
        column, language = _plain(name), language_tag(tag)
        return column._replace(language=language) if column and language else None
    if column := _plain(heading):
        return column
    for place in _LANGUAGE_PLACES:
        match = place.fullmatch(heading)
        if match and (column := _plain(match[1])) and (language := _known_language(match[2])):
            return column._replace(language=language)
    return None


def _plain(heading: str) -> Column | None:
    name = re.sub(r"^(skos|dct|dcterms|owl|rdfs?):|[\W_]", "", heading.casefold())
    if level := re.fullmatch(r"(?:level|lvl|l)([0-9]{1,2})", name):
        return Column("level", level=int(level[1]))
    for stem in (name, name.removesuffix("s"), name.rstrip("0123456789")):
        if stem in _NAMES:
            return Column(_NAMES[stem])
        for ending, key in _KEYS.items():
            if (field := _NAMES.get(stem.removesuffix(ending))) in REFERENCES:
                return Column(str(field), key=key)
    return None


def language_tag(text: str) -> str | None:
    tag = text.strip().replace("_", "-")
    if not is_language_tag(tag):
        return None
    return _languages().get(tag.lower()) or conventional_case(tag)


def _known_language(text: str) -> str | None:
    """Stricter than `language_tag`, because "Term (old)" and "Term (new)" name no language."""
    primary = re.split("[_-]", text.lower())[0]
    if text.lower() in _languages():
        return _languages()[text.lower()]
    return language_tag(text) if primary == "x" or _languages().get(primary) == primary else None


@cache
def _languages() -> dict[str, str]:
    """Two-letter codes by themselves, by their three-letter codes and by their English names."""
    names = {code: name for code, name in Locale("en").languages.items() if len(code) == 2}
    aliases = get_global("language_aliases").items()
    return (
        {alias: code for alias, code in aliases if len(alias) == 3 and code in names}
        | {name.lower(): code for code, name in names.items()}
        | {code: code for code in names}
    )
