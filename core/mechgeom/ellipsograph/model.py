"""What an instrument offers, whether it follows an ellipse or a sketch. Points are complex."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy.interpolate import BSpline

from ..framework.cancel import checkpoint
from ..geometry.frames import Array
from ..geometry.tolerances import DRAWN_CURVE

SIMILARITY, NORMAL, RADIAL, EXACT = GROUPS = ("Similarity", "NormalOffset", "RadialOffset", "Exact")

#: A piece is no arc if it bows by less than this share of its chord, or if its radius is under this, in mm.
_FLATTEST, _LEAST_RADIUS = 1e-3, 100 * DRAWN_CURVE


@dataclass(frozen=True, eq=False)
class DrawnCurve:
    """A closed curve, anticlockwise. ``radii``, along X and Y, are given if it is a centered ellipse."""

    pieces: Sequence[BSpline]
    radii: tuple[float, float] | None = None

    @cached_property
    def edges(self) -> list[BSpline | Array]:
        """The pieces, with three points (3, 2) for a true arc, which a machine control cuts in one move."""
        return [] if self.radii else [edge for piece in self.pieces for edge in _arcs(piece) or [piece]]


def _arcs(piece: BSpline) -> list[Array]:
    """Empty unless the piece keeps to the circle through its start and its thirds."""
    checkpoint()
    points = piece(np.linspace(0, 1, 12 * len(piece.c) + 1)) @ np.array([1, 1j])
    first, second, third = points[: -1 : len(points) // 3]
    near, far = second - first, third - first
    bend = (near.conjugate() * far).imag
    if not bend > _FLATTEST * abs(far) ** 2:
        return []
    radii = abs(points - first - (abs(near) ** 2 * far - abs(far) ** 2 * near) / (2j * bend))
    if not (np.ptp(radii) < 2 * DRAWN_CURVE and radii[0] > _LEAST_RADIUS):
        return []
    # An arc of nearly a whole turn is ill defined by its ends, so it goes in halves.
    at = piece(np.linspace(0, 1, 5 if abs(np.diff(points)).sum() > 5 * radii[0] else 3))
    return [at[k : k + 3] for k in range(0, len(at) - 1, 2)]


class InwardLimit(NamedTuple):
    """An inward offset must stay under ``depth``, where it has this ``effect``. Advice stops at ``safe``."""

    depth: float
    safe: float
    effect: str


class GreatestError(NamedTuple):
    #: Positive outside the target.
    error: float
    point: complex


class ErrorCurve(NamedTuple):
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
    def inward_limit(self) -> InwardLimit: ...

    def at(self, offset: float) -> Setup:
        """The same instrument with another offset."""

    def worst(self) -> GreatestError: ...

    def max_distance(self) -> float: ...

    def errors(self) -> ErrorCurve: ...

    def drawing(self) -> DrawnCurve: ...

    def corrected(self) -> DrawnCurve:
        """The template that makes this group and offset draw the target. Raises NoTemplate."""

    def template_points(self) -> Array: ...

    def target_points(self) -> Array: ...
