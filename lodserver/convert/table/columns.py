"""What a column's heading, or a tag in tagged text, means."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.table.headings import (
    FIELD_NAMES,
    MATCHES,
    MEMBERSHIPS,
    PROPERTY_NAMES,
    REFERENCE_KEYS,
    REFERENCES,
    name_key,
)
from lodserver.convert.table.languages import known_language, language_tag
from lodserver.convert.table.prefixed_iris import absolute, is_link, prefix_of, shortened

_LONGEST_HEADING = 200
# Where a heading names its language: "Term (de)", "term_de" and "termDe".
_LANGUAGE_PLACES = (
    re.compile(r"(?P<name>.+?)\s*[(\[]\s*@?(?P<language>[^()\[\]]+?)\s*[)\]]"),
    re.compile(r"(?P<name>.+?)[ _.:-]+(?P<language>[A-Za-z]{2}[_-][A-Za-z]{2}|x-other|[A-Za-z]+)"),
    re.compile(r"(?P<name>.+[a-z])(?P<language>[A-Z][A-Za-z])"),
)
_SEPARATED = re.compile(r"(.+?)\s*\(separated by (\S+)\)", re.IGNORECASE)
_PARAMETERS = re.compile(r"(.+?)\s*\((\s*\w+\s*=.*)\)(\S*)")
# Such as separator="," after a heading, in any kind of quotation marks or in none.
_PARAMETER = re.compile(
    r"""(?P<name>\w+)\s*=\s*(?:["“”](?P<double>.*?)["“”]|'(?P<single>.*?)'|(?P<bare>[^\s"]+))"""
)
_REMARK = re.compile(r"\s*(?:\*|\((?:optional|required|mandatory)\))$", re.IGNORECASE)
_LONE_S = re.compile(r"_s$", re.IGNORECASE)  # As in "Name_s", where it is no plural.
# A heading such as "Level 2" or "Level 2 code", as `name_key` writes it.
_LEVEL = re.compile(
    r"(?P<code_before>code|id|notation)?"
    r"(?:level|lvl|l|tier|ebene|niveau|nivel|livello)(?P<number>[0-9]{1,2})"
    r"(?:(?P<code_after>code|id|notation)|name|label|title|term)?"
)
# A property with one of these prefixes fills the field of its name: rdfs:label, owl:deprecated.
_FIELD_PREFIXES = ("skos", "dct", "dcterms", "owl", "rdf", "rdfs")
_OPPOSITES = {
    "broader": "narrower",
    "narrower": "broader",
    "related": "related",
    "member": "memberOf",
}


class Column(NamedTuple):
    """What the values in a column are, and how they are written."""

    field: str
    language: str = ""
    key: str = ""  # What a reference gives, if the heading says: "id", "notation" or "label".
    level: int = 0
    separator: str = ""  # If the heading names it, nothing else in a cell is interpreted.
    predicate: str = ""  # The property that the heading names, unless it is one of SKOS's fields.
    datatype: str = ""
    inverse: bool = False  # The property leads from the value to the row.
    skipped: str = ""  # A pattern for values that are to be left out.
    heading: str = ""  # As the table has it.
    subject: str = ""  # The column whose IRI the values are about, if not the row's own concept.
    letter: str = ""  # Where the table has it.
    name: str = ""  # What the recipe calls it.
    split: str = ""  # What stands between other labels: "semicolons", "commas" or "bars".
    date: str = ""  # How its dates are written, such as "DD.MM.YYYY".
    starts_with: str = ""  # What stands before each label in its cell: "notation", "id", "ignore".
    written_as: str = ""  # The marks around each value, which is the * in them.
    empty: tuple[str, ...] = ()  # What its cells say that have no value.
    fills: str = ""  # The column whose empty cells it stands in for.
    missing: str = ""  # What to do with a reference to something that has no row.


# A column that repeats each parent's name beside its id. It is read only for a parent with no row.
PARENT_NAME = Column("ignore", key="label")


def heading_of(column: Column) -> str:
    """A heading that `column_named` reads as this column."""
    name = column.field
    if column.field in ("property", "link"):
        name = column.predicate
    elif column.field == "level":
        name = f"level {column.level}"
    elif column.field == "levelCode":
        name = f"level {column.level} code"
    if column.language:
        name += f"@{column.language}"
    if column.separator:
        name += f" (separated by {column.separator})"
    return name


@lru_cache(maxsize=1024)
def column_named(heading: str) -> Column | None:
    """The column that a heading stands for, or None if it is unknown."""
    heading = " ".join(unicodedata.normalize("NFKC", heading).split())
    if len(heading) > _LONGEST_HEADING:
        return None
    if heading == "-" or heading.casefold().endswith("(read-only)"):
        return Column("ignore")
    heading = _REMARK.sub("", heading)
    separated = _SEPARATED.fullmatch(heading)
    if separated:
        return _changed(column_named(separated[1]), separator=separated[2])
    parameters = _PARAMETERS.fullmatch(heading)
    if parameters:
        return _with_parameters(column_named(parameters[1] + parameters[3]), parameters[2])
    name, carets, datatype = heading.partition("^^")
    if carets:
        return _changed(column_named(name), datatype=datatype.strip())
    if heading.startswith("^"):
        return _inverse(column_named(heading[1:]))
    return _with_language(heading)


def split_language(heading: str) -> tuple[str, str]:
    """A heading's name and the language that follows it, which may be empty."""
    name, at, tag = heading.rpartition("@")
    if at and name:
        return name, language_tag(tag) or ""
    for place in _LANGUAGE_PLACES:
        match = place.fullmatch(heading)
        if match and known_language(match["language"]):
            return match["name"], known_language(match["language"]) or ""
    return heading, ""


def _changed(column: Column | None, separator: str = "", datatype: str = "") -> Column | None:
    if not column:
        return None
    return column._replace(
        separator=separator or column.separator, datatype=datatype or column.datatype
    )


def _with_parameters(column: Column | None, text: str) -> Column | None:
    """The column with xls2rdf's parameters applied, as in `skos:broader(separator=",")`."""
    given = {name: "".join(spellings) for name, *spellings in _PARAMETER.findall(text)}
    if not column:
        return None
    skipped = []
    if given.get("ignoreIfParenthesis") == "true":
        skipped.append(r"\(.*\)")
    if "ignoreIf" in given:
        skipped.append(re.escape(given["ignoreIf"]))
    separator = given.get("separator", "").replace("\\n", "\n")
    column = column._replace(separator=separator, skipped="|".join(skipped))
    if given.get("subjectColumn"):
        predicate = column.predicate or f"skos:{column.field}"
        return column._replace(
            field="property", predicate=predicate, subject=given["subjectColumn"]
        )
    if column.field == "property" and given.keys() & {"lookupColumn", "reconcile"}:
        column = column._replace(field="link")
    keys = {"skos:prefLabel": "label", "skos:notation": "notation"}
    return column._replace(key=keys.get(given.get("lookupColumn", ""), column.key))


def _inverse(column: Column | None) -> Column | None:
    if not column:
        return None
    if column.field in _OPPOSITES:
        return column._replace(field=_OPPOSITES[column.field])
    return column._replace(
        field="property", predicate=column.predicate or f"skos:{column.field}", inverse=True
    )


def _with_language(heading: str) -> Column | None:
    """The column of a heading as a whole, or else of its name and the language after that."""
    whole = None
    if "@" not in heading:
        whole = _property(heading) or _plain(heading)
    if whole and whole.field != "property":
        return whole
    name, language = split_language(heading)
    column = _property(name) or _plain(name)
    if not column or not language:
        return whole
    if whole and column.field == "property":
        return whole  # "ex:source_id" is one name.
    return column._replace(language=language)


def _property(heading: str) -> Column | None:
    """The column of a heading that is a prefixed name or an IRI."""
    if not is_link(heading) or heading.endswith(":"):
        return None
    name = shortened(absolute(heading) or heading)
    prefix = (prefix_of(name) or "").lower()
    column = None
    if prefix in _FIELD_PREFIXES:
        column = _plain(name.partition(":")[2])
    if column and column.field != "property":
        if prefix == "skos":
            return column
        return column._replace(predicate=name)
    if prefix and _plain(heading):
        return _plain(heading)  # "Parent:ID"
    return Column("property", predicate=name)


def _plain(heading: str) -> Column | None:
    """The column of a heading in ordinary words: `Synonyms`, `Level 2`, `Parent code`."""
    name = name_key(re.sub(r"(?i)^skos[:_.]", "", heading))
    level = _LEVEL.fullmatch(name)
    if level:
        if level["code_before"] or level["code_after"]:
            return Column("levelCode", level=int(level["number"]))
        return Column("level", level=int(level["number"]))
    singular = name.removesuffix("s")
    if _LONE_S.search(heading):
        singular = name
    for stem in (name, singular, name.rstrip("0123456789")):
        if stem in FIELD_NAMES:
            return Column(FIELD_NAMES[stem])
        if stem in PROPERTY_NAMES:
            return Column("property", predicate=PROPERTY_NAMES[stem])
        for ending, key in REFERENCE_KEYS.items():
            field = FIELD_NAMES.get(stem.removesuffix(ending), "")
            if field in (*REFERENCES, *MEMBERSHIPS) or (field in MATCHES and key == "id"):
                return Column(field, key=key)
    return None
