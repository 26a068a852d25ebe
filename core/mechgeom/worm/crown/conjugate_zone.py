"""Where a crown is conjugate to its worm, and what the worm's ends do to the rest."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...generation.short_hob_sweep import ShortHobSweep
from ...geometry.frames import Array
from ...geometry.solvers import last_positive
from ..screw.thread import Thread
from .tooth_gap import tip_height

#: How far a crown may reach from under the worm's axis, in radii of its throat.
WRAP = 0.75


@dataclass(frozen=True)
class ConjugateZone:
    """Of a crown below a worm that works between the radii ``throat`` and ``tip``."""

    sweep: ShortHobSweep[Thread]
    throat: float
    tip: float

    @property
    def limits(self) -> tuple[float, float]:
        distance = self.sweep.center_distance
        return distance - WRAP * self.throat, distance + WRAP * self.throat

    def conjugate(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        """Whether the worm's flank touches there between its ends."""
        sweep = self.sweep
        radius, height = np.broadcast_arrays(radius, height)
        psi = sweep.side_angle(radius, height, side).at
        reached = sweep.passing(radius, height, psi)[0] <= self.tip * (1 + 1e-9)
        return reached & (abs(psi) < (1 - 1e-4) * sweep.end(radius))

    def _outward(self) -> Array:
        """Radii (2, n) from the pitch circle to either limit, closest together at the start."""
        rolling = self.sweep.rolling_radius
        return rolling + (np.array(self.limits)[:, None] - rolling) * np.linspace(0, 1, 41) ** 2

    def _extent(self, worm_radii: Array) -> tuple[float, float]:
        """The least and greatest radius touched at these distances from the worm's axis."""

        def touched(radius: Array) -> Array:
            height = tip_height(self.sweep.center_distance, worm_radii, radius[..., None])
            return np.any([self.conjugate(radius[..., None], height, side) for side in (-1, 1)], axis=(0, -1))

        scan = self._outward()
        last = (touched(scan[:, :-1]) * np.arange(scan.shape[1] - 1)).max(axis=1)
        start, step = scan[[0, 1], last], scan[[0, 1], last + 1] - scan[[0, 1], last]
        share = last_positive(lambda share: touched(start[:, None] + step[:, None] * share) - 0.5, 2, 3, 8)
        low, high = start + step * share
        return float(low), float(high)

    @cached_property
    def radii(self) -> tuple[float, float]:
        """Between which there is conjugate contact at some depth. The pitch circle always has some."""
        return self._extent(np.linspace(self.throat, self.tip - 1e-3 * self.sweep.hob.module, 5))

    @cached_property
    def pitch_radii(self) -> tuple[float, float]:
        """Between which the worm's pitch cylinder has conjugate contact."""
        return self._extent(np.array([self.sweep.hob.pitch_radius]))

    @cached_property
    def _lands(self) -> Array:
        scan = self._outward()
        lands = self.sweep.tooth_thickness(scan, tip_height(self.sweep.center_distance, self.throat, scan))
        return np.minimum.accumulate(lands, axis=1)

    def with_land(self, land: float) -> tuple[float, float]:
        """The radii round the pitch circle between which the tips are at least ``land`` thick."""
        low, high = (
            np.interp(-land, -lands, radii) for lands, radii in zip(self._lands, self._outward(), strict=True)
        )
        return float(low), float(high)

    @cached_property
    def undercut(self) -> float:
        """How far the ends cut into the flank that a worm of no length would leave on the pitch circle."""
        sweep = self.sweep
        radius = np.full(5, sweep.rolling_radius)
        height = tip_height(sweep.center_distance, np.linspace(self.throat, self.tip, 5), radius)
        r, middle = sweep.passing(radius, height, 0.0)
        half, slope = sweep.hob.flank(r)
        cuts = [
            side * (sweep.side_angle(radius, height, side).value * radius - middle) - half for side in (-1, 1)
        ]
        return float((np.max(cuts, axis=0) / np.sqrt(1 + slope**2 + (sweep.hob.advance / r) ** 2)).max())

    def throat_for(self, outer: float) -> float:
        """The least radius of a tip torus that keeps ``throat`` from the whole length of the worm's axis."""
        distance = self.sweep.center_distance
        at_end = math.sqrt(max(outer**2 - self.sweep.length**2 / 4, 0))
        return math.sqrt(self.throat**2 + max(outer - distance, 0) ** 2 - max(at_end - distance, 0) ** 2)


@lru_cache(maxsize=8)
def zone_of(sweep: ShortHobSweep[Thread], throat: float, tip: float) -> ConjugateZone:
    return ConjugateZone(sweep, throat, tip)
