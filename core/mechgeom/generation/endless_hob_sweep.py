"""The sweep of a hob that is longer than its contact, as on a throated wheel.

The wheel lies wholly on one side of the hob, so each point dips into the thread once. The ψ at which it
passes the tip's rounding and the flank are then known beforehand, and each is searched by itself. That
is the wheel's fast path. See ``hob_sweep`` for the symbols.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.frames import Array
from ..geometry.solvers import maximize, newton
from .hob_sweep import HobSweep, T, flattened

#: Residuals of the iterations for a swivelled hob, as a share of the center distance.
_EXACT = 1e-13


class SideCuts(NamedTuple):
    """How far towards +Y, as a polar angle, each part of the hob cuts; -inf if it never does.

    The tip cuts before the point's nearest approach, and again after it.
    """

    flank: Array
    tip_before: Array
    tip_after: Array

    @property
    def tip(self) -> Array:
        return np.maximum(self.tip_before, self.tip_after)

    @property
    def angle(self) -> Array:
        return np.maximum(self.flank, self.tip)


@dataclass(frozen=True)
class EndlessHobSweep(HobSweep[T]):
    def _approach(self, radius: Array, height: Array, psi: Array) -> tuple[Array, Array, Array]:
        """r², and half of its first and second derivatives by ψ."""
        x, y, sin = radius * np.cos(psi), radius * np.sin(psi), math.sin(self.swivel)
        u, h = self.center_distance - x, height * math.cos(self.swivel) - y * sin
        return u * u + h * h, u * y - h * x * sin, u * x + y * y + (x * sin) ** 2 + h * y * sin

    def _nearest(self, radius: Array, height: Array) -> Array:
        """The ψ at which a point is nearest to the hob's axis."""
        psi = np.zeros(np.broadcast(radius, height).shape)
        if not self.swivel:
            return psi
        tolerance = _EXACT * self.center_distance**2
        return newton(lambda psi: self._approach(radius, height, psi)[1:], psi, tolerance, longest=0.3)

    def root(self, height: Array) -> Array:
        """The radius down to which the hob's tip cuts."""
        tip = self.hob.tip_radius
        radius = self.center_distance - np.sqrt(np.maximum(tip**2 - height**2, 1e-4 * tip**2))
        if not self.swivel:
            return radius

        def clearance(radius: Array) -> tuple[Array, Array]:
            psi = self._nearest(radius, height)
            r = np.sqrt(self._approach(radius, height, psi)[0])
            aside = height * math.cos(self.swivel) - radius * np.sin(psi) * math.sin(self.swivel)
            slope = (radius * np.cos(psi) - self.center_distance) * np.cos(psi)
            return r - tip, (slope - aside * np.sin(psi) * math.sin(self.swivel)) / r

        return newton(clearance, radius, _EXACT * self.center_distance, longest=tip / 4)

    def run_out(self, radius: float) -> float:
        """The height at which the root rises to ``radius``."""
        tip, gap = self.hob.tip_radius, self.center_distance - radius
        level = math.sqrt(max(tip**2 - gap**2, 0))
        if not self.swivel or not level:
            return level
        # The circle of that radius touches the tip's cylinder, at the greatest height that it reaches.
        cos, sin = math.cos(self.swivel), abs(math.sin(self.swivel))

        def height(psi: Array, _: Array) -> Array:
            across = self.center_distance - radius * np.cos(psi)
            return (np.sqrt(np.maximum(tip**2 - across**2, 0)) + radius * np.sin(psi) * sin) / cos

        last = math.acos(max((self.center_distance - tip) / radius, 0))
        return float(maximize(height, np.zeros(1), np.array([last]), 15, 24).value[0])

    def _within(self, radius: Array, height: Array, limit: float) -> tuple[Array, Array, Array]:
        """Whether a point comes within ``limit`` of the hob's axis, and the ψ between which it does."""
        middle = self._nearest(radius, height)
        least, _, bend = self._approach(radius, height, middle)
        room = np.maximum(limit**2 - least, 0)
        near = self.center_distance - radius
        half = 2 * np.arcsin(np.sqrt(np.clip((np.sqrt(near**2 + room) - near) / (2 * radius), 0, 0.5)))
        step = np.array([-half, half])
        if self.swivel:
            # The root of r² less its least is nearly linear in ψ. A point that only grazes needs no more
            # than the parabola, and would drown in rounding.
            grazes = room < 1e-9 * self.center_distance * limit

            def excess(step: Array) -> tuple[Array, Array]:
                square, slope, _ = self._approach(radius, height, middle + step)
                rise = np.sqrt(np.maximum(square - least, 1e-300))
                return np.where(grazes, 0.0, rise - np.sqrt(room)), slope / rise

            start = np.where(grazes, np.array([[-1], [1]]) * np.sqrt(room / bend), step)
            step = newton(excess, start, 1e-9 * self.center_distance, longest=0.3)
        return room > 0, middle + step[0], middle + step[1]

    def side_cuts(self, radius: ArrayLike, height: ArrayLike) -> SideCuts:
        """The gap's side towards +Y. The other side is this one turned half a turn about X."""
        shape, (rho, h) = flattened(radius, height)
        hob, count = self.hob, len(rho)
        joint, center, offset = hob.rounding(1)
        _, first, last = self._within(rho, h, hob.tip_radius)
        flanked, enters, leaves = self._within(rho, h, joint)
        deep = np.flatnonzero(flanked)
        tip_rho, tip_h, flank_rho, flank_h = np.tile(rho, 2), np.tile(h, 2), rho[deep], h[deep]

        def by_tip(psi: Array, index: Array) -> Array:
            r, middle = self.passing(tip_rho[index], tip_h[index], psi)
            return middle + offset + np.sqrt(np.maximum(hob.tip_rounding**2 - (r - center) ** 2, 0))

        def by_flank(psi: Array, index: Array) -> Array:
            r, middle = self.passing(flank_rho[index], flank_h[index], psi)
            return middle + hob.flank(r)[0]

        tip = maximize(by_tip, np.r_[first, leaves], np.r_[enters, last], 9).value
        flank = np.full(count, -np.inf)
        flank[deep] = maximize(by_flank, enters[deep], leaves[deep], 25, self.climbing_steps).value
        parts = flank, tip[:count], tip[count:]
        return SideCuts(*(part.reshape(shape) / self.rolling_radius for part in parts))

    def tooth_thickness(self, radius: Array, height: Array) -> Array:
        """Along the arc."""
        radius, height = np.broadcast_arrays(radius, height)
        sides = self.side_cuts(radius, np.array([height, -height])).angle
        return (self.angular_pitch - sides[0] - sides[1]) * radius

    def depth(self, points: Array) -> Array:
        """How deep the hob ever covers points (..., 3). The finished gap is where this is 0."""
        x, y, z = np.moveaxis(points, -1, 0)
        shape, (rho, h, chi) = flattened(np.hypot(x, y), z, np.arctan2(y, x))
        # The tip passes quickly, so it has stretches of its own before and after the flank's.
        _, first, last = self._within(rho, h, self.hob.tip_radius + 0.02 * self.hob.module)
        _, enters, leaves = self._within(rho, h, self.hob.flank_radii[1])
        middle = (enters + leaves) / 2
        low, high = np.r_[first, enters, middle, leaves], np.r_[enters, middle, leaves, last]
        # On a large hob, fainter peaks still amount to a micron.
        samples = 9 if self.hob.module < 5 else 21
        rho, h, chi = (np.tile(values, 4) for values in (rho, h, chi))
        found = maximize(
            lambda psi, i: self.penetration(rho[i], h[i], chi[i], psi),
            low,
            high,
            samples,
            self.climbing_steps,
        )
        return found.value.reshape(4, *shape).max(axis=0)
