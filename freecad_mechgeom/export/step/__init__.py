"""STEP: one product, with a named body for each solid.

FreeCAD's translator bounds a plane face anew for each of its edges, so that its time goes as the square of
a wheel's teeth. MechGeom's own solids are therefore written here, and everything else by the translator.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import Part

from .brep_text import Unsupported, parse
from .part21 import Entities
from .product import product_file
from .topology import Bodies
from .translator import translated

Parts = Sequence[tuple[str, Part.Shape]]


def step(parts: Parts, label: str, ours: bool) -> bytes:
    """``parts`` are names and shapes. ``ours`` says that MechGeom built them all."""
    if ours:
        with suppress(Unsupported):
            return _direct(parts, label)
    return translated(parts, label)


def _direct(parts: Parts, label: str) -> bytes:
    entities = Entities()
    solids: list[str] = []
    uncertainty = 0.0
    for name, shape in parts:
        bodies = Bodies(parse(shape.exportBrepToString()), entities)
        solids += bodies.write(name)
        uncertainty = max(uncertainty, bodies.uncertainty)
    return product_file(entities, solids, label, uncertainty)
