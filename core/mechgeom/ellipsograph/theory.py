"""Toropygin's closed forms, rearranged so that circles and zero offsets divide by nothing.

Throughout, a and b are the template's semi-axes along X and Y, d is the offset, and the true
ellipse has semi-axes A = a + d and B = b + d. Points are complex. ErrorCurve are positive outside it.
"""

from __future__ import annotations

import cmath
import math

import numpy as np

from ..geometry.frames import Array
from ..geometry.solvers import newton


def normal_worst(a: float, b: float, d: float) -> tuple[float, complex]:
    """The greatest error of an offset along the normal, and its point (equations 3 and 9 to 11).

    There both ellipses share a normal, at the angle θ, and the template's tangent is h from the center.
    """
    m = 1 + 2 * d / (a + b)
    h = math.sqrt((2 * a * b + d * (a + b)) / (2 * m))
    normal = cmath.rect(1, math.atan2(math.sqrt(a + d + m * a), math.sqrt(b + d + m * b)))
    point = complex(a * a * normal.real, b * b * normal.imag) / h + d * normal
    return d * (a - b) ** 2 / ((a + b + 2 * d) * (a + b + 2 * h)), point


def radial_worst(a: float, b: float, d: float) -> tuple[float, complex]:
    """The greatest error of an offset along the radius, and its point: the root of the cubic (14).

    tan²φ = (B² − k·b²)/(k·a² − A²), with k³ = (AB(A² − B²)/(ab(a² − b²)))², here in logarithms.
    """
    q, both = d * (a - b), a + b + 2 * d
    if q == 0:
        return 0.0, complex(a + d)
    u, v, w = math.log1p(q / (b * (a + d))), math.log1p(q / (b * both)), math.log1p(-q / (a * both))
    rise, run = abs(math.expm1(2 * (u + v) / 3)), abs(math.expm1(2 * (w - u) / 3))
    ray = cmath.rect(1, math.atan2(b * math.sqrt(rise), a * math.sqrt(run)))
    drawn = float(radius(a, b, ray)) + d
    return drawn - float(radius(a + d, b + d, ray)), drawn * ray


def normal_limit(a: float, b: float) -> float:
    """What the greatest error along the normal tends to as the offset grows."""
    return (a - b) ** 2 / (4 * (a + b))


def radial_limit(a: float, b: float) -> float:
    """The same along the radius. The worst place tends to the template's radius r."""
    r = (2 * (a * b) ** 2 / (a + b)) ** (1 / 3)
    return 0.0 if a == b else abs((a - r) * (1 - (a + r) * b * b / (r * r * (a + b))))


def radius(a: float, b: float, ray: Array | complex) -> Array:
    """From the center to the ellipse along unit vectors."""
    return a * b / np.hypot(b * ray.real, a * ray.imag)


def past_ellipse(a: float, b: float, points: Array, directions: Array) -> Array:
    """How far points lie beyond the place where lines through them leave the ellipse."""
    p, n = (z.real / a + 1j * z.imag / b for z in (points, directions))
    along, across = (p * n.conj()).real, (p * n.conj()).imag
    return (along - np.sqrt(np.maximum(abs(n) ** 2 - across**2, 0))) / abs(n) ** 2


def distance(a: float, b: float, points: Array) -> Array:
    """The shortest distance to the ellipse, positive outside.

    The foot is (a²x/(s + c), b²y/s) with c = a² − b². It lies on the ellipse scaled by √(p + q), below.
    The inverse of that is concave and nearly straight in s, so Newton's method rises to 1 without overshoot.
    """
    x, y = abs(points.real), abs(points.imag)
    if a < b:
        a, b, x, y = b, a, y, x
    y, c = np.maximum(y, 1e-13 * b), a * a - b * b

    def equation(s: Array) -> tuple[Array, Array]:
        p, q = (a * x / (s + c)) ** 2, (b * y / s) ** 2
        inverse = 1 / np.sqrt(p + q)
        return inverse - 1, (p / (s + c) + q / s) * inverse / (p + q)

    s = newton(equation, np.maximum(b * y, a * x - c), 1e-14, steps=100)
    return (s - b * b) * np.hypot(x / (s + c), y / s)
