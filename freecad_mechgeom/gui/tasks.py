"""What MechGeom's task panels share. Only one is open at a time."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui

from ..resources import icon
from .qt import QtCore, QtGui, QtWidgets
from .showing import frame, is_covered
from .widgets import Scroller

Button = QtWidgets.QDialogButtonBox.StandardButton
#: A panel that lies over the view has slid in by then.
_SLIDE_MS = 400


class Task:
    """A task panel that also watches the documents: subclasses add FreeCAD's ``slot...`` methods."""

    current: ClassVar[Task | None] = None
    buttons: Any = Button.Ok | Button.Cancel
    #: What a command acts on if nothing is selected.
    obj: Any = None
    doc: Any = None
    form: Any
    _area: Any = None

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

    def scrolling(self, widget: Any) -> Any:
        """An area that scrolls by itself. FreeCAD's own would carry OK and the panel's head out of view."""
        self._area = Scroller(widget)
        return self._area

    def needsFullSpace(self) -> bool:
        return self._area is not None

    def scroll_to(self, widget: Any) -> None:
        """Once the panel has been laid out anew."""

        def scroll() -> None:
            with suppress(RuntimeError):  # The widget has gone meanwhile.
                self._area.ensureWidgetVisible(widget, 0, 10)

        QtCore.QTimer.singleShot(50, scroll)

    def fit_view(self, obj: Any) -> None:
        """To the part of the 3D view that the panel leaves free."""

        def again() -> None:
            if Task.current is self and self.obj is obj and is_covered(self.doc, self.form):
                frame(obj, self.form)

        frame(obj, self.form)
        QtCore.QTimer.singleShot(_SLIDE_MS, again)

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
