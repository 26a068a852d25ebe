"""Offsets of a convex sketch, along its normals and along its radii. Points are complex."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline

from ..framework.cancel import checkpoint
from ..framework.errors import FitError, NoConvergence
from ..geometry.fitting import fit_curve, segment
from ..geometry.frames import TAU, Array, xy
from ..geometry.solvers import zoom
from ..geometry.tolerances import DRAWN_CURVE, PROFILE_PROMISE, SKETCH
from .convex import Convex, dot
from .model import DrawnCurve
from .sketch import SMOOTH, ConvexSketch

#: Edges shorter than this, in mm, are left out, and their neighbours joined.
_SHORT = DRAWN_CURVE
#: A stretch turns no more than this, so that a point has only one foot on it.
_STRETCH_TURN = TAU / 12


def _crossings(sketch: ConvexSketch, depth: float, before: Array, after: Array) -> tuple[Array, Array]:
    """Where the inward offsets of stretches ``before`` and ``after`` (n, 2) cross: a u on each.

    Their tangents cross outside the offset curve; the feet of that point give better tangents. This is
    Newton's method on the two distances. A stretch that the corner has swallowed ends with its u at its
    far end, which ``_survivors`` looks for.
    """
    stretches = np.array([before, after])
    u = np.array([before[:, 1], after[:, 0]])
    corner = np.full(len(before), np.inf + 0j)

    def nearness(feet: Array) -> Array:
        return -abs(sketch.trace(feet)[0] - corner[:, None])

    for _ in range(40):
        points, normals = sketch.trace(u)
        first, second = points - depth * normals
        along = 1j * normals[0]
        last, corner = corner, first + along * dot(second - first, normals[1]) / dot(along, normals[1])
        if abs(corner - last).max() < SKETCH:
            break
        u = zoom(nearness, stretches[..., 0], stretches[..., 1], [17] * 10).at
    # Where the sides meet at a very flat or sharp angle, rounding keeps the corner from settling further.
    if not (moved := abs(corner - last).max()) <= PROFILE_PROMISE:
        raise NoConvergence(float(moved), PROFILE_PROMISE)
    return u[0], u[1]


def _survivors(sketch: ConvexSketch, depth: float) -> Array:
    """The stretches of u (n, 2) whose inward offset is not cut off at a corner.

    Neighbours at each corner are trimmed to their crossing. A stretch with nothing left is dropped, and
    the two beside it are trimmed against each other, until none is spent.
    """
    cuts = []
    for start in range(0, sketch.period, 2):
        checkpoint()
        inside = (sketch.grid >= start) & (sketch.grid <= start + 1)
        angles = np.maximum.accumulate(sketch.angles[inside])
        even = np.linspace(angles[0], angles[-1], int(np.ptp(angles) / _STRETCH_TURN) + 2)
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
            raise FitError(np.inf, DRAWN_CURVE)
        whole, left, pending = whole[~gone], left[~gone], np.roll(gone, -1)[~gone]
    apart = left[1:, 0] != left[:-1, 1]
    return np.c_[left[np.r_[True, apart], 0], left[np.r_[apart, True], 1]]


def _stretches(sketch: ConvexSketch, offset: float) -> Array:
    """The stretch of u behind each edge of the offset along the normal."""
    if offset < 0 and sketch.has_corners:
        return _survivors(sketch, -offset)
    starts = np.arange(sketch.period, dtype=float)
    starts = starts[(starts % 2 == 0) | (np.repeat(sketch.turns, 2) > SMOOTH)]
    return np.c_[starts, starts + 1]


def parallel(sketch: ConvexSketch, offset: float) -> Convex:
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


def _nodes(sketch: ConvexSketch, start: float, end: float) -> Array:
    """Enough first nodes for a fit to see all that the piece's own knots do."""
    return np.linspace(0, 1, 9 + int(len(sketch.pieces[int(start // 2)].c) * (end - start) * (start % 2 < 1)))


def _closed(pieces: list[BSpline]) -> DrawnCurve:
    pieces = [piece for piece in pieces if np.ptp(piece.c, axis=0).max() > _SHORT]
    if not pieces:
        raise FitError(np.inf, DRAWN_CURVE)
    for piece, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        gap = float(np.linalg.norm(piece.c[-1] - following.c[0]))
        if not gap <= PROFILE_PROMISE:
            raise FitError(gap, PROFILE_PROMISE)
        piece.c[-1] = following.c[0] = (piece.c[-1] + following.c[0]) / 2
    return DrawnCurve(pieces)


def normal_drawing(sketch: ConvexSketch, offset: float) -> DrawnCurve:
    # The two sides of a smooth joint share one normal. That slides points along the curve, not off it.
    kinks = np.where(sketch.turns > SMOOTH, 0, sketch.turns) / 2

    def edge(start: float, end: float) -> BSpline:
        checkpoint()
        index, on_piece = int(start // 2), start % 2 < 1
        first, last = (-kinks[index - 1] * (start % 2 == 0), kinks[index] * (end % 2 == 1))

        def curve(t: Array) -> Array:
            points, normals = sketch.trace(start + (end - start) * t)
            return xy(points + offset * normals * np.exp(1j * on_piece * (first + (last - first) * t)))

        if on_piece and sketch.pieces[index].k == 1:
            return segment(*curve(np.array([0.0, 1.0])))
        return fit_curve(curve, DRAWN_CURVE, nodes=_nodes(sketch, start, end))

    return _closed([edge(start, end) for start, end in _stretches(sketch, offset)])


def conchoid(points: Array, offset: float) -> Array:
    return points * (1 + offset / abs(points))


def radial_drawing(sketch: ConvexSketch, offset: float) -> DrawnCurve:
    def edge(start: int) -> BSpline:
        return fit_curve(
            lambda t: xy(conchoid(sketch.trace(start + t)[0], offset)),
            DRAWN_CURVE,
            nodes=_nodes(sketch, start, start + 1),
        )

    return _closed([edge(start) for start in range(0, sketch.period, 2)])
