"""The inputs, checks and figures that every hob has."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..framework.errors import Caution, DesignError, above, below
from ..framework.parameters import Type, angle, choice, count, flag, length
from ..framework.presentation import Chart, Profile, Table
from ..framework.spec import figure
from ..geometry.frames import TAU, Array
from ..geometry.helicoid import Helicoid
from ..parts.bore import Bore, Bored, arbor_within, standard_key
from .faults import SUSPECTS, fault
from .resharpening import Wear, wear_table
from .surfaces import Lands
from .teeth import Teeth

_MAX_TEETH = 3000
_GASH_ANGLES = (25, 22, 18, 15, 10, 5, 0)


@dataclass(frozen=True, kw_only=True)
class Hob(Bored):
    """Subclasses give the thread, its length, and how it cuts their part."""

    gashes: int = count(11, "Number of gashes.", 3, 60, main=True)
    gash_type: str = choice(
        ("Straight", "Helical"),
        "Straight gashes run along the axis; helical ones square to the thread.",
        main=True,
    )
    rake_angle: float = angle(0, "Rake at the tip, in the plane square to the axis.", -10, 25, main=True)
    clearance_angle: float = angle(
        10, "Cam relief at the tip, in the plane square to the axis.", 1, 25, main=True
    )
    gash_angle: float = angle(
        0, "Angle between the two walls of a gash.", 5, 60, zero="chosen", group="Gashes"
    )
    gash_radius: float = length(
        0, "Radius of a gash's round bottom.", 0.005, 500, zero="chosen", group="Gashes"
    )
    remove_thin_teeth: bool = flag(
        True, "Leave out end teeth of which less than half remains.", group="Gashes"
    )
    mounting: str = choice(("Chosen", "Bore", "Shank"), "Chosen takes a bore if one fits.", group="Bore")
    bore_diameter: float = length(0, "Diameter of the bore.", 0.05, zero="chosen", group="Bore")
    keyway: bool = flag(True, "Cut a keyway in the bore, on +X.", group="Bore")
    hub_diameter: float = length(0, "Proof diameter of the hubs.", 0.05, zero="chosen", group="Hubs")
    hub_length: float = length(0, "Length of each hub.", 0.01, 1000, zero="chosen", group="Hubs")
    shank_diameter: float = length(0, "Diameter of the shanks.", 0.05, zero="chosen", group="Hubs")
    shank_length: float = length(0, "Length of each shank.", 0.01, 2000, zero="chosen", group="Hubs")
    relief_wheel_diameter: float = length(
        0, "Diameter of the wheel that grinds the relief.", 0.05, zero="chosen", group="Checks"
    )
    tolerance: float = length(0.01, "Error on the part that ends the hob's life.", 1e-4, 10, group="Checks")

    if TYPE_CHECKING:
        # Declared by subclasses, as figures or cached properties.
        @cached_property
        def helicoid(self) -> Helicoid: ...
        @cached_property
        def effective_length(self) -> float: ...
        @cached_property
        def min_length(self) -> float: ...

    def part_error(self, section: Array, closer: float) -> Array:
        """Stock left by a thread of this axial section, set ``closer`` to the part."""
        raise NotImplementedError

    @property
    def single_tooth(self) -> bool:
        return False

    @property
    def whole_ends(self) -> bool:
        return self.remove_thin_teeth

    @property
    def infeed(self) -> str:
        """The setting that makes up for a smaller hob."""
        return "centre distance"

    @property
    def hub_limit(self) -> tuple[float, str]:
        """The diameter that the hubs must stay under, and what is there."""
        return 2 * self.teeth.core_radius, "the gashes"

    # Teeth, and what can be wrong with them

    def _teeth_with(self, **changes: Any) -> Teeth:
        """The teeth of this design, or of one with other inputs, not yet checked."""
        given = self.trial(**changes)
        thread = self.helicoid
        teeth = Teeth(
            thread,
            given.gashes,
            given.gash_type == "Helical",
            math.radians(given.rake_angle),
            math.radians(given.clearance_angle),
            math.radians(given.gash_angle or _GASH_ANGLES[-1]),
            given.gash_radius or below(TAU * thread.root_radius / given.gashes / 20, 2),
            self.single_tooth,
        )
        if given.gash_angle or fault(teeth)[0] in ("core", "rake"):
            return teeth
        wider = (dataclasses.replace(teeth, gash_angle=math.radians(a)) for a in _GASH_ANGLES)
        return next((t for t in wider if not fault(t)[0] and t.tip_land * t.gashes > 0.45 * TAU), teeth)

    def _cure(self, names: Iterable[str], cause: str) -> DesignError | None:
        """Blame the first of these inputs that can cure the teeth alone, with its range that does."""
        trials: dict[str, Any] = {
            "gashes": range(3, 61),
            "clearance_angle": np.arange(1, 25.1, 0.5),
            "rake_angle": np.arange(-10, 25.1, 1),
        }
        for name in names:
            if name not in trials:
                if getattr(self, name) and not fault(self._teeth_with(**{name: 0}))[0]:
                    return DesignError(name, cause, "0, to have it chosen", 0)
            elif good := [value for value in trials[name] if not fault(self._teeth_with(**{name: value}))[0]]:
                nearest = min(good, key=lambda value: abs(value - getattr(self, name)))
                unit = "" if name == "gashes" else "°"
                return DesignError(name, cause, f"{good[0]:g}{unit} to {good[-1]:g}{unit}", nearest)
        return None

    @cached_property
    def teeth(self) -> Teeth:
        teeth = self._teeth_with()
        kind, cause = fault(teeth)
        if not kind:
            return teeth
        remedy = "a thread of larger diameter or pressure angle, with no rake"
        raise self._cure(SUSPECTS[kind], cause) or DesignError(self.parameters()[0].name, cause, remedy)

    def check(self) -> None:
        super().check()
        per_mm = self.teeth.gashes * self.teeth.stretch / self.helicoid.pitch
        if self.effective_length * per_mm > _MAX_TEETH:
            size = below(_MAX_TEETH / per_mm, 3)
            raise DesignError(
                "length", f"the hob would have over {_MAX_TEETH} teeth", f"at most {size:g} mm", size
            )
        # Where thin teeth go, some row must keep one.
        least = self.helicoid.pitch / 2 + 2 * abs(self.teeth.land_advance) * self.whole_ends
        if self.effective_length < least and not self.single_tooth:
            size = above(max(self.min_length, self.helicoid.pitch + 2 * abs(self.teeth.land_advance)), 3)
            raise DesignError(
                "length", f"{self.effective_length:g} mm holds no whole tooth", f"{size:g} mm or more", size
            )
        _ = self.bore, self.steps

    @cached_property
    def lands(self) -> Lands:
        lands = Lands(self.teeth, self.effective_length, self.whole_ends)
        _ = lands.patches
        return lands

    def fit(self) -> None:
        _ = self.lands

    def tool_key(self) -> object:
        """All that the shape depends on besides the thread."""
        teeth = self.teeth
        cut = (
            teeth.gashes,
            teeth.helical,
            teeth.rake,
            teeth.clearance,
            teeth.gash_angle,
            teeth.fillet,
            teeth.single,
        )
        return cut, self.effective_length, self.whole_ends, self.bore, self.steps

    # Mounting

    @cached_property
    def bore(self) -> Bore | None:
        if self.mounting == "Shank" or (
            self.single_tooth and self.mounting == "Chosen" and not self.bore_diameter
        ):
            return None
        radius = self.effective_hub_diameter / 2
        size = arbor_within(1.3 * radius)
        while self.keyway and size / 2 + standard_key(size)[1] > 0.85 * radius:
            size = arbor_within(0.99 * size)
        if self.mounting == "Chosen" and not self.bore_diameter and size < 8:
            return None
        wall = "the hubs" if self.hub_diameter else "the gashes, which reach below the relief"
        return self.bore_within(radius, wall, size)

    @cached_property
    def steps(self) -> tuple[tuple[float, float], ...]:
        """Radius and length of the hub, and of the shank if there is one."""
        hub = self.effective_hub_diameter / 2, self.effective_hub_length
        return (
            (hub,) if self.bore else (hub, (self.effective_shank_diameter / 2, self.effective_shank_length))
        )

    @staticmethod
    def _within(name: str, given: float, limit: float, obstacle: str, share: float) -> float:
        if given > 0.995 * limit:
            size = below(0.995 * limit)
            raise DesignError(name, f"{given:g} mm is not below {obstacle}", f"at most {size:g} mm", size)
        return given or below(share * limit, 2)

    @figure(Type.LENGTH)
    def cam_drop(self) -> float:
        """Fall of the relief from one cutting edge to the next."""
        return self.teeth.cam_drop

    @figure(Type.ANGLE)
    def min_side_clearance(self) -> float:
        """Least angle between a land and the thread that its edge cuts."""
        return math.degrees(self.teeth.side_clearances()[1].min())

    @figure(Type.LENGTH)
    def min_side_clearance_radius(self) -> float:
        """Distance from the axis at which the side clearance is least."""
        radius, clearance = self.teeth.side_clearances()
        return float(radius[clearance.argmin()])

    @figure(Type.ANGLE)
    def effective_gash_angle(self) -> float:
        """The gash angle, given or chosen."""
        return math.degrees(self.teeth.gash_angle)

    @figure(Type.LENGTH)
    def effective_gash_radius(self) -> float:
        """The radius of a gash's bottom, given or chosen."""
        return self.teeth.fillet

    @figure(Type.LENGTH)
    def gash_depth(self) -> float:
        """From the tip to the bottom of a gash."""
        return self.helicoid.tip_radius - self.teeth.core_radius

    @figure(Type.LENGTH)
    def gash_lead(self) -> float | None:
        """Lead of helical gashes, whose hand is opposite to the thread's; 0 for straight ones."""
        return TAU / abs(self.teeth.twist) if self.teeth.helical else None

    @figure(Type.LENGTH)
    def face_offset(self) -> float:
        """Distance of the rake face from the axis."""
        return self.teeth.face_offset

    @figure(Type.LENGTH)
    def effective_hub_diameter(self) -> float:
        """The hubs' proof diameter, given or chosen."""
        return self._within("hub_diameter", self.hub_diameter, *self.hub_limit, 0.99)

    @figure(Type.LENGTH)
    def effective_hub_length(self) -> float:
        """Each hub's length, given or chosen."""
        return self.hub_length or above(0.12 * self.helicoid.tip_radius, 1)

    @figure(Type.LENGTH)
    def effective_bore_diameter(self) -> float:
        """The bore's diameter, given or chosen; 0 for a hob with shanks."""
        return self.bore.diameter if self.bore else 0.0

    @figure(Type.LENGTH)
    def effective_shank_diameter(self) -> float:
        """The shanks' diameter, given or chosen; 0 for a hob with a bore."""
        if self.bore:
            return 0.0
        return self._within(
            "shank_diameter", self.shank_diameter, self.effective_hub_diameter, "the hubs", 0.9
        )

    @figure(Type.LENGTH)
    def effective_shank_length(self) -> float:
        """Each shank's length, given or chosen; 0 for a hob with a bore."""
        return 0.0 if self.bore else self.shank_length or above(2.5 * self.effective_shank_diameter, 2)

    @figure(Type.LENGTH)
    def overall_length(self) -> float:
        """Length with hubs and shanks."""
        return self.effective_length + 2 * sum(size for _, size in self.steps)

    @figure(Type.NUMBER)
    def tooth_strength(self) -> float:
        """A tooth's thickness at the gashes' bottom over its height; 0.5 is the usual least."""
        return abs(self.teeth.back.foot - self.teeth.face.foot) / self.gash_depth

    @figure(Type.LENGTH)
    def keyway_wall(self) -> float | None:
        """Least wall between the keyway, or the bore, and the bottom of the gashes."""
        return self.teeth.core_radius - self.bore.outer_radius if self.bore else None

    @figure(Type.LENGTH)
    def effective_relief_wheel_diameter(self) -> float:
        """The relief-grinding wheel's diameter, given or chosen."""
        depth = self.helicoid.tip_radius - self.helicoid.root_radius
        sizes = [above(2 * depth + share * self.helicoid.tip_radius, 2) for share in (1, 0.5, 0.25, 0.05)]
        roomy = (size for size in sizes if self.teeth.ground_share(size) >= 0.5)
        return self.relief_wheel_diameter or next(roomy, sizes[-1])

    @figure(Type.NUMBER, "%")
    def ground_land(self) -> float:
        """Share of the land that the relief-grinding wheel reaches before it would hit the next tooth."""
        return 100 * self.teeth.ground_share(self.effective_relief_wheel_diameter)

    # Resharpening

    @cached_property
    def _wear(self) -> Wear:
        return Wear(self.teeth, self.part_error, 5)

    @figure(Type.LENGTH)
    def usable_life(self) -> float:
        """How far the tips can be ground back before the part errs by Tolerance or the teeth grow weak."""
        return self._wear.life(self.tolerance)

    def resharpening(self) -> Table:
        return wear_table(Wear(self.teeth, self.part_error, 9), self.infeed)

    def profiles(self) -> dict[str, Profile]:
        return {**self.helicoid.profiles(self.teeth.mid_radius), "rake face": self.teeth.edge_profile()}

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {"resharpening": self.resharpening}

    def charts(self) -> dict[str, Callable[[], Chart]]:
        def chart() -> Chart:
            wear = Wear(self.teeth, self.part_error, 13)
            lines = {"face offset corrected": (wear.ground, wear.corrected.error * 1e3)}
            if self.rake_angle:
                lines["face offset kept"] = (wear.ground, wear.uncorrected.error * 1e3)
            life = {"usable life": (0.0, self.usable_life)}
            return Chart(
                "Error against resharpening",
                "ground from the tip (mm)",
                "error on the part (µm)",
                lines,
                life,
            )

        return {"resharpening": chart}

    def warnings(self) -> list[Caution]:
        thread, found = self.helicoid, super().warnings()

        def warn(doubtful: bool, name: str, text: str) -> None:
            if doubtful:
                found.append(Caution(name, text))

        side = f"{self.min_side_clearance:.2g}° at radius {self.min_side_clearance_radius:.4g} mm"
        warn(
            self.min_side_clearance < 2,
            "clearance_angle",
            f"the side clearance is only {side}; under 2° it rubs",
        )
        weak = f"a tooth is only {self.tooth_strength:.2f} times as thick as high; fewer gashes give 0.5"
        warn(self.tooth_strength < 0.5, "gashes", weak)
        if self.bore and self.keyway_wall:
            thin = f"the wall under the gashes is {self.keyway_wall:.3g} mm, less than a tenth of the bore"
            warn(self.keyway_wall < 0.1 * self.bore.diameter, "bore_diameter", thin)
        cramped = f"this wheel grinds only {self.ground_land:.0f}% of each land before it hits the next tooth"
        warn(self.ground_land < 50, "relief_wheel_diameter", cramped)
        shared = f"{self.gashes} gashes share a factor with {thread.starts} starts, so cuts repeat"
        warn(math.gcd(self.gashes, thread.starts) > 1 and not self.single_tooth, "gashes", shared)
        lead = math.degrees(math.atan(abs(thread.advance) / self.teeth.mid_radius))
        unequal = f"at a lead angle of {lead:.0f}° straight gashes give one flank as much negative rake"
        warn(lead > 12 and not self.teeth.helical, "gash_type", unequal)
        return found
