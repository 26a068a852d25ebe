"""Finds an element of one shape in another that has the same form there, but is divided up otherwise."""

from __future__ import annotations

from itertools import chain, product

import FreeCAD
import numpy as np
import Part

#: Millimetres. Each build is true to a micron, and its edges to a few.
_NEAR = 0.01
#: Where an element is sampled, as shares of u and v. They are uneven, to miss the diagonal border of a land.
_SHARES, _V_SHARES = (0.11, 0.32, 0.51, 0.68, 0.87), (0.07, 0.27, 0.44, 0.63, 0.82)
#: The box of a meshed element is its mesh's, which can fall short by this share of its diagonal.
_MESH_SAG = 0.05


def _samples(element: Part.Shape) -> list[FreeCAD.Vector]:
    if element.ShapeType == "Vertex":
        return [element.Point]
    if element.ShapeType == "Edge":
        first, last = element.ParameterRange
        return [] if element.Degenerated else [element.valueAt(first + (last - first) * t) for t in _SHARES]
    u0, u1, v0, v1 = element.ParameterRange
    grid = ((u0 + (u1 - u0) * s, v0 + (v1 - v0) * t) for s, t in product(_SHARES, _V_SHARES))
    inside = [place for place in grid if element.isPartOfDomain(*place)] or _within_mesh(element)
    return [element.valueAt(*place) for place in inside[:: len(inside) // len(_SHARES) or 1]]


def _within_mesh(face: Part.Face) -> list[tuple[float, float]]:
    """Parameters inside a narrow ring or a slanting strip, which fills little of its range."""
    face = face.copy()
    triangles = face.tessellate(_NEAR)[1]
    return np.array(face.getUVNodes())[triangles].mean(axis=1).tolist() if triangles else []


class Matcher:
    def __init__(self, shape: Part.Shape) -> None:
        self._shape = shape
        self._indexed: dict[str, tuple[list[Part.Shape], np.ndarray, np.ndarray]] = {}

    def _hosts(self, sort: str, point: FreeCAD.Vector) -> list[tuple[float, int]]:
        """The distance and the number of each element that the point lies on."""
        if sort not in self._indexed:
            elements = getattr(self._shape, "Vertexes" if sort == "Vertex" else f"{sort}s")
            boxes = [element.BoundBox for element in elements]
            margin = np.array([[_NEAR + _MESH_SAG * box.DiagonalLength] for box in boxes]).reshape(-1, 1)
            low = np.array([(box.XMin, box.YMin, box.ZMin) for box in boxes]).reshape(-1, 3)
            high = np.array([(box.XMax, box.YMax, box.ZMax) for box in boxes]).reshape(-1, 3)
            self._indexed[sort] = elements, low - margin, high + margin
        elements, low, high = self._indexed[sort]
        probe, at = Part.Vertex(point), np.array(tuple(point))
        near = np.flatnonzero(((low <= at) & (at <= high)).all(axis=1)).tolist()
        solid = (k for k in near if sort != "Edge" or not elements[k].Degenerated)
        return [(gap, k + 1) for k in solid if (gap := elements[k].distToShape(probe)[0]) <= _NEAR]

    def find(self, element: Part.Shape) -> str | None:
        """The element that holds the most of this one, if most of it lies on elements of its type."""
        sort, points = element.ShapeType, _samples(element)
        found = [hosts for point in points if (hosts := self._hosts(sort, point))]
        if 2 * len(found) <= len(points):
            return None
        gaps: dict[int, list[float]] = {}
        for gap, number in chain(*found):
            gaps.setdefault(number, []).append(gap)
        return f"{sort}{min(gaps, key=lambda number: (-len(gaps[number]), sum(gaps[number])))}"
