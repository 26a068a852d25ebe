"""A region's dense polygon as a few smooth edges. Points are complex."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from ..framework.cancel import checkpoint
from ..framework.errors import FitError
from ..geometry.fitting import segment
from ..geometry.frames import Array, xy
from ..geometry.tolerances import SKETCH

T = TypeVar("T")

_DEGREE = 7
_POWERS = np.arange(_DEGREE + 1)
_BINOMIALS = np.array([math.comb(_DEGREE, k) for k in _POWERS])
#: Where a curve is fitted to the polygon. Chebyshev's nodes bring least squares close to the minimax fit.
_NODES = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
#: Further places at which an edge is traced, since it is at a field's tip that two of them cross.
_TIPS = np.r_[0.25 ** np.arange(1, 8), 1 - 0.25 ** np.arange(1, 8)]
#: A kernel would take corners nearer than this for one.
_APART = 3 * SKETCH


class _Edge(NamedTuple):
    """A line or a Bézier curve, and the parameters at which it passes the polygon's corners."""

    poles: Array
    stations: Array

    def traced(self) -> Array:
        """A polyline, without its last point."""
        if len(self.poles) == 2:
            return self.poles[:1]
        return _bezier(self.poles, np.unique(np.concatenate([self.stations, _TIPS]))[:-1])

    def spline(self) -> BSpline:
        if len(self.poles) == 2:
            return segment(*xy(self.poles))
        return BSpline(np.repeat([0.0, 1.0], _DEGREE + 1), xy(self.poles), _DEGREE)


def _bezier(poles: Array, t: Array) -> Array:
    """Points of the curve, by Horner's rule."""
    points = np.zeros(len(t), complex)
    for coefficient in (_TO_POWERS @ (poles - poles[0]))[:0:-1]:
        points += coefficient
        points *= t
    return points + poles[0]


#: Bernstein's polynomials: at the nodes, and by their coefficients.
_BASIS = _BINOMIALS * np.vander(_NODES, _DEGREE + 1, True) * np.vander(1 - _NODES, _DEGREE + 1)
_TO_POWERS = _BINOMIALS[:, None] * [[(-1) ** (j + k) * math.comb(j, k) for k in _POWERS] for j in _POWERS]
_SOLVER, _ENDS = np.linalg.pinv(_BASIS[:, 1:-1]), _BASIS[:, [0, -1]]


def _off_chord(points: Array) -> Array:
    offsets = points - points[0]
    chord = offsets[-1]
    return abs(offsets - chord * np.clip((offsets * chord.conjugate()).real / (abs(chord) ** 2 or 1), 0, 1))


def simplified(polygon: Array, fit: Callable[[Array], T | None], tolerance: float) -> list[T]:
    """Few stretches of a closed polygon, as ``fit`` gives each. It must accept any that is straight.

    Splitting at the point furthest from the chord finds the corners (Douglas and Peucker); what can be is
    then joined again.
    """
    polygon = polygon[:-1]
    polygon = np.roll(polygon, -int(abs(polygon - polygon.mean()).argmax()))
    polygon = np.r_[polygon, polygon[0]]
    done: list[tuple[int, T]] = []
    waiting = [(0, len(polygon) - 1)]
    while waiting:
        checkpoint()
        first, last = waiting.pop()
        points = polygon[first : last + 1]
        fitted = fit(points) if last - first == 1 or abs(points[-1] - points[0]) > tolerance else None
        if fitted is None:
            split = first + 1 + int(_off_chord(points)[1:-1].argmax())
            waiting += [(split, last), (first, split)]
            continue
        while done and abs(polygon[last] - polygon[done[-1][0]]) > tolerance:
            joined = fit(polygon[done[-1][0] : last + 1])
            if joined is None:
                break
            first, fitted = done.pop()[0], joined
        done.append((first, fitted))
    return [fitted for _, fitted in done]


