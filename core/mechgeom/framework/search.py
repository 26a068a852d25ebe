"""Searches turn a demand into ranked designs. The command and the GUI show them all alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from .spec import Inputs, Spec

#: Called often with the fraction done. It stops the search by raising ``Cancelled``.
Progress: TypeAlias = Callable[[float], None]


@dataclass(frozen=True)
class Proposal:
    """A design that builds, and its row in the table: heading with unit -> value."""

    design: Spec
    row: dict[str, Any]


@dataclass(frozen=True)
class Findings:
    """Proposals, best first. If nothing meets the demand, ``shortfall`` says so and they are the nearest."""

    proposals: list[Proposal]
    shortfall: str = ""


@dataclass(frozen=True, kw_only=True)
class Search(Inputs):
    #: The subcommand's name.
    command: ClassVar[str]

    def run(self, progress: Progress | None = None) -> Findings:
        raise NotImplementedError
