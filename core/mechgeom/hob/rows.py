"""The row of teeth behind one gash, and what the hob's two end planes leave of it.

The row's lands are numbered towards +Z. Along a land's edge or heel z may double back, but from edge
to heel it is linear. So an end plane crosses each line from edge to heel at most once, and the whole
trim follows from the places where it crosses the edge and the heel.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from ..framework.cancel import checkpoint
from ..framework.errors import FitError
from ..geometry.fitting import Patch, fit_curve, probes_of, require_within, with_poles
from ..geometry.frames import Array, Frame, moved, stack
from ..geometry.tolerances import HOB_SURFACE
from .lands import LandEdge, LandFace, Lies, RowPlace, StraightPath
from .surfaces import EDGE, HEEL, PATH_TOLERANCE, HobSurfaces

#: From one ``RowPlace.at`` to another.
Stretch = tuple[float, float]
#: Where a wall meets an end plane: outward from one ``at`` to another. None is the wall's foot.
WallEnd = tuple[float | None, float]
LOWER, UPPER = 0, 1
ON_WALL = Lies.ON_RAKE_FACE, Lies.ON_BACK
IN_END = Lies.IN_LOWER_END, Lies.IN_UPPER_END


def _overlaps(stretches: list[Stretch], low: float, high: float) -> list[Stretch]:
    return [(max(a, low), min(b, high)) for a, b in stretches if a < high and b > low]


class ToothRow:
    """Making one works out all that can fail. Surfaces stay within ``room`` of the end planes."""

    def __init__(self, surfaces: HobSurfaces, gash: int, whole_ends: bool, room: float) -> None:
        checkpoint()
        self.surfaces, self.gash = surfaces, gash
        teeth, blank = surfaces.teeth, len(surfaces.pieces) - 1
        tooth_length = 2 * max(float(abs(land.poles[..., 2]).max()) for land in surfaces.lands)
        #: For each land, its piece and the place of its tooth.
        self._lands: list[tuple[int, Frame]] = []
        for tooth in teeth.row(gash, surfaces.length + tooth_length + 2 * teeth.thread.pitch):
            stands = teeth.stands(gash, tooth, surfaces.length if whole_ends else math.inf)
            frame = teeth.place(gash, tooth)
            self._lands += [(piece, frame) for piece in (range(blank) if stands else [blank])]
        #: By end and border, each rising ``at`` where that plane crosses the cutting edge or the heel.
        self._crossings = [[self._crossed(z, border) for border in (EDGE, HEEL)] for z in surfaces.ends]
        self._kept = self._attached(self._where(lambda lower, upper: any(lower) and not all(upper)))
        self._borders = [self._where(lambda lower, upper, b=b: lower[b] > upper[b]) for b in (EDGE, HEEL)]
        self._cuts = [self._where(lambda *past, e=e: past[e][EDGE] != past[e][HEEL]) for e in (LOWER, UPPER)]
        self._end_faces = {
            (land, low): self._end_face(land, low, high, room)
            for land, low, high in self._faces()
            if _overlaps([*self._cuts[LOWER], *self._cuts[UPPER]], low, high)
        }

    # Where the end planes are

    def _crossed(self, z: float, border: int) -> list[float]:
        """A corner within the snap of the plane is taken as the crossing."""
        turns = self.surfaces.turning_points
        stations = np.concatenate([turns[piece][border] for piece, _ in self._lands])
        counts = [len(turns[piece][border]) for piece, _ in self._lands]
        stations += np.repeat([(k, frame[2, 3] - z) for k, (_, frame) in enumerate(self._lands)], counts, 0)
        at, over = stations.T
        clear = np.flatnonzero(abs(over) >= self.surfaces.snap)
        found = []
        for k in np.flatnonzero(np.diff(over[clear] > 0)):
            before, after = clear[k], clear[k + 1]
            if after > before + 1:
                found.append(float(at[before + abs(over[before:after]).argmin()]))
            else:
                found.append(self._root(at[before], at[after], border, z))
        return found

    def _root(self, low: float, high: float, border: int, z: float) -> float:
        land = int(low)
        piece, frame = self._lands[land]
        curve = self.surfaces.lands[piece].along_u(-border)
        return land + brentq(lambda t: curve(t)[2] + frame[2, 3] - z, low - land, high - land, xtol=1e-13)

    def _where(self, holds: Callable[..., bool]) -> list[Stretch]:
        """The stretches on which holds(lower, upper), told whether edge and heel are over each plane."""

        def held(stretch: Stretch) -> bool:
            return holds(
                *([bisect_right(ats, stretch[0]) % 2 == 1 for ats in end] for end in self._crossings)
            )

        stops = sorted({at for end in self._crossings for ats in end for at in ats})
        runs = (list(run) for inside, run in groupby(pairwise(stops), held) if inside)
        return [(run[0][0], run[-1][1]) for run in runs]

    def _outward(self, border: int, ats: list[float]) -> list[WallEnd]:
        if len(ats) > 1:
            ats = sorted(ats, key=lambda at: math.hypot(*self.point(RowPlace(at, border))[:2]))
        return list(zip([None, *ats[1::2]], ats[::2], strict=True))

    def _attached(self, runs: list[Stretch]) -> list[Stretch]:
        """Without the tips of overhanging teeth that an end plane cuts loose from their roots."""

        def run_of(at: float | None) -> Stretch | None:
            return None if at is None else next(run for run in runs if run[0] <= at <= run[1])

        links = [
            {run_of(inner), run_of(outer)}
            for end in (LOWER, UPPER)
            for border in (EDGE, HEEL)
            for inner, outer in self._outward(border, self._crossings[end][border])
        ]
        held: set[Stretch | None] = {None}
        for _ in runs:
            held = held.union(*(link for link in links if link & held))
        return [run for run in runs if run in held]

    def wall_ends(self, end: int, border: int) -> list[WallEnd]:
        kept = [at for at in self._crossings[end][border] if any(a <= at <= b for a, b in self._kept)]
        return self._outward(border, kept)

    def _share(self, at: float, end: int) -> float:
        """Where an end plane is, from 0 to 1, at a crossing or at the start of a land."""
        for border in (EDGE, HEEL):
            if at in self._crossings[end][border]:
                return border
        piece, frame = self._lands[int(at)]
        edge, heel = self.surfaces.lands[piece].poles[0, [0, -1], 2] + frame[2, 3]
        share = float((self.surfaces.ends[end] - edge) / (heel - edge))
        return share if _overlaps(self._cuts[end], at, at) else share > 0.5

    # Faces

    def point(self, place: RowPlace) -> Array:
        piece, frame = self._lands[int(place.at)]
        patch = self.surfaces.lands[piece]
        if place.at == int(place.at) and place.share in (EDGE, HEEL):
            return moved(frame, patch.poles[0, -int(place.share)])
        return moved(frame, patch.at(np.array([(place.at % 1, place.share)]))[0])

    def height_on_wall(self, at: float | None, border: int) -> float:
        if at is None:
            return 0.0
        return float(
            self.surfaces.gash_wall(border).height(math.hypot(*self.point(RowPlace(at, border))[:2]))
        )

    def path_on_wall(self, land: int, border: int) -> BSpline:
        piece, frame = self._lands[land]
        path = self.surfaces.wall_paths[piece][border]
        return with_poles(path, np.add(path.c, (frame[2, 3], 0.0)))

    def _faces(self) -> Iterator[tuple[int, float, float]]:
        for low, high in self._kept:
            for land in range(math.floor(low), math.ceil(high)):
                yield land, max(low, land), min(high, land + 1)

    def faces(self) -> Iterator[LandFace]:
        """In order along the row."""
        for land, low, high in self._faces():
            yield self._end_faces.get((land, low)) or self._face(land, low, high)

    def _face(self, land: int, low: float, high: float) -> LandFace:
        piece, frame = self._lands[land]
        patch = self.surfaces.lands[piece]
        patch, edges = Patch(moved(frame, patch.poles), patch.u_knots, patch.v_knots).rounded(), []
        for border in (EDGE, HEEL):
            curve, path = patch.along_u(-border), StraightPath((0.0, float(border)), (1.0, 0.0))
            for a, b in _overlaps(self._borders[border], low, high):
                ends = RowPlace(a, border), RowPlace(b, border)
                edges.append(LandEdge(ON_WALL[border], curve, (a - land, b - land), *ends, path, not border))
        for u, at in enumerate((low, high)):
            if at != land + u:
                continue
            first, last = sorted(float(self._share(at, end)) for end in (LOWER, UPPER))
            if first < last:
                ends, path = (
                    (RowPlace(at, first), RowPlace(at, last)),
                    StraightPath((float(u), 0.0), (0.0, 1.0)),
                )
                edges.append(
                    LandEdge(Lies.BETWEEN_LANDS, patch.along_v(-u), (first, last), *ends, path, u == 1)
                )
        for end in (LOWER, UPPER):
            edges += [
                self._cut(land, patch, end, stretch) for stretch in _overlaps(self._cuts[end], low, high)
            ]
        return LandFace(land, patch, edges)

    def _cut(self, land: int, patch: Patch, end: int, stretch: Stretch) -> LandEdge:
        """Where an end plane crosses a land, anticlockwise about Z: from edge towards heel."""
        thread = self.surfaces.teeth.thread
        # A right-hand land climbs towards its heel, so along the row a plane meets the heel first.
        start, stop = (
            RowPlace(at, self._share(at, end)) for at in stretch[:: -1 if thread.advance > 0 else 1]
        )
        # A snapped corner is a little off the plane, so the cut runs between its ends' own heights.
        heights = [self.point(place)[2] for place in (start, stop)]
        borders = BSpline.construct_fast(patch.u_knots, patch.poles[:, [0, -1], 2].copy(), patch.degrees[0])
        size = max(thread.tip_radius, thread.pitch)

        def trace(s: Array) -> Array:
            t = start.at - land + (stop.at - start.at) * s
            edge, heel = borders(t).T
            places = stack(t, (np.interp(s, (0, 1), heights) - edge) / (heel - edge))
            return np.c_[patch.at(places), size * places]

        both = fit_curve(trace, HOB_SURFACE / 2)
        curve, path = with_poles(both, both.c[:, :3]), with_poles(both, both.c[:, 3:] / size)
        probes = probes_of(both)
        require_within(patch.at(path(probes)), curve(probes), PATH_TOLERANCE)
        return LandEdge(IN_END[end], curve, (0.0, 1.0), start, stop, path, end == UPPER)

    def _end_face(self, land: int, low: float, high: float, room: float) -> LandFace:
        face, half = self._face(land, low, high), self.surfaces.length / 2
        if not face.reaches(half + room):
            return face
        cropped = face.cropped()
        try:
            return face.sheared(half, room) if cropped.reaches(half + room) else cropped
        except FitError:
            # The face is true on either surface. A loose bounding box is no reason to refuse the hob.
            return cropped
