"""The solid of a worm wheel."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import Part

from mechgeom.geometry import tolerances
from mechgeom.worm.wheel.tooth_gap import Slab
from mechgeom.worm.wheel.wheel import WormWheel

from .. import builder
from ..brep import Brep
from ..turned import EndWire, closed, flat, round_wall
from .teeth import Column, ToothFaces, backward


def _band(
    teeth: ToothFaces, wheel: WormWheel, sides: Sequence[Sequence[tuple[Slab, Column]]]
) -> list[EndWire]:
    """The lands of one ring of teeth, given the columns of both sides. Returns its upper and lower rims."""
    blank, stretches = wheel.toothing.blank, wheel.toothing.blank.tip_lands()
    before, after = ([column for _, column in side] for side in sides)
    teeth.root(wheel.toothing.gap.root_land, [c.right for c in before], [c.left for c in after])
    chains = [
        [*before[0].first, teeth.arc(before[0].right.start, after[0].left.start), *after[0].first],
        [*before[-1].last, teeth.arc(before[-1].right.end, after[-1].left.end), *after[-1].last],
    ]
    rims = {}
    for k in sorted({slab.stretch for slab, _ in sides[0]}):
        left = [column.right for slab, column in sides[1] if slab.stretch == k]
        right = [column.left for slab, column in sides[0] if slab.stretch == k]
        # Where the gaps run out, the tips and the plain cylinder beyond them are one face.
        if blank.blind and k == 0:
            chain = [*chains[0], *left]
            rims[0] = teeth.wall(
                blank.outer_radius, [*backward(right), *chain], blank.half_width, True, len(right)
            )
        elif blank.blind and k == len(stretches) - 1:
            chain = [*chains[1], *backward(left)]
            rims[1] = teeth.wall(blank.outer_radius, [*right, *chain], -blank.half_width, False, len(right))
        else:
            teeth.tip(stretches[k][2], left, right)
    return [rims.get(k) or teeth.rim(chain) for k, chain in enumerate(chains)]


@builder.register
def _wheel(wheel: WormWheel) -> Part.Shape:
    brep = Brep()
    teeth = ToothFaces(brep, wheel.teeth, 2 * tolerances.tooth_gap(wheel.worm.axial_module))
    sides = [
        [(slab, teeth.column(patches)) for slab, patches in wheel.toothing.gap.side(side)] for side in (-1, 1)
    ]
    if not wheel.groove:
        upper, lower = _band(teeth, wheel, sides)
        return closed(brep, teeth.faces, lower, upper, wheel.bore, wheel.hub.steps)
    halves = [[list(half) for _, half in groupby(side, lambda column: column[0].start > 0)] for side in sides]
    (upper, above), (under, lower) = (_band(teeth, wheel, band) for band in zip(*halves, strict=True))
    floor, low, high = round_wall(brep, wheel.toothing.core_radius, under.z, above.z)
    groove = [flat(brep, under, [low], 1), floor, flat(brep, above, [high], -1)]
    return closed(brep, [*groove, *teeth.faces], lower, upper, wheel.bore, wheel.hub.steps)
