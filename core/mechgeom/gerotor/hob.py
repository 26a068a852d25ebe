"""The hob that cuts a rotor."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..framework.errors import Caution
from ..framework.parameters import Type, length
from ..framework.presentation import Chart
from ..framework.spec import figure
from ..geometry.frames import Array
from ..geometry.helicoid import hand_sign
from ..hob.machine import Machine, left_by_edges, worst_between
from ..hob.spec import Hob
from .tool import GerotorTool

_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, kw_only=True)
class GerotorHob(Hob, GerotorTool):
    """The gashed and relieved hob that cuts a rotor."""

    feed: float = length(
        0,
        "Travel along the rotor's axis in each turn of the rotor.",
        zero="a fiftieth of the diameter",
        group="Checks",
    )

    @figure(Type.LENGTH)
    def min_length(self) -> float:
        """The least length whose teeth generate the whole lobe."""
        ends = self.axial_pitch + 2 * abs(self.teeth.land_advance) if self.whole_ends else 0.0
        return self.contact_length + ends

    def part_error(self, section: Array, closer: float) -> Array:
        return self.cut_error(section[:, 0], section[:, 1], self.center_distance - closer)

    @cached_property
    def _machine(self) -> Machine:
        tilt = hand_sign(self.hand) * math.radians(self.swivel_angle)
        return Machine(self.teeth, self.teeth.section, self.center_distance, tilt, self.ratio)

    def _edge_gaps(self, t: Array, off_middle: float = 0.0) -> tuple[Callable[[Array], Array], Array]:
        """For places ``t`` on a lobe: the gap to an edge at a phase, and the phase of the whole thread's cut.

        The hob's pass nearest to each point is ``off_middle`` from the one that cuts deepest.
        """
        machine, (points, roll) = self._machine, self.contacts(t)
        step = 0.01 * self.axial_pitch

        def gap(phase: Array) -> Array:
            low, middle, high = (
                machine.gap_at_phase(points + k * step * _UP, roll, phase) for k in (-1, 0, 1)
            )
            best = step * (low - high) / (2 * np.maximum(low + high - 2 * middle, 1e-15))
            best = np.clip(best, -self.axial_pitch, self.axial_pitch)
            return machine.gap_at_phase(points + (best + off_middle)[:, None] * _UP, roll, phase)

        return gap, machine.phase(points, roll)

    @figure(Type.LENGTH)
    def effective_feed(self) -> float:
        """The feed, given or chosen."""
        return self.feed or float(f"{self.effective_outer_diameter / 50:.2g}")

    @figure(Type.LENGTH)
    def flat_height(self) -> float:
        """The highest ridge between the flats that successive edges leave round the rotor."""
        gap, phase = self._edge_gaps(np.linspace(0, 1, 201))
        return float((worst_between(gap, phase, 1.0) - gap(phase)).max())

    @figure(Type.LENGTH)
    def scallop_height(self) -> float:
        """The highest ridge between the scallops that the feed leaves along the rotor."""
        t, half = np.linspace(0, 1, 41), self.effective_feed / 2
        (before, phase), (middle, _), (after, _) = (self._edge_gaps(t, off) for off in (-half, 0.0, half))
        return float(((before(phase) + after(phase)) / 2 - middle(phase)).max())

    def _cut_chart(self) -> Chart:
        t = np.linspace(0, 1, 1501)
        x, y, _ = self.contacts(t)[0].T
        polar = np.degrees(np.unwrap(np.arctan2(y, x)))
        lines = {
            name: (polar, 1e3 * left_by_edges(*self._edge_gaps(t, off), np.zeros(1)))
            for name, off in (("at the bottom of a scallop", 0.0), ("on its ridge", self.effective_feed / 2))
        }
        return Chart("Stock left by the edges", "angle from a root (deg)", "stock (µm)", lines)

    def charts(self) -> dict[str, Callable[[], Chart]]:
        return {**super().charts(), "cut": self._cut_chart}

    def warnings(self) -> list[Caution]:
        found = super().warnings()
        if math.gcd(self.starts, self.rotor.lobes) > 1:
            shared = f"{self.starts} starts share a factor with {self.rotor.lobes} lobes"
            found.append(Caution("starts", f"{shared}, so their errors do not even out"))
        return found

    def shape_key(self) -> object:
        return self.thread_key(), self.tool_key()
