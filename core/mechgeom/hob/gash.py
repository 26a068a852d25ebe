"""The outline of a gash in the plane z = 0. Points are complex; a height runs along a wall from its foot."""

from __future__ import annotations

import cmath
from typing import NamedTuple

import numpy as np

from ..geometry.frames import Array


class FlatWall(NamedTuple):
    """A line from its foot, outward."""

    foot: complex
    direction: complex

    @property
    def offset(self) -> float:
        return (self.foot / self.direction).imag

    @property
    def least_radius(self) -> float:
        """Of the whole line. Nearer to the axis, ``angle`` means nothing."""
        return abs(self.offset)

    def angle(self, radius: Array) -> Array:
        """The polar angle at which the line reaches ``radius``."""
        return cmath.phase(self.direction) + np.arcsin(np.clip(self.offset / radius, -1, 1))

    def slope(self, radius: Array) -> Array:
        """Of ``angle`` against the radius."""
        return -self.offset / (radius * np.sqrt(np.maximum(radius**2 - self.offset**2, 1e-12)))

    def height(self, radius: Array | float) -> Array:
        return np.sqrt(radius**2 - self.offset**2) - (self.foot / self.direction).real

    def point(self, height: Array) -> Array:
        return self.foot + self.direction * height


class RoundWall(NamedTuple):
    """A tooth's back that starts at the deepest point of the gash's round bottom, and goes on ``flat``."""

    center: complex
    radius: float
    flat: FlatWall

    @property
    def least_radius(self) -> float:
        return abs(self.center) - self.radius

    @property
    def foot(self) -> complex:
        return self.center * self.least_radius / abs(self.center)

    @property
    def _sweep(self) -> float:
        return cmath.phase((self.flat.foot - self.center) / -self.center)

    def _turn(self, radius: Array | float) -> Array:
        """Round the arc from its deepest point, until it reaches ``radius``."""
        far = abs(self.center)
        return np.arccos(np.clip((far**2 + self.radius**2 - radius**2) / (2 * far * self.radius), -1, 1))

    def _on_arc(self, turn: Array) -> Array:
        return self.center + (self.foot - self.center) * np.exp(1j * turn)

    def angle(self, radius: Array) -> Array:
        joint = abs(self.flat.foot)
        further = np.angle(self._on_arc(self._turn(np.minimum(radius, joint))) / self.flat.foot)
        return self.flat.angle(np.maximum(radius, joint)) + further

    def slope(self, radius: Array) -> Array:
        step = 1e-7 * self.radius
        return (self.angle(radius + step) - self.angle(radius)) / step

    def height(self, radius: Array | float) -> Array:
        joint = abs(self.flat.foot)
        return self.radius * self._turn(np.minimum(radius, joint)) + self.flat.height(
            np.maximum(radius, joint)
        )

    def point(self, height: Array) -> Array:
        turn = np.minimum(height / self.radius, self._sweep)
        return self._on_arc(turn) + self.flat.direction * (height - turn * self.radius)


GashWall = FlatWall | RoundWall


class GashBottom(NamedTuple):
    """The arc from one tooth's back to the next one's face."""

    center: complex
    start: complex
    sweep: float

    def __call__(self, t: Array) -> Array:
        return self.center + (self.start - self.center) * np.exp(1j * self.sweep * t)
