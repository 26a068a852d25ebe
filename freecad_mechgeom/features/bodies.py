"""Keeps a Body where the part stands that is its base. PartDesign drops the placement of a base."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import FreeCAD

from . import properties
from .posing import container_frame, differ

#: A property of the Body. Bodies of earlier releases have none, and stay where their users left them.
_SEAT = "SeatOfBase"


def _astray(part: Any) -> Iterator[tuple[Any, FreeCAD.Placement]]:
    """The Bodies that have to move, and where to. One that its user has placed is left alone."""
    for base in part.InList:
        body = base.getParentGeoFeatureGroup() if base.TypeId == "PartDesign::FeatureBase" else None
        if body is None or not base.Placement.isIdentity():
            continue
        if any(path.lstrip(".").split(".")[0] == "Placement" for path, _ in body.ExpressionEngine):
            continue
        if not hasattr(body, _SEAT):
            if base.Shape.isNull() and body.Placement.isIdentity():
                yield body, container_frame(body).inverse() * container_frame(part) * part.Placement
        elif (
            body.getParentGeoFeatureGroup() is part.getParentGeoFeatureGroup()
            and not differ(body.Placement, getattr(body, _SEAT))
            and differ(body.Placement, part.Placement)
        ):
            yield body, part.Placement


def any_astray(part: Any) -> bool:
    return any(_astray(part))


def seat(part: Any) -> None:
    for body, placement in list(_astray(part)):
        properties.keep_placement(body, _SEAT, "Where the base last put this Body.", placement)
        body.Placement = placement
