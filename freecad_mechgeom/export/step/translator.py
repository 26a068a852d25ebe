"""STEP from FreeCAD's translator, checked to be whole, with the objects' labels as its names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import Part

from mechgeom.export import ExportError

from ..scratch import incomplete, written_by
from .part21 import string

_STRING = r"'(?:[^']|'')*'"
_CURVES_ON_SURFACES = "write.surfacecurve.mode"


def translated(parts: Sequence[tuple[str, Part.Shape]], label: str) -> bytes:
    shape = Part.Compound([part for _, part in parts]) if len(parts) > 1 else parts[0][1]
    with _with_curves_on_surfaces():
        text = _text(shape)
    names = [name for name, part in parts for _ in part.Solids]
    bodies = re.compile(rf"(= (?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(){_STRING}")
    written = len(bodies.findall(text))
    # The translator leaves out what it cannot express. It may write a repeated solid only once.
    solids = _distinct(shape.Solids)
    faces = sum(len(solid.Faces) for solid in solids) or len(_distinct(shape.Faces))
    if written < len(solids) or text.count("= ADVANCED_FACE(") < faces:
        raise ExportError(f"FreeCAD's STEP translator left out part of {label}. Use FCStd or STL.")
    if written == len(names):
        text = bodies.sub(lambda match: match[1] + string(names.pop(0)), text)
    name = string(label)
    text = re.sub(rf"(= PRODUCT\(){_STRING},\s*{_STRING}", lambda match: f"{match[1]}{name},\n  {name}", text)
    return text.encode("latin-1")


def _text(shape: Part.Shape) -> str:
    text = written_by(shape.exportStep, ".step").decode("latin-1")
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise incomplete(".step")
    return text


@contextmanager
def _with_curves_on_surfaces() -> Iterator[None]:
    """Without them, as FreeCAD 1.0 writes by default, a steep worm reads back with edges millimetres off.

    The setting is the user's, and can be read only from what the translator writes.
    """
    if "PCURVE(" in _text(Part.makePlane(1, 1)):
        yield
        return
    Part.setStaticValue(_CURVES_ON_SURFACES, 1)
    try:
        yield
    finally:
        Part.setStaticValue(_CURVES_ON_SURFACES, 0)


def _distinct(shapes: Iterable[Part.Shape]) -> list[Part.Shape]:
    found: list[Part.Shape] = []
    for shape in shapes:
        if not any(shape.isPartner(other) for other in found):
            found.append(shape)
    return found
