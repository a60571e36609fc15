"""Bar charts as SVG whose bars are links, and which says every figure in words."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from lodserver.web.rendering import Frame

MAX_BARS = 40


class Bar(NamedTuple):
    label: str
    values: tuple[int, int]
    address: str
    addresses: tuple[str, str] | None = None  # For the two values, if they lead elsewhere.


def bar_chart(
    frame: Frame, title: str, series: tuple[str, str], bars: Sequence[Bar], tone: str
) -> Markup:
    """Two values for each bar. `tone` is the class that colours them."""
    longest = max((value for bar in bars for value in bar.values), default=0) or 1
    template = frame.visit.snapshot.overrides.templates(frame.interface.language).get_template(
        "chart.html"
    )
    return Markup(
        template.render(title=title, series=series, bars=bars, longest=longest, tone=tone)
    )


def largest(bars: Sequence[Bar]) -> list[Bar]:
    """At most MAX_BARS, in the order given."""
    kept = set(sorted(bars, key=lambda bar: -max(bar.values))[:MAX_BARS])
    return [bar for bar in bars if bar in kept]
