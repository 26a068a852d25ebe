"""The places for the output pivot that make the output a crank or a rocker."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from ..framework.errors import Caution, DesignError, FitError
from ..framework.parameters import MAX_LENGTH, UNSET, Type, angle, flag, length, link, number, point
from ..framework.presentation import GREEN, GREY, ORANGE, SKY, Chart, Colour, Overlay, Profile
from ..framework.remedies import first_cure
from ..framework.spec import Spec, figure
from ..geometry.frames import Frame, shift, xy
from ..geometry.tolerances import region_boundary
from .arc import DwellArc, fit_arc, flattest
from .boundary import face_boundary
from .construction import Construction
from .curve import CouplerCurve
from .rays import PivotField, Rays
from .remedies import other_windows

MAX_FRAME_SCALE = 100.0
#: The tolerance of a quick look for pivots, as a share of the curve's greatest distance from the center.
_ROUGH = 1e-5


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
        UNSET, "The arc's center. Fitted until this is set.", group="Arc"
    )
    use_given_center: bool = flag(True, "Turn off to have the center fitted again.", group="Arc")
    frame_scale: float = number(
        2,
        "Half the width of the clipping frame, in greatest distances from the arc's center to the curve.",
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
    def _arc(self) -> DwellArc | None:
        if self.given_center == UNSET or not self.use_given_center:
            return fit_arc(self.curve.path, *self.window, self.given_radius)
        center = complex(*self.given_center)
        distances = abs(self.curve.path(self.curve.path.between(*self.window, 2001)) - center)
        return DwellArc(center, self.given_radius or float(distances.max() + distances.min()) / 2)

    @property
    def has_arc(self) -> bool:
        """False where the curve is straight."""
        return self._arc is not None

    @cached_property
    def arc(self) -> DwellArc:
        if self._arc is not None:
            return self._arc
        start, end = (f"{math.degrees(at):g}°" for at in self.window)
        cause = (
            f"the curve is straight at crank angles {start} to {end}, "
            f"or flatter than an arc of {flattest(self.curve.path):.3g} mm"
        )
        other = first_cure(
            self, other_windows(self.dwell_center, self.given_radius), lambda moved: moved.has_arc
        )
        if other is None:
            raise DesignError("dwell_center", cause, "a GivenRadius")
        raise DesignError("dwell_center", cause, f"{other.words}, for one, or a GivenRadius", other.value)

    @cached_property
    def _rays(self) -> Rays:
        return Rays(self.curve.path, self.arc, self.min_transmission_angle)

    @property
    def greatest_distance(self) -> float:
        """The greatest distance from the arc's center to the curve."""
        return self._rays.greatest_distance

    @figure(Type.LENGTH)
    def boundary_tolerance(self) -> float:
        """How far the drawn boundaries may lie from the true ones."""
        return region_boundary(self.greatest_distance, self.frame_scale)

    @cached_property
    def pivot_fields(self) -> list[PivotField]:
        """The regions as dense polygons, cranks first."""
        found = self._rays.pivot_fields(
            self.frame_scale * self.greatest_distance, self.boundary_tolerance / 4
        )
        return sorted(found, key=lambda field: not field.turns)

    def rough_fields(self, least_angle: float) -> list[PivotField]:
        """A quick look for regions, as far out as any frame goes."""
        rays = Rays(self.curve.path, self.arc, least_angle)
        return rays.pivot_fields(MAX_FRAME_SCALE * rays.greatest_distance, _ROUGH * rays.greatest_distance)

    @cached_property
    def boundaries(self) -> list[list[list[BSpline]]]:
        """The edges of each loop of each field."""
        return [face_boundary(field.loops, self.boundary_tolerance / 2) for field in self.pivot_fields]

    def fit(self) -> None:
        _ = self.boundaries

    @cached_property
    def construction(self) -> Construction:
        return Construction(self.curve.path, self.arc, *self.window)

    @figure(Type.POINT)
    def arc_center(self) -> tuple[float, float]:
        """The dwell arc's center, where the output's pin rests."""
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
        return float(sum(field.area for field in self.pivot_fields if field.turns))

    @figure(Type.AREA)
    def rocker_area(self) -> float:
        """The area of the pivots that make the output a rocker, within the frame."""
        return float(sum(field.area for field in self.pivot_fields if not field.turns))

    @figure(Type.FLAG)
    def clipped(self) -> bool:
        """Whether a region goes on beyond the frame."""
        return any(field.clipped for field in self.pivot_fields)

    @figure(Type.FLAG)
    def condition_one(self) -> bool:
        """The paper's (1): this arc and the opposite one curve more tightly than the sides between them."""
        return self.construction.conditions[0]

    @figure(Type.FLAG)
    def condition_two(self) -> bool:
        """The paper's (2): this arc and the opposite one are flatter than the sides between them."""
        return self.construction.conditions[1]

    @cached_property
    def _why_empty(self) -> Caution:
        least = self.min_transmission_angle
        if self.rough_fields(least):
            return Caution("frame_scale", "every pivot that works lies beyond the frame")
        if least and self.rough_fields(0):
            text = f"the region is empty: no pivot keeps the transmission angle above {least:g}°"
            return Caution("min_transmission_angle", text)
        text = "the region is empty: with this arc no pivot lets the crank turn clear of dead points"
        return Caution("dwell_center", text)

    def warnings(self) -> list[Caution]:
        found = [] if self.pivot_fields else [self._why_empty]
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
        return self.trial(show_construction=False)

    def seat(self) -> Frame:
        return shift()

    def face_colours(self) -> list[Colour]:
        return [ORANGE if field.turns else SKY for field in self.pivot_fields]

    def profiles(self) -> dict[str, Profile]:
        """All boundaries together, and then each by itself."""
        each, every = {}, []
        for k, (field, loops) in enumerate(zip(self.pivot_fields, self.boundaries, strict=True), 1):
            outline, *holes = (Profile(pieces, closed=True) for pieces in loops)
            each[f"{'crank' if field.turns else 'rocker'} {k}"] = replace(outline, others=holes)
            every += [outline, *holes]
        return {"regions": replace(every[0], others=every[1:]), **each} if each else {}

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
        center, half = self.arc.center, self.frame_scale * self.greatest_distance
        window = self.curve.path(np.linspace(*self.window, 91))
        shown = [
            Overlay("dwell arc", [xy(np.r_[center, window, center])], GREEN),
            Overlay("arc center", [xy([center])], GREEN, caption="C0"),
        ]
        shown += [
            Overlay(name, [], colour, caption=f"Pivots for a {name}")
            for name, colour in (("crank", ORANGE), ("rocker", SKY))
            if colour in self.face_colours()
        ]
        if self.clipped or not self.pivot_fields:
            frame = center + half * np.array([-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
            caption = "Clipped: the regions go on beyond this frame"
            shown.append(
                Overlay(
                    "frame",
                    [xy(frame)],
                    GREY,
                    caption=caption if self.pivot_fields else "No pivot works in this frame",
                )
            )
        return shown + (self.construction.overlays(half) if self.show_construction else [])
