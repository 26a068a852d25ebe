"""A hob's surfaces as splines, and where its end planes trim them.

A row is the chain of lands behind one gash. Its cells are the pieces of its teeth in order along Z.
A place on it is (``at``, ``share``): the cell's number plus the piece's parameter, and the fraction
of the way from cutting edge to heel.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from ..geometry.fitting import Curve, Patch, fit_curve, fit_patch, with_poles
from ..geometry.frames import TAU, Array, Frame, moved, stack, turn
from .teeth import Teeth, Wall

EDGE, HEEL = 0, 1
TOLERANCE = 1e-4
#: A corner this near an end plane counts as in it, which avoids edges too short for the kernel.
SNAP = 3e-4


class Cut(NamedTuple):
    """Where an end plane crosses a land, towards the heel: in space and in the land's parameters."""

    curve: BSpline
    path: BSpline
    start: tuple[float, float]
    end: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Lands:
    teeth: Teeth
    length: float
    whole_ends: bool

    @property
    def ends(self) -> tuple[float, float]:
        return -self.length / 2, self.length / 2

    @cached_property
    def pieces(self) -> tuple[Curve, ...]:
        """The tooth's pieces, and last the blank."""
        return (*self.teeth.pieces, self.teeth.blank)

    @cached_property
    def patches(self) -> list[Patch]:
        def fitted(piece: Curve) -> Patch:
            return fit_patch(lambda t, share: self.teeth.relieved(piece(t)[:, None], share), TOLERANCE)

        return [fitted(piece) for piece in self.pieces]

    def _wall(self, border: int) -> Wall:
        return self.teeth.back if border else self.teeth.face

    @cached_property
    def wall_paths(self) -> list[list[BSpline]]:
        """Each piece's cutting edge and heel as (z, height) on the wall below it."""

        def fitted(piece: Curve, border: int) -> BSpline:
            def path(t: Array) -> Array:
                x, y, z = self.teeth.relieved(piece(t), border).T
                return stack(z, self._wall(border).height(np.hypot(x, y)))

            return fit_curve(path, TOLERANCE / 2)

        return [[fitted(piece, border) for border in (EDGE, HEEL)] for piece in self.pieces]

    @cached_property
    def _helix(self) -> tuple[Array, Array, Array]:
        """A gash's course: knots in z, and the poles' turns (complex) and heights."""
        size, twist = self.teeth.thread.tip_radius, self.teeth.twist

        def course(t: Array) -> Array:
            z = (t - 0.5) * self.length
            return stack(size * np.cos(twist * z), size * np.sin(twist * z), z)

        spline = fit_curve(course, TOLERANCE / 5, nodes=np.linspace(0, 1, 7 + int(abs(twist) * self.length)))
        return (spline.t - 0.5) * self.length, spline.c[:, :2] @ [1, 1j] / size, spline.c[:, 2]

    def gash_frame(self, gash: int) -> Frame:
        return turn(TAU * gash / self.teeth.gashes)

    def _along_gash(self, gash: int, section: Array, knots: Array) -> Patch:
        heights, turns, z = self._helix
        poles = np.outer(turns, section)
        return Patch(moved(self.gash_frame(gash), stack(poles.real, poles.imag, z[:, None])), heights, knots)

    def wall(self, gash: int, border: int) -> Patch:
        """The rake face or the back. Its parameters are z and the height above its foot."""
        wall = self._wall(border)
        top = 1.1 * float(wall.height(np.array(self.teeth.thread.tip_radius)))
        return self._along_gash(
            gash, wall.foot + wall.direction * np.array([0, top]), np.array([0, 0, top, top])
        )

    @cached_property
    def _floor(self) -> BSpline:
        return fit_curve(lambda t: stack(self.teeth.floor(t).real, self.teeth.floor(t).imag), TOLERANCE / 2)

    def floor(self, gash: int) -> Patch:
        return self._along_gash(gash, self._floor.c @ [1, 1j], self._floor.t)

    def rows(self) -> list[Row]:
        return [Row(self, gash) for gash in range(1 if self.teeth.single else self.teeth.gashes)]


