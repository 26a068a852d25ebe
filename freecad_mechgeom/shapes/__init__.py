"""Part shapes from the core's geometry. A family's module here registers a builder for each kind."""

from __future__ import annotations

from functools import singledispatch
from importlib import import_module

import FreeCAD  # noqa: F401  Part crashes if it is imported first.
import Part

from mechgeom.framework.kinds import family_of
from mechgeom.framework.spec import Spec


@singledispatch
def builder(spec: Spec) -> Part.Shape:
    raise TypeError(f"{type(spec).__name__} has no shape")


def build(spec: Spec) -> Part.Shape:
    """The shape in its own frame. An assembly's children are each in theirs, not yet posed."""
    import_module(f"{__name__}.{family_of(type(spec))}")
    with spec.explained():
        return builder(spec)
