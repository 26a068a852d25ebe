"""An instrument that follows an elliptical template."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from ..framework.errors import below
from ..geometry.fitting import fit_curve
from ..geometry.frames import TAU, Array, xy
from ..geometry.solvers import highest_peak
from ..geometry.tolerances import DRAWN_CURVE, SKETCH
from . import theory
from .model import (
    EXACT,
    NORMAL,
    RADIAL,
    SIMILARITY,
    DrawnCurve,
    ErrorCurve,
    GreatestError,
    InwardLimit,
    NoTemplate,
)

#: The least semi-axis that an inward offset may leave, and the least that advice leaves, in mm.
_LEAST, _SAFE = 100 * SKETCH, 0.001
#: A small or slender ellipse is fitted within the first share of its minor radius. Rounding allows no
#: less than the second share of its major radius.
_FINE, _FINEST = 1e-5, 1e-11
_ROUND = np.linspace(0, TAU, 721)


def _trace(group: str, a: float, b: float, d: float, s: Array) -> tuple[Array, Array]:
    """The ellipse (a, b) offset by d, and the offset's directions.

    s lies between the ellipse's own parameter and the direction's angle, so neither runs away.
    """
    lean = math.sqrt(a / b if group == RADIAL else b / a)
    circle = np.cos(s) + 1j * lean * np.sin(s)
    circle /= abs(circle)
    points = a * circle.real + 1j * b * circle.imag
    directions = points if group == RADIAL else b * circle.real + 1j * a * circle.imag
    directions = directions / abs(directions)
    return points + d * directions, directions


def offset_ellipse(group: str, a: float, b: float, d: float, tolerance: float = DRAWN_CURVE) -> DrawnCurve:
    """The ellipse (a, b) offset by d: one quarter, and its mirror images."""
    first = fit_curve(
        lambda t: xy(_trace(group, a, b, d, t * TAU / 4)[0]),
        min(tolerance, max(_FINE * (min(a, b) + d), _FINEST * (max(a, b) + d))),
        nodes=np.linspace(0, 1, 33),
    )
    first.c[0], first.c[-1] = (a + d, 0), (0, b + d)
    second = BSpline(1 - first.t[::-1], first.c[::-1] * [-1, 1], first.k)
    pieces = [first, second, *(BSpline(half.t, -half.c, half.k) for half in (first, second))]
    return DrawnCurve(pieces, (a + d, b + d) if d == 0 or a == b else None)


def _ellipse(a: float, b: float) -> DrawnCurve:
    return offset_ellipse(NORMAL, a, b, 0)


@dataclass(frozen=True)
class EllipticSetup:
    """``a`` and ``b`` are the template's semi-axes along X and Y; either may be the greater."""

    group: str
    a: float
    b: float
    offset: float

    def at(self, offset: float) -> EllipticSetup:
        return dataclasses.replace(self, offset=offset)

    @property
    def radii(self) -> tuple[float, float]:
        """The true ellipse's semi-axes, which the drawn curve shares."""
        if self.group == SIMILARITY:
            scale = 1 + self.offset / max(self.a, self.b)
            return self.a * scale, self.b * scale
        return self.a + self.offset, self.b + self.offset

    @property
    def size(self) -> float:
        return 2 * max(self.radii)

    @property
    def is_exact(self) -> bool:
        return self.group in (SIMILARITY, EXACT) or self.a == self.b or self.offset == 0

    @property
    def inward_limit(self) -> InwardLimit:
        short, long = sorted((self.a, self.b))
        depth, safe, sharpest = short - _LEAST, short - _SAFE, short**2 / long
        if self.group == SIMILARITY:
            return InwardLimit(
                long * (1 - _LEAST / short), long * (1 - _SAFE / short), "shrinks the ellipse to nothing"
            )
        if self.group == NORMAL and sharpest < depth:
            return InwardLimit(sharpest, min(sharpest, safe), "makes cusps at the ends of the major axis")
        if self.group == RADIAL and short < long:
            return InwardLimit(depth, safe, "pinches the curve into cusps at the center")
        return InwardLimit(depth, safe, "shrinks the minor axis to nothing")

    def worst(self) -> GreatestError:
        if self.is_exact:
            return GreatestError(0.0, complex(self.radii[0]))
        closed_form = theory.normal_worst if self.group == NORMAL else theory.radial_worst
        return GreatestError(*closed_form(self.a, self.b, self.offset))

    def limit_error(self) -> float:
        if self.group in (SIMILARITY, EXACT):
            return 0.0
        return (theory.normal_limit if self.group == NORMAL else theory.radial_limit)(self.a, self.b)

    def _drawn(self, s: Array) -> tuple[Array, Array]:
        if self.is_exact:
            return _trace(NORMAL, *self.radii, 0, s)
        return _trace(self.group, self.a, self.b, self.offset, s)

    def max_distance(self) -> float:
        if self.is_exact or self.group == NORMAL:
            # At the worst point the template's normal is the true ellipse's too.
            return abs(self.worst().error)
        quarter = np.linspace(0, TAU / 4, 513)
        return float(
            highest_peak(lambda s: abs(theory.distance(*self.radii, self._drawn(s)[0])), quarter, 2).value
        )

    def errors(self) -> ErrorCurve:
        points, directions = self._drawn(_ROUND)
        if self.is_exact:
            return ErrorCurve(points, directions, np.zeros(len(points)), np.zeros(len(points)))
        error = theory.past_ellipse(*self.radii, points, directions)
        return ErrorCurve(points, directions, error, theory.distance(*self.radii, points))

    def drawing(self) -> DrawnCurve:
        if self.is_exact:
            return _ellipse(*self.radii)
        return offset_ellipse(self.group, self.a, self.b, self.offset)

    def corrected(self) -> DrawnCurve:
        a, b, d = self.a, self.b, self.offset
        short, long = sorted((a, b))
        if self.group == EXACT:
            return _ellipse(long + d, long + d)
        if self.group == SIMILARITY:
            if short + d < _LEAST:
                depth = below(short - _SAFE)
                raise NoTemplate("its Offset leaves no minor axis", f"an Offset from {-depth:g} mm up")
            return _ellipse((a + d) * long / (long + d), (b + d) * long / (long + d))
        if self.group == NORMAL and d * (long - 2 * short) >= short**2 and d > 0:
            sharpest, most = (short + d) ** 2 / (long + d), below(short**2 / (long - 2 * short))
            raise NoTemplate(
                f"the true ellipse's ends, of radius {sharpest:.4g} mm, are sharper than its Offset "
                "can draw, and the template would have cusps",
                f"an Offset of at most {most:g} mm",
            )
        return offset_ellipse(self.group, a + d, b + d, -d)

    def template_points(self) -> Array:
        return _trace(NORMAL, self.a, self.b, 0, _ROUND)[0]

    def target_points(self) -> Array:
        return _trace(NORMAL, *self.radii, 0, _ROUND)[0]
