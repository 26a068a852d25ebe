"""The largest offset that keeps within a tolerance."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from scipy.optimize import brentq

from ..framework.cancel import checkpoint
from ..framework.errors import NoConvergence
from ..framework.parameters import MAX_LENGTH
from .model import Setup
from .sketched import SketchedSetup

#: Keeps an answer on the passing side of a limit, in mm.
_HAIR = 1e-6
#: Outward and inward: the shares of a span at which to look for the first failure.
_MARCH = {1: (0.001, 0.01, 0.1, 1.0), -1: (0.2, 0.4, 0.6, 0.8, 1.0)}


def _deepest(setup: Setup) -> float:
    return setup.inward_limit.safe * (1 - 1e-6)


def _last_passing(excess: Callable[[float], float], passing: float, failing: float) -> float:
    """The root between the two, moved to its passing side."""
    root = brentq(excess, passing, failing, xtol=1e-11)
    step = 1e-11
    while excess(root) > 0:
        root = passing if step >= abs(root - passing) else root + math.copysign(step, passing - failing)
        step *= 4
    return root


def _error(setup: Setup, offset: float) -> float:
    checkpoint()
    error = abs(setup.at(offset).worst().error) if offset else 0.0
    if math.isnan(error):
        raise NoConvergence
    return error


@lru_cache(maxsize=64)
def _passes_up_to(setup: Setup, side: int, near: float, far: float, tolerance: float) -> float:
    """How far offsets pass, from ``near``, which does, up to ``far``."""

    def excess(amount: float) -> float:
        return _error(setup, side * amount) - tolerance

    # The error may fall again: a slot and its target both shrink to the same line.
    for share in _MARCH[side]:
        ahead = far - (far - near) * (1 - share)
        if excess(ahead) > 0:
            return _last_passing(excess, near, ahead)
    return far


def largest_offset(
    setup: Setup, passes: bool, allowed: Callable[[float], float], steps: Sequence[float]
) -> float:
    """For a target that grows with the offset, so that the error rises from zero.

    ``allowed`` gives the tolerance for a size; it is constant between ``steps`` and unknown beyond.
    Offsets can pass, fail and pass again. If the present one ``passes``, the answer is the end of
    its stretch; if not, it is the end of a stretch before it.
    """
    side = -1 if setup.offset < 0 else 1
    rest, now = setup.at(0), abs(setup.offset)
    end = max(now, _deepest(setup) if side < 0 else MAX_LENGTH)
    bounds = sorted(min(max(side * (size - rest.size) / 2, 0), end) for size in steps)
    spans = []
    for near, far in pairwise(bounds):
        if near < far:
            # A bound belongs to the smaller sizes.
            inner = (near + _HAIR * (near > 0), far) if side > 0 else (near, far - _HAIR * (far < end))
            spans.append((*inner, allowed(rest.size + side * (near + far))))

    # Searches start from a span's end where they can, so that a new offset finds them done.
    if not passes:
        for near, far, tolerance in reversed(spans):
            if near <= now and _error(rest, side * near) <= tolerance:
                largest = _passes_up_to(rest, side, near, far, tolerance)
                return side * (largest if largest < now else _passes_up_to(rest, side, near, now, tolerance))
        return 0.0
    largest = now
    for near, far, tolerance in spans:
        if far <= now:
            continue
        open_at_start = _error(rest, side * near) <= tolerance
        if near > now and not open_at_start:
            break
        largest = _passes_up_to(rest, side, near, far, tolerance) if open_at_start else -1
        if largest < now:
            largest = _passes_up_to(rest, side, now, far, tolerance)
        if largest < far:
            break
    return side * largest


def largest_offset_to_target(setup: SketchedSetup, tolerance: float) -> float | None:
    """For a target that stays as it is. None if no offset passes."""
    side = -1 if setup.offset < 0 else 1

    def excess(offset: float) -> float:
        # Short by more than two searches for one peak can differ.
        return setup.at(offset).farthest(side) - tolerance + _HAIR / 10

    # The error moves at least as fast as the offset, which brackets the answer.
    now = excess(setup.offset)
    other = setup.offset - side * (now + math.copysign(1e-3, now))
    other = min(other, MAX_LENGTH) if other >= 0 else max(other, -_deepest(setup))
    if (excess(other) > 0) == (now > 0):
        offset = other
    else:
        offset = _last_passing(excess, *((other, setup.offset) if now > 0 else (setup.offset, other)))
    return offset if abs(setup.at(offset).worst().error) <= tolerance else None
