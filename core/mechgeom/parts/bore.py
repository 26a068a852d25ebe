"""Bores and keyways, which every turned part shares."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

from ..framework.errors import DesignError, below
from ..framework.parameters import flag, length
from ..framework.presentation import Profile
from ..framework.spec import Spec
from ..geometry import tolerances
from ..geometry.lines_and_arcs import LineOrArc, circle

# DIN 6885-1 parallel keys: largest shaft diameter, key width, depth t2 in the hub.
_KEYS = (
    (8, 2, 1.0), (10, 3, 1.4), (12, 4, 1.8), (17, 5, 2.3), (22, 6, 2.8), (30, 8, 3.3), (38, 10, 3.3),
    (44, 12, 3.3), (50, 14, 3.8), (58, 16, 4.3), (65, 18, 4.4), (75, 20, 4.9), (85, 22, 5.4),
    (95, 25, 5.4), (110, 28, 6.4), (130, 32, 7.4), (150, 36, 8.4), (170, 40, 9.4), (200, 45, 10.4),
    (230, 50, 11.4), (260, 56, 12.4), (290, 63, 12.4), (330, 70, 14.4), (380, 80, 15.4),
    (440, 90, 17.4), (500, 100, 19.5),
)  # fmt: skip
_ARBORS = (4, 5, 6, 8, 10, 13, 16, 22, 27, 32, 40, 50, 60, 80, 100)


def standard_key(diameter: float) -> tuple[float, float]:
    """Width and hub depth. Outside the standard's 6 to 500 mm, its nearest size is scaled."""
    listed = min(max(diameter, 6.0), 500.0)
    _, width, depth = next(row for row in _KEYS if listed <= row[0])
    return width * diameter / listed, depth * diameter / listed


def arbor_within(diameter: float) -> float:
    """The largest usual tool arbor up to ``diameter``."""
    return float(max((size for size in _ARBORS if size <= diameter), default=below(diameter, 2)))


@dataclass(frozen=True)
class Bore:
    """A hole along Z. Its keyway lies on +X and ends ``key_depth`` beyond the bore's radius."""

    diameter: float
    key_width: float = 0.0
    key_depth: float = 0.0

    @property
    def outer_radius(self) -> float:
        """The greatest distance from the axis, with the keyway."""
        return math.hypot(self.diameter / 2 + self.key_depth, self.key_width / 2)

    @property
    def profile(self) -> Profile:
        radius, half = self.diameter / 2, self.key_width / 2
        if not half:
            return circle(radius)
        lip, corner = complex(math.sqrt(radius**2 - half**2), half), complex(radius + self.key_depth, half)
        keyway = [LineOrArc(a, b) for a, b in pairwise((lip.conjugate(), corner.conjugate(), corner, lip))]
        arc = LineOrArc(lip, lip.conjugate(), 0j, 2 * (math.pi - math.asin(half / radius)))
        return Profile([*keyway, arc], closed=True)


@dataclass(frozen=True, kw_only=True)
class Bored(Spec):
    """A part with an optional bore and keyway."""

    bore_diameter: float = length(0, "Diameter of the bore.", 0.05, zero="no bore", group="Bore")
    keyway: bool = flag(False, "Cut a keyway in the bore, on +X.", group="Bore")
    keyway_width: float = length(
        0, "Width of the keyway.", 0.01, zero="DIN 6885", group="Bore", when=("keyway", True)
    )
    keyway_depth: float = length(
        0, "Depth of the keyway beyond the bore.", 0.01, zero="DIN 6885", group="Bore", when=("keyway", True)
    )

    def _cut(self, diameter: float) -> Bore:
        if not self.keyway:
            return Bore(diameter)
        width, depth = standard_key(diameter)
        return Bore(diameter, self.keyway_width or width, self.keyway_depth or depth)

    def bore_within(self, radius: float, obstacle: str, chosen: float = 0.0) -> Bore | None:
        """The bore, checked to stay inside ``radius``, where ``obstacle`` ("the root") begins.

        ``chosen`` is the diameter to take when BoreDiameter is 0.
        """
        diameter = self.bore_diameter or chosen
        # What is advised leaves a hundredth of the radius.
        room = 0.99 * radius
        if not diameter:
            if self.keyway:
                size = below(room, 2)
                raise DesignError("bore_diameter", "a keyway needs a bore", f"{size:g} mm, for example", size)
            return None
        bore = self._cut(diameter)
        if bore.key_width > diameter - tolerances.least_wall(diameter):
            size = below(0.9 * diameter)
            cause = f"{bore.key_width:g} mm is too wide for a bore of {diameter:g} mm"
            raise DesignError("keyway_width", cause, f"at most {size:g} mm", size)
        if bore.outer_radius <= radius - tolerances.least_wall(radius):
            return bore
        size = below(2 * room, 3)
        while size > max(0.05, self.keyway_width / 0.89) and self._cut(size).outer_radius > room:
            size = below(size, 3)
        cause = f"a bore of {diameter:g} mm{' with its keyway' * self.keyway} breaks into {obstacle}"
        if self._cut(size).outer_radius > room or self._cut(size).key_width >= 0.9 * size:
            raise DesignError("keyway", cause, "no keyway, or 0 for its width and depth", False)
        raise DesignError("bore_diameter", cause, f"at most {size:g} mm", size)
