"""Small widgets that need only Qt."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

from .qt import Qt, QtCore, QtWidgets, timer, tr

# Tints over the theme's own background and under its own text, so that they suit light and dark.
_TINTS = {"error": "230, 60, 50", "warning": "240, 170, 20", "hint": "128, 128, 128"}
_QUIET_MS = 250
_LEAST_HEIGHT = 100


def label(text: str = "") -> Any:
    """Wrapped, selectable, and never read as HTML."""
    widget = QtWidgets.QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def tip(text: str) -> str:
    """Qt wraps a tooltip only if it is rich text."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, action: Callable[[], object], name: str) -> Any:
    widget = QtWidgets.QPushButton(text)
    widget.setObjectName(name)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda *_: action())
    return widget


def box(*widgets: Any, across: bool = False) -> Any:
    """A widget that holds these, without margins."""
    holder = QtWidgets.QWidget()
    layout = (QtWidgets.QHBoxLayout if across else QtWidgets.QVBoxLayout)(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def tint(widget: Any, name: str) -> None:
    """Set a block off from its neighbours."""
    widget.setObjectName(name)
    widget.setStyleSheet(f"#{name} {{ background: rgba({_TINTS['hint']}, 50); border-radius: 3px; }}")
    widget.layout().setContentsMargins(5, 4, 5, 4)


class Note(QtWidgets.QFrame):
    """An error, a warning or a hint, with a button for its cure if one is known."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.level = ""
        self.label = label()
        self._action: Callable[[], object] = lambda: None
        self._cure = button("", lambda: self._action(), "Cure")
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(6, 3, 4, 3)
        layout.addWidget(self.label)
        layout.addWidget(self._cure, 0, Qt.AlignmentFlag.AlignLeft)
        self.hide()

    def say(
        self, text: str, level: str = "hint", cure: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self.level = level if text else ""
        self.label.setText(text)
        tint = _TINTS[level]
        self.setStyleSheet(
            f"#{self.objectName()} {{ background: rgba({tint}, 50); border-left: 3px solid rgb({tint}); }}"
            "QLabel { background: transparent; }"
        )
        if cure:
            self._cure.setText(cure[0])
            self._action = cure[1]
        self._cure.setVisible(bool(cure))
        self.setVisible(bool(text))


class Fold(QtWidgets.QWidget):
    """A heading that shows or hides its body."""

    def __init__(self, heading: str, body: Any, opened: bool = False) -> None:
        super().__init__()
        self.body = body
        self.heading = QtWidgets.QToolButton()
        self.heading.setText(heading.replace("&", "&&"))
        self.heading.setStyleSheet("QToolButton { border: none; background: none; font-weight: bold; }")
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        # A long label must not widen the panel.
        self.heading.setMinimumWidth(1)
        self.heading.setSizePolicy(QtWidgets.QSizePolicy.Policy.Maximum, QtWidgets.QSizePolicy.Policy.Fixed)
        self.heading.setIconSize(QtCore.QSize(10, 10))
        self.heading.clicked.connect(lambda *_: self.set_open(self.body.isHidden()))
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(body)
        body.setContentsMargins(10, 0, 0, 2)
        self.set_open(opened)

    def set_open(self, opened: bool) -> None:
        self.body.setVisible(opened)
        self.heading.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)


class Scroller(QtWidgets.QScrollArea):
    """Takes whatever height is left, however long its content."""

    def __init__(self, content: Any) -> None:
        super().__init__()
        content.layout().addStretch()
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Expanding)
        # The panel's own background shows through, in any theme.
        content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)

    def sizeHint(self) -> Any:
        return QtCore.QSize(super().sizeHint().width(), _LEAST_HEIGHT)


class Busy(QtWidgets.QStackedWidget):
    """A progress bar and a Stop button for work that takes a while.

    They take the place of ``idle_text``, so that the fields do not jump under the pointer.
    """

    def __init__(self, stop: Callable[[], object], idle_text: str = "") -> None:
        super().__init__()
        self.bar = QtWidgets.QProgressBar()
        self.addWidget(label(idle_text))
        self.addWidget(box(self.bar, button(tr("Stop"), stop, "Stop"), across=True))
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Maximum)
        self._delay = timer(self, lambda: self.setCurrentIndex(1))

    def report(self, busy: bool, fraction: float | None) -> None:
        if not busy:
            self._delay.stop()
            self.setCurrentIndex(0)
            return
        self.bar.setMaximum(0 if fraction is None else 100)
        self.bar.setValue(round(100 * (fraction or 0)))
        if not self.currentIndex() and not self._delay.isActive():
            self._delay.start(_QUIET_MS)
