"""Finding the input to name when a design is refused, and a value of it that works."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from .cancel import checkpoint
from .errors import DesignError, FitError
from .spec import Spec

S = TypeVar("S", bound=Spec)


class Remedy(NamedTuple):
    """A setting of one input, and the ``words`` that follow "Use" in the message."""

    parameter: str
    value: Any
    words: str

    def refusal(self, cause: str, fault: Enum | None = None) -> DesignError:
        return DesignError(self.parameter, cause, self.words, self.value, fault=fault)


def first_cure(design: S, remedies: Iterable[Remedy], sound: Callable[[S], object]) -> Remedy | None:
    """The first remedy after which an unchecked copy of the design is ``sound``."""
    for remedy in remedies:
        checkpoint()
        if remedy.value == getattr(design, remedy.parameter):
            continue
        try:
            if sound(design.trial(**{remedy.parameter: remedy.value})):
                return remedy
        except (DesignError, FitError):
            continue
    return None
