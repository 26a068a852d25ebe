"""The task panel of a search: the demand, a table of designs, and the chosen one built."""

from __future__ import annotations

from functools import partial
from typing import Any

import FreeCADGui

from mechgeom.framework.errors import DesignError
from mechgeom.framework.parameters import Type
from mechgeom.framework.search import Findings, Progress, Search
from mechgeom.framework.spec import Spec, drafting

from ..features.creation import create_from
from ..features.family import kind_of, lineage
from ..features.outlines import outline_of
from ..features.proxy import is_alive, spec_of
from .form import Form
from .preview import Draft, apply, drafts_of, work_out
from .qt import Qt, QtWidgets, tr
from .showing import reveal
from .stores import Values
from .tasks import Task
from .widgets import Busy, Note, box, button
from .words import column, title
from .worker import Worker


class SearchPanel(Task):
    """Choosing a row builds it in place of the last. OK keeps it, as one undo step."""

    def __init__(self, search: type[Search], picture: str, doc: Any, subjects: list[Any]) -> None:
        self._search, self.doc = search, doc
        self._designs: list[Spec] = []
        self._known: list[Any] = []
        self._made: list[Any] = []
        self._asked_anew = True
        self._values = Values(search.parameters(), doc)
        candidates = [member for obj in subjects for member in lineage(obj)]
        for link in (p for p in search.parameters() if p.type is Type.LINK):
            suited = [obj for obj in doc.Objects if is_alive(obj) and issubclass(kind_of(obj), link.targets)]
            only = suited[0] if len(suited) == 1 else None
            self._values.set(link, next((obj for obj in candidates if obj in suited), only))
        self._form = Form(self._values, self._changed)
        self._note, self._busy = Note("SearchNote"), Busy(self._stop, tr(search.summary()))
        self._worker = Worker(self._busy.report)
        self._table = table = QtWidgets.QTableWidget()
        table.setObjectName("Proposals")
        table.setEditTriggers(QtWidgets.QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QtWidgets.QAbstractItemView.SelectionMode.SingleSelection)
        table.setHorizontalScrollMode(QtWidgets.QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.itemSelectionChanged.connect(self._chosen)
        start = button(tr("Search"), self.run, "Search")
        widget = box(self._busy, self.scrolling(box(self._form.widget, start, self._note)))
        # The task panel is too narrow for the table.
        self._dock = QtWidgets.QDockWidget(tr("Designs"))
        self._dock.setObjectName("MechGeomDesigns")
        self._dock.setFeatures(QtWidgets.QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        self._dock.setWidget(table)
        FreeCADGui.getMainWindow().addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self._dock)
        self._dock.hide()
        self.show(widget, title(search.__name__), picture)

    @property
    def settled(self) -> bool:
        return not self._worker.busy

    def _changed(self) -> None:
        self._asked_anew = True
        if self._designs:
            self._note.say(tr("The table answers the earlier demand. Search again."), "warning")

    def _stop(self) -> None:
        self._worker.stop()
        if self._made:
            self._discard()
            self._table.clearSelection()
        self._note.say(tr("Stopped."), "warning")

    def run(self) -> None:
        self._worker.stop()
        if self._form.unreadable():
            return
        values = self._values.all()
        try:
            self._known, inputs = self._inputs(values)
        except DesignError as error:
            self._form.annotate(error)
            return
        self._discard()
        self._designs = []
        self._table.clearSelection()
        self._dock.hide()
        self._form.annotate()
        self._note.say("")
        self._asked_anew = False
        self._worker.start(partial(_search, self._search, inputs), self._found)

    def _inputs(self, values: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
        """The linked objects, and the values with specs in their place."""
        known, inputs = [], dict(values)
        for parameter in self._search.parameters():
            source = values[parameter.name]
            if parameter.type is Type.LINK and source is None:
                del inputs[parameter.name]
            elif parameter.type is Type.LINK:
                if source in self._made:
                    raise DesignError(parameter.name, "this is the search's own proposal", "another object")
                inputs[parameter.name] = spec_of(source)
                known += lineage(source)
            elif parameter.type is Type.OUTLINE and source:
                inputs[parameter.name] = outline_of(source, parameter.name)
        return known, inputs

    def _found(self, findings: Findings | None, error: Exception | None) -> None:
        self._form.annotate(error)
        if findings is None:
            return
        rows = [proposal.row for proposal in findings.proposals]
        self._designs = [proposal.design for proposal in findings.proposals]
        if findings.shortfall or not rows:
            self._note.say(findings.shortfall or tr("Nothing was found."), "warning")
        else:
            self._note.say(tr("The best come first. Choose a row to build it."))
        headings = list(dict.fromkeys(heading for row in rows for heading in row))
        table = self._table
        table.clear()
        table.setRowCount(len(rows))
        table.setColumnCount(len(headings))
        for k, heading in enumerate(headings):
            text, cells = column(heading, [row.get(heading) for row in rows])
            table.setHorizontalHeaderItem(k, QtWidgets.QTableWidgetItem(text.replace(" ", "\n", 1)))
            for line, cell in enumerate(cells):
                table.setItem(line, k, QtWidgets.QTableWidgetItem(cell))
        table.resizeColumnsToContents()
        table.resizeRowsToContents()
        self._dock.setVisible(bool(rows))
        height = 80 + table.rowHeight(0) * min(len(rows), 8)
        FreeCADGui.getMainWindow().resizeDocks([self._dock], [height], Qt.Orientation.Vertical)
        self.scroll_to(self._note)

    def _chosen(self) -> None:
        rows = self._table.selectionModel().selectedRows()
        if not rows or not self._designs:
            return
        self._worker.stop()
        self._discard()
        before = set(self.doc.Objects)
        self.doc.openTransaction(title(self._search.__name__))
        known = [obj for obj in self._known if obj in before]
        design = self._designs[rows[0].row()]
        (self.obj,) = create_from([design], self.doc, known)
        self._made = [obj for obj in self.doc.Objects if obj not in before]
        drafts = drafts_of(self.obj)
        # The search has worked this one out already.
        next(draft for draft in drafts if draft.name == self.obj.Name).spec = design
        self._worker.start(partial(work_out, drafts), self._built)

    def _built(self, drafts: list[Draft], _: Exception | None) -> None:
        apply(drafts, self.doc)
        self._form.annotate(next((draft.error for draft in drafts if draft.error), None))
        reveal(self.obj)
        self.fit_view(self.obj)

    def _discard(self) -> None:
        made, self._made, self.obj = self._made, [], None
        if made:
            self.doc.abortTransaction()

    def accept(self) -> bool:
        """Enter after a change searches again. With nothing chosen yet, OK takes the next step."""
        typing = any(row.field.widget.hasFocus() for row in self._form.rows.values())
        if self._asked_anew and (typing or self.obj is None):
            self.run()
        elif self.obj is not None:
            self.finish()
        elif self._designs:
            self._table.selectRow(0)
        elif self.settled:
            self.run()
        return False

    def finish(self) -> None:
        if self._made:
            self._worker.wait()
        self.close()
        self.doc.recompute()
        self.doc.commitTransaction()

    def reject(self) -> bool:
        self.close()
        self._discard()
        return True

    def release(self) -> None:
        self._form.close()
        self._designs = []
        FreeCADGui.getMainWindow().removeDockWidget(self._dock)
        self._dock.deleteLater()
        self._worker.stop()

    def slotDeletedObject(self, obj: Any) -> None:
        if obj in self._made:
            self._worker.stop()
            self._made, self.obj = [], None
        for parameter in self._search.parameters():
            if self._values.get(parameter) is obj:
                self._values.set(parameter, None)


def _search(search: type[Search], inputs: dict[str, Any], progress: Progress) -> Findings:
    with drafting():
        demand = search(**inputs)
    return demand.run(progress)
