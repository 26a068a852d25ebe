"""A small family that uses every hook and type of input, to test the command and the exports with."""

import html
import math
import sys
from dataclasses import dataclass, replace

import numpy as np

from mechgeom.framework import kinds
from mechgeom.framework.errors import Caution, DesignError, FitError
from mechgeom.framework.parameters import (
    Type,
    angle,
    choice,
    count,
    file,
    flag,
    length,
    link,
    number,
    outline,
    point,
)
from mechgeom.framework.presentation import Chart, Profile, Table
from mechgeom.framework.search import Findings, Proposal, Search
from mechgeom.framework.spec import Spec, figure
from mechgeom.geometry.fitting import segment
from mechgeom.geometry.outline import Outline


@dataclass(frozen=True, kw_only=True)
class Shaft(Spec):
    """A shaft."""

    size: float = length(10, "Diameter.")
    turns: int = count(1, "Turns.", 1, 9)
    twist: float = angle(0, "Twist.", -90, 90)
    speed: float = number(100, "Speed, 100% of it.", 0, 1e4, unit="rpm")
    hand: str = choice(("RightHand", "LeftHand"), "Hand.")
    hollow: bool = flag(True, "Hollow.")
    wall: float = length(1, "Wall.", when=("hollow", True))
    pivot: tuple = point((1.0, 2.0), "Pivot.")
    source: str = file("A file.")
    section: Outline = outline("A section.")

    def fit(self):
        """No figure needs this, but a shape would."""
        if self.turns == 9:
            raise FitError(0.01, 0.001)

    def explain(self, miss):
        return DesignError("turns", str(miss), "8 or fewer", 8)

    def warnings(self):
        return [Caution("size", "thin")] if self.size < 1 else []

    def data_sheet(self, label):
        return f"<!doctype html><title>{html.escape(label)}</title>"


@dataclass(frozen=True, kw_only=True)
class FlatDisc(Spec):
    """A flat disc."""

    shaft: Shaft = link(Shaft, help="Its shaft.", default=lambda: Shaft(size=20, turns=3))
    size: float = length(50, "Diameter.")


@dataclass(frozen=True, kw_only=True)
class DishedDisc(FlatDisc):
    """A dished disc."""

    dish: float = length(2, "Depth of the dish.")


@dataclass(frozen=True, kw_only=True)
class Cutter(Spec):
    """A cutter for either disc."""

    disc: FlatDisc = link(FlatDisc, DishedDisc, help="Its disc.", default=lambda: FlatDisc(size=60))
    size: float = length(5, "Size.")
    label: int = count(1, "Named like an option of the command.", 1, 9)

    @figure(Type.LENGTH)
    def reach(self):
        """Reach."""
        return np.float64(self.size + self.disc.size)

    @figure(Type.NUMBER)
    def life(self):
        """Endless."""
        return math.inf

    @figure(Type.ANGLE)
    def swing(self):
        """Does not apply."""
        return None

    @figure(Type.POINT)
    def middle(self):
        """A point."""
        return np.array([1.5, -2.0])

    @figure(Type.FLAG)
    def sharp(self):
        """A flag."""
        return np.bool_(True)

    def profiles(self):
        return {
            "axial": Profile([segment((0, 0), (self.size, 0))], axes=("z", "r")),
            "rake face": Profile(
                [segment((0, 0), (0, self.size))], others=[Profile([segment((7, 7), (8, 9))])]
            ),
        }

    def tables(self):
        return {"wear": lambda: Table({"cut (mm)": np.array([-1.5, np.nan]), "note": ["=1+1", 'a;"b"\n=c']})}

    def charts(self):
        x = np.linspace(0, 360, 5)
        lines = {"error": (x, np.sin(x)), "$limit^$": (x, x / 360)}
        return {
            "error": lambda: Chart(
                "Error", "angle (deg)", "error (µm)", lines, {"dwell": (40, 90)}, {"peak": (90, 0.9)}
            )
        }

    def data_sheet(self, label):
        return f"<!doctype html><title>{html.escape(label)}</title>"


@dataclass(frozen=True, kw_only=True)
class FindCutter(Search):
    """Find cutters of a given reach."""

    command = "find-cutter"
    disc: FlatDisc = link(FlatDisc, help="Their disc.")
    reach: float = length(55, "Reach wanted.")

    def run(self, progress=None):
        for step in range(4):
            if progress:
                progress(step / 3)
        size = self.reach - self.disc.size
        best = Cutter(disc=self.disc, size=max(size, 1))
        designs = [best, replace(best, size=best.size + 1)]
        proposals = [Proposal(d, {"reach (mm)": d.reach, "grade": "good"}) for d in designs]
        return Findings(proposals, "" if size >= 1 else "No cutter is that short.")


KINDS = (Shaft, FlatDisc, DishedDisc, Cutter)
SEARCHES = (FindCutter,)


def register(monkeypatch):
    monkeypatch.setitem(sys.modules, "mechgeom.toy", sys.modules[__name__])
    monkeypatch.setitem(kinds.FAMILIES, "toy", "Toy")
    monkeypatch.setattr(kinds, "all_kinds", kinds.all_kinds.__wrapped__)
