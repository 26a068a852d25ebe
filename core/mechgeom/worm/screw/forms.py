"""The flank forms of DIN 3975, each as the axial section of a thread as thick as its gap."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from ...geometry.frames import Array

FORMS = ("ZA", "ZI", "ZN", "ZK")


@dataclass(frozen=True)
class FlankForm:
    """``section`` maps radius to half the axial thickness and its slope. The form ends at radius ``foot``."""

    section: Callable[[Array], tuple[Array, Array]]
    foot: float = 0.0


def archimedean(pitch: float, radius: float, angle: float) -> FlankForm:
    """ZA: straight in the axial section."""
    slope = -math.tan(angle)
    return FlankForm(lambda r: (pitch / 4 + slope * (r - radius), np.full(np.shape(r), slope)))


def involute(pitch: float, radius: float, angle: float, advance: float) -> FlankForm:
    """ZI. Inside the base cylinder the flank goes on radially, as a gear's does."""
    base = advance / math.tan(math.acos(math.cos(math.atan(advance / radius)) * math.cos(angle)))
    at_pitch = math.sqrt((radius / base) ** 2 - 1)
    at_base = pitch / 4 + advance * (at_pitch - math.atan(at_pitch))

    def section(r: Array) -> tuple[Array, Array]:
        r = np.maximum(r, base)
        roll = np.sqrt((r / base) ** 2 - 1)
        return at_base - advance * (roll - np.arctan(roll)), -advance * roll / r

    return FlankForm(section, base)


def convolute(pitch: float, radius: float, angle: float, advance: float) -> FlankForm:
    """ZN: straight in the plane square to the middle of the gap.

    At height t the tool's half width is b = b0 + t·k; it stands b·sin γ beside the axial plane.
    """
    lead = math.atan(advance / radius)
    sin, cos, k = math.sin(lead), math.cos(lead), math.tan(angle)

    def half_gap(t: Array | float, b: Array | float) -> Array:
        return b * cos + advance * np.arctan2(b * sin, t)

    width = brentq(
        lambda b: half_gap(math.sqrt(max(radius**2 - (b * sin) ** 2, 0)), b) - pitch / 4,
        0,
        min(pitch, radius / sin),
        xtol=1e-14,
    )
    b0 = width - k * math.sqrt(radius**2 - (width * sin) ** 2)
    stretch = 1 + (k * sin) ** 2
    foot = abs(b0 * sin) / math.sqrt(stretch)

    def section(r: Array) -> tuple[Array, Array]:
        r = np.maximum(r, foot * 1.001 + 1e-9)
        root = np.sqrt(stretch * (r * r - foot**2))
        t = (root - b0 * k * sin**2) / stretch
        return pitch / 2 - half_gap(t, b0 + k * t), (advance * b0 * sin / r - k * cos * r) / root

    return FlankForm(section, foot)


def milled(
    pitch: float, radius: float, angle: float, advance: float, distance: float, low: float
) -> FlankForm:
    """ZK: the envelope of a double cone whose axis is ``distance`` away and tilted by the lead angle γ.

    The cone's circle of radius R has half width b. It touches the thread at the angle φ where the normal,
    which meets the tool's axis at k, is square to the screw motion. The form is needed down to ``low``.
    """
    lead = math.atan(advance / radius)
    sin, cos, tan = math.sin(lead), math.cos(lead), math.tan(angle)

    def touch(depth: Array, width: float) -> tuple[Array, Array]:
        """Radius and half gap cut by the circle that reaches ``depth`` inside the pitch cylinder."""
        R, b = distance - radius + depth, width - depth * tan
        k = b - R / tan
        along, across = distance * cos + advance * sin, k * sin
        ratio = (distance * sin - advance * cos) / tan / np.hypot(along, across)
        phi = np.arctan2(across, along) + np.arcsin(np.clip(ratio, -1, 1))
        x, side = distance - R * np.cos(phi), R * np.sin(phi)
        y, z = side * cos - b * sin, side * sin + b * cos
        return np.hypot(x, y), z - advance * np.arctan2(y, x)

    width, depth = pitch / 4 * cos, 0.0
    for _ in range(50):
        r, gap = touch(np.array([depth, depth + 1e-6 * pitch]), width)
        step = (r[0] - radius) * 1e-6 * pitch / (r[0] - r[1])
        miss = gap[0] + (gap[1] - gap[0]) * step / (1e-6 * pitch) - pitch / 4
        depth, width = depth + step, width - miss * cos
        if abs(miss) + abs(step) < 1e-13 * distance:
            break
    outer = min(1.2 * pitch, 0.98 * (distance - radius))
    r, gap = touch(np.linspace(-outer, radius, 4 * 200 + int(60 * radius / pitch)), width)
    # The envelope turns back on itself where the tool starts to undercut the thread.
    ends = np.flatnonzero((np.diff(r) >= 0) | (r[:-1] < low))
    last = int(ends[0]) if len(ends) else len(r) - 1
    foot = float(r[last])
    if last < 4:
        return FlankForm(archimedean(pitch, radius, angle).section, math.inf)
    spline = CubicSpline(r[last::-1], pitch / 2 - gap[last::-1])

    def section(r: Array) -> tuple[Array, Array]:
        inside = np.clip(r, foot, spline.x[-1])
        slope = spline(inside, 1)
        return spline(inside) + slope * (r - inside), slope

    return FlankForm(section, foot)
