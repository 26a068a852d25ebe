"""The whole six-bar for one output pivot."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..framework.cancel import checkpoint
from ..framework.errors import Caution, DesignError, FitError, below
from ..framework.parameters import UNSET, Type, angle, choice, drive_angle, flag, length, link, number, point
from ..framework.presentation import GREY, RED, Chart, Overlay, Table
from ..framework.remedies import first_cure
from ..framework.spec import Spec, figure
from ..geometry.frames import Array, Frame, shift, xy
from .base import SliderCrank, acute, crank_angles_text
from .curve import POOR_TRANSMISSION
from .dyad import SHORTEST, Dyad
from .links import Link, link_frames, links_of
from .path import rates
from .pivots import best_pivot
from .plates import THINNEST_WALL, LinkPlate, plate
from .rays import SINGULAR
from .region import DwellRegion
from .remedies import other_windows

_SOLID: dict[str, Any] = {"group": "Links", "when": ("link_style", "Solids"), "zero": "chosen"}


class OutputCycle(NamedTuple):
    """Arrays in degrees and seconds. ``angle`` is anticlockwise from the output's rest."""

    crank_angle: Array
    angle: Array
    speed: Array
    acceleration: Array
    transmission_angle: Array


class Adjustment(NamedTuple):
    """Arrays in degrees, and pivots (n, 2). Results are NaN where the links do not assemble."""

    direction: Array
    pivot: Array
    dwell_length: Array
    wobble: Array
    transmission_angle: Array
    turns: Array


