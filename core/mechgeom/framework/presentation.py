"""Plain data that a design hands to views and exports."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

Colour: TypeAlias = tuple[float, float, float]

# Okabe and Ito's palette, which colour-blind readers can tell apart.
ORANGE: Colour = (0.90, 0.62, 0.0)
SKY: Colour = (0.34, 0.71, 0.91)
GREEN: Colour = (0.0, 0.62, 0.45)
BLUE: Colour = (0.0, 0.45, 0.70)
RED: Colour = (0.84, 0.37, 0.0)
PURPLE: Colour = (0.80, 0.47, 0.65)
GREY: Colour = (0.5, 0.5, 0.5)

# Five stops of viridis, which grows evenly lighter.
_RAMP = ((0.27, 0.0, 0.33), (0.23, 0.32, 0.55), (0.13, 0.57, 0.55), (0.37, 0.79, 0.38), (0.99, 0.91, 0.14))


def spoken(name: str) -> str:
    """A kind's, field's or key's name as words: ``WormWheel`` and ``worm_wheel`` give "Worm wheel"."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
    return words[:1].upper() + words[1:]


@dataclass(frozen=True)
class Profile:
    """Smooth planar pieces in mm, end to end; corners lie between pieces."""

    pieces: Sequence[Callable[[np.ndarray], np.ndarray]]
    closed: bool = False
    axes: tuple[str, str] = ("x", "y")
    #: Further contours that a DXF holds too, such as the bore.
    others: Sequence[Profile] = ()


@dataclass(frozen=True)
class Table:
    """Columns of equal length under their headings, which carry the unit: "angle (deg)"."""

    columns: dict[str, Any]


@dataclass(frozen=True)
class Chart:
    """Lines (label -> x, y), with shaded spans of x (label -> from, to) and marked points."""

    title: str
    x_label: str
    y_label: str
    lines: dict[str, tuple[np.ndarray, np.ndarray]]
    spans: dict[str, tuple[float, float]] | None = None
    marks: dict[str, tuple[float, float]] | None = None


@dataclass(frozen=True)
class Scale:
    """The legend of values shown as colour."""

    label: str
    low: float
    high: float

    def colours(self, values: np.ndarray) -> np.ndarray:
        """Red, green and blue from 0 to 1, along a last axis."""
        share = np.nan_to_num((np.asarray(values, float) - self.low) / ((self.high - self.low) or 1.0))
        stops = np.linspace(0, 1, len(_RAMP))
        return np.stack([np.interp(share, stops, channel) for channel in np.transpose(_RAMP)], axis=-1)


@dataclass(frozen=True)
class Overlay:
    """Polylines (n, 2 or 3) in the part's own frame; one of a single point is a marker.

    With ``grid``, each entry is instead a grid of points (n, m, 3), drawn as a surface.
    ``values`` give each point a colour on ``scale``. ``caption`` is written beside the first point,
    or, if there are no lines, beside a patch of ``colour`` in the legend.
    """

    name: str
    lines: Sequence[np.ndarray]
    colour: Colour = GREY
    grid: bool = False
    values: Sequence[np.ndarray] | None = None
    scale: Scale | None = None
    caption: str = ""
