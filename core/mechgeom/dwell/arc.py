"""The circle whose greatest distance from a stretch of the path is least."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from ..framework.cancel import checkpoint
from ..framework.errors import NoConvergence
from ..geometry.frames import Array
from .path import CouplerPath, greatest

#: The fit ends after so many linear programs, or when one promises less than this share of gain. Only a
#: radius that suits the curve badly takes them all, and ``deviation`` measures whatever arc results.
_PROGRAMS, _LEAST_GAIN = 40, 1e-6
#: Samples in the first program, and peaks of the error that each may add.
_FIRST_SAMPLES, _NEW_PEAKS = 25, 40
#: In half-lengths of the stretch: an error that is only rounding, and the step for slopes.
_ROUNDING, _STEP = 1e-13, 1e-6


@dataclass(frozen=True)
class DwellArc:
    center: complex
    radius: float

    def deviation(self, path: CouplerPath, start: float, end: float) -> float:
        """The path's greatest distance from the circle, between two crank angles."""
        window = path.between(start, end)
        return float(greatest(lambda at: abs(abs(path(at) - self.center) - self.radius), window).value)

    def noise_on(self, path: CouplerPath) -> float:
        """How far from the circle the path still counts as on it.

        Where the user drew an arc, the spline that stands for it ripples about it, and each ripple would
        notch the regions. A curve that only happens to keep close over a short window is taken as it is.
        """
        gaps = abs(path.points - self.center) - self.radius
        close = (abs(gaps[1:]) < path.noise) & (abs(gaps[:-1]) < path.noise)
        rounding = 1e-12 * self.radius
        # Even at a vertex, a smooth curve crosses its minimax circle only four times.
        if np.count_nonzero(close & (gaps[1:] * gaps[:-1] <= 0)) > 4:
            return path.noise + rounding
        pieces = np.searchsorted(np.sort(path.corners), path.angles[:-1], "right")
        for piece in np.unique(pieces[close]):
            points = path.points[None, :-1][:, pieces == piece]
            center, radius = least_squares_circles(points)
            if abs(abs(points - center) - radius).max() < path.noise:
                return path.noise + rounding
        return rounding


def flattest(path: CouplerPath) -> float:
    """The radius from which an arc is a straight line: a kilometre, or 1000 sizes of a longer curve."""
    return max(1e6, 1000 * path.size)


def fit_arc(path: CouplerPath, start: float, end: float, radius: float = 0.0) -> DwellArc | None:
    """The minimax arc, of ``radius`` if that is given. None where the path is as good as straight."""
    points = path(path.between(start, end, 2001))
    middle = points[len(points) // 2]
    scale = float(abs(points - middle).max())
    points = (points - middle) / scale
    # The algebraic fit a·|z|² + b·x + c·y + d = 0 starts it, and holds for a straight line too.
    terms = np.c_[abs(points) ** 2, points.real, points.imag]
    a, b, c = np.linalg.svd(terms - terms.mean(axis=0), full_matrices=False)[2][-1]
    normal = -complex(b, c) * (1 if a >= 0 else -1)
    local = points * np.exp(-1j * np.angle(normal))

    def distances(circle: Array) -> Array:
        """From the circle that crosses the local x axis at ``shift``, with its center towards ``tilt``."""
        shift, tilt, curvature = *circle[:2], scale / radius if radius else circle[2]
        z = (local - shift) * np.exp(-1j * tilt)
        return (curvature * abs(z) ** 2 - 2 * z.real) / (1 + abs(1 - curvature * z))

    guess = np.array([0, 0, 2 * abs(a) / max(abs(normal), 1e-9)])
    shift, tilt, *free = _minimax(distances, guess[:2] if radius else guess)
    curvature = 1 / radius if radius else free[0] / scale
    if not radius and abs(curvature) * flattest(path) < 1:
        return None
    center = middle + np.exp(1j * np.angle(normal)) * (scale * shift + np.exp(1j * tilt) / curvature)
    return DwellArc(complex(center), radius or float(1 / abs(curvature)))


def _minimax(residuals: Callable[[Array], Array], guess: Array) -> Array:
    """The unknowns (2 or 3,) for which the greatest of the ``residuals`` (n,) is least.

    Osborne and Watson's method: solve the linearised problem as a linear program, and halve its step until
    the error falls. Only a few even samples and the peaks found so far take part, as in Remez's exchange.
    On a short stretch the slopes are nearly dependent, so the program is posed in an orthogonal basis.
    """
    errors = residuals(guess)
    used = np.linspace(0, len(errors) - 1, _FIRST_SAMPLES).astype(int)
    for _ in range(_PROGRAMS):
        checkpoint()
        worst = abs(errors).max()
        if not np.isfinite(worst):
            raise NoConvergence
        if worst < _ROUNDING:
            break
        padded = np.r_[0, abs(errors), 0]
        peaks = np.flatnonzero((padded[1:-1] >= padded[:-2]) & (padded[1:-1] >= padded[2:]))
        used = np.union1d(used, peaks[np.argsort(-padded[peaks + 1])[:_NEW_PEAKS]])
        slopes = [
            (residuals(guess + h) - residuals(guess - h))[used] / (2 * _STEP)
            for h in _STEP * np.eye(len(guess))
        ]
        basis, factor = np.linalg.qr(np.transpose(slopes))
        plan = linprog(
            np.r_[np.zeros(len(guess)), 1],
            np.c_[np.r_[basis, -basis], -np.ones(2 * len(used))],
            np.r_[-errors[used], errors[used]] / worst,
            bounds=(None, None),
        )
        if not plan.success or plan.fun > 1 - _LEAST_GAIN:
            break
        step = np.linalg.lstsq(factor, plan.x[:-1] * worst, rcond=None)[0]
        for share in 0.5 ** np.arange(20):
            trial = residuals(guess + share * step)
            if abs(trial[used]).max() < worst:
                break
        else:
            break
        guess, errors = guess + share * step, trial
    return guess


def least_squares_circles(points: Array) -> tuple[Array, Array]:
    """The center and radius of the least-squares circle of each row (Kåsa's fit)."""
    mean = points.mean(axis=1, keepdims=True)
    z = points - mean
    squares = abs(z) ** 2
    spread, skew, moment = (each.mean(axis=1, keepdims=True) for each in (squares, z * z, z * squares))
    center = (spread * moment - skew * moment.conj()) / (spread**2 * (1 + 1e-12) - abs(skew) ** 2 + 1e-200)
    return mean + center, np.sqrt(spread + abs(center) ** 2)
