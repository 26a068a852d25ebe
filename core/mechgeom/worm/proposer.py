"""Pairs of worm and wheel for a ratio and a center distance or a module."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ..framework.errors import DesignError, above, below
from ..framework.parameters import angle, choice, count, length, number
from ..framework.search import Findings, Progress, Proposal, Search
from ..geometry.helicoid import HANDS
from .contact import efficiency
from .screw.forms import FORMS
from .screw.sizes import MODULES, QUOTIENTS
from .screw.worm import Worm
from .wheel.wheel import WormWheel

_SHIFTS = (-0.5, 1.0)
_FEWEST, _MOST = 12, 300
_USUAL_MODULE = 2.0
#: Candidates fitted, at most, for each one that is asked for.
_TRIES = 4


class _Pair(NamedTuple):
    starts: int
    teeth: int
    module: float
    quotient: float
    shift: float


@dataclass(frozen=True, kw_only=True)
class WormProposer(Search):
    """Worm drives for a ratio and a center distance or a module, best first. Each of them builds."""

    command: ClassVar[str] = "propose"

    ratio: float = number(30, "Turns of the worm for one of the wheel.", 2, _MOST, main=True)
    center_distance: float = length(0, "Distance between the axes.", 1, 8000, zero="free", main=True)
    module: float = length(
        0, f"Axial module. If both are free, it is {_USUAL_MODULE:g} mm.", 0.1, 50, zero="free", main=True
    )
    ratio_tolerance: float = number(3, "How far the ratio may be off.", 0, 25, unit="%")
    locking: str = choice(("Either", "Locking", "Reversible"), "Whether the wheel may drive the worm.")
    form: str = choice(FORMS, "Form of the worm's thread.", group="Worm")
    hand: str = choice(HANDS, "Hand of the thread.", group="Worm")
    pressure_angle: float = angle(20, "Axial for ZA, normal for the other forms.", 14, 28, group="Worm")
    speed: float = number(1400, "Speed of the worm.", 0, 1e5, unit="rpm", group="Running")
    friction: float = number(0.05, "Coefficient of friction between the flanks.", 0, 0.5, group="Running")
    proposals: int = count(6, "How many to list.", 1, 30)

    def check(self) -> None:
        if any(self._pairs()):
            return
        sums = [(teeth + q) / 2 for _, teeth in self._counts() for q in (QUOTIENTS[0], QUOTIENTS[-1])]
        modules = (self.module,) if self.module else MODULES
        sizes = [size for total in sums for module in modules if 1.1 < (size := total * module) < 7900]
        if not sizes:
            raise DesignError("module", "no drive of this ratio and module is in range", "0", 0)
        nearest = min(sizes, key=lambda size: abs(size - self.center_distance))
        size = (above if nearest > self.center_distance else below)(nearest, 5)
        given = f"module {self.module:g}" if self.module else "a usual module"
        cause = f"no drive of ratio {self.ratio:g} and {given} fits {self.center_distance:g} mm"
        raise DesignError("center_distance", cause, f"{size:g} mm, the nearest that does, or 0", size)

    def _miss(self, starts: int, teeth: int) -> float:
        """In per cent."""
        return 100 * (teeth / starts / self.ratio - 1)

    def _meets(self, starts: int, teeth: int) -> bool:
        return abs(self._miss(starts, teeth)) <= self.ratio_tolerance + 1e-9

    def _counts(self) -> list[tuple[int, int]]:
        """(starts, teeth) within the tolerance; failing that, the nearest."""
        every = [(starts, teeth) for starts in range(1, 7) for teeth in range(_FEWEST, _MOST + 1)]
        every.sort(key=lambda pair: abs(self._miss(*pair)))
        return [pair for pair in every if self._meets(*pair)][:60] or every[:4]

    def _pairs(self) -> Iterator[_Pair]:
        free = MODULES if self.center_distance else (_USUAL_MODULE,)
        for starts, teeth in self._counts():
            for module in (self.module,) if self.module else free:
                if not self.center_distance:
                    yield from (_Pair(starts, teeth, module, q, 0.0) for q in QUOTIENTS)
                    continue
                # The quotient that needs no shift is a candidate too.
                exact = 2 * self.center_distance / module - teeth
                for q in (*QUOTIENTS, exact):
                    if QUOTIENTS[0] <= q <= QUOTIENTS[-1] and _SHIFTS[0] <= (exact - q) / 2 <= _SHIFTS[1]:
                        yield _Pair(starts, teeth, module, q, (exact - q) / 2)

    def _worm(self, pair: _Pair) -> Worm:
        return Worm(
            form=self.form,
            module=pair.module,
            starts=pair.starts,
            pitch_diameter=round(pair.quotient * pair.module, 6),
            pressure_angle=self.pressure_angle,
            hand=self.hand,
        )

    def _locks_as_asked(self, locks: bool) -> bool:
        return self.locking == "Either" or locks == (self.locking == "Locking")

    def _rank(self, pair: _Pair) -> tuple[bool, float]:
        """Lower is better. One point is one per cent of the ratio, or ten of efficiency."""
        lead = math.atan(pair.starts / pair.quotient)
        forward, back = efficiency.inclined_plane(lead, math.radians(self.pressure_angle), self.friction)
        points = (
            abs(self._miss(pair.starts, pair.teeth))
            + 10 * (1 - forward)
            # Fewer teeth are undercut; more are weak for the size of the drive.
            + 8 * max(0, math.log(28 / pair.teeth))
            + 7 * max(0, math.log(pair.teeth / 50))
            # A thin worm bends and a thick one slides; a steep one is hard to make.
            + 3 * abs(math.log(pair.quotient / 10))
            + 0.2 * max(0, math.degrees(lead) - 22)
            + abs(pair.shift)
            + 0.7 * (pair.quotient not in QUOTIENTS)
        )
        # Where a demand is not met, coming near it outweighs the rest.
        if not self._meets(pair.starts, pair.teeth):
            points += 1000 * abs(self._miss(pair.starts, pair.teeth))
        if self._locks_as_asked(back == 0):
            return False, points
        return True, points + 100 * abs(forward - 0.5)

    def _fitted(self, pair: _Pair) -> WormWheel | None:
        try:
            wheel = WormWheel(
                worm=self._worm(pair),
                teeth=pair.teeth,
                center_distance=self.center_distance,
                speed=self.speed,
                friction=self.friction,
            )
            return wheel if wheel.total_contact_ratio >= 1 else None
        except DesignError:
            return None

    def _row(self, wheel: WormWheel) -> dict[str, object]:
        worm = wheel.worm
        return {
            "starts": worm.starts,
            "teeth": wheel.teeth,
            "ratio": wheel.ratio,
            "module (mm)": worm.module,
            "pitch diameter (mm)": worm.pitch_diameter,
            "center distance (mm)": wheel.effective_center_distance,
            "profile shift": round(wheel.profile_shift, 6) + 0.0,
            "lead angle (deg)": worm.lead_angle,
            "efficiency (%)": wheel.efficiency,
            "self-locking": wheel.self_locking,
            "contact ratio": wheel.contact_ratio,
            "warnings": len(worm.warnings() + wheel.warnings()),
        }

    def run(self, progress: Progress | None = None) -> Findings:
        ranked = sorted(set(self._pairs()), key=lambda pair: (self._rank(pair), pair))
        # Worms that differ only in diameter would fill the list, so each one after the best falls back.
        seen: list[tuple[int, int, float]] = []
        order = []
        for pair in ranked:
            fails, points = self._rank(pair)
            order.append((fails, points + seen.count(pair[:3]), pair))
            seen.append(pair[:3])
        wheels: list[WormWheel] = []
        for fails, _, pair in sorted(order)[: _TRIES * self.proposals + 10]:
            if progress:
                progress(len(wheels) / self.proposals)
            if len(wheels) == self.proposals or (
                fails and wheels and self._locks_as_asked(wheels[0].self_locking)
            ):
                break
            if wheel := self._fitted(pair):
                wheels.append(wheel)
        wheels = [wheel for wheel in wheels if self._locks_as_asked(wheel.self_locking)] or wheels
        return Findings([Proposal(wheel, self._row(wheel)) for wheel in wheels], self._shortfall(wheels))

    def _shortfall(self, wheels: list[WormWheel]) -> str:
        if not wheels:
            return "No pair of this ratio and size can be made. Try a higher ratio or another pressure angle."
        faults = []
        if not self._meets(wheels[0].worm.starts, wheels[0].teeth):
            faults.append(f"comes within {self.ratio_tolerance:g}% of the ratio")
        if not self._locks_as_asked(wheels[0].self_locking):
            faults.append(f"is {self.locking.lower()} at a friction of {self.friction:g}")
        return f"No pair {' or '.join(faults)}; these are the nearest." if faults else ""
