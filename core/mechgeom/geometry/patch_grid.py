"""The faces of one tooth gap: grids of patches that share their borders, and the turned lands between."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.interpolate import BSpline

from ..framework.errors import FitError
from .fitting import Patch, refined
from .frames import Array, stack

#: Patches by (column, row). Columns follow u along the tooth; rows follow v across the gap.
Skin: TypeAlias = dict[tuple[int, int], Patch]
Grids: TypeAlias = dict[tuple[int, int], Array]

_ROUNDS, _MANY_POINTS, _MOST_POINTS = 14, 4_000, 30_000


@dataclass(frozen=True)
class Cylinder:
    radius: float

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        """The surface's v nearest to points of the meridian plane, and their distance from it."""
        return height, abs(radius - self.radius)


@dataclass(frozen=True)
class Torus:
    """The part of a torus about Z that lies near the angle ``facing`` round its tube."""

    major: float
    minor: float
    facing: float = math.pi
    height: float = 0.0

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        ray = (radius - self.major + 1j * (height - self.height)) * np.exp(-1j * self.facing)
        return self.facing + np.angle(ray), abs(abs(ray) - self.minor)


@dataclass(frozen=True, eq=False)
class Turned:
    """A surface of revolution whose ``meridian`` maps height to (radius, height)."""

    meridian: BSpline

    def locate(self, radius: Array, height: Array) -> tuple[Array, Array]:
        return height, abs(radius - self.meridian(height)[..., 0])


Land: TypeAlias = Cylinder | Torus | Turned


class Border(NamedTuple):
    """The first (0) or last (-1) border of a patch that runs with u (``way`` 0) or v (1) lies on a land."""

    cell: tuple[int, int]
    end: int
    land: Land
    way: int = 0


def off_land(land: Land, points: Array) -> Array:
    return land.locate(np.hypot(points[..., 0], points[..., 1]), points[..., 2])[1]


def turned_over(patch: Patch) -> Patch:
    """After half a turn about X, with both parameters reversed so that they run as before."""
    return Patch(patch.poles[::-1, ::-1] * (1, -1, -1), 1 - patch.u_knots[::-1], 1 - patch.v_knots[::-1])


def mirrored(patch: Patch, height: float) -> Patch:
    """The image in the plane z = ``height``, with u reversed so that the normal is the image too."""
    x, y, z = np.moveaxis(patch.poles[::-1], -1, 0)
    return Patch(stack(x, y, 2 * height - z), 1 - patch.u_knots[::-1], patch.v_knots)


def _probes(nodes: Array) -> Array:
    """Three in each span. A border that misses its crease errs close to it, so two are moved there."""
    shares = np.tile([0.2, 0.5, 0.8], (len(nodes) - 1, 1))
    shares[0, :2], shares[-1, 1:] = (0.04, 0.35), (0.65, 0.96)
    return (nodes[:-1, None] + np.diff(nodes)[:, None] * shares).ravel()


def _degree(nodes: Array) -> int:
    return min(len(nodes) - 1, 5)


def _spread(nodes: Array, errors: Array, tolerance: float) -> Array:
    """Nodes placed so that each span should miss by a little under the tolerance."""
    need = np.clip((errors / (0.7 * tolerance)) ** 0.2, 0.7, 4)
    total = np.r_[0, np.cumsum(need)]
    return np.interp(np.linspace(0, total[-1], max(math.ceil(total[-1]), len(nodes)) + 1), total, nodes)


def fit_skin(
    points: Callable[[Sequence[Array], Sequence[Array]], Grids],
    depth: Callable[[Array], Array],
    borders: Sequence[Border],
    nodes: tuple[Sequence[int], Sequence[int]],
    tolerance: float,
) -> Skin:
    """Interpolate ``points`` (the nodes of each column, of each row) until ``depth`` is small between them.

    ``nodes`` are the numbers to start with.
    """
    both = [[np.linspace(0, 1, count) for count in counts] for counts in nodes]
    us, vs = both
    worst = math.inf
    for attempt in range(_ROUNDS):
        grids = points(us, vs)
        if not all(np.isfinite(grid).all() for grid in grids.values()):
            raise FitError(math.inf, tolerance)
        skin = {
            (i, j): Patch.through(us[i], vs[j], grid, (_degree(us[i]), _degree(vs[j])))
            for (i, j), grid in grids.items()
        }
        pu, pv = ([_probes(at) for at in way] for way in both)
        probes = [
            (way, cell[way], grid)
            for cell, patch in skin.items()
            for way, grid in enumerate(
                (patch(pu[cell[0]], vs[cell[1]]), patch(us[cell[0]], pv[cell[1]]).swapaxes(0, 1))
            )
        ]
        misses = abs(depth(np.concatenate([grid.reshape(-1, 3) for *_, grid in probes])))
        parts = np.split(misses, np.cumsum([grid.size // 3 for *_, grid in probes])[:-1])
        found = [(way, k, miss) for (way, k, _), miss in zip(probes, parts, strict=True)]
        for cell, end, land, way in borders:
            curve = (skin[cell].along_u, skin[cell].along_v)[way](end)
            found.append((way, cell[way], off_land(land, curve((pu, pv)[way][cell[way]]))))
        errors = [[np.zeros(len(at) - 1) for at in way] for way in both]
        for way, k, miss in found:
            errors[way][k] = np.maximum(errors[way][k], miss.reshape(len(errors[way][k]), -1).max(axis=1))
        worst = max(float(error.max()) for way in errors for error in way)
        if worst <= tolerance:
            return skin
        # The tolerance lets the two directions' misses add up. Where nodes are dear, measure their sum.
        if worst <= 2 * tolerance and sum(grid.size // 3 for grid in grids.values()) > _MANY_POINTS:
            middles = [patch(pu[i][1::3], pv[j][1::3]).reshape(-1, 3) for (i, j), patch in skin.items()]
            if abs(depth(np.concatenate(middles))).max() <= 2 * tolerance:
                return skin
        for way, lists in enumerate(both):
            for k, error in enumerate(errors[way]):
                if error.max() > tolerance:
                    lists[k] = (_spread if attempt < 3 else refined)(lists[k], error, tolerance)
        if not math.isfinite(worst) or sum(len(us[i]) * len(vs[j]) for i, j in skin) > _MOST_POINTS:
            break
    raise FitError(worst, tolerance)
