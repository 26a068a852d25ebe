"""A good output pivot for a region, for users who have not picked one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.frames import Array
from .base import acute, transmission_cosine
from .dyad import Dyad
from .rays import Patch
from .region import DwellRegion

#: The share by which an output as long as the region's reach must better the transmission angle.
_LENGTH_COST = 0.22
_SHARES = np.linspace(0.1, 0.9, 9)[:, None]


def _candidates(region: DwellRegion, patches: list[Patch]) -> Array:
    """Pivots spread evenly in direction and in nearness over each patch."""
    center, found = region.arc.center, []
    for patch in patches:
        directions = np.unwrap(np.angle(patch.near - center))
        rays = np.unique(np.searchsorted(directions, np.linspace(directions[0], directions[-1], 33)[1:-1]))
        near, far = (1 / (end[rays] - center) for end in (patch.near, patch.far))
        found.append((center + 1 / (near + _SHARES * (far - near))).ravel())
    return np.concatenate(found)


def _choices(region: DwellRegion) -> Iterator[list[Patch]]:
    yield region.patches
    yield region.rough_patches(region.min_transmission_angle)
    if region.min_transmission_angle:
        yield region.rough_patches(0)


def best_pivot(region: DwellRegion, motion: str = "Any", rough: bool = False) -> complex | None:
    """The pivot with the best transmission angle for its distance; within the drawn regions if it can be."""
    path, arc = region.curve.path, region.arc
    for patches in [region.rough_patches(0)] if rough else _choices(region):
        wanted = [patch for patch in patches if motion in ("Any", "Crank" if patch.turns else "Rocker")]
        if not wanted:
            continue
        pivots = _candidates(region, sorted(wanted, key=lambda patch: -patch.area)[:12])
        spans = abs(path.points[:: len(path.points) // 500] - pivots[:, None])
        lengths = abs(pivots - arc.center)
        cosines = transmission_cosine(np.array([spans.min(axis=1), spans.max(axis=1)]), arc.radius, lengths)
        merit = acute(abs(cosines).max(axis=0)) / (1 + _LENGTH_COST * lengths / region.reach)
        # Of two mirror images, the upper.
        merit *= 1 + 0.02 * (pivots - arc.center).imag / lengths
        for pivot in pivots[np.argsort(-merit)[:20]].tolist():
            if Dyad(path, arc, pivot, region.window).assembles:
                return pivot
    return None
