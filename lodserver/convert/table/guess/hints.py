"""What a heading that is not known as a whole suggests: `Sector code`, `Libellé`, `title_fr`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from lodserver.convert.table.columns import split_language
from lodserver.convert.table.headings import by_name, name_key
from lodserver.convert.table.languages import known_language

_ROLES = by_name(
    {
        "id": "id identifier identifiant identificador uri iri uuid guid",
        "code": "code codes notation number no nr num key codigo codice kode kod cod koodi kodu "
        "schlussel nummer numero classmark symbol код шифр κωδικος",
        "label": "title titles name names label labels term terms heading caption keyword keywords "
        "word titel titre titulo titolo libelle intitule bezeichnung benennung begriff "
        "vorzugsbenennung deskriptor schlagwort stichwort begrip voorkeursterm terme termino termo "
        "termine termin termi terim nom nombre nome naam navn namn nimi nama nazwa nazev naziv "
        "denumire megnevezes denominacion denominazione denominacao designation designacao "
        "наименование название назва термин термін ονομασια 名称 名稱 用語 术语 용어",
        "description": "description desc descr text descripcion descrizione descricao "
        "beschreibung omschrijving beschrijving beskrivning beskrivelse kuvaus opis popis "
        "описание опис περιγραφη",
        "definition": "definition definitions definitie definicion definicao definizione definicja "
        "meaning explanation explicacion explicacao explication spiegazione "
        "erklarung erlauterung bedeutung signification significado "
        "определение визначення 定义 定義 정의",
        "synonym": "synonym synonyms synonyme synonymes synoniem sinonimo sinonimos sinonimi "
        "alternative alternate alternatieve alternativo alternativa alternatif variant variants "
        "alt alias aliases abbreviation abbreviations abbr acronym acronyms "
        "abkurzung afkorting abreviation acronyme sigle sigla синонимы",
        "note": "note notes comment comments remark remarks notas observaciones commentaire "
        "remarque kommentar hinweis toelichting opmerking примечание",
        "parent": "parent broader hypernym superclass padre pai genitore superior ubergeordnet "
        "ubergeordneter ubergeordnete bovenliggend breder overordnet overordnad родитель",
    }
)
_WORDED_ROLES = ("label", "description", "definition", "synonym")
_AMBIGUOUS_LANGUAGES = ("id", "no")  # In a heading they are seldom Indonesian or Norwegian.
_ENDINGS = ("code", "title", "name", "label", "description", "desc", "bezeichnung")
# A heading for one level of a classification, such as "Subgroup" or "Hauptkategorie".
_TIER = re.compile(
    r"(sub|main|major|minor|top|broad|narrow|detailed|unit|super|primary|secondary|tertiary"
    r"|haupt|ober|unter|sous|hoofd|sotto)*"
    r"(category|categorie|categoria|kategorie|class|classe|clase|klasse|group|groupe|grupo|gruppe"
    r"|groep|section|seccion|secao|division|divisao|sector|segment|family|domain|domaine|field"
    r"|topic|theme|thema|tema|chapter|block|discipline|industry|industrygroup)\d?"
)
_NUMBERED_LEVEL = re.compile(r"(?:level|lvl|tier|niveau|nivel|livello|ebene) ?(\d)\b", re.I)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_MOST_WORDS = 6
# A short text with a digit, or a few capitals.
_CODE = re.compile(r"(?=.*\d)[\w.:/()*+†-]{1,24}|[A-Z]{1,5}\.?|[A-Z]{1,2}([-_][A-Z]{1,2})+")
_ABBREVIATION = re.compile(r"[a-z]{2,3}")
_FEWEST_ABBREVIATIONS = 5
_NO_PARENT = re.compile(r"0|0\.0|-1|[-–—#]|null|none|nan|n/?a|\\N|root|top", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"\.{3}|[…–—-]|(?i:n/a)|NULL|\\N")
_LONGEST_TERM = 10  # In words.
_SHORTEST_SENTENCE = 5
_LONGEST_HEADING = 100
_FEWEST_WORDS_OF_A_SENTENCE = 3


class Hint(NamedTuple):
    """A heading taken apart: `Sector title (fr)` has the role label and the stem sector."""

    role: str  # One of those in _ROLES, or "".
    stem: str
    language: str = ""


@lru_cache(maxsize=1024)
def hint_of(heading: str) -> Hint:
    """The role that one of the heading's words gives it, if one does."""
    heading = heading.strip()
    if len(heading) > _LONGEST_HEADING:
        return Hint("", "")
    name, language = split_language(heading)
    hint = _hint(name)
    if language and hint.role and language not in _AMBIGUOUS_LANGUAGES:
        return hint._replace(language=language)
    return _hint_after_language(heading) or _hint_around_language(heading) or _hint(heading)


