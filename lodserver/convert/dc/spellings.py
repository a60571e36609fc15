"""When two spellings are one name, and when they only may be."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from rapidfuzz.distance import OSA

from lodserver.convert.marc.cleaning import key
from lodserver.rdf.languages import primary
from lodserver.rdf.text import stem

# Elsewhere a final s makes another word: in German, Kurs is not Kur.
_PLURAL_IN_S = ("", "en", "fr", "es", "pt")
_IRREGULAR = {
    **{word: word for word in ("news", "series", "species", "atlas", "bias", "lens", "aids")},
    **{f"{word}s": word for word in ("movie", "cookie", "calorie", "prairie", "niche", "cache")},
    **{f"{word}es": word for word in ("atlas", "bias", "lens", "gas", "bus", "virus", "census")},
    **{f"{word}es": word for word in ("campus", "status", "potato", "tomato", "hero", "volcano")},
    **{f"{word}es": f"{word}is" for word in ("thes", "cris", "analys", "hypothes", "diagnos")},
    **{"children": "child", "women": "woman", "men": "man", "leaves": "leaf", "indices": "index"},
}
_ENDINGS = ((re.compile(r"(?<=..)ies$"), "y"), (re.compile(r"(x|ch|sh|ss)es$"), r"\1"))
_SHORTEST, _LONGEST = 5, 80  # Of the names compared letter by letter.


def singular_key(text: str, language: str) -> str:
    """Equal for texts that differ in case, punctuation, accents or a plural ending."""
    name = key(text)
    return " ".join(map(_singular, name.split())) if has_plurals(language) else name


def has_plurals(language: str) -> bool:
    return primary(language) in _PLURAL_IN_S


def _singular(word: str) -> str:
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if len(word) < 4 or word[-1] != "s" or word.endswith(("ss", "us", "is", "ics")):
        return word
    for ending, replacement in _ENDINGS:
        if ending.search(word):
            return ending.sub(replacement, word)
    return word[:-1]


def near_misses(
    few: Collection[str], many: Iterable[str], language: str
) -> Iterator[tuple[str, str]]:
    """The keys of `few` and `many` that are a slip of the pen apart, or forms of one word.

    Such keys share a stem, or what is left when a letter is dropped. Looking those up spares
    comparing every pair.
    """
    by_trace: dict[str, list[str]] = defaultdict(list)
    for name in few:
        for trace in _traces(name, language):
            by_trace[trace].append(name)
    for other in many if few else ():
        traces = _traces(other, language)
        found = {name for trace in traces[1:] for name in by_trace.get(trace, ())}
        close = {name for name in found if _is_slip(name, other)}
        for name in sorted(close.union(by_trace.get(traces[0], ())) - {other}):
            yield name, other


def _traces(name: str, language: str) -> list[str]:
    """The stems first."""
    inflected = not has_plurals(language)
    stems = "~" + "".join(stem(w, primary(language)) if inflected else w for w in name.split())
    if not _SHORTEST <= len(name) <= _LONGEST:
        return [stems]
    return [stems, name, *(name[:at] + name[at + 1 :] for at in range(len(name)))]


def _is_slip(one: str, other: str) -> bool:
    """Another initial or number is no slip."""
    if OSA.distance(one, other, score_cutoff=1) > 1:
        return False
    differing = set(one.split()) ^ set(other.split())
    return max(map(len, differing), default=0) > 3 and all(map(str.isalpha, differing))