@dataclass(frozen=True, kw_only=True)
class DwellLinkage(Spec):
    """A six-bar whose output dwells while the coupler point follows the region's arc."""

    role = "display"

    region: DwellRegion = link(DwellRegion, help="The dwell window and its arc.")
    pivot: tuple[float, float] = point(
        UNSET, "The output's fixed pivot. Chosen until this is set.", main=True
    )
    use_pivot: bool = flag(True, "Turn off to have the pivot chosen again.")
    wanted_motion: str = choice(("Any", "Crank", "Rocker"), "What a chosen pivot should make of the output.")
    dwell_tolerance: float = angle(
        1, "How far to either side of its rest the output still counts as dwelling.", 1e-4, 45, main=True
    )
    link_style: str = choice(("Lines", "Solids"), "How the links are drawn.", group="Links", main=True)
    link_width: float = length(0, "The width of a solid link.", 0.01, **_SOLID)
    link_thickness: float = length(0, "The thickness of a solid link.", 0.01, **_SOLID)
    hole_diameter: float = length(0, "The diameter of the holes for the pins.", 0.001, **_SOLID)
    crank_speed: float = number(
        60,
        "The crank's speed, for the output's speed and acceleration.",
        1e-3,
        1e5,
        unit="rpm",
        group="Motion",
    )
    crank_angle: float = drive_angle("Poses the linkage.")

    @property
    def _given(self) -> bool:
        return self.use_pivot and self.pivot != UNSET

    def _dyad_at(self, pivot: complex) -> Dyad:
        return Dyad(self.region.curve.path, self.region.arc, pivot, self.region.window)

    @cached_property
    def dyad(self) -> Dyad:
        if not self._given:
            return self._dyad_at(self._chosen(self.wanted_motion, ""))
        dyad = self._dyad_at(complex(*self.pivot))
        if dyad.assembles:
            return dyad
        cause = _failure(dyad)
        chosen = self._chosen("Any", f"{cause}, and ")
        rounded = (complex(round(chosen.real, places), round(chosen.imag, places)) for places in range(2, 17))
        good = next(pivot for pivot in rounded if self._dyad_at(pivot).assembles)
        remedy = f"a point within a coloured region, such as ({good.real:.12g}, {good.imag:.12g})"
        raise DesignError("pivot", cause, remedy, (good.real, good.imag))

    def _chosen(self, motion: str, preface: str) -> complex:
        pivot = best_pivot(self.region, motion)
        if pivot is not None:
            return pivot
        if motion != "Any" and best_pivot(self.region) is not None:
            raise DesignError("wanted_motion", f"no pivot makes the output a {motion.lower()}", "Any", "Any")
        other = first_cure(
            self.region,
            other_windows(self.region.dwell_center, self.region.given_radius),
            lambda moved: moved.has_arc and best_pivot(moved, motion, rough=True) is not None,
        )
        remedy = f"a DwellCenter of {other.words} there" if other else "another curve or DwellAngle"
        cause = (
            f"{preface}the region is empty: with its arc no pivot lets the crank turn clear of dead points"
        )
        if self.region.pivot_fields:
            cause = f"{preface}the region's pivots need a link shorter than {SHORTEST:g} mm"
        raise DesignError("pivot" if preface else "region", cause, remedy)

    @cached_property
    def links(self) -> list[Link]:
        return links_of(self.region.curve.base, self.dyad)

    @cached_property
    def plates(self) -> list[LinkPlate]:
        """One for each link, or none if they are drawn as lines."""
        thickness, hole = self.effective_link_thickness, self.effective_hole_diameter
        if thickness is None or hole is None:
            return []
        return [plate(each, self.effective_link_width, thickness, hole) for each in self.links]

    def fit(self) -> None:
        _ = self.links, self.plates

    def explain(self, miss: FitError) -> DesignError:
        cause = self.region.explain(miss)
        return DesignError("region", cause.cause, cause.remedy)

    @cached_property
    def _dwell(self) -> tuple[float, float]:
        start, end = self.dyad.dwell(math.radians(self.dwell_tolerance))
        return math.degrees(start), math.degrees(end)

    @figure(Type.POINT)
    def effective_pivot(self) -> tuple[float, float]:
        """The output's pivot, given or chosen."""
        return self.dyad.pivot.real, self.dyad.pivot.imag

    @figure(Type.TEXT)
    def output_motion(self) -> str:
        """Crank if the output turns right round, else Rocker."""
        return "Crank" if self.dyad.turns else "Rocker"

    @figure(Type.LENGTH)
    def output_length(self) -> float:
        """From the output's pivot to its pin."""
        return self.dyad.length

    @figure(Type.ANGLE)
    def wobble(self) -> float:
        """The output's movement within the dwell window, peak to peak."""
        return math.degrees(self.dyad.wobble)

    @figure(Type.ANGLE)
    def dwell_length(self) -> float:
        """The longest span of crank angle with the output within DwellTolerance of its rest."""
        return self._dwell[1] - self._dwell[0]

    @figure(Type.ANGLE)
    def dwell_start(self) -> float:
        """The crank angle at which that span begins."""
        return self._dwell[0]

    @figure(Type.ANGLE)
    def swing(self) -> float | None:
        """A rocker's movement from end to end; 0 for a crank."""
        return None if self.dyad.turns else math.degrees(self.dyad.swing)

    @figure(Type.ANGLE)
    def transmission_angle(self) -> float:
        """The least acute angle between the connecting link and the output."""
        return self.dyad.transmission_angle

    @figure(Type.LENGTH)
    def effective_link_width(self) -> float:
        """The width of a solid link, given or chosen."""
        if self.link_style == "Solids" and (self.link_width or self.hole_diameter):
            return self.link_width or 2 * self.hole_diameter
        shortest = min(abs(each.joints[1]) for each in self.links[:-1] if len(each.joints) > 1)
        return below(max(0.3 * min(shortest, self.region.curve.path.size / 3), 0.01), 2)

    @figure(Type.LENGTH)
    def effective_link_thickness(self) -> float | None:
        """The thickness of a solid link, given or chosen."""
        return (self.link_thickness or self.effective_link_width / 3) if self.link_style == "Solids" else None

    @figure(Type.LENGTH)
    def effective_hole_diameter(self) -> float | None:
        """The diameter of the holes, given or chosen."""
        if self.link_style != "Solids":
            return None
        apart = min(abs(a - b) for each in self.links for a, b in combinations(each.joints, 2))
        room = min(apart, self.effective_link_width)
        if self.hole_diameter > room - 2 * THINNEST_WALL:
            cause = "run into each other" if apart < self.effective_link_width else "break out of the links"
            # The advice leaves a wall that can be seen. Under the least diameter, it has one chosen.
            value = below(0.95 * room, 3) if 0.95 * room > 0.002 else 0.0
            raise DesignError(
                "hole_diameter",
                f"holes of {self.hole_diameter:g} mm {cause}",
                f"{value:g} mm, for one",
                value,
            )
        return self.hole_diameter or min(self.effective_link_width, apart) / 2

    def warnings(self) -> list[Caution]:
        found, least = [], self.transmission_angle
        where = f"{least:.3g}° at crank angle {round(math.degrees(self.dyad.worst[1]), 1) % 360:g}°"
        if least < POOR_TRANSMISSION:
            verdict = "near singular, and may jam or change branch" if least < 15 else "poor at carrying load"
            found.append(
                Caution("pivot", f"the linkage is {verdict}: its transmission angle falls to {where}")
            )
        elif least < self.region.min_transmission_angle:
            found.append(Caution("pivot", f"outside the regions: the transmission angle falls to {where}"))
        if self.wobble > 2 * self.dwell_tolerance:
            text = f"the output moves {self.wobble:.3g}° in the dwell window, beyond DwellTolerance"
            found.append(Caution("pivot", text))
        if self.wanted_motion not in ("Any", self.output_motion):
            found.append(Caution("wanted_motion", f"the given pivot makes a {self.output_motion.lower()}"))
        return found

    def output_cycle(self, crank_angles: ArrayLike | None = None) -> OutputCycle:
        """The output's motion at crank angles in degrees; by default, a turn centered on the dwell."""
        usual = self.region.dwell_center + np.linspace(-180, 180, 721)
        degrees = usual if crank_angles is None else np.asarray(crank_angles, float)
        at, pace = np.radians(degrees), self.crank_speed * math.pi / 30
        speed, acceleration = rates(self.dyad.output, at)
        moves = np.degrees([self.dyad.output(at), speed * pace, acceleration * pace**2])
        return OutputCycle(degrees, moves[0], moves[1], moves[2], acute(self.dyad.cosines(at)))

    def adjustment(self, directions: ArrayLike | None = None) -> Adjustment:
        """The dwell as the pivot moves round the arc's center, which changes no link's length.

        ``directions`` are those of the pivot from the center, in degrees; by default, every degree.
        """
        degrees = np.arange(361.0) if directions is None else np.atleast_1d(np.asarray(directions, float))
        pivots = self.region.arc.center + self.output_length * np.exp(1j * np.radians(degrees))
        results = np.full((4, len(degrees)), np.nan)
        for k, pivot in enumerate(pivots.tolist()):
            checkpoint()
            if (dyad := self._dyad_at(pivot)).assembles:
                start, end = dyad.dwell(math.radians(self.dwell_tolerance))
                results[:, k] = *np.degrees([end - start, dyad.wobble]), dyad.transmission_angle, dyad.turns
        return Adjustment(degrees, xy(pivots), *results)

    def tables(self) -> dict[str, Callable[[], Table]]:
        def motion() -> Table:
            return Table(dict(zip(_MOTION_HEADINGS, self.output_cycle(), strict=True)))

        def adjustment() -> Table:
            found = self.adjustment()
            motions = [None if np.isnan(turns) else "Crank" if turns else "Rocker" for turns in found.turns]
            return Table(
                {
                    "pivot direction (deg)": found.direction,
                    "pivot x (mm)": found.pivot[:, 0],
                    "pivot y (mm)": found.pivot[:, 1],
                    "dwell length (deg)": found.dwell_length,
                    "wobble (deg)": found.wobble,
                    "transmission angle (deg)": found.transmission_angle,
                    "output": motions,
                }
            )

        return {"motion": motion, "adjustment": adjustment}

    def charts(self) -> dict[str, Callable[[], Chart]]:
        names = ("motion", "speed", "acceleration", "transmission")
        cycle: dict[str, Callable[[], Chart]] = {
            name: partial(self._cycle_chart, column) for column, name in enumerate(names, 1)
        }
        return cycle | {"adjustment": self._adjustment_chart}

    def _cycle_chart(self, column: int) -> Chart:
        # Centered on the dwell found, so that its shading is never cut in two.
        cycle = self.output_cycle(sum(self._dwell) / 2 + np.linspace(-180, 180, 721))
        heading = _MOTION_HEADINGS[column]
        name = heading.partition(" (")[0]
        spans = {f"dwell (±{self.dwell_tolerance:g}°)": self._dwell}
        return Chart(
            name.capitalize(), _MOTION_HEADINGS[0], heading, {name: (cycle[0], cycle[column])}, spans
        )

    def _adjustment_chart(self) -> Chart:
        here = float(np.angle(self.dyad.pivot - self.region.arc.center, deg=True)) % 360
        found = self.adjustment(np.union1d(np.arange(361.0), np.clip(here + np.arange(-9, 10) / 10, 0, 360)))
        lines = {
            "dwell length": (found.direction, found.dwell_length),
            "least transmission angle": (found.direction, found.transmission_angle),
        }
        marks = {"this pivot": (here, self.dwell_length)}
        return Chart(
            "Adjustment", "pivot's direction from the arc's center (deg)", "angle (deg)", lines, None, marks
        )

    def shape_key(self) -> object:
        return self.trial(dwell_tolerance=1.0, crank_speed=60.0, region=self.region.shape_key())

    def seat(self) -> Frame:
        return shift()

    def part_frames(self) -> list[Frame]:
        return link_frames(self.region.curve.base, self.dyad, math.radians(self.crank_angle))

    def overlays(self) -> list[Overlay]:
        shown = [Overlay("pivot", [xy([self.dyad.pivot])], RED, caption="F")]
        base = self.region.curve.base
        if isinstance(base, SliderCrank):
            travel = base.joints(self.region.curve.path.angles)[1].real
            ends = np.array([travel.min(), travel.max()]) + self.effective_link_width * np.array([-1, 1])
            shown.append(Overlay("slider's line", [xy(ends + 1j * base.offset)], GREY))
        return shown


_MOTION_HEADINGS = (
    "crank angle (deg)",
    "output angle (deg)",
    "output speed (deg/s)",
    "output acceleration (deg/s²)",
    "transmission angle (deg)",
)


def _failure(dyad: Dyad) -> str:
    if dyad.arc.radius <= SHORTEST:
        return "the arc's radius leaves the connecting link no length"
    if dyad.length <= SHORTEST:
        return "the pivot is on the arc's center, which leaves the output no length"
    angles = np.union1d(np.radians(np.arange(3600) / 10), [dyad.worst[1]])
    cosines = dyad.cosines(angles)
    if dyad.worst[0] > 1 + 1e-7:
        return f"the links cannot assemble {crank_angles_text(angles, cosines > 1)}"
    failing = cosines >= min(math.cos(math.radians(SINGULAR)), cosines.max())
    return f"the links fall into line {crank_angles_text(angles, failing)}, where they could change branch"
