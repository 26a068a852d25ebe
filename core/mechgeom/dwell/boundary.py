"""A region's dense polygon as a few smooth edges. Points are complex."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.interpolate import BSpline

from ..geometry.fitting import segment
from ..geometry.frames import Array
from .path import xy

T = TypeVar("T")

_DEGREE = 7
_POWERS = np.arange(_DEGREE + 1)
_BINOMIALS = np.array([math.comb(_DEGREE, k) for k in _POWERS])
_EVEN = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2


def _bernstein(t: Array) -> Array:
    return _BINOMIALS * np.vander(t, _DEGREE + 1, True) * np.vander(1 - t, _DEGREE + 1)


_SOLVER = np.linalg.pinv(_bernstein(_EVEN)[:, 1:-1])
_ENDS = _bernstein(_EVEN)[:, [0, -1]]


def _off_chord(points: Array) -> Array:
    offsets = points - points[0]
    chord = offsets[-1]
    return abs(offsets - chord * np.clip((offsets * chord.conjugate()).real / (abs(chord) ** 2 or 1), 0, 1))


def simplified(ring: Array, fit: Callable[[Array], T | None], tolerance: float) -> list[T]:
    """Few stretches of a closed polygon, as ``fit`` gives each. It must accept any that is straight.

    Splitting at the point furthest from the chord finds the corners; what can be is then joined again.
    """
    ring = ring[:-1]
    ring = np.roll(ring, -int(abs(ring - ring.mean()).argmax()))
    ring = np.r_[ring, ring[0]]
    done: list[tuple[int, T]] = []
    waiting = [(0, len(ring) - 1)]
    while waiting:
        first, last = waiting.pop()
        points = ring[first : last + 1]
        fitted = fit(points) if last - first == 1 or abs(points[-1] - points[0]) > tolerance else None
        if fitted is None:
            split = first + 1 + int(_off_chord(points)[1:-1].argmax())
            waiting += [(split, last), (first, split)]
            continue
        while done and abs(ring[last] - ring[done[-1][0]]) > tolerance:
            joined = fit(ring[done[-1][0] : last + 1])
            if joined is None:
                break
            first, fitted = done.pop()[0], joined
        done.append((first, fitted))
    return [fitted for _, fitted in done]


def splines(ring: Array, tolerance: float, straight: bool = False) -> list[BSpline]:
    """Lines and, unless ``straight``, Bézier curves, measured to be within ``tolerance`` of the polygon."""

    def fit(points: Array) -> Array | None:
        if _off_chord(points).max() <= tolerance:
            return points[[0, -1]]
        if straight:
            return None
        along = np.r_[0, np.cumsum(abs(np.diff(points)))]
        along /= along[-1]
        even = np.interp(_EVEN, along, points)
        poles = np.r_[points[0], _SOLVER @ (even - _ENDS @ points[[0, -1]]), points[-1]]
        for probes in (_EVEN, np.r_[along, (along[1:] + along[:-1]) / 2]):
            if abs(_bernstein(probes) @ poles - np.interp(probes, along, points)).max() > tolerance:
                return None
        return poles

    knots = np.repeat([0.0, 1.0], _DEGREE + 1)
    return [
        segment(*xy(poles)) if len(poles) == 2 else BSpline(knots, xy(poles), _DEGREE)
        for poles in simplified(ring, fit, tolerance)
    ]


def lines_and_arcs(ring: Array, tolerance: float) -> list[Array]:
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

    return simplified(ring, fit, tolerance)
