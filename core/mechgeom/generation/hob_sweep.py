"""The gap that one thread of a hob sweeps out of a wheel.

A point of the wheel at radius ρ, height h and polar angle χ passes the hob once a turn. When it stands ψ
from the line of centres, it is r from the hob's axis, and the thread's middle has moved on by r2·(ψ − χ),
r2 being the rolling radius. The point is cut if it is inside the thread at any ψ. So the gap is a maximum
over ψ, and undercut needs no case of its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.frames import TAU, Array
from ..geometry.solvers import maximize
from ..worm.screw.thread import Thread


class Reach(NamedTuple):
    """How far towards +Y, as an angle, each part of the hob cuts; -inf if it never does.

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


def _flat(*arrays: ArrayLike) -> tuple[tuple[int, ...], list[Array]]:
    spread = np.broadcast_arrays(*arrays)
    return spread[0].shape, [np.ravel(array).astype(float) for array in spread]


@dataclass(frozen=True)
class Envelope:
    """A hob at ``distance`` from the axis of a wheel of ``teeth``, in the wheel's frame.

    ``swivel``, in radians, turns the hob about X. Only an endless hob may be swivelled.
    """

    hob: Thread
    teeth: int
    distance: float
    swivel: float = 0.0
    length: float = math.inf

    @property
    def rolling_radius(self) -> float:
        return self.teeth * self.hob.module / 2

    @property
    def pitch(self) -> float:
        return TAU / self.teeth

    @property
    def _steps(self) -> int:
        """Where a form ends on the flank, a peak may be nearly a corner and takes longer to climb."""
        return 20 if self.hob.form_radius > self.hob.root_radius else 8

    def passing(self, radius: Array, height: Array, psi: Array | float) -> tuple[Array, Array]:
        """A point's distance r from the hob's axis, and r2·χ of the point that is then in mid-thread."""
        across, along = self.distance - radius * np.cos(psi), radius * np.sin(psi)
        if self.swivel:
            cos, sin = math.cos(self.swivel), math.sin(self.swivel)
            along, height = along * cos + height * sin, height * cos - along * sin
        middle = self.rolling_radius * psi - along + self.hob.advance * np.arctan2(height, across)
        return np.sqrt(across * across + height * height), middle

    def end(self, radius: Array) -> Array:
        """The ψ at which a point leaves the hob's length."""
        return np.arcsin(np.minimum(self.length / 2 / radius, 1.0))

    # An endless hob and a wheel that lies wholly on one side of it

    def _slope(self, radius: Array, height: Array, psi: Array) -> tuple[Array, Array, Array]:
        """r², and half of its first and nearly its second derivative by ψ."""
        x, y, sin = radius * np.cos(psi), radius * np.sin(psi), math.sin(self.swivel)
        u, h = self.distance - x, height * math.cos(self.swivel) - y * sin
        return u * u + h * h, u * y - h * x * sin, u * x + y * y + (x * sin) ** 2

    def _nearest(self, radius: Array, height: Array) -> Array:
        psi = np.zeros_like(radius)
        for _ in range(6 if self.swivel else 0):
            _, first, second = self._slope(radius, height, psi)
            psi = psi - first / second
        return psi

    def root(self, height: Array) -> Array:
        """The radius down to which the hob's tip cuts."""
        tip = self.hob.tip_radius
        radius = self.distance - np.sqrt(np.maximum(tip**2 - height**2, 1e-4 * tip**2))
        for _ in range(8 if self.swivel else 0):
            psi = self._nearest(radius, height)
            square = self._slope(radius, height, psi)[0]
            radius = radius + (square - tip**2) / (2 * (self.distance - radius * np.cos(psi)) * np.cos(psi))
        return radius

    def _within(self, radius: Array, height: Array, reach: float) -> tuple[Array, Array, Array]:
        """Whether a point comes within ``reach`` of the hob's axis, and the ψ between which it does."""
        middle = self._nearest(radius, height)
        least = self._slope(radius, height, middle)[0]
        room = np.maximum(reach**2 - least, 0)
        near = self.distance - radius
        half = 2 * np.arcsin(np.sqrt(np.clip((np.sqrt(near**2 + room) - near) / (2 * radius), 0, 0.5)))
        step = np.array([-half, half])
        for _ in range(5 if self.swivel else 0):
            square, first, _ = self._slope(radius, height, middle + step)
            rise, usable = np.sqrt(np.maximum(square - least, 0)), half > 1e-5
            step = step + np.where(usable, (np.sqrt(room) - rise) * rise / np.where(usable, first, 1), 0)
        return room > 0, middle + step[0], middle + step[1]

    def reach(self, radius: ArrayLike, height: ArrayLike) -> Reach:
        """The gap's side towards +Y. The other side is this one turned half a turn about X."""
        shape, (rho, h) = _flat(radius, height)
        hob, count = self.hob, len(rho)
        joint, centre, offset = hob.rounding(1)
        _, first, last = self._within(rho, h, hob.tip_radius)
        flanked, enters, leaves = self._within(rho, h, joint)
        deep = np.flatnonzero(flanked)
        tip_rho, tip_h, flank_rho, flank_h = np.tile(rho, 2), np.tile(h, 2), rho[deep], h[deep]

        def by_tip(psi: Array, index: Array) -> Array:
            r, middle = self.passing(tip_rho[index], tip_h[index], psi)
            return middle + offset + np.sqrt(np.maximum(hob.tip_rounding**2 - (r - centre) ** 2, 0))

        def by_flank(psi: Array, index: Array) -> Array:
            r, middle = self.passing(flank_rho[index], flank_h[index], psi)
            return middle + hob.flank(r)[0]

        tip, flank = (
            maximize(by_tip, np.r_[first, leaves], np.r_[enters, last], 9).value,
            np.full(count, -np.inf),
        )
        flank[deep] = maximize(by_flank, enters[deep], leaves[deep], 25, self._steps).value
        return Reach(
            *(part.reshape(shape) / self.rolling_radius for part in (flank, tip[:count], tip[count:]))
        )

    # A short hob

    def short_reach(self, radius: ArrayLike, height: ArrayLike, side: int) -> tuple[Array, Array]:
        """The polar angle of the gap's ``side`` above its fillet, and the ψ at which it is cut."""
        shape, (rho, h) = _flat(radius, height)

        def cut(psi: Array, index: Array) -> Array:
            r, middle = self.passing(rho[index], h[index], psi)
            half = np.where(r > self.hob.flank_radii[1], self.hob.half_thickness(r), self.hob.flank(r)[0])
            return side * middle + half - 100 * np.maximum(r - self.hob.tip_radius, 0)

        at, value = maximize(cut, -self.end(rho), self.end(rho), 15)
        return (side * value / self.rolling_radius).reshape(shape), at.reshape(shape)

    # Any hob

    def inside(self, radius: Array, height: Array, angle: Array, psi: Array | float) -> Array:
        """How deep a point is in the thread at one ψ, measured in the hob's axial section."""
        hob = self.hob
        joint, centre, offset = hob.rounding(1)
        r, middle = self.passing(radius, height, psi)
        z = abs(self.rolling_radius * angle - middle)
        half, slope = hob.flank(np.minimum(r, joint))
        up, out = r - centre, z - offset
        at_corner = (out > 0) & (up > -slope * out) & (r > centre - hob.tip_rounding)
        flank = (half + slope * np.maximum(r - joint, 0) - z) / np.sqrt(1 + slope * slope)
        corner = hob.tip_rounding - np.sqrt(up * up + out * out)
        return np.where(at_corner, corner, np.minimum(hob.tip_radius - r, flank))

    def deepest(
        self, radius: ArrayLike, height: ArrayLike, angle: ArrayLike, half: ArrayLike = 0
    ) -> tuple[Array, Array]:
        """How deep the hob ever covers a point, and at which ψ. The finished gap is where this is 0.

        ``half``, -1 or 1, leaves a short hob only its half on that side.
        """
        shape, (rho, h, chi, part) = _flat(radius, height, angle, half)
        if math.isinf(self.length):
            # The tip passes quickly, so it has stretches of its own before and after the flank's.
            _, first, last = self._within(rho, h, self.hob.tip_radius + 0.02 * self.hob.module)
            _, enters, leaves = self._within(rho, h, self.hob.flank_radii[1])
            middle = (enters + leaves) / 2
            low, high = np.r_[first, enters, middle, leaves], np.r_[enters, middle, leaves, last]
            # On a large hob, fainter peaks still amount to a micron.
            samples = 9 if self.hob.module < 5 else 21
        else:
            low, high, samples = -self.end(rho) * (part <= 0), self.end(rho) * (part >= 0), 31
        rho, h, chi = (np.resize(values, len(low)) for values in (rho, h, chi))
        found = maximize(
            lambda psi, i: self.inside(rho[i], h[i], chi[i], psi), low, high, samples, self._steps
        )
        at, depth = (values.reshape(-1, *shape) for values in found)
        return depth.max(axis=0), np.take_along_axis(at, depth.argmax(axis=0)[None], 0)[0]

    def depth(self, points: Array) -> Array:
        x, y, z = np.moveaxis(points, -1, 0)
        return self.deepest(np.hypot(x, y), z, np.arctan2(y, x))[0]
