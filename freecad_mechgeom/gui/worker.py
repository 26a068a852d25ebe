"""Long work in a thread, so that the window keeps answering. The work must touch no document or widget."""

from __future__ import annotations

import ctypes
import gc
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Any, ClassVar

from mechgeom.framework.search import Progress

from .qt import QtCore

_POLL_MS = 15


class _Interrupt(BaseException):
    """Raised inside the thread, as Ctrl+C would be, so that no ``except Exception`` swallows it."""


class _Job(threading.Thread):
    def __init__(self, work: Callable[[Progress], Any], done: Callable[[Any, Any], None]) -> None:
        super().__init__(name="MechGeom", daemon=True)
        self.work, self.done = work, done
        self.fraction: float | None = None
        self.result: Any = None
        self.error: Exception | None = None
        self.wanted = self.interruptible = True

    def run(self) -> None:
        try:
            try:
                self.result = self.work(self._advance)
            except Exception as error:
                self.error = error
            self.interruptible = False
        except _Interrupt:
            pass

    def _advance(self, fraction: float) -> None:
        self.fraction = fraction

    def interrupt(self) -> None:
        """Geometry has no progress calls to stop at. An import is let finish, or it would stay half done."""
        frame = sys._current_frames().get(self.ident or 0)
        if frame is None or not self.interruptible:
            return
        stack = [outer.f_code for outer, _ in traceback.walk_stack(frame)]
        if _Job.run.__code__ in stack[1:] and not any("importlib" in code.co_filename for code in stack):
            self.interruptible = False
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self.ident or 0), ctypes.py_object(_Interrupt)
            )


class Worker:
    """Runs one piece of work at a time; newer work stops the older.

    ``report`` hears whether work is under way, and the fraction done if that is known.
    """

    #: Those with a live thread. They outlast their panels.
    _active: ClassVar[set[Worker]] = set()

    def __init__(self, report: Callable[[bool, float | None], None]) -> None:
        self._report = report
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        self._timer = QtCore.QTimer()
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return bool(self._waiting or (self._running and self._running.wanted))

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any, Any], None]) -> None:
        """``done`` is called in the GUI's thread with the result and the exception, one of them None."""
        self._abandon()
        self._waiting = _Job(work, done)
        self._poll()

    def stop(self) -> None:
        """Drop the work. Neither callback is called again after this returns."""
        if self.busy:
            self._abandon()
            self._report(False, None)

    def wait(self, seconds: float | None = None) -> None:
        """Block until the work is done and delivered, or for about this long."""
        while self.busy and self._running:
            self._running.join(_POLL_MS / 1000 if seconds is None else seconds)
            self._poll()
            if seconds is not None:
                return

    def _abandon(self) -> None:
        self._waiting = None
        if self._running:
            self._running.wanted = False
            self._running.interrupt()

    def _poll(self) -> None:
        job = self._running
        if job and job.is_alive():
            if not job.wanted:
                job.interrupt()
            if self.busy:
                self._report(True, job.fraction if job.wanted else None)
            return
        self._running, self._waiting = self._waiting, None
        if self._running:
            # A collection in the thread could destroy Qt objects there, which crashes.
            gc.disable()
            self._active.add(self)
            self._running.start()
            self._timer.start()
            self._report(True, None)
            return
        self._timer.stop()
        self._active.discard(self)
        if not self._active:
            gc.enable()
        if job and job.wanted:
            self._report(False, None)
            job.done(job.result, job.error)
