"""Faces on patches, with edges that need not be whole borders of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_lsq_spline

from ..framework.errors import FitError
from .fitting import Curve, Patch, fit_curve, segment, with_poles
from .frames import Array, stack
from .patch_grid import turned_over
from .solvers import newton, worst

_DEGREE, _SAMPLES = 5, 49


class Trim(NamedTuple):
    """An edge in space, and its path in a patch's (u, v) at the same parameter, from 0 to 1."""

    curve: BSpline
    path: BSpline


@dataclass(frozen=True, eq=False)
class TrimmedFace:
    """``lower`` and ``upper`` are the edges that run with u; ``first`` and ``last`` run with v."""

    patch: Patch
    lower: Sequence[Trim]
    upper: Sequence[Trim]
    first: Sequence[Trim]
    last: Sequence[Trim]

    @classmethod
    def whole(cls, patch: Patch) -> TrimmedFace:
        with_u = ([Trim(patch.along_u(-v), segment((0, v), (1, v)))] for v in (0, 1))
        with_v = ([Trim(patch.along_v(-u), segment((u, 0), (u, 1)))] for u in (0, 1))
        return cls(patch, *with_u, *with_v)

    def grids(self, count: int) -> Iterator[Array]:
        """Points (count, count, 3) that cover the face, a grid for each edge of its trimmed side."""
        t = np.linspace(0, 1, count)
        whole, trimmed = sorted((self.lower, self.upper), key=len)
        for _, path in trimmed:
            u, v = path(t).T
            across = np.linspace(whole[0].path.c[0, 1], v, count, axis=1)
            yield points_at(self.patch, np.repeat(u, count), across.ravel()).reshape(count, count, 3)

    def turned_over(self) -> TrimmedFace:
        """After half a turn about X, with every parameter reversed so that it runs as before."""

        def turned(trims: Sequence[Trim]) -> list[Trim]:
            return [
                Trim(_backward(curve, curve.c * (1, -1, -1)), _backward(path, 1 - path.c))
                for curve, path in reversed(trims)
            ]

        return TrimmedFace(
            turned_over(self.patch), *map(turned, (self.upper, self.lower, self.last, self.first))
        )


def _backward(spline: BSpline, poles: Array) -> BSpline:
    return BSpline.construct_fast(1 - spline.t[::-1], np.ascontiguousarray(poles[::-1]), spline.k)


def points_at(patch: Patch, u: Array, v: Array, by_v: int = 0) -> Array:
    """The points (n, 3) at pairs of parameters, or their derivative by v."""
    rows = BSpline(patch.u_knots, patch.poles, patch.degrees[0])(u)
    basis = BSpline(patch.v_knots, np.eye(patch.poles.shape[1]), patch.degrees[1])(v, by_v)
    return np.einsum("ij,ijk->ik", basis, rows)


def trim_along(
    patch: Patch, span: tuple[float, float], v_at: Callable[[Array], Array], tolerance: float
) -> Trim:
    """The edge v = v_at(u) over a span of u. Its path leads within ``tolerance`` of its curve."""
    middle = np.full(2, np.mean(span))
    size = float(np.linalg.norm(points_at(patch, middle, np.array([0.5, 1.0]), 1), axis=1).max())

    def both(t: Array) -> Array:
        u = (1 - t) * span[0] + t * span[1]
        v = v_at(u)
        return np.c_[points_at(patch, u, v), size * v]

    fit = _lean_fit(both, tolerance)
    u = np.interp(_greville(fit), (0, 1), span)
    return Trim(with_poles(fit, fit.c[:, :3]), with_poles(fit, stack(u, fit.c[:, 3] / size)))


def _lean_fit(curve: Curve, tolerance: float) -> BSpline:
    """As ``fit_curve``, but it tries a few even spans by least squares first, since every pole is stored
    again for each tooth.
    """
    t = (1 - np.cos(np.linspace(0, np.pi, _SAMPLES))) / 2
    points = curve(t)
    if not np.isfinite(points).all():
        raise FitError(np.inf, tolerance)
    for spans in range(1, _SAMPLES // _DEGREE):
        fit = make_lsq_spline(t, points, np.pad(np.linspace(0, 1, spans + 1), _DEGREE, "edge"), _DEGREE)
        fit.c[[0, -1]] = points[[0, -1]]
        if worst(np.linalg.norm(fit(t) - points, axis=1)) <= 0.9 * tolerance:
            return fit
    return fit_curve(curve, tolerance)


def _greville(spline: BSpline) -> Array:
    """The poles with which this basis gives the parameter itself."""
    return np.convolve(spline.t[1:-1], np.full(spline.k, 1 / spline.k), "valid")


def _nearest(curve: BSpline, points: Array, guess: Array, tolerance: float) -> Array:
    """The parameters of the feet of points that lie close to a curve."""

    def along(t: Array) -> tuple[Array, Array]:
        tangent = curve(t, 1)
        speed = np.linalg.norm(tangent, axis=-1)
        return ((curve(t) - points) * tangent).sum(axis=-1) / speed, speed

    return newton(along, guess, tolerance / 100, longest=0.1)


def shared_edge(
    borders: tuple[BSpline, BSpline], spans: Array, ends: Array, tolerance: float
) -> tuple[Trim, Trim]:
    """The edge between the last border of one patch and the first of the next, with its path on each.

    The ``borders`` follow one curve, each within ``tolerance``, but at their own pace. The edge runs midway
    between them, between the points ``ends`` (2, 3). ``spans`` (2, 2) are about where those lie on each.
    """
    first, second = borders
    spans = np.array([_nearest(*each, tolerance) for each in zip(borders, (ends, ends), spans, strict=True)])
    size = float(np.linalg.norm(second(np.linspace(spans[1, 0], spans[1, 1], 5), 1), axis=1).max())

    def both(t: Array) -> Array:
        on_first = first(np.interp(t, (0, 1), spans[0]))
        v = _nearest(second, on_first, np.interp(t, (0, 1), spans[1]), tolerance)
        return np.c_[(on_first + second(v)) / 2, size * v]

    fit = _lean_fit(both, tolerance / 2)
    curve = with_poles(fit, np.vstack([ends[0], fit.c[1:-1, :3], ends[1]]))
    v = np.r_[spans[1, 0], fit.c[1:-1, 3] / size, spans[1, 1]]
    paths = segment((1, spans[0, 0]), (1, spans[0, 1])), with_poles(fit, stack(0.0, v))
    t = np.concatenate([np.linspace(a, b, 5) for a, b in pairwise(np.unique(fit.t))])
    gaps = (
        np.linalg.norm(border(path(t)[:, 1]) - curve(t), axis=1)
        for border, path in zip(borders, paths, strict=True)
    )
    if (gap := worst(*gaps)) > 2 * tolerance:
        raise FitError(gap, 2 * tolerance)
    return Trim(curve, paths[0]), Trim(curve, paths[1])
