"""Names and values as the user reads them: translated, and in the user's units."""

from __future__ import annotations

import re
from typing import Any

import FreeCAD

from mechgeom.framework.parameters import Type
from mechgeom.framework.presentation import spoken

from .qt import QtCore, tr

_UNITS = {Type.LENGTH: "mm", Type.POINT: "mm", Type.ANGLE: "deg", Type.AREA: "mm^2"}
_MAX_DECIMALS = 6


def title(name: str) -> str:
    return tr(spoken(name))


def unit_of(kind: Type) -> str:
    """The unit as FreeCAD spells it; empty for plain numbers."""
    return _UNITS.get(kind, "")


def quantity(value: float, kind: Type, error: float = 1e-7) -> Any:
    """The value with as many decimals as show it to within ``error``. FreeCAD's two would hide microns."""
    result = FreeCAD.Units.Quantity(float(value), FreeCAD.Units.Quantity(f"1 {unit_of(kind)}").Unit)
    factor = result.getUserPreferred()[1]
    shown = value / factor
    decimals = next(
        (n for n in range(_MAX_DECIMALS) if abs(round(shown, n) - shown) * factor <= error), _MAX_DECIMALS
    )
    result.Format = {**result.Format, "Precision": decimals}
    return result


def value_text(value: Any, kind: Type, unit: str = "") -> str:
    """A result. Lengths show a tenth of a micron, and small values three digits."""
    if kind is Type.FLAG:
        return tr("Yes") if value else tr("No")
    if kind is Type.POINT:
        return "; ".join(value_text(round(part, 7), Type.LENGTH) for part in value[:2])
    if isinstance(value, str):
        return tr(value)
    if unit_of(kind):
        error = min(5e-5 if kind is Type.LENGTH else 5e-4, 5e-3 * abs(value))
        return quantity(value, kind, error).UserString
    return f"{number_text(value)} {unit}".strip()


def number_text(value: float) -> str:
    text = f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.5g}"
    return text.replace(".", QtCore.QLocale().decimalPoint())


def column(heading: str, values: list[Any]) -> tuple[str, list[str]]:
    """A table's heading and cells. Under "... (mm)", lengths take the user's unit instead."""
    plain = re.sub(r" \(mm\)$", "", heading)

    def cell(value: Any) -> str:
        if value is None:
            return ""
        if isinstance(value, bool):
            return value_text(value, Type.FLAG)
        if isinstance(value, tuple):
            return "; ".join(map(cell, value))
        if plain != heading and not isinstance(value, str):
            return quantity(value, Type.LENGTH, min(5e-4, 5e-3 * abs(value))).UserString
        return value_text(value, Type.NUMBER)

    return tr(plain[:1].upper() + plain[1:]), [cell(value) for value in values]
