"""A hob larger than the worm, which leaves the contact in the middle of the flank."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...generation.hob_sweep import Envelope
from ..screw.thread import Thread
from .tooth_gap import Blank


def oversized(thread: Thread, more: float) -> Thread:
    """``more`` in diameter, with the same normal module and normal pressure angle."""
    normal = thread.module * math.cos(math.radians(thread.lead_angle))
    diameter = thread.pitch_diameter + more
    module = normal / math.sqrt(1 - (thread.starts * normal / diameter) ** 2)
    angle = thread.pressure_angle
    if thread.form == "ZA":
        angle = math.degrees(math.atan(math.tan(math.radians(angle)) * module / thread.module))
    return replace(thread.grown(diameter), module=module, pressure_angle=angle)


def overlap(worm: Envelope, hob: Envelope, blank: Blank) -> tuple[float, bool]:
    """How far the worm would cut into what the hob leaves, along the hob, and whether that is at an edge."""
    # A groove parts the two halves of the face, so no one search can cross from one to the other.
    return max(_overlap_of_half(worm, hob, blank, half) for half in (-1, 1))


def _overlap_of_half(worm: Envelope, hob: Envelope, blank: Blank, half: int) -> tuple[float, bool]:
    low, high = blank.half_groove, blank.half_toothed
    best, span = np.array([0.5, 0.5]), np.array([0.5, 0.5])
    for count in (31, 11, 11, 11):
        steps = np.linspace(-1, 1, count)
        across = np.clip(best[0] + span[0] * steps, 0, 1)[:, None]
        share = np.clip(best[1] + span[1] * steps, 0, 1)
        height = half * (low + (high - low) * across)
        root, top = worm.root(height), blank.top(height)
        radius = root + share * (top - root)
        excess = np.where(top > root, worm.reach(radius, height).angle - hob.reach(radius, height).angle, -1)
        i, j = np.unravel_index(excess.argmax(), excess.shape)
        best, span = np.array([across[i, 0], share[j]]), span * 3 / (count - 1)
    return float(excess.max()) * hob.rolling_radius, best[0] > 0.97
