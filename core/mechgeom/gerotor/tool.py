"""The thread that generates a rotor, and the machine's set-up. The grinding worm and the hob share them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..framework.errors import Caution, DesignError, FitError, above
from ..framework.parameters import Type, choice, count, flag, length, link
from ..framework.spec import figure
from ..geometry.fitting import Curve
from ..geometry.frames import TAU, Array, Frame, stack, turn, working_frame
from ..geometry.helicoid import HANDS, Helicoid, hand_sign
from ..parts.bore import Bored
from .rack import HobRack
from .rotor import GerotorRotor

_MAX_SWIVEL = math.radians(45)
_MAX_DIAMETER = 20_000
#: Half a pitch, from the thread's tip to its root.
_HALF = np.linspace(0, 0.5, 1501)


@dataclass(frozen=True, kw_only=True)
class GerotorTool(Bored):
    rack: HobRack = link(HobRack, help="The rack that the thread presents to the rotor.")
    outer_diameter: float = length(
        0, "Outside diameter of the thread.", 0.1, _MAX_DIAMETER, zero="chosen", main=True
    )
    starts: int = count(1, "Number of threads.", 1, 4, main=True)
    hand: str = choice(HANDS, "Hand of the thread.", main=True)
    length: float = length(0, "Length of the thread along the axis.", 0.1, zero="chosen", main=True)
    thread: str = choice(
        ("Exact", "Swept"),
        "Exact is conjugate to the rack. Swept takes the rack as the axial section, and leaves an error.",
    )
    in_working_position: bool = flag(
        False, "Place the tool against the rotor, as on the machine.", group="Motion"
    )

    @property
    def rotor(self) -> GerotorRotor:
        return self.rack.rotor

    def check(self) -> None:
        if self.outer_diameter and (cause := self._fault(self.outer_diameter)):
            size = self._workable_diameter(self.outer_diameter)
            raise DesignError(
                "outer_diameter", f"{self.outer_diameter:g} mm {cause}", f"{size:g} mm or more", size
            )

    def _swivel(self, diameter: float) -> float:
        """γ: the lead angle half way down the thread."""
        ratio = self.starts * self.rack.pitch / (math.pi * (diameter - self.rack.depth))
        return math.asin(min(ratio, 1.0)) if self.thread == "Exact" else math.atan(ratio)

    def _section(self, t: Array, diameter: float) -> tuple[Array, Array, Array]:
        """Radius and z of the axial section over a lobe, and the z at which each point cuts.

        u is the rack point's distance from the axis towards the work, and w how far along the rack's
        tooth it touches the thread: where the normal belongs to the screw of advance h.
        """
        x, y, mu, reach = self.rack.points(self.rotor.lobe_angles(t))
        u = diameter / 2 + self.rotor.root_radius + self.rack.stock - x
        if self.thread == "Swept":
            return u, y, -reach * np.sin(mu)
        gamma = self._swivel(diameter)
        cos, sin = math.cos(gamma), math.sin(gamma)
        h = self.starts * self.rack.pitch / (TAU * cos)
        w = np.tan(mu) * (h * cos - u * sin)
        return (
            np.hypot(u, w),
            (y + w * sin) / cos - h * np.arctan2(w, u),
            (w * sin - reach * np.sin(mu)) / cos,
        )

    def _fault(self, diameter: float) -> str:
        if diameter < 2.4 * self.rack.depth:
            return f"leaves no core under a thread {self.rack.depth:g} mm deep"
        if self._swivel(diameter) > _MAX_SWIVEL:
            return "makes the lead angle steeper than 45°"
        radius, z, _ = self._section(_HALF, diameter)
        if np.diff(z).min() <= 0 or np.diff(radius).max() > 1e-12 * diameter:
            return "makes the thread fold over itself at this lead angle"
        return ""

    def _workable_diameter(self, least: float) -> float:
        size = above(least, 2)
        while self._fault(size):
            size = above(1.03 * size, 2)
            if size > _MAX_DIAMETER:
                radius = float(f"{(self.rack.min_rolling_radius + self.rack.max_rolling_radius) / 2:.4g}")
                cause = "it is so near a cusp that no thread can present it"
                raise DesignError("rack", cause, f"a rack with a RollingRadius of {radius:g} mm")
        return size

    @cached_property
    def helicoid(self) -> Helicoid:
        def half(start: float) -> Curve:
            return lambda t: stack(*self._section(start + t / 2, self.effective_outer_diameter)[:2])

        return Helicoid((half(0.0), half(0.5)), self.axial_pitch, self.starts, self.hand)

    def thread_key(self) -> object:
        """All that the thread depends on."""
        rack, rotor = self.rack, self.rotor
        lobe = rotor.lobes, rotor.pin_circle_radius, rotor.eccentricity, rotor.pin_radius - rack.stock
        return (
            lobe,
            rack.effective_rolling_radius,
            self.effective_outer_diameter,
            self.starts,
            self.hand,
            self.thread,
        )

    def contacts(self, t: Array) -> tuple[Array, Array]:
        """Places on a lobe, at the height at which they are cut, and the rotor's angle then."""
        psi = self.rotor.lobe_angles(t)
        x, _, mu, reach = self.rack.points(psi)
        roll = -mu - self.rotor.normal(psi)[1]
        point = (x - 1j * reach * np.sin(mu)) * np.exp(-1j * roll)
        gamma = math.radians(self.swivel_angle)
        along = self._section(t, self.effective_outer_diameter)[2]
        height = (
            (along + reach * np.sin(mu) * math.cos(gamma)) / math.sin(gamma)
            if self.thread == "Exact"
            else 0.0
        )
        return stack(point.real, point.imag, hand_sign(self.hand) * height), roll

    def cut_error(self, radius: Array, z: Array, center_distance: float) -> Array:
        """Stock that a thread of this lead leaves on the rotor beyond the rack's, along its normal.

        ``radius`` and ``z`` sample the thread's axial section densely, towards +Z. Each point cuts
        at the angle θ where its normal is square to the rotor's axis, and at the roll where that
        normal meets the pitch point.
        """
        gamma, h = math.radians(self.swivel_angle), abs(self.helicoid.advance)
        cos, sin = math.cos(gamma), math.sin(gamma)
        slope = np.gradient(radius, edge_order=2) / np.gradient(z, edge_order=2)
        k = slope * h / radius
        theta = np.arcsin(np.clip(slope * sin / cos / np.hypot(1, k), -1, 1)) - np.arctan(k)
        x = center_distance - radius * np.cos(theta)
        y = (z + h * theta) * cos - radius * np.sin(theta) * sin
        normal_x = k * np.sin(theta) - np.cos(theta)
        normal_y = -slope * cos - (np.sin(theta) + k * np.cos(theta)) * sin
        rolling = h * cos * self.ratio
        pitch_point = y + (rolling - x) * normal_y / normal_x
        cut = (x + 1j * (y - pitch_point)) * np.exp(1j * pitch_point / rolling)
        return self.rotor.deviation(stack(cut.real, cut.imag)) - self.rack.stock

    @figure(Type.LENGTH)
    def effective_outer_diameter(self) -> float:
        """The outside diameter, given or chosen."""
        if self.outer_diameter:
            return self.outer_diameter
        # A lead angle near 7° for one start, and a core stout enough for gashes and a bore.
        usual = self.rack.depth + 2.7 * self.rack.pitch * math.sqrt(self.starts)
        return self._workable_diameter(max(usual, 10 * self.rack.depth))

    @figure(Type.LENGTH)
    def effective_length(self) -> float:
        """The thread's length, given or chosen."""
        return self.length or above(max(3 * self.axial_pitch, self.min_length + 1.5 * self.axial_pitch), 2)

    @cached_property
    def contact_length(self) -> float:
        return 2 * float(abs(self._section(_HALF, self.effective_outer_diameter)[2]).max())

    @figure(Type.LENGTH)
    def min_length(self) -> float:
        """The least length of thread that generates the whole lobe."""
        return self.contact_length

    @figure(Type.LENGTH)
    def root_diameter(self) -> float:
        """Diameter at the thread's root."""
        return self.effective_outer_diameter - 2 * self.rack.depth

    @figure(Type.LENGTH)
    def axial_pitch(self) -> float:
        """Distance from thread to thread along the axis."""
        return self.rack.pitch / (math.cos(math.radians(self.swivel_angle)) if self.thread == "Exact" else 1)

    @figure(Type.LENGTH)
    def lead(self) -> float:
        """Advance of one thread in a turn."""
        return self.starts * self.axial_pitch

    @figure(Type.ANGLE)
    def swivel_angle(self) -> float:
        """Tilt of the tool's axis from the rotor's plane, so that the thread lies along the rotor's axis."""
        return math.degrees(self._swivel(self.effective_outer_diameter))

    @figure(Type.LENGTH)
    def center_distance(self) -> float:
        """Distance between the tool's and the rotor's axes."""
        return self.effective_outer_diameter / 2 + self.rotor.root_radius + self.rack.stock

    @figure(Type.NUMBER)
    def ratio(self) -> float:
        """Turns of the tool for each turn of the rotor."""
        return self.rotor.lobes / self.starts

    @figure(Type.LENGTH)
    def profile_error(self) -> float:
        """The greatest error that this thread leaves on the rotor; positive is stock left."""
        radius, z, _ = self._section(_HALF, self.effective_outer_diameter)
        errors = self.cut_error(radius, z, self.center_distance)
        return round(float(errors[abs(errors).argmax()]), 6) + 0.0

    def warnings(self) -> list[Caution]:
        found = []
        if self.effective_length < self.min_length:
            text = f"too short to generate the whole lobe; that takes {above(self.min_length):g} mm"
            found.append(Caution("length", text))
        if self.thread == "Swept":
            text = f"the swept thread errs by {self.profile_error * 1e3:+.1f} µm on the rotor"
            found.append(Caution("thread", text))
        return found

    def explain(self, miss: FitError) -> DesignError:
        size = self._workable_diameter(1.25 * self.effective_outer_diameter)
        return DesignError("outer_diameter", f"the thread is too sharp: {miss}", f"{size:g} mm or more", size)

    def seat(self) -> Frame | None:
        if not self.in_working_position:
            return None
        tilt = hand_sign(self.hand) * math.radians(self.swivel_angle)
        return working_frame(self.center_distance, tilt, self.rotor.width / 2)

    def motion(self) -> Frame | None:
        if not self.in_working_position:
            return None
        return turn(-hand_sign(self.hand) * math.radians(self.rotor.angle) * self.ratio)
