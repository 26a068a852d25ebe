"""Where a form's values live: in an object's properties, or in a plain dictionary."""

from __future__ import annotations

from typing import Any

from mechgeom.framework.parameters import Parameter, Type

from ..features import properties
from .qt import tr

_LINKS = (Type.LINK, Type.OUTLINE)


class Values:
    """Inputs that belong to no object, such as a search's. Links are objects of ``doc``."""

    obj: Any = None

    def __init__(self, parameters: tuple[Parameter, ...], doc: Any) -> None:
        self.parameters, self.doc = parameters, doc
        self._values = {p.name: None if p.type in _LINKS else p.default for p in parameters}

    def get(self, parameter: Parameter) -> Any:
        return self._values[parameter.name]

    def set(self, parameter: Parameter, value: Any) -> None:
        self._values[parameter.name] = value

    def bound(self, parameter: Parameter, axis: str = "") -> bool:
        """Whether an expression gives the value or a part of it; or, of a point, this coordinate."""
        return False

    def all(self) -> dict[str, Any]:
        return {parameter.name: self.get(parameter) for parameter in self.parameters}


class Properties(Values):
    """An object's inputs. Expressions are evaluated now, as the next recompute will."""

    def __init__(self, parameters: tuple[Parameter, ...], obj: Any) -> None:
        self.parameters, self.doc, self.obj = parameters, obj.Document, obj

    def _expressions(self, parameter: Parameter) -> dict[str, str]:
        """By the part they give: "" for the whole value, or "x", "y"."""
        paths = ((path.lstrip(".").partition("."), text) for path, text in self.obj.ExpressionEngine)
        return {part: text for (name, _, part), text in paths if name == parameter.property_name}

    def bound(self, parameter: Parameter, axis: str = "") -> bool:
        return any(not axis or part in ("", axis) for part in self._expressions(parameter))

    def get(self, parameter: Parameter) -> Any:
        value = properties.read(self.obj, parameter)
        for part, text in self._expressions(parameter).items():
            try:
                result = self.obj.evalExpression(text)
            except Exception:  # Of several unrelated classes. The recompute reports it.
                continue
            result = getattr(result, "Value", result)
            if part in ("x", "y", "z"):
                value = tuple(result if axis == part else old for axis, old in zip("xyz", value, strict=True))
            elif parameter.type is Type.COUNT and isinstance(result, float):
                value = round(result)
            elif parameter.type is Type.CHOICE and not isinstance(result, str):
                value = dict(enumerate(parameter.choices)).get(result, value)
            elif not part:
                value = tuple(result) if hasattr(result, "z") else result
        return value

    def begin(self) -> None:
        """Make sure of an undo step for Cancel to abort. Undo, for one, ends the step that was open."""
        if not self.doc.HasPendingTransaction:
            self.doc.openTransaction(tr("Edit {}").format(self.obj.Label))

    def set(self, parameter: Parameter, value: Any) -> None:
        self.begin()
        if parameter.type is Type.POINT:
            for axis, coordinate in zip("xy", value, strict=False):
                if not self.bound(parameter, axis):
                    point = getattr(self.obj, parameter.property_name)
                    setattr(point, axis, coordinate)
                    setattr(self.obj, parameter.property_name, point)
        elif not self.bound(parameter):
            properties.assign(self.obj, parameter, value)
