"""Which of a worm's inputs to change when its thread cannot exist."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ...framework.errors import DesignError, above, below
from ...framework.remedies import Remedy
from .thread import USUAL_LAND, USUAL_TOOL, Thread, ThreadFault

_OF_TOOL = ThreadFault.SMALL_TOOL, ThreadFault.TOOL_UNDERCUT
_OF_DEPTH = ThreadFault.POINTED, ThreadFault.NO_ROOT


def _candidates(thread: Thread, fault: ThreadFault) -> Iterator[tuple[Remedy, Thread]]:
    """The least harmful first."""
    if thread.backlash and not replace(thread, backlash=0.0).fault():
        size = max(below(thread.backlash + thread.tip_land - USUAL_LAND * thread.module, 3), 0.0)
        yield Remedy("backlash", size, f"at most {size:g} mm"), replace(thread, backlash=size)
    if fault in _OF_TOOL:
        for step in range(1, 26):
            size = thread.tool_diameter * (1.15 if fault is ThreadFault.SMALL_TOOL else 0.85) ** step
            size = above(max(size, USUAL_TOOL * (thread.tip_radius - thread.root_radius)), 2)
            yield Remedy("tool_diameter", size, f"{size:g} mm"), replace(thread, tool_diameter=size)
    if fault in _OF_DEPTH:
        for size in range(math.ceil(thread.pressure_angle) - 1, 9, -1):
            yield Remedy("pressure_angle", size, f"{size}° or less"), replace(thread, pressure_angle=size)
    for step in range(1, 60):
        size = above(thread.pitch_diameter + step * thread.module / 2, 3)
        yield Remedy("pitch_diameter", size, f"{size:g} mm or more"), thread.grown(size)


def thread_refusal(thread: Thread, fault: ThreadFault, addendum: float, tool_given: bool) -> DesignError:
    """Names the input that cures the thread. Where no one change does, it names one that cures ``fault``."""
    cure = next((remedy for remedy, cured in _candidates(thread, fault) if cured.is_sturdy()), None)
    if cure is None and fault in _OF_TOOL and tool_given:
        cure = Remedy("tool_diameter", 0, "0, to have it chosen")
    elif cure is None and fault is ThreadFault.POINTED and thread.backlash:
        cure = Remedy("backlash", 0, "0, and then a smaller Addendum if need be")
    elif cure is None and fault in _OF_DEPTH:
        size = max(0.4, below(0.7 * addendum, 2))
        cure = Remedy("addendum", size, f"{size:g} or less")
    elif cure is None:
        size = above(thread.pitch_diameter + 8 * thread.module, 2)
        cure = Remedy("pitch_diameter", size, f"{size:g} mm or more")
    return cure.refusal(fault.value, fault)
