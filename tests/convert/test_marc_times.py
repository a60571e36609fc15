"""Times as cataloguers write them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import RDF, RDFS
from rdflib.namespace import DCTERMS as DCT

from lodserver.convert.common.times import read_event, read_time
from lodserver.convert.marc.dates import read_imprint_date, read_life
from tests.convert.marc_support import TERM, B, convert, record, texts

TIMES = {
    "1775": ("Year", 1775, 1775),
    "[1775].": ("Year", 1775, 1775),
    "1775?": ("FuzzyInterval", 1775, 1775),
    "ca. 1600-1775": ("FuzzyInterval", 1600, 1775),
    "[181-?]": ("FuzzyInterval", 1810, 1819),
    "1746 or 7": ("FuzzyInterval", 1746, 1747),
    "1702-1713": ("Interval", 1702, 1713),
    "1799–02": ("Interval", 1799, 1802),
    "between 1810 and 1814": ("Interval", 1810, 1814),
    "Queen Anne's War, 1702-1713": ("Interval", 1702, 1713),
    "18th century": ("Interval", 1700, 1799),
    "18e siècle": ("Interval", 1700, 1799),
    "356-323 B.C.": ("Interval", -356, -323),
    "30 B.C.-284 A.D.": ("Interval", -30, 284),
    "1945-": ("Interval", 1945, None),
    "To 1500": ("Interval", None, 1500),
    "MDCCLXXXIV": ("Year", 1784, 1784),
    "M,DCC,LXXXIV.": ("Year", 1784, 1784),
    "in the year one thousand seven hundred and seventy-five": ("Year", 1775, 1775),
    "Colonial period": ("Time", None, None),
    "1713-1702": ("Time", None, None),
    "MCDCCLXVIII": ("Time", None, None),
}
LIVES = {
    "1661?-1731.": ("1661?", "1731", None),
    "b. 1722": ("1722", None, None),
    "d.1775": (None, "1775", None),
    "-1811": (None, "1811", None),
    "1705-68": ("1705", "1768", None),
    "16?-1756": ("1600-1699?", "1756", None),
    "approximately 4 B.C.-65 A.D.": ("4 B.C.?", "65", None),
    "fl. 1720-1731": (None, None, "1720-1731"),
    "Printed for": (None, None, None),
}
IMPRINTS = {
    "MDCLXXXV. [1685]": ["1685"],
    "1744. Price five shillings.": ["1744"],
    "1747 [i.e. 1767]": ["1767"],
    "c1984-": ["1984"],
    "[18--]": [],
    "v. 2": [],
}


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    records = [record(f"t{n}", f"650 #0 $aBees$y{text}") for n, text in enumerate(TIMES)]
    records += [record(f"l{n}", f"100 1# $aName{n}, A.$d{text}") for n, text in enumerate(LIVES)]
    records += [record(f"i{n}", f"260 ## $c{text}") for n, text in enumerate(IMPRINTS)]
    return convert(tmp_path_factory.mktemp("times"), records).graph


@pytest.mark.parametrize(("number", "text"), list(enumerate(TIMES)))
def test_a_time_has_a_class_and_numeric_years(graph, number, text):
    [time] = graph.objects(B[f"item/t{number}"], DCT.temporal)
    years = [graph.value(time, p) for p in (TERM.startYear, TERM.endYear)]
    kind = graph.value(time, RDF.type).removeprefix(TERM)
    assert (kind, *(year and year.toPython() for year in years)) == TIMES[text]
    if kind == "Time":
        assert texts(graph, time, RDFS.label) == [text]


@pytest.mark.parametrize(("number", "text"), list(enumerate(LIVES)))
def test_a_persons_dates(graph, number, text):
    person = graph.value(B[f"item/l{number}"], DCT.creator)
    found = [graph.value(person, p / RDFS.label) for p in (TERM.birth, TERM.death, TERM.activity)]
    assert tuple(label and str(label) for label in found) == LIVES[text]


@pytest.mark.parametrize(("number", "text"), list(enumerate(IMPRINTS)))
def test_the_year_in_an_imprint(graph, number, text):
    assert texts(graph, B[f"item/i{number}"], DCT.issued) == IMPRINTS[text]


YEARS = st.integers(1101, 2099)


@given(
    YEARS,
    st.integers(1, 99),
    st.sampled_from(["{}-{}", "{} – {}.", "[between {} and {}]", "{}?-{}", "ca. {}-{}"]),
)
def test_any_span_keeps_its_years_and_its_doubt(start, length, form):
    text = form.format(start, start + length)
    time = read_time(text)
    doubt = "?" in form or "ca." in form
    assert (time.start, time.end) == (start, start + length)
    assert time.kind == ("FuzzyInterval" if doubt else "Interval")
    assert read_event(f"Some War, {text}").time[2:] == time[2:]


def test_every_year_in_roman_numerals():
    places = (
        ["", "M", "MM"],
        *(
            ["", a, a * 2, a * 3, a + b, b, b + a, b + a * 2, b + a * 3, a + c]
            for a, b, c in ("CDM", "XLC", "IVX")
        ),
    )
    for year in range(1101, 2100):
        groups = [place[int(digit)] for place, digit in zip(places, str(year), strict=True)]
        assert read_time("".join(groups)).start == read_time(".".join(groups)).end == year


WORDS = [
    *"-?.,[]()/ ",
    "ca. ",
    "B.C.",
    "A.D.",
    " or ",
    "between ",
    " and ",
    "th century",
    "MDCC",
    "fl. ",
    "d. ",
    "b. ",
    "to ",
    "after ",
    "thousand ",
    "hundred ",
    "seven ",
    "War, ",
    "s",
    "٣",
    "²",
]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(WORDS) | st.integers(0, 2300).map(str), max_size=7).map("".join)
    | st.text(max_size=20)
)
def test_any_text_is_a_plain_time_or_has_years_in_order(text):
    event = read_event(text)
    for time in filter(
        None, [read_time(text), read_imprint_date(text), *read_life(text), event and event.time]
    ):
        years = [year for year in (time.start, time.end) if year is not None]
        assert bool(years) == (time.kind != "Time")
        assert years == sorted(years)
        assert all(year != 0 and year <= 2200 for year in years)
        assert time.kind != "Year" or time.start == time.end
