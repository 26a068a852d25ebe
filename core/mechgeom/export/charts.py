"""Charts drawn with matplotlib, which is optional."""

from __future__ import annotations

import io
from typing import Any

from ..framework.presentation import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, Chart
from .files import ExportError

_LINES = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, GREY)
_SPANS = (ORANGE, SKY, GREEN, PURPLE)


def _plain(text: str) -> str:
    """Dollar signs would start matplotlib's formulas."""
    return text.replace("$", r"\$")


def draw(chart: Chart, figure: Any) -> Any:
    """Draw on a matplotlib Figure, in place of what it held. Returns the axes."""
    figure.clear()
    axes = figure.add_subplot()
    for n, (label, (x, y)) in enumerate(chart.lines.items()):
        style = ("-", "--", ":")[n // len(_LINES) % 3]
        axes.plot(x, y, style, color=_LINES[n % len(_LINES)], label=_plain(label))
    for n, (label, span) in enumerate((chart.spans or {}).items()):
        axes.axvspan(*span, color=_SPANS[n % len(_SPANS)], alpha=0.2, linewidth=0, label=_plain(label))
    for label, at in (chart.marks or {}).items():
        axes.plot(*at, "o", color="black", markersize=4)
        # Towards the middle, so that the words stay inside the frame.
        right, high = at[0] > sum(axes.get_xlim()) / 2, at[1] > sum(axes.get_ylim()) / 2
        axes.annotate(
            _plain(label),
            at,
            xytext=(-6 if right else 6, -6 if high else 6),
            textcoords="offset points",
            ha="right" if right else "left",
            va="top" if high else "bottom",
        )
    axes.set(title=_plain(chart.title), xlabel=_plain(chart.x_label), ylabel=_plain(chart.y_label))
    axes.grid(alpha=0.3)
    if (len(chart.lines) > 1 or chart.spans) and axes.get_legend_handles_labels()[0]:
        axes.legend()
    return axes


def picture(chart: Chart, file_format: str) -> bytes:
    """The chart as "png", "svg" or "pdf"."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise ExportError(
            "Charts need matplotlib. Install it with 'python -m pip install matplotlib', "
            "or write the chart's numbers to a .csv file."
        ) from None
    figure = Figure(figsize=(8, 5), dpi=150, tight_layout=True)
    draw(chart, figure)
    stream = io.BytesIO()
    figure.savefig(stream, format=file_format)
    return stream.getvalue()
