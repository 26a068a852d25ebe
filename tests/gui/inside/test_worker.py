"""The worker's thread: it stops when asked, proves a design once, and never destroys a Qt object."""

import gc
import sys
import threading

import pytest

from freecad_mechgeom import shapes
from freecad_mechgeom.gui.charts import ChartWindow
from freecad_mechgeom.gui.worker import Worker
from gui_driver import QtCore, click, ok, press, pump, run_command, select, settle, task, text_of, wait_for
from mechgeom.framework.errors import Cancelled
from mechgeom.worm import CrownWheel, Worm, WormWheel

shiboken = next(module for name, module in sys.modules.items() if name in ("shiboken2", "shiboken6"))


@pytest.fixture
def proofs(monkeypatch):
    """The thread of each wheel's proof."""
    threads, fit = [], WormWheel.fit
    monkeypatch.setattr(
        WormWheel, "fit", lambda self: (threads.append(threading.current_thread()), fit(self))
    )
    return threads


def test_a_new_wheel_is_proved_once_and_not_in_the_guis_thread(workbench, proofs):
    run_command("WormWheel")
    ok()
    assert len(proofs) == 1 and proofs != [threading.main_thread()]


@pytest.mark.parametrize("stage", ["proof", "shape"])
def test_real_work_ends_at_a_checkpoint_and_delivers_nothing(stage):
    worm, stopped, heard = Worm(), threading.Event(), []

    def work(_):
        stopped.wait()
        try:
            return CrownWheel() if stage == "proof" else shapes.build(worm)
        except Cancelled:
            heard.append("cancelled")
            raise

    worker = Worker(lambda *_: None)
    worker.start(work, lambda *outcome: heard.append(outcome))
    assert gc.isenabled()
    worker.stop()
    stopped.set()
    wait_for(lambda: heard)
    pump(0.1)
    assert heard == ["cancelled"]


def test_stop_is_not_shown_as_an_error(workbench, monkeypatch):
    gate, build = threading.Event(), shapes.build
    monkeypatch.setattr(shapes, "build", lambda spec: gate.wait() and build(spec))
    run_command("Worm")
    pump(0.4)
    click("Stop")
    gate.set()
    pump(0.3)
    assert text_of("OthersNote").startswith("Stopped")
    assert task().forms[task().obj].note.level == ""
    press("Cancel")


def qt_garbage():
    """The live Qt objects that the next collection would destroy."""
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        gc.collect()
    finally:
        gc.set_debug(0)
    found = [o for o in gc.garbage if issubclass(type(o), QtCore.QObject) and shiboken.isValid(o)]
    gc.garbage.clear()
    return found


@pytest.mark.parametrize("command", ["DwellLinkage", "WormProposer", "Animate", "Export", "Charts"])
def test_a_closed_panel_leaves_no_qt_object_to_the_collector(command, make):
    select(make("DwellLinkage"))
    run_command(command)
    if command in ("DwellLinkage", "WormProposer"):
        settle()
    gc.collect()
    # So that no chance collection takes the evidence.
    gc.disable()
    try:
        if command == "Charts":
            ChartWindow.current.window.close()
        else:
            task().reject()
        assert qt_garbage() == []
        wait_for(lambda: "MechGeom" not in [thread.name for thread in threading.enumerate()])
        pump(0.1)
        assert qt_garbage() == []
    finally:
        gc.enable()


def test_the_garbage_of_other_workbenches_dies_in_the_guis_thread():
    class Litter(QtCore.QTimer):
        def __del__(self):
            deaths.append(threading.current_thread())

    deaths, litter = [], Litter()
    litter.cycle = litter
    del litter
    worker = Worker(lambda *_: None)
    worker.start(lambda _: gc.collect(), lambda *_: None)
    worker.wait()
    assert deaths == [threading.main_thread()]
