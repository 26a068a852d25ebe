"""The sweep of a hob whose two ends cut too, as on a crown wheel. See ``hob_sweep`` for the symbols."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.frames import Array
from ..geometry.solvers import Peak, maximize
from .hob_sweep import HobSweep, T, flattened

#: Beyond the tip, the thread is taken to narrow this steeply, so that a search finds its way back.
_STEEP = 100


@dataclass(frozen=True, kw_only=True)
class ShortHobSweep(HobSweep[T]):
    """It is not swivelled."""

    length: float

    def end(self, radius: Array) -> Array:
        """The ψ at which a point leaves the hob's length."""
        return np.arcsin(np.minimum(self.length / 2 / radius, 1.0))

    def side_angle(self, radius: ArrayLike, height: ArrayLike, side: int) -> Peak:
        """The ψ at which the gap's ``side`` is cut above its fillet, and its polar angle."""
        shape, (rho, h) = flattened(radius, height)

        def cut(psi: Array, index: Array) -> Array:
            r, middle = self.passing(rho[index], h[index], psi)
            half = np.where(r > self.hob.flank_radii[1], self.hob.half_thickness(r), self.hob.flank(r)[0])
            return side * middle + half - _STEEP * np.maximum(r - self.hob.tip_radius, 0)

        at, value = maximize(cut, -self.end(rho), self.end(rho), 15)
        return Peak(at.reshape(shape), (side * value / self.rolling_radius).reshape(shape))

    def tooth_thickness(self, radius: Array, height: Array) -> Array:
        """Along the arc."""
        before, after = (self.side_angle(radius, height, side).value for side in (-1, 1))
        return (self.angular_pitch - after + before) * radius

    def deepest(self, radius: ArrayLike, height: ArrayLike, angle: ArrayLike, half: ArrayLike = 0) -> Peak:
        """At which ψ the hob covers a point deepest, and how deep. The finished gap is where this is 0.

        ``half``, -1 or 1, leaves the hob only its half on that side.
        """
        shape, (rho, h, chi, part) = flattened(radius, height, angle, half)
        low, high = -self.end(rho) * (part <= 0), self.end(rho) * (part >= 0)
        found = maximize(
            lambda psi, i: self.penetration(rho[i], h[i], chi[i], psi), low, high, 31, self.climbing_steps
        )
        return Peak(found.at.reshape(shape), found.value.reshape(shape))

    def depth(self, points: Array) -> Array:
        x, y, z = np.moveaxis(points, -1, 0)
        return self.deepest(np.hypot(x, y), z, np.arctan2(y, x)).value
