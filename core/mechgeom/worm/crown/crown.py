"""The crown wheels of Rogachevsky's drive: face gears that meet a short worm from the side."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...framework.errors import Caution, DesignError, FitError, above, below
from ...framework.parameters import Type, count, length, link
from ...framework.spec import figure
from ...generation.hob_sweep import Envelope
from ...geometry.fitting import Patch
from ...geometry.frames import Array, cylindrical
from ...geometry.patch_grid import turned_over
from ..driven import POINTED, THIN, hob_for
from ..screw.thread import Thread
from ..screw.worm import Worm
from .body import CrownBody
from .comparison import Compared
from .conjugate_zone import Zone, zone_of
from .tooth_gap import FILLET, FLANK, ROWS, Ring, ring_of, thickness, tip_height


def papers_worm() -> Worm:
    """The paper gives no diameter; this one is 20 modules."""
    return Worm(form="ZI", module=1.5, starts=4, pitch_diameter=30, length=9.42)


@dataclass(frozen=True, kw_only=True)
class CrownWheel(Compared, CrownBody):
    """A wheel with teeth on its faces, whose contact lines stand square to the sliding."""

    worm: Worm = link(Worm, help="The worm that drives it, at most two pitches long.", default=papers_worm)
    teeth: int = count(80, "Number of teeth on each crown.", 12, 300, main=True)
    center_distance: float = length(0, "Distance between the axes.", 0.1, zero="chosen", main=True)
    inner_diameter: float = length(0, "Where the teeth begin.", 0.1, 20_000, zero="chosen", main=True)
    outer_diameter: float = length(0, "Where the teeth end.", 0.1, 20_000, zero="chosen", main=True)

    def check(self) -> None:
        if cause := self._fault():
            hopeless = DesignError("worm", cause, "a shorter or thinner worm, or more teeth")
            raise self._cured(cause, self._options(), hopeless)
        self._check_body(self.ring.outer)

    @property
    def _shaft(self) -> float:
        """The height that the tips must keep from the worm's axis beyond its ends."""
        size = self.worm.journal_diameter or self.worm.bore_diameter
        return size and size / 2 + 0.1 * self.worm.depth_module

    def _fault(self) -> str:
        module, distance, zone = self.worm.axial_module, self.effective_center_distance, self.zone
        if abs(distance - self.pitch_diameter / 2) > zone.throat / 2:
            return f"at {distance:.6g} mm the worm's axis does not pass over the pitch circle"
        if self._room < module:
            return "the worm reaches the wheel's axis"
        if self.hob_length > min(1.2 * zone.limits[0], 0.6 * self.pitch_diameter):
            return f"a worm {self.hob_length:.4g} mm long cuts the teeth away"
        inner, outer = self.effective_inner_diameter / 2, self.effective_outer_diameter / 2
        if np.ptp(zone.with_land(POINTED * module)) == 0:
            return f"a worm {self.hob_length:.4g} mm long leaves the teeth pointed on the pitch circle"
        if inner > zone.radii[1] - 0.02 * np.ptp(zone.radii) or outer < zone.radii[0] + 0.02 * np.ptp(
            zone.radii
        ):
            low, high = (2 * radius for radius in zone.radii)
            return f"the teeth miss the contact, which lies between the diameters {low:.5g} and {high:.5g} mm"
        if outer - inner < 0.1 * module:
            return "the teeth have no length"
        if outer > self._shaft_limit:
            return "the crown collides with the worm's shaft"
        sharp = zone.with_land(POINTED * module)
        if inner < zone.limits[0] or outer > zone.limits[1]:
            pointed = sharp[0] > zone.limits[0] if inner < zone.limits[0] else sharp[1] < zone.limits[1]
            return "the teeth are pointed" if pointed else "the crown wraps too far round the worm"
        if self.tip_thickness < POINTED * module:
            return "the teeth are pointed"
        if (
            abs(distance - outer * math.cos(math.asin(self.hob_length / 2 / outer))) > 0.9 * zone.throat
            or abs(distance - inner * math.cos(math.asin(self.hob_length / 2 / inner))) > 0.9 * zone.tip
        ):
            return f"the ends of a worm {self.hob_length:.4g} mm long stand clear of the teeth"
        return ""

    @property
    def _shaft_limit(self) -> float:
        """The outer radius at which the tips, curling round the worm, come down to its shaft."""
        reach = math.sqrt(max(self.zone.throat**2 - self._shaft**2, 0)) if self._shaft else math.inf
        return self.effective_center_distance + reach

    def _options(self) -> Iterator[tuple[str, Any, str]]:
        """Changes that may cure a fault, the least upsetting first."""
        plain = self.trial(inner_diameter=0.0, outer_diameter=0.0)
        if not plain._fault():
            zone, rolling = self.zone, self.pitch_diameter / 2
            low, high = zone.with_land(2 * POINTED * self.worm.axial_module)
            inner = f"{above(2 * low):g} to {below(2 * min(zone.radii[0], rolling)):g} mm, or 0"
            outer = f"{above(2 * zone.radii[1]):g} to {below(2 * min(high, self._shaft_limit)):g} mm, or 0"
            yield "inner_diameter", 0, inner
            yield "outer_diameter", 0, outer
            # With both at fault, one is named now and the other next.
            raise DesignError(
                "outer_diameter", self._fault(), f"{outer}, with an InnerDiameter of {inner}", 0
            )
        rolling, reach = self.pitch_diameter / 2, self.zone.throat / 2
        yield "center_distance", 0, f"{above(rolling - reach):g} to {below(rolling + reach):g} mm, or 0"
        if self.hob_length > self._usual_length:
            shorter = self.trial(worm=self._short_worm)
            if not shorter._fault():
                raise DesignError(
                    "worm", self._fault(), f"a worm of Length {below(self._usual_length):g} mm or less"
                )
        for teeth in sorted({min(math.ceil(self.teeth * k), 300) for k in (1.25, 1.5, 2, 3, 5)}):
            yield "teeth", teeth, f"{teeth} or more"

    @property
    def _usual_length(self) -> float:
        return 2 * self.worm.axial_pitch

    @property
    def _short_worm(self) -> Worm:
        return replace(self.worm, length=min(self._usual_length, 2000), chamfer=0.0)

    def explain(self, miss: FitError) -> DesignError:
        cause = f"the worm's ends leave ridges on these teeth, and {miss}"
        for name in ("outer_diameter", "inner_diameter"):
            trial = self.trial(**{name: 0.0})
            with suppress(FitError):
                if getattr(self, name) and not trial._fault() and trial.ring.skin:
                    return DesignError(
                        name, cause, f"0, which gives {getattr(trial, f'effective_{name}'):g} mm", 0
                    )
        return DesignError("worm", cause, "a shorter worm, or more teeth")

    # The hob and the body

    @cached_property
    def hob(self) -> Thread:
        return hob_for(self.worm.thread, self.worm.clearance * self.worm.depth_module)

    @property
    def hob_length(self) -> float:
        """A longer hob would undercut the teeth."""
        return self.worm.effective_length

    @property
    def hob_center_distance(self) -> float:
        return self.effective_center_distance

    @property
    def hob_swivel(self) -> float:
        return 0.0

    @cached_property
    def zone(self) -> Zone:
        envelope = Envelope(self.hob, self.teeth, self.effective_center_distance, length=self.hob_length)
        tip = self.worm.tip_diameter / 2
        return zone_of(envelope, self.worm.effective_pitch_diameter - tip, tip)

    @cached_property
    def _chosen(self) -> tuple[float, float]:
        """The conjugate zone and two modules more at each end, as far as the tips keep a land."""
        zone, module = self.zone, self.worm.axial_module
        sturdy, usable = zone.with_land(1.25 * THIN * module), zone.with_land(3 * POINTED * module)
        low, high = zone.radii
        inner = max(min(max(low - 2 * module, sturdy[0]), low - 0.1 * module), usable[0])
        outer = min(max(min(high + 2 * module, sturdy[1]), high + 0.1 * module), usable[1], self._shaft_limit)
        return above(2 * inner), below(2 * outer)

    @cached_property
    def ring(self) -> Ring:
        """The crown below the worm."""
        inner, outer = self.effective_inner_diameter / 2, self.effective_outer_diameter / 2
        return ring_of(self.zone.envelope, inner, outer, self.zone.throat_for(outer))

    def companions(self) -> tuple[str, ...]:
        return ("DualFlowTrain",) if self.layout == "DualFlow" else ()

    def fit(self) -> None:
        _ = self.ring.skin

    def shape_key(self) -> object:
        body = self.layout, self.is_split and self.pieces, self.web_depth, self.effective_disc_thickness
        return self.ring, body, self.effective_spacer_diameter, self.hubs, self.bore, self.holes

    # The teeth that mesh with the linked worm

    def holds(self, radius: Array, height: Array) -> Array:
        """Whether points of the meridian plane are on a crown."""
        ring = self.ring
        down = -abs(height) if self.layout == "TwoCrown" else height
        return (radius >= ring.inner) & (radius <= ring.outer) & (down <= ring.top(radius))

    def gap_angle(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        """The polar angle of a side (1 towards +Y, or -1) of the gap that the thread at +X cuts."""
        return self.zone.envelope.short_reach(radius, height, side)[0]

    def conjugate(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        """Whether the worm's flank, not its end, shapes the tooth there."""
        return self.zone.conjugate(radius, height, side)

    def flank_patches(self, side: int) -> list[tuple[Patch, str]]:
        """The faces of one side of a gap on each crown. ``conjugate`` tells what the ends cut."""

        def lower(side: int) -> list[tuple[Patch, str]]:
            parts = ((FILLET, "tip"), (FLANK, "flank"))
            return [(row[ROWS.index((side, k))], name) for row in self.ring.columns() for k, name in parts]

        upper = [(turned_over(patch), name) for patch, name in lower(-side)]
        return lower(side) + upper * (self.layout == "TwoCrown")

    def hobbed_points(self, count: int) -> Array:
        """About count² points of the conjugate zone on each crown."""
        ring, (low, high) = self.ring, self.zone.radii
        radius = np.linspace(max(low, ring.inner), min(high, ring.outer), count + 2)[1:-1, None]
        reach = np.linspace(ring.throat, self.zone.tip, count + 2)[1:-1]
        height = tip_height(self.effective_center_distance, reach, radius)
        points = np.concatenate(
            [
                cylindrical(radius, self.gap_angle(radius, height, side), height)[
                    self.conjugate(radius, height, side)
                ]
                for side in (-1, 1)
            ]
        )
        return np.concatenate([points, points * (1, -1, -1)]) if self.layout == "TwoCrown" else points

    # Figures

    @figure(Type.LENGTH)
    def effective_center_distance(self) -> float:
        """Given, or a third of a module under the pitch radius, as in the paper."""
        return self.center_distance or self.pitch_diameter / 2 - self.worm.axial_module / 3

    @figure(Type.NUMBER, "pitches")
    def crown_offset(self) -> float:
        """How far a spool's crowns are turned from each other: half the starts. 0 in other layouts."""
        return self.worm.starts / 2 if self.layout == "TwoCrown" else 0.0

    @figure(Type.ANGLE)
    def crown_offset_angle(self) -> float:
        """The offset less its whole pitches: half a pitch for odd starts, none for even."""
        return self.crown_offset % 1 * 360 / self.teeth

    @figure(Type.LENGTH)
    def effective_inner_diameter(self) -> float:
        """Where the teeth begin, given or chosen."""
        return self.inner_diameter or self._chosen[0]

    @figure(Type.LENGTH)
    def effective_outer_diameter(self) -> float:
        """Where the teeth end, given or chosen."""
        return self.outer_diameter or self._chosen[1]

    @figure(Type.LENGTH)
    def conjugate_inner_radius(self) -> float:
        """The least radius of conjugate contact, on the worm's pitch cylinder."""
        return self.zone.pitch_radii[0]

    @figure(Type.LENGTH)
    def conjugate_outer_radius(self) -> float:
        """The greatest radius of conjugate contact, on the worm's pitch cylinder."""
        return self.zone.pitch_radii[1]

    @figure(Type.LENGTH)
    def undercut(self) -> float:
        """How deep the worm's ends cut into the other flank, on the pitch circle."""
        return self.zone.undercut

    @figure(Type.LENGTH)
    def tip_thickness(self) -> float:
        """The least thickness of a tip, along the arc."""
        radii = np.linspace(self.ring.inner, self.ring.outer, 17)
        return float(thickness(self.zone.envelope, radii, self.ring.top(radii)).min())

    @figure(Type.LENGTH)
    def max_shaft_diameter(self) -> float:
        """The thickest shaft of the worm that passes the tips."""
        outer = max(self.ring.outer, self.effective_center_distance)
        return -2 * float(self.ring.top(np.array(outer)))

    def warnings(self) -> list[Caution]:
        found, (low, high) = self._shared_warnings(), self.zone.radii
        if self.hob_length > 1.001 * self._usual_length:
            text = (
                f"it is longer than 2π modules ({self._usual_length:.4g} mm), "
                f"and its ends undercut the teeth by {self.undercut * 1e3:.0f} µm"
            )
            found.append(Caution("worm", text))
        if self.tip_thickness < THIN * self.worm.axial_module:
            text = f"the tips are thin: {self.tip_thickness:.3g} mm, under {THIN:g} modules"
            name = (
                "inner_diameter"
                if self.inner_diameter
                else "outer_diameter"
                if self.outer_diameter
                else "worm"
            )
            found.append(Caution(name, text))
        for name, short, limit in (
            ("inner", self.ring.inner - low, low),
            ("outer", high - self.ring.outer, high),
        ):
            if short > 1e-3 * self.worm.axial_module:
                text = (
                    f"the teeth stop short of the contact, which could reach a diameter of {2 * limit:.5g} mm"
                )
                found.append(Caution(f"{name}_diameter", text))
        return found + self.contact_warnings()
