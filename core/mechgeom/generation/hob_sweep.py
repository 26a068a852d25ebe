"""The gap that one thread of a hob sweeps out of a wheel.

A point of the wheel at radius ρ, height h and polar angle χ passes the hob once a turn. When it stands ψ
from the line of centers, it is r from the hob's axis, and the thread's middle has moved on by r2·(ψ − χ),
r2 being the rolling radius. The point is cut if it is inside the thread at any ψ. So the gap is a maximum
over ψ, and undercut needs no case of its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.frames import TAU, Array


class HobThread(Protocol):
    """A symmetric thread with a flat tip and rounded corners, given by its axial section."""

    @property
    def module(self) -> float: ...
    @property
    def advance(self) -> float: ...
    @property
    def tip_radius(self) -> float: ...
    @property
    def root_radius(self) -> float: ...
    @property
    def form_radius(self) -> float: ...
    @property
    def tip_rounding(self) -> float: ...
    @property
    def flank_radii(self) -> tuple[float, float]: ...
    def flank(self, radius: ArrayLike) -> tuple[Array, Array]: ...
    def half_thickness(self, radius: ArrayLike) -> Array: ...
    def rounding(self, side: int) -> tuple[float, float, float]: ...


T = TypeVar("T", bound=HobThread)


def flattened(*arrays: ArrayLike) -> tuple[tuple[int, ...], list[Array]]:
    """The arrays' common shape, and each broadcast to it and laid out flat."""
    spread = np.broadcast_arrays(*arrays)
    return spread[0].shape, [np.ravel(array).astype(float) for array in spread]


@dataclass(frozen=True)
class HobSweep(Generic[T]):
    """A hob set against a wheel of ``teeth``, in the wheel's frame. ``swivel`` is about X, in radians."""

    hob: T
    teeth: int
    center_distance: float
    swivel: float = 0.0

    @property
    def rolling_radius(self) -> float:
        return self.teeth * self.hob.module / 2

    @property
    def angular_pitch(self) -> float:
        return TAU / self.teeth

    def passing(self, radius: Array, height: Array, psi: Array | float) -> tuple[Array, Array]:
        """A point's distance r from the hob's axis, and r2·χ of the point that is then in mid-thread."""
        across, along = self.center_distance - radius * np.cos(psi), radius * np.sin(psi)
        if self.swivel:
            cos, sin = math.cos(self.swivel), math.sin(self.swivel)
            along, height = along * cos + height * sin, height * cos - along * sin
        middle = self.rolling_radius * psi - along + self.hob.advance * np.arctan2(height, across)
        return np.sqrt(across * across + height * height), middle

    def penetration(self, radius: Array, height: Array, angle: Array, psi: Array | float) -> Array:
        """How deep a point is in the thread at one ψ, measured in the hob's axial section."""
        hob = self.hob
        joint, center, offset = hob.rounding(1)
        r, middle = self.passing(radius, height, psi)
        z = abs(self.rolling_radius * angle - middle)
        half, slope = hob.flank(np.minimum(r, joint))
        up, out = r - center, z - offset
        at_corner = (out > 0) & (up > -slope * out) & (r > center - hob.tip_rounding)
        flank = (half + slope * np.maximum(r - joint, 0) - z) / np.sqrt(1 + slope * slope)
        corner = hob.tip_rounding - np.sqrt(up * up + out * out)
        return np.where(at_corner, corner, np.minimum(hob.tip_radius - r, flank))
