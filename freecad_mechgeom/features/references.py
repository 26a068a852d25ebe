"""Keeps what users attach to faces, edges and vertices in place when a part is built anew.

Element maps do that from FreeCAD 1.0 on. They cannot on 0.20, for a shape that has none as yet, or
for a joint's count of a face's edges. So the links are noted before a rebuild, and each is checked as soon
as the object that it points into has its new shape, before the link's owner is recomputed.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby
from typing import Any

import FreeCAD
import Part

from ..shapes.matching import Matcher
from ..shapes.naming import HAS_ELEMENT_MAPS, Names, bare, counts, solids_of
from . import properties
from .links import SubLink, is_lost, links_from, lost, number_of, referrers, repoint, sort_of


def _element(shape: Part.Shape, element: str) -> Part.Shape | None:
    there = not is_lost(element) and 0 < number_of(element) <= shape.countElement(sort_of(element))
    return shape.getElement(element) if there else None


class _Change:
    """From one shape to the next. ``renumbered``: other code built the old one, so numbers prove nothing."""

    def __init__(self, old: Part.Shape, new: Part.Shape, renumbered: bool) -> None:
        self.old, self.new, self.renumbered = old, new, renumbered
        self._matcher = Matcher(new)

    @cached_property
    def _alike(self) -> bool:
        return counts(self.old) == counts(self.new)

    def equal(self, element: str) -> str | None:
        old = _element(self.old, element)
        return None if old is None else self._matcher.find(old)

    def follow(self, element: str) -> str | None:
        """Where a link must point now; None leaves it to FreeCAD."""
        if not self.renumbered and (HAS_ELEMENT_MAPS or self._alike):
            return None
        if found := self.equal(element):
            return found
        if self.renumbered and self.old.Solids and not is_lost(element):
            return element if self._alike else lost(element)
        return None


class _NamedChange(_Change):
    """Of a part's own solids."""

    def __init__(self, old: Part.Shape, new: Part.Shape, renumbered: bool, kind: str) -> None:
        super().__init__(old, new, renumbered)
        self._old, self._new = Names(old, kind), Names(new, kind)

    @cached_property
    def _returned(self) -> dict[str, str]:
        return {lost(element, name): element for element, name in self._new.of.items()}

    def follow(self, element: str) -> str | None:
        name = self._old.of.get(element)
        if name is None:
            return self._returned.get(element)
        same = self._new.elements.get(name)
        if element in self._old.lathe_work:
            return same or lost(element, name)
        if same and not self.renumbered:
            return same
        return self.equal(element) or same or lost(element, name)


def _circle_within(old: Part.Face | None, new: Part.Face | None, edge: str) -> str:
    """A joint at the center of a face's circle counts the edges of that face alone."""
    if old is None or new is None:
        return edge
    before, after = (
        {
            f"Edge{number}": curve.Location
            for number, border in enumerate(face.Edges, 1)
            if not border.Degenerated and isinstance(curve := border.Curve, Part.Circle)
        }
        for face in (old, new)
    )
    if edge not in before or not after:
        return edge
    if len(before) == len(after):
        return list(after)[list(before).index(edge)]
    return min(after, key=lambda other: after[other].distanceToPoint(before[edge]))


@dataclass
class _Watch:
    """An object with links into it, whose new shape is due."""

    shape: Part.Shape
    links: list[SubLink]
    renumbered: bool = False
    #: The part whose shape this one copies, and that shape.
    original: tuple[Any, Part.Shape] | None = None

    def _change(self, holder: Any) -> _Change:
        if self.original and _copies(holder, self.original[0]):
            part, old = self.original
            return _NamedChange(bare(old), bare(part.Shape), self.renumbered, part.Kind)
        return _Change(bare(self.shape), bare(holder.Shape), self.renumbered)

    def settle(self, holder: Any) -> None:
        change = self._change(holder)
        for (owner, name), group in groupby(self.links, lambda link: link[:2]):
            links = list(group)
            now = {link.place: link.element for link in links_from(owner) if link.property == name}
            wanted = {link.place: _wanted(change, link.element, now[link.place]) for link in links}
            if hasattr(owner, "JointType") and [sort_of(link.element) for link in links] == ["Face", "Edge"]:
                face, edge = links
                old, new = _element(change.old, face.element), _element(change.new, wanted[face.place])
                wanted[edge.place] = _circle_within(old, new, edge.element)
            if any(now[place] != element for place, element in wanted.items()):
                repoint(owner, name, wanted)


