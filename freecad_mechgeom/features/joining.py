"""A solid as an additive feature of a PartDesign Body."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import Part

from mechgeom.framework.errors import DesignError


class Joint:
    """Fuses a part with what came before it in the Body. That is slow, so the last result is kept."""

    def __init__(self) -> None:
        self._inputs: tuple[Part.Shape, Part.Shape, object] | None = None
        self._union = Part.Shape()

    def apply(self, obj: Any, shape: Part.Shape, named: Callable[[], Part.Shape]) -> None:
        """``shape`` is the part in its own frame. ``named`` adds its element map, which takes time."""
        named = cache(named)
        fused = obj.BaseFeature and obj.BaseFeature.Shape.Solids
        result = self._fused(obj, shape, named) if fused else shape
        if obj.AddSubShape.isNull() or not obj.AddSubShape.isPartner(shape):
            obj.AddSubShape = named()
        # Each assignment has the view mesh the shape anew.
        if obj.Shape.isNull() or not obj.Shape.isPartner(result):
            result = Part.Shape(result if fused else named())
            result.Placement = obj.Placement
            obj.Shape = result

    def _fused(self, obj: Any, shape: Part.Shape, named: Callable[[], Part.Shape]) -> Part.Shape:
        base = Part.Shape(obj.BaseFeature.Shape)
        base.Placement = obj.Placement.inverse() * base.Placement
        several = getattr(obj.getParentGeoFeatureGroup(), "AllowCompound", False)
        settings = [round(entry, 10) for entry in base.Placement.Matrix.A], several, obj.Refine
        known = self._inputs
        if not (known and known[0].isPartner(base) and known[1].isPartner(shape) and known[2] == settings):
            union = _union(base, named(), several)
            self._union = _refined(union) if obj.Refine else union
            self._inputs = base, shape, settings
        return self._union


def _union(base: Part.Shape, shape: Part.Shape, several: bool) -> Part.Shape:
    try:
        union = base.fuse(shape)
    except (Part.OCCError, ValueError):
        union = Part.Compound([])
    solids = union.Solids
    if len(solids) > 1 and not several:
        cause = "this part does not touch the rest of the Body"
    elif not solids or not union.isValid() or not _holds(union, base, shape):
        cause = "the kernel cannot join this part to the rest of the Body"
    else:
        # A solid that the fuse left alone keeps its location, which a Placement would overwrite.
        return solids[0] if len(solids) == 1 and solids[0].Placement.isIdentity() else union
    raise DesignError("Placement", cause, "a placement at which they overlap, or a Body of its own")


def _holds(union: Part.Shape, *parts: Part.Shape) -> bool:
    """A failed fuse can be valid yet lack one part, whose corners then lie outside it."""
    box = union.BoundBox
    box.enlarge(1e-3)
    return all(box.isInside(vertex.Point) for part in parts for vertex in part.Vertexes)


def _refined(union: Part.Shape) -> Part.Shape:
    """With flush faces merged, if the kernel can. It works in place, so it gets a copy."""
    with suppress(Part.OCCError):
        refined = union.copy().removeSplitter()
        merged = len(refined.Faces) < len(union.Faces) and len(refined.Solids) == len(union.Solids)
        if merged and refined.isValid() and math.isclose(refined.Area, union.Area, rel_tol=1e-4):
            return refined
    return union
