"""The stator: a ring whose teeth are the pins that generate the rotor."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

from ..framework.errors import DesignError, above, below
from ..framework.parameters import Type, length, link
from ..framework.presentation import Profile
from ..framework.spec import Spec, figure
from ..geometry.frames import TAU, Frame, shift, turn
from ..geometry.lines_and_arcs import LineOrArc, circle
from ..geometry.tolerances import LEAST_WALL
from .rotor import GerotorRotor

#: In mm. A neck shorter than this is left out.
_SLIVER = 1e-4


@dataclass(frozen=True, kw_only=True)
class GerotorStator(Spec):
    """The ring that mates with a rotor: one round tooth more than the rotor has lobes.

    Its own axis is Z, with a tooth on +X. Its Placement holds the eccentricity.
    """

    rotor: GerotorRotor = link(GerotorRotor, help="The rotor that runs in this ring.")
    clearance: float = length(0.02, "Gap between each tooth and the rotor.", 0, 10, main=True)
    outer_diameter: float = length(0, "Outside diameter of the ring.", zero="chosen", main=True)
    root_clearance: float = length(
        0, "Further gap between the rotor's tips and the ring's roots.", zero="a tenth of the eccentricity"
    )

    def check(self) -> None:
        if self.clearance > self.rotor.pin_radius / 2:
            gap = below(self.rotor.pin_radius / 2)
            cause = f"{self.clearance:g} mm takes more than half of each pin"
            raise DesignError("clearance", cause, f"at most {gap:g} mm", gap)
        if self.effective_outer_diameter < min(
            self.root_diameter + 2 * LEAST_WALL, 1.01 * self.root_diameter
        ):
            size = above(1.01 * self.root_diameter)
            cause = f"{self.outer_diameter:g} mm leaves no wall round roots of {self.root_diameter:.5g} mm"
            raise DesignError("outer_diameter", cause, f"at least {size:g} mm", size)

    def fit(self) -> None:
        _ = self.outline

    @figure(Type.COUNT)
    def teeth(self) -> int:
        """Number of teeth."""
        return self.rotor.lobes + 1

    @figure(Type.LENGTH)
    def tip_diameter(self) -> float:
        """Diameter of the circle that touches the teeth."""
        return 2 * (self.rotor.pin_circle_radius - self.rotor.pin_radius + self.clearance)

    @figure(Type.LENGTH)
    def root_diameter(self) -> float:
        """Diameter of the root circle."""
        e = self.rotor.eccentricity
        return self.tip_diameter + 2 * (2 * e + (self.root_clearance or e / 10))

    @figure(Type.LENGTH)
    def effective_outer_diameter(self) -> float:
        """The outside diameter, given or chosen."""
        return self.outer_diameter or above(1.2 * self.root_diameter, 2)

    @cached_property
    def outline(self) -> list[LineOrArc]:
        """The inside, anticlockwise. A pin too small to reach the root stands on a parallel neck."""
        ring, pin = self.rotor.pin_circle_radius, self.rotor.pin_radius - self.clearance
        root, half = self.root_diameter / 2, math.pi / self.teeth
        # How far round the pin, from its innermost point, it meets the root circle or its neighbour.
        span = math.acos(max((ring**2 + pin**2 - root**2) / (2 * ring * pin), 0.0))
        touch = ring * math.sin(half) / pin
        span = min(span, math.asin(touch) - half if touch < 1 else math.inf)
        corner = foot = ring - pin * cmath.exp(-1j * span)
        if span == math.pi / 2 and root - abs(corner) > _SLIVER:
            foot = complex(math.sqrt(root**2 - pin**2), pin)
        tooth = [LineOrArc(corner.conjugate(), corner, ring, -2 * span)]
        if foot != corner:
            tooth = [LineOrArc(foot.conjugate(), corner.conjugate()), *tooth, LineOrArc(corner, foot)]
        gap = 2 * (half - cmath.phase(foot))
        if gap * root > 1e-7:
            tooth.append(LineOrArc(foot, foot * cmath.exp(1j * gap), 0j, gap))
        turns = (cmath.exp(1j * TAU * k / self.teeth) for k in range(self.teeth))
        return [stroke.turned(by) for by in turns for stroke in tooth]

    def seat(self) -> Frame:
        return shift(-self.rotor.eccentricity)

    def motion(self) -> Frame:
        return turn(math.radians(self.rotor.angle) * self.rotor.lobes / self.teeth)

    def profiles(self) -> dict[str, Profile]:
        return {
            "profile": Profile(self.outline, closed=True, others=[circle(self.effective_outer_diameter / 2)])
        }
