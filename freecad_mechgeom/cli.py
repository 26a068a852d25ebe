"""The ``mechgeom`` command."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mechgeom.framework.errors import Cancelled, DesignError, FitError

from .command.failure import Failure, complain
from .dependencies import missing_message, too_old


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A console that lacks "µ" or "³" must not stop the work.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if too_old():
        complain(missing_message())
        return 1
    try:
        with _tidy_termination():
            from .command.dispatch import dispatch

            status = dispatch(list(sys.argv[1:] if arguments is None else arguments))
            sys.stdout.flush()
            return status
    except SystemExit:  # argparse's way to end after --help
        return 0
    except Failure as failure:
        complain(failure)
        return failure.status
    except (KeyboardInterrupt, Cancelled):
        complain("Cancelled.")
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (DesignError, FitError, OSError) as error:
        complain(error)
    except Exception as error:
        if os.environ.get("MECHGEOM_DEBUG"):
            raise
        complain(f"MechGeom has a fault ({error!r}). Please report it; MECHGEOM_DEBUG=1 shows where it is.")
    return 1


@contextmanager
def _tidy_termination() -> Iterator[None]:
    """Being told to end cleans up as Ctrl-C does. A signal that `nohup` ignores stays ignored."""
    known = (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
    fatal = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
