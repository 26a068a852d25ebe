"""Moving parts in the 3D view only: no property changes, no rebuild, no undo step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pivy import coin

from mechgeom.framework.parameters import Parameter
from mechgeom.framework.presentation import Colour

from ..features.family import kind_of, lineage
from ..features.posing import in_body
from ..features.proxy import own_shape, spec_of
from ..shapes.convert import placement
from . import scene


def drive_of(obj: Any) -> tuple[Any, Parameter] | None:
    """The object and the input whose angle moves this one."""
    drives = ((member, p) for member in lineage(obj) for p in kind_of(member).parameters() if p.drives)
    return next(drives, None)


class Mover:
    """Poses one object's view for any drive angle, until ``restore``."""

    def __init__(self, obj: Any) -> None:
        self.obj, self.spec = obj, spec_of(obj)
        # Fills the caches that each posed copy then shares.
        self.spec.motion()
        # A Body turns as a whole, with whatever was built on the part.
        self._moved = obj.getParentGeoFeatureGroup() if in_body(obj) else obj
        self._view = obj.ViewObject
        self._links: list[Any] = []
        self._stand_in: Any = None
        self._mode = self._view.SwitchNode.whichChild.getValue()
        if self.spec.part_frames() and self._view.Visibility:
            self._take_apart()
        self._redraws = self._view.Visibility and not _alike(
            self.spec.overlays(), self.spec.driven(37.0).overlays(), self.spec.driven(113.0).overlays()
        )

    def _take_apart(self) -> None:
        """An assembly is one node in FreeCAD's scene, so its links need stand-ins that can move."""
        shape = own_shape(self.obj)
        colours = iter(self._view.DiffuseColor if len(self._view.DiffuseColor) == len(shape.Faces) else ())
        self._stand_in = scene.group(scene.node(coin.SoPickStyle, style=coin.SoPickStyle.UNPICKABLE))
        # As the view's own, so that the faces' meshes are used again.
        box = shape.BoundBox
        deflection = (box.XLength + box.YLength + box.ZLength) / 300 * self._view.Deviation
        self._stand_in.setName("MechGeomLinks")
        for part in shape.childShapes(False, False):
            part.Placement = placement(None)
            self._links.append(coin.SoTransform())
            faces = [next(colours, self._view.ShapeColor)[:3] for _ in part.Faces]
            drawn = _drawn(part, faces, self._view, deflection)
            self._stand_in.addChild(scene.group(self._links[-1], *drawn))
        self._view.RootNode.addChild(self._stand_in)
        self._view.SwitchNode.whichChild.setValue(-1)

    def pose(self, angle: float) -> None:
        spec, obj = self.spec.driven(angle), self.obj
        posed = obj.Placement * obj.AppliedMotion.inverse() * placement(spec.motion())
        if self._moved is not obj:
            posed = self._moved.Placement * posed * obj.Placement.inverse()
        self._moved.ViewObject.setTransformation(posed)
        if self._links:
            for link, frame in zip(self._links, spec.part_frames(), strict=True):
                where = placement(frame)
                link.translation.setValue(*where.Base)
                link.rotation.setValue(*where.Rotation.Q)
        if self._redraws:
            self._view.Proxy.draw(spec.overlays())

    def restore(self) -> None:
        self._moved.ViewObject.setTransformation(self._moved.Placement)
        if self._stand_in is not None:
            self._view.RootNode.removeChild(self._stand_in)
            if self._view.Visibility:
                self._view.SwitchNode.whichChild.setValue(self._mode)
        if self._redraws:
            self._view.Proxy.redraw_soon()


def _alike(*overlay_lists: Sequence[Any]) -> bool:
    prints = {b"".join(np.asarray(line).tobytes() for o in one for line in o.lines) for one in overlay_lists}
    return len(prints) == 1


def _drawn(part: Any, colours: Sequence[Colour], view: Any, deflection: float) -> list[Any]:
    nodes = [
        scene.node(coin.SoShapeHints, creaseAngle=0.5, vertexOrdering=coin.SoShapeHints.COUNTERCLOCKWISE)
    ]
    for face, colour in zip(part.Faces, colours, strict=True):
        points, triangles = face.tessellate(deflection)
        nodes.append(
            scene.group(
                coin.SoPolygonOffset(),
                scene.node(coin.SoMaterial, diffuseColor=[colour]),
                scene.coordinates(np.array([tuple(point) for point in points])),
                scene.node(coin.SoIndexedFaceSet, coordIndex=scene.indices(np.array(triangles))),
            )
        )
    edges = [edge.discretize(Deflection=deflection) for edge in part.Edges if not edge.Degenerated]
    if edges:
        nodes += [
            scene.node(coin.SoLightModel, model=coin.SoLightModel.BASE_COLOR),
            scene.node(coin.SoMaterial, diffuseColor=[view.LineColor[:3]]),
            scene.node(coin.SoDrawStyle, lineWidth=float(view.LineWidth)),
            scene.coordinates(np.array([tuple(point) for edge in edges for point in edge])),
            scene.node(coin.SoLineSet, numVertices=[len(edge) for edge in edges]),
        ]
    return nodes
