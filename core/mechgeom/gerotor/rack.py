"""The rack that the rolling rotor envelopes (Skibinskiy et al., equations 20, 23 and 24, corrected)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq, minimize_scalar

from ..framework.errors import Caution, DesignError, FitError, above, below
from ..framework.parameters import Type, count, length, link
from ..framework.presentation import BLUE, Overlay, Profile
from ..framework.spec import Spec, figure
from ..geometry.fitting import fit_curve, segment, with_poles
from ..geometry.frames import TAU, Array, Frame, moved, shift, stack, turn
from .rotor import TOLERANCE, GerotorRotor

#: The largest rolling radius, in tip radii. A convex rotor would allow any.
_FARTHEST = 4


class RackPoints(NamedTuple):
    x: Array
    y: Array
    #: μ, from the X axis to the profile's normal.
    pressure: Array
    #: L, along that normal from the pitch point to the contact.
    reach: Array


@dataclass(frozen=True, kw_only=True)
class HobRack(Spec):
    """The straight rack that generates a rotor by rolling: the normal profile of its hob or grinding worm."""

    role: ClassVar[Literal["solid", "profile", "display"]] = "profile"

    rotor: GerotorRotor = link(GerotorRotor, help="The rotor to generate.")
    rolling_radius: float = length(
        0, "Radius of the rotor's circle that rolls on the rack.", zero="the tip circle, if valid", main=True
    )
    stock: float = length(0, "Even layer to leave on the rotor for finishing.", 0, 100, main=True)
    pitches: int = count(3, "Length of the rack, in pitches.", 1, 200, main=True)
    back_thickness: float = length(0, "Body behind the gaps, which closes the profile.", zero="as the depth")
    rotor_positions: int = count(
        0,
        "Draw this many positions of the rolling rotor in each pitch.",
        1,
        100,
        zero="none",
        group="Display",
    )

    def check(self) -> None:
        if self.stock >= self.rotor.pin_radius:
            stock = below(self.rotor.pin_radius)
            cause = f"{self.stock:g} mm is as much as the pins' radius"
            raise DesignError("stock", cause, f"at most {stock:g} mm", stock)
        if self.rolling_radius and (cause := self._fault(self.rolling_radius)):
            low, high = above(self.min_rolling_radius, 5), below(self.max_rolling_radius, 5)
            remedy = f"{low:g} to {high:g} mm, or 0 to have it chosen"
            raise DesignError("rolling_radius", f"{self.rolling_radius:g} mm {cause}", remedy, 0.0)
        _ = self._valid_radii

    def _fault(self, radius: float) -> str:
        if radius <= self.rotor.eccentricity * self.rotor.lobes:
            return "gives no rack, as some of the rotor's normals miss that circle"
        if radius > _FARTHEST * self.rotor.tip_radius:
            return f"is over {_FARTHEST} times the tip radius"
        return "" if self._margin(radius) > 0 else "gives a rack with a cusp, which cannot cut the whole lobe"

    def _contact(self, psi: Array, radius: Array | float) -> tuple[Array, Array]:
        """μ and L for lobe angles ψ and a rolling radius."""
        rotor = self.rotor
        z1, big, e = rotor.lobes, rotor.pin_circle_radius, rotor.eccentricity
        s = rotor.normal(psi)[0]
        mu = np.arcsin(np.clip(big * e * z1 * np.sin(psi) / (radius * s), -1, 1))
        support = (big**2 + e**2 * (z1 + 1) - big * e * (z1 + 2) * np.cos(psi)) / s
        return mu, support - rotor.pin_radius + self.stock - radius * np.cos(mu)

    def _speed(self, t: Array, radius: Array | float) -> Array:
        """rw·cos μ − L + κL², which has the sign of the contact's travel along the rack."""
        psi = self.rotor.lobe_angles(t)
        mu, reach = self._contact(psi, radius)
        curvature = self.rotor.curvature(psi)
        return radius * np.cos(mu) - reach + curvature / (1 + self.stock * curvature) * reach**2

    def _margin(self, radius: float) -> float:
        """The least of ``_speed`` over a lobe; the rack has no cusp while it is positive."""
        t = np.linspace(0, 0.5, 1001)
        k = int(self._speed(t, radius).argmin())
        return float(self._speed(np.linspace(t[max(k - 1, 0)], t[min(k + 1, 1000)], 101), radius).min())

    @cached_property
    def _valid_radii(self) -> tuple[float, float]:
        """The valid interval round the rolling radius, or the tip circle, or else the safest radius."""
        rotor = self.rotor
        least, most = rotor.eccentricity * rotor.lobes * (1 + 1e-9), _FARTHEST * rotor.tip_radius
        radii = least + (most - least) * np.linspace(0, 1, 120) ** 2
        margins = self._speed(np.linspace(0, 0.5, 251), radii[:, None]).min(axis=1)
        seed = next((r for r in (self.rolling_radius, rotor.tip_radius) if not self._fault(r)), 0.0)
        if not seed:
            k = int(margins.argmax())
            near = radii[max(k - 1, 0)], radii[min(k + 1, len(radii) - 1)]
            seed = minimize_scalar(lambda r: -self._margin(r), bounds=near, method="bounded").x
            if self._margin(seed) <= 0:
                cause = "every rolling radius gives a rack with a cusp, as the rotor's roots are too sharp"
                raise DesignError("rotor", cause, "a rotor with less Eccentricity or a larger PinRadius")

        def edge(beyond: Array, end: float) -> float:
            return brentq(self._margin, seed, beyond[0], xtol=1e-7) if len(beyond) else end

        bad = radii[margins <= 0]
        return edge(bad[bad < seed][::-1], least), edge(bad[bad > seed], most)

    def points(self, psi: Array) -> RackPoints:
        """The rack's points that cut lobe angles ψ; y grows by a pitch as ψ does by 2π."""
        radius = self.effective_rolling_radius
        mu, reach = self._contact(psi, radius)
        roll = mu + self.rotor.normal(psi)[1]
        return RackPoints(radius + reach * np.cos(mu), radius * roll - reach * np.sin(mu), mu, reach)

    @cached_property
    def flank(self) -> BSpline:
        """From the middle of the tooth at y = 0 to the middle of the next gap."""
        return fit_curve(
            lambda t: stack(*self.points(self.rotor.lobe_angles(t / 2))[:2]),
            TOLERANCE,
            nodes=np.linspace(0, 1, 9),
        )

    @cached_property
    def teeth(self) -> list[BSpline]:
        """The working profile in half pitches, towards +Y."""
        rising = self.flank
        falling = BSpline(1 - rising.t[::-1], rising.c[::-1] * [1, -1], rising.k)
        halves = ((falling if k % 2 else rising, (k + 1) // 2) for k in range(-self.pitches, self.pitches))
        return [with_poles(half, np.add(half.c, (0, tooth * self.pitch))) for half, tooth in halves]

    @cached_property
    def outline(self) -> list[BSpline]:
        """The teeth, closed by the ends and the back."""
        back = self.rotor.tip_radius + self.stock + (self.back_thickness or self.depth)
        first, last = self.teeth[0].c[0], self.teeth[-1].c[-1]
        top, bottom = (back, last[1]), (back, first[1])
        return [*self.teeth, segment(last, top), segment(top, bottom), segment(bottom, first)]

    @figure(Type.LENGTH)
    def effective_rolling_radius(self) -> float:
        """The rolling radius, given or chosen."""
        if self.rolling_radius:
            return self.rolling_radius
        return sum(self._valid_radii) / 2 if self._fault(self.rotor.tip_radius) else self.rotor.tip_radius

    @figure(Type.LENGTH)
    def min_rolling_radius(self) -> float:
        """The least rolling radius that gives a rack with no cusp."""
        return self._valid_radii[0]

    @figure(Type.LENGTH)
    def max_rolling_radius(self) -> float:
        """The greatest rolling radius that gives a rack with no cusp, up to four tip radii."""
        return self._valid_radii[1]

    @figure(Type.LENGTH)
    def pitch(self) -> float:
        """Distance from tooth to tooth."""
        return TAU * self.effective_rolling_radius / self.rotor.lobes

    @figure(Type.LENGTH)
    def depth(self) -> float:
        """Height of the teeth: twice the eccentricity."""
        return 2 * self.rotor.eccentricity

    @figure(Type.ANGLE)
    def min_flank_angle(self) -> float:
        """Least angle between the flank and the tooth's centre line; a hob's side clearance follows it."""
        ratio = self.rotor.eccentricity * self.rotor.lobes / self.effective_rolling_radius
        return math.degrees(math.acos(ratio))

    def warnings(self) -> list[Caution]:
        if self.rolling_radius or self.effective_rolling_radius == self.rotor.tip_radius:
            return []
        text = f"the tip circle gives no valid rack, so it rolls on {self.effective_rolling_radius:.5g} mm"
        return [Caution("rolling_radius", text)]

    def explain(self, miss: FitError) -> DesignError:
        radius = float(f"{sum(self._valid_radii) / 2:.5g}")
        return DesignError("rolling_radius", f"the rack is too sharp: {miss}", f"{radius:g} mm", radius)

    def seat(self) -> Frame:
        return shift()

    def motion(self) -> Frame:
        """It steps back a pitch at a time, to stay at the rotor."""
        travel = self.effective_rolling_radius * math.radians(self.rotor.angle)
        return shift(y=math.remainder(travel, self.pitch))

    def profiles(self) -> dict[str, Profile]:
        return {"profile": Profile(self.teeth), "outline": Profile(self.outline, closed=True)}

    def overlays(self) -> list[Overlay]:
        if not self.rotor_positions:
            return []
        lobes, radius = self.rotor.lobes, self.effective_rolling_radius
        lobe = self.rotor.lobe_angles(np.linspace(0, 1, 41))
        # The lobes that face the rack show the envelope; the rest would only hide it.
        near = min(lobes // 2, 2)
        arc = self.rotor.points(np.concatenate([lobe + TAU * k for k in range(-near, near)]))
        rolls = np.linspace(-0.5, 0.5, self.rotor_positions + 1)[:-1] * TAU / lobes
        family = [moved(shift(y=radius * roll) @ turn(-roll), arc) for roll in rolls]
        steps = range(-(min(self.pitches, 9) // 2), min(self.pitches, 9) // 2 + 1)
        lines = [np.add(line, (0, k * self.pitch)) for k in steps for line in family]
        return [Overlay("rotor positions", lines, BLUE)]
