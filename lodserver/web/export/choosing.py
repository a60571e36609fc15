"""Content negotiation as a chain of regular expressions, which both nginx and Apache can run.

Neither can compare numbers, so each candidate gets a score of fixed length, and two scores are
compared by looking up their first differing digits in "9876543210".
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lodserver.rdf.languages import KINDRED, closest, primary
from lodserver.web.negotiation import DOCUMENT_OFFERS

ACCEPT = ",@accept@"  # nginx tries no pattern on an empty text.
ACCEPT_LANGUAGE = "@accept_language@"
_BY_REGION = ("zh-TW", "zh-HK", "zh-MO")  # Their script is not their language's usual one.
RANGES_READ = 8  # Of Accept-Language.
_START = r"(?:^|,)\s*"
_QUALITY = r"\s*(?:;(?:[^,]*;)?\s*q\s*=\s*([0-9.]+)[^,]*|;[^,]*)?(?:,|$)"
_SECOND_WINS = r"^(\d*)(\d)\d*:\S* (\1(?!\2)(\d)\d*:\S*) \d*\4\d*\2"


class Step(NamedTuple):
    """Sets a variable by the first pattern that the text matches. @name@ is a variable."""

    name: str
    text: str
    cases: Sequence[tuple[str, str]]  # Pattern and value, in which $1 to $9 are groups.
    otherwise: str = ""


def _score(name: str, raw: str) -> Step:
    """From "0.8 3:ttl" to "08003:ttl". A quality of 0 gives no candidate."""
    return Step(
        name,
        raw,
        [
            (r"^(?:0\.?|0?\.0+) ", "00000:"),
            (r"^0?\.(\d{3})\d* (\S+)", "0$1$2"),
            (r"^0?\.(\d\d) (\S+)", "0$10$2"),
            (r"^0?\.(\d) (\S+)", "0$100$2"),
            (r"^(?:1[0-9.]*)? (\S+)", "1000$1"),
        ],
        "00000:",
    )


def _best(name: str, candidates: Sequence[str]) -> Iterator[Step]:
    """The earlier wins a tie."""
    leader = candidates[0]
    for number, other in enumerate(candidates[1:]):
        cases = [(_SECOND_WINS, "$3"), (r"^(\S+)", "$1")]
        yield Step(f"{name}_{number}", f"@{leader}@ @{other}@ 9876543210", cases)
        leader = f"{name}_{number}"
    yield Step(name, f"@{leader}@", [(r":(\S+)", "$1")])


def format_steps() -> Iterator[Step]:
    """Sets `format` to an extension, or to nothing if none is acceptable."""
    for extension, (exact, *others) in DOCUMENT_OFFERS.items():
        ranges = (
            re.escape(exact),
            "|".join(map(re.escape, others)),
            exact.partition("/")[0] + r"/\*",
            r"\*(?:/\*)?",
        )
        cases = [
            (f"{_START}(?:{names}){_QUALITY}", f"$1 {3 - position}:{extension}")
            for position, names in enumerate(ranges)
        ]
        yield Step(f"asked_{extension}", ACCEPT, [*cases, (r"^[^/*]*$", f"1 0:{extension}")])
        yield _score(f"score_{extension}", f"@asked_{extension}@")
    yield from _best("format", [f"score_{extension}" for extension in DOCUMENT_OFFERS])


def language_steps(name: str, languages: Sequence[str]) -> Iterator[Step]:
    """Sets `name` to one of `languages`, of which the first is the default."""
    refusals = {
        tag: rf"{_START}{re.escape(tag)}\s*;\s*q\s*=\s*0\.?0*\s*(?:,|$)" for tag in languages
    }
    open_ = [(f"^(?!.*{refusal})", tag) for tag, refusal in refusals.items()]
    yield Step(f"{name}_default", ACCEPT_LANGUAGE, open_, languages[0])
    # The tag itself or a variety of it, and failing that another variety of its language.
    served = {tag: closest(tag, languages) for tag in (*_BY_REGION, *KINDRED, *languages)}
    patterns = [
        (re.escape(tag), found)
        for tag, found in sorted(served.items(), key=lambda item: -len(item[0]))
        if found
    ]
    patterns += [(primary(tag), tag) for tag in sorted(languages) if primary(tag) not in languages]
    patterns.append((r"\*", "*"))
    for position in range(RANGES_READ):
        start = rf"^(?:[^,]*,){{{position}}}\s*"
        cases = [
            (rf"{start}{tag}(?:-[\w-]+)?{_QUALITY}", f"$1 0:{value}") for tag, value in patterns
        ]
        yield Step(f"{name}_asked{position}", ACCEPT_LANGUAGE, cases)
        yield _score(f"{name}_score{position}", f"@{name}_asked{position}@")
    yield from _best(f"{name}_best", [f"{name}_score{n}" for n in range(RANGES_READ)])
    yield Step(name, f"@{name}_best@ @{name}_default@", [(r"([\w-]+)", "$1")])


def document_steps(number: int, languages: Sequence[str]) -> Iterator[Step]:
    """Sets `language{number}`, and `ending{number}` to what follows "about." in a name."""
    yield from language_steps(f"language{number}", languages)
    cases = [(r"^html (\S+)", "$1.html"), (r"^(\w+)", "$1")]
    yield Step(f"ending{number}", f"@format@ @language{number}@", cases)
