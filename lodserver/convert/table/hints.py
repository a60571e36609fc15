"""What a heading that is not known as a whole suggests: `Sector code`, `Libellé`, `title_fr`."""

import re
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.table.columns import split_language
from lodserver.convert.table.languages import known_language
from lodserver.convert.table.names import by_name, name_key

_ROLES = by_name(
    {
        "id": "id identifier identifiant identificador uri iri uuid guid",
        "code": "code codes notation number no nr num key codigo codice kode kod cod koodi "
        "schlussel nummer numero classmark symbol",
        "label": "title titles name names label term heading caption titel titre titulo titolo "
        "libelle intitule bezeichnung benennung begriff vorzugsbenennung deskriptor schlagwort "
        "terme termino termine nom nombre nome naam navn namn nimi nazwa nazev denominacion "
        "denominazione denominacao designation designacao",
        "description": "description desc descr text descripcion descrizione descricao "
        "beschreibung omschrijving",
        "parent": "parent broader",
    }
)
_ENDINGS = ("code", "title", "name", "label", "description", "desc", "bezeichnung")
_TIER = re.compile(
    r"(sub|main|major|minor|top|broad|narrow|detailed|unit|super|haupt|ober|unter|sous)*"
    r"(category|categorie|kategorie|class|classe|klasse|group|groupe|gruppe|section|division"
    r"|sector|segment|family|domain|field|topic|theme|chapter|discipline)\d?"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_MOST_WORDS = 6
_CODE = re.compile(r"(?=.*\d)[\w.:/()*+-]{1,24}|[A-Z]{1,5}\.?")


class Hint(NamedTuple):
    """A heading taken apart: `Sector title (fr)` has the role label and the stem sector."""

    role: str  # "id", "code", "label", "description", "parent" or "".
    stem: str
    language: str = ""


@lru_cache(maxsize=1024)
def hint_of(heading: str) -> Hint:
    """The role that one of the heading's words gives it, if one does."""
    heading = heading.strip()
    if len(heading) > 100:
        return Hint("", "")
    name, language = split_language(heading)
    hint = _hint(name)
    is_ambiguous = language in ("id", "no")  # Seldom Indonesian or Norwegian.
    if language and hint.role and not is_ambiguous:
        return hint._replace(language=language)
    first, *rest = re.split(r"[ _]", heading, maxsplit=1)
    if (
        rest
        and known_language(first)
        and _hint(rest[0]) in (("label", "", ""), ("description", "", ""))
    ):
        return _hint(rest[0])._replace(language=known_language(first) or "")
    return _hint(heading)


def _hint(heading: str) -> Hint:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    words = [name_key(word) for word in _WORD.findall(spaced)]
    if not words or len(words) > _MOST_WORDS:
        return Hint("", "")
    if any(_ROLES.get(word) == "parent" for word in words):
        return Hint("parent", "")
    for position in reversed(range(len(words))):
        if words[position] in _ROLES:
            return Hint(_ROLES[words[position]], "".join(words[:position] + words[position + 1 :]))
    name = "".join(words)
    for ending in _ENDINGS:
        if name.endswith(ending):
            return Hint(_ROLES[ending], name.removesuffix(ending))
    return Hint("", name)


def is_tier(heading: str) -> bool:
    """Whether a heading is a usual name for a level of a classification: Division, Subclass."""
    return bool(_TIER.fullmatch(name_key(heading)))


def is_code(text: str) -> bool:
    """Whether a cell looks like a code (`01.1`, `B`, `c12`), and not like a word."""
    return bool(_CODE.fullmatch(text))


def is_prose(text: str) -> bool:
    """Whether a cell has so many words that it cannot be an id or a code."""
    return len(re.findall(r"(?<!\S)[^\W\d_]{2,}", text)) >= 3
