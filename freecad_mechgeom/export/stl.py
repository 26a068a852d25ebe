"""STL that a slicer accepts: each solid a closed mesh."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import Part

from mechgeom.export import ExportError, mesh
from mechgeom.framework.errors import DesignError, above
from mechgeom.geometry.frames import Array

_ANGLE = 0.35
#: The finest deflection, as a share of a solid's diagonal. Past it meshing takes many minutes.
_FINEST = 1e-5


def stl(parts: Sequence[tuple[str, Part.Shape]], label: str, deflection: float) -> bytes:
    deflection = mesh.DEFLECTION.checked(deflection)
    solids = [(name, solid) for name, part in parts for solid in part.Solids]
    if not solids:
        raise ExportError(f"{label} is no solid, and STL holds only solids. Use STEP or DXF.")
    least = _FINEST * max(solid.BoundBox.DiagonalLength for _, solid in solids)
    if 0 < deflection < least:
        cause = f"{deflection:g} mm would take too many triangles on a part of this size"
        raise DesignError("deflection", cause, f"at least {above(least, 2):g} mm", above(least, 2))
    return mesh.stl(np.concatenate([_triangles(name, solid, deflection) for name, solid in solids]), label)


def _triangles(name: str, solid: Part.Shape, deflection: float) -> Array:
    import MeshPart

    size = solid.BoundBox.DiagonalLength
    deflection = deflection or max(min(size / 5000, 0.02), size / 10_000)
    # The mesher now and then drops a face; other settings give it other points to work with.
    for finer in (1.0, 0.7, 0.4):
        # A copy, or the mesher would reuse the display's triangles and leave its own behind.
        points, triangles = MeshPart.meshFromShape(
            Shape=solid.copy(), LinearDeflection=finer * deflection, AngularDeflection=finer * _ANGLE
        ).Topology
        if triangles:
            corners = mesh.watertight(np.array([tuple(point) for point in points]), np.array(triangles))
            if corners is not None:
                return corners
    raise ExportError(f"FreeCAD's mesh of {name} has holes. Use another deflection, or STEP.")
