"""What the user is told when a design fails or is doubtful."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum
from functools import cache


@cache
def property_name(name: str) -> str:
    """The name that users see for a field: ``pin_radius`` gives ``PinRadius``."""
    return "".join(word[:1].upper() + word[1:] for word in name.split("_"))


class DesignError(ValueError):
    """An input that cannot work. Reads "<Parameter>: <cause>. Use <remedy>."

    ``value`` is a setting of that parameter that cures the cause, where one is known. ``fault`` says
    what is wrong to code, which must never read the words.
    """

    def __init__(
        self, parameter: str, cause: str, remedy: str, value: object = None, *, fault: Enum | None = None
    ) -> None:
        super().__init__(parameter, cause, remedy, value)
        self.parameter = property_name(parameter)
        self.cause = cause
        self.remedy = remedy
        self.value = value
        self.fault = fault

    def __str__(self) -> str:
        return f"{self.parameter}: {self.cause}. Use {self.remedy}."


class FitError(ArithmeticError):
    """A spline missed its tolerance. ``Spec.explain`` names the parameter to blame."""

    def __init__(self, error: float, tolerance: float) -> None:
        super().__init__(error, tolerance)
        self.error = error
        self.tolerance = tolerance

    def __str__(self) -> str:
        if not math.isfinite(self.error):
            return "the shape is undefined in places"
        return f"the fit misses by {self.error * 1e3:.3g} µm, over its limit of {self.tolerance * 1e3:.3g} µm"


class NoConvergence(FitError):
    """An iteration found no solution, or a result is not a number."""

    def __init__(self, error: float = math.inf, tolerance: float = 0.0) -> None:
        super().__init__(error, tolerance)


class Cancelled(Exception):
    """Raised by a progress callback, or at a checkpoint, to stop long work."""


@dataclass(frozen=True)
class Caution:
    """A warning: the design builds, but the user should know this about ``parameter``."""

    parameter: str
    text: str

    def __str__(self) -> str:
        return f"{property_name(self.parameter)}: {self.text}."


def _step(limit: float, digits: int) -> tuple[float, int]:
    places = digits - 1 - math.floor(math.log10(abs(limit) or 1.0))
    return 10.0**-places, places


def below(limit: float, digits: int = 4) -> float:
    """A short number strictly under ``limit``, so that a quoted limit works when typed in."""
    step, places = _step(limit, digits)
    return round((math.ceil(limit / step - 1e-6) - 1) * step, places)


def above(limit: float, digits: int = 4) -> float:
    """A short number strictly over ``limit``."""
    return -below(-limit, digits)
