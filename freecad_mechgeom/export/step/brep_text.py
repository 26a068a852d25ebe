"""A shape read from OCCT's BREP text, which holds a repeated tooth once, with its locations.

Only what MechGeom's solids are made of is read.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from mechgeom.geometry.frames import Array, Frame

from ...shapes.brep import Location, Ref

#: How far a location's matrix may be from a rotation. The text has 15 digits.
_RIGID = 1e-9
_Entry = TypeVar("_Entry")


class Unsupported(Exception):
    """The shape holds something that only FreeCAD's translator can write."""


class GeometryType(Enum):
    """The analytic geometry, by its name in STEP."""

    LINE = "LINE"
    CIRCLE = "CIRCLE"
    PLANE = "PLANE"
    CYLINDER = "CYLINDRICAL_SURFACE"
    CONE = "CONICAL_SURFACE"
    TORUS = "TOROIDAL_SURFACE"


class Analytic(NamedTuple):
    form: GeometryType
    origin: Array
    #: Rows: the main direction and, but for a line, X and Y. They may be left-handed.
    axes: Array
    #: Radii, and a cone's half angle.
    sizes: list[float]


class Knots(NamedTuple):
    degree: int
    values: Array
    counts: Array


@dataclass(eq=False)
class Spline:
    """A curve or a surface, neither rational nor periodic, with knots for each direction of its poles."""

    poles: Array
    knots: list[Knots]


class Swept(NamedTuple):
    """A curve drawn along ``direction``, or turned about it if there is an ``origin``."""

    origin: Array | None
    direction: Array
    curve: Analytic | Spline


Curve: TypeAlias = Analytic | Spline
Surface: TypeAlias = Analytic | Spline | Swept


class Kind(Enum):
    VERTEX = "Ve"
    EDGE = "Ed"
    WIRE = "Wi"
    FACE = "Fa"
    SHELL = "Sh"
    SOLID = "So"
    COMPSOLID = "CS"
    COMPOUND = "Co"


@dataclass
class Shape:
    kind: Kind
    children: list[Ref]
    tolerance: float = 0.0
    #: A vertex's point, or the span of an edge's parameter.
    values: tuple[float, ...] = ()
    #: The index of an edge's curve or a face's surface, and where that stands. A degenerate edge has none.
    geometry: Ref | None = None
    #: An edge's paths in (u, v), by the surface as it stands in the edge's frame. A seam's are left out.
    paths: dict[Ref, int] = field(default_factory=dict)


@dataclass
class Model:
    """Indices count from 0, but those of ``motions`` from 1, as in a ``Location``."""

    motions: dict[int, Frame]
    #: None stands for a circle, which no spline surface of ours has.
    paths: list[Curve | None]
    curves: list[Curve]
    surfaces: list[Surface]
    shapes: list[Shape]
    root: Ref
    _frames: dict[Location, Frame] = field(default_factory=lambda: {(): np.eye(4)})

    def frame(self, location: Location) -> Frame:
        if location not in self._frames:
            motion, power = location[-1]
            self._frames[location] = self.frame(location[:-1]) @ np.linalg.matrix_power(
                self.motions[motion], power
            )
        return self._frames[location]

    def children(self, parent: Ref) -> Iterator[Ref]:
        """With their parent's location and sense."""
        for child in self.shapes[parent.shape].children:
            yield within(parent.location, child if parent.forward else -child)


def within(outer: Location, ref: Ref) -> Ref:
    for motion, power in reversed(outer):
        ref = ref.moved(motion, power)
    return ref


class _Numbers:
    """A section of the text, taken number by number. It starts with the count of its entries."""

    def __init__(self, text: str, title: str, following: str) -> None:
        start = text.index(f"\n{title} ") + len(title) + 1
        self._values = np.array(text[start : text.index(f"\n{following} ", start)].split(), float)
        self._at = 0
        if not np.isfinite(self._values).all():
            raise Unsupported(f"{title} that are not finite")

    def take(self, count: int) -> Array:
        self._at += count
        return self._values[self._at - count : self._at]

    def whole(self) -> int:
        return int(self.take(1)[0])

    def entries(self, read: Callable[[_Numbers], _Entry]) -> list[_Entry]:
        return [read(self) for _ in range(self.whole())]


def _analytic(numbers: _Numbers, form: GeometryType, sizes: int) -> Analytic:
    origin, axes = numbers.take(3), numbers.take(3 if form is GeometryType.LINE else 9).reshape(-1, 3)
    return Analytic(form, origin, axes, numbers.take(sizes).tolist())


def _spline(numbers: _Numbers, directions: int, dimension: int = 3) -> Spline:
    if numbers.take(2 * directions).any():
        raise Unsupported("a rational or periodic spline")
    degrees, sizes, distinct = numbers.take(3 * directions).astype(int).reshape(3, -1).tolist()
    poles = numbers.take(dimension * int(np.prod(sizes))).reshape(*sizes, dimension)
    pairs = [numbers.take(2 * count).reshape(-1, 2).T for count in distinct]
    return Spline(poles, [Knots(k, t, m.astype(int)) for k, (t, m) in zip(degrees, pairs, strict=True)])


