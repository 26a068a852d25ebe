"""The toothed ring of a crown below its worm: one gap, as a hob no longer than the worm leaves it.

Most of the gap is the print of the hob's two ends. Each point starts on that print, and is pushed out to
wherever the rest of the hob cuts deeper.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.optimize import brentq

from ...framework.errors import FitError
from ...generation.short_hob_sweep import ShortHobSweep
from ...geometry import tolerances
from ...geometry.fitting import Patch
from ...geometry.frames import Array, cylindrical
from ...geometry.lands import Cylinder, Torus
from ...geometry.patch_grid import LandBorder, PatchGrid, PointGrids, fit_patch_grid
from ...geometry.solvers import last_positive
from ..screw.thread import Thread

FLOOR, FILLET, FLANK = range(3)
#: (side, part) of each row, in the order of rising polar angle.
ROWS = ((-1, FLANK), (-1, FILLET), (-1, FLOOR), (1, FLOOR), (1, FILLET), (1, FLANK))


def _turn(side: int, part: int, v: Array) -> Array:
    """The direction in which a row's points are pushed, from straight down."""
    return side * math.pi / 2 * (v if part == FILLET else np.full_like(v, part == FLANK))


def tip_height(distance: float, throat: Array | float, radius: Array) -> Array:
    return -np.sqrt(np.maximum(throat**2 - (radius - distance) ** 2, 0))


