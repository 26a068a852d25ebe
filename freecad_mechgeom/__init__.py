"""MechGeom's parametric objects for FreeCAD. Importing this adds nothing to FreeCAD's start.

Python 3.8 must get through this file, to be told in plain words that it is too old.
"""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from .dependencies import missing_message as _missing
from .features import viewing

# FreeCAD puts every add-on's folder on sys.path, so `core` itself must not be a package.
_core = Path(__file__).resolve().parent.parent / "core"
if (_core / "mechgeom").is_dir() and str(_core) not in sys.path:
    sys.path.insert(0, str(_core))

__all__ = ["create", "revive"]


def create(kind: str, doc: Any = None, **properties: Any) -> Any:
    """Add an object of ``kind`` to ``doc`` (default: the active one, or a new one) and return it.

    Plain numbers are mm and degrees. Strings may carry units ("1.5 in") or be expressions
    ("Sheet.width / 2"). A link left out creates its parent. ``Body=`` names a PartDesign Body to
    join. Nothing is built until the document is recomputed.
    """
    from .features import creation

    return creation.create(kind, doc, properties)


def revive(doc: Any) -> list[Any]:
    """Make objects that were saved without the add-on parametric again, and return them."""
    from .features import creation

    return creation.revive(doc)


def _attach_view(obj: Any) -> None:
    from .gui.view import attach_view

    attach_view(obj)


viewing.listeners.append(_attach_view)

# Outside an add-on folder, later FreeCADs restore a proxy only from a module that is already loaded.
_homes = getattr(sys.modules.get("FreeCAD"), "__ModDirs__", None)
if (
    _homes is not None
    and not any(Path(home).resolve() in _core.parents for home in _homes)
    and not _missing()
):
    with suppress(ImportError):
        import_module(".features.proxy", __name__)
