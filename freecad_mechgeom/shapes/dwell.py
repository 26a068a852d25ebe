"""Shapes of the dwell family."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence

import FreeCAD
import Part
from scipy.interpolate import BSpline

from mechgeom.dwell import CouplerCurve, DwellLinkage, DwellRegion
from mechgeom.dwell.boundary import splines
from mechgeom.dwell.links import Link
from mechgeom.framework.errors import FitError

from . import builder, convert

#: The space between layers of solid links, as a share of their thickness.
_GAP = 0.1


@builder.register
def _curve(curve: CouplerCurve) -> Part.Shape:
    return convert.wire(curve.pieces)


def _face(pieces: Sequence[BSpline]) -> Part.Face | None:
    try:
        face = Part.Face(Part.Plane(), convert.wire(pieces))
    except Part.OCCError:
        return None
    return face if len(face.Edges) == len(pieces) and face.isValid() else None


@builder.register
def _region(region: DwellRegion) -> Part.Shape:
    faces = []
    for patch, pieces in zip(region.patches, region.boundaries, strict=True):
        face = _face(pieces)
        # At a needle's tip two edges, each within the tolerance, can cross; chords of the rays do not.
        for share in (4, 64):
            if face is None:
                face = _face(splines(patch.boundary, region.boundary_tolerance / share, straight=True))
        if face is None:
            raise FitError(math.inf, region.boundary_tolerance)
        faces.append(face)
    return Part.Compound(faces)


def vector(point: complex, z: float = 0.0) -> FreeCAD.Vector:
    return FreeCAD.Vector(point.real, point.imag, z)


def _polygon(points: Iterable[complex]) -> Part.Wire:
    corners = [vector(point) for point in points]
    return Part.makePolygon(corners + corners[:1] if len(corners) > 2 else corners)


def _block(width: float) -> list[complex]:
    return [width * corner for corner in (1 - 0.6j, 1 + 0.6j, -1 + 0.6j, -1 - 0.6j)]


def _hull(joints: Sequence[complex], slack: float) -> list[complex]:
    """Up to three joints, anticlockwise. One that is in line between the others is left out."""
    if len(joints) < 3:
        return list(joints)
    a, b, c = max((joints[k:] + joints[:k] for k in range(3)), key=lambda three: abs(three[1] - three[0]))  # type: ignore[operator]
    height = ((c - a) / (b - a)).imag * abs(b - a)
    return [a, b] if abs(height) <= slack else [a, b, c] if height > 0 else [b, a, c]


def _lines(link: Link, width: float) -> Part.Shape:
    if link.name == "frame":
        feet = (0, width * (-0.6 - 1j), width * (0.6 - 1j))
        return Part.Compound([_polygon(joint + foot for foot in feet) for joint in link.joints])
    if link.name == "slider":
        return _polygon(_block(width))
    if len(_hull(link.joints, 1e-6)) == 2:
        return Part.makePolygon(
            [vector(joint) for joint in sorted(link.joints, key=lambda joint: joint.real)]
        )
    return _polygon(link.joints)


def _rounded(corners: list[complex], radius: float) -> Part.Wire:
    """The outline at ``radius`` round an anticlockwise polygon, a line or a point."""
    if len(corners) == 1:
        return Part.Wire(Part.makeCircle(radius, vector(corners[0])))
    edges = []
    for k, here in enumerate(corners):
        following = corners[(k + 1) % len(corners)]
        before, after = (
            -1j * radius * side / abs(side) for side in (here - corners[k - 1], following - here)
        )
        sweep = abs(cmath.phase(after / before))
        arc = (here + before, here + before * cmath.exp(0.5j * sweep), here + after)
        edges += [
            Part.Arc(*map(vector, arc)).toShape(),
            Part.makeLine(vector(arc[2]), vector(following + after)),
        ]
    return Part.Wire(edges)


def _plate(link: Link, width: float, thickness: float, hole: float) -> Part.Shape:
    outside = (
        _polygon(_block(width))
        if link.name == "slider"
        else _rounded(_hull(link.joints, 0.02 * width), width / 2)
    )
    holes = [Part.Wire(Part.makeCircle(hole / 2, vector(joint))) for joint in link.joints]
    for wire in holes:
        wire.reverse()
    face = Part.Face(Part.Plane(), [outside, *holes])
    # Into the geometry, since posing replaces the link's own placement.
    lift = FreeCAD.Matrix()
    lift.move(vector(0, thickness * (link.layer * (1 + _GAP) + _GAP / 2)))
    face.transformShape(lift, True)
    return face.extrude(vector(0, thickness))


@builder.register
def _linkage(linkage: DwellLinkage) -> Part.Shape:
    width, thickness = linkage.effective_link_width, linkage.effective_link_thickness
    hole = linkage.effective_hole_diameter
    if thickness is None or hole is None:
        return Part.Compound([_lines(link, width) for link in linkage.links])
    return Part.Compound([_plate(link, width, thickness, hole) for link in linkage.links])
