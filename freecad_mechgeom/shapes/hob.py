"""A hob's solid, face by face: a row of lands behind each gash, trimmed by the two end planes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import Part
from scipy.interpolate import BSpline

from mechgeom.geometry.frames import Array, moved
from mechgeom.hob.spec import Hob
from mechgeom.hob.surfaces import EDGE, HEEL, SNAP, TOLERANCE, Lands, Row

from .brep import Brep, Ref, reverse
from .turned import EndWire, closed

_EDGE_TOLERANCE = SNAP + 2 * TOLERANCE


class _Side(NamedTuple):
    """An edge of a land in the direction of its wire, with its path in the land's parameters."""

    edge: Ref
    path: int
    start: Ref
    end: Ref

    def backward(self) -> _Side:
        return _Side(-self.edge, self.path, self.end, self.start)


@dataclass
class _Gash:
    """One wall of a gash: its foot along the hob, and the foot's corners at both ends."""

    foot: Ref
    corners: list[Ref]
    #: From each corner up to the land.
    ends: list[Ref]


class _RowBuilder:
    def __init__(self, brep: Brep, lands: Lands, row: Row) -> None:
        self.brep, self.lands, self.row = brep, lands, row
        self.vertices: dict[tuple[float, float], tuple[Ref, Array]] = {}
        self.joints: dict[int, _Side | None] = {}
        #: Along the cutting edge and the heel: each edge with the cell that it belongs to.
        self.borders: tuple[list[tuple[Ref, int]], ...] = ([], [])
        #: In each end plane, by cell, running from cutting edge to heel.
        self.cuts: tuple[list[Ref], ...] = ([], [])

    def vertex(self, at: float, share: float) -> Ref:
        if (at, share) not in self.vertices:
            point = self.row.point(at, share)
            self.vertices[at, share] = self.brep.vertex(point, _EDGE_TOLERANCE), point
        return self.vertices[at, share][0]

    def _edge(self, curve: BSpline, span: tuple[float, float], start: Ref, end: Ref, path: int) -> _Side:
        return _Side(
            self.brep.edge(self.brep.spline(curve), span, start, end, _EDGE_TOLERANCE), path, start, end
        )

    def _joint(self, at: int, curve: BSpline, u: float) -> _Side | None:
        if at not in self.joints:
            span = self.row.joint_span(at)
            self.joints[at] = span and self._edge(
                curve, span, self.vertex(at, span[0]), self.vertex(at, span[1]), 0
            )
        side = self.joints[at]
        return side and side._replace(path=self.brep.line((u, 0.0), (0.0, 1.0)))

    def land(self, cell: int) -> Ref:
        brep, row = self.brep, self.row
        patch = row.patch(cell)
        sides = []
        for border in (EDGE, HEEL):
            low, high = max(cell, row.limits[0][border]), min(cell + 1, row.limits[1][border])
            if low < high:
                ends = self.vertex(low, border), self.vertex(high, border)
                path = brep.line((0.0, float(border)), (1.0, 0.0))
                side = self._edge(patch.along_u(-border), (low - cell, high - cell), *ends, path)
                self.borders[border].append((side.edge, cell))
                sides.append(side.backward() if border else side)
        if left := self._joint(cell, patch.along_v(0), 0.0):
            sides.append(left.backward())
        if right := self._joint(cell + 1, patch.along_v(-1), 1.0):
            sides.append(right)
        for end in (0, 1):
            if cut := row.cut(cell, end):
                ends = self.vertex(*cut.start), self.vertex(*cut.end)
                side = self._edge(cut.curve, (0.0, 1.0), *ends, brep.spline(cut.path))
                self.cuts[end].append(side.edge)
                sides.append(side if end else side.backward())
        surface, following = brep.patch(patch), {side.start: side for side in sides}
        wire = [sides[0]]
        while len(wire) < len(sides):
            wire.append(following[wire[-1].end])
        return -brep.face(surface, [brep.on(side.edge, surface, side.path) for side in wire])

    def wall(self, border: int) -> tuple[Ref, _Gash]:
        """The rake face under the cutting edge, or the back under the heel."""
        brep, lands, row = self.brep, self.lands, self.row
        patch = lands.wall(row.gash, border)
        feet = patch.poles[[0, -1], 0]
        corners = [brep.vertex(point, _EDGE_TOLERANCE) for point in feet]
        ends = []
        for end in (0, 1):
            top, point = self.vertices[row.limits[end][border], border]
            ends.append(
                brep.line_edge(feet[end], (*point[:2], feet[end][2]), corners[end], top, _EDGE_TOLERANCE)
            )
        span = (feet[0][2], feet[1][2])
        if lands.teeth.helical:
            surface = brep.patch(patch)
            foot = brep.edge(brep.spline(patch.along_u(0)), span, corners[0], corners[1], _EDGE_TOLERANCE)
            brep.on(foot, surface, brep.line((0.0, 0.0), (1.0, 0.0)))
            for edge, z in zip(ends, span, strict=True):
                brep.on(edge, surface, brep.line((z, 0.0), (0.0, 1.0)))
            for edge, cell in self.borders[border]:
                brep.on(edge, surface, brep.spline(row.path_on_wall(cell, border)))
        else:
            x, y, _ = (patch.poles[0, 1] - feet[0]) / patch.v_knots[-1]
            surface = brep.plane(feet[0], (-y, x, 0.0), (0.0, 0.0, 1.0))
            foot = brep.edge(brep.line((*feet[0][:2], 0.0), (0.0, 0.0, 1.0)), span, corners[0], corners[1])
        top_edges = reverse([edge for edge, _ in self.borders[border]])
        face = brep.face(surface, [foot, ends[1], *top_edges, -ends[0]])
        return (face if border else -face), _Gash(foot, corners, ends)


