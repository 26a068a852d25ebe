"""What MechGeom's task panels share. Only one is open at a time."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui

from ..resources import icon
from .qt import QtCore, QtGui, QtWidgets

Button = QtWidgets.QDialogButtonBox.StandardButton


class Task:
    """A task panel that also watches the documents: subclasses add FreeCAD's ``slot...`` methods."""

    current: ClassVar[Task | None] = None
    buttons: Any = Button.Ok | Button.Cancel
    #: What a command acts on if nothing is selected.
    obj: Any = None
    doc: Any = None
    form: Any

    def show(self, widget: Any, heading: str, picture: str) -> None:
        self.form = widget
        widget.setWindowTitle(heading)
        widget.setWindowIcon(QtGui.QIcon(icon(picture)))
        self._control("showDialog", self)
        FreeCAD.addDocumentObserver(self)
        Task.current = self

    def close(self) -> None:
        if Task.current is self:
            Task.current = None
            FreeCAD.removeDocumentObserver(self)
            self.release()
            self._control("closeDialog")

    def _control(self, method: str, *arguments: Any) -> None:
        """Newer releases keep a panel for each document, and would take the active one's."""
        call = getattr(FreeCADGui.Control, method)
        try:
            call(*arguments, FreeCADGui.getDocument(self.doc.Name))
        except (TypeError, NameError):  # An older release, or a document that has lost its view.
            call(*arguments)

    def scroll_to(self, widget: Any) -> None:
        """Once the panel has been laid out anew."""
        QtCore.QTimer.singleShot(50, lambda: self._scroll(widget))

    def _scroll(self, widget: Any) -> None:
        # Not by parentWidget(): when PySide drops that wrapper, it kills those of FreeCAD's fields in it.
        for area in FreeCADGui.getMainWindow().findChildren(QtWidgets.QScrollArea):
            with suppress(RuntimeError):  # The widget has gone meanwhile.
                if area.isAncestorOf(widget):
                    area.ensureWidgetVisible(widget, 0, 10)

    def release(self) -> None:
        """Stop all that could call back into the widgets."""

    def finish(self) -> None:
        """Make way for another command, keeping the user's work."""
        self.close()

    def getStandardButtons(self) -> int:
        # PySide6's flags are Python enums, which int() refuses.
        return int(getattr(self.buttons, "value", self.buttons))

    def reject(self) -> bool:
        self.close()
        return True

    def slotDeletedDocument(self, doc: Any) -> None:
        if doc is self.doc:
            self.close()


def free() -> bool:
    """Whether a command may run: no panel is open but our own."""
    ours = Task.current is not None and Task.current.doc is FreeCAD.ActiveDocument
    return ours or not FreeCADGui.Control.activeDialog()


def make_way() -> None:
    if Task.current:
        Task.current.finish()
