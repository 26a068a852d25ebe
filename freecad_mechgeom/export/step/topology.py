"""Solids as the advanced B-rep of ISO 10303-514.

Every face is written as it stands in its solid: its loops run with the material on their left, seen from
outside, and only ``same_sense`` tells whether the surface's normal points that way. An edge of no length is
left out. A seam is one edge, which its loop runs both ways.

Edges get their paths in (u, v) only on spline surfaces. There a reader would have to search for them, and
OCCT's goes millimetres astray on a steep thread. All teeth share the same paths, so they cost little.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from mechgeom.framework.cancel import checkpoint
from mechgeom.geometry.frames import Array, moved

from ...shapes.brep import Ref
from .brep_text import Analytic, Curve, GeometryType, Kind, Model, Spline, Unsupported, within
from .geometry import FINE_PLACES, Geometry, crosses_axis, keeps_normal
from .part21 import Entities, boolean, listed, string

#: Decimals of a coordinate in mm, which move nothing by more than 0.0015 µm.
_LEAST_PLACES = 6
#: Points on an edge that stand for it, as when the outer loop of a plane face is told from its holes.
_SAMPLES = 17


class _Use(NamedTuple):
    """An edge as a loop runs along it, with the entities of the edge and of the vertices it goes between."""

    ref: Ref
    edge: str
    start: str
    end: str


def _chained(uses: Sequence[_Use]) -> list[_Use]:
    """A wire's edges end to end, by Hierholzer's walk. An order that already closes is kept."""
    leaving = defaultdict(list)
    for use in reversed(uses[1:]):
        leaving[use.start].append(use)
    path, chain = list(uses[:1]), []
    while path:
        onward = leaving[path[-1].end]
        if onward:
            path.append(onward.pop())
        else:
            chain.append(path.pop())
    chain.reverse()
    joined = all(chain[k - 1].end == use.start for k, use in enumerate(chain))
    if not (chain and joined and len(chain) == len(uses)):
        raise Unsupported("a wire that is not one closed loop")
    return chain


def _along(curve: Curve, at: Array) -> Array:
    if isinstance(curve, Spline):
        ((degree, values, counts),) = curve.knots
        return np.asarray(BSpline(np.repeat(values, counts), curve.poles, degree)(at))
    if curve.form is GeometryType.LINE:
        return curve.origin + np.outer(at, curve.axes[0])
    return curve.origin + curve.sizes[0] * np.c_[np.cos(at), np.sin(at)] @ curve.axes[1:]


def _area(polygon: Array) -> float:
    return float(np.linalg.norm(np.cross(polygon[:-1], polygon[1:]).sum(axis=0))) / 2


class Bodies:
    """Writes a model's solids among ``entities``."""

    def __init__(self, model: Model, entities: Entities) -> None:
        self._model, self._add = model, entities.add
        tolerance = max(shape.tolerance for shape in model.shapes)
        # A shape whose joints are exact gets the digits to keep them so.
        places = max(_LEAST_PLACES, 1 - round(math.log10(tolerance))) if tolerance else _LEAST_PLACES
        self._geometry, self._fine = Geometry(entities, places), Geometry(entities, FINE_PLACES)
        #: The greatest gap, in mm, between things that meet. Rounding may move both.
        self.uncertainty = tolerance + 2 * self._geometry.rounding
        self._samples: dict[int, Array] = {}
        self._paths: dict[int, str] = {}
        # Of the solid in hand, since solids share no topology.
        self._vertices: dict[Ref, str] = {}
        self._edges: dict[Ref, tuple[str, str, str]] = {}
        self._pcurves: dict[Ref, dict[str, str]] = defaultdict(dict)
        self._senses: dict[str, list[bool]] = defaultdict(list)

    def write(self, name: str) -> list[str]:
        return [self._solid(solid, name) for solid in self._solids(self._model.root)]

    def _solids(self, ref: Ref) -> Iterator[Ref]:
        kind = self._model.shapes[ref.shape].kind
        if kind is Kind.SOLID:
            yield ref
        elif kind is Kind.COMPOUND:
            for child in self._model.children(ref):
                yield from self._solids(child)
        else:
            raise Unsupported("a shape that is no solid")

    def _solid(self, solid: Ref, name: str) -> str:
        shells = list(self._model.children(solid))
        if len(shells) != 1:
            raise Unsupported("a solid with voids")
        for seen in (self._vertices, self._edges, self._pcurves, self._senses):
            seen.clear()
        # Surfaces first, since an edge lists its paths on both of its faces.
        surfaces = [(face, self._surface(face)) for face in self._model.children(shells[0])]
        faces = [self._face(face, surface) for face, surface in surfaces]
        if any(sorted(senses) != [False, True] for senses in self._senses.values()):
            raise Unsupported("a shell that is not closed")
        shell = self._add(f"CLOSED_SHELL('',{listed(faces)})")
        return self._add(f"MANIFOLD_SOLID_BREP({string(name)},{shell})")

    def _carrier(self, ref: Ref) -> Ref:
        """An edge's curve or a face's surface, where it stands."""
        geometry = self._model.shapes[ref.shape].geometry
        assert geometry is not None
        return within(ref.location, geometry)

    def _surface(self, face: Ref) -> str:
        checkpoint()
        model, carrier = self._model, self._carrier(face)
        surface = model.surfaces[carrier.shape]
        entity = self._geometry.surface(surface, model.frame(carrier.location))
        if isinstance(surface, Spline):
            for edge in (edge for wire in model.children(face) for edge in model.children(wire)):
                back = tuple((motion, -power) for motion, power in reversed(edge.location))
                self._lay(edge, model.shapes[edge.shape].paths.get(within(back, carrier)), entity)
        return entity

    def _lay(self, edge: Ref, index: int | None, surface: str) -> None:
        if index is not None and (path := self._model.paths[index]) is not None:
            if index not in self._paths:
                self._paths[index] = self._fine.path(path)
            self._pcurves[edge._replace(forward=True)][surface] = self._paths[index]

    def _face(self, face: Ref, entity: str) -> str:
        """``entity`` is its surface's."""
        surface = self._model.surfaces[self._carrier(face).shape]
        loops = [self._loop(wire) for wire in self._model.children(face)]
        if not loops:
            raise Unsupported("a face without bounds")
        if isinstance(surface, Analytic) and crosses_axis(surface):
            self._insist_on_outer_sheet(face, surface, np.concatenate([self._points(loop) for loop in loops]))
        # On a curved surface it takes the curves in (u, v) to tell the outer loop, and STEP needs none.
        outer = 0 if len(loops) == 1 else None
        if outer is None and isinstance(surface, Analytic) and surface.form is GeometryType.PLANE:
            outer = int(np.argmax([_area(self._points(loop)) for loop in loops]))
        bounds = listed([self._bound(loop, k == outer) for k, loop in enumerate(loops)])
        same_sense = boolean(face.forward == keeps_normal(surface))
        return self._add(f"ADVANCED_FACE('',{bounds},{entity},{same_sense})")

    def _loop(self, wire: Ref) -> list[_Use]:
        edges = [edge for edge in self._model.children(wire) if self._model.shapes[edge.shape].geometry]
        return _chained([self._use(edge) for edge in (edges if wire.forward else reversed(edges))])

    def _bound(self, loop: Sequence[_Use], outer: bool) -> str:
        edges = [self._add(f"ORIENTED_EDGE('',*,*,{use.edge},{boolean(use.ref.forward)})") for use in loop]
        entity = self._add(f"EDGE_LOOP('',{listed(edges)})")
        return self._add(f"{'FACE_OUTER_BOUND' if outer else 'FACE_BOUND'}('',{entity},.T.)")

    def _insist_on_outer_sheet(self, face: Ref, torus: Analytic, points: Array) -> None:
        frame, (major, minor) = self._model.frame(self._carrier(face).location), torus.sizes
        z, x, y = torus.axes @ (moved(np.linalg.inv(frame), points) - torus.origin).T
        miss = abs(np.hypot(np.hypot(x, y) - major, z) - minor).max()
        if not (miss <= self.uncertainty and minor - major > self.uncertainty):
            raise Unsupported("a torus that touches its axis, or a face on the inner sheet of one")

    def _points(self, loop: Sequence[_Use]) -> Array:
        runs = []
        for use in loop:
            index, _, location = self._carrier(use.ref)
            if use.ref.shape not in self._samples:
                first, last = self._model.shapes[use.ref.shape].values
                at = np.linspace(first, last, _SAMPLES)
                self._samples[use.ref.shape] = _along(self._model.curves[index], at)
            run = moved(self._model.frame(location), self._samples[use.ref.shape])
            runs.append(run if use.ref.forward else run[::-1])
        return np.concatenate(runs)

    def _use(self, ref: Ref) -> _Use:
        forward = ref._replace(forward=True)
        if forward not in self._edges:
            self._edges[forward] = self._edge(forward)
        edge, start, end = self._edges[forward]
        self._senses[edge].append(ref.forward)
        return _Use(ref, edge, start, end) if ref.forward else _Use(ref, edge, end, start)

    def _edge(self, edge: Ref) -> tuple[str, str, str]:
        """The entities of an edge that runs with its curve, and of its start and end."""
        checkpoint()
        ends = sorted(self._model.children(edge), key=lambda vertex: not vertex.forward)
        if [vertex.forward for vertex in ends] != [True, False]:
            raise Unsupported("an edge without two ends")
        start, end = self._vertex(ends[0]), self._vertex(-ends[1])
        index, _, location = self._carrier(edge)
        curve = self._geometry.curve(self._model.curves[index], self._model.frame(location))
        pcurves = [self._add(f"PCURVE('',{on},{path})") for on, path in self._pcurves[edge].items()]
        if pcurves:
            curve = self._add(f"SURFACE_CURVE('',{curve},{listed(pcurves)},.CURVE_3D.)")
        return self._add(f"EDGE_CURVE('',{start},{end},{curve},.T.)"), start, end

    def _vertex(self, vertex: Ref) -> str:
        if vertex not in self._vertices:
            own = np.array(self._model.shapes[vertex.shape].values)
            (point,) = self._geometry.points(moved(self._model.frame(vertex.location), own))
            self._vertices[vertex] = self._add(f"VERTEX_POINT('',{point})")
        return self._vertices[vertex]
