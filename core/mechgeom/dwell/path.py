"""The coupler point as a function of the crank angle. Points are complex and angles are radians."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy.interpolate import PPoly

from ..geometry.frames import TAU, Array, stack
from ..geometry.outline import Outline

Function: TypeAlias = Callable[[Any], Array]

_SAMPLES = 2048
#: How far a chord between samples may stray, as a share of the curve's size.
_SAG = 1e-6
_STEP = 2e-4
_NOISE = 3e-7


def xy(points: Any) -> Array:
    return stack(np.real(points), np.imag(points))


def rates(function: Function, angles: Array) -> tuple[Array, Array]:
    """First and second derivatives."""
    before, here, after = (function(angles + step) for step in (-_STEP, 0, _STEP))
    return (after - before) / (2 * _STEP), (after - 2 * here + before) / _STEP**2


def greatest(function: Function, angles: Array) -> tuple[float, float]:
    """The greatest value from the first of ``angles`` to the last, and where it is."""
    values = function(angles)
    padded = np.r_[-np.inf, values, -np.inf]
    peaks = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    peaks = peaks[np.argsort(-values[peaks])[:6]]
    low, high = angles[np.maximum(peaks - 1, 0)], angles[np.minimum(peaks + 1, len(angles) - 1)]
    best = float(values[peaks[0]]), float(angles[peaks[0]])
    for _ in range(3):
        grid = np.linspace(low, high, 33, axis=1)
        zoomed = function(grid)
        best = max(best, (float(zoomed.max()), float(grid.flat[zoomed.argmax()])))
        rows, at = np.arange(len(grid)), zoomed.argmax(axis=1)
        low, high = grid[rows, np.maximum(at - 1, 0)], grid[rows, np.minimum(at + 1, 32)]
    return best


def extremes(function: Function, angles: Array) -> tuple[float, float]:
    return -greatest(lambda at: -function(at), angles)[0], greatest(function, angles)[0]


class Path:
    """A closed path with samples that miss no feature: ``angles`` from 0 to 2π, both ends included.

    ``corners`` are angles at which it may have a corner, and ``details`` further ones worth a look.
    ``noise`` is how far, in mm, it may be from the curve that the user drew.
    """

    def __init__(self, function: Function, corners: Any = (), details: Any = (), noise: float = 0.0) -> None:
        self._function, self.noise = function, noise
        self.corners = np.asarray(corners, float) % TAU
        angles = np.union1d(np.linspace(0, TAU, _SAMPLES + 1), self.corners)
        angles = angles[np.r_[np.diff(angles) > 1e-12, True]]
        details = np.asarray(details, float) % TAU
        points, at_details = function(angles), function(details)
        #: The diagonal of the bounding box.
        self.size = math.hypot(np.ptp(points.real), np.ptp(points.imag))
        for _ in range(14):
            middles = (angles[1:] + angles[:-1]) / 2
            spans = np.r_[np.arange(len(middles)), np.searchsorted(angles[1:-1], details)]
            chords, offsets = np.diff(points)[spans], np.r_[function(middles), at_details] - points[spans]
            share = np.clip((offsets * chords.conj()).real / np.maximum(abs(chords) ** 2, 1e-300), 0, 1)
            split = np.unique(spans[abs(offsets - share * chords) > _SAG * self.size])
            if not len(split) or len(angles) > 20 * _SAMPLES + 2 * len(details):
                break
            angles = np.insert(angles, split + 1, middles[split])
            points = function(angles)
        self.angles, self.points = angles, points

    def __call__(self, angles: Any) -> Array:
        return self._function(angles)

    def between(self, start: float, end: float, count: int = 201) -> Array:
        """Angles from start to end: the samples there, and ``count`` even steps."""
        own = start + (self.angles[:-1] - start) % TAU
        return np.union1d(own[own < end], np.linspace(start, end, count))

    def turns_round(self, point: complex) -> int:
        """How often the path winds anticlockwise round a point."""
        offsets = self.points - point
        return round(float(np.angle(offsets[1:] * offsets[:-1].conj()).sum()) / TAU)

    def curvature_radii(self, angles: Array) -> Array:
        velocity, acceleration = rates(self, angles)
        return abs(velocity) ** 3 / np.maximum(abs((acceleration * velocity.conj()).imag), 1e-100)


def _joined(outline: Outline, ends: Array) -> PPoly:
    """The pieces as one complex polynomial spline; piece k runs from ends[k] to ends[k + 1]."""
    degree = max(piece.k for piece in outline.pieces)
    breaks, coefficients = [], []
    for piece, start, span in zip(outline.pieces, ends[:-1], np.diff(ends), strict=True):
        knots = np.unique(piece.t)[:-1]
        terms = np.zeros((degree + 1, len(knots)), complex)
        for order in range(piece.k + 1):
            terms[degree - order] = piece(knots, order) @ [1, 1j] / (math.factorial(order) * span**order)
        breaks.append(start + span * knots)
        coefficients.append(terms)
    return PPoly(np.hstack(coefficients), np.r_[np.concatenate(breaks), ends[-1]], extrapolate="periodic")


def timed_path(outline: Outline, ends: Array) -> Path:
    """Each piece's own parameter runs evenly between the crank angles ``ends``."""
    spline = _joined(outline, ends)
    return Path(spline, ends, spline.x, _NOISE)


def even_path(outline: Outline) -> Path:
    """Equal distances along the outline take equal crank angles."""
    spline = _joined(outline, np.arange(len(outline.pieces) + 1.0))
    spans = len(spline.x) - 1
    parts = max(2, 2 * _SAMPLES // spans)
    nodes = np.interp(np.arange(spans * parts + 1) / parts, np.arange(spans + 1), spline.x)
    widths = np.diff(nodes)
    gauss, weights = np.polynomial.legendre.leggauss(4)
    means = abs(spline(nodes[:-1, None] + widths[:, None] * (gauss + 1) / 2, 1)) @ weights / 2
    steps = np.maximum(means * widths, 1e-13 * means @ widths)
    angles = np.r_[0, np.cumsum(steps)] * (TAU / steps.sum())
    # Cubics from angle to parameter, with slopes taken from inside each span, since corners break them.
    first, last = (
        means / np.maximum(abs(spline(nodes[:-1] + share * widths, 1)), means / 3 + 1e-300)
        for share in (1e-6, 1 - 1e-6)
    )
    shape = np.array([first + last - 2, 3 - 2 * first - last, first])
    terms = widths * shape / np.diff(angles) ** np.array([[3], [2], [1]])
    timing = PPoly(np.vstack([terms, nodes[:-1]]), angles, extrapolate="periodic")
    corners = np.interp(np.arange(len(outline.pieces)), nodes, angles)
    return Path(lambda at: spline(timing(at)), corners, angles, _NOISE)
