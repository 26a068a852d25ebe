"""Convex curves, asked for by the direction of their normal or of their radius. Points are complex.

One parameter u runs anticlockwise round the whole curve. Piece k spans 2k to 2k + 1; from there to
2k + 2 the point rests at the joint while the normal swings on to the next piece's.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..framework.cancel import checkpoint
from ..geometry.frames import TAU, Array, xy
from ..geometry.solvers import false_position

#: Parameters -> points and unit outward normals.
Trace: TypeAlias = Callable[[Array], tuple[Array, Array]]

_AXES = np.arange(4) * TAU / 4
#: A foot point is found within this share of the greatest coordinate, which is some way above rounding.
_FOOT = 1e-11
#: Points measured at a time, which bounds the memory and the wait for a checkpoint.
_BATCH = 600


def dot(first: Array, second: Array) -> Array:
    return first.real * second.real + first.imag * second.imag


class Convex:
    """``grid`` holds every whole u from 0 to ``period``, and is fine enough to interpolate angles."""

    def __init__(self, trace: Trace, grid: Array) -> None:
        checkpoint()
        self.trace, self.grid, self.period = trace, grid, round(grid[-1])
        self.points, self.normals = trace(grid)
        self.angles = np.unwrap(np.angle(self.normals))
        self._rising = np.maximum.accumulate(self.angles)
        #: How far the normal turns backwards: on a convex curve, only by the noise of its fit.
        self.backslide = float((self._rising - self.angles).max())

    def _inverse(self, table: Array, angles: Array) -> Array:
        return np.interp((angles - table[0]) % TAU + table[0], table, self.grid)

    def touching(self, angles: Array) -> Array:
        """The farthest point in each direction."""
        if self.backslide < 1e-9:
            return self.trace(self._inverse(self._rising, angles))[0]
        # Noise could pick the wrong end of a straight side, so look a little to either hand too.
        near = angles[..., None] + np.array([0, -1, 1]) * 2 * self.backslide
        points = self.trace(self._inverse(self._rising, near))[0]
        best = dot(points, np.exp(1j * angles)[..., None]).argmax(axis=-1)
        return np.take_along_axis(points, best[..., None], -1)[..., 0]

    def support(self, angles: Array) -> Array:
        """From the origin to the tangent whose normal has each angle."""
        return dot(self.touching(angles), np.exp(1j * angles))

    @cached_property
    def _polar(self) -> Array:
        return np.maximum.accumulate(np.unwrap(np.angle(self.points)))

    def radius(self, angles: Array) -> Array:
        """From the origin, which must lie inside, to the curve at each polar angle."""
        rays, u = np.exp(1j * angles), self._inverse(self._polar, angles)
        # A ray through a corner must meet a side's tangent, not one of the corner's.
        points, normals = self.trace(np.where(u % 2 > 1, np.floor(u), u))
        return dot(points, normals) / dot(rays, normals)

    def directions(self, count: int) -> Array:
        """Even angles a little past a full turn, with those of the normals at the joints."""
        joints = self.angles[self.grid % 1 == 0] % TAU
        return spaced(np.r_[np.arange(count) * TAU / count, joints])

    def thinned(self, count: int) -> Array:
        """Indices of about so many places on the grid, with every joint."""
        every = np.arange(len(self.grid)) % (len(self.grid) // count + 1) == 0
        return np.flatnonzero(every | (self.grid % 1 == 0))

    def _passings(self, points: Array, ways: Array | None) -> tuple[Array, Array, Array]:
        """Where the curve draws level with points, going each one's way, or else its own.

        ``points`` and ``ways`` are (n,). For each such place: the point's index, and the curve's point and
        normal. A point's lead over the curve is tabled at some 500 places, and each fall through zero is
        narrowed down. The tangent at a foot point is square to the way there, so its lead is zero too.
        """
        checkpoint()
        at = self.thinned(500)
        curve, tangents = self.points[at], 1j * self.normals[at]
        if ways is None:
            lead = xy(points) @ xy(tangents).T - dot(curve, tangents)
        else:
            lead = dot(points, ways)[:, None] - xy(ways) @ xy(curve).T
        # The curve closes only to rounding, and a passing must not slip through there.
        lead[:, -1] = lead[:, 0]
        ahead = lead > 0
        row, step = np.nonzero(ahead[:, :-1] & ~ahead[:, 1:])
        ends = np.array([step, step + 1])

        def lead_at(u: Array) -> Array:
            found, normals = self.trace(u)
            return dot(points[row] - found, 1j * normals if ways is None else ways[row])

        tolerance = _FOOT * max(abs(curve).max(), abs(points).max())
        return row, *self.trace(false_position(lead_at, self.grid[at[ends]], lead[row, ends], tolerance))

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """The shortest distance from points (n,), positive outside, and the normal along which it lies."""
        if len(points) > _BATCH:
            first, second = map(self.nearest, np.array_split(points, 2))
            return np.r_[first[0], second[0]], np.r_[first[1], second[1]]
        row, feet, normals = self._passings(points, None)
        # Any tangent gives a lower bound, which serves a circle's center, where the curve never passes.
        row = np.r_[row, np.arange(len(points))]
        feet, normals = (
            np.r_[some, np.full(len(points), table[0])]
            for some, table in ((feet, self.points), (normals, self.normals))
        )
        beyond = dot(points[row] - feet, normals)
        best = np.lexsort((beyond, row))[np.cumsum(np.bincount(row)) - 1]
        return beyond[best], normals[best]

    def exit(self, points: Array, rays: Array) -> Array:
        """From points (n,) inside to the curve, along unit vectors."""
        row, found, _ = self._passings(points, 1j * rays)
        lengths = np.zeros(len(points))
        np.maximum.at(lengths, row, dot(found - points[row], rays[row]))
        return lengths

    @cached_property
    def box(self) -> tuple[complex, complex]:
        """The center of the bounding box, and its half-widths."""
        right, top, left, bottom = self.support(_AXES)
        return complex(right - left, top - bottom) / 2, complex(right + left, top + bottom) / 2

    def stretched(self, growth: float) -> Convex:
        """Scaled along X and along Y so that each side of the bounding box moves out by ``growth``."""
        center, half = self.box
        wider, taller = 1 + growth / half.real, 1 + growth / half.imag

        def trace(u: Array) -> tuple[Array, Array]:
            points, normals = self.trace(u)
            points, normals = points - center, normals.real * taller + 1j * normals.imag * wider
            return center + points.real * wider + 1j * points.imag * taller, normals / abs(normals)

        return Convex(trace, self.grid)


def spaced(angles: Array) -> Array:
    """Angles in order without repeats, and two more beyond each end of the turn."""
    angles = np.sort(angles % TAU)
    angles = angles[np.diff(angles, append=angles[0] + TAU) > 1e-9]
    return np.r_[angles[-2:] - TAU, angles, angles[:2] + TAU]
