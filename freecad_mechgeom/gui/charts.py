"""A window of charts that follows the design as it changes."""

from __future__ import annotations

from contextlib import suppress
from importlib.util import find_spec
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui

from mechgeom import export as plain
from mechgeom.framework.errors import DesignError
from mechgeom.framework.presentation import Chart
from mechgeom.framework.spec import Spec

from ..features.proxy import spec_of
from .failures import explain
from .files import ask_path
from .messages import status
from .plot import Plot
from .qt import Qt, QtWidgets, timer, tr
from .widgets import Busy, Note, box, button
from .words import title
from .worker import Worker

_FORMATS = {".png": "PNG", ".svg": "SVG", ".pdf": "PDF", ".csv": "CSV"}


class ChartWindow:
    current: ClassVar[ChartWindow | None] = None
    window: Any

    def __init__(self, objects: list[Any]) -> None:
        if ChartWindow.current:
            ChartWindow.current.window.close()
        self.doc, self._names = objects[0].Document, [obj.Name for obj in objects]
        self._entries: list[tuple[str, str]] = []
        self._shown: tuple[Spec, str] | None = None
        self._choice = QtWidgets.QComboBox()
        self._choice.setObjectName("Chart")
        self._choice.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._choice.currentIndexChanged.connect(lambda *_: self._draw())
        self._plot, self._note, self._busy = Plot(), Note("ChartNote"), Busy(self._stop)
        self._worker = Worker(self._busy.report)
        self._save = button(tr("Save…"), self.save, "SaveChart")
        self._soon = timer(self._choice, self._list)

        self.window = QtWidgets.QDialog(FreeCADGui.getMainWindow())
        self.window.setObjectName("MechGeomCharts")
        self.window.setWindowTitle(tr("Charts"))
        self.window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        layout = QtWidgets.QVBoxLayout(self.window)
        for widget in (box(self._choice, self._busy, self._save, across=True), self._note, self._plot):
            layout.addWidget(widget)
        self.window.resize(720, 480)
        self.window.finished.connect(lambda *_: self._closed())
        ChartWindow.current = self
        FreeCAD.addDocumentObserver(self)
        self.window.show()
        self._list()

    def _list(self) -> None:
        chosen = self._entries[self._choice.currentIndex()] if self._entries else None
        self._entries, texts = [], []
        for obj in filter(None, map(self.doc.getObject, self._names)):
            with suppress(DesignError):
                for key in spec_of(obj).charts():
                    self._entries.append((obj.Name, key))
                    texts.append(f"{obj.Label}: {title(key)}")
        self._choice.blockSignals(True)
        self._choice.clear()
        self._choice.addItems(texts)
        self._choice.setCurrentIndex(self._entries.index(chosen) if chosen in self._entries else 0)
        self._choice.blockSignals(False)
        self._draw()

    def _draw(self) -> None:
        if not self._entries:
            self._stop()
            self._note.say(tr("There is nothing to chart: the object fails or has been deleted."), "warning")
            return
        name, key = self._entries[self._choice.currentIndex()]
        try:
            spec = spec_of(self.doc.getObject(name))
        except DesignError as error:
            self._stop()
            self._drawn(None, error)
            return
        if (spec, key) != self._shown:
            self._shown = spec, key
            self._worker.start(lambda _: _chart(spec, key), self._drawn)

    def _drawn(self, chart: Chart | None, error: Exception | None) -> None:
        self._note.say(explain(error) if error else "", "error")
        self._save.setEnabled(bool(chart))
        if find_spec("matplotlib") is None:
            self._note.say(tr("Drawing needs matplotlib. The numbers can still be saved as CSV."), "warning")
        else:
            self._plot.set_chart(chart)

    def _stop(self) -> None:
        self._worker.stop()
        self._shown = None
        self._drawn(None, None)

    def save(self) -> None:
        if self._shown is None:
            return
        spec, key = self._shown
        name = self.doc.getObject(self._entries[self._choice.currentIndex()][0]).Label
        if path := ask_path(self.window, self.doc, f"{name} {key}", _FORMATS):
            try:
                plain.write(spec, path, chart=key, label=name)
            except (plain.ExportError, DesignError) as error:
                self._note.say(str(error), "error")
            else:
                status(tr("Saved {}").format(path))

    def _closed(self) -> None:
        if ChartWindow.current is self:
            ChartWindow.current = None
            FreeCAD.removeDocumentObserver(self)
            self._soon.stop()
            self._worker.stop()

    def slotRecomputedDocument(self, doc: Any) -> None:
        if doc is self.doc:
            self._soon.start(0)

    slotUndoDocument = slotRedoDocument = slotRecomputedDocument

    def slotDeletedObject(self, obj: Any) -> None:
        self.slotRecomputedDocument(obj.Document)

    def slotDeletedDocument(self, doc: Any) -> None:
        if doc is self.doc:
            self.window.close()


def _chart(spec: Spec, key: str) -> Chart:
    with spec.explained():
        return spec.charts()[key]()