def face_boundary(loops: list[Array], tolerance: float) -> list[list[BSpline]]:
    """For each of a face's closed polygons, a few edges within ``tolerance`` of it. No two edges cross.

    At the tip of a needle two curves, each within the tolerance, can cross. Ever finer chords then take
    their place; the polygons themselves never cross, since their corners lie on rays from one point.
    """
    for share, straight in ((1, False), (2, True), (32, True)):
        fitted = [_fitted(loop, tolerance / share, straight) for loop in loops]
        corners = xy([edge.poles[0] for edges in fitted for edge in edges])
        traced = [np.concatenate([edge.traced() for edge in edges]) for edges in fitted]
        if min(map(len, traced)) > 2 and not KDTree(corners).query_pairs(_APART) and not sides_cross(traced):
            return [[edge.spline() for edge in edges] for edges in fitted]
    raise FitError(math.inf, tolerance)


def _fitted(polygon: Array, tolerance: float, straight: bool) -> list[_Edge]:
    """Lines and, unless ``straight``, Bézier curves, measured to be within ``tolerance`` of the polygon."""

    def fit(points: Array) -> _Edge | None:
        if _off_chord(points).max() <= tolerance:
            return _Edge(points[[0, -1]], np.arange(2.0))
        if straight:
            return None
        along = np.concatenate([[0], np.cumsum(abs(np.diff(points)))])
        along /= along[-1]
        at_nodes = np.interp(_NODES, along, points)
        poles = np.concatenate([points[:1], _SOLVER @ (at_nodes - _ENDS @ points[[0, -1]]), points[-1:]])
        if not abs(_BASIS @ poles - at_nodes).max() <= tolerance:
            return None
        probes = np.concatenate([along, (along[1:] + along[:-1]) / 2])
        miss = abs(_bezier(poles, probes) - np.interp(probes, along, points)).max()
        return _Edge(poles, probes) if miss <= tolerance else None

    return simplified(polygon, fit, tolerance)


def sides_cross(polygons: list[Array]) -> bool:
    """Whether two sides cross among polygons of corners (n,), whose last is joined to their first.

    Only sides whose shadows on an axis overlap are compared, which leaves a few pairs for each. The axis is
    askew, so that no frame or line of symmetry is square to it.
    """
    turned = [(corners - polygons[0][0]) * np.exp(1j) for corners in polygons]
    starts, ends = np.concatenate(turned), np.concatenate([np.roll(corners, -1) for corners in turned])
    low, high = np.minimum(starts.real, ends.real), np.maximum(starts.real, ends.real)
    order, places = np.argsort(low), np.arange(len(starts))
    counts = np.searchsorted(low[order], high[order], "right") - places - 1
    first = np.repeat(places, counts)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
    first, second = order[first], order[second]
    apart = (ends[first] != starts[second]) & (ends[second] != starts[first])
    first, second = first[apart], second[apart]

    def straddles(side: Array, other: Array) -> Array:
        along = (ends[side] - starts[side]).conj()
        return ((starts[other] - starts[side]) * along).imag * ((ends[other] - starts[side]) * along).imag < 0

    return bool((straddles(first, second) & straddles(second, first)).any())


def lines_and_arcs(polygon: Array, tolerance: float) -> list[Array]:
    """Two points for each line and three for each arc, within ``tolerance`` of the polygon."""

    def fit(points: Array) -> Array | None:
        off = _off_chord(points)
        if off.max() <= tolerance:
            return points[[0, -1]]
        start, middle, end = three = points[[0, int(off.argmax()), -1]]
        ratio = (middle - start) / (end - start)
        if abs(ratio.imag) * abs(end - start) <= tolerance or not 0 < ratio.real < 1:
            return None
        center = start + (end - start) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
        probes = np.r_[points, (points[1:] + points[:-1]) / 2]
        return three if abs(abs(probes - center) - abs(start - center)).max() <= tolerance else None

    return simplified(polygon, fit, tolerance)
