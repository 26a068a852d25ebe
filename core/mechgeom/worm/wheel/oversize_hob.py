"""A hob larger than the worm, which leaves the contact in the middle of the flank."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...generation.endless_hob_sweep import EndlessHobSweep
from ...geometry.frames import Array
from ...geometry.solvers import Peak, zoom_in_square
from ..screw.thread import Thread
from .blank import Blank

#: Contact beyond this share of the way from the middle to a side face is on the edge.
_EDGE = 0.97


class Interference(NamedTuple):
    """How far the worm would cut into what a hob leaves, along the hob."""

    depth: float = 0.0
    at_edge: bool = False


def oversized(thread: Thread, more: float) -> Thread:
    """``more`` in diameter, with the same normal module and normal pressure angle."""
    normal = thread.module * math.cos(math.radians(thread.lead_angle))
    diameter = thread.pitch_diameter + more
    module = normal / math.sqrt(1 - (thread.starts * normal / diameter) ** 2)
    angle = thread.pressure_angle
    if thread.form == "ZA":
        angle = math.degrees(math.atan(math.tan(math.radians(angle)) * module / thread.module))
    return replace(thread.grown(diameter), module=module, pressure_angle=angle)


def interference(worm: EndlessHobSweep[Thread], hob: EndlessHobSweep[Thread], blank: Blank) -> Interference:
    """The most by which the worm's own sweep is wider than the hob's, anywhere on the flank."""

    def of_half(half: int) -> Peak:
        def excess(across: Array, share: Array) -> Array:
            height = half * (blank.half_groove + (blank.half_toothed - blank.half_groove) * across)
            root, top = worm.root(height), blank.top(height)
            radius = root + share * (top - root)
            wider = worm.side_cut(radius, height).angle - hob.side_cut(radius, height).angle
            return np.where(top > root, wider, -1)

        return zoom_in_square(excess, (31, 11, 11, 11))

    # A groove parts the two halves of the face, so no one search can cross from one to the other.
    peaks = [of_half(-1), of_half(1)]
    (across, _), angle = peaks[np.argmax([peak.value for peak in peaks])]
    return Interference(float(angle) * hob.rolling_radius, bool(across > _EDGE))
