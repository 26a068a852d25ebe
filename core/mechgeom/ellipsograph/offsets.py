"""Offsets of a convex sketch, along its normals and along its radii. Points are complex."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline

from ..framework.errors import FitError
from ..geometry.fitting import fit_curve, segment
from ..geometry.frames import TAU, Array
from .convex import Convex, dot
from .model import TOLERANCE, Drawing, xy
from .peaks import zoom
from .sketch import SMOOTH, Sketch

#: Edges shorter than this, in mm, are left out, and their neighbours joined.
_SHORT = 2e-5


def _crossings(sketch: Sketch, depth: float, before: Array, after: Array) -> tuple[Array, Array]:
    """Where the inward offsets of stretches ``before`` and ``after`` (n, 2) cross: a u on each.

    Their tangents cross outside the offset curve; the feet of that point give better tangents.
    """
    stretches = np.array([before, after])
    u = np.array([before[:, 1], after[:, 0]])
    corner = np.full(len(before), np.inf + 0j)
    for _ in range(40):
        points, normals = sketch.trace(u)
        first, second = points - depth * normals
        along = 1j * normals[0]
        last, corner = corner, first + along * dot(second - first, normals[1]) / dot(along, normals[1])
        if abs(corner - last).max() < 1e-7:
            break
        u = zoom(
            lambda t, at=corner[:, None]: -abs(sketch.trace(t)[0] - at),  # type: ignore[misc]
            stretches[..., 0],
            stretches[..., 1],
            rounds=10,
        )[0]
    return u[0], u[1]


def _survivors(sketch: Sketch, depth: float) -> Array:
    """The stretches of u (n, 2) whose inward offset is not cut off at a corner."""
    cuts = []
    for start in range(0, sketch.period, 2):
        inside = (sketch.grid >= start) & (sketch.grid <= start + 1)
        angles = np.maximum.accumulate(sketch.angles[inside])
        even = np.linspace(angles[0], angles[-1], int(np.ptp(angles) / (TAU / 12)) + 2)
        cuts.append(np.r_[start, np.interp(even[1:-1], angles, sketch.grid[inside]), start + 1])
    whole = np.concatenate([np.c_[u[:-1], u[1:]] for u in cuts])
    left = whole.copy()
    pending = (whole[:, 1] % 2 == 1) & (sketch.turns[(whole[:, 0] // 2).astype(int)] > SMOOTH)
    while pending.any():
        ends = np.flatnonzero(pending)
        starts = (ends + 1) % len(whole)
        left[ends, 1], left[starts, 0] = _crossings(sketch, depth, whole[ends], whole[starts])
        spent = left[:, 1] - left[:, 0] < 1e-9
        # Each is needless only while both of its neighbours stand.
        gone = spent & ~np.roll(spent, 1)
        if spent.all() or len(whole) - gone.sum() < 3:
            raise FitError(np.inf, TOLERANCE)
        whole, left, pending = whole[~gone], left[~gone], np.roll(gone, -1)[~gone]
    apart = left[1:, 0] != left[:-1, 1]
    return np.c_[left[np.r_[True, apart], 0], left[np.r_[apart, True], 1]]


def _stretches(sketch: Sketch, offset: float) -> Array:
    """The stretch of u behind each edge of the offset along the normal."""
    if offset < 0 and sketch.has_corners:
        return _survivors(sketch, -offset)
    starts = np.arange(sketch.period, dtype=float)
    starts = starts[(starts % 2 == 0) | (np.repeat(sketch.turns, 2) > SMOOTH)]
    return np.c_[starts, starts + 1]


def parallel(sketch: Sketch, offset: float) -> Convex:
    """The offset along the normal. Outwards it rounds the corners; inwards it keeps them sharp."""
    kept = _stretches(sketch, offset) if offset < 0 else np.array([[0.0, sketch.period]])

    def trace(u: Array) -> tuple[Array, Array]:
        points, normals = sketch.trace(u)
        if offset >= 0:
            return points + offset * normals, normals
        stretch = np.searchsorted(kept[:, 0], u, "right") - 1
        cut = (stretch < 0) | (u > kept[stretch, 1])
        return np.where(cut, corners[stretch], points + offset * normals), normals

    ends, outwards = sketch.trace(kept[:, 1])
    corners = ends + offset * outwards
    return Convex(trace, np.union1d(sketch.grid, kept))


def _nodes(sketch: Sketch, start: float, end: float) -> Array:
    """Enough first nodes for a fit to see all that the piece's own knots do."""
    return np.linspace(0, 1, 9 + int(len(sketch.pieces[int(start // 2)].c) * (end - start) * (start % 2 < 1)))


def _closed(pieces: list[BSpline]) -> Drawing:
    pieces = [piece for piece in pieces if np.ptp(piece.c, axis=0).max() > _SHORT]
    if not pieces:
        raise FitError(np.inf, TOLERANCE)
    for piece, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        gap = float(np.linalg.norm(piece.c[-1] - following.c[0]))
        if gap > 5 * _SHORT:
            raise FitError(gap, 5 * _SHORT)
        piece.c[-1] = following.c[0] = (piece.c[-1] + following.c[0]) / 2
    return Drawing(pieces)


def normal_drawing(sketch: Sketch, offset: float) -> Drawing:
    # The two sides of a smooth joint share one normal. That slides points along the curve, not off it.
    kinks = np.where(sketch.turns > SMOOTH, 0, sketch.turns) / 2

    def edge(start: float, end: float) -> BSpline:
        index, on_piece = int(start // 2), start % 2 < 1
        first, last = (-kinks[index - 1] * (start % 2 == 0), kinks[index] * (end % 2 == 1))

        def curve(t: Array) -> Array:
            points, normals = sketch.trace(start + (end - start) * t)
            return xy(points + offset * normals * np.exp(1j * on_piece * (first + (last - first) * t)))

        if on_piece and sketch.pieces[index].k == 1:
            return segment(*curve(np.array([0.0, 1.0])))
        return fit_curve(curve, TOLERANCE, nodes=_nodes(sketch, start, end))

    return _closed([edge(start, end) for start, end in _stretches(sketch, offset)])


def conchoid(points: Array, offset: float) -> Array:
    return points * (1 + offset / abs(points))


def radial_drawing(sketch: Sketch, offset: float) -> Drawing:
    def edge(start: int) -> BSpline:
        return fit_curve(
            lambda t: xy(conchoid(sketch.trace(start + t)[0], offset)),
            TOLERANCE,
            nodes=_nodes(sketch, start, start + 1),
        )

    return _closed([edge(start) for start in range(0, sketch.period, 2)])
