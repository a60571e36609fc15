"""When two spellings are one name, and when they only may be."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from rapidfuzz.distance import OSA

from lodserver.convert.common.text import key
from lodserver.rdf.languages import primary
from lodserver.rdf.plurals import has_plurals, singular
from lodserver.rdf.text import stem

_SHORTEST, _LONGEST = 5, 80  # Of the names compared letter by letter.
_SHORTEST_MISSPELT_WORD = 4


def singular_key(text: str, language: str) -> str:
    """A key that is equal for texts that differ in case, punctuation, accents or plurals."""
    name = key(text)
    if not has_plurals(language):
        return name
    return " ".join(singular(word, primary(language)) for word in name.split())


def near_misses(
    few: Collection[str], many: Iterable[str], language: str
) -> Iterator[tuple[str, str]]:
    """The keys of `few` and `many` that are a slip of the pen apart, or forms of one word.

    Such keys share a stem, or what is left when a letter is dropped. Looking those up spares
    comparing every pair.
    """
    if not few:
        return
    by_stem: dict[str, list[str]] = defaultdict(list)
    by_shortening: dict[str, list[str]] = defaultdict(list)
    for name in few:
        by_stem[_stems(name, language)].append(name)
        for shortening in _shortenings(name):
            by_shortening[shortening].append(name)
    for other in many:
        candidates: set[str] = set()
        for shortening in _shortenings(other):
            if shortening in by_shortening:
                candidates.update(by_shortening[shortening])
        close = {name for name in candidates if _is_slip(name, other)}
        close.update(by_stem.get(_stems(other, language), ()))
        for name in sorted(close - {other}):
            yield name, other


def _stems(name: str, language: str) -> str:
    """The words of a key run together. They are stemmed unless their plurals are gone already."""
    words = name.split()
    if not has_plurals(language):
        words = [stem(word, primary(language)) for word in words]
    return "".join(words)


def _shortenings(name: str) -> list[str]:
    """The name, and the name without each of its letters. None if it is very short or long."""
    if not _SHORTEST <= len(name) <= _LONGEST:
        return []
    shortened = [name[:position] + name[position + 1 :] for position in range(len(name))]
    return [name, *shortened]


def _is_slip(one: str, other: str) -> bool:
    """Whether two keys are one typing error apart. Another initial or number is no such error."""
    if OSA.distance(one, other, score_cutoff=1) > 1:
        return False
    differing = set(one.split()) ^ set(other.split())
    longest = max(map(len, differing), default=0)
    return longest >= _SHORTEST_MISSPELT_WORD and all(word.isalpha() for word in differing)
