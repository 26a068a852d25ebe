"""Names by which the faces, edges and vertices of solids keep their identity from one build to the next.

An element is what FreeCAD calls "Edge14". Lathe work is named for what it is. An element of the teeth is
named by its number, together with a digest of the solid's make-up: with other teeth, that name is gone.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from functools import cached_property

import FreeCAD
import Part

from .turned_names import Piece, lathe_work

TYPES = ("Face", "Edge", "Vertex")
#: FreeCAD 1.0 and later keep names in a shape, and make links follow them.
HAS_ELEMENT_MAPS = hasattr(Part.Shape, "ElementMap")
#: An Assembly joint counts the edges of a bore from 1 to 4, and FreeCAD takes those for the solid's own.
#: So the first edges must not lose their names when the teeth change.
_FIRST_EDGES = 4


def counts(shape: Part.Shape) -> tuple[int, ...]:
    return tuple(shape.countElement(kind) for kind in TYPES)


def bare(shape: Part.Shape) -> Part.Shape:
    """The same shape in its own frame and without names."""
    named = HAS_ELEMENT_MAPS and (shape.Tag or shape.ElementMapSize)
    # A plain copy shares its cache of names, so clearing them would clear the original's too.
    shape = shape.reversed().reversed() if named else Part.Shape(shape)
    shape.Placement = FreeCAD.Placement()
    return shape


def solids_of(shape: Part.Shape) -> list[Part.Shape]:
    """A solid, or the solids that an assembly consists of. Curves and faces have none, and get no names."""
    if shape.isNull():
        return []
    parts = shape.childShapes(False, False) if shape.ShapeType == "Compound" else [shape]
    return parts if all(part.ShapeType == "Solid" for part in parts) else []


def _crown_pieces(solids: Sequence[Part.Shape]) -> list[Piece]:
    """A split crown's pieces have holes, and lie below the worm, above it, or across it."""
    pieces = []
    for solid in solids:
        faces = {name: face for face, name in lathe_work(solid, Piece())}
        if "Hole" not in faces:
            pieces.append(Piece())
        elif faces["Top"].Surface.Position.z < 0:
            pieces.append(Piece(top="LowerWeb"))
        elif faces["Bottom"].Surface.Position.z > 0:
            pieces.append(Piece("Upper", bottom="UpperWeb"))
        else:
            pieces.append(_apart("Spacer"))
    return pieces


def _train_pieces(solids: Sequence[Part.Shape]) -> list[Piece]:
    return [_apart(name) for name in ("Worm", "FirstGear", "SecondGear")]


def _link_pieces(solids: Sequence[Part.Shape]) -> list[Piece]:
    """In the order of the core's links, where the frame is last. Only a slider has a single hole."""
    names = [*("Output", "Connecting", "Coupler", "Crank", "Rocker")[: len(solids) - 1], "Frame"]
    if len(solids) == 6 and len(solids[4].Faces[-1].Wires) == 2:
        names[4] = "Slider"
    return [_apart(name, plate=True) for name in names]


def _apart(name: str, plate: bool = False) -> Piece:
    return Piece(name, f"{name}Bottom", f"{name}Top", plate)


#: For each kind that can have several solids: how to name them.
_PIECES: dict[str, Callable[[Sequence[Part.Shape]], list[Piece]]] = {
    "CrownWheel": _crown_pieces,
    "DualFlowTrain": _train_pieces,
    "DwellLinkage": _link_pieces,
}


def _numbering(solid: Part.Shape) -> Callable[[Part.Shape], int]:
    """What gives an element's number within the solid."""
    if hasattr(solid, "findSubShape"):
        return lambda element: solid.findSubShape(element)[1]
    by_hash: dict[int, list[tuple[int, Part.Shape]]] = {}
    for elements in (solid.Faces, solid.Edges, solid.Vertexes):
        for number, element in enumerate(elements, 1):
            by_hash.setdefault(element.hashCode(), []).append((number, element))
    return lambda element: next(n for n, other in by_hash[element.hashCode()] if other.isSame(element))


def _digest(*values: object) -> str:
    return f"{zlib.crc32(repr(values).encode()):08x}"


class Names:
    """The names in one shape of this kind. They hold however its solids are posed."""

    def __init__(self, shape: Part.Shape, kind: str) -> None:
        solids = [bare(solid) for solid in solids_of(shape)]
        pieces = _PIECES[kind](solids) if solids and kind in _PIECES else [Piece()] * len(solids)
        #: Element -> name, for all that outlasts a change of the teeth.
        self._lasting: dict[str, str] = {}
        self.lathe_work: set[str] = set()
        #: For each type in each solid: the stem of the teeth's names, and the numbers that the shape gives.
        self._runs: list[tuple[str, str, range]] = []
        before = dict.fromkeys(TYPES, 0)
        for solid, piece in zip(solids, pieces, strict=True):
            number = _numbering(solid)
            named: dict[tuple[str, int], str] = {}
            for element, name in lathe_work(solid, piece):
                named.setdefault((element.ShapeType, number(element)), name)
            self.lathe_work |= {f"{sort}{before[sort] + n}" for sort, n in named}
            sizes = counts(solid)
            stem = f"{piece.prefix}Tooth{_digest(piece, sizes, named)}"
            layout = _digest(piece, list(named.values()))
            for first in range(1, _FIRST_EDGES + 1):
                named.setdefault(("Edge", first), f"Outline{layout}_{first}")
            self._lasting |= {f"{sort}{before[sort] + n}": name for (sort, n), name in named.items()}
            for sort, size in zip(TYPES, sizes, strict=True):
                self._runs.append((stem, sort, range(before[sort] + 1, before[sort] + size + 1)))
                before[sort] += size

    @cached_property
    def of(self) -> dict[str, str]:
        """Element -> name, for every element."""
        teeth = {
            f"{sort}{n}": f"{stem}{sort[0]}{n - run.start + 1}" for stem, sort, run in self._runs for n in run
        }
        return teeth | self._lasting

    @cached_property
    def elements(self) -> dict[str, str]:
        """Name -> element."""
        return {name: element for element, name in self.of.items()}

    def given_to(self, shape: Part.Shape, teeth: bool) -> Part.Shape:
        """The shape with its element map. Naming the ``teeth`` too takes long if there are hundreds."""
        if not (HAS_ELEMENT_MAPS and self._lasting):
            return shape
        shape = bare(shape)
        # FreeCAD 1.0 hashes a name that ends in a digit one way at first, and another way ever after.
        shape.ElementMap = {f"{name}_": at for at, name in (self.of if teeth else self._lasting).items()}
        return shape
