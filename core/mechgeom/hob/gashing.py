"""Choosing the gash: the usual one where it fits, or else any that leaves a tooth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..framework.errors import below
from ..geometry.frames import TAU, Array
from ..geometry.helicoid import Helicoid
from ..geometry.solvers import bisect
from .faults import SLIVER, deep_enough, gash_fault, well_proportioned
from .teeth import Teeth

#: Of common gashing cutters, in degrees. The widest has the most room for chips.
_GASH_ANGLES = (25, 22, 18, 15, 10, 5, 0)
#: A chosen angle leaves the tips this share of the circumference, if any does.
_TIP_SHARE = 0.45
#: A chosen gash radius, in gash pitches at the root.
_USUAL_RADIUS = 1 / 20


@dataclass(frozen=True)
class Gashing:
    """The inputs that turn a thread into teeth, as the user gives them: in degrees, and 0 for "chosen"."""

    thread: Helicoid
    gashes: int
    helical: bool
    rake_angle: float
    clearance_angle: float
    gash_angle: float
    gash_radius: float
    single: bool

    def _at_usual_depth(self) -> list[Teeth]:
        """One for each gash angle to try, the widest first."""
        radius = self.gash_radius or below(TAU * self.thread.root_radius / self.gashes * _USUAL_RADIUS, 2)
        rake, clearance = math.radians(self.rake_angle), math.radians(self.clearance_angle)
        return [
            Teeth(
                self.thread, self.gashes, self.helical, rake, clearance, math.radians(a), radius, self.single
            )
            for a in ([self.gash_angle] if self.gash_angle else _GASH_ANGLES)
        ]

    def usual(self) -> Teeth:
        """The best teeth with a gash of the usual depth. They may have a fault."""
        trials, sound = self._at_usual_depth(), []
        for teeth in trials:
            if not gash_fault(teeth) and (teeth is trials[-1] or _broad(teeth)):
                if well_proportioned(teeth):
                    return teeth
                sound.append(teeth)
        return (sound or trials[-1:])[0]

    def best(self) -> Teeth:
        """The usual teeth, unless their gash has a fault that another depth, or what is chosen, avoids."""
        usual = self.usual()
        if not gash_fault(usual):
            return usual
        for trials in self._unusual():
            sound = [teeth for teeth in map(_shallowest, trials) if not gash_fault(teeth)]
            if sound:
                return next(filter(_broad, sound), None) or max(sound, key=lambda teeth: teeth.tip_land)
        return usual

    def _unusual(self) -> Iterator[list[Teeth]]:
        """Sets of gashes, each stranger than the last, whose depth is still open."""
        trials = self._at_usual_depth()
        usual = trials[0]
        if usual.relieved_root <= 0 or abs(usual.face_offset) >= self.thread.root_radius:
            return
        radii = [usual.gash_radius]
        if not self.gash_radius:
            # A rake face that stays over the relief leaves the rest of the way to the round bottom.
            short = usual.face_offset - usual.relieved_root
            sizes = usual.gash_radius / 8, 3 * usual.gash_radius, 0.6 * short, short
            radii += [below(size, 2) for size in sizes if size > 0]
        for round_back in (False,) if self.single else (False, True):
            for radius in radii:
                yield [replace(teeth, gash_radius=radius, round_back=round_back) for teeth in trials]


def _broad(teeth: Teeth) -> bool:
    return teeth.tip_land * teeth.gashes > _TIP_SHARE * TAU


def _shallowest(teeth: Teeth) -> Teeth:
    """With the gash no deeper than it must be, which leaves the most of the tooth and of the core."""
    sliver = SLIVER * teeth.thread.tip_radius
    deepest = max(abs(teeth.face_offset - teeth.gash_radius), teeth.gash_radius) + sliver

    def holds(distance: Array) -> Array:
        trial = replace(teeth, bottom_at=float(distance))
        # A gash that is so deep that it leaves no land is deep enough.
        return np.array(deep_enough(trial) or trial.land_angles[0] <= 0)

    limit = teeth.thread.root_radius + teeth.gash_radius
    return replace(teeth, bottom_at=float(bisect(holds, deepest, limit, 9)))