def _wanted(change: _Change, before: str, now: str) -> str:
    """FreeCAD's word holds where it has moved the link, or marked as missing what is indeed gone."""
    missing = now.startswith("?")
    if now != before and not missing:
        return now
    followed = change.follow(before)
    return now if followed is None or (missing and is_lost(followed)) else followed


class _Observer:
    """Objects are known by name, since they may be deleted while they wait."""

    def __init__(self) -> None:
        self.watches: dict[tuple[str, str], _Watch] = {}

    def slotRecomputedObject(self, obj: Any) -> None:
        watch = self.watches.pop((obj.Document.Name, obj.Name), None)
        if watch and not obj.Shape.isNull() and not obj.Shape.isPartner(watch.shape):
            watch.settle(obj)

    def slotBeforeRecomputeDocument(self, doc: Any) -> None:
        """Since a recompute that left some out, the user may have undone things or chosen other edges."""
        for key in [key for key in self.watches if key[0] == doc.Name]:
            holder, watch = doc.getObject(key[1]), self.watches.pop(key)
            if hasattr(holder, "Shape") and holder.Shape.isPartner(watch.shape):
                watch.links = _links_into(holder).get(holder, [])
                self.watches[key] = watch

    def slotDeletedDocument(self, doc: Any) -> None:
        self.watches = {key: watch for key, watch in self.watches.items() if key[0] != doc.Name}


@cache
def _observer() -> _Observer:
    observer = _Observer()
    FreeCAD.addDocumentObserver(observer)
    return observer


def _links_into(obj: Any) -> dict[Any, list[SubLink]]:
    """By holder: the object, or one that depends on it."""
    found: dict[Any, list[SubLink]] = {}
    holders = {
        obj,
        *(other for other in obj.InListRecursive if not properties.is_ours(other) or _is_feature(other)),
    }
    for owner in dict.fromkeys(referrers(obj)):
        for link in links_from(owner):
            if link.holder in holders and link.holder.isDerivedFrom("Part::Feature"):
                found.setdefault(link.holder, []).append(link)
    return found


def _is_feature(obj: Any) -> bool:
    return obj.isDerivedFrom("PartDesign::Feature")


def _copies(holder: Any, part: Any) -> bool:
    """Whether the holder's shape is the part's own, element for element."""
    if holder is part:
        return not (_is_feature(part) and (part.BaseFeature or getattr(part, "Suppressed", False)))
    link = {"PartDesign::Body": "Tip", "PartDesign::FeatureBase": "BaseFeature"}.get(holder.TypeId)
    source = link and getattr(holder, link)
    return bool(source) and _copies(source, part)


def watch(part: Any, *, renumbered: bool) -> None:
    """Call just before the part is given a new shape. Links to curves keep their numbers, if they can."""
    if not (renumbered or _is_feature(part) or solids_of(part.Shape)):
        return
    for holder, links in _links_into(part).items():
        if not holder.Shape.isNull():
            # The part's parent, or an earlier rebuild, may have set it up already.
            due = _observer().watches.setdefault(
                (holder.Document.Name, holder.Name), _Watch(holder.Shape, links)
            )
            due.renumbered |= renumbered
            copy = _copies(holder, part) and solids_of(part.Shape) and counts(due.shape) == counts(part.Shape)
            if copy and not due.original:
                due.original = part, part.Shape
