"""An input widget for each type of parameter."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import FreeCADGui

from mechgeom.framework.parameters import NUMERIC, Parameter, Type

from ..features.proxy import is_alive
from .qt import Qt, QtCore, QtWidgets, tr
from .stores import Values
from .widgets import box, button
from .words import quantity, unit_of

#: Wide open, so that a value out of range is explained rather than silently refused.
_REACH = 2e9


class Field:
    """Shows one input of ``store``, and passes the user's changes to ``edited``."""

    def __init__(self, parameter: Parameter, store: Values, edited: Callable[[Any], None]) -> None:
        self.parameter, self.store, self._edited = parameter, store, edited
        self._quiet = False
        self._spins: list[_Spin] = []
        #: Shown in place of the stored value, until the user edits it.
        self.stand_in: Any = None
        self.widget = self._build()
        self.widget.setObjectName(parameter.property_name)

    def _build(self) -> Any:
        raise NotImplementedError

    def _show(self, value: Any) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self._quiet = True
        try:
            self._show(self.stand_in or self.store.get(self.parameter))
        finally:
            self._quiet = False

    def close(self) -> None:
        for spin in self._spins:
            spin.close()

    def _emit(self, value: Any) -> None:
        if not self._quiet:
            self._edited(value)


class _NoStrayWheel(QtCore.QObject):
    """Scrolling the panel must not change the fields that pass under the pointer."""

    def __init__(self, widget: Any) -> None:
        super().__init__(widget)
        widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        widget.installEventFilter(self)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if isinstance(event, QtCore.QEvent) and event.type() == QtCore.QEvent.Type.Wheel:
            event.ignore()
            return not watched.hasFocus()
        return False


class _Spin:
    """FreeCAD's quantity field. It rounds what it shows, so only text that the user changed counts."""

    def __init__(self, kind: Type, obj: Any, path: str, edited: Callable[[float], None]) -> None:
        self.kind, self._edited = kind, edited
        self.value, self._text, self._quiet = math.nan, "", False
        self.widget = FreeCADGui.UiLoader().createWidget("Gui::QuantitySpinBox")
        self.widget.setProperty("unit", unit_of(kind))
        self.widget.setProperty("minimum", -_REACH)
        self.widget.setProperty("maximum", _REACH)
        self.widget.setMinimumWidth(90)
        self.widget.setSizePolicy(QtWidgets.QSizePolicy.Policy.Ignored, QtWidgets.QSizePolicy.Policy.Fixed)
        _NoStrayWheel(self.widget)
        if obj is not None:
            FreeCADGui.ExpressionBinding(self.widget).bind(obj, path)
        QtCore.QObject.connect(self.widget, QtCore.SIGNAL("valueChanged(double)"), self._changed)

    def show(self, value: float, again: bool = False) -> None:
        if value == self.value and not again and (self.widget.text() == self._text or self.widget.hasFocus()):
            return
        self._quiet = True
        shown = quantity(value if math.isfinite(value) else 0.0, self.kind)
        self.widget.setProperty("value", shown)
        self._quiet = False
        self.value, self._text = value, self.widget.text()
        size = abs(value) / shown.getUserPreferred()[1]
        fine = self.kind in (Type.LENGTH, Type.NUMBER) and 0 < size < 10
        self.widget.setProperty("singleStep", (0.1 if size > 0.2 else 0.01) if fine else 1.0)

    def close(self) -> None:
        """Die under a Python parent. Once any add-on has searched the main window for widgets, PySide
        would otherwise keep a dead wrapper, and hand it out for the next widget at the same address."""
        self._quiet = True
        self._last_parent = QtWidgets.QWidget()
        self.widget.setParent(self._last_parent)
        self._last_parent.deleteLater()

    def _changed(self, value: float) -> None:
        if self._quiet or self.widget.isReadOnly() or self.widget.text() == self._text:
            return
        before, self._text = self.value, self.widget.text()
        self.value = round(value) if self.kind is Type.COUNT else value
        if self.kind is Type.COUNT and re.search(r"[.,]0+\s*$", self._text) and self.value < 1000:
            self.show(self.value, again=True)
        if self.value != before:
            self._edited(self.value)


class _Number(Field):
    def _build(self) -> Any:
        self._spins = [_Spin(self.parameter.type, self.store.obj, self.parameter.property_name, self._emit)]
        return self._spins[0].widget

    def _show(self, value: Any) -> None:
        with suppress(TypeError):
            self._spins[0].show(value)


