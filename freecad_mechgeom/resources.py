"""Files that lie in the add-on's folder. A wheel carries them within the package."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "add-on" if (_PACKAGE / "add-on").is_dir() else _PACKAGE.parent


def icon(name: str) -> str:
    """The path of an icon; empty if there is none, and FreeCAD then shows its own."""
    path = ROOT / "icons" / f"{name}.svg"
    return str(path) if path.is_file() else ""
