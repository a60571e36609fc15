"""The singular and the plural of nouns. All words here are in lower case."""

import re

from lodserver.rdf.languages import primary
from lodserver.rdf.text import fold


def _pairs(text: str) -> list[tuple[str, str]]:
    """The pairs in a text such as ">s y>ies", where each is singular>plural."""
    return re.findall(r"(\w*)>(\w+)", text)


_NORWEGIAN = _pairs(">e >r >er")
# Without accents. Most German words that add -er are derived, as Fischer is from Fisch, so the
# nouns with that plural are named, unless their umlaut shows it.
_ENDINGS = {
    "en": _pairs(">s s>ses x>xes z>zes ch>ches sh>shes o>oes y>ies is>es"),
    "de": _pairs(
        ">e >n >en >s in>innen s>sse bild>bilder brett>bretter ei>eier feld>felder geld>gelder "
        "geist>geister geschlecht>geschlechter kind>kinder kleid>kleider licht>lichter "
        "lied>lieder rind>rinder schild>schilder "
        # Adjectives and participles that serve as nouns, as Angestellter and Angestellte.
        "iger>ige licher>liche ender>ende ener>ene loser>lose ellter>ellte amter>amte"
    ),
    "fr": _pairs(">s >x al>aux ail>aux"),
    "es": _pairs(">s >es z>ces"),
    "pt": _pairs(">s >es l>is m>ns ao>oes ao>aes"),
    "it": _pairs("o>i e>i a>e ma>mi ta>ti io>i co>chi go>ghi ca>che ga>ghe"),
    "nl": _pairs(">s >n >en"),
    "sv": _pairs(">r >n >ar >er a>or e>ar"),
    "da": _NORWEGIAN,
    "nb": _NORWEGIAN,
    "no": _NORWEGIAN,
}
# The nouns that `singular` would get wrong by their endings.
_IRREGULAR_NOUNS = {
    "en": _pairs(
        "aids>aids analysis>analyses atlas>atlas atlas>atlases bias>bias bias>biases bus>buses "
        "cache>caches calorie>calories campus>campuses census>censuses child>children "
        "cookie>cookies crisis>crises diagnosis>diagnoses gas>gases hero>heroes "
        "hypothesis>hypotheses index>indices leaf>leaves lens>lens lens>lenses man>men "
        "movie>movies news>news niche>niches potato>potatoes prairie>prairies series>series "
        "species>species status>statuses thesis>theses tomato>tomatoes virus>viruses "
        "volcano>volcanoes woman>women"
    ),
    "fr": _pairs(
        "bail>baux bijou>bijoux chaux>chaux cheveu>cheveux corail>coraux email>emaux faux>faux "
        "feu>feux jeu>jeux lieu>lieux materiau>materiaux milieu>milieux noyau>noyaux taux>taux "
        "travail>travaux tuyau>tuyaux vitrail>vitraux"
    ),
}
_IRREGULAR = {
    language: {plural: singular for singular, plural in nouns}
    for language, nouns in _IRREGULAR_NOUNS.items()
}
# Elsewhere a final s makes another word: in German, Kurs is not Kur.
_PLURAL_IN_S = ("", "en", "fr", "es", "pt")
_ENGLISH_RULES = ((re.compile(r"(?<=..)ies$"), "y"), (re.compile(r"(x|ch|sh|ss)es$"), r"\1"))
_FRENCH_RULES = ((re.compile(r"eaux$"), "eau"), (re.compile(r"(?<=..)aux$"), "al"))
_SHORTEST_PLURAL = 4


def has_plurals(language: str) -> bool:
    """Whether `singular` works in this language, where a word's form alone shows its number."""
    return primary(language) in _PLURAL_IN_S


def has_endings(language: str) -> bool:
    """Whether `is_plural` works in this language."""
    return language in _ENDINGS


def irregular_singular(word: str, language: str) -> str | None:
    """The singular of an irregular noun of this language."""
    return _IRREGULAR.get(language, {}).get(word)


def singular(word: str, language: str) -> str:
    """The singular of a word without accents, which may be the word itself."""
    # English words turn up among the keywords of any language.
    irregular = irregular_singular(word, language) or irregular_singular(word, "en")
    if irregular:
        return irregular
    if len(word) < _SHORTEST_PLURAL or word.endswith(("ss", "us", "is", "ics")):
        return word
    for ending, replacement in _FRENCH_RULES if language == "fr" else _ENGLISH_RULES:
        if ending.search(word):
            return ending.sub(replacement, word)
    return word.removesuffix("s")


def is_plural(word: str, of: str, language: str) -> bool:
    """Whether `word` may be the plural `of` another."""
    gained_umlaut = not word.startswith(of)
    word, of = fold(word), fold(of)
    if irregular_singular(word, language) == of:
        return True
    if language == "de" and gained_umlaut and word == f"{of}er":
        return True
    for in_singular, in_plural in _ENDINGS[language]:
        if of.endswith(in_singular) and word == of.removesuffix(in_singular) + in_plural:
            return True
    return False
