"""What carries a crown's teeth: the disc, the spacer of a spool, and the holes that join its pieces."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...framework.errors import DesignError, below
from ...framework.parameters import Type, choice, length
from ...framework.spec import figure
from ...geometry.frames import cylindrical
from ...parts.bore import Bore
from ..driven import Driven

_SPOOL = ("layout", "TwoCrown")
#: Symmetric about X, so that both crowns are drilled alike; uneven, so that they go together one way only.
_HOLE_ANGLES = (50.0, 180.0, 310.0)


@dataclass(frozen=True, kw_only=True)
class CrownBody(Driven):
    """The worm's axis lies in z = 0, and the first crown below it."""

    layout: str = choice(
        ("TwoCrown", "HalfCrown", "DualFlow"),
        "A spool with a crown on each side of the worm, one crown, or a disc between two worms.",
        main=True,
    )
    disc_thickness: float = length(
        0, "Of the disc behind the teeth.", 0.05, 2000, zero="chosen", group="Body"
    )
    spacer_diameter: float = length(
        0, "Of the spool between the crowns.", 0.1, 20_000, zero="chosen", group="Body", when=_SPOOL
    )
    pieces: str = choice(
        ("OnePiece", "Assembled", "LowerCrown", "UpperCrown", "Spacer"),
        "The spool in one piece, as two crowns and a spacer with locating holes, or one of those three.",
        group="Body",
        when=_SPOOL,
    )
    hole_diameter: float = length(
        0,
        "Of the three holes that locate the pieces.",
        0.05,
        1000,
        zero="chosen",
        group="Body",
        when=("pieces", "Assembled", "LowerCrown", "UpperCrown", "Spacer"),
    )

    def _check_body(self, outer: float) -> None:
        if self.spacer_diameter > 2 * self._room and self.layout == "TwoCrown":
            size = below(2 * self._room)
            cause = f"a spacer of {self.spacer_diameter:g} mm is in the worm's way"
            raise DesignError("spacer_diameter", cause, f"at most {size:g} mm", size)
        if self.layout == "TwoCrown" or (self.layout == "HalfCrown" and self.hub_side == "Bottom"):
            self._check_hub(outer, "the rim")
        else:
            self._check_hub(self._room, "the worm")
        _ = self.bore, self.holes

    @property
    def _room(self) -> float:
        """The radius that is free of the worm."""
        return self.effective_center_distance - self.hob.tip_radius

    @property
    def web_depth(self) -> float:
        """From the worm's axis to the disc, inside the teeth."""
        return self.hob.tip_radius + 0.25 * self.worm.depth_module

    @property
    def is_split(self) -> bool:
        return self.layout == "TwoCrown" and self.pieces != "OnePiece"

    @cached_property
    def bore(self) -> Bore | None:
        limits = [(self._room, "the worm's path")]
        if self.effective_spacer_diameter:
            limits = [(self.effective_spacer_diameter / 2, "the spacer's surface")]
        if self.hub_diameter:
            limits.append((self.hub_diameter / 2, "the hub's surface"))
        return self.bore_within(*min(limits))

    @cached_property
    def holes(self) -> tuple[tuple[float, float, float], ...]:
        """(x, y, radius) of the locating holes, midway between the spacer's surface and the hub or bore."""
        if not self.is_split:
            return ()
        inside = max(self.hub_diameter / 2, self.bore.outer_radius if self.bore else 0.0)
        outside = (self.effective_spacer_diameter or 0.0) / 2
        if outside - inside < 0.1 * outside:
            name, size = "hub_diameter" if self.hub_diameter else "bore_diameter", below(1.4 * outside, 2)
            raise DesignError(
                name, "the spacer has no room left for locating holes", f"at most {size:g} mm", size
            )
        inside = max(inside, 0.4 * outside)
        size, most = self.hole_diameter or below(0.35 * (outside - inside), 1), 0.9 * (outside - inside)
        if size > most:
            cause = f"holes of {size:g} mm do not fit in the spacer"
            raise DesignError("hole_diameter", cause, f"at most {below(most, 3):g} mm", below(most, 3))
        centres = cylindrical((inside + outside) / 2, np.radians(_HOLE_ANGLES), 0.0)
        return tuple((x, y, size / 2) for x, y, _ in centres.tolist())

    @figure(Type.LENGTH)
    def effective_disc_thickness(self) -> float:
        """Thickness of the disc behind the teeth, given or chosen."""
        return self.disc_thickness or self.worm.depth_module * max(3, round(self.teeth / 20))

    @figure(Type.LENGTH)
    def effective_spacer_diameter(self) -> float | None:
        """Diameter of the spool between the crowns, given or chosen; 0 in other layouts."""
        if self.layout != "TwoCrown":
            return None
        return self.spacer_diameter or below(2 * self._room - 0.5 * self.worm.depth_module, 3)

    @figure(Type.LENGTH)
    def effective_hole_diameter(self) -> float | None:
        """Diameter of the locating holes, given or chosen; 0 in one piece."""
        return 2 * self.holes[0][2] if self.holes else None

    @figure(Type.LENGTH)
    def hole_circle_diameter(self) -> float | None:
        """The locating holes lie on this circle, at 50°, 180° and 310° from +X; 0 in one piece."""
        return 2 * math.hypot(*self.holes[0][:2]) if self.holes else None

    @figure(Type.LENGTH)
    def worm_spacing(self) -> float | None:
        """Distance between the axes of a DualFlow's two worms; 0 in other layouts."""
        return 2 * self.web_depth + self.effective_disc_thickness if self.layout == "DualFlow" else None
