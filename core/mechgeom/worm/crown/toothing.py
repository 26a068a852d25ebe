"""The teeth of a crown: its hob, where the teeth begin and end, and whether teeth are left."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...framework.errors import above, below
from ...generation.short_hob_sweep import ShortHobSweep
from ...geometry.fitting import Patch
from ...geometry.frames import Array, cylindrical
from ...geometry.patch_grid import turned_over
from ..screw.thread import USUAL_LAND, Thread
from ..toothing import THIN, Toothing, hob_for
from .conjugate_zone import ConjugateZone, zone_of
from .tooth_gap import FILLET, FLANK, ROWS, CrownGap, gap_of, tip_height


class CrownFault(Enum):
    """Each is the cause to show, once the crown's ``toothing`` is formatted into it."""

    OFF_PITCH_CIRCLE = "at {0.distance:.6g} mm the worm's axis does not pass over the pitch circle"
    NO_CORE = "the worm reaches the wheel's axis"
    LONG_WORM = "a worm {0.hob_length:.4g} mm long cuts the teeth away"
    POINTED_THROUGHOUT = "a worm {0.hob_length:.4g} mm long leaves the teeth pointed on the pitch circle"
    NO_CONTACT = (
        "the teeth miss the contact, which lies between the diameters "
        "{0.contact_diameters[0]:.5g} and {0.contact_diameters[1]:.5g} mm"
    )
    NO_LENGTH = "the teeth have no length"
    SHAFT = "the crown collides with the worm's shaft"
    POINTED = "the teeth are pointed"
    WRAPS = "the crown wraps too far round the worm"
    ENDS_CLEAR = "the ends of a worm {0.hob_length:.4g} mm long stand clear of the teeth"


