"""The form roller that dresses one gap of a grinding worm, from tip to tip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..generation.disc_and_thread import DiscSetting
from ..geometry.frames import Array, stack
from .thread import RotorThread

#: A chosen roller is at least this many depths of the thread across, which leaves it a core.
_USUAL_DEPTHS = 3


@dataclass(frozen=True)
class Dresser:
    """It lies along the thread, and reaches the root."""

    thread: RotorThread
    diameter: float

    def profile(self, t: Array) -> Array:
        """(along its axis, radius) for the thread's parameters (n,)."""
        thread = self.thread
        here, ahead, behind = stack(*thread.section(t + np.array([[0], [1e-6], [-1e-6]]))[:2])
        distance = (self.diameter + thread.diameter) / 2 - thread.rack.depth
        setting = DiscSetting(thread.setting.advance, distance, thread.swivel)
        return setting.disc_of_thread(here - (0, thread.pitch / 2), ahead - behind)

    def fits(self) -> bool:
        """One that is too small has its axis in the thread. One that is too large folds its profile over."""
        if self.diameter <= 2 * self.thread.rack.depth:
            return False
        return bool((np.diff(self.profile(np.linspace(0, 0.5, 301))[:, 0]) > 0).all())


def chosen_diameter(thread: RotorThread) -> float:
    """The largest of some round sizes, up to the worm's own, that fits; 0 if none does."""
    sizes = (float(f"{thread.diameter * 0.8**k:.2g}") for k in range(16))
    usual = (size for size in sizes if size >= _USUAL_DEPTHS * thread.rack.depth)
    return next((size for size in usual if Dresser(thread, size).fits()), 0.0)
