"""The field of one number. It shows the main unit, and a bare number means that unit, always."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import FreeCADGui

from mechgeom.framework.parameters import Type

from .qt import Qt, QtCore, QtGui, QtWidgets, tr
from .words import input_text, main_unit, read_input, value_text

_Steps = QtWidgets.QAbstractSpinBox.StepEnabledFlag


class Spin(QtWidgets.QAbstractSpinBox):
    """It rounds what it shows, so only text that the user changed counts.

    It takes any value, so that one out of range is explained rather than silently refused. ``edited`` gets
    each new value, and ``left`` is called when typing ends or mends the text.
    A formula goes to ``obj``'s property ``path``.
    """

    def __init__(
        self, kind: Type, obj: Any, path: str, edited: Callable[[float], None], left: Callable[[], None]
    ) -> None:
        super().__init__()
        self._kind, self._obj, self._path, self._edited, self._left = kind, obj, path, edited, left
        self.value = math.nan
        #: Why the text cannot be read; empty if it can.
        self.problem = ""
        self._stand_in: float | None = None
        self._quiet = False
        #: While the user types: the value from before.
        self._before: float | None = None
        self._formula_field: Any = None
        self.setMinimumWidth(105)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Ignored, QtWidgets.QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._line = QtWidgets.QLineEdit()
        self.setLineEdit(self._line)
        self._line.textChanged.connect(self._typed)
        self.editingFinished.connect(self._finished)
        self._formula = None
        if obj is not None:
            self._formula = self._line.addAction(
                QtGui.QIcon(), QtWidgets.QLineEdit.ActionPosition.TrailingPosition
            )
            self._formula.setToolTip(tr("Enter an expression (=)"))
            self._formula.triggered.connect(lambda *_: self._ask_formula())

    def display(self, value: float, bound: bool = False, stand_in: float | None = None) -> None:
        """``stand_in`` is the value in use, for a 0 that has the design choose."""
        if value != self.value or bound:
            self._before, self.problem = None, ""
        self.value, self._stand_in = value, stand_in
        self.setReadOnly(bound)
        if self._formula:
            self._formula.setIcon(QtGui.QIcon(f":/icons/bound-expression{'' if bound else '-unset'}.svg"))
        self._offer_formula()
        font = self._line.font()
        font.setItalic(self._is_unset and self._before is None)
        self._line.setFont(font)
        if self._before is None and not self.problem:
            self._write()

    def let_be_empty(self, meaning: str) -> None:
        """For an input whose 0 is no size. The field is then empty, but for this word."""
        self._line.setPlaceholderText(meaning)

    @property
    def _is_unset(self) -> bool:
        return self.value == 0 and bool(self._line.placeholderText())

    def _offer_formula(self) -> None:
        """Not always, since the sign would crowd the unit out of a narrow field."""
        if self._formula:
            self._formula.setVisible(self.isReadOnly() or self.hasFocus())

    def focusInEvent(self, event: Any) -> None:
        super().focusInEvent(event)
        self._offer_formula()

    def focusOutEvent(self, event: Any) -> None:
        super().focusOutEvent(event)
        self._offer_formula()

    def _write(self) -> None:
        if not self._is_unset:
            text = input_text(self.value, self._kind)
        else:
            text = "" if self._stand_in is None else value_text(self._stand_in, self._kind)
        if text != self._line.text():
            # A selection stays, or what is typed next would be added to the new text.
            selected, self._quiet = self._line.hasSelectedText(), True
            self._line.setText(text)
            self._line.setCursorPosition(0)
            self._quiet = False
            if selected:
                self._line.selectAll()

    def _typed(self, text: str) -> None:
        if self._quiet or self.isReadOnly():
            return
        if self._before is None:
            self._before = self.value
        was_unreadable = bool(self.problem)
        try:
            cleared = not text.strip() and self._line.placeholderText()
            value, self.problem = 0.0 if cleared else read_input(text, self._kind), ""
            if self._kind is Type.COUNT and not value.is_integer():
                raise ValueError(tr("This must be a whole number."))
        except ValueError as error:
            # The first letters of a text that turns out unreadable were never meant as the value.
            value, self.problem = self._before, str(error)
        self._take(value)
        if was_unreadable and not self.problem:
            self._left()

    def _take(self, value: float) -> None:
        if value != self.value and not math.isnan(value):
            self.value = round(value) if self._kind is Type.COUNT else value
            self._edited(self.value)

    def _finished(self) -> None:
        if not self._quiet:
            self._before = None
            # A field that cannot be empty goes back to its value.
            self.problem = self.problem if self._line.text().strip() else ""
            self._left()

    def stepEnabled(self) -> Any:
        return _Steps.StepNone if self.isReadOnly() else _Steps.StepUpEnabled | _Steps.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        start, unit = self._stand_in or self.value, main_unit(self._kind).size
        size = abs(start) / unit
        fine = self._kind in (Type.LENGTH, Type.NUMBER) and 0 < size < 10
        step = (0.1 if size > 0.2 else 0.01 if size > 0.02 else 0.001) if fine else 1.0
        self._before, self.problem = None, ""
        self._take(round(start + steps * step * unit, 9))

    def wheelEvent(self, event: Any) -> None:
        """Scrolling the panel must not change the fields that pass under the pointer."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def keyPressEvent(self, event: Any) -> None:
        if event.text() == "=" and self._obj is not None:
            self._ask_formula()
        else:
            super().keyPressEvent(event)

    def _ask_formula(self) -> None:
        """Python reaches FreeCAD's expression editor only through one of FreeCAD's fields, here unseen."""
        self._drop_formula_field()
        field = self._formula_field = FreeCADGui.UiLoader().createWidget("Gui::QuantitySpinBox")
        field.setParent(self)
        field.hide()
        field.resize(self.size())
        field.setProperty("unit", "mm" if self._kind is Type.LENGTH else main_unit(self._kind).name)
        field.setProperty("rawValue", float(self._stand_in or self.value))
        FreeCADGui.ExpressionBinding(field).bind(self._obj, self._path)
        press = QtGui.QKeyEvent(QtCore.QEvent.Type.KeyPress, ord("="), Qt.KeyboardModifier.NoModifier, "=")
        QtWidgets.QApplication.sendEvent(field, press)

    def _drop_formula_field(self) -> None:
        """It dies under a Python parent. Once any add-on has searched the main window for widgets, PySide
        would otherwise keep a dead wrapper, and hand it out for the next widget at the same address."""
        field, self._formula_field = self._formula_field, None
        if field is not None:
            self._last_parent = QtWidgets.QWidget()
            field.setParent(self._last_parent)
            self._last_parent.deleteLater()

    def release(self) -> None:
        """The focus goes now, or it would be lost in the midst of the panel's destruction."""
        self._quiet = True
        self.clearFocus()
        self._drop_formula_field()
