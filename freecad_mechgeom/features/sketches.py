"""Editable sketches copied from MechGeom objects."""

from __future__ import annotations

from typing import Any

import Part
import Sketcher

from mechgeom.dwell import DwellRegion
from mechgeom.dwell.boundary import lines_and_arcs
from mechgeom.framework.errors import DesignError

from ..shapes.dwell import vector
from . import properties
from .posing import container_frame
from .proxy import is_alive, spec_of

#: The solver's time grows with the cube of the number of elements.
MAX_ELEMENTS = 80
_START, _END = 1, 2


def boundary_sketch(obj: Any) -> Any:
    """A new sketch of joined lines and arcs round a DwellRegion's faces. It does not follow the region.

    Its description (Label2) says how close it is: 0.01 mm, or more if that takes too many elements.
    """
    region = spec_of(obj) if properties.is_ours(obj) and is_alive(obj) else None
    if not isinstance(region, DwellRegion):
        raise DesignError("region", f"{getattr(obj, 'Label', obj)} is no living DwellRegion", "a DwellRegion")
    with region.explained():
        loops = [loop for field in region.pivot_fields for loop in field.loops]
    if not loops:
        raise DesignError(
            "region", f"{obj.Label} is empty, so it has no boundary", "a region with a coloured face"
        )
    tolerance = 10 * region.boundary_tolerance
    while True:
        rings = [lines_and_arcs(loop, tolerance - region.boundary_tolerance) for loop in loops]
        if sum(map(len, rings)) <= max(MAX_ELEMENTS, 5 * len(rings)):
            break
        tolerance *= 2
    geometry: list[Any] = []
    joints = []
    for ring in rings:
        ends = []
        for points in ring:
            # The Sketcher's arcs all run anticlockwise.
            backward = len(points) == 3 and ((points[1] - points[0]) / (points[2] - points[0])).imag > 0
            corners = [vector(point) for point in points[:: -1 if backward else 1].tolist()]
            ends.append((len(geometry), *((_END, _START) if backward else (_START, _END))))
            geometry.append(Part.ArcOfCircle(*corners) if len(corners) == 3 else Part.LineSegment(*corners))
        for (first, _, end), (second, start, _) in zip(ends, ends[1:] + ends[:1], strict=True):
            joints.append(Sketcher.Constraint("Coincident", first, end, second, start))
    sketch = obj.Document.addObject("Sketcher::SketchObject", "DwellBoundary")
    sketch.Label2 = f"The boundary of {obj.Label}, within {tolerance:.2g} mm"
    sketch.Placement = container_frame(obj) * obj.Placement
    sketch.addGeometry(geometry, False)
    sketch.addConstraint(joints)
    return sketch
