"""Telling the user something outside a panel."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import FreeCADGui

from .qt import Qt, QtWidgets


def tell(text: str) -> None:
    """A message box that does not hold up the caller. Labels in it stay plain text."""
    box = QtWidgets.QMessageBox(FreeCADGui.getMainWindow())
    box.setWindowTitle("MechGeom")
    box.setIcon(QtWidgets.QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def status(text: str) -> None:
    FreeCADGui.getMainWindow().statusBar().showMessage(text, 8000)


@contextmanager
def hourglass() -> Iterator[None]:
    QtWidgets.QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QtWidgets.QApplication.restoreOverrideCursor()
