"""What carries a crown's teeth: the disc, the spacer of a spool, and the holes that join its pieces."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...framework.errors import DesignError, below
from ...geometry.frames import cylindrical
from ...parts.bore import Bore
from ...parts.hub import Hub
from .toothing import CrownToothing

#: Symmetric about X, so that both crowns are drilled alike; uneven, so that they go together one way only.
_HOLE_ANGLES = (50.0, 180.0, 310.0)


@dataclass(frozen=True, kw_only=True)
class CrownBody:
    """The worm's axis lies in z = 0, and the first crown below it. A given size of 0 has it chosen."""

    toothing: CrownToothing
    layout: str
    pieces: str
    hub: Hub
    given_disc: float
    given_spacer: float
    given_holes: float

    @property
    def _module(self) -> float:
        return self.toothing.worm.depth_module

    @property
    def web_depth(self) -> float:
        """From the worm's axis to the disc, inside the teeth."""
        return self.toothing.hob.tip_radius + 0.25 * self._module

    @property
    def is_split(self) -> bool:
        return self.layout == "TwoCrown" and self.pieces != "OnePiece"

    @property
    def disc_thickness(self) -> float:
        return self.given_disc or self._module * max(3, round(self.toothing.teeth / 20))

    @property
    def spacer_diameter(self) -> float | None:
        if self.layout != "TwoCrown":
            return None
        return self.given_spacer or below(2 * self.toothing.free_radius - 0.5 * self._module, 3)

    @property
    def worm_spacing(self) -> float | None:
        return 2 * self.web_depth + self.disc_thickness if self.layout == "DualFlow" else None

    def check(self) -> None:
        room = self.toothing.free_radius
        if self.given_spacer > 2 * room and self.layout == "TwoCrown":
            size = below(2 * room)
            cause = f"a spacer of {self.given_spacer:g} mm is in the worm's way"
            raise DesignError("spacer_diameter", cause, f"at most {size:g} mm", size)
        if self.layout == "TwoCrown" or (self.layout == "HalfCrown" and self.hub.side == "Bottom"):
            self.hub.check_within(self.toothing.outer_radius, "the rim")
        else:
            self.hub.check_within(room, "the worm")

    @property
    def bore_limit(self) -> tuple[float, str]:
        """The radius that the bore must stay inside, and what is there."""
        limits = [(self.toothing.free_radius, "the worm's path")]
        if self.spacer_diameter:
            limits = [(self.spacer_diameter / 2, "the spacer's surface")]
        if self.hub.diameter:
            limits.append((self.hub.diameter / 2, "the hub's surface"))
        return min(limits)

    def holes(self, bore: Bore | None) -> tuple[tuple[float, float, float], ...]:
        """(x, y, radius) of the locating holes, midway between the spacer's surface and the hub or bore."""
        if not self.is_split:
            return ()
        inside = max(self.hub.diameter / 2, bore.outer_radius if bore else 0.0)
        outside = (self.spacer_diameter or 0.0) / 2
        if outside - inside < 0.1 * outside:
            name, size = "hub_diameter" if self.hub.diameter else "bore_diameter", below(1.4 * outside, 2)
            raise DesignError(
                name, "the spacer has no room left for locating holes", f"at most {size:g} mm", size
            )
        inside = max(inside, 0.4 * outside)
        size, most = self.given_holes or below(0.35 * (outside - inside), 1), 0.9 * (outside - inside)
        if size > most:
            cause = f"holes of {size:g} mm do not fit in the spacer"
            raise DesignError("hole_diameter", cause, f"at most {below(most, 3):g} mm", below(most, 3))
        centers = cylindrical((inside + outside) / 2, np.radians(_HOLE_ANGLES), 0.0)
        return tuple((x, y, size / 2) for x, y, _ in centers.tolist())
