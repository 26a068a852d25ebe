"""Why a set of gashes and relief cannot make teeth."""

from __future__ import annotations

import math

import numpy as np

from ..geometry.frames import TAU
from .teeth import Teeth

_LEAST_SIDE_CLEARANCE = 0.5
#: For each kind of fault, the inputs that may cure it, the least upsetting first.
SUSPECTS = {
    "core": ("gash_radius", "clearance_angle", "gashes"),
    "rake": ("rake_angle", "clearance_angle"),
    "side": ("clearance_angle",),
    "tooth": ("gash_angle", "gash_radius", "gashes", "rake_angle", "clearance_angle"),
    "heel": ("gash_angle", "gash_radius", "rake_angle", "gashes", "clearance_angle"),
}


def fault(teeth: Teeth) -> tuple[str, str]:
    """What kind of fault these teeth have, and its cause; empty if none."""
    if teeth.core_radius < 0.1 * teeth.thread.tip_radius:
        return "core", "the relief and the gashes under it leave no core"
    if abs(teeth.face_offset) + teeth.fillet > 0.9 * teeth.core_radius:
        return "rake", "the rake faces miss the core"
    least = math.degrees(teeth.side_clearances()[1].min())
    if least < _LEAST_SIDE_CLEARANCE:
        return "side", f"the flanks have no side clearance ({max(least, 0):.2g}°)"
    thread = teeth.thread
    with np.errstate(invalid="ignore"):
        if abs(teeth.back.offset) > 0.95 * teeth.core_radius:
            return "heel", "the gashes are so wide that their back walls miss the core"
        radii = np.linspace(thread.root_radius, thread.tip_radius, 9)
        spans = teeth.behind(radii, teeth.back)
    if not (spans * teeth.stretch * teeth.gashes > 0.1 * TAU).all():
        return "tooth", "the gashes leave no tooth"
    if radii[0] - teeth.relief * spans[0] < abs(teeth.back.foot) + 0.02 * teeth.fillet:
        return "heel", "the relief runs into the bottom of the next gash"
    if not teeth.runs_forward(0.0):
        return "rake", "at this lead angle the rake makes the cutting edge overhang"
    if not teeth.runs_forward(1.0):
        return "heel", "at this lead angle the gashes cut under the heels of the teeth"
    return "", ""
