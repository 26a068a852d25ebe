"""Long work in a thread, so that the window keeps answering. The work must touch no document or widget.

Python collects garbage in whichever thread happens to allocate, and Qt crashes if an object of the GUI's
thread dies in another. So every Qt object that we make has a parent, or is a panel that FreeCAD deletes,
and none is left for the collector.
"""

from __future__ import annotations

import gc
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from mechgeom.framework.cancel import cancellable, checkpoint
from mechgeom.framework.errors import Cancelled
from mechgeom.framework.search import Progress

from .qt import QtCore, timer

_POLL_MS = 15

#: The workers with a live thread. They outlast their panels.
_active: list[Worker] = []


class _Job(threading.Thread):
    def __init__(self, work: Callable[[Progress], Any], done: Callable[[Any, Any], None]) -> None:
        super().__init__(name="MechGeom", daemon=True)
        self.work, self.done = work, done
        self.fraction: float | None = None
        self.result: Any = None
        self.error: Exception | None = None
        self.cancel = threading.Event()

    @property
    def wanted(self) -> bool:
        return not self.cancel.is_set()

    def run(self) -> None:
        try:
            with cancellable(self.cancel):
                self.result = self.work(self._advance)
        except Cancelled:
            self.cancel.set()
        except Exception as error:
            self.error = error

    def _advance(self, fraction: float) -> None:
        checkpoint()
        self.fraction = fraction


@cache
def _clock() -> Any:
    return timer(QtCore.QCoreApplication.instance(), _tick, once=False)


def _tick() -> None:
    if not _active:
        _clock().stop()
    for worker in list(_active):
        worker.poll()


class Worker:
    """Runs one piece of work at a time; newer work stops the older at its next checkpoint.

    ``report`` hears whether work is under way, and the fraction done if that is known.
    """

    def __init__(self, report: Callable[[bool, float | None], None]) -> None:
        self._report = report
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        # Other workbenches may have left Qt objects as garbage. They must go in this thread.
        gc.collect()

    @property
    def busy(self) -> bool:
        return bool(self._waiting or (self._running and self._running.wanted))

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any, Any], None]) -> None:
        """``done`` is called in the GUI's thread with the result and the exception, one of them None."""
        self._abandon()
        self._waiting = _Job(work, done)
        self.poll()

    def stop(self) -> None:
        """Drop the work. Neither callback is called again after this returns."""
        if self.busy:
            self._abandon()
            self._report(False, None)

    def wait(self, seconds: float | None = None) -> None:
        """Block until the work is done and delivered, or for about this long."""
        while self.busy and self._running:
            self._running.join(_POLL_MS / 1000 if seconds is None else seconds)
            self.poll()
            if seconds is not None:
                return

    def _abandon(self) -> None:
        self._waiting = None
        if self._running:
            self._running.cancel.set()

    def poll(self) -> None:
        """Report progress, start the work that waits, or deliver the work that is done."""
        job = self._running
        if job and job.is_alive():
            if self.busy:
                self._report(True, job.fraction if job.wanted else None)
            return
        if job:
            _active.remove(self)
        self._running, self._waiting = self._waiting, None
        if self._running:
            _active.append(self)
            self._running.start()
            _clock().start(_POLL_MS)
            self._report(True, None)
        elif job and job.wanted:
            self._report(False, None)
            job.done(job.result, job.error)
