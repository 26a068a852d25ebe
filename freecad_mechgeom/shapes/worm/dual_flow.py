"""The second worm and the gears of a dual-flow drive."""

from __future__ import annotations

import Part

from mechgeom.worm import DualFlowTrain

from .. import build, builder
from ..brep import Brep
from ..turned import closed, spline_walls


def _gear(train: DualFlowTrain, second: bool) -> Part.Solid:
    brep, (low, high, bore, shaft) = Brep(), train.mounting
    return closed(brep, *spline_walls(brep, train.outline(second), low, high), bore, (shaft, ()))


@builder.register
def _train(train: DualFlowTrain) -> Part.Shape:
    return Part.Compound([build(train.second_worm), _gear(train, False), _gear(train, True)])
