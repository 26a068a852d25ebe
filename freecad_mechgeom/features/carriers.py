"""What is made from a part and so moves with it: Bodies, booleans, fillets and links."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import FreeCAD

from .posing import in_body
from .proxy import is_alive

#: Operations that leave their operands where they stand, and the properties that hold those. What a cut
#: takes away is not there to move, so a housing with a pocket for a rotor stands still.
_OPERANDS = {
    "Part::Cut": ("Base",),
    "Part::Boolean": ("Base", "Tool"),
    "Part::MultiFuse": ("Shapes",),
    "Part::MultiCommon": ("Shapes",),
    "Part::Compound": ("Links",),
    "Part::FilletBase": ("Base",),
    "Part::Refine": ("Source",),
    "Part::Extrusion": ("Base",),
}


def is_link(obj: Any) -> bool:
    """An array of links is none, but each of its elements is."""
    return obj.isDerivedFrom("App::LinkElement") or (obj.isDerivedFrom("App::Link") and not obj.ElementCount)


def _operands(obj: Any) -> list[Any]:
    names = next((names for kind, names in _OPERANDS.items() if obj.isDerivedFrom(kind)), ())
    values = (getattr(obj, name) for name in names)
    return [each for value in values for each in (value if isinstance(value, list) else [value]) if each]


def _held(obj: Any, moves: Callable[[Any], object]) -> list[tuple[Any, FreeCAD.Placement]]:
    """The moving parts in an object, each with its frame in the object's own."""

    def within(*sources: Any) -> list[tuple[Any, FreeCAD.Placement]]:
        return [(part, one.Placement * frame) for one in sources for part, frame in _held(one, moves)]

    if is_alive(obj):
        return [(obj, FreeCAD.Placement())] if moves(obj) else []
    if is_link(obj):
        source = obj.getLinkedObject(False)
        return [] if source is obj else within(source) if obj.LinkTransform else _held(source, moves)
    if obj.isDerivedFrom("PartDesign::Body"):
        # It turns as a whole, with whatever was built on the part.
        parts = (one for one in obj.Group if is_alive(one) or one.isDerivedFrom("PartDesign::FeatureBase"))
        return within(*parts)[-1:]
    if obj.isDerivedFrom("PartDesign::Feature") and obj.BaseFeature:
        if obj.isDerivedFrom("PartDesign::FeatureBase"):
            return _held(obj.BaseFeature, moves)
        return [(part, obj.Placement.inverse() * frame) for part, frame in within(obj.BaseFeature)]
    return within(*_operands(obj))


def carriers(part: Any, moves: Callable[[Any], object]) -> list[tuple[Any, FreeCAD.Placement]]:
    """The objects to move so that the part moves wherever it shows, each with the part's frame in its own.

    One shape made of several parts that move cannot follow them all, and is left out.
    """
    found = []
    for obj in dict.fromkeys([part, *part.InListRecursive]):
        # A link that takes its target's placement is drawn through the target's own transform.
        if obj.Document is part.Document and not in_body(obj) and not (is_link(obj) and obj.LinkTransform):
            held = _held(obj, moves)
            if len(held) == 1 and held[0][0] is part:
                found.append((obj, held[0][1]))
    return found
