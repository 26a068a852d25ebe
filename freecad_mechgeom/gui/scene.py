"""Overlays, captions and legends as Coin nodes. They are drawn with a part and are no part of its Shape."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pivy import coin

from mechgeom.framework.presentation import Colour, Overlay
from mechgeom.framework.spec import Spec
from mechgeom.geometry.frames import Array

from . import signs


def has_extras(kind: type[Spec]) -> bool:
    return kind.overlays is not Spec.overlays or kind.face_colours is not Spec.face_colours


def colour_faces(view: Any, colours: Sequence[Colour]) -> None:
    """Only a real change may mark the document as modified."""
    old = view.DiffuseColor
    if len(old) != len(colours) or not np.allclose(np.array(old)[:, :3], colours, atol=0.01):
        # The fourth number is transparency in some releases and opacity in others.
        view.DiffuseColor = [(*map(float, colour), old[0][3]) for colour in colours]


def group(*children: Any, kind: Any = coin.SoSeparator) -> Any:
    node = kind()
    for child in children:
        node.addChild(child)
    return node


def node(kind: Any, **fields: Any) -> Any:
    """A node with its fields set. A list fills a field of many values."""
    made = kind()
    for name, value in fields.items():
        if isinstance(value, list):
            made.getField(name).setValues(0, len(value), value)
        else:
            made.getField(name).setValue(value)
    return made


def _in_space(points: Array) -> Array:
    points = np.asarray(points, float)
    return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def coordinates(points: Array) -> Any:
    return node(coin.SoCoordinate3, point=np.nan_to_num(points).reshape(-1, 3).tolist())


def indices(rows: Array) -> list[int]:
    """Each row of vertex numbers, ended by -1 as Coin wants."""
    return np.column_stack([rows, np.full(len(rows), -1)]).ravel().tolist()


def overlays_node(overlays: Sequence[Overlay]) -> Any:
    root = group(
        node(coin.SoPickStyle, style=coin.SoPickStyle.UNPICKABLE),
        node(coin.SoLightModel, model=coin.SoLightModel.BASE_COLOR),
    )
    root.setName("MechGeomOverlays")
    drawn = [overlay for overlay in overlays if any(np.size(line) for line in overlay.lines)]
    for overlay in sorted(drawn, key=lambda overlay: not overlay.grid):
        root.addChild(_overlay(overlay))
    for overlay in drawn:
        if overlay.caption:
            first = next(line for line in overlay.lines if np.size(line))
            root.addChild(_caption(overlay.caption, _in_space(first).reshape(-1, 3)[0]))
    scales = list(dict.fromkeys(overlay.scale for overlay in drawn if overlay.scale))
    keys = {
        overlay.caption: overlay.colour for overlay in overlays if overlay.caption and not len(overlay.lines)
    }
    if scales or keys:
        root.addChild(_legend(signs.legend(scales, keys)))
    return root


def _overlay(overlay: Overlay) -> Any:
    """Points that are not finite leave a gap."""
    parts = [_in_space(line) for line in overlay.lines]
    points = np.concatenate([part.reshape(-1, 3) for part in parts])
    known = np.isfinite(points).all(axis=1)
    coloured = overlay.values is not None and overlay.scale is not None
    material = node(coin.SoMaterial, diffuseColor=[tuple(overlay.colour)])
    if overlay.values is not None and overlay.scale is not None:
        values = np.concatenate([np.ravel(part) for part in overlay.values])
        known &= np.isfinite(values)
        material = node(coin.SoMaterial, diffuseColor=overlay.scale.colours(values).tolist())
    elif overlay.grid:
        material.transparency.setValue(0.6)
    binding = coin.SoMaterialBinding.PER_VERTEX_INDEXED if coloured else coin.SoMaterialBinding.OVERALL
    # Drawn a little nearer than they are, or the facets of the face that they lie on would hide them.
    depth = node(coin.SoDepthBuffer, range=coin.SbVec2f(0, 0.999 if overlay.grid else 0.998))
    root = group(depth, material, node(coin.SoMaterialBinding, value=binding), coordinates(points))
    cells, start = [], 0
    markers: list[int] = []
    for part in parts:
        k = start + np.arange(part.size // 3).reshape(part.shape[:-1])
        start += k.size
        if overlay.grid:
            cells.append(np.stack([k[:-1, :-1], k[1:, :-1], k[1:, 1:], k[:-1, 1:]], -1).reshape(-1, 4))
        else:
            cells.append(np.column_stack([k[:-1], k[1:]]))
            markers += [start - 1] if k.size == 1 else []
    whole = np.concatenate(cells)
    whole = whole[known[whole].all(axis=1)]
    root.addChild(node(coin.SoDrawStyle, lineWidth=3.0 if coloured else 1.5, pointSize=8.0))
    if len(whole):
        shape = coin.SoIndexedFaceSet if overlay.grid else coin.SoIndexedLineSet
        root.addChild(node(shape, coordIndex=indices(whole)))
    for marker in markers:
        if known[marker]:
            root.addChild(node(coin.SoPointSet, startIndex=marker, numPoints=1))
    return root


def _image(pixels: Array, **fields: Any) -> Any:
    image = node(coin.SoImage, **fields)
    height, width = pixels.shape
    # Text is the one form of an image that every release of pivy takes.
    image.image.set(f"{width} {height} 4 " + " ".join(map(hex, pixels[::-1].ravel().tolist())))
    return image


def _unframed(child: Any) -> Any:
    """Left out when FreeCAD fits the view."""
    skip = coin.SoType.fromName("SoSkipBoundingGroup").createInstance()
    skip.addChild(child)
    return skip


def _caption(text: str, at: Array) -> Any:
    place = node(coin.SoTranslation, translation=coin.SbVec3f(*np.nan_to_num(at).tolist()))
    return _unframed(group(place, _image(signs.caption(text)), kind=coin.SoAnnotation))


def _legend(pixels: Array) -> Any:
    """In the view's top left corner, under a camera of its own."""
    camera = node(
        coin.SoOrthographicCamera,
        viewportMapping=coin.SoCamera.LEAVE_ALONE,
        position=coin.SbVec3f(0, 0, 1),
        nearDistance=0.0,
        farDistance=2.0,
    )
    corner = node(coin.SoTranslation, translation=coin.SbVec3f(-0.98, 0.97, 0))
    image = _image(pixels, vertAlignment=coin.SoImage.TOP)
    legend = group(coin.SoResetTransform(), camera, corner, image, kind=coin.SoAnnotation)
    legend.setName("MechGeomLegend")
    legend.renderCulling.setValue(coin.SoSeparator.OFF)
    return _unframed(legend)
