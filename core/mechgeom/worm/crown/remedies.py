"""Which of a crown's inputs to change when its teeth cannot be made."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ...framework.errors import DesignError, FitError, above, below
from ...framework.remedies import Remedy
from ..screw.thread import USUAL_LAND
from .toothing import CrownFault, CrownToothing


def _diameters(toothing: CrownToothing) -> Remedy:
    """For teeth that are sound between the chosen diameters. With both at fault, one is named now."""
    zone = toothing.zone
    low, high = zone.with_land(2 * USUAL_LAND * toothing.worm.axial_module)
    inner = f"{above(2 * low):g} to {below(2 * min(zone.radii[0], toothing.pitch_radius)):g} mm, or 0"
    outer = f"{above(2 * zone.radii[1]):g} to {below(2 * min(high, toothing.shaft_limit)):g} mm, or 0"
    if not replace(toothing, inner_diameter=0.0).fault:
        return Remedy("inner_diameter", 0, inner)
    if not replace(toothing, outer_diameter=0.0).fault:
        return Remedy("outer_diameter", 0, outer)
    return Remedy("outer_diameter", 0, f"{outer}, with an InnerDiameter of {inner}")


def _cures(toothing: CrownToothing, most_teeth: int) -> Iterator[Remedy]:
    """Changes that leave no fault, the least upsetting first."""
    if not replace(toothing, inner_diameter=0.0, outer_diameter=0.0).fault:
        yield _diameters(toothing)
    if not replace(toothing, center_distance=0.0).fault:
        radius, room = toothing.pitch_radius, toothing.zone.throat / 2
        yield Remedy("center_distance", 0, f"{above(radius - room):g} to {below(radius + room):g} mm, or 0")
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
    cause = f"the worm's ends leave ridges on these teeth, and {miss}"
    trials = {"outer": replace(toothing, outer_diameter=0.0), "inner": replace(toothing, inner_diameter=0.0)}
    for end, trial in trials.items():
        try:
            if trial != toothing and not trial.fault and trial.gap.patches:
                size = 2 * getattr(trial, f"{end}_radius")
                return DesignError(f"{end}_diameter", cause, f"0, which gives {size:g} mm", 0)
        except FitError:
            continue
    return DesignError("worm", cause, "a shorter worm, or more teeth")
