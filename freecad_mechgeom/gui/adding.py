"""Adding an object as a command does: on the selection, in the active Body, in its working position."""

from __future__ import annotations

from typing import Any

import FreeCADGui

from mechgeom.framework.kinds import kind_named
from mechgeom.framework.spec import Spec

from ..features.creation import create
from ..features.family import children, kind_of, lineage, link_of, present


def _route(kind: type[Spec], source: type[Spec]) -> list[type[Spec]] | None:
    """The kinds that stand between ``source`` and ``kind``, or None if one is not made from the other."""
    link = link_of(kind)
    if link is None:
        return None
    if source in link.targets:
        return []
    for target in link.targets:
        if (route := _route(target, source)) is not None:
            return [*route, target]
    return None


def _parent_among(subjects: list[Any], kind: type[Spec], doc: Any) -> Any:
    """With a rotor selected, a hob gets that rotor's rack, which is made if need be."""
    for candidate in (member for obj in subjects for member in lineage(obj)):
        route = _route(kind, kind_of(candidate))
        if route is not None:
            for step in route:
                existing = (child for child in children(candidate) if kind_of(child) is step)
                candidate = next(existing, None) or create(step.__name__, doc, _linked(step, candidate))
            return candidate
    return None


def _linked(kind: type[Spec], parent: Any) -> dict[str, Any]:
    link = link_of(kind)
    return {link.property_name: parent} if link and parent else {}


def _active_body(doc: Any) -> Any:
    view = FreeCADGui.getDocument(doc.Name).ActiveView
    body = view.getActiveObject("pdbody") if hasattr(view, "getActiveObject") else None
    return body if body is not None and body.Document is doc else None


def add(kind: type[Spec], doc: Any, subjects: list[Any]) -> Any:
    before = set(doc.Objects)
    body, parent = _active_body(doc), _parent_among(subjects, kind, doc)
    # A Body is one part, so the mate or tool of a solid in it stays outside.
    mates = [member for member in (lineage(parent) if parent else []) if kind_of(member).role == "solid"]
    if body and kind.role == "solid" and any(mate in body.Group for mate in mates):
        body = None
    obj = create(kind.__name__, doc, {**_linked(kind, parent), "Body": body})
    for new in lineage(obj):
        if new not in before and "InWorkingPosition" in new.PropertiesList:
            new.InWorkingPosition = True
    present(obj, spare=before)
    if base := getattr(obj, "BaseFeature", None):
        base.Visibility = False
    return obj


class Companions:
    """Keeps an object's companions in step with its inputs while its panel is open.

    Those that it had, or that the user had deleted, when the panel opened are left as they are.
    """

    def __init__(self) -> None:
        self._at_first: dict[Any, tuple[str, ...]] = {}
        self._added: dict[tuple[Any, str], Any] = {}

    def follow(self, obj: Any, spec: Spec) -> bool:
        """Whether anything was added or removed."""
        wanted, changed = spec.companions(), False
        at_first = self._at_first.setdefault(obj, wanted)
        for owner, name in list(self._added):
            if owner is obj and name not in wanted:
                companion = self._added.pop((owner, name))
                if companion in obj.Document.Objects:
                    obj.Document.removeObject(companion.Name)
                    changed = True
        for name in set(wanted) - set(at_first) - {child.Kind for child in children(obj)}:
            if (obj, name) not in self._added:
                self._added[obj, name] = create(name, obj.Document, _linked(kind_named(name), obj))
                changed = True
        return changed
