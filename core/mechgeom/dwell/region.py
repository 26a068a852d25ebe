"""The places for the output pivot that make the output a crank or a rocker."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from ..framework.errors import Caution, DesignError, FitError
from ..framework.parameters import MAX_LENGTH, UNSET, Type, angle, flag, length, link, number, point
from ..framework.presentation import GREEN, GREY, ORANGE, SKY, Chart, Colour, Overlay, Profile
from ..framework.spec import Spec, figure
from ..geometry.frames import Frame, shift
from .arc import FLATTEST, Arc, fit_arc
from .boundary import splines
from .construction import Construction
from .curve import CouplerCurve
from .path import xy
from .rays import Patch, Rays

MAX_FRAME_SCALE = 100.0


@dataclass(frozen=True, kw_only=True)
class DwellRegion(Spec):
    """Where the output's pivot may lie for a dwell: orange makes it a crank, blue a rocker."""

    role = "display"

    curve: CouplerCurve = link(CouplerCurve, help="The coupler curve.")
    dwell_center: float = angle(0, "The crank angle at the middle of the dwell.", -360, 360, main=True)
    dwell_angle: float = angle(60, "The whole span of crank angle that the dwell takes.", 1, 300, main=True)
    min_transmission_angle: float = angle(
        0, "Show only pivots that keep the output's transmission angle above this.", 0, 89, main=True
    )
    given_radius: float = length(
        0,
        "The arc's radius, which is the connecting link's length.",
        0.01,
        10 * MAX_LENGTH,
        zero="fitted",
        group="Arc",
    )
    given_center: tuple[float, float] = point(
        UNSET, "The arc's centre. Fitted until this is set.", group="Arc"
    )
    use_given_center: bool = flag(True, "Turn off to have the centre fitted again.", group="Arc")
    frame_scale: float = number(
        2,
        "Half the width of the clipping frame, in greatest distances from the arc's centre to the curve.",
        1,
        MAX_FRAME_SCALE,
        group="Display",
    )
    show_construction: bool = flag(
        False, "Draw the paper's offset curves, curves F1F2 and ellipse.", group="Display"
    )

    @property
    def window(self) -> tuple[float, float]:
        """The dwell's first and last crank angle, in radians."""
        half = self.dwell_angle / 2
        return math.radians(self.dwell_center - half), math.radians(self.dwell_center + half)

    @cached_property
    def _arc(self) -> Arc | None:
        if self.given_center == UNSET or not self.use_given_center:
            return fit_arc(self.curve.path, *self.window, self.given_radius)
        center = complex(*self.given_center)
        distances = abs(self.curve.path(self.curve.path.between(*self.window, 2001)) - center)
        return Arc(center, self.given_radius or float(distances.max() + distances.min()) / 2)

    @cached_property
    def arc(self) -> Arc:
        if self._arc is not None:
            return self._arc
        start, end = (f"{math.degrees(at):g}°" for at in self.window)
        cause = (
            f"the curve is straight at crank angles {start} to {end}, "
            f"or flatter than an arc of {FLATTEST * self.curve.path.size:.3g} mm"
        )
        other = next((region.dwell_center for region in self.neighbours()), None)
        remedy = "a GivenRadius" if other is None else f"{other:g}°, for one, or a GivenRadius"
        raise DesignError("dwell_center", cause, remedy, other)

    def neighbours(self) -> Iterator[DwellRegion]:
        """The same with the window elsewhere, nearest first, wherever it has an arc."""
        for step in range(1, 24):
            moved = self.dwell_center + 15 * ((step + 1) // 2) * (-1) ** (step + 1)
            region = replace(self, dwell_center=round(moved) % 360)
            if region._arc is not None:
                yield region

    @cached_property
    def _rays(self) -> Rays:
        return Rays(self.curve.path, self.arc, self.min_transmission_angle)

    @property
    def reach(self) -> float:
        """The greatest distance from the arc's centre to the curve."""
        return self._rays.reach

    @figure(Type.LENGTH)
    def boundary_tolerance(self) -> float:
        """How far the drawn boundaries may lie from the true ones."""
        return max(min(1e-3, 2e-5 * self.reach), 1e-7 * self.reach * self.frame_scale, 2e-5)

    @cached_property
    def patches(self) -> list[Patch]:
        """The regions as dense polygons, cranks first."""
        found = self._rays.patches(self.frame_scale * self.reach, self.boundary_tolerance / 4)
        return sorted(found, key=lambda patch: not patch.turns)

    def rough_patches(self, least_angle: float) -> list[Patch]:
        """A quick look for regions, as far out as any frame goes."""
        rays = Rays(self.curve.path, self.arc, least_angle)
        return rays.patches(MAX_FRAME_SCALE * rays.reach, 1e-5 * rays.reach)

    @cached_property
    def boundaries(self) -> list[list[BSpline]]:
        """The edges round each patch."""
        return [splines(patch.boundary, self.boundary_tolerance / 2) for patch in self.patches]

    @cached_property
    def construction(self) -> Construction:
        return Construction(self.curve.path, self.arc, *self.window)

    @figure(Type.POINT)
    def arc_center(self) -> tuple[float, float]:
        """The dwell arc's centre, where the output's pin rests."""
        return self.arc.center.real, self.arc.center.imag

    @figure(Type.LENGTH)
    def arc_radius(self) -> float:
        """The dwell arc's radius, which is the connecting link's length."""
        return self.arc.radius

    @figure(Type.LENGTH)
    def arc_deviation(self) -> float:
        """The curve's greatest distance from the arc, within the dwell window."""
        return self.arc.deviation(self.curve.path, *self.window)

    @figure(Type.AREA)
    def crank_area(self) -> float:
        """The area of the pivots that make the output a crank."""
        return float(sum(patch.area for patch in self.patches if patch.turns))

    @figure(Type.AREA)
    def rocker_area(self) -> float:
        """The area of the pivots that make the output a rocker, within the frame."""
        return float(sum(patch.area for patch in self.patches if not patch.turns))

    @figure(Type.FLAG)
    def clipped(self) -> bool:
        """Whether a region goes on beyond the frame."""
        return any(patch.clipped for patch in self.patches)

    @figure(Type.FLAG)
    def condition_one(self) -> bool:
        """The paper's (1): this arc and the opposite one curve more tightly than the sides between them."""
        return self.construction.conditions[0]

    @figure(Type.FLAG)
    def condition_two(self) -> bool:
        """The paper's (2): this arc and the opposite one are flatter than the sides between them."""
        return self.construction.conditions[1]

    def warnings(self) -> list[Caution]:
        found = []
        if not self.patches:
            least = self.min_transmission_angle
            if self.rough_patches(least):
                found.append(Caution("frame_scale", "every pivot that works lies beyond the frame"))
            elif least and self.rough_patches(0):
                text = f"the region is empty: no pivot keeps the transmission angle above {least:g}°"
                found.append(Caution("min_transmission_angle", text))
            else:
                text = "the region is empty: with this arc no pivot lets the crank turn clear of dead points"
                found.append(Caution("dwell_center", text))
        if self.arc_deviation > 0.02 * min(self.arc_radius, self.curve.path.size):
            text = f"the curve strays {self.arc_deviation:.3g} mm from the arc, so the dwell will be poor"
            found.append(Caution("dwell_angle", text))
        if self.arc_radius > 10 * self.curve.path.size:
            text = (
                f"the curve is nearly straight here, so the connecting link is {self.arc_radius:.4g} mm long"
            )
            found.append(Caution("dwell_center", text))
        return found

    def explain(self, miss: FitError) -> DesignError:
        return DesignError(
            "curve", f"the curve is too ragged to trace its regions: {miss}", "a smoother curve"
        )

    def shape_key(self) -> object:
        return replace(self, show_construction=False)

    def seat(self) -> Frame:
        return shift()

    def face_colours(self) -> list[Colour]:
        return [ORANGE if patch.turns else SKY for patch in self.patches]

    def profiles(self) -> dict[str, Profile]:
        """All boundaries together, and then each by itself."""
        each = {
            f"{'crank' if patch.turns else 'rocker'} {k}": Profile(pieces, closed=True)
            for k, (patch, pieces) in enumerate(zip(self.patches, self.boundaries, strict=True), 1)
        }
        if not each:
            return {}
        first, *others = each.values()
        return {"regions": replace(first, others=others), **each}

    def charts(self) -> dict[str, Callable[[], Chart]]:
        def deviation() -> Chart:
            half = self.dwell_angle / 2
            degrees = self.dwell_center + np.linspace(-1.2 * half, 1.2 * half, 361)
            off = abs(self.curve.path(np.radians(degrees)) - self.arc.center) - self.arc.radius
            spans = {"dwell window": (self.dwell_center - half, self.dwell_center + half)}
            lines = {"curve": (degrees, off)}
            return Chart(
                "The curve against its arc", "crank angle (deg)", "outside the arc (mm)", lines, spans
            )

        return {"deviation": deviation}

    def overlays(self) -> list[Overlay]:
        center, half = self.arc.center, self.frame_scale * self.reach
        window = self.curve.path(np.linspace(*self.window, 91))
        shown = [
            Overlay("dwell arc", [xy(np.r_[center, window, center])], GREEN),
            Overlay("arc centre", [xy([center])], GREEN, caption="C0"),
        ]
        shown += [
            Overlay(name, [], colour, caption=f"Pivots for a {name}")
            for name, colour in (("crank", ORANGE), ("rocker", SKY))
            if colour in self.face_colours()
        ]
        if self.clipped or not self.patches:
            frame = center + half * np.array([-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
            caption = "Clipped: the regions go on beyond this frame"
            shown.append(
                Overlay(
                    "frame",
                    [xy(frame)],
                    GREY,
                    caption=caption if self.patches else "No pivot works in this frame",
                )
            )
        return shown + (self.construction.overlays(half) if self.show_construction else [])
