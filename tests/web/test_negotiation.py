from hypothesis import given
from hypothesis import strategies as st

from lodserver.web.http.negotiation import (
    DOCUMENT_OFFERS,
    acceptable,
    accepts_gzip,
    preferred_language,
)

NAMES = {types[0]: name for name, types in DOCUMENT_OFFERS.items()}
qualities = st.dictionaries(
    st.sampled_from([*NAMES, "*/*", "text/*", "application/*", "image/png"]),
    st.integers(0, 1000).map(lambda thousandths: thousandths / 1000),
    min_size=1,
)


def header(ranges, space=""):
    return f",{space}".join(f"{name}{space};{space}q={quality}" for name, quality in ranges)


@given(qualities, st.sampled_from(["", " "]))
def test_the_most_specific_range_sets_the_quality(ranges, space):
    expected = {
        name: ranges.get(type_, ranges.get(type_.split("/")[0] + "/*", ranges.get("*/*", 0)))
        for type_, name in NAMES.items()
    }
    found = acceptable(header(ranges.items(), space), DOCUMENT_OFFERS)
    assert [expected[name] for name in found] == sorted(
        filter(None, expected.values()), reverse=True
    )
    assert found == acceptable(header(reversed(ranges.items())).upper(), DOCUMENT_OFFERS)


@given(st.dictionaries(st.sampled_from(["en", "de", "sv", "fr"]), st.integers(1, 9), min_size=1))
def test_the_best_available_language_wins(wanted):
    available = ["de", "en", "sv"]
    regional = header((f"{tag}-XX", quality / 10) for tag, quality in wanted.items())
    chosen = preferred_language(regional, available, "sv")
    best = max(wanted.get(tag, 0) for tag in available)
    assert wanted.get(chosen) == best if best else chosen == "sv"


@given(st.text() | st.text('*/;,=" q.01-enhtml\\'))
def test_any_header_gets_an_answer(text):
    assert set(acceptable(text, DOCUMENT_OFFERS)) <= set(DOCUMENT_OFFERS)
    assert preferred_language(text, ["de", "en"], "en") in ("de", "en")
    assert "gzip" in text.lower() or "*" in text or not accepts_gzip(text)