class PointField(Field):
    def _build(self) -> Any:
        for axis in "xy":
            spin = _Spin(Type.LENGTH, self.store.obj, f"{self.parameter.property_name}.{axis}", self._moved)
            spin.widget.setObjectName(f"{self.parameter.property_name}.{axis}")
            self._spins.append(spin)
        #: The panel shows this where there is a plane to click in.
        self.pick = button(tr("Pick in the 3D view"), lambda: None, f"Pick{self.parameter.property_name}")
        self.pick.setCheckable(True)
        widget = box(*(spin.widget for spin in self._spins), self.pick)
        self.pick.hide()
        return widget

    def _moved(self, _: float) -> None:
        self._emit(tuple(spin.value for spin in self._spins))

    def _show(self, value: Any) -> None:
        for spin, coordinate in zip(self._spins, value, strict=False):
            spin.show(coordinate)


class _Flag(Field):
    def _build(self) -> Any:
        widget = QtWidgets.QCheckBox()
        widget.toggled.connect(self._emit)
        return widget

    def _show(self, value: Any) -> None:
        self.widget.setChecked(bool(value))
        self.widget.setEnabled(not self.store.bound(self.parameter))


class _Choice(Field):
    def _build(self) -> Any:
        self._values: list[Any] = []
        widget = QtWidgets.QComboBox()
        widget.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        widget.currentIndexChanged.connect(
            lambda index: self._emit(self._values[index] if index >= 0 else None)
        )
        _NoStrayWheel(widget)
        return widget

    def _options(self, value: Any) -> list[tuple[str, Any]]:
        return [(tr(choice), choice) for choice in self.parameter.choices]

    def _show(self, value: Any) -> None:
        options = self._options(value)
        self._values = [option for _, option in options]
        texts = [text for text, _ in options]
        if texts != [self.widget.itemText(k) for k in range(self.widget.count())]:
            self.widget.clear()
            self.widget.addItems(texts)
        self.widget.setCurrentIndex(self._values.index(value) if value in self._values else -1)
        self.widget.setEnabled(not self.store.bound(self.parameter))


class _Link(_Choice):
    def _options(self, value: Any) -> list[tuple[str, Any]]:
        owner = self.store.obj
        barred = [owner, *owner.InListRecursive] if owner else []
        objects = self.store.doc.Objects if self.store.doc else []
        found = [obj for obj in objects if obj is value or (obj not in barred and self._suits(obj))]
        nothing = tr("A new one") if owner is None and self.parameter.type is Type.LINK else tr("None")
        optional = value is None or owner is None or self.parameter.type is Type.OUTLINE
        return [(nothing, None)] * optional + [(obj.Label, obj) for obj in found]

    def _suits(self, obj: Any) -> bool:
        if self.parameter.type is Type.LINK:
            return is_alive(obj) and obj.Kind in [kind.__name__ for kind in self.parameter.targets]
        return is_curve(obj)


def is_curve(obj: Any) -> bool:
    if not obj.isDerivedFrom("Part::Feature") or obj.Shape.isNull():
        return False
    return obj.Shape.countElement("Edge") > 0 and obj.Shape.countElement("Face") <= 1


class _File(Field):
    def _build(self) -> Any:
        self._line = QtWidgets.QLineEdit()
        self._line.textChanged.connect(self._emit)
        browse = QtWidgets.QToolButton()
        browse.setText("…")
        browse.clicked.connect(lambda *_: self._browse())
        return box(self._line, browse, across=True)

    def _browse(self) -> None:
        path, _ = QtWidgets.QFileDialog.getOpenFileName(self.widget, tr("Open"), self._line.text())
        if path:
            self._line.setText(path)

    def _show(self, value: Any) -> None:
        if value != self._line.text() and not self._line.hasFocus():
            self._line.setText(value)


_FIELDS: dict[Type, type[Field]] = {
    **dict.fromkeys(NUMERIC, _Number),
    Type.POINT: PointField,
    Type.FLAG: _Flag,
    Type.CHOICE: _Choice,
    Type.LINK: _Link,
    Type.OUTLINE: _Link,
    Type.FILE: _File,
}


def field_for(parameter: Parameter, store: Values, edited: Callable[[Any], None]) -> Field:
    return _FIELDS[parameter.type](parameter, store, edited)
