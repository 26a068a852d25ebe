"""What every wheel that a worm drives has: its place in mesh, its motion, its hob and its hub."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import brentq

from ..framework.errors import Caution, DesignError, below
from ..framework.parameters import Type, choice, length
from ..framework.spec import figure
from ..geometry.frames import Frame, turn, working_frame
from ..parts.bore import Bored
from .screw.thread import Thread
from .screw.worm import Worm

Steps = tuple[tuple[float, float], ...]

#: Thicknesses of a tooth, in modules.
POINTED, THIN = 0.02, 0.2
#: The least land and clearance of a hob's tip, in modules.
_HOB_LAND, _HOB_CLEARANCE = 0.12, 0.03


def hob_for(thread: Thread, clearance: float) -> Thread:
    """The thread with no backlash, lengthened by the clearance and rounded within it.

    Where that would bring it to a point, it is lengthened less.
    """
    hob, module = replace(thread, backlash=0.0, root_rounding=0.0), thread.module

    def spare(more: float) -> float:
        return 2 * float(hob.flank(thread.tip_radius + more)[0]) - _HOB_LAND * module

    if spare(_HOB_CLEARANCE * module) <= 0:
        cause = "its tips are so thin that the hob, which must be taller, comes to a point"
        raise DesignError("worm", cause, "a worm of smaller Addendum or PressureAngle")
    if spare(clearance) < 0:
        clearance = brentq(spare, 0, clearance)
    lean = math.sin(math.atan(-hob.flank(thread.tip_radius)[1]))
    rounding = min(0.98 * clearance / (1 - lean), 0.38 * module)
    return replace(hob, tip_radius=thread.tip_radius + clearance, tip_rounding=rounding).eased()


@dataclass(frozen=True, kw_only=True)
class Driven(Bored):
    """A wheel about Z. The worm's axis is parallel to Y through (centre distance, 0, 0)."""

    if TYPE_CHECKING:
        worm: Worm = Worm()
        teeth: int = 0

        @property
        def effective_center_distance(self) -> float: ...
        @property
        def hob(self) -> Thread: ...

    hub_diameter: float = length(0, "Diameter of the hub.", 0.1, 20_000, zero="no hub", group="Hub")
    hub_length: float = length(0, "How far the hub stands out.", 0.01, zero="chosen", group="Hub")
    hub_side: str = choice(("Both", "Top", "Bottom"), "Which end faces carry the hub.", group="Hub")

    @figure(Type.NUMBER)
    def ratio(self) -> float:
        """Turns of the worm for one of the wheel: teeth / starts."""
        return self.teeth / self.worm.starts

    @figure(Type.LENGTH)
    def pitch_diameter(self) -> float:
        """Teeth × the worm's axial module."""
        return self.teeth * self.worm.axial_module

    @figure(Type.LENGTH)
    def effective_hub_length(self) -> float | None:
        """How far the hub stands out, given or chosen; 0 without a hub."""
        return (self.hub_length or below(0.3 * self.hub_diameter, 2)) if self.hub_diameter else None

    @property
    def hubs(self) -> tuple[Steps, Steps]:
        """(radius, length) of the steps on the bottom and on the top."""
        size = self.effective_hub_length
        step = ((self.hub_diameter / 2, size),) if size else ()
        return step * (self.hub_side != "Top"), step * (self.hub_side != "Bottom")

    def _check_hub(self, radius: float, obstacle: str) -> None:
        if self.hub_diameter > 1.99 * radius:
            size = below(1.99 * radius)
            cause = f"a hub of {self.hub_diameter:g} mm reaches {obstacle}"
            raise DesignError("hub_diameter", cause, f"at most {size:g} mm", size)

    def _shared_warnings(self) -> list[Caution]:
        found, worm = [], self.worm
        if self.hub_length and not self.hub_diameter:
            found.append(Caution("hub_length", "there is no hub while HubDiameter is 0"))
        left = self.hob.tip_radius - self.hob.pitch_radius - worm.addendum * worm.depth_module
        if left < 0.999 * worm.clearance * worm.depth_module:
            text = f"the hob would be pointed, so the clearance at the wheel's root is only {left:.3g} mm"
            found.append(Caution("worm", text))
        return found

    def _fault(self) -> str:
        """Why these teeth cannot be made; empty if they can."""
        raise NotImplementedError

    def _cured(self, cause: str, options: Iterable[tuple[str, Any, str]], last: DesignError) -> DesignError:
        """The error that names the first of (parameter, value, remedy) to leave no fault."""
        for name, value, remedy in options:
            if value != getattr(self, name) and not self.trial(**{name: value})._fault():
                return DesignError(name, cause, remedy, value)
        return last

    @property
    def worm_frame(self) -> Frame:
        """The worm at rest, in the wheel's frame: its +Z along +Y, and its +X towards the wheel's axis."""
        return working_frame(self.effective_center_distance)

    def seat(self) -> Frame:
        return np.linalg.inv(self.worm_frame)

    def motion(self) -> Frame:
        return turn(-math.copysign(1, self.worm.thread.advance) * math.radians(self.worm.angle) / self.ratio)
