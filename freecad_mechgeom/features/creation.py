"""Adding objects to a document, from property values or from the core's designs."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import FreeCAD

from ..dependencies import missing_message

if _missing := missing_message():
    raise ImportError(_missing)

from mechgeom.framework.errors import DesignError
from mechgeom.framework.kinds import kind_named
from mechgeom.framework.parameters import Type
from mechgeom.framework.spec import Spec

from ..shapes import convert
from . import properties
from .family import children
from .posing import container_frame
from .proxy import Feature, is_alive, parent_of, spec_of
from .viewing import show


@contextmanager
def _all_or_nothing(doc: Any) -> Iterator[None]:
    before = {obj.Name for obj in doc.Objects}
    try:
        yield
    except Exception:
        for obj in reversed(doc.Objects):
            if obj.Name not in before:
                if container := obj.getParentGeoFeatureGroup():
                    container.removeObject(obj)
                doc.removeObject(obj.Name)
        raise


def _new(kind: type[Spec], doc: Any, body: Any = None) -> Any:
    if kind.role == "profile":
        obj = doc.addObject("Part::Part2DObjectPython", kind.__name__)
    else:
        additive = body is not None and kind.role == "solid"
        obj = doc.addObject(
            "PartDesign::FeatureAdditivePython" if additive else "Part::FeaturePython", kind.__name__
        )
        obj.addExtension("Part::AttachExtensionPython")
        if additive:
            # Newer releases turn it on, which doubles the wait for a wheel.
            obj.Refine = False
    properties.declare(obj, kind)
    obj.Proxy = Feature()
    show(obj)
    if body is not None and kind.role != "display":
        body.addObject(obj)
    return obj


def create(name: str, doc: Any, values: dict[str, Any]) -> Any:
    kind = kind_named(name)
    values = dict(values)
    body = values.pop("Body", None)
    if body is not None and getattr(body, "TypeId", "") != "PartDesign::Body":
        raise DesignError("Body", f"{body!r} is not a Body", "a PartDesign Body, or leave it out")
    if doc is None:
        linked = (value.Document for value in (body, *values.values()) if hasattr(value, "Document"))
        doc = next(linked, None) or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    with _all_or_nothing(doc):
        first = kind.parameters()[0]
        orphan = first.type is Type.LINK and values.get(first.property_name) is None
        if orphan:
            values[first.property_name] = create_from([kind.usual_parent()], doc, companions=False)[0]
        obj = _new(kind, doc, body)
        for key, value in values.items():
            _set(obj, kind, key, value)
        if orphan and body is not None:
            _seat_parent(obj)
        _add_companions(obj)
        if orphan:
            # Only now, since the new object may be one of them.
            _add_companions(parent_of(obj))
    return obj


def _set(obj: Any, kind: type[Spec], name: str, value: Any) -> None:
    inputs = {parameter.property_name: parameter for parameter in kind.parameters()}
    if name in inputs:
        properties.assign(obj, inputs[name], value)
    elif name not in obj.PropertiesList:
        near = difflib.get_close_matches(name, inputs, 1)
        remedy = near[0] if near else "one of " + ", ".join(inputs)
        raise DesignError(name, f"{kind.__name__} has no such property", remedy)
    elif obj.getGroupOfProperty(name) in ("Results", properties.OWN_GROUP):
        raise DesignError(name, "this is a result and cannot be set", "one of " + ", ".join(inputs))
    else:
        setattr(obj, name, value)


def _add_companions(obj: Any) -> None:
    if kind_named(obj.Kind).companions is Spec.companions:
        return
    with suppress(DesignError):
        for name in spec_of(obj).companions():
            if not any(child.Kind == name for child in children(obj)):
                create(name, obj.Document, {kind_named(name).parameters()[0].property_name: obj})


def _seat_parent(obj: Any) -> None:
    """A part in a Body stays put, so its new parent comes to mesh with it."""
    # Inputs that cannot work are reported by the recompute.
    with suppress(DesignError):
        seat = spec_of(obj).seat()
        if seat is not None:
            parent_of(obj).Placement = (
                container_frame(obj) * obj.Placement * convert.placement(seat).inverse()
            )


def create_from(
    designs: Iterable[Spec], doc: Any, known: Iterable[Any] = (), *, companions: bool = True
) -> list[Any]:
    """An object for each design, with its parents and companions.

    Equal designs share one, or one of ``known``.
    """
    made = {spec_of(obj): obj for obj in known}

    def add(spec: Spec) -> Any:
        if spec not in made:
            parent = add(spec.parent) if spec.parent else None
            obj = made[spec] = _new(type(spec), doc)
            for parameter in spec.parameters():
                value = parent if parameter.type is Type.LINK else getattr(spec, parameter.name)
                if parameter.type is Type.OUTLINE and value:
                    wire = convert.wire(value.pieces)
                    value = doc.addObject("Part::Feature", parameter.property_name)
                    value.Shape = wire
                properties.assign(obj, parameter, value)
        return made[spec]

    with _all_or_nothing(doc):
        old = list(made.values())
        objects = [add(design) for design in designs]
        for obj in objects:
            if companions and obj not in old:
                _add_companions(obj)
        return objects


def revive(doc: Any) -> list[Any]:
    frozen = [obj for obj in doc.Objects if properties.is_ours(obj) and not is_alive(obj)]
    for obj in frozen:
        obj.Proxy = Feature()
        obj.Proxy.onDocumentRestored(obj)
        obj.touch()
    return frozen
