"""The one seam to Qt, through FreeCAD's shim, which stands for PySide2 or PySide6."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide import QtCore, QtGui

try:
    from PySide import QtWidgets
except ImportError:  # FreeCAD 0.20 keeps the widgets in QtGui.
    QtWidgets = QtGui

__all__ = ["Qt", "QtCore", "QtGui", "QtWidgets", "timer", "tr"]

Qt = QtCore.Qt


def tr(text: str) -> str:
    """The text in the user's language. tools/translations.py collects what is passed here."""
    return QtCore.QCoreApplication.translate("MechGeom", text)


def timer(parent: Any, action: Callable[[], object], once: bool = True) -> Any:
    """A timer that dies with ``parent``, and so never by a collection in the worker's thread."""
    made = QtCore.QTimer(parent)
    made.setSingleShot(once)
    made.timeout.connect(action)
    return made
