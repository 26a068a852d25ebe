"""Shapes of the ellipsograph family."""

from __future__ import annotations

import Part
from scipy.interpolate import BSpline

from mechgeom.ellipsograph import CorrectedTemplate, Ellipsograph
from mechgeom.geometry.frames import Array

from . import builder, convert


def _conic(along_x: float, along_y: float) -> Part.Edge:
    if along_x == along_y:
        return Part.makeCircle(along_x)
    ellipse = Part.Ellipse(convert.vector((0, 0)), max(along_x, along_y), min(along_x, along_y))
    if along_y > along_x:
        ellipse.XAxis = convert.vector((0, 1))
    return ellipse.toShape()


def _edge(edge: BSpline | Array) -> Part.Edge:
    if isinstance(edge, BSpline):
        return convert.edge(edge)
    return Part.Arc(*map(convert.vector, edge)).toShape()


@builder.register(Ellipsograph)
@builder.register(CorrectedTemplate)
def _curve(spec: Ellipsograph | CorrectedTemplate) -> Part.Shape:
    if spec.drawing.radii:
        return Part.Wire(_conic(*spec.drawing.radii))
    return Part.Wire([_edge(edge) for edge in spec.drawing.edges])
