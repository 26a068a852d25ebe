"""The face that a land gives, and a smaller surface for one that an end plane cuts.

A kernel bounds a face by the poles of its surface, trimmed or not, so a surface should not reach far
past the hob's ends.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from ..geometry.fitting import Patch, fit_curve, fit_patch, probes_of, require_within
from ..geometry.frames import Array, stack
from ..geometry.tolerances import HOB_SURFACE
from .surfaces import PATH_TOLERANCE

#: A sheared surface runs on past its face by at most this share of the land, and so rises ahead of the
#: cutting edge by at most this share of the radius.
_MOST_SPARE, _MOST_RISE = 0.15, 0.005
#: About as many as the bend of a hyperbola takes, which saves rounds of refining.
_FIRST_NODES = 21


class Lies(Enum):
    """Where an edge of a land is."""

    ON_RAKE_FACE = auto()
    ON_BACK = auto()
    BETWEEN_LANDS = auto()
    IN_LOWER_END = auto()
    IN_UPPER_END = auto()


class RowPlace(NamedTuple):
    """``at`` is a land's number in its row plus its parameter; ``share`` runs from cutting edge to heel."""

    at: float
    share: float


class StraightPath(NamedTuple):
    origin: tuple[float, float]
    direction: tuple[float, float]

    def __call__(self, t: Array) -> Array:
        return np.add(self.origin, t[:, None] * self.direction)


class LandEdge(NamedTuple):
    lies: Lies
    curve: BSpline
    span: tuple[float, float]
    start: RowPlace
    end: RowPlace
    #: In the parameters of the face's patch, at the curve's own.
    path: BSpline | StraightPath
    #: Whether the face's wire runs the same way as the curve.
    forward: bool


class LandFace(NamedTuple):
    """``edges`` make one wire, anticlockwise in the patch's parameters, but are in no order."""

    land: int
    patch: Patch
    edges: list[LandEdge]

    def _ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        places = np.concatenate([edge.path(np.linspace(*edge.span, 33)) for edge in self.edges])
        (u0, v0), (u1, v1) = np.clip([places.min(axis=0), places.max(axis=0)], 0, 1).tolist()
        return (u0, u1), (v0, v1)

    def reaches(self, z: float) -> bool:
        return bool(abs(self.patch.poles[..., 2]).max() > z)

    def cropped(self) -> LandFace:
        """On the same surface, less the rows and columns that the face does not use."""
        return self._replace(patch=self.patch.within(*self._ranges()))

    def sheared(self, half_length: float, room: float) -> LandFace:
        """On a surface whose border follows the end planes at z = ±``half_length``, within ``room``.

        At each parameter the face covers the shares from max(0, one plane) to min(1, the other). Those
        limits have kinks, so the new surface runs between hyperbolas that lie just outside them.
        """
        (first, last), old = self._ranges()[0], self.patch
        radii, heights = np.hypot(*old.poles[:, [0, -1], :2].T), old.poles[:, [0, -1], 2]
        borders = BSpline(old.u_knots, heights, old.degrees[0])
        climb, fall = abs(np.diff(heights)).max(), (radii[0] - radii[1]).max()
        spare = min(_MOST_SPARE, 0.8 * room / climb, _MOST_RISE * radii.max() / fall)

        def limits(t: Array) -> tuple[Array, Array]:
            edge, heel = borders(t).T
            ahead, behind = np.sort([(z - edge) / (heel - edge) for z in (-half_length, half_length)], axis=0)
            low = (ahead + np.hypot(ahead, 2 * spare)) / 2 - spare
            return low, (1 + behind - np.hypot(1 - behind, 2 * spare)) / 2 + spare

        def surface(u: Array, v: Array) -> Array:
            t = first + (last - first) * u
            low, high = limits(t)
            places = stack(t[:, None], low[:, None] + (high - low)[:, None] * v)
            return old.at(places.reshape(-1, 2)).reshape(len(u), len(v), 3)

        patch = fit_patch(surface, HOB_SURFACE / 2, nodes=(_FIRST_NODES, 6))
        sizes = np.array([np.linalg.norm(np.diff(patch.poles, axis=k), axis=-1).sum(k).max() for k in (0, 1)])

        def laid(edge: LandEdge) -> LandEdge:
            start, stop = edge.span

            def places(s: Array) -> Array:
                t, share = edge.path(start + (stop - start) * s).T
                low, high = limits(t)
                return stack((t - first) / (last - first), (share - low) / (high - low)) * sizes

            fit = fit_curve(places, HOB_SURFACE / 4, nodes=np.linspace(0, 1, _FIRST_NODES))
            path = BSpline(start + (stop - start) * fit.t, fit.c / sizes, fit.k)
            probes = np.r_[probes_of(path), np.linspace(start, stop, 33)]
            require_within(patch.at(path(probes)), edge.curve(probes), PATH_TOLERANCE)
            return edge._replace(path=path)

        return LandFace(self.land, patch, [laid(edge) for edge in self.edges])
