"""Exact lines and arcs in the plane. Points are complex."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..framework.presentation import Profile
from .frames import TAU, Array, stack


@dataclass(frozen=True)
class LineOrArc:
    """A line from ``start`` to ``end``, or the arc about ``center`` that turns through ``sweep``."""

    start: complex
    end: complex
    center: complex = 0j
    sweep: float = 0.0

    def __call__(self, t: Array) -> Array:
        if self.sweep:
            point = self.center + (self.start - self.center) * np.exp(1j * self.sweep * t)
        else:
            point = self.start + (self.end - self.start) * t
        return stack(point.real, point.imag)

    def turned(self, by: complex) -> LineOrArc:
        return LineOrArc(self.start * by, self.end * by, self.center * by, self.sweep)


def circle(radius: float, center: complex = 0j) -> Profile:
    return Profile([LineOrArc(center + radius, center + radius, center, TAU)], closed=True)
