"""Resharpening. Grinding the rake face back moves the edge down the relief, so the hob shrinks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..framework.presentation import Table
from ..geometry.frames import Array
from .teeth import Teeth


class Stages(NamedTuple):
    """For each amount ground away."""

    face_offset: Array
    outer_diameter: Array
    #: The reduction of the centre distance that makes the error least.
    closer: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Wear:
    teeth: Teeth
    part_error: Callable[[Array, float], Array]
    count: int

    @cached_property
    def ground(self) -> Array:
        """From new until 30% of the land is left, or a tooth's foot is 0.3 times as thick as it is high."""
        teeth, tip = self.teeth, self.teeth.thread.tip_radius
        spare = abs(teeth.back.foot - teeth.face.foot) - 0.3 * (tip - teeth.core_radius)
        most = tip * min(0.7 * teeth.tip_land * teeth.stretch, max(spare, 0) / abs(teeth.face.foot))
        # Denser at first, where a close tolerance is used up.
        return most * np.linspace(0, 1, self.count) ** 1.5

    def _stages(self, power: int) -> Stages:
        teeth, rows = self.teeth, []
        for ground in self.ground:
            fall = teeth.relief / teeth.stretch * ground / teeth.thread.tip_radius
            offset = teeth.face_offset * (1 - fall / teeth.mid_radius) ** power
            section = teeth.resharpened(ground, offset)
            # The error is near enough linear in the centre distance.
            step = 1e-4 * teeth.thread.pitch
            errors = self.part_error(section, fall)
            slopes = (self.part_error(section, fall + step) - errors) / step
            more, span = 0.0, 4 * float(abs(errors).max())
            for _ in range(3):
                trials = more + span * np.linspace(-1, 1, 21)
                worst = abs(errors + trials[:, None] * slopes).max(axis=1)
                more, span = trials[worst.argmin()], span / 10
            rows.append((offset, 2 * section[:, 0].max(), fall + more, worst.min()))
        return Stages(*np.transpose(rows))

    @cached_property
    def corrected(self) -> Stages:
        """With the face's offset scaled by the square of the mean radius, which keeps the profile best."""
        return self._stages(2)

    @cached_property
    def uncorrected(self) -> Stages:
        return self._stages(0) if self.teeth.rake else self.corrected

    def life(self, tolerance: float) -> float:
        return float(np.interp(tolerance, np.maximum.accumulate(self.corrected.error), self.ground))


def wear_table(wear: Wear, infeed: str) -> Table:
    stages = wear.corrected
    columns = {
        "ground from the tip (mm)": wear.ground,
        "outer diameter (mm)": stages.outer_diameter,
        f"{infeed} change (mm)": 0.0 - stages.closer,
        "face offset (mm)": stages.face_offset,
        "error (µm)": stages.error * 1e3,
    }
    if wear.teeth.rake:
        columns["error with the first offset (µm)"] = wear.uncorrected.error * 1e3
    return Table(columns)
