"""Hambartsumiants' construction, for a dwell window and the window opposite it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..framework.presentation import BLUE, GREEN, GREY, PURPLE, RED, Overlay
from ..geometry.frames import TAU, Array, xy
from ..geometry.tolerances import PROMISE
from .arc import DwellArc, fit_arc
from .base import runs
from .path import CouplerPath, rates
from .rays import Rays


@dataclass(frozen=True)
class Construction:
    path: CouplerPath
    arc: DwellArc
    start: float
    end: float

    @cached_property
    def opposite(self) -> DwellArc | None:
        """The arc half a turn of the crank away: the paper's C0' and r2."""
        if self.end - self.start >= math.pi:
            return None
        return fit_arc(self.path, self.start + math.pi, self.end + math.pi)

    @cached_property
    def conditions(self) -> tuple[bool, bool]:
        """(1): both radii are under every radius of curvature of the sides between. (2): both are over."""
        if self.end - self.start >= math.pi:
            return False, False
        side = np.linspace(self.end, self.start + math.pi, 361)
        sides = self.path.curvature_radii(np.r_[side, side + math.pi])
        radii = self.arc.radius, self.opposite.radius if self.opposite else math.inf
        slack = 1 + 1e-5
        return bool(max(radii) * slack < sides.min()), bool(min(radii) > sides.max() * slack)

    def offsets(self) -> tuple[Array, Array]:
        """Curves 2-2 and 3-3: the path moved inward and outward by the arc's radius."""
        angles = self.end + np.linspace(0, TAU, 1441)
        points = self.path(angles)
        anticlockwise = (points[:-1].conj() * points[1:]).imag.sum() > 0
        outward = np.exp(1j * np.angle(rates(self.path, angles)[0])) * (-1j if anticlockwise else 1j)
        return points - self.arc.radius * outward, points + self.arc.radius * outward

    def rocker_edges(self, limit: float) -> list[Array]:
        """Curves F1F2: the near edge of the rockers that lie across the arc's center from the window."""
        toward = np.unwrap(np.angle(self.path(np.linspace(self.start, self.end, 61)) - self.arc.center))
        directions = np.linspace(toward.min(), toward.max(), 241) + math.pi
        low, high, contact = Rays(self.path, self.arc, 0).bounds(directions, limit, PROMISE)
        pivots = self.arc.center + np.exp(1j * directions) / np.maximum(high, 1 / limit)
        edge = (high > np.maximum(low, 1 / limit)) & ((contact - self.start) % TAU > self.end - self.start)
        return [
            pivots[run]
            for run in runs(np.r_[edge, False])
            if len(run) > 1 and not self.path.turns_round(pivots[run[len(run) // 2]])
        ]

    def ellipse(self) -> Array | None:
        """Equation (18): the pivots whose distances from the two centers add up to r1 + r2."""
        if self.opposite is None:
            return None
        total, apart = self.arc.radius + self.opposite.radius, self.opposite.center - self.arc.center
        if abs(apart) >= total:
            return None
        u = np.exp(1j * np.linspace(0, TAU, 361))
        return self.arc.center + u * (total**2 - abs(apart) ** 2) / (2 * (total - (apart * u.conj()).real))

    def overlays(self, frame: float) -> list[Overlay]:
        inner, outer = self.offsets()
        first, second = ("holds" if holds else "fails" for holds in self.conditions)
        corner = self.arc.center + frame * complex(-1, -1)
        shown = [
            Overlay("inner offset", [xy(inner)], PURPLE, caption="2-2"),
            Overlay("outer offset", [xy(outer)], PURPLE, caption="3-3"),
            Overlay("conditions", [xy([corner])], GREY, caption=f"Condition (1) {first}; (2) {second}"),
        ]
        if edges := self.rocker_edges(math.sqrt(2) * frame):
            shown.append(Overlay("rocker edge", [xy(edge) for edge in edges], BLUE, caption="F1F2"))
        if (ellipse := self.ellipse()) is not None:
            shown.append(Overlay("ellipse", [xy(np.r_[ellipse[90:], ellipse[1:91]])], GREEN, caption="(18)"))
        if self.opposite:
            shown.append(Overlay("opposite center", [xy([self.opposite.center])], RED, caption="C0'"))
        return shown
