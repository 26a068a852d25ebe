"""What a hob leaves on the part: each point of the part is carried past the hob by the machine."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from ..geometry.frames import TAU, Array
from ..geometry.solvers import bisect, newton, zoom
from .teeth import Teeth

#: In gashes. The gap changes by less than a nanometre within it.
_PHASE_TOLERANCE = 1e-8
#: Halvings of the step between two edges. They find a ridge's height within 1%.
_RIDGE_STEPS = 8


@dataclass(frozen=True, eq=False)
class HobbingMachine:
    """A hob set against a part about Z. Arrays of the part's ``roll`` have a row for each of its points."""

    teeth: Teeth
    #: The thread's axial section, sampled as ``Helicoid.section`` is.
    section: Array
    center_distance: float
    tilt: float
    ratio: float
    length: float = np.inf

    @cached_property
    def _radius(self) -> PPoly:
        """The thread's radius against z, with a corner allowed at each joint."""
        step = (len(self.section) - 1) // len(self.teeth.pieces)
        parts = [
            CubicSpline(*self.section[k : k + step + 1].T[::-1])
            for k in range(0, len(self.section) - 1, step)
        ]
        return PPoly(np.hstack([part.c for part in parts]), self.section[:, 1], "periodic")

    def _in_hob(self, points: Array, roll: Array) -> tuple[Array, Array, Array]:
        """Radius, angle and z in the turning hob."""
        across = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * roll)
        cos, sin = math.cos(self.tilt), math.sin(self.tilt)
        x, y = self.center_distance - across.real, points[..., 2] * cos - across.imag * sin
        spin = math.copysign(self.ratio, self.teeth.thread.advance) * roll
        return np.hypot(x, y), np.arctan2(y, x) + spin, across.imag * cos + points[..., 2] * sin

    def _gaps(self, points: Array, roll: Array) -> tuple[Array, Array]:
        """From an endless thread to the points along its normal, and how far past the hob's end they are."""
        radius, angle, z = self._in_hob(points, roll)
        h = self.teeth.thread.advance
        along = z - h * angle
        lean = np.sqrt(1 + self._radius(along, 1) ** 2 * (1 + (h / radius) ** 2))
        return (radius - self._radius(along)) / lean, abs(z) - self.length / 2

    def gap(self, points: Array, roll: Array) -> Array:
        """From the thread to the points along its normal; exact while it is small, infinite past an end."""
        gap, past_end = self._gaps(points, roll)
        return np.where(past_end > 1e-9, np.inf, gap)

    def distance(self, points: Array, roll: Array) -> Array:
        """The gap, or for points past an end their distance from the thread's last section."""
        gap, past_end = self._gaps(points, roll)
        return np.where(past_end > 1e-9, np.hypot(np.maximum(gap, 0), past_end), gap)

    def closest(self, points: Array) -> Array:
        """The roll at which each of the points (n, 3) comes nearest to the thread."""
        radius = np.hypot(points[:, 0], points[:, 1])
        half_chord = np.sqrt(np.maximum(self.section[:, 0].max() ** 2 - points[:, 2] ** 2, 0))
        span = np.arccos(np.clip((self.center_distance - half_chord) / radius, -1, 1))
        span = np.minimum(span, np.arcsin(np.minimum(self.length / 2 / radius, 1)))
        facing = -np.arctan2(points[:, 1], points[:, 0])
        # The first grid has one step to spare at each end, where a crown's hob cuts with its very ends.
        span, counts = span * 33 / 32, (67, 7, 7, 7, 7)
        return zoom(lambda roll: -self.gap(points[:, None], roll), facing - span, facing + span, counts).at

    def contact_length(self, points: Array, roll: Array) -> float:
        """The length of hob, about its middle, that cuts the points."""
        return 2 * float(abs(self._in_hob(points, roll)[2]).max())

    def phase(self, points: Array, roll: Array) -> Array:
        """Gashes gone by: a whole number while a point lies in a rake face."""
        radius, angle, z = self._in_hob(points, roll)
        return (angle - self.teeth.face.angle(radius) - self.teeth.twist * z) * self.teeth.gashes / TAU

    def roll_at_phase(self, points: Array, roll: Array, phase: Array) -> Array:
        """The roll at which the points pass ``phase``, starting from a ``roll`` near it."""
        now = self.phase(points, roll)
        rate = (self.phase(points, roll + 1e-6) - now) * 1e6
        start = roll + (phase - now) / rate
        found = newton(
            lambda at: (self.phase(points, at) - phase, rate), start, _PHASE_TOLERANCE, steps=8, strict=False
        )
        if not np.isnan(found).any():
            return found
        # Few gashes, a low ratio or a coarse feed. The phase strays only so far from the hob's own turn.
        turn = math.copysign(self.ratio, self.teeth.thread.advance) * self.teeth.gashes / TAU
        stray = self.teeth.gashes * (1 + abs(self.teeth.twist) * np.linalg.norm(points, axis=-1) / TAU)
        early, late = (phase - stray) / turn, (phase + stray) / turn
        rough = bisect(lambda at: self.phase(points, at) < phase, early, late, 40)
        return np.where(np.isnan(found) & ~np.isnan(start), rough, found)

    def flats(self, points: Array, roll: Array, spacing: float) -> Array:
        """The most that edges ``spacing`` gashes apart can leave on points that are cut at ``roll``."""

        def ridge(measure: Callable[[Array, Array], Array]) -> Array:
            def gap(phase: Array) -> Array:
                return measure(points, self.roll_at_phase(points, roll, phase))

            return ridge_between(gap, self.phase(points, roll), spacing)

        height = ridge(self.gap)
        # A point can pass a very short hob between two edges. Then what counts is how far off they are.
        return np.where(np.isinf(height), ridge(self.distance), height) if np.isinf(height).any() else height


def ridge_between(gap: Callable[[Array], Array], phase: Array, spacing: float) -> Array:
    """The most that edges ``spacing`` apart can leave on points (n,) that the whole thread cuts at ``phase``.

    That is the ridge where the cuts of two neighbouring edges meet. ``gap`` takes phases (2, n).
    """

    def gaps(before: Array) -> Array:
        return gap(phase - before + np.array([[0.0], [spacing]]))

    before = bisect(lambda at: np.less(*gaps(at)), np.zeros(len(phase)), spacing, _RIDGE_STEPS)
    return gaps(before + spacing / 2 ** (_RIDGE_STEPS + 1)).min(axis=0)


def left_by_edges(gap: Callable[[Array], Array], phase: Array) -> Array:
    """What the real edges leave, which cut at whole phases."""
    return gap(np.floor(phase) + np.array([[0.0], [1.0]])).min(axis=0)
