"""The toothed rim of a throated wheel: its blank, and the faces of one gap."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.optimize import brentq

from ...generation.endless_hob_sweep import EndlessHobSweep
from ...geometry import tolerances
from ...geometry.fitting import Curve, Patch
from ...geometry.frames import Array, cylindrical, stack
from ...geometry.lands import Land, Revolved, Torus
from ...geometry.lines_and_arcs import LineOrArc
from ...geometry.patch_grid import LandBorder, PatchGrid, PointGrids, fit_patch_grid, turned_over
from ...geometry.solvers import last_positive
from ..screw.thread import Thread
from .blank import Blank

FILLET, FLANK = 0, 1
#: In modules. Stations closer than this are one.
_SLIVER = 1e-3


class Slab(NamedTuple):
    """The +Y side of the gap between two heights, under one tip land. The hob's tip may cut all of it."""

    start: float
    end: float
    stretch: int
    flanked: bool


@dataclass(frozen=True)
class ThroatedGap:
    sweep: EndlessHobSweep[Thread]
    blank: Blank

    def _ray(self, height: Array, share: Array) -> Array:
        root = self.sweep.root(height)
        return root + share * (self.blank.top(height) - root)

    @cached_property
    def _hooked(self) -> bool:
        """Whether the hob's section overhangs at the rolling line, on one side of the mid-plane.

        There the tip cuts on its way in as well as on its way out, and a crease parts the two cuts.
        """
        sweep, hob = self.sweep, self.sweep.hob
        around = -math.copysign(1, hob.advance) * np.linspace(0, 1.4, 141)
        end = hob.flank_radii[1] * np.exp(1j * around)
        r, middle = sweep.passing(
            sweep.center_distance - end.real, end.imag, np.array([[-1e-3], [0], [1e-3]])
        )
        before, now, after = middle + hob.flank(r)[0]
        rolling = int((after < before).argmax())
        slope = (before + after - 2 * now)[rolling] / 1e-6 / sweep.rolling_radius
        # A section that nearly overhangs bends the fillet's border just as sharply.
        return bool(rolling > 0 and slope > -0.08)

    def _overhung(self, height: Array) -> Array:
        return (height * self.sweep.hob.advance < 0) & self._hooked

    def _tip_leads(self, height: Array, share: Array) -> Array:
        """Positive on the fillet."""
        reach = self.sweep.side_cuts(self._ray(height, share), height)
        rival = np.where(self._overhung(height), np.maximum(reach.flank, reach.tip_before), reach.flank)
        tip = np.where(self._overhung(height), reach.tip_after, reach.tip)
        return np.clip((tip - rival) * self.sweep.teeth, -1.0, 1.0) - 1e-10

    def junction(self, height: Array) -> Array:
        """The share of the tooth's depth that is fillet."""
        rounds = 3 if self.sweep.hob.module < 4 else 4
        share = last_positive(lambda share: self._tip_leads(height[:, None], share), len(height), rounds)
        # That crease fades as it nears the root, and the fillet must not vanish with it.
        return np.where(self._overhung(height), np.maximum(share, 0.02), share)

    @cached_property
    def slabs(self) -> list[Slab]:
        stretches, sliver = self.blank.tip_lands(), _SLIVER * self.sweep.hob.module
        scan = np.array([np.linspace(start, end, 17) for start, end, _ in stretches])
        bare = self._tip_leads(scan, np.ones(1)) > 0
        owner, at = np.nonzero(bare[:, 1:] != bare[:, :-1])
        start, step = scan[owner, at], scan[owner, at + 1] - scan[owner, at]
        sign = np.where(bare[owner, at], 1, -1)[:, None]

        def before(share: Array) -> Array:
            return sign * self._tip_leads(start[:, None] + step[:, None] * share, np.ones(1))

        changes = start + step * last_positive(before, len(at), 3) if len(at) else start
        found = []
        for k, (high, low, _) in enumerate(stretches):
            cuts = [high, *changes[owner == k], low]
            flanked = [bool(bare[k, 0]) == bool(n % 2) for n in range(len(cuts) - 1)]
            parts = [(b, f) for (a, b), f in zip(pairwise(cuts), flanked, strict=True) if a - b > sliver]
            ends = [high, *(end for end, _ in parts[:-1]), low]
            kinds = [f for _, f in parts] or flanked[:1]
            found += [Slab(a, b, k, f) for (a, b), f in zip(pairwise(ends), kinds, strict=True)]
        return found

    @cached_property
    def root_land(self) -> Land:
        sweep = self.sweep
        if not sweep.swivel:
            return Torus(sweep.center_distance, sweep.hob.tip_radius)
        heights = self.blank.half_toothed * np.sin(np.linspace(-math.pi / 2, math.pi / 2, 31))
        return Revolved(make_interp_spline(heights, np.c_[sweep.root(heights), heights], k=5))

    @cached_property
    def _cliffs(self) -> list[tuple[float, float]]:
        """Where the fillet's border doubles back and so leaps to the top: the height, and a signed run-up."""
        module, found = self.sweep.hob.module, []
        for upper, lower in pairwise(self.slabs):
            if upper.flanked != lower.flanked and upper.end == lower.start:
                way = upper.start - upper.end if upper.flanked else lower.end - lower.start
                run = math.copysign(min(abs(way), 0.5 * module), way)
                if self.junction(np.array([upper.end + 0.01 * run]))[0] < 0.8:
                    found.append((upper.end, run))
        return found

    def _joints(self, height: Array) -> Array:
        """The junction, led smoothly up each cliff. The surface has no crease there."""
        share = self.junction(height)
        for edge, run in self._cliffs:
            way = (height - edge) / run
            share = share + (1 - share) * (way >= 0) * np.clip(1 - way, 0, 1) ** 3
        return share

    def _heights(self, slab: Slab, u: Array) -> Array:
        """A gap that is about to run out narrows as the square root of the way left."""
        left = self.blank.run_out - abs(np.array([slab.start, slab.end]))
        if slab.start * slab.end > 0 and left.min() < 0.3 * left.max():
            first, last = np.sqrt(np.maximum(left, 0))
            u = u * (2 * first + (last - first) * u) / (first + last)
            u[-1] = 1.0
        return (1 - u) * slab.start + u * slab.end

    def _points(self, us: Sequence[Array], vs: Sequence[Array], known: dict[float, float]) -> PointGrids:
        heights = [self._heights(slab, u) for slab, u in zip(self.slabs, us, strict=True)]
        new = sorted({h for row in heights for h in row.tolist()} - set(known))
        if new:
            known.update(zip(new, self._joints(np.array(new)).tolist(), strict=True))
        shares = {}
        for i, (slab, row) in enumerate(zip(self.slabs, heights, strict=True)):
            joint = np.array([known[h] for h in row.tolist()])[:, None] if slab.flanked else np.ones((1, 1))
            for end in (0, -1):
                if any(row[end] in other[:2] and not other.flanked for other in self.slabs):
                    joint[end] = 1.0
            # The fillet leaves the root as a square root does, and an undercut flank starts near a cusp.
            shares[i, FILLET] = joint * vs[FILLET] ** 2
            if slab.flanked:
                shares[i, FLANK] = joint + (1 - joint) * vs[FLANK] * (0.4 + 0.6 * vs[FLANK])
        cells = [np.broadcast_arrays(heights[i][:, None], share) for (i, _), share in shares.items()]
        height, share = (np.concatenate([cell[k].ravel() for cell in cells]) for k in (0, 1))
        radius = self._ray(height, share)
        bottom = (share == 0) | (abs(height) >= self.blank.run_out)
        # At the very root, rounding must not open the square root.
        angle = self.sweep.side_cuts(radius - 1e-11 * radius * bottom, height).angle
        parts = np.split(cylindrical(radius, angle, height), np.cumsum([cell[0].size for cell in cells])[:-1])
        return {
            key: part.reshape(*cell[0].shape, 3) for key, cell, part in zip(shares, cells, parts, strict=True)
        }

    @cached_property
    def patches(self) -> PatchGrid:
        """The +Y side of the gap at +X: a column for each slab, with u downward and v outward."""
        lands, borders = self.blank.tip_lands(), []
        for i, slab in enumerate(self.slabs):
            top = (i, FLANK if slab.flanked else FILLET)
            borders += [
                LandBorder((i, FILLET), 0, self.root_land),
                LandBorder(top, -1, lands[slab.stretch][2]),
            ]
        known: dict[float, float] = {}
        module = self.sweep.hob.module
        counts = [min(round(4 + 0.6 * (slab.start - slab.end) / module), 9) for slab in self.slabs]
        return fit_patch_grid(
            lambda us, vs: self._points(us, vs, known),
            self.sweep.depth,
            borders,
            (counts, (6, 5)),
            tolerances.tooth_gap(module),
        )

    def side(self, side: int) -> list[tuple[Slab, list[Patch]]]:
        """One side's slabs from the top down, each with its patches in the order of rising polar angle."""
        columns = [
            (slab, [self.patches[i, row] for row in (FILLET, FLANK) if (i, row) in self.patches])
            for i, slab in enumerate(self.slabs)
        ]
        if side > 0:
            return columns
        last = self.slabs[-1].stretch
        return [
            (Slab(-slab.end, -slab.start, last - slab.stretch, slab.flanked), [*map(turned_over, row[::-1])])
            for slab, row in reversed(columns)
        ]

    def mid_plane(self) -> list[Curve]:
        """The outline of all the teeth, anticlockwise."""
        slab, patches = next(column for column in self.side(1) if column[0].end <= 0)
        at = brentq(lambda u: patches[0](np.array([u]), np.zeros(1))[0, 0, 2], 0, 1) if slab.end < 0 else 1.0
        rows = [
            BSpline(patch.u_knots, patch.poles[..., :2] @ (1, 1j), patch.degrees[0])(at) for patch in patches
        ]
        side = [(patch.v_knots, row) for patch, row in zip(patches, rows, strict=True)]
        gap = [(1 - knots[::-1], row[::-1].conj()) for knots, row in reversed(side)] + side
        foot, tip, step = rows[0][0], rows[-1][-1], np.exp(1j * self.sweep.angular_pitch)
        root = LineOrArc(foot.conjugate(), foot, 0j, 2 * np.angle(foot))
        land = LineOrArc(tip, tip.conjugate() * step, 0j, self.sweep.angular_pitch - 2 * np.angle(tip))
        outline: list[Curve] = []
        for by in step ** np.arange(self.sweep.teeth):
            curves = [BSpline(t, stack((c * by).real, (c * by).imag), len(t) - len(c) - 1) for t, c in gap]
            outline += [*curves[: len(side)], root.turned(by), *curves[len(side) :], land.turned(by)]
        return outline


@lru_cache(maxsize=8)
def gap_of(sweep: EndlessHobSweep[Thread], blank: Blank) -> ThroatedGap:
    """Shared, so that a new bore or hub does not fit the teeth again."""
    return ThroatedGap(sweep, blank)
