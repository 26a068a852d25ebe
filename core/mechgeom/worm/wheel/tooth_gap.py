"""The faces of one gap of a throated wheel: a patch for each smooth stretch of each strip."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from ...framework.errors import FitError
from ...generation.endless_hob_sweep import TIP, EndlessHobSweep
from ...geometry import tolerances
from ...geometry.fitting import Curve, Patch, fit_curve, with_poles
from ...geometry.frames import Array, cylindrical, moved, stack, turn
from ...geometry.lands import Land, Revolved, Torus
from ...geometry.lines_and_arcs import LineOrArc
from ...geometry.patch_grid import LandBorder, PointGrids, fit_patch_grid
from ...geometry.solvers import newton
from ...geometry.trimmed_faces import Trim, TrimmedFace, points_at, shared_edge, trim_along
from ..screw.thread import Thread
from .blank import Blank, TipLand
from .sections import Sections
from .strips import Strip, strips_of

#: So often a fit starts again with new strips, when its nodes come upon a joint that the scan had missed.
_RESCANS = 2
#: Across the whole face, nodes lie this much closer at the ends, where the fillet's joint turns up.
_END_SPEED = 0.6
#: Over the throat's tips, the moment of cutting may move this far without a crease to be feared.
_SMOOTH = 0.3
#: The first nodes: along a strip, and more for each module of it; across a fillet, and across a flank.
_ALONG, _PER_MODULE, _MOST_ALONG, _ACROSS_FILLET, _ACROSS_FLANK = 4, 1.2, 15, 7, 5


class GapStrip(NamedTuple):
    """The faces of a strip in the order of rising polar angle, with u running down the face.

    The outermost has an edge on each of the ``lands``. ``working`` tells those above the fillet.
    """

    lands: tuple[TipLand, ...]
    faces: list[TrimmedFace]
    working: list[bool]


class _MissedJoint(Exception):
    """A section does not have the joints of its strip."""


@dataclass(frozen=True)
class ThroatedGap:
    sweep: EndlessHobSweep[Thread]
    blank: Blank

    @property
    def tolerance(self) -> float:
        return tolerances.tooth_gap(self.sweep.hob.module)

    @cached_property
    def _sections(self) -> Sections:
        return Sections(self.sweep, self.blank)

    @cached_property
    def root_land(self) -> Land:
        sweep, half = self.sweep, self.blank.half_toothed
        if not sweep.swivel:
            return Torus(sweep.center_distance, sweep.hob.tip_radius)

        def meridian(t: Array) -> Array:
            return stack(sweep.root(half * (2 * t - 1)), half * (2 * t - 1))

        fit = fit_curve(meridian, self.tolerance / 10)
        return Revolved(BSpline(half * (2 * fit.t - 1), fit.c, fit.k))

    def _points(self, height: Array, level: Array) -> Array:
        height, level = np.broadcast_arrays(height, level)
        radius = self.sweep.root(height) + level**2
        # At the very root, rounding must not open the square root.
        angle = self.sweep.side_cut(radius - 1e-11 * radius * (level == 0), height).angle
        return cylindrical(radius, angle, height)

    # One face across the corners of the throat

    def _raised_top(self, strip: Strip, height: Array) -> Array:
        """The level of a smooth curve over the tips of a strip that spans the throat's two corners.

        It is the quartic that meets the tips at the strip's ends and at the corners, and sags no deeper
        than the throat's chord. The flank is fitted up to it, and trimmed down to the tips.
        """
        blank, (top, bottom) = self.blank, (strip.top, strip.bottom)
        sag = blank.outer_radius - blank.center_distance + blank.throat_radius
        shape = (
            (1 - (height / blank.corner) ** 2) * (top - height) * (height - bottom) * 4 / (top - bottom) ** 2
        )
        return np.sqrt(np.maximum(blank.outer_radius - sag * shape - self.sweep.root(height), 0))

    def _goes_on(self, strip: Strip) -> bool:
        """Whether the outermost stretch goes on smoothly from the tips to the raised top."""
        height = np.linspace(strip.top, strip.bottom, 41)
        levels = np.array([self._sections.top(height), self._raised_top(strip, height)])
        radius = self.sweep.root(height) + levels**2
        if levels.min() == 0 or radius.max() > self.blank.center_distance - self.blank.throat_radius / 4:
            return False
        cut = self.sweep.side_cut(radius, height)
        return bool((cut.part == strip.parts[-1]).all() and np.ptp(cut.moment, axis=0).max() < _SMOOTH)

    def _across_corners(self, strips: list[Strip]) -> list[Strip]:
        """Three like strips round the throat become one, where the flank allows it."""
        for k in range(len(strips) - 2):
            first, throat, last = strips[k : k + 3]
            if (
                throat.top == self.blank.corner == -throat.bottom
                and first.parts == throat.parts == last.parts
            ):
                lands, ends = (*first.lands, *throat.lands, *last.lands), (first.ends[0], last.ends[1])
                whole = Strip(first.top, last.bottom, lands, throat.parts, ends, (_END_SPEED, _END_SPEED))
                if self._goes_on(whole):
                    return [*strips[:k], whole, *strips[k + 3 :]]
        return strips

    def _tip_edges(self, strip: Strip, patch: Patch) -> list[Trim]:
        def v_at(u: Array) -> Array:
            def above_tips(v: Array) -> tuple[Array, Array]:
                point, along = points_at(patch, u, v), points_at(patch, u, v, 1)
                radius = np.hypot(point[:, 0], point[:, 1])
                return radius - self.blank.top(point[:, 2]), (point * along)[:, :2].sum(axis=1) / radius

            return newton(above_tips, np.ones_like(u), self.tolerance / 1000)

        corners = [
            brentq(lambda u, h=land.top: strip.heights(u) - h, 0, 1, xtol=1e-15) for land in strip.lands[1:]
        ]
        return [trim_along(patch, span, v_at, self.tolerance) for span in pairwise([0.0, *corners, 1.0])]

    # The patches

    def _borders(self, strip: Strip, u: Array, strict: bool) -> Array:
        """The levels (len(u), stretches + 1) of the root, the joints and the top."""
        height = strip.heights(u)
        sections = self._sections.at(height[1:-1])
        alike = np.array([True, *(section.parts == strip.parts for section in sections), True])
        if strict and not alike.all():
            raise _MissedJoint
        inner = (section.levels for section in sections if section.parts == strip.parts)
        joints = np.array([strip.ends[0][1:-1], *inner, strip.ends[1][1:-1]])
        top = self._raised_top(strip, height) if len(strip.lands) > 1 else self._sections.top(height)
        levels = np.column_stack([0 * u, *(np.interp(u, u[alike], joint) for joint in joints.T), top])
        levels[[0, -1]] = strip.ends
        return np.minimum(levels, levels[:, -1:])

    def _grids(
        self, strips: list[Strip], strict: bool, us: Sequence[Array], vs: Sequence[Array]
    ) -> PointGrids:
        self._sections.at(np.concatenate([s.heights(u[1:-1]) for s, u in zip(strips, us, strict=True)]))
        places: dict[tuple[int, int], Array] = {}
        for k, (strip, u) in enumerate(zip(strips, us, strict=True)):
            for low, high in pairwise(self._borders(strip, u, strict).T[..., None]):
                v = vs[len(places)]
                places[k, len(places)] = stack(strip.heights(u)[:, None], (1 - v) * low + v * high)
        points = self._points(*np.concatenate([grid.reshape(-1, 2) for grid in places.values()]).T)
        parts = np.split(points, np.cumsum([grid.size // 2 for grid in places.values()])[:-1])
        return {key: part.reshape(*places[key].shape[:2], 3) for key, part in zip(places, parts, strict=True)}

    def _fitted(self, strips: list[Strip], strict: bool) -> list[GapStrip]:
        rows = list(pairwise(accumulate((len(strip.parts) for strip in strips), initial=0)))
        borders = [LandBorder((k, first), 0, self.root_land) for k, (first, _) in enumerate(rows)]
        for k, (strip, (_, stop)) in enumerate(zip(strips, rows, strict=True)):
            if len(strip.lands) == 1:
                borders.append(LandBorder((k, stop - 1), -1, strip.lands[0].surface))
        widths = [(strip.top - strip.bottom) / self.sweep.hob.module for strip in strips]
        nodes = (
            [min(round(_ALONG + _PER_MODULE * width), _MOST_ALONG) for width in widths],
            [_ACROSS_FILLET if part == TIP else _ACROSS_FLANK for strip in strips for part in strip.parts],
        )
        grid = fit_patch_grid(
            partial(self._grids, strips, strict), self.sweep.depth, borders, nodes, self.tolerance
        )
        faces = [[TrimmedFace.whole(grid[k, row]) for row in range(*span)] for k, span in enumerate(rows)]
        for k, strip in enumerate(strips):
            if len(strip.lands) > 1:
                faces[k][-1] = replace(faces[k][-1], upper=self._tip_edges(strip, faces[k][-1].patch))
            if k and strips[k - 1].bottom == strip.top:
                self._stitch(strips[k - 1].ends[1], faces[k - 1], strip.ends[0], faces[k])
        return [
            GapStrip(strip.lands, row, [part != TIP for part in strip.parts])
            for strip, row in zip(strips, faces, strict=True)
        ]

    def _stitch(
        self,
        above: Sequence[float],
        uppers: list[TrimmedFace],
        below: Sequence[float],
        lowers: list[TrimmedFace],
    ) -> None:
        """Give two strips common edges. Each has its own joints, at the levels ``above`` and ``below``."""
        borders = [face.patch.along_v(-1) for face in uppers], [face.patch.along_v(0) for face in lowers]
        corners = {
            level: curve.c[-end]
            for levels, curves in zip((above, below), borders, strict=True)
            for span, curve in zip(pairwise(levels), curves, strict=True)
            for end, level in enumerate(span)
        }
        edges: tuple[dict[int, list[Trim]], ...] = {}, {}
        for span in pairwise(sorted(corners)):
            i, j = (int(np.searchsorted(levels, span[0], "right")) - 1 for levels in (above, below))
            spans = [np.interp(span, levels[k : k + 2], (0, 1)) for levels, k in ((above, i), (below, j))]
            ends = np.array([corners[level] for level in span])
            trims = shared_edge((borders[0][i], borders[1][j]), np.array(spans), ends, self.tolerance)
            for side, k, trim in zip(edges, (i, j), trims, strict=True):
                side.setdefault(k, []).append(trim)
        for i, chain in edges[0].items():
            uppers[i] = replace(uppers[i], last=chain)
        for j, chain in edges[1].items():
            lowers[j] = replace(lowers[j], first=chain)

    @cached_property
    def strips(self) -> list[GapStrip]:
        """The +Y side of the gap at +X, from the top down."""
        rescans, whole = 0, True
        while True:
            plain = strips_of(self._sections)
            strips = self._across_corners(plain) if whole else plain
            try:
                return self._fitted(strips, strict=rescans < _RESCANS)
            except _MissedJoint:
                rescans += 1
            except FitError:
                if strips is plain:
                    raise
                whole = False

    def side(self, side: int) -> list[GapStrip]:
        """The side towards +Y (1), or the other, which is that one turned half a turn about X."""
        if side > 0:
            return self.strips
        return [
            GapStrip(
                tuple(TipLand(-bottom, -top, surface) for top, bottom, surface in reversed(lands)),
                [face.turned_over() for face in reversed(faces)],
                working[::-1],
            )
            for lands, faces, working in reversed(self.strips)
        ]

    def mid_plane(self) -> list[Curve]:
        """The outline of all the teeth, anticlockwise, as it is before any groove is turned."""
        height, pitch = np.zeros(1), self.sweep.angular_pitch
        levels = [0.0, *self._sections.at(height)[0].levels, float(self._sections.top(height)[0])]

        def stretch(low: float, high: float, t: Array) -> Array:
            return self._points(height, (1 - t) * low + t * high)[:, :2]

        side = [fit_curve(partial(stretch, *span), self.tolerance) for span in pairwise(levels)]
        other = [BSpline(1 - piece.t[::-1], piece.c[::-1] * (1, -1), piece.k) for piece in reversed(side)]
        foot, tip = complex(*side[0].c[0]), complex(*side[-1].c[-1])
        root = LineOrArc(foot.conjugate(), foot, 0j, 2 * np.angle(foot))
        land = LineOrArc(tip, tip.conjugate() * np.exp(1j * pitch), 0j, pitch - 2 * np.angle(tip))
        outline: list[Curve] = []
        for angle in pitch * np.arange(self.sweep.teeth):
            before, after = ([with_poles(p, moved(turn(angle), p.c)) for p in half] for half in (other, side))
            outline += [*before, root.turned(np.exp(1j * angle)), *after, land.turned(np.exp(1j * angle))]
        return outline


@lru_cache(maxsize=8)
def gap_of(sweep: EndlessHobSweep[Thread], blank: Blank) -> ThroatedGap:
    """Shared, so that a new bore or hub does not fit the teeth again."""
    return ThroatedGap(sweep, blank)
