"""How a worm and its wheel run: the figures that wheels inherit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from ..framework.errors import Caution
from ..framework.parameters import Type, number
from ..framework.spec import Spec, figure
from .contact import efficiency as losses
from .contact.lines import Engagement, Wheel, engagement

if TYPE_CHECKING:
    from .screw.worm import Worm


@dataclass(frozen=True, kw_only=True)
class Engaged(Spec):
    """A wheel of any kind. It has what ``engagement.Wheel`` lists."""

    speed: float = number(1400, "Speed of the worm.", 0, 1e5, unit="rpm", group="Running")

    def full_contact(self) -> Wheel:
        """This wheel as a hob of the worm's own size would cut it."""
        return cast(Wheel, self)

    @property
    def _worm(self) -> Worm:
        return cast(Wheel, self).worm

    @property
    def _engagement(self) -> Engagement:
        """Half a turn about X swaps the two sides, so either gives the figures."""
        return engagement(cast(Wheel, self), 1)

    @figure(Type.NUMBER)
    def total_contact_ratio(self) -> float:
        """Mean number of teeth in contact, over the whole face, traced from the contact lines."""
        return round(self._engagement.total_ratio, 2)

    def contact_warnings(self) -> list[Caution]:
        if self.total_contact_ratio >= 1:
            return []
        text = f"the total contact ratio is only {self.total_contact_ratio:.2f}, so the drive runs unevenly"
        short = self._worm.effective_length - 2 * self._worm.chamfer < 3 * self._worm.axial_pitch
        return [Caution("worm", f"{text}; a longer worm helps") if short else Caution("teeth", text)]


@dataclass(frozen=True, kw_only=True)
class Running(Engaged):
    """An ordinary wheel, which meets its worm at the pitch point."""

    friction: float = number(0.05, "Coefficient of friction between the flanks.", 0, 0.5, group="Running")

    @figure(Type.NUMBER)
    def contact_ratio(self) -> float:
        """Path of contact in the mid-plane, in pitches, traced on the true flanks; 0 with a groove."""
        return round(self._engagement.mid_plane_ratio, 3)

    @figure(Type.NUMBER, "m/s")
    def sliding_velocity(self) -> float:
        """On the pitch cylinder: the worm's surface speed / cos(lead angle)."""
        return losses.sliding_velocity(self._worm, self.speed)

    @figure(Type.NUMBER, "%")
    def efficiency(self) -> float:
        """Of the mesh, with the worm driving (Mechanical Engineer's Data Handbook, 2.10.6)."""
        return 100 * losses.efficiencies(self._worm, self.friction)[0]

    @figure(Type.NUMBER, "%")
    def back_efficiency(self) -> float:
        """With the wheel driving: the same balance of forces, with the friction reversed."""
        return 100 * losses.efficiencies(self._worm, self.friction)[1]

    @figure(Type.FLAG)
    def self_locking(self) -> bool:
        """Whether the wheel cannot drive the worm at this friction. Vibration can still let it creep."""
        return self.back_efficiency == 0
