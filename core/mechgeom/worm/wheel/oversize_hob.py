"""A hob larger than the worm, which leaves the contact in the middle of the flank."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...framework.errors import NoConvergence
from ...generation.endless_hob_sweep import EndlessHobSweep
from ...geometry.frames import Array, stack
from ...geometry.solvers import pattern_search
from ..screw.thread import Thread
from .blank import Blank

#: Contact beyond this share of the way from the middle to a side face is on the edge.
_EDGE = 0.97
#: Points each way on half of the flank, and the humps among them that are followed.
_GRID, _RIVALS = 41, 8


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
    """The most by which the worm's own sweep is wider than the hob's, anywhere on the flank.

    There may be rival peaks: in the middle, at the edges, and on any crease. The highest few on a grid are
    each followed. A place is (share of the way from the middle to a side face, share of the depth).
    """

    def excess(places: Array) -> Array:
        across, share = places[..., 0], places[..., 1]
        height = np.copysign(blank.half_groove, across) + (blank.half_toothed - blank.half_groove) * across
        root, top = worm.root(height), blank.top(height)
        radius = root + share * (top - root)
        wider = worm.side_cut(radius, height).angle - hob.side_cut(radius, height).angle
        return np.where(top > root, wider, -1)

    # Each half of the face has a middle of its own, since a groove may part them.
    half = np.linspace(0, 1, _GRID)
    grid = stack(np.r_[-half[::-1], half][:, None], half)
    values = excess(grid)
    if np.isnan(values).any():
        raise NoConvergence
    humps = values == sliding_window_view(np.pad(values, 1, "edge"), (3, 3)).max(axis=(2, 3))
    starts = grid[humps][np.argsort(-values[humps])[:_RIVALS]]
    places, angles = pattern_search(excess, starts, 2 * half[1], ((-1, 0), (1, 1)))
    return Interference(
        float(angles.max()) * hob.rolling_radius, bool(abs(places[angles.argmax(), 0]) > _EDGE)
    )
