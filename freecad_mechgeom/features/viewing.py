"""How an object gets its view provider, though this package knows nothing of the GUI."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

#: Each is called with every new or restored object that has a view. The add-on's root adds the GUI's.
listeners: list[Callable[[Any], None]] = []


def show(obj: Any) -> None:
    if obj.ViewObject:
        for listener in listeners:
            listener(obj)
