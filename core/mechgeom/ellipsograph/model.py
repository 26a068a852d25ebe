"""What an instrument offers, whether it follows an ellipse or a sketch. Points are complex."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.interpolate import BSpline

from ..geometry.frames import Array, stack

SIMILARITY, NORMAL, RADIAL, EXACT = GROUPS = ("Similarity", "NormalOffset", "RadialOffset", "Exact")

#: A fifth of the promised 0.1 µm; the rest lets an edge that is nearly an arc become one.
TOLERANCE = 2e-5


def xy(points: Array) -> Array:
    return stack(np.real(points), np.imag(points))


@dataclass(frozen=True, eq=False)
class Drawing:
    """A closed curve, anticlockwise. ``radii``, along X and Y, are given if it is a centred ellipse."""

    pieces: Sequence[BSpline]
    radii: tuple[float, float] | None = None


class Worst(NamedTuple):
    #: Positive outside the target.
    error: float
    point: complex


class Errors(NamedTuple):
    """Points all round the drawn curve, each with the way that its error is measured, outwards."""

    points: Array
    directions: Array
    error: Array
    distance: Array


class NoTemplate(Exception):
    """No template makes the instrument draw the target: the cause, and the remedy."""


class Setup(Hashable, Protocol):
    @property
    def offset(self) -> float: ...

    @property
    def size(self) -> float:
        """The target's extent along X or Y, whichever is greater."""

    @property
    def inward_limit(self) -> tuple[float, str]:
        """The depth that an inward offset must stay under, and what goes wrong there."""

    def at(self, offset: float) -> Setup:
        """The same instrument with another offset."""

    def worst(self) -> Worst: ...

    def max_distance(self) -> float: ...

    def errors(self) -> Errors: ...

    def drawing(self) -> Drawing: ...

    def corrected(self) -> Drawing:
        """The template that makes this group and offset draw the target. Raises NoTemplate."""

    def template_points(self) -> Array: ...

    def target_points(self) -> Array: ...
