"""The template that cancels an instrument's error."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

from ..framework.errors import DesignError, FitError
from ..framework.parameters import link
from ..framework.presentation import Profile
from ..framework.spec import Spec
from ..geometry.frames import Frame, shift
from .instrument import Ellipsograph
from .model import DrawnCurve, NoTemplate


@dataclass(frozen=True, kw_only=True)
class CorrectedTemplate(Spec):
    """The template with which an ellipsograph's group and offset draw the true ellipse, or the target."""

    role: ClassVar[Literal["solid", "profile", "display"]] = "profile"

    ellipsograph: Ellipsograph = link(Ellipsograph, help="The instrument to correct.")

    def fit(self) -> None:
        _ = self.drawing.edges

    @cached_property
    def drawing(self) -> DrawnCurve:
        try:
            return self.ellipsograph.setup.corrected()
        except NoTemplate as refusal:
            raise DesignError("ellipsograph", *refusal.args) from None

    def shape_key(self) -> object:
        return self.ellipsograph.shape_key(), self.ellipsograph.target

    def explain(self, miss: FitError) -> DesignError:
        return DesignError("ellipsograph", f"the template is too sharp: {miss}", "a smaller Offset")

    def seat(self) -> Frame:
        return shift()

    def profiles(self) -> dict[str, Profile]:
        return {"profile": Profile(self.drawing.pieces, closed=True)}
