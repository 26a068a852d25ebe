"""Where the output pivot may lie, found ray by ray from the arc's center.

With w the coupler point's offset from the center, r the radius, p = (|w|² − r²)/2, and the pivot at
distance f in direction u, the transmission angle μ obeys cos μ = |w·u − p/f| / r. That is linear in the
nearness 1/f, so each crank angle allows one interval of it, and so does the whole turn.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..framework.cancel import checkpoint
from ..framework.errors import FitError, NoConvergence
from ..geometry.frames import TAU, Array
from ..geometry.solvers import bisect, zoom
from .arc import DwellArc
from .base import runs
from .path import SAMPLES, CouplerPath, greatest, rates

#: Degrees. Links nearer than this to a straight line could change branch.
SINGULAR = 0.01

_RAYS = 360
_MAX_RAYS = 60_000
#: Crank angles added to either side of a place where the path crosses the circle: from 17 samples away
#: to a thousandth of one. A path that crosses more often than this only hugs the circle, and gets none.
_CLUSTER, _MAX_CROSSINGS = TAU / SAMPLES * 0.7 ** np.arange(-8, 20), 40
#: The turn is cut into at least so many blocks, of about so many samples at most. Each offers one peak.
_BLOCKS, _BLOCK_SAMPLES = 12, 400
#: The peaks of a ray that are refined, since between samples a lower one may be the highest.
_RIVALS = 3
#: Rays cast at a time, which bounds the memory and the wait for a checkpoint.
_BATCH = 2000


@dataclass(frozen=True, eq=False)
class PivotField:
    """One connected field of pivots that work: the two ends of each of its rays, in anticlockwise order."""

    near: Array
    far: Array
    #: Turns of the output for one of the crank.
    turns: int
    clipped: bool
    #: Whether it goes right round the arc's center, as it can where a given arc misses the curve.
    annular: bool

    @property
    def loops(self) -> list[Array]:
        """The outline, anticlockwise, and then any hole, clockwise. Each ends on its first point."""
        sides = [self.far, self.near[::-1]] if self.annular else [np.r_[self.far, self.near[::-1]]]
        return [np.r_[side, side[0]] for side in sides]

    @property
    def area(self) -> float:
        loops = (loop - loop[0] for loop in self.loops)
        return float(sum((loop[:-1].conj() * loop[1:]).imag.sum() / 2 for loop in loops))

    @property
    def perimeter(self) -> float:
        return float(sum(abs(np.diff(loop)).sum() for loop in self.loops))


class Rays:
    """The pivots for which the transmission angle stays above ``least_angle`` degrees."""

    def __init__(self, path: CouplerPath, arc: DwellArc, least_angle: float) -> None:
        self.path, self.arc = path, arc
        self._margin = math.radians(max(least_angle, SINGULAR))
        self._noise = arc.noise_on(path)
        self._crossings = self._find_crossings()
        #: The greatest distance from the arc's center to the path.
        self.greatest_distance = float(greatest(lambda at: abs(path(at) - arc.center), path.angles).value)
        # The bounds have poles where the path crosses the circle.
        angles = np.union1d(path.angles[:-1], self._clusters() % TAU)
        self._angles = np.r_[angles[-1] - TAU, angles, angles[0] + TAU]
        self._terms = self._terms_at(self._angles)
        poles = np.searchsorted(self._angles, self._crossings[:_MAX_CROSSINGS]).clip(1, len(angles))
        even = np.linspace(1, len(angles) + 1, max(_BLOCKS + 1, len(angles) // _BLOCK_SAMPLES)).astype(int)
        self._blocks = np.union1d(poles, even)

    def _gap(self, angles: Array) -> Array:
        gap = abs(self.path(angles) - self.arc.center) - self.arc.radius
        return np.where(abs(gap) < self._noise, 0, gap)

    def _find_crossings(self) -> Array:
        signs = np.sign(self._gap(self.path.angles))
        at = np.flatnonzero(signs[1:] != signs[:-1])
        low, high = self.path.angles[at], self.path.angles[at + 1]
        return bisect(lambda middle: np.sign(self._gap(middle)) == signs[at], low, high, 24)

    def _clusters(self) -> Array:
        if len(self._crossings) > _MAX_CROSSINGS:
            return np.zeros(0)
        # Near a change point the path races, yet samples must come well within a dead point's angle.
        pace = abs(rates(self.path, self._crossings)[0]) / self.arc.radius
        racing = pace * _CLUSTER[-1] > math.radians(SINGULAR) / 8
        both = np.r_[_CLUSTER, -_CLUSTER]
        closer = self._crossings[racing, None] + both * (_CLUSTER[-1] / _CLUSTER[0])
        return np.r_[(self._crossings[:, None] + both).ravel(), closer.ravel()]

    def _terms_at(self, angles: Array) -> Array:
        """(3, n): the product with (cos, sin, 1) of a direction is the least nearness allowed there."""
        w, r = self.path(angles) - self.arc.center, self.arc.radius
        gap = abs(w) - r
        on = abs(gap) < self._noise
        w = np.where(on, w * r / np.maximum(abs(w), 1e-300), w)
        p = np.where(on, 1e-13 * r * r, gap * (gap + 2 * r) / 2)
        return np.array([w.real / p, w.imag / p, -r * math.cos(self._margin) / abs(p)])

    def bounds(self, directions: Array, frame: float, tolerance: float) -> tuple[Array, Array, Array]:
        """The least and greatest nearness in directions (n,), and the crank angle that sets the latter.

        The least is the peak of ``_terms_at`` over the turn, and the greatest is minus that of the opposite
        ray. A peak is taken from the samples, and then from the path itself at the top of a parabola.
        Out to the corners of the ``frame``, a pivot at either nearness is true to ``tolerance``.
        """
        cos, sin = np.cos(directions), np.sin(directions)
        rays = np.c_[np.r_[cos, -cos], np.r_[sin, -sin], np.ones(2 * len(cos))]
        owners, best = self._peaks(rays)
        mine, three = rays[owners], best + np.arange(-1, 2)[:, None]
        (a, b, c), (ya, yb, yc) = self._angles[three], np.einsum("ijk,ki->jk", self._terms[:, three], mine)
        # A bound is a ratio with |p| below it; cleared of that, it peaks like a parabola (Dinkelbach).
        values, (pa, pb, pc) = yb, -1 / self._terms[2, three]
        for _ in range(2):
            middle = (yb - values) * pb
            left, right = (b - a) * (middle - (yc - values) * pc), (c - b) * (middle - (ya - values) * pa)
            peak = b + ((c - b) * right - (b - a) * left) / np.maximum(2 * (left + right), 1e-200)
            values = np.maximum(values, np.einsum("ik,ki->k", self._terms_at(np.clip(peak, a, c)), mine))
        order = np.lexsort((values, owners))
        top = order[np.r_[np.diff(owners[order]) > 0, True]]
        slack = tolerance * np.maximum(values[top] ** 2, 0.5 / frame**2)
        low, high = np.split(self._confirmed(rays, best[top], values[top], slack), 2)
        return low, -high, b[top[len(low) :]]

    def _confirmed(self, rays: Array, samples: Array, peaks: Array, slack: Array) -> Array:
        """The ``peaks`` (n,) beside these samples, searched afresh where they may be ``slack`` too low.

        A fourth sample gives the cubic term that the parabola left out. That tilts its top, and a parabola
        of bend k with a slope s still has s²/4k to rise.
        """
        four = samples + np.arange(-1, 3)[:, None]
        four[3] -= 4 * (four[3] == len(self._angles))
        x, terms = self._angles[four], self._terms[:, four]
        cleared = (peaks - np.einsum("ijk,ki->jk", terms, rays)) / terms[2]
        bends = np.diff(np.diff(cleared, axis=0) / np.diff(x, axis=0), axis=0) / (x[2:] - x[:2])
        slope = (bends[1] - bends[0]) / (x[3] - x[0]) * (x[2] - x[0]) ** 2 / 2
        doubtful = np.flatnonzero(slope**2 * abs(terms[2, 1]) > 4 * abs(bends[0]) * slack)
        if len(doubtful):

            def nearness(angles: Array) -> Array:
                return np.einsum("ikj,ki->kj", self._terms_at(angles), rays[doubtful])

            found = zoom(nearness, x[0, doubtful], x[2, doubtful], [9] * 10).value
            peaks[doubtful] = np.where(found <= (peaks + slack)[doubtful], peaks[doubtful], found)
        if np.isnan(peaks).any():
            raise NoConvergence
        return peaks

    def _peaks(self, rays: Array) -> tuple[Array, Array]:
        """For rays (n, 3): the index of the ray and of the sample at each of their highest few peaks."""
        best = np.empty((len(self._blocks) - 1, len(rays)), int)
        for k, (start, end) in enumerate(pairwise(self._blocks)):
            checkpoint()
            best[k] = start + (rays @ self._terms[:, start:end]).argmax(axis=1)
        before, here, after = (np.einsum("ijk,ki->jk", self._terms[:, best + k], rays) for k in (-1, 0, 1))
        peaks = np.where((here >= np.maximum(before, after)) | (here == here.max(axis=0)), here, -np.inf)
        top = np.argsort(-peaks, axis=0)[:_RIVALS]
        rank, owners = np.nonzero(np.isfinite(np.take_along_axis(peaks, top, 0)))
        return owners, best[top[rank, owners], owners]

    def _seeds(self) -> Array:
        """Even directions, and those at which a notch between them could hide."""
        gap = abs(self._gap(self.path.angles[:-1]))
        turning = (gap - np.roll(gap, 1)) * (gap - np.roll(gap, -1)) > 0
        special = np.r_[self._crossings, self.path.angles[:-1][turning]]
        toward = np.angle(self.path(special[:: 1 + len(special) // 200]) - self.arc.center)
        half = (toward[:, None] + self._margin * np.array([-1, 0, 1])).ravel()
        return np.unique(np.round(np.r_[np.arange(_RAYS) * TAU / _RAYS, half, half + np.pi] % TAU, 12))

    def pivot_fields(self, frame: float, tolerance: float) -> list[PivotField]:
        """The fields within a square of half-width ``frame``, as polygons true to ``tolerance``.

        The gap between two rays is halved until the ends of the middle ray lie on the chords. A field
        thinner than 8 tolerances on average is left out, since its edges could not be told apart.
        """

        def cast(directions: Array) -> Array:
            """Rows of direction, nearness of the far and near ends, and whether the frame clips."""
            batches = np.array_split(directions, 1 + len(directions) // _BATCH)
            low, high, _ = np.hstack([self.bounds(batch, frame, tolerance / 2) for batch in batches])
            edge = np.maximum(abs(np.cos(directions)), abs(np.sin(directions))) / frame
            return np.array([directions, np.maximum(low, edge), high, low < edge])

        rays = cast(self._seeds())
        rays = np.c_[rays, rays[:, 0] + [TAU, 0, 0, 0]]
        pending = np.ones(rays.shape[1] - 1, bool)
        while len(at := np.flatnonzero(_unsettled(rays, pending, tolerance))):
            if rays.shape[1] > _MAX_RAYS:
                raise FitError(float(_strays(rays[:, :-2], rays[:, 1:-1], rays[:, 2:]).max()), tolerance)
            middle = cast((rays[0, at] + rays[0, at + 1]) / 2)
            strays = _strays(rays[:, at], middle, rays[:, at + 1]) > tolerance
            pending[:] = False
            pending[at] = strays
            pending = np.insert(pending, at + 1, strays)
            rays = np.insert(rays, at + 1, middle, axis=1)
        directions, low, high, clipped = rays[:, :-1]
        found = []
        for run in runs(high > low):
            checkpoint()
            near, far = (self.arc.center + np.exp(1j * directions[run]) / end[run] for end in (high, low))
            # The winding is counted well inside the field, away from both of its tips.
            widest = int(np.argmax(abs(far - near) * np.sin(np.linspace(0.1, 3, len(run)))))
            turns = self.path.turns_round((near[widest] + far[widest]) / 2)
            field = PivotField(near, far, turns, bool(clipped[run].any()), len(run) == len(directions))
            if field.area > 4 * tolerance * field.perimeter:
                found.append(field)
        return found


def _unsettled(rays: Array, pending: Array, tolerance: float) -> Array:
    """Which of the n gaps between ``rays`` (4, n + 1) need a ray through their middle."""
    directions, low, high, _ = rays
    room = high - low
    inside = room > 0
    # Next to a peak that could reach zero between rays, a region or a gap may hide.
    size = abs(room[:-1])
    before, after = np.roll(size, 1), np.roll(size, -1)
    near_miss = (size <= before) & (size <= after) & (2 * size < np.maximum(before, after))
    wanted = (pending & (inside[:-1] | inside[1:])) | (inside[:-1] != inside[1:])
    wanted |= near_miss | np.roll(near_miss, -1)
    return wanted & (np.diff(directions) > tolerance / 4 * np.minimum(low[:-1], low[1:]))


def _strays(first: Array, middle: Array, last: Array) -> Array:
    """How far the ends of the middle ray lie off the chords between its neighbours' ends."""
    inside = np.array([rays[2] > rays[1] for rays in (first, middle, last)])
    a, b, c = (np.exp(1j * rays[0]) / np.maximum(rays[1:3], rays[1]) for rays in (first, middle, last))
    chord = np.maximum(abs(c - a), 1e-150)
    place = (b - a) * (c - a).conj() / chord**2
    # A point near one end of the chord says little about the rest, which only the two rays hem in.
    lopsided = abs(place.imag) * chord / np.maximum(4 * place.real * (1 - place.real), 1e-6)
    off = np.maximum(abs(place.imag) * chord, np.minimum(lopsided, abs(b) * (last[0] - first[0])))
    return np.where(inside.all(axis=0), off.max(axis=0), np.where(inside.any(axis=0), np.inf, 0))
