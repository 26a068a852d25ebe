"""Running a script in FreeCAD, whose Python need not be ours. Any Python from 3.8 can import this."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from .failure import Failure
from .locate import Installation

_HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Facts:
    """What a FreeCAD says of itself. Paths are as it sees them, which a sandbox may not share with us."""

    version: str
    #: Where it reads add-ons.
    mod: str
    #: Why it cannot run MechGeom, and the cure; empty if it can.
    missing: str
    too_old: bool
    python_version: str
    #: What pip would have to add for the workbench and its charts; empty if nothing.
    requirements: list[str]


def _readable(path: str) -> bool:
    """FreeCAD takes every path for UTF-8, and fails on a name in Latin-1."""
    return not any("\udc80" <= letter <= "\udcff" for letter in path)


@contextmanager
def job_folder(freecad: Installation) -> Iterator[Path]:
    """A temporary folder that this FreeCAD can see."""
    if freecad.workplace:
        freecad.workplace.mkdir(parents=True, exist_ok=True)
    usual = None if _readable(tempfile.gettempdir()) else "/tmp"
    folder = tempfile.mkdtemp(prefix="mechgeom-", dir=freecad.workplace or usual)
    try:
        yield Path(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def facts_of(freecad: Installation) -> Facts:
    """Raises Failure if the program gives no answer."""
    with job_folder(freecad) as folder:
        shutil.copyfile(_HERE.parent / "dependencies.py", folder / "dependencies.py")
        last_words = execute(freecad, Path(shutil.copyfile(_HERE / "probe.py", folder / "mechgeom_probe.py")))
        try:
            return Facts(**json.loads((folder / "facts.json").read_text("ascii")))
        except (OSError, ValueError):
            raise Failure(f"{freecad} does not run ({last_words}).") from None


def environment_for(freecad: Installation) -> dict[str, str]:
    environment = dict(os.environ)
    for name in ("TMPDIR", "TEMP", "TMP"):
        if not _readable(environment.get(name, "")):
            del environment[name]
    if freecad.own_python:
        # The script runs in another folder.
        folders = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, folders))
        return environment
    for name in ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "__PYVENV_LAUNCHER__"):
        environment.pop(name, None)
    # An embedded Python adopts the virtual environment of the first python on the path.
    kept = (f for f in os.get_exec_path() if not os.path.exists(os.path.join(f, "..", "pyvenv.cfg")))
    environment["PATH"] = os.pathsep.join(kept)
    return environment


def execute(freecad: Installation, script: Path) -> str:
    """Run it to its end, in its own folder. Returns how it ended, for when it leaves no mark."""
    try:
        process = subprocess.Popen(
            freecad.command(script),
            cwd=script.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=environment_for(freecad),
            start_new_session=True,
        )
    except OSError as error:
        return error.strerror or str(error)
    with process:
        try:
            errors = process.communicate()[1].decode(errors="replace").strip()
        except BaseException:
            _kill(process)
            process.wait()
            raise
    return f"exit status {process.returncode}" + (f": {errors.splitlines()[-1][:300]}" if errors else "")


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With its children, since the program may be only a launcher of the real FreeCAD."""
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(
                ["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False
            )
        else:
            os.killpg(process.pid, signal.SIGKILL)
    with suppress(OSError):
        process.kill()