def _hint_around_language(heading: str) -> Hint | None:
    """The hint of a heading that has a language in capitals within it: `label_ENG_level_1`."""
    match = re.search(r"[_ ]([A-Z]{2,3})(?=[_ ])", heading)
    if not match or heading.isupper():
        return None
    language = known_language(match[1])
    hint = _hint(heading[: match.start()] + heading[match.end() :])
    if language and language not in _AMBIGUOUS_LANGUAGES and hint.role in _WORDED_ROLES:
        return hint._replace(language=language)
    return None


def _hint_after_language(heading: str) -> Hint | None:
    """The hint of a heading that begins with a language: `French term`, `en_definition`."""
    first, _, rest = heading.replace("_", " ").partition(" ")
    language = known_language(first)
    if not language or language in _AMBIGUOUS_LANGUAGES:
        return None
    if name_key(rest) in ("translation", "equivalent"):
        return Hint("label", "", language)
    hint = _hint(rest)
    if hint.role in _WORDED_ROLES and not hint.stem:
        return hint._replace(language=language)
    return None


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return [name_key(word) for word in _WORD.findall(spaced)]


def _hint(heading: str) -> Hint:
    words = _words(heading)
    if not words or len(words) > _MOST_WORDS:
        return Hint("", "")
    roles = [_ROLES.get(word, "") for word in words]
    if "parent" in roles:
        return Hint("parent", "")
    if words[-2:] == ["local", "name"]:  # The last part of an IRI.
        return Hint("id", "".join(words[:-2]))
    if "synonym" in roles and set(roles) <= {"", "synonym", "label"}:
        return Hint("synonym", "")
    for position in reversed(range(len(words))):
        if roles[position]:
            return Hint(roles[position], "".join(words[:position] + words[position + 1 :]))
    name = "".join(words)
    for ending in _ENDINGS:
        if name.endswith(ending):
            return Hint(_ROLES[ending], name.removesuffix(ending))
    return Hint("", name)


def is_tier(heading: str) -> bool:
    """Whether a heading is a usual name for a level of a classification: Division, Subclass."""
    return bool(_TIER.fullmatch(name_key(heading)))


def level_in(heading: str) -> int | None:
    """The number of the level that a heading names among its words: `Concept level 2`."""
    match = _NUMBERED_LEVEL.search(heading.replace("_", " "))
    return int(match[1]) if match else None


def ends_in_tier(heading: str) -> bool:
    """Whether a heading ends in such a name, but for a word for the label: `Main group title`."""
    words = _words(heading)
    if words and _ROLES.get(words[-1]) == "label":
        words.pop()
    return bool(words) and is_tier(words[-1])


def is_code(text: str) -> bool:
    """Whether a cell looks like a code (`01.1`, `B`, `c12`), and not like a word."""
    return bool(_CODE.fullmatch(text))


def are_abbreviations(cells: Sequence[str]) -> bool:
    """Whether the cells are codes of a few small letters, all equally long: `bio`, `che`, `phy`."""
    lengths = set(map(len, cells))
    has_enough = len(set(cells)) >= _FEWEST_ABBREVIATIONS
    return has_enough and len(lengths) == 1 and all(map(_ABBREVIATION.fullmatch, cells))


def is_prose(text: str) -> bool:
    """Whether a cell has so many words that it cannot be an id or a code."""
    return len(re.findall(r"(?<!\S)[^\W\d_]{2,}", text)) >= _FEWEST_WORDS_OF_A_SENTENCE


def is_term(text: str) -> bool:
    """Whether a cell could be a term: a few words, and neither a number, an IRI nor markup."""
    has_markup = bool(re.search(r"://|[<>{}=|;\t]", text))
    is_numbered = is_code(text) and not text.isalpha()
    is_short = len(text.split()) <= _LONGEST_TERM
    ends_sentence = is_sentence(text) and text.endswith((".", "?", "!"))
    return has_letters(text) and is_short and not (has_markup or is_numbered or ends_sentence)


def is_sentence(text: str) -> bool:
    """Whether a cell is long enough to explain a term."""
    return len(text.split()) >= _SHORTEST_SENTENCE


def marks_top(text: str) -> bool:
    """Whether a cell in a column of parents only says that there is none: `0`, `NULL`, `-`."""
    return bool(_NO_PARENT.fullmatch(text))


def is_placeholder(text: str) -> bool:
    """Whether a cell only says that it has no value: `…`, `-`, `n/a`, `NULL`."""
    return bool(_PLACEHOLDER.fullmatch(text))


def has_letters(text: str) -> bool:
    """Whether there is a letter in the text."""
    return any(map(str.isalpha, text))