def _path(numbers: _Numbers) -> Curve | None:
    match numbers.whole():
        case 1:
            return Analytic(GeometryType.LINE, numbers.take(2), numbers.take(2)[None], [])
        case 2:
            numbers.take(7)
            return None
        case 7:
            return _spline(numbers, 1, 2)
        case 8:
            numbers.take(2)
            return _path(numbers)
        case code:
            raise Unsupported(f"a curve in (u, v) of type {code}")


def _curve(numbers: _Numbers) -> Curve:
    match numbers.whole():
        case 1:
            return _analytic(numbers, GeometryType.LINE, 0)
        case 2:
            return _analytic(numbers, GeometryType.CIRCLE, 1)
        case 7:
            return _spline(numbers, 1)
        case 8:
            # A trimmed curve. Vertices and edges do the trimming in STEP.
            numbers.take(2)
            return _curve(numbers)
        case code:
            raise Unsupported(f"a curve of type {code}")


def _surface(numbers: _Numbers) -> Surface:
    match numbers.whole():
        case 1:
            return _analytic(numbers, GeometryType.PLANE, 0)
        case 2:
            return _analytic(numbers, GeometryType.CYLINDER, 1)
        case 3:
            return _analytic(numbers, GeometryType.CONE, 2)
        case 5:
            return _analytic(numbers, GeometryType.TORUS, 2)
        case 6:
            return Swept(None, numbers.take(3), _curve(numbers))
        case 7:
            return Swept(numbers.take(3), numbers.take(3), _curve(numbers))
        case 9:
            return _spline(numbers, 2)
        case code:
            raise Unsupported(f"a surface of type {code}")


def _locations(numbers: _Numbers) -> tuple[dict[int, Frame], list[Location]]:
    """The elementary motions, and every location as a product of them. Location 0 is the identity."""
    motions: dict[int, Frame] = {}
    locations: list[Location] = [()]
    for index in range(1, numbers.whole() + 1):
        if numbers.whole() == 1:
            motions[index] = np.vstack([numbers.take(12).reshape(3, 4), (0, 0, 0, 1)])
            turn = motions[index][:3, :3]
            if not (abs(turn @ turn.T - np.eye(3)).max() < _RIGID and np.linalg.det(turn) > 0):
                raise Unsupported("a scaled or mirrored shape")
            locations.append(((index, 1),))
        else:
            inner_first = [(motion, numbers.whole()) for motion in iter(numbers.whole, 0)]
            locations.append(tuple(reversed(inner_first)))
    return motions, locations


def _refs(text: str, total: int, locations: list[Location]) -> list[Ref]:
    """Shapes are numbered from the last one backward."""
    words = text.split()
    if any(word[0] not in "+-" for word in words[::2]):
        raise Unsupported("a shape that lies inside or outside its parent, and does not bound it")
    return [
        Ref(total - int(shape[1:]), shape[0] == "+", locations[int(place)])
        for shape, place in zip(words[::2], words[1::2], strict=True)
    ]


def _shape(text: str, total: int, locations: list[Location]) -> Shape:
    head, children = re.split(r"(?m)^[01]{7}$", text)
    kind, *lines = (line.split() for line in head.splitlines() if line.strip())
    shape = Shape(Kind(kind[0]), _refs(children, total, locations))
    if shape.kind is Kind.VERTEX:
        shape.tolerance, shape.values = float(lines[0][0]), tuple(map(float, lines[1]))
    elif shape.kind is Kind.EDGE:
        shape.tolerance, degenerate = float(lines[0][0]), lines[0][3] == "1"
        in_space = next((line for line in lines[1:] if line[0] == "1"), None)
        if not degenerate:
            if in_space is None:
                raise Unsupported("an edge that has no curve in space")
            _, curve, place, *span = in_space
            shape.geometry = Ref(int(curve) - 1, True, locations[int(place)])
            shape.values = tuple(map(float, span))
            on_surfaces = (map(int, line[1:4]) for line in lines[1:] if line[0] == "2")
            shape.paths = {Ref(on - 1, True, locations[at]): path - 1 for path, on, at in on_surfaces}
    elif shape.kind is Kind.FACE:
        _, tolerance, surface, place = lines[0]
        shape.tolerance, shape.geometry = float(tolerance), Ref(int(surface) - 1, True, locations[int(place)])
    return shape


def parse(text: str) -> Model:
    motions, locations = _locations(_Numbers(text, "Locations", "Curve2ds"))
    paths = _Numbers(text, "Curve2ds", "Curves").entries(_path)
    curves = _Numbers(text, "Curves", "Polygon3D").entries(_curve)
    surfaces = _Numbers(text, "Surfaces", "Triangulations").entries(_surface)
    *records, last = text.partition("\nTShapes ")[2].partition("\n")[2].split("*")
    shapes = [_shape(record, len(records), locations) for record in records]
    return Model(motions, paths, curves, surfaces, shapes, _refs(last, len(records), locations)[0])