@dataclass(frozen=True)
class CrownGap:
    """Teeth from radius ``inner`` to ``outer``, whose tips lie ``throat`` from the worm's axis."""

    sweep: ShortHobSweep[Thread]
    inner: float
    outer: float
    throat: float
    #: Also follow creases that lie in the fillets alone. That takes twice as long, and is seldom needed.
    every_crease: bool = False

    @property
    def tip_land(self) -> Torus:
        return Torus(self.sweep.center_distance, self.throat, 1.5 * math.pi)

    def top(self, radius: Array) -> Array:
        return tip_height(self.sweep.center_distance, self.throat, radius)

    def _lag(self, radius: Array) -> Array:
        """How far the print of either end lies from the gap's middle."""
        return self.sweep.rolling_radius * self.sweep.end(radius) - self.sweep.length / 2

    @cached_property
    def _band(self) -> tuple[float, float]:
        """The radii between which an end's cut stops at a crease. At the outer one, the prints meet."""
        rolling = self.sweep.rolling_radius
        meet = brentq(lambda radius: float(self._lag(np.array(radius))), rolling, 2 * rolling, xtol=1e-13)
        return max(rolling - 3 * (meet - rolling), self.inner), meet

    def _print(self, part: int, radius: Array, v: Array) -> tuple[Array, Array, Array]:
        """Height, r2·χ of the middle, and half width, of one end's print, less its lag."""
        sweep, hob = self.sweep, self.sweep.hob
        joint, centre, offset = hob.rounding(1)
        across = sweep.center_distance - radius * np.cos(sweep.end(radius))
        if part == FLANK:
            height = -(1 - v) * np.sqrt(joint**2 - across**2) + v * self.top(radius)
            half = hob.flank(np.hypot(across, height))[0]
        else:
            turn = (part == FILLET) * v * (math.pi / 2 + math.atan(hob.flank(joint)[1]))
            height = -np.sqrt((centre + hob.tip_rounding * np.cos(turn)) ** 2 - across**2)
            half = offset + hob.tip_rounding * np.sin(turn)
        return height, hob.advance * np.arctan2(height, across), half

    def _cutter(self, side: int, part: int, radius: Array, v: Array) -> Array:
        """Where along the hob a row is cut: 1 at one end, far inside, to -1 at the other, far outside."""
        radius, v = np.broadcast_arrays(radius, v)
        height, middle, half = self._print(part, radius, v)
        angle = (middle + side * (half + abs(self._lag(radius)))) / self.sweep.rolling_radius
        found = self._pushed(*(a.ravel() for a in (radius, height, angle, _turn(side, part, v))))
        psi = self.sweep.deepest(radius.ravel(), *found).at.reshape(radius.shape)
        return side * psi / self.sweep.end(radius)

    @cached_property
    def _leaps(self) -> dict[tuple[int, int], Array]:
        """The place on the hob that ``_cutter`` leaps over at the crease, at a few v of each row.

        Only for sides whose crease is off the radius where the prints meet, as at small lead angles.
        """
        (low, high), v = self._band, np.linspace(0, 1, 7)[:, None]
        radii, leaps = low + (high - low) * np.linspace(0, 1.03, 60), {}
        for side in (-1, 1):
            places = {part: self._cutter(side, part, radii, v) for part in (FILLET, FLANK)}
            on_end = (places[FLANK] > 0.999).sum(axis=1)
            if self.every_crease or (on_end.max() > 6 and on_end.min() < (radii < high).sum()):
                for part, cuts in places.items():
                    at = np.diff(cuts).argmin(axis=1)[:, None]
                    leaps[side, part] = np.take_along_axis(cuts, at + np.arange(2), 1).mean(axis=1)
        return leaps

    def _crease(self, side: int, part: int, v: Array) -> Array:
        low, high = self._band
        if (side, part) not in self._leaps:
            return np.full(len(v), high)
        leaps = self._leaps[side, part]
        middle = np.interp(v, np.linspace(0, 1, len(leaps)), leaps)[:, None]

        def before(share: Array) -> Array:
            return self._cutter(side, part, low + 1.03 * (high - low) * share, v[:, None]) - middle

        return low + 1.03 * (high - low) * last_positive(before, len(v), 6, 6)

    @cached_property
    def _feet(self) -> dict[int, float]:
        return {side: float(self._crease(side, FILLET, np.zeros(1))[0]) for side in (-1, 1)}

    def _split(self, side: int, part: int, v: Array) -> Array:
        """The radius between the two columns: on the crease, if the ring holds that."""
        (low, high), margin = self._band, 0.02 * (self.outer - self.inner)
        if high < self.inner or low > self.outer:
            return np.full(len(v), (self.inner + self.outer) / 2)
        if part == FLOOR:
            radius = (1 - v) * (self._feet[-1] + self._feet[1]) / 2 + v * self._feet[side]
        else:
            radius = self._crease(side, part, v)
        return np.clip(radius, self.inner + margin, self.outer - margin)

    def _pushed(self, radius: Array, height: Array, angle: Array, turn: Array) -> tuple[Array, Array]:
        """Height and angle where rays meet the gap's wall. They leave ``turn`` from straight down."""
        sweep, module = self.sweep, self.sweep.hob.module
        height, angle, psi = height.copy(), angle.copy(), np.zeros_like(radius)
        down, along, nudge = np.cos(turn), np.sin(turn) / radius, 1e-6 * module
        live = np.arange(len(radius))
        for _ in range(8):
            psi[live], depth = sweep.deepest(radius[live], height[live], angle[live])
            live = live[abs(depth) > 1e-2 * tolerances.tooth_gap(module)]
            if not len(live):
                break
            for _ in range(3):
                step = np.array([[0], [nudge]])
                here, there = sweep.penetration(
                    radius[live],
                    height[live] - step * down[live],
                    angle[live] + step * along[live],
                    psi[live],
                )
                way = here / np.maximum((here - there) / nudge, 0.2)
                height[live] -= way * down[live]
                angle[live] += way * along[live]
        return height, angle

    def _ridge(self, radius: Array) -> Array:
        """How far from the floor's middle the cuts of the hob's halves meet. They may leave a ridge."""
        sweep, hob = self.sweep, self.sweep.hob
        under = np.minimum(np.arccos(np.minimum(sweep.center_distance / radius, 1)), sweep.end(radius))
        lag = sweep.rolling_radius * under - radius * np.sin(under)
        height, middle, half = self._print(FLOOR, radius, np.zeros(1))
        # From each side, find where its own half stops cutting deeper. A flat floor may lie between.
        sides = np.array([-1, 1])[:, None, None]
        span = 0.9 * (half + abs(self._lag(radius)))

        def leads(share: Array) -> Array:
            angle = middle[:, None] + sides * span[:, None] * (1 - 2 * share.reshape(2, len(radius), -1))
            rho, h, chi = np.broadcast_arrays(radius[:, None], height[:, None], angle / sweep.rolling_radius)
            h, chi = (a.reshape(rho.shape) for a in self._pushed(*(a.ravel() for a in (rho, h, chi, 0 * h))))
            own = sides * np.where(lag < 0, -1, 1)[:, None]
            near, far = sweep.deepest(rho, h, chi, np.array([own, -own])).value
            return (near - far).reshape(share.shape) - 0.1 * tolerances.tooth_gap(hob.module)

        first, last = last_positive(leads, 2 * len(radius), 3, 5).reshape(2, -1)
        # While the prints overlap there is no ridge, and the plain middle will do.
        apart = np.minimum(abs(lag) / half, 1)
        return span * (first - last) * apart**2 * (3 - 2 * apart)

    def _rays(
        self, side: int, part: int, edges: tuple[Array, Array], u: Array, v: Array, ridges: dict[float, float]
    ) -> Array:
        """Radius, height, angle and direction (4, len(u), len(v)) for a patch between two ``edges``."""
        u = u[:, None]
        radius = (1 - u) * edges[0] + u * edges[1]
        # The lag's size, with no kink inside the column.
        lags = [self._lag(edge) for edge in edges]
        bow = self._lag(radius) - (1 - u) * lags[0] - u * lags[1]
        lag = (1 - u) * abs(lags[0]) + u * abs(lags[1]) + np.sign(lags[0] + lags[1]) * bow
        height, middle, half = self._print(part, radius, v)
        angle = (middle + side * (half + lag)) / self.sweep.rolling_radius
        if part == FLOOR:
            if new := sorted(set(radius[:, 0].tolist()) - set(ridges)):
                ridges.update(zip(new, self._ridge(np.array(new)).tolist(), strict=True))
            ridge = middle + np.array([ridges[at] for at in radius[:, 0].tolist()])[:, None]
            angle = (1 - v) * ridge / self.sweep.rolling_radius + v * angle
        return np.array(np.broadcast_arrays(radius, height, angle, _turn(side, part, v)))

    def _points(self, us: Sequence[Array], vs: Sequence[Array], ridges: dict[float, float]) -> PointGrids:
        rays = {}
        for row, (side, part) in enumerate(ROWS):
            v = vs[row] if side > 0 else 1 - vs[row][::-1]
            split = self._split(side, part, v)
            for column, edges in enumerate(((0 * v + self.inner, split), (split, 0 * v + self.outer))):
                rays[column, row] = self._rays(side, part, edges, us[column], v, ridges)
        radius, height, angle, turn = np.concatenate([ray.reshape(4, -1) for ray in rays.values()], axis=1)
        height, angle = self._pushed(radius, height, angle, turn)
        parts = np.split(
            cylindrical(radius, angle, height), np.cumsum([r[0].size for r in rays.values()])[:-1]
        )
        grids = {cell: part.reshape(*rays[cell].shape[1:], 3) for cell, part in zip(rays, parts, strict=True)}
        grids = {(column, row): grid[:, :: ROWS[row][0]] for (column, row), grid in grids.items()}
        # Neighbours get the very same border.
        for row in range(len(ROWS)):
            grids[1, row][0] = grids[0, row][-1]
        for column, row in grids:
            if row:
                grids[column, row][:, 0] = grids[column, row - 1][:, -1]
        return grids

    @cached_property
    def patches(self) -> PatchGrid:
        """Two columns, with u outward, of the rows ``ROWS``."""
        last = len(ROWS) - 1
        borders = [
            LandBorder((k, row), end, self.tip_land) for k in (0, 1) for row, end in ((0, 0), (last, -1))
        ]
        for column, end, radius in ((0, 0, self.inner), (1, -1, self.outer)):
            borders += [LandBorder((column, row), end, Cylinder(radius), 1) for row in range(len(ROWS))]
        nodes = (8, 8), (5, 6, 4, 4, 6, 5)
        points, tolerance = partial(self._points, ridges={}), tolerances.tooth_gap(self.sweep.hob.module)
        try:
            return fit_patch_grid(points, self.sweep.depth, borders, nodes, tolerance)
        except FitError:
            if self.every_crease:
                raise
        return replace(self, every_crease=True).patches

    def columns(self) -> list[list[Patch]]:
        return [[self.patches[column, row] for row in range(len(ROWS))] for column in (0, 1)]


@lru_cache(maxsize=8)
def gap_of(sweep: ShortHobSweep[Thread], inner: float, outer: float, throat: float) -> CrownGap:
    """Shared, so that a new layout, bore or hub does not fit the teeth again."""
    return CrownGap(sweep, inner, outer, throat)
