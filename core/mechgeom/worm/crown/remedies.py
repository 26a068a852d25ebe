"""Which of a crown's inputs to change when its teeth cannot be made."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from ...framework.errors import DesignError, FitError, above, below
from ...framework.remedies import Remedy
from ..screw.thread import USUAL_LAND
from .blank import CrownFault
from .toothing import CrownToothing


def _with(toothing: CrownToothing, name: str, value: Any) -> CrownToothing:
    return replace(toothing, **{name: value})


def _range(toothing: CrownToothing, name: str, low: float, high: float) -> str:
    """For an input that works at 0. The range is quoted only if both its ends work too."""
    ends = above(low), below(high)
    sound = 0 < ends[0] < ends[1] and not any(_with(toothing, name, end).fault for end in ends)
    return f"{ends[0]:g} to {ends[1]:g} mm, or 0" if sound else "0, which has it chosen"


def _diameters(toothing: CrownToothing) -> Remedy:
    """For teeth that are sound between the chosen diameters. With both at fault, one is named now."""
    chosen = replace(toothing, inner_diameter=0.0, outer_diameter=0.0)
    zone = chosen.zone
    low, high = zone.with_land(2 * USUAL_LAND * toothing.worm.axial_module)
    high, (first, last) = min(high, toothing.shaft_limit(zone)), zone.radii
    # The ranges hold all of the contact, unless the teeth are pointed within it.
    inner = _range(chosen, "inner_diameter", 2 * low, 2 * (first if first > 1.001 * low else zone.middle))
    outer = _range(chosen, "outer_diameter", 2 * (last if 1.001 * last < high else zone.middle), 2 * high)
    if not replace(toothing, inner_diameter=0.0).fault:
        return Remedy("inner_diameter", 0, inner)
    if not replace(toothing, outer_diameter=0.0).fault:
        return Remedy("outer_diameter", 0, outer)
    return Remedy("outer_diameter", 0, f"{outer}, with an InnerDiameter of {inner}")


def _cures(toothing: CrownToothing, most_teeth: int) -> Iterator[Remedy]:
    """Changes that leave no fault, the least upsetting first."""
    if not replace(toothing, inner_diameter=0.0, outer_diameter=0.0).fault:
        yield _diameters(toothing)
    if not (centered := replace(toothing, center_distance=0.0)).fault:
        yield Remedy("center_distance", 0, _range(centered, "center_distance", *toothing.usual_distances))
    if toothing.hob_length > toothing.usual_length:
        shorter = toothing.worm.trial(length=toothing.usual_length, chamfer=0.0)
        if not replace(toothing, worm=shorter).fault:
            yield Remedy("worm", None, f"a worm of Length {below(toothing.usual_length):g} mm or less")
    for teeth in sorted({min(math.ceil(toothing.teeth * k), most_teeth) for k in (1.25, 1.5, 2, 3, 5)}):
        if not replace(toothing, teeth=teeth).fault:
            yield Remedy("teeth", teeth, f"{teeth} or more")


def fault_refusal(toothing: CrownToothing, fault: CrownFault, most_teeth: int) -> DesignError:
    cure = next(
        _cures(toothing, most_teeth), Remedy("worm", None, "a shorter or thinner worm, or more teeth")
    )
    return cure.refusal(fault.value.format(toothing), fault)


def fit_refusal(toothing: CrownToothing, miss: FitError) -> DesignError:
    cause = f"the hob leaves creases on these teeth, and {miss}"
    trials = ((end, _with(toothing, f"{end}_diameter", 0.0)) for end in ("outer", "inner"))
    # There is time to fit only one.
    for end, trial in islice((pair for pair in trials if pair[1] != toothing and not pair[1].fault), 1):
        if trial.gap.fits_readily():
            size = 2 * getattr(trial, f"{end}_radius")
            return DesignError(f"{end}_diameter", cause, f"0, which gives {size:g} mm", 0)
    return DesignError("worm", cause, "a shorter or thicker worm, or more teeth")
