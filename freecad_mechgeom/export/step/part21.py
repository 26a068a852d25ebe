"""The syntax of ISO 10303-21: numbered entities, and the values in them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mechgeom.export.text import one_line, utf16

#: Some readers have a short buffer for a line.
_ITEMS_IN_A_LINE = 10
_UNUSUAL = re.compile(r"(?:[^ -~]|['\\])+")


def string(label: str) -> str:
    """Quotes are escaped by code too: some readers trip on doubled ones."""
    return "'" + _UNUSUAL.sub(lambda run: "\\X2\\" + "".join(utf16(run[0])) + "\\X0\\", one_line(label)) + "'"


def real(value: float, places: int) -> str:
    """A REAL always has a digit before its point, and always has the point."""
    digits = f"{value:.{places}f}".rstrip("0")
    return "0." if digits == "-0." else digits


def boolean(value: bool) -> str:
    return ".T." if value else ".F."


def listed(items: Sequence[str], in_a_line: int = _ITEMS_IN_A_LINE) -> str:
    lines = (",".join(items[k : k + in_a_line]) for k in range(0, len(items), in_a_line))
    return "(" + ",\n".join(lines) + ")"


class Entities:
    """The data section. Methods take an entity's text, and return its name, such as ``#12``."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._names: dict[str, str] = {}

    def add(self, text: str) -> str:
        name = f"#{len(self.lines) + 1}"
        self.lines.append(f"{name}={text};")
        return name

    def shared(self, text: str) -> str:
        """Equal ones are written once. That suits geometry, but not topology, which has an identity."""
        name = self._names.get(text)
        if name is None:
            name = self._names[text] = self.add(text)
        return name
