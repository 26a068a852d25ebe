"""What a hob leaves on the part: each point of the part is carried past the hob by the machine."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from ..geometry.frames import TAU, Array
from .teeth import Teeth


@dataclass(frozen=True, eq=False)
class Machine:
    """A hob set against a part about Z. Arrays of the part's ``roll`` have a row for each of its points."""

    teeth: Teeth
    #: The thread's axial section, sampled as ``Teeth.section`` is.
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
        cos, sin = np.cos(self.tilt), np.sin(self.tilt)
        x, y = self.center_distance - across.real, points[..., 2] * cos - across.imag * sin
        spin = np.sign(self.teeth.thread.advance) * self.ratio * roll
        return np.hypot(x, y), np.arctan2(y, x) + spin, across.imag * cos + points[..., 2] * sin

    def gap(self, points: Array, roll: Array) -> Array:
        """From the thread to the points along its normal; exact while it is small."""
        radius, angle, z = self._in_hob(points, roll)
        h = self.teeth.thread.advance
        along = z - h * angle
        gap = (radius - self._radius(along)) / np.sqrt(
            1 + self._radius(along, 1) ** 2 * (1 + (h / radius) ** 2)
        )
        return np.where(abs(z) <= self.length / 2 + 1e-9, gap, np.inf)

    def closest(self, points: Array) -> Array:
        """The roll at which each of the points (n, 3) comes nearest to the thread."""
        radius = np.hypot(points[:, 0], points[:, 1])
        reach = np.sqrt(np.maximum(self.section[:, 0].max() ** 2 - points[:, 2] ** 2, 0))
        span = np.arccos(np.clip((self.center_distance - reach) / radius, -1, 1))
        span = np.minimum(span, np.arcsin(np.minimum(self.length / 2 / radius, 1)))
        roll = -np.arctan2(points[:, 1], points[:, 0])
        for count in (65, 7, 7, 7, 7):
            trials = roll[:, None] + span[:, None] * np.linspace(-1, 1, count)
            roll = trials[np.arange(len(roll)), self.gap(points[:, None], trials).argmin(axis=1)]
            span = span * 2 / (count - 1)
        return roll

    def axial_reach(self, points: Array, roll: Array) -> float:
        """How far from the hob's middle the points are cut."""
        return float(abs(self._in_hob(points, roll)[2]).max())

    def phase(self, points: Array, roll: Array) -> Array:
        """Gashes gone by: a whole number while a point lies in a rake face."""
        radius, angle, z = self._in_hob(points, roll)
        return (angle - self.teeth.face.angle(radius) - self.teeth.twist * z) * self.teeth.gashes / TAU

    def gap_at_phase(self, points: Array, roll: Array, phase: Array) -> Array:
        """The gap as the points pass ``phase``, which is near the one at ``roll``."""
        rate = (self.phase(points, roll + 1e-6) - self.phase(points, roll)) * 1e6
        for _ in range(4):
            roll = roll + (phase - self.phase(points, roll)) / rate
        return self.gap(points, roll)


def worst_between(gap: Callable[[Array], Array], phase: Array, spacing: float) -> Array:
    """The most that edges ``spacing`` apart can leave on points that the whole thread cuts at ``phase``.

    That is the ridge where the cuts of two neighbouring edges meet.
    """
    before, step = np.full(len(phase), spacing / 2), spacing / 4
    for _ in range(9):
        early, late = gap(phase - before), gap(phase - before + spacing)
        before, step = before + np.where(early < late, step, -step), step / 2
    ridge = np.minimum(early, late)
    return np.where(np.isfinite(ridge), ridge, 0.0)


def left_by_edges(gap: Callable[[Array], Array], phase: Array, offsets: Array) -> Array:
    """What the real edges leave. In each pass they cut at whole phases plus one of ``offsets``."""
    nearest = [np.floor(phase - offset) + offset + after for offset in offsets for after in (0, 1)]
    return np.min([gap(at) for at in nearest], axis=0)
