"""A user's outline, proved convex and made ready to offset."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache

import numpy as np
from scipy.interpolate import BSpline, PPoly
from scipy.optimize import linprog

from ..framework.cancel import checkpoint
from ..framework.errors import DesignError, NoConvergence
from ..framework.parameters import MAX_LENGTH
from ..geometry.fitting import segment
from ..geometry.frames import TAU, Array
from ..geometry.outline import Outline, backward
from ..geometry.solvers import highest_peak
from ..geometry.tolerances import PROFILE_PROMISE
from .convex import Convex, dot

MAX_EDGES = 1000
MAX_SPANS = 20_000
#: A joint that turns less than this, in radians, is smooth.
SMOOTH = 2e-4
#: A hollow no deeper than this, in mm, is the noise of a fit.
_HOLLOW = 4 * PROFILE_PROMISE
#: The normal turns no more than this from one sample to the next.
_STEP = TAU / 1500
_COMPLEX = np.array([1, 1j])


class ConvexSketch(Convex):
    """Anticlockwise ``pieces``, end to end, on a grid that is refined wherever the normal turns fast."""

    def __init__(self, pieces: list[BSpline]) -> None:
        self.pieces = pieces
        self._curve = _joined(pieces)
        self._velocity = self._curve.derivative()
        # A Bézier edge with a drawn-in handle has no speed at that end, so its normal is read just inside.
        speeds = abs(np.array([piece([0, 0.5, 1], 1) @ _COMPLEX for piece in pieces]))
        self._inset = 1e-6 * (speeds[:, ::2] < 1e-7 * speeds[:, 1:2])
        starts, ends = (
            np.array([_tangent(piece, t) for piece, t in zip(pieces, at, strict=True)])
            for at in (self._inset[:, 0], 1 - self._inset[:, 1])
        )
        self._end_normals = -1j * ends
        #: The turn at the end of each piece.
        self.turns = np.angle(np.roll(starts, -1) * ends.conj())
        knots = self._curve.x
        grid = _divided(knots, np.full(len(knots) - 1, 4 if len(knots) < 2000 else 2))
        for _ in range(3):
            normals = self._trace(grid)[1]
            turns = abs(np.angle(normals[1:] * normals[:-1].conj()))
            # Such a curve is far from convex, and ``hollow`` will say where.
            if turns.sum() > 3 * TAU:
                break
            grid = _divided(grid, np.ceil(turns / _STEP).clip(1).astype(int))
        super().__init__(self._trace, grid)

    def _trace(self, u: Array) -> tuple[Array, Array]:
        u = u % (2 * len(self.pieces))
        piece, swing = np.minimum(u // 2, len(self.pieces) - 1).astype(int), u % 2 - 1
        inside = u
        if self._inset.any():
            inside = u.clip(2 * piece + self._inset[piece, 0], 2 * piece + 1 - self._inset[piece, 1])
        velocity = self._velocity(inside)
        along = -1j * velocity / np.maximum(abs(velocity), 1e-300)
        if (swing < 0).all():
            return self._curve(u), along
        turned = self._end_normals[piece] * np.exp(1j * swing * self.turns[piece])
        return self._curve(u), np.where(swing < 0, along, turned)

    @property
    def has_corners(self) -> bool:
        return bool((self.turns > SMOOTH).any())

    @cached_property
    def least_curvature_radius(self) -> float:
        """Over the pieces, leaving the corners aside."""
        acceleration = self._velocity.derivative()

        def curvature(u: Array) -> Array:
            velocity = self._velocity(u)
            return (acceleration(u) * velocity.conj()).imag / np.maximum(abs(velocity) ** 3, 1e-30)

        greatest = float(highest_peak(curvature, self.grid).value)
        if math.isnan(greatest):
            raise NoConvergence
        return 1 / max(greatest, 1e-12)

    @cached_property
    def inradius(self) -> float:
        """Of the largest circle inside."""
        angles = self.directions(720)
        normals = np.exp(1j * angles)
        room = self.support(angles) - dot(np.asarray(self.box[0]), normals)
        sides = np.c_[normals.real, normals.imag, np.ones(len(angles))]
        deepest = linprog([0, 0, -1], A_ub=sides, b_ub=room, bounds=(None, None))
        if not deepest.success:
            raise NoConvergence
        x, y, _ = deepest.x
        return -float(self.nearest(np.array([self.box[0] + complex(x, y)]))[0][0])

    def hollow(self) -> complex | None:
        """A point at which the curve is not convex, if there is one."""
        if self.turns.min() < -SMOOTH or abs(self.turns).max() > TAU / 2 - 1e-6:
            worst = np.where(abs(self.turns) > TAU / 2 - 1e-6, -TAU, self.turns).argmin()
            return complex(self.pieces[worst].c[-1] @ _COMPLEX)
        if self.backslide > 10 * SMOOTH or abs(self.angles[-1] - self.angles[0] - TAU) > 1:
            slide = np.maximum.accumulate(self.angles) - self.angles
            return complex(self.points[np.searchsorted(np.maximum.accumulate(slide), slide.max() / 2)])
        depth = self.support(self.angles) - dot(self.points, self.normals)
        return complex(self.points[depth.argmax()]) if depth.max() > _HOLLOW else None


def _divided(nodes: Array, parts: Array) -> Array:
    """Each span between nodes cut evenly into its number of parts."""
    return np.interp(np.arange(parts.sum() + 1), np.r_[0, np.cumsum(parts)], nodes)


def _tangent(piece: BSpline, t: float) -> complex:
    return complex(np.exp(1j * np.angle(piece(t, 1) @ _COMPLEX)))


def _joined(pieces: list[BSpline]) -> PPoly:
    """One polynomial in u, at rest between the pieces."""
    order = max(3, *(piece.k + 1 for piece in pieces))
    breaks, columns = [], []
    for index, piece in enumerate(pieces):
        checkpoint()
        knots = np.unique(piece.t)
        terms, factorial = np.zeros((order, len(knots)), complex), 1
        for power in range(piece.k + 1):
            terms[-1 - power] = piece(knots, power) @ _COMPLEX / factorial
            factorial *= power + 1
        terms[:-1, -1] = 0
        breaks.append(2 * index + knots)
        columns.append(terms)
    return PPoly(np.hstack(columns), np.r_[np.concatenate(breaks), 2 * len(pieces)])


def _plain(piece: BSpline) -> list[BSpline]:
    """Straight stretches as single lines; nothing for a piece of no length."""
    checkpoint()
    poles = piece.c @ _COMPLEX
    if piece.k == 1 and len(poles) > 2:
        return [line for ends in zip(piece.c, piece.c[1:], strict=False) for line in _plain(segment(*ends))]
    if abs(poles - poles[0]).max() < 1e-6:
        return []
    chord = poles[-1] - poles[0]
    straight = abs(((poles - poles[0]) * chord.conjugate()).imag).max() < 1e-6 * abs(chord)
    return [segment(piece.c[0], piece.c[-1]) if straight else piece]


@lru_cache(maxsize=8)
def convex_sketch(outline: Outline, parameter: str) -> ConvexSketch:
    """The outline anticlockwise, or a DesignError that blames ``parameter``."""
    if len(outline.pieces) > MAX_EDGES or sum(len(piece.c) for piece in outline.pieces) > MAX_SPANS:
        remedy = f"at most {MAX_EDGES} edges with {MAX_SPANS} poles in all"
        raise DesignError(parameter, "the curve is too intricate", remedy)
    pieces = [plain for piece in outline.pieces for plain in _plain(piece)]
    points = np.concatenate([np.zeros((0, 2)), *(piece(np.linspace(0, 1, 33)) for piece in pieces)])
    if not (abs(points) <= 10 * MAX_LENGTH).all():
        raise DesignError(parameter, "the curve is too far out", f"one within ±{10 * MAX_LENGTH:g} mm")
    corners = points @ _COMPLEX
    area = (corners.conj() * np.roll(corners, -1)).imag.sum() / 2
    if not pieces or abs(area) < 0.001 * abs(np.diff(corners)).sum():
        raise DesignError(parameter, "the curve encloses no area", "a closed convex curve")
    if area < 0:
        pieces = [backward(piece) for piece in pieces[::-1]]
    sketch = ConvexSketch(pieces)
    if (where := sketch.hollow()) is not None:
        cause = f"the curve is not convex near ({round(where.real, 3) + 0:g}, {round(where.imag, 3) + 0:g})"
        raise DesignError(parameter, cause, "a closed curve with no hollow and no loop")
    return sketch
