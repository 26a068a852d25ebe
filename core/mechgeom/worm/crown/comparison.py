"""A crown's contact beside that of the ordinary wheel with the same worm and the same teeth."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

import numpy as np

from ...framework.errors import DesignError
from ...framework.parameters import Type
from ...framework.presentation import Chart, Table
from ...framework.spec import drafting, figure
from ...geometry.frames import Array
from ..contact.efficiency import PER_MINUTE
from ..contact.lines import PHASES, Engagement, Survey, Wheel, engagement
from ..running import Engaged
from ..wheel.wheel import WormWheel


def _summary(contact: Engagement, survey: Survey, speed: float) -> dict[str, float]:
    rate = speed * PER_MINUTE
    return {
        "least contact angle (deg)": survey.angle.min(),
        "mean contact angle (deg)": survey.mean(survey.angle),
        "greatest contact angle (deg)": survey.angle.max(),
        "least length of contact lines (mm)": survey.length.min(),
        "mean length of contact lines (mm)": survey.length.mean(),
        "greatest length of contact lines (mm)": survey.length.max(),
        "fewest teeth in contact": survey.teeth.min(),
        "mean teeth in contact": contact.total_ratio,
        "most teeth in contact": survey.teeth.max(),
        "mean sliding speed (m/s)": rate * survey.mean(survey.sliding),
        "greatest sliding speed (m/s)": rate * survey.sliding.max(),
        "least entraining speed (m/s)": rate * survey.entraining.min(),
        "mean entraining speed (m/s)": rate * survey.mean(survey.entraining),
        "center distance (mm)": contact.meshing.center_distance,
    }


@dataclass(frozen=True, kw_only=True)
class Compared(Engaged):
    """A crown. Figures are for one worm, turning the way in which its flank is conjugate."""

    @property
    def _engagement(self) -> Engagement:
        sides = (engagement(cast(Wheel, self), side) for side in (1, -1))
        return max(sides, key=lambda contact: round(contact.total_ratio, 2))

    @cached_property
    def _drives(self) -> dict[str, tuple[Engagement, Survey]]:
        """Those of "crown" and "ordinary" that can be made and that touch."""
        contacts = {"crown": self._engagement}
        with suppress(DesignError), drafting():
            contacts["ordinary"] = engagement(WormWheel(worm=self._worm, teeth=cast(Wheel, self).teeth), 1)
        return {name: (contact, contact.survey) for name, contact in contacts.items() if contact.survey}

    @cached_property
    def _summaries(self) -> dict[str, dict[str, float]]:
        return {name: _summary(*drive, self.speed) for name, drive in self._drives.items()}

    def _value(self, drive: str, quantity: str) -> float | None:
        return float(self._summaries[drive][quantity]) if drive in self._summaries else None

    @figure(Type.ANGLE)
    def mean_contact_angle(self) -> float | None:
        """Mean angle ε between contact line and sliding velocity. Near 90° oil is drawn in."""
        return self._value("crown", "mean contact angle (deg)")

    @figure(Type.ANGLE)
    def ordinary_contact_angle(self) -> float | None:
        """Mean ε on an ordinary wheel with the same worm and teeth."""
        return self._value("ordinary", "mean contact angle (deg)")

    @figure(Type.LENGTH)
    def contact_length(self) -> float | None:
        """Total length of one worm's contact lines, averaged through the cycle."""
        return self._value("crown", "mean length of contact lines (mm)")

    @figure(Type.LENGTH)
    def ordinary_contact_length(self) -> float | None:
        """Length of the contact lines on an ordinary wheel with the same worm and teeth."""
        return self._value("ordinary", "mean length of contact lines (mm)")

    @figure(Type.NUMBER, "m/s")
    def sliding_velocity(self) -> float | None:
        """Mean speed of sliding along the contact lines."""
        return self._value("crown", "mean sliding speed (m/s)")

    @figure(Type.NUMBER, "m/s")
    def entraining_velocity(self) -> float | None:
        """Mean speed at which the flanks carry oil into the contact."""
        return self._value("crown", "mean entraining speed (m/s)")

    @figure(Type.NUMBER, "m/s")
    def ordinary_entraining_velocity(self) -> float | None:
        """The entraining speed on an ordinary wheel with the same worm and teeth."""
        return self._value("ordinary", "mean entraining speed (m/s)")

    def _comparison(self) -> Table:
        quantities = list(next(iter(self._summaries.values()), {}))
        columns = {name: [float(x) for x in summary.values()] for name, summary in self._summaries.items()}
        return Table({"quantity": quantities, **columns})

    @property
    def _moments(self) -> Array:
        return np.arange(PHASES + 1) * 360 / (PHASES * self._worm.starts)

    def _through(self, field: str) -> dict[str, Array]:
        """A survey's values for each moment of one pitch, and for the first again."""
        return {
            name: np.resize(getattr(survey, field), PHASES + 1) for name, (_, survey) in self._drives.items()
        }

    def _cycle_table(self) -> Table:
        lengths = {f"{name} contact length (mm)": values for name, values in self._through("length").items()}
        teeth = {f"{name} teeth in contact": values for name, values in self._through("teeth").items()}
        return Table({"worm angle (deg)": self._moments, **lengths, **teeth})

    def _cycle_chart(self, field: str, title: str, label: str) -> Chart:
        lines = {name: (self._moments, values) for name, values in self._through(field).items()}
        return Chart(title, "Worm angle (deg)", label, lines)

    def _spread_chart(self, field: str, title: str, label: str, scale: float) -> Chart:
        lines = {}
        for name, (_, survey) in self._drives.items():
            values = getattr(survey, field)
            order = np.argsort(values)
            lines[name] = 100 * np.cumsum(survey.weight[order]) / survey.weight.sum(), scale * values[order]
        return Chart(title, "Share of the contact lines below this value (%)", label, lines)

    def tables(self) -> dict[str, Callable[[], Table]]:
        return {"comparison": self._comparison, "cycle": self._cycle_table}

    def charts(self) -> dict[str, Callable[[], Chart]]:
        spread, cycle, rate = self._spread_chart, self._cycle_chart, self.speed * PER_MINUTE
        return {
            "angle": partial(spread, "angle", "Contact line to sliding velocity", "ε (deg)", 1),
            "length": partial(cycle, "length", "Total length of contact lines", "Length (mm)"),
            "teeth": partial(cycle, "teeth", "Teeth in contact", "Teeth"),
            "sliding": partial(spread, "sliding", "Sliding speed", "Speed (m/s)", rate),
            "entraining": partial(spread, "entraining", "Entraining speed", "Speed (m/s)", rate),
        }
