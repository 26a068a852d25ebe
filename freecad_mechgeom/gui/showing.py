"""Letting a new object be seen in the tree and the 3D view."""

from __future__ import annotations

import math
from typing import Any

import FreeCAD
import FreeCADGui

from ..features.family import is_buried, kind_of, lineage
from .qt import QtCore, QtWidgets

#: Of the view's width. Less is no room for a model.
_LEAST_SHARE = 0.2


def reveal(obj: Any) -> None:
    """Unfold the tree, where the object has just claimed its parents."""
    view = FreeCADGui.getDocument(obj.Document.Name)
    for member in lineage(obj)[:-1]:
        view.toggleTreeItem(member, 2)


def frame(obj: Any, panel: Any = None) -> None:
    """Fit the view, beside ``panel`` if that lies over it.

    A flank is seen face on, and a solid aslant unless the user has turned the view.
    """
    view = FreeCADGui.getDocument(obj.Document.Name).ActiveView
    if not hasattr(view, "fitAll"):
        return
    camera = None
    if is_buried(obj) and obj.Shape.Faces:
        face = max(obj.Shape.Faces, key=lambda face: face.BoundBox.DiagonalLength)
        u0, u1, v0, v1 = face.ParameterRange
        up = obj.Placement.Rotation.multVec(FreeCAD.Vector(1, 0, 0))
        camera = FreeCAD.Rotation(FreeCAD.Vector(), up, face.normalAt((u0 + u1) / 2, (v0 + v1) / 2), "ZYX")
    elif kind_of(obj).role == "solid" and view.getViewDirection().isEqual(FreeCAD.Vector(0, 0, -1), 1e-6):
        # From beside the mesh, which the isometric view would hide behind the worm or the tool.
        camera = FreeCAD.Rotation(-12, 0, 48)
    if camera is not None:
        view.getCameraNode().orientation.setValue(*camera.Q)
    view.fitAll()
    if panel is not None and is_covered(obj.Document, panel):
        _fit_beside(view, *_free_part(panel))


def is_covered(doc: Any, panel: Any) -> bool:
    """Whether the panel hides a part of the document's 3D view, as it does from FreeCAD 1.1."""
    return doc is FreeCAD.ActiveDocument and _free_part(panel) != (0.0, 1.0)


def _free_part(panel: Any) -> tuple[float, float]:
    """The wider side that the panel leaves, from and to, as shares of the view's width."""
    area = FreeCADGui.getMainWindow().findChild(QtWidgets.QMdiArea)
    whole, cover = (QtCore.QRect(w.mapToGlobal(QtCore.QPoint()), w.size()) for w in (area, panel))
    if not panel.isVisible() or not whole.intersects(cover):
        return 0.0, 1.0
    left, right = ((x - whole.left()) / whole.width() for x in (cover.left(), cover.right()))
    start, end = (0.0, left) if left > 1 - right else (right, 1.0)
    return (start, end) if end - start > _LEAST_SHARE else (0.0, 1.0)


def _fit_beside(view: Any, start: float, end: float) -> None:
    """After fitAll, which has fitted a sphere to the view's shorter side."""
    width, height = view.getSize()
    camera, shorter = view.getCameraNode(), min(width, height)
    zoom = shorter / min((end - start) * width, height)
    distance = camera.focalDistance.getValue()
    if view.getCameraType() == "Perspective":
        back, span = distance * (zoom - 1), 2 * distance * math.tan(camera.heightAngle.getValue() / 2)
        camera.focalDistance.setValue(distance + back)
    else:
        back, span = 0.0, camera.height.getValue()
        camera.height.setValue(span * zoom)
    aside = (1 - start - end) / 2 * width * span * zoom / shorter
    step = view.getCameraOrientation().multVec(FreeCAD.Vector(aside, 0, back))
    camera.position.setValue(*(FreeCAD.Vector(*camera.position.getValue().getValue()) + step))