def _floor(brep: Brep, lands: Lands, gash: int, back: _Gash, face: _Gash) -> tuple[Ref, list[Ref]]:
    """The gash's bottom behind a row, and its arcs in both end planes."""
    if lands.teeth.helical:
        patch = lands.floor(gash)
        arcs = [
            brep.spline_edge(patch.along_v(-end), back.corners[end], face.corners[end], _EDGE_TOLERANCE)
            for end in (0, 1)
        ]
        return -brep.quad(patch, back.foot, arcs[1], face.foot, arcs[0]), arcs
    floor, frame = lands.teeth.floor, lands.gash_frame(gash)
    centre, start = (moved(frame, (point.real, point.imag, 0.0)) for point in (floor.centre, floor.start))
    radius, sweep, sense = abs(floor.start - floor.centre), abs(floor.sweep), float(np.sign(floor.sweep))
    axis, x = (0.0, 0.0, sense), (start - centre) / radius
    surface = brep.cylinder(radius, centre, axis, x)
    arcs = []
    for end, z in enumerate(lands.ends):
        circle = brep.circle((*centre[:2], z), radius, axis, x)
        arc = brep.edge(circle, (0.0, sweep), back.corners[end], face.corners[end])
        arcs.append(brep.on(arc, surface, brep.line((0.0, sense * z), (1.0, 0.0))))
    brep.on(back.foot, surface, brep.line((0.0, 0.0), (0.0, sense)))
    brep.on(face.foot, surface, brep.line((sweep, 0.0), (0.0, sense)))
    wire = [arcs[0], face.foot, -arcs[1], -back.foot]
    return (brep.face(surface, wire) if sense > 0 else -brep.face(surface, reverse(wire))), arcs


def hob_solid(hob: Hob) -> Part.Solid:
    brep, lands = Brep(), hob.lands
    faces, rows = [], []
    for row in lands.rows():
        made = _RowBuilder(brep, lands, row)
        faces += [made.land(cell) for cell in row.cells()]
        (rake_face, face), (back_face, back) = made.wall(EDGE), made.wall(HEEL)
        faces += [rake_face, back_face]
        rows.append((made, face, back))
    rims: tuple[list[Ref], ...] = ([], [])
    for gash, (made, face, back) in enumerate(rows):
        floor, arcs = _floor(brep, lands, gash, back, rows[(gash + 1) % len(rows)][1])
        faces.append(floor)
        for end, rim in enumerate(rims):
            # A right-hand land climbs towards its heel, so the end planes meet the heel first.
            cuts = made.cuts[end][:: -1 if lands.teeth.thread.advance > 0 else 1]
            rim += [face.ends[end], *cuts, -back.ends[end], arcs[end]]
    lower, upper = (EndWire(rim, z) for rim, z in zip(rims, lands.ends, strict=True))
    return closed(brep, faces, lower, upper, hob.bore, (hob.steps, hob.steps))
