"""Resharpening. Grinding the rake face back moves the edge down the relief, so the hob shrinks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..framework.presentation import Chart, Table
from ..geometry.frames import Array
from ..geometry.solvers import zoom
from .teeth import Teeth

#: A hob is used up once this share of the land is ground away...
_USABLE_LAND = 0.7
#: ...or a tooth's foot is only this many times as thick as the tooth is high...
_LEAST_STRENGTH = 0.3
#: ...or the root has sunk this share of the way to where a raked face would miss it.
_USABLE_ROOT = 0.9


class Regrinds(NamedTuple):
    """For each amount ground away."""

    face_offset: Array
    outer_diameter: Array
    #: The reduction of the center distance that makes the error least.
    closer: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Resharpening:
    """A hob at ``count`` stages of its life."""

    teeth: Teeth
    #: The stock left on the part by a thread of some axial section, set so much closer to it.
    part_error: Callable[[Array, float], Array]
    count: int

    @cached_property
    def ground(self) -> Array:
        """How far the tips are ground back at each stage, from new until the hob is used up."""
        teeth, tip = self.teeth, self.teeth.thread.tip_radius
        spare = (teeth.strength - _LEAST_STRENGTH) * teeth.gash_depth
        angle = min(
            _USABLE_LAND * teeth.tip_land * teeth.stretch,
            max(spare, 0) / abs(teeth.face.foot),
            _USABLE_ROOT * (teeth.thread.root_radius - abs(teeth.face_offset)) * teeth.stretch / teeth.relief,
        )
        # Denser at first, where a close tolerance is used up.
        return tip * angle * np.linspace(0, 1, self.count) ** 1.5

    def _regrind(self, ground: float, power: int) -> tuple[float, float, float, float]:
        teeth = self.teeth
        fall = teeth.relief / teeth.stretch * ground / teeth.thread.tip_radius
        offset = teeth.face_offset * (1 - fall / teeth.mid_radius) ** power
        section = teeth.resharpened(ground, offset)
        if not np.isfinite(section).all():
            # The face no longer reaches the root, so there is no whole profile to judge.
            return offset, 2 * (teeth.thread.tip_radius - fall), fall, np.inf
        # The error is near enough linear in the center distance.
        step = 1e-4 * teeth.thread.pitch
        errors = self.part_error(section, fall)
        slopes = (self.part_error(section, fall + step) - errors) / step
        span = 4 * float(abs(errors).max())
        best = zoom(lambda more: -abs(errors + more[:, None] * slopes).max(axis=1), -span, span, (21, 21, 21))
        return offset, 2 * section[:, 0].max(), fall + float(best.at), -float(best.value)

    def _regrinds(self, power: int) -> Regrinds:
        return Regrinds(*np.transpose([self._regrind(ground, power) for ground in self.ground]))

    @cached_property
    def corrected(self) -> Regrinds:
        """With the face's offset scaled by the square of the mean radius, which keeps the profile best."""
        return self._regrinds(2)

    @cached_property
    def uncorrected(self) -> Regrinds:
        return self._regrinds(0) if self.teeth.rake else self.corrected

    def life(self, tolerance: float) -> float:
        errors = np.maximum.accumulate(self.corrected.error)
        return np.nan if np.isnan(errors[-1]) else float(np.interp(tolerance, errors, self.ground))

    def table(self, infeed: str) -> Table:
        stages = self.corrected
        columns = {
            "ground from the tip (mm)": self.ground,
            "outer diameter (mm)": stages.outer_diameter,
            f"{infeed} change (mm)": 0.0 - stages.closer,
            "face offset (mm)": stages.face_offset,
            "error (µm)": stages.error * 1e3,
        }
        if self.teeth.rake:
            columns["error with the first offset (µm)"] = self.uncorrected.error * 1e3
        return Table(columns)

    def chart(self, life: float) -> Chart:
        lines = {"face offset corrected": (self.ground, self.corrected.error * 1e3)}
        if self.teeth.rake:
            lines["face offset kept"] = (self.ground, self.uncorrected.error * 1e3)
        axes = "ground from the tip (mm)", "error on the part (µm)"
        return Chart("Error against resharpening", *axes, lines, {"usable life": (0.0, life)})
