"""Bar charts as SVG whose bars are links, and which says every figure in words."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from lodserver.web.pages.rendering import Frame

MAX_BARS = 40


class Bar(NamedTuple):
    """A row of a chart: two values under one label, which is a link."""

    label: str
    values: tuple[int, int]
    address: str
    addresses: tuple[str, str] | None = None  # For the two values, if they lead elsewhere.


def bar_chart(
    frame: Frame, title: str, series: tuple[str, str], bars: Sequence[Bar], tone: str
) -> Markup:
    """A chart with two values for each bar. `tone` is the class that colours them."""
    longest = max((max(bar.values) for bar in bars), default=0) or 1
    templates = frame.visit.snapshot.overrides.templates(frame.interface.language)
    chart = templates.get_template("chart.html")
    return Markup(chart.render(title=title, series=series, bars=bars, longest=longest, tone=tone))


def largest(bars: Sequence[Bar]) -> list[Bar]:
    """The `MAX_BARS` bars with the largest values, in the order given."""
    by_size = sorted(bars, key=lambda bar: max(bar.values), reverse=True)
    kept = set(by_size[:MAX_BARS])
    return [bar for bar in bars if bar in kept]
