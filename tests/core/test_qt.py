"""The Qt code on PySide6, which the tested FreeCAD releases lack, and the texts for translators."""

import ast
import importlib
import os
import runpy
import sys
import time
from functools import reduce
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from mechgeom.framework.presentation import Chart, Scale

ROOT = Path(__file__).resolve().parents[2]
SOURCES = sorted((ROOT / "freecad_mechgeom" / "gui").glob("*.py"))


@pytest.fixture(scope="module")
def gui():
    """Imports a module of the GUI, with PySide6 where FreeCAD would put its shim."""
    pyside = pytest.importorskip("PySide6")
    if "PySide2" in sys.modules:
        pytest.skip("two Qts cannot share a process")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    widgets = importlib.import_module("PySide6.QtWidgets")
    application = widgets.QApplication.instance() or widgets.QApplication([])
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "PySide", pyside)
        yield lambda name: importlib.import_module(f"freecad_mechgeom.gui.{name}")
    application.processEvents()


def wait_for(gui, condition):
    end = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < end
        gui("qt").QtWidgets.QApplication.processEvents()
        time.sleep(0.002)


def test_every_qt_name_exists(gui):
    qt, seen = gui("qt"), set()
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = ast.unparse(node) if isinstance(node, ast.Attribute) else ""
            if name.split(".")[0] in ("Qt", "QtCore", "QtGui", "QtWidgets") and "(" not in name:
                reduce(getattr, name.split("."), qt)
                seen.add(name)
    assert len(seen) > 50


def test_notes_folds_and_progress(gui):
    widgets, qt, done = gui("widgets"), gui("qt"), []
    note, busy = widgets.Note("Note"), widgets.Busy(lambda: done.append("stop"), "Idle")
    fold, area = widgets.Fold("More", widgets.box(note)), qt.QtWidgets.QScrollArea()
    area.setWidget(widgets.box(busy, fold))
    area.show()
    note.say("<b>Too large</b>", "error", ("Cure", lambda: done.append("cure")))
    assert not note.isVisible()
    fold.heading.click()
    assert note.isVisible()
    busy.report(True, 0.4)
    wait_for(gui, busy.bar.isVisible)
    for name in ("Cure", "Stop"):
        area.findChild(qt.QtWidgets.QPushButton, name).click()
    assert (done, busy.bar.value()) == (["cure", "stop"], 40)


def test_newer_work_stops_the_older(gui):
    worker, started, results = gui("worker").Worker(lambda *_: None), [], []

    def endless(progress):
        started.append(True)
        while True:
            progress(0.5)
            time.sleep(0.001)

    worker.start(endless, lambda *outcome: results.append(outcome))
    wait_for(gui, lambda: started)
    worker.start(lambda _: 7, lambda *outcome: results.append(outcome))
    wait_for(gui, lambda: not worker.busy)
    assert results == [(7, None)]


def test_legend_and_plot(gui):
    scale = Scale("ε (°)", 0, 90)
    pixels = gui("signs").legend([scale], {"Crank": (0, 1, 0)})
    assert 0x00FF00FF in pixels
    for end in (0, 90):
        rgb = np.stack([pixels >> shift & 255 for shift in (24, 16, 8)], -1) / 255
        assert abs(rgb - scale.colours(end)).max(axis=-1).min() < 0.01
    assert {0, 255} < set((gui("signs").caption("F₁") & 255).ravel())
    pytest.importorskip("matplotlib")
    plot = gui("plot").Plot()
    plot.set_chart(Chart("Title", "x (mm)", "y (mm)", {"line": (np.arange(3), np.arange(3))}))
    image = plot.grab().toImage()
    assert len({image.pixel(x, image.height() // 2) for x in range(image.width())}) > 3


def test_the_translators_file_has_every_text_and_keeps_translations(tmp_path):
    write, path = runpy.run_path(str(ROOT / "tools" / "translations.py"))["write"], tmp_path / "de.ts"
    write(path)
    sources = {source.text for source in ElementTree.parse(path).iter("source")}
    assert {"Keep this position", "Pin radius", "Gerotor", "Width along the axis."} <= sources
    path.write_text(
        path.read_text("utf-8").replace(
            '<translation type="unfinished" />', "<translation>Ja</translation>", 1
        ),
        "utf-8",
    )
    write(path)
    assert path.read_text("utf-8").count("Ja<") == 1
