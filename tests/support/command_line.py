"""Running the command as a user does, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = (sys.executable, "-m", "freecad_mechgeom")


def environment(**changes):
    """FreeCAD's library is not on this path, so the command has to find the program."""
    folders = [Path(folder) for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder]
    # The program would lack a scipy that is only on this path.
    borrowed = any((folder / "scipy").is_dir() for folder in folders)
    path = os.pathsep.join(map(str, [ROOT, *folders * borrowed]))
    return {**os.environ, "PYTHONPATH": path, **{name: str(value) for name, value in changes.items()}}


def at_home(folder):
    """Variables that keep every FreeCAD's settings and add-ons out of the real user's folders."""
    places = {"HOME": "", "XDG_DATA_HOME": "data", "XDG_CONFIG_HOME": "config", "XDG_CACHE_HOME": "cache"}
    places |= {"FREECAD_USER_HOME": "", "FREECAD_USER_DATA": ""}
    return {name: str(folder / place) for name, place in places.items()}


def mechgeom(*words, cwd, before=None, **changes):
    return subprocess.run(
        [*COMMAND, *map(str, words)],
        cwd=cwd,
        env=environment(**changes),
        preexec_fn=before,
        capture_output=True,
        text=True,
        timeout=300,
    )


def program(path, script="exit 0"):
    """A shell script at ``path``."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path
