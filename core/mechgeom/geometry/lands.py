"""Surfaces of revolution about Z: the lands that a lathe or a hob's tip leaves between a gear's flanks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.interpolate import BSpline

from .frames import Array


@dataclass(frozen=True)
class Cylinder:
    radius: float

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        """The surface's v nearest to points of the meridian plane, and their distance from it."""
        return height, abs(radius - self.radius)


@dataclass(frozen=True)
class Torus:
    """The part of a torus about Z that lies near the angle ``facing`` round its tube."""

    major: float
    minor: float
    facing: float = math.pi
    height: float = 0.0

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        ray = (radius - self.major + 1j * (height - self.height)) * np.exp(-1j * self.facing)
        return self.facing + np.angle(ray), abs(abs(ray) - self.minor)


@dataclass(frozen=True, eq=False)
class Revolved:
    """Any other. Its ``meridian`` maps height to (radius, height)."""

    meridian: BSpline

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        return height, abs(radius - self.meridian(height)[..., 0])


Land: TypeAlias = Cylinder | Torus | Revolved


def off_land(land: Land, points: Array) -> Array:
    """How far points (..., 3) are from the land."""
    return land.locate(np.hypot(points[..., 0], points[..., 1]), points[..., 2])[1]