class Row:
    def __init__(self, lands: Lands, gash: int) -> None:
        self.lands, self.gash = lands, gash
        teeth = lands.teeth
        step = teeth.thread.pitch / teeth.stretch
        middle = teeth.place(gash, 0)[2, 3]
        reach = lands.length / 2 + abs(teeth.thread.advance) * 2 * TAU / teeth.gashes + 2 * step
        blank = len(teeth.pieces)
        self._cells: list[tuple[int, Frame]] = []
        for tooth in range(math.floor((-reach - middle) / step), math.ceil((reach - middle) / step) + 1):
            stands = teeth.stands(gash, tooth, lands.length if lands.whole_ends else math.inf)
            frame = teeth.place(gash, tooth)
            self._cells += [(piece, frame) for piece in (range(blank) if stands else [blank])]
        #: z at the start of each cell, on the cutting edge and on the heel.
        self._heights = np.array(
            [lands.patches[piece].poles[0, [0, -1], 2] + frame[2, 3] for piece, frame in self._cells]
        )
        #: ``at`` where the lower and the upper end plane cross the cutting edge and the heel.
        self.limits = [[self._crossing(z, border) for border in (EDGE, HEEL)] for z in lands.ends]

    def _crossing(self, z: float, border: int) -> float:
        heights = self._heights[:, border]
        nearest = int(abs(heights - z).argmin())
        if abs(heights[nearest] - z) < SNAP:
            return nearest
        cell = int(np.searchsorted(heights, z)) - 1
        piece, frame = self._cells[cell]
        curve = self.lands.patches[piece].along_u(-border)
        return cell + brentq(lambda t: curve(t)[2] + frame[2, 3] - z, 0, 1, xtol=1e-13)

    def cells(self) -> range:
        return range(math.floor(min(self.limits[0])), math.ceil(max(self.limits[1])))

    def patch(self, cell: int) -> Patch:
        piece, frame = self._cells[cell]
        patch = self.lands.patches[piece]
        return Patch(moved(frame, patch.poles), patch.u_knots, patch.v_knots)

    def path_on_wall(self, cell: int, border: int) -> BSpline:
        piece, frame = self._cells[cell]
        path = self.lands.wall_paths[piece][border]
        return with_poles(path, np.add(path.c, (frame[2, 3], 0.0)))

    def point(self, at: float, share: float) -> Array:
        piece, frame = self._cells[int(at)]
        patch = self.lands.patches[piece]
        if at == int(at) and share in (0, 1):
            return moved(frame, patch.poles[0, -int(share)])
        return moved(frame, patch(np.array([at % 1]), np.array([share]))[0, 0])

    def _share(self, at: float, end: int) -> float:
        """Where an end plane crosses the land at ``at``, which is a joint or one of the plane's limits."""
        if at in self.limits[end]:
            return self.limits[end].index(at)
        edge, heel = self._heights[int(at)]
        return float(np.clip((self.lands.ends[end] - edge) / (heel - edge), 0, 1))

    def joint_span(self, at: int) -> tuple[float, float] | None:
        """The shares between which the joint at the start of a cell lies within the hob."""
        low, high = sorted(self._share(at, end) for end in (0, 1))
        return (low, high) if low < high else None

    def cut(self, cell: int, end: int) -> Cut | None:
        first, last = (min(max(at, cell), cell + 1) for at in self.limits[end])
        if first == last:
            return None
        start, stop = (first, self._share(first, end)), (last, self._share(last, end))
        piece, frame = self._cells[cell]
        patch, size = self.lands.patches[piece], self.lands.teeth.thread.tip_radius
        # A snapped corner is a little off the plane, so the cut runs between its ends' own heights.
        heights = [self.point(*place)[2] - frame[2, 3] for place in (start, stop)]
        rows, across = (
            BSpline(patch.u_knots, patch.poles, 5),
            BSpline(patch.v_knots, np.eye(patch.poles.shape[1]), 5),
        )

        def trace(s: Array) -> Array:
            t = first - cell + (last - first) * s
            poles = rows(t)
            share = (np.interp(s, (0, 1), heights) - poles[:, 0, 2]) / (poles[:, -1, 2] - poles[:, 0, 2])
            return np.c_[np.einsum("ij,ijk->ik", across(share), poles), size * t, size * share]

        both = fit_curve(trace, TOLERANCE / 2)
        return Cut(
            with_poles(both, moved(frame, both.c[:, :3])), with_poles(both, both.c[:, 3:] / size), start, stop
        )
