"""Stopping long work from another thread. Fits and solvers call ``checkpoint`` as they iterate."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from .errors import Cancelled

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def cancellable(stop: Event) -> Iterator[None]:
    """Within this, and in this thread, work raises ``Cancelled`` soon after ``stop`` is set."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def checkpoint() -> None:
    if (stop := _stop.get()) and stop.is_set():
        raise Cancelled
