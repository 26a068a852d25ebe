"""One face for the flank under all three tip lands, which is lighter to work with than three.

The tips have a corner at each side of the throat, and a patch's border cannot. So the flank is fitted up
to a smooth curve a little above the tips, and then trimmed down to them.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from ...geometry.fitting import Patch
from ...geometry.frames import Array
from ...geometry.solvers import newton
from ...geometry.trimmed_faces import Trim, lines_at, trim_along
from .blank import Blank
from .sections import Sections
from .strips import Strip

#: Nodes are this share of the even spacing apart at the face's ends, where the fillet's joint turns up.
_END_SPEED = 0.3
#: Above the tips, the moment of cutting may move this far without a crease to be feared.
_SMOOTH = 0.3


def raised_top(sections: Sections, strip: Strip, height: Array) -> Array:
    """The level of the quartic that meets the tips at the strip's ends and at the throat's corners.

    It sags no deeper than the parabola through the throat's corners and middle, which lies above the throat.
    """
    blank, top, bottom = sections.blank, strip.top, strip.bottom
    sag = blank.outer_radius - blank.center_distance + blank.throat_radius
    shape = (1 - (height / blank.corner) ** 2) * (top - height) * (height - bottom) * 4 / (top - bottom) ** 2
    return np.sqrt(np.maximum(blank.outer_radius - sag * shape - sections.sweep.root(height), 0))


def _goes_on(sections: Sections, strip: Strip) -> bool:
    """Whether the outermost stretch goes on smoothly from the tips to the raised top."""
    sweep, blank, height = sections.sweep, sections.blank, np.linspace(strip.top, strip.bottom, 41)
    levels = np.array([sections.top(height), raised_top(sections, strip, height)])
    radius = sweep.root(height) + levels**2
    if levels.min() == 0 or radius.max() > blank.center_distance - blank.throat_radius / 4:
        return False
    cut = sweep.side_cut(radius, height)
    return bool((cut.part == strip.parts[-1]).all() and np.ptp(cut.moment, axis=0).max() < _SMOOTH)


def across_throat(sections: Sections, strips: list[Strip]) -> list[Strip]:
    """Three like strips round the throat become one, where the flank allows it."""
    for k in range(len(strips) - 2):
        first, throat, last = strips[k : k + 3]
        if (
            throat.top == sections.blank.corner == -throat.bottom
            and first.parts == throat.parts == last.parts
        ):
            lands, ends = (*first.lands, *throat.lands, *last.lands), (first.ends[0], last.ends[1])
            whole = Strip(first.top, last.bottom, lands, throat.parts, ends, (_END_SPEED, _END_SPEED))
            if _goes_on(sections, whole):
                return [*strips[:k], whole, *strips[k + 3 :]]
    return strips


def tip_edges(blank: Blank, strip: Strip, patch: Patch, tolerance: float) -> list[Trim]:
    """Where each of the strip's tip lands trims its outermost patch."""

    def v_at(u: Array) -> Array:
        lines = lines_at(patch, u)

        def above_tips(v: Array) -> tuple[Array, Array]:
            point, along = lines(v), lines(v, 1)
            radius = np.hypot(point[:, 0], point[:, 1])
            return radius - blank.top(point[:, 2]), (point * along)[:, :2].sum(axis=1) / radius

        return newton(above_tips, np.ones_like(u), tolerance / 1000)

    corners = [
        brentq(lambda u, h=land.top: strip.heights(u) - h, 0, 1, xtol=1e-15) for land in strip.lands[1:]
    ]
    return [trim_along(patch, span, v_at, tolerance) for span in pairwise([0.0, *corners, 1.0])]
