"""Other objects' links to faces, edges and vertices, in each of the forms that FreeCAD stores them."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from ..shapes.naming import HAS_ELEMENT_MAPS

#: The path to an object, a name from an element map, FreeCAD's mark of a missing element, and the element.
_SUBNAME = re.compile(r"(?P<path>(?:[^.;][^.]*\.)*)(?:;[^.]*\.)?(?P<element>\??(?:Face|Edge|Vertex)\d+)")
_LINK_TYPE = re.compile(r"App::PropertyX?LinkSub\w*|App::PropertyXLink")
#: A link to something that is gone gets a number above this, on which its owner fails. A mangled name would
#: be skipped. The number is a digest of the element's name, so the link can mend when that returns.
_LOST = 10**9


def sort_of(element: str) -> str:
    return element.lstrip("?").rstrip("0123456789")


def number_of(element: str) -> int:
    return int(element.lstrip("?").removeprefix(sort_of(element)))


def lost(element: str, name: str = "") -> str:
    return f"{sort_of(element)}{_LOST + zlib.crc32(name.encode()) % _LOST}"


def is_lost(element: str) -> bool:
    return element.startswith("?") or number_of(element) >= _LOST


class SubLink(NamedTuple):
    """Entry ``place`` of a property of ``owner``. It means ``element`` in the Shape of ``holder``."""

    owner: Any
    property: str
    place: int
    holder: Any
    element: str


def _entries(owner: Any, name: str) -> list[tuple[Any, str]]:
    value = getattr(owner, name)
    if _is_fillet(owner, name):
        # Later releases keep these numbers in step with a link, which alone shows a missing edge.
        linked = _entries(owner, "EdgeLinks") if hasattr(owner, "EdgeLinks") else []
        return linked if len(linked) == len(value) else [(owner.Base, f"Edge{edge[0]}") for edge in value]
    groups = value if isinstance(value, list) else [value] if isinstance(value, tuple) else []
    return [
        (target, sub)
        for target, subs in groups
        for sub in ([subs] if isinstance(subs, str) else subs or [""])
    ]


def _is_fillet(owner: Any, name: str) -> bool:
    """The Part workbench's fillets and chamfers hold bare numbers."""
    return name == "Edges" and owner.isDerivedFrom("Part::FilletBase")


def _properties(owner: Any) -> list[str]:
    names = [name for name in owner.PropertiesList if _LINK_TYPE.fullmatch(owner.getTypeIdOfProperty(name))]
    if owner.isDerivedFrom("Part::FilletBase"):
        return ["Edges", *(name for name in names if name != "EdgeLinks")]
    return names


def links_from(owner: Any) -> Iterator[SubLink]:
    for name in _properties(owner):
        for place, (target, sub) in enumerate(_entries(owner, name)):
            if target is not None and (parts := _SUBNAME.fullmatch(sub)):
                holder = target.getSubObject(parts["path"], retType=1) if parts["path"] else target
                if holder is not None:
                    yield SubLink(owner, name, place, holder.getLinkedObject(True), parts["element"])


def referrers(obj: Any) -> list[Any]:
    """Whatever may link to the object or to what is made from it.

    Hidden links, such as a joint's, are in no InList. FreeCAD looks after the others of them by element maps.
    """
    found = list(obj.InListRecursive)
    if HAS_ELEMENT_MAPS and not obj.Shape.ElementMapSize:
        found += obj.Document.Objects
    for assembly in [other for other in found if other.TypeId == "Assembly::AssemblyObject"]:
        groups = (group for group in assembly.Group if group.TypeId == "Assembly::JointGroup")
        found += [joint for group in groups for joint in group.Group]
    return found


def repoint(owner: Any, name: str, elements: dict[int, str]) -> None:
    """Put ``elements`` at their places in a property."""
    entries = _entries(owner, name)
    for place, (target, sub) in enumerate(entries):
        if parts := _SUBNAME.fullmatch(sub):
            element = elements.get(place, parts["element"])
            # Writing loses the name behind FreeCAD's mark, and the bare mark would not be refused.
            entries[place] = target, parts["path"] + (lost(element) if element[0] == "?" else element)
    if _is_fillet(owner, name):
        numbers = (number_of(sub) for _, sub in entries)
        owner.Edges = [(number, *edge[1:]) for number, edge in zip(numbers, owner.Edges, strict=True)]
        return
    groups = [(target, [sub for _, sub in group]) for target, group in groupby(entries, lambda pair: pair[0])]
    value = groups if isinstance(getattr(owner, name), list) else groups[0]
    setattr(owner, name, value)
    if isinstance(value, tuple) and _entries(owner, name) != entries:
        # FreeCAD 1.0 ignores the value that an external link last had, though it has moved the link since.
        setattr(owner, name, None)
        setattr(owner, name, value)
