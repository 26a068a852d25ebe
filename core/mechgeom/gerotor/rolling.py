"""A rotor rolling on a rack, and the radii on which that gives a rack with no cusp."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ..generation.planar_rolling import RackContact, cusp_margin, rack_of_outline
from ..geometry.frames import Array
from ..geometry.solvers import zoom
from .rotor import GerotorRotor

_HALF_LOBE = np.linspace(0, 0.5, 251)


class RackFault(Enum):
    NORMALS_MISS = "gives no rack, as some of the rotor's normals miss that circle"
    CUSP = "gives a rack with a cusp, which cannot cut the whole lobe"


@dataclass(frozen=True)
class RollingRotor:
    """The rotor with an even layer of ``stock`` on it."""

    rotor: GerotorRotor
    stock: float

    @property
    def least_radius(self) -> float:
        """The farthest that any of the rotor's normals passes from its axis."""
        return self.rotor.eccentricity * self.rotor.lobes

    def _outline(self, psi: Array) -> tuple[Array, Array]:
        point, normal = self.rotor.profile(psi)
        return point + self.stock * np.exp(1j * normal) if self.stock else point, normal

    def contact(self, psi: Array, radius: float) -> RackContact:
        return rack_of_outline(*self._outline(psi), radius)

    def _margins_at(self, t: Array) -> Callable[[Array | float], Array]:
        """The cusp margins at these places on a lobe, as a function of the rolling radius."""
        psi = self.rotor.lobe_angles(t)
        outline, curvature = self._outline(psi), self.rotor.curvature(psi)
        curvature = curvature / (1 + self.stock * curvature)
        return lambda radius: cusp_margin(rack_of_outline(*outline, radius), curvature)

    @cached_property
    def _margins(self) -> Callable[[Array | float], Array]:
        return self._margins_at(_HALF_LOBE)

    def _margin(self, radius: float) -> float:
        """The least over a lobe; the rack has no cusp while it is positive."""
        near, step = _HALF_LOBE[self._margins(radius).argmin()], _HALF_LOBE[1]
        return -float(zoom(lambda t: -self._margins_at(t)(radius), near - step, near + step, [401]).value)

    def fault(self, radius: float) -> RackFault | None:
        if radius <= self.least_radius:
            return RackFault.NORMALS_MISS
        return None if self._margin(radius) > 0 else RackFault.CUSP

    def valid_radii(self, wanted: list[float], most: float) -> tuple[float, float] | None:
        """The interval of radii with no fault, up to ``most``; None if there is none.

        It is the one round the first ``wanted`` radius that is valid, or else round the safest radius.
        """
        least = self.least_radius * (1 + 1e-9)
        # Closer together at the small end, where a narrow interval lies.
        radii = least + (most - least) * np.linspace(0, 1, 120) ** 2
        margins = self._margins(radii[:, None]).min(axis=1)
        inside = next((radius for radius in wanted if not self.fault(radius)), 0.0)
        if not inside:
            k = int(margins.argmax())
            near = radii[max(k - 1, 0)], radii[min(k + 1, len(radii) - 1)]
            inside = minimize_scalar(lambda r: -self._margin(r), bounds=near, method="bounded").x
            if self.fault(inside):
                return None

        def edge(beyond: Array, end: float) -> float:
            return brentq(self._margin, inside, beyond[0], xtol=1e-7) if len(beyond) else end

        bad = radii[~(margins > 0)]
        return edge(bad[bad < inside][::-1], least), edge(bad[bad > inside], most)
