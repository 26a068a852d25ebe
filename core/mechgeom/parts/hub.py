"""Hubs: plain cylinders that stand on the end faces of a part about Z."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from ..framework.errors import DesignError, below
from ..geometry import tolerances

SIDES = ("Both", "Top", "Bottom")
#: (radius, length) of ever thinner cylinders on one end face.
Steps: TypeAlias = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Hub:
    """A ``diameter`` of 0 is no hub, and a ``given_length`` of 0 has it chosen."""

    diameter: float
    given_length: float
    side: str

    @property
    def length(self) -> float | None:
        return (self.given_length or below(0.3 * self.diameter, 2)) if self.diameter else None

    @property
    def steps(self) -> tuple[Steps, Steps]:
        """On the bottom and on the top."""
        step = ((self.diameter / 2, self.length),) if self.length else ()
        return step * (self.side != "Top"), step * (self.side != "Bottom")

    def check_within(self, radius: float, obstacle: str) -> None:
        if self.diameter / 2 > radius - tolerances.least_wall(radius):
            size = below(1.99 * radius)
            cause = f"a hub of {self.diameter:g} mm reaches {obstacle}"
            raise DesignError("hub_diameter", cause, f"at most {size:g} mm", size)