@dataclass(frozen=True, kw_only=True)
class CrownToothing(Toothing):
    """The crown below the worm, and if ``paired`` another above it. 0 has an input chosen."""

    center_distance: float = 0.0
    inner_diameter: float = 0.0
    outer_diameter: float = 0.0
    paired: bool = True

    @property
    def distance(self) -> float:
        return self.center_distance or self.pitch_radius - self.worm.axial_module / 3

    @cached_property
    def hob(self) -> Thread:
        return hob_for(self.worm.thread, self.worm.clearance * self.worm.depth_module)

    @property
    def hob_length(self) -> float:
        """A longer hob would undercut the teeth."""
        return self.worm.effective_length

    @property
    def usual_length(self) -> float:
        """The longest worm that the paper allows."""
        return 2 * self.worm.axial_pitch

    @cached_property
    def sweep(self) -> ShortHobSweep[Thread]:
        return ShortHobSweep(self.hob, self.teeth, self.distance, length=self.hob_length)

    @cached_property
    def zone(self) -> ConjugateZone:
        tip = self.worm.tip_diameter / 2
        return zone_of(self.sweep, self.worm.effective_pitch_diameter - tip, tip)

    @property
    def contact_diameters(self) -> tuple[float, float]:
        return 2 * self.zone.radii[0], 2 * self.zone.radii[1]

    @property
    def free_radius(self) -> float:
        """Within this, the wheel is clear of the worm and the hob."""
        return self.distance - self.hob.tip_radius

    @property
    def shaft_limit(self) -> float:
        """The outer radius at which the tips, curling round the worm, come down to its shaft."""
        size = self.worm.journal_diameter or self.worm.bore_diameter
        if not size:
            return math.inf
        height = size / 2 + 0.1 * self.worm.depth_module
        return self.distance + math.sqrt(max(self.zone.throat**2 - height**2, 0))

    @cached_property
    def _chosen_diameters(self) -> tuple[float, float]:
        """The conjugate zone and two modules more at each end, as far as the tips keep a land."""
        zone, module = self.zone, self.worm.axial_module
        sturdy, usable = zone.with_land(1.25 * THIN * module), zone.with_land(3 * USUAL_LAND * module)
        low, high = zone.radii
        inner = max(min(max(low - 2 * module, sturdy[0]), low - 0.1 * module), usable[0])
        outer = min(max(min(high + 2 * module, sturdy[1]), high + 0.1 * module), usable[1], self.shaft_limit)
        return above(2 * inner), below(2 * outer)

    @property
    def inner_radius(self) -> float:
        return (self.inner_diameter or self._chosen_diameters[0]) / 2

    @property
    def outer_radius(self) -> float:
        return (self.outer_diameter or self._chosen_diameters[1]) / 2

    @cached_property
    def gap(self) -> CrownGap:
        """Of the crown below the worm."""
        return gap_of(
            self.sweep, self.inner_radius, self.outer_radius, self.zone.throat_for(self.outer_radius)
        )

    @cached_property
    def tip_thickness(self) -> float:
        radii = np.linspace(self.inner_radius, self.outer_radius, 17)
        return float(self.sweep.tooth_thickness(radii, self.gap.top(radii)).min())

    @cached_property
    def fault(self) -> CrownFault | None:
        module, distance, zone = self.worm.axial_module, self.distance, self.zone
        if abs(distance - self.pitch_radius) > zone.throat / 2:
            return CrownFault.OFF_PITCH_CIRCLE
        if self.free_radius < module:
            return CrownFault.NO_CORE
        if self.hob_length > 1.2 * min(zone.limits[0], self.pitch_radius):
            return CrownFault.LONG_WORM
        inner, outer, sharp = self.inner_radius, self.outer_radius, zone.with_land(USUAL_LAND * module)
        if np.ptp(sharp) == 0:
            return CrownFault.POINTED_THROUGHOUT
        margin = 0.02 * np.ptp(zone.radii)
        if inner > zone.radii[1] - margin or outer < zone.radii[0] + margin:
            return CrownFault.NO_CONTACT
        if outer - inner < 0.1 * module:
            return CrownFault.NO_LENGTH
        if outer > self.shaft_limit:
            return CrownFault.SHAFT
        if inner < zone.limits[0] or outer > zone.limits[1]:
            pointed = sharp[0] > zone.limits[0] if inner < zone.limits[0] else sharp[1] < zone.limits[1]
            return CrownFault.POINTED if pointed else CrownFault.WRAPS
        if not self.tip_thickness >= USUAL_LAND * module:
            return CrownFault.POINTED
        for radius, room in ((outer, zone.throat), (inner, zone.tip)):
            if abs(distance - math.sqrt(radius**2 - self.hob_length**2 / 4)) > 0.9 * room:
                return CrownFault.ENDS_CLEAR
        return None

    def holds(self, radius: Array, height: Array) -> Array:
        down = -abs(height) if self.paired else height
        return (radius >= self.inner_radius) & (radius <= self.outer_radius) & (down <= self.gap.top(radius))

    def gap_angle(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        return self.sweep.side_angle(radius, height, side).value

    def conjugate(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        return self.zone.conjugate(radius, height, side)

    def flank_patches(self, side: int) -> list[tuple[Patch, bool]]:
        def lower(side: int) -> list[tuple[Patch, bool]]:
            columns = self.gap.columns()
            return [(row[ROWS.index((side, k))], k == FLANK) for row in columns for k in (FILLET, FLANK)]

        upper = [(turned_over(patch), working) for patch, working in lower(-side)]
        return lower(side) + upper * self.paired

    def hobbed_points(self, count: int) -> Array:
        """About count² points of the conjugate zone on each crown."""
        gap, (low, high) = self.gap, self.zone.radii
        radius = np.linspace(max(low, gap.inner), min(high, gap.outer), count + 2)[1:-1, None]
        height = tip_height(self.distance, np.linspace(gap.throat, self.zone.tip, count + 2)[1:-1], radius)
        points = np.concatenate(
            [
                cylindrical(radius, self.gap_angle(radius, height, side), height)[
                    self.conjugate(radius, height, side)
                ]
                for side in (-1, 1)
            ]
        )
        return np.concatenate([points, points * (1, -1, -1)]) if self.paired else points

    def sample_points(self) -> Array:
        """Points (n, 3) over the whole of both flanks of the lower crown, down to the worm's tip."""
        gap = self.gap
        radius = np.linspace(gap.inner, gap.outer, 13)[:, None]
        height = tip_height(self.distance, np.linspace(gap.throat, self.zone.tip, 5), radius)
        sides = [cylindrical(radius, self.gap_angle(radius, height, side), height) for side in (-1, 1)]
        return np.reshape(sides, (-1, 3))
