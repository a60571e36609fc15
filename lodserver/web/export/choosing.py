"""Content negotiation as a chain of regular expressions, which both nginx and Apache can run.

Neither can compare numbers, so each candidate gets a score of fixed length, and two scores are
compared by looking up their first differing digits in "9876543210".
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lodserver.rdf.languages import KINDRED, closest, primary
from lodserver.web.http.negotiation import DOCUMENT_OFFERS
from lodserver.web.pages.i18n import INTERFACE_LANGUAGES

ACCEPT = ",@accept@"  # nginx tries no pattern on an empty text.
ACCEPT_LANGUAGE = "@accept_language@"
_BY_REGION = ("zh-TW", "zh-HK", "zh-MO")  # Their script is not their language's usual one.
RANGES_READ = 8  # Of Accept-Language.
VARIABLE = re.compile(r"@(\w+)@")  # In the text of a step.
_START = r"(?:^|,)\s*"  # Of an entry in a header.
# The rest of an entry after its name. Group 1 is its quality, if it states one.
_QUALITY = r"\s*(?:;(?:[^,]*;)?\s*q\s*=\s*([0-9.]+)[^,]*|;[^,]*)?(?:,|$)"
# Matches "FIRST SECOND 9876543210" if the second candidate scores higher, which is then group 3.
_SECOND_WINS = r"^(\d*)(\d)\d*:\S* (\1(?!\2)(\d)\d*:\S*) \d*\4\d*\2"


class Step(NamedTuple):
    """Sets a variable by the first pattern that the text matches. @name@ is a variable."""

    name: str
    text: str
    cases: Sequence[tuple[str, str]]  # Pattern and value, in which $1 to $9 are groups.
    otherwise: str = ""


def _score(name: str, raw: str) -> Step:
    """A step that turns "0.8 3:ttl" into "08003:ttl". A quality of 0 gives no candidate.

    The digits are the quality in thousandths, then how plainly the candidate was asked for.
    """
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
    """The steps that set `name` to the candidate with the highest score. The earlier wins a tie."""
    leader = candidates[0]
    for number, other in enumerate(candidates[1:]):
        cases = [(_SECOND_WINS, "$3"), (r"^(\S+)", "$1")]
        yield Step(f"{name}_{number}", f"@{leader}@ @{other}@ 9876543210", cases)
        leader = f"{name}_{number}"
    yield Step(name, f"@{leader}@", [(r":(\S+)", "$1")])


def format_steps() -> Iterator[Step]:
    """The steps that set `format` to an extension, or to nothing if none is acceptable."""
    for extension, (exact, *others) in DOCUMENT_OFFERS.items():
        # The ways to ask for the format, by how plain they are.
        ranges = {
            3: re.escape(exact),
            2: "|".join(re.escape(other) for other in others),
            1: exact.partition("/")[0] + r"/\*",
            0: r"\*(?:/\*)?",
        }
        cases = []
        for plainness, names in ranges.items():
            cases.append((f"{_START}(?:{names}){_QUALITY}", f"$1 {plainness}:{extension}"))
        cases.append((r"^[^/*]*$", f"1 0:{extension}"))  # A header that names no type takes any.
        yield Step(f"asked_{extension}", ACCEPT, cases)
        yield _score(f"score_{extension}", f"@asked_{extension}@")
    yield from _best("format", [f"score_{extension}" for extension in DOCUMENT_OFFERS])


def language_steps(name: str, languages: Sequence[str]) -> Iterator[Step]:
    """The steps that set `name` to one of `languages`, of which the first is the default."""
    unrefused = []
    for tag in languages:
        refusal = rf"{_START}{re.escape(tag)}\s*;\s*q\s*=\s*0\.?0*\s*(?:,|$)"
        unrefused.append((f"^(?!.*{refusal})", tag))
    yield Step(f"{name}_default", ACCEPT_LANGUAGE, unrefused, languages[0])

    patterns = _language_patterns(languages)
    for position in range(RANGES_READ):
        start = rf"^(?:[^,]*,){{{position}}}\s*"
        cases = []
        for pattern, language in patterns:
            cases.append((rf"{start}{pattern}(?:-[\w-]+)?{_QUALITY}", f"$1 0:{language}"))
        yield Step(f"{name}_asked{position}", ACCEPT_LANGUAGE, cases)
        yield _score(f"{name}_score{position}", f"@{name}_asked{position}@")
    scores = [f"{name}_score{position}" for position in range(RANGES_READ)]
    yield from _best(f"{name}_best", scores)
    yield Step(name, f"@{name}_best@ @{name}_default@", [(r"([\w-]+)", "$1")])


def _language_patterns(languages: Sequence[str]) -> list[tuple[str, str]]:
    """A pattern for each tag that can be served, with the language that serves it."""
    patterns = []
    # The tag itself or a variety of it, and failing that another variety of its language.
    distinct_tags = dict.fromkeys([*_BY_REGION, *KINDRED, *languages])
    for tag in sorted(distinct_tags, key=len, reverse=True):
        served = closest(tag, languages)
        if served:
            patterns.append((re.escape(tag), served))
    for language in sorted(languages):
        if primary(language) not in languages:
            patterns.append((primary(language), language))
    patterns.append((r"\*", "*"))
    return patterns


def site_steps() -> list[Step]:
    """The steps that all datasets share, which set `format` and `interface`."""
    return [*format_steps(), *language_steps("interface", INTERFACE_LANGUAGES)]


def document_steps(number: int, languages: Sequence[str]) -> Iterator[Step]:
    """The steps that set `language{number}` and `ending{number}` for one dataset.

    The ending is what follows "about." in the name of the chosen document. `ontology{number}` and
    `ontology_file{number}` are the ending as `negotiation.accept_for_ontology` has it.
    """
    yield from language_steps(f"language{number}", languages)
    cases = [(r"^html (\S+)", "$1.html"), (r"^(\w+)", "$1")]
    yield Step(f"ending{number}", f"@format@ @language{number}@", cases)
    for name, unstated in (("ontology", ""), ("ontology_file", r"(?:\*/\*)?")):
        cases = [(rf"^\S* ,\s*{unstated}\s*$", "rdf"), (r"^(\S+)", "$1")]
        yield Step(f"{name}{number}", f"@ending{number}@ {ACCEPT}", cases)
