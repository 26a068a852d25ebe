"""A planar outline and the rack on which it rolls: each from the other. Points are complex numbers.

The part rolls on a circle of radius r about its origin. At roll φ its point p lies at p·e^(−iφ) + i·r·φ
in the rack's frame, where the rack's material is at larger x. A point touches the other profile when its
normal passes through the pitch point (Willis's law; Litvin, Gear Geometry and Applied Theory).

These give one candidate for each point. Where ``cusp_margin`` is positive all along a smooth outline,
the candidates are the rack. Elsewhere they loop, and the caller must trim them. All arrays broadcast.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..geometry.frames import Array


class RackContact(NamedTuple):
    """Where and when points of an outline touch their rack."""

    rolling_radius: Array | float
    #: From the rack's X axis to the part's outward normal there.
    normal: Array
    #: φ.
    roll: Array
    #: From the pitch point to the contact, along that normal.
    distance: Array

    @property
    def point(self) -> Array:
        """In the rack's frame."""
        return self.rolling_radius * (1 + 1j * self.roll) + self.distance * np.exp(1j * self.normal)

    @property
    def beside_pitch_point(self) -> Array:
        """How far along the rack the contact is from the pitch point."""
        return self.distance * np.sin(self.normal)


def rack_of_outline(point: Array, normal: Array, radius: Array | float) -> RackContact:
    """For points whose outward normals have the unwrapped polar angles ``normal``.

    A normal that misses the rolling circle is taken where it comes nearest.
    """
    seen = point * np.exp(-1j * normal)
    lean = np.arcsin(np.clip(-seen.imag / radius, -1, 1))
    roll, distance = normal - lean, seen.real - radius * np.cos(lean)
    return RackContact(radius, lean, roll, distance)


def outline_of_rack(point: Array, normal: Array | float, radius: float) -> Array:
    """The points that these points of a rack cut. ``normal`` is as in ``RackContact``."""
    beside = (point.real - radius) * np.tan(normal)
    return (point.real + 1j * beside) * np.exp(1j * (point.imag - beside) / radius)


def cusp_margin(contact: RackContact, curvature: Array) -> Array:
    """A length with the sign of the contact's travel along the rack; 0 at a singular point.

    ``curvature`` is the outline's, positive where convex. This is the Euler-Savary equation for a rack.
    """
    radius, normal, _, distance = contact
    return radius * np.cos(normal) - distance + curvature * distance**2
