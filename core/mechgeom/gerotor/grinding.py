"""The threaded grinding wheel that finishes a rotor."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..framework.errors import DesignError, below
from ..framework.parameters import Type, length
from ..framework.presentation import Profile
from ..framework.spec import figure
from ..geometry.frames import Array, cylindrical, stack
from ..geometry.helicoid_splines import HelicoidSplines
from ..parts.bore import Bore, arbor_within
from .tool import GerotorTool

_MAX_PITCHES = 300


@dataclass(frozen=True, kw_only=True)
class GrindingWorm(GerotorTool):
    """The grinding worm that generates a rotor: a helicoid conjugate to its rack."""

    bore_diameter: float = length(0, "Diameter of the bore.", 0.05, zero="chosen", group="Bore")
    dresser_diameter: float = length(0, "Diameter of the dressing roller.", zero="chosen", group="Dressing")

    def check(self) -> None:
        super().check()
        if self.effective_length > _MAX_PITCHES * self.axial_pitch:
            size = below(_MAX_PITCHES * self.axial_pitch)
            cause = f"{self.length:g} mm is over {_MAX_PITCHES} pitches"
            raise DesignError("length", cause, f"at most {size:g} mm", size)
        _ = self.bore
        if self.dresser_diameter and not self._dresses(self.dresser_diameter):
            cause = f"a roller of {self.dresser_diameter:g} mm cannot reach all of this thread"
            raise DesignError("dresser_diameter", cause, f"{self._chosen_dresser:g} mm", self._chosen_dresser)

    @cached_property
    def splines(self) -> HelicoidSplines:
        return HelicoidSplines(self.helicoid, self.effective_length)

    def fit(self) -> None:
        self.splines.fit()

    @cached_property
    def bore(self) -> Bore | None:
        return self.bore_within(self.root_diameter / 2, "the thread", arbor_within(0.45 * self.root_diameter))

    @figure(Type.LENGTH)
    def effective_bore_diameter(self) -> float:
        """The bore's diameter, given or chosen."""
        return self.bore.diameter if self.bore else 0.0

    def shape_key(self) -> object:
        return self.thread_key(), self.effective_length, self.bore

    def _dresser(self, t: Array, diameter: float) -> Array:
        """(z, radius) of the form roller that dresses one gap, from tip to tip.

        The roller lies along the thread and touches it where the thread's normal meets its axis.
        """
        size, h, tilt = (
            self.effective_outer_diameter,
            abs(self.helicoid.advance),
            math.radians(self.swivel_angle),
        )
        (r, z, _), ahead, behind = (self._section(t + step, size) for step in (0, 1e-6, -1e-6))
        dr, dz = ahead[0] - behind[0], ahead[1] - behind[1]
        axis = np.array([0, -math.sin(tilt), math.cos(tilt)])
        centre = np.array([(diameter + self.root_diameter) / 2, 0, self.axial_pitch / 2])

        def point(angle: Array) -> Array:
            return cylindrical(r, angle, z + h * angle) - centre

        def miss(angle: Array) -> Array:
            normal = (dz + 1j * dr * h / r) * np.exp(1j * angle)
            return np.cross(point(angle), stack(normal.real, normal.imag, -dr)) @ axis

        angle = np.zeros_like(r)
        for _ in range(10):
            angle = angle - np.clip(1e-6 * miss(angle) / (miss(angle + 1e-6) - miss(angle)), -0.2, 0.2)
        along = point(angle) @ axis
        return stack(along, np.sqrt((point(angle) ** 2).sum(axis=-1) - along**2))

    def _dresses(self, diameter: float) -> bool:
        """A roller that is too large folds its own profile over."""
        along = self._dresser(np.linspace(0, 0.5, 301), diameter)[:, 0]
        return diameter >= 3 * self.rack.depth and bool((np.diff(along) > 0).all())

    @cached_property
    def _chosen_dresser(self) -> float:
        sizes = (float(f"{self.effective_outer_diameter * 0.8**k:.2g}") for k in range(16))
        return next((size for size in sizes if self._dresses(size)), 0.0)

    @figure(Type.LENGTH)
    def effective_dresser_diameter(self) -> float:
        """The dressing roller's diameter, given or chosen; 0 if no roller fits this thread."""
        return self.dresser_diameter or self._chosen_dresser

    def profiles(self) -> dict[str, Profile]:
        found = self.helicoid.profiles((self.effective_outer_diameter - self.rack.depth) / 2)
        if size := self.effective_dresser_diameter:
            found["dresser"] = Profile([lambda t: self._dresser(t, size)], axes=("z", "radius"))
        return found
