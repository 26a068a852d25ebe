"""Moving parts in the 3D view only: no property changes, no rebuild, no undo step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import FreeCAD
import numpy as np
from pivy import coin

from mechgeom.framework.parameters import Parameter
from mechgeom.framework.presentation import Colour

from ..features.carriers import carriers, is_link
from ..features.family import kind_of, lineage
from ..features.proxy import own_shape, spec_of
from ..shapes.convert import placement
from . import scene


def drive_of(obj: Any) -> tuple[Any, Parameter] | None:
    """The object and the input whose angle moves this one."""
    drives = ((member, p) for member in lineage(obj) for p in kind_of(member).parameters() if p.drives)
    return next(drives, None)


class Mover:
    """Poses the views of one part and of all that is made from it for any drive angle, until ``restore``."""

    def __init__(self, obj: Any) -> None:
        self.obj, self.spec = obj, spec_of(obj)
        # Fills the caches that each posed copy then shares.
        self.spec.motion()
        self._doc = obj.Document
        #: By name, since one may be deleted during play.
        self._frames = {carrier.Name: frame for carrier, frame in carriers(obj, drive_of)}
        self._view = obj.ViewObject
        self._links: list[Any] = []
        self._stand_in: Any = None
        #: The part and the links to it that show a stand-in, each with the display mode that it had.
        self._modes: dict[str, int] = {}
        if self.spec.part_frames():
            links = (one for one, _ in self._carriers() if is_link(one) and one.getLinkedObject(True) is obj)
            if shown := [one for one in (obj, *links) if one.ViewObject.Visibility]:
                self._take_apart(shown)
        self._redraws = self._view.Visibility and not _alike(
            self.spec.overlays(), self.spec.driven(37.0).overlays(), self.spec.driven(113.0).overlays()
        )

    def _carriers(self) -> Iterator[tuple[Any, FreeCAD.Placement]]:
        return ((one, frame) for name, frame in self._frames.items() if (one := self._doc.getObject(name)))

    def _take_apart(self, shown: Sequence[Any]) -> None:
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
        for one in shown:
            self._modes[one.Name] = one.ViewObject.SwitchNode.whichChild.getValue()
            one.ViewObject.RootNode.addChild(self._stand_in)
            one.ViewObject.SwitchNode.whichChild.setValue(-1)

    def pose(self, angle: float) -> None:
        spec = self.spec.driven(angle)
        motion = self.obj.AppliedMotion.inverse() * placement(spec.motion())
        for carrier, frame in self._carriers():
            _draw_moved(carrier, frame * motion * frame.inverse())
        if self._links:
            for link, frame in zip(self._links, spec.part_frames(), strict=True):
                where = placement(frame)
                link.translation.setValue(*where.Base)
                link.rotation.setValue(*where.Rotation.Q)
        if self._redraws:
            self._view.Proxy.draw(spec.overlays())

    def restore(self) -> None:
        for carrier, _ in self._carriers():
            _draw_moved(carrier, FreeCAD.Placement())
        for name, mode in self._modes.items():
            if one := self._doc.getObject(name):
                one.ViewObject.RootNode.removeChild(self._stand_in)
                if one.ViewObject.Visibility:
                    one.ViewObject.SwitchNode.whichChild.setValue(mode)
        if self._redraws:
            self._view.Proxy.redraw_soon()


def _draw_moved(obj: Any, motion: FreeCAD.Placement) -> None:
    """``motion`` is in the object's own frame."""
    scale = FreeCAD.Matrix()
    if is_link(obj):
        scale.scale(obj.ScaleVector)
    obj.ViewObject.setTransformation(obj.Placement.toMatrix() * scale * motion.toMatrix())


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
