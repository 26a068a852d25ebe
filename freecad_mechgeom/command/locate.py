"""Finding an installed FreeCAD. Any Python from 3.8 can import this."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from glob import escape, glob
from importlib.util import find_spec
from pathlib import Path

from .failure import Failure

OVERRIDE = "MECHGEOM_FREECAD"
HOW_TO_GET = (
    "Get it from https://www.freecad.org/downloads.php "
    "(on Debian: 'sudo apt install freecad python3-scipy'). "
    f"If it is installed in an unusual place, set {OVERRIDE} to its folder, its freecadcmd or its AppImage."
)
_NAMES = ("freecadcmd", "FreeCADCmd", "freecadcmd.exe", "FreeCADCmd.exe", "freecad.cmd", "freecadcmd-daily")
_BIN_FOLDERS = ("", "bin", "usr/bin", "Library/bin", "Contents/Resources/bin", "Contents/MacOS")
_FLATPAKS = ("org.freecad.FreeCAD", "org.freecadweb.FreeCAD")
_CONDAS = "{~,/opt}/{mini*,anaconda*,mamba*,micromamba,conda,.conda}"
_PLACES = {
    "linux": (
        "/{usr,usr/local,snap,usr/lib/freecad,usr/lib64/freecad}",
        "/opt/[Ff]ree[Cc][Aa][Dd]*",
        "{~,~/Applications,~/AppImages,~/.local/bin,~/bin,~/Desktop,/opt}/[Ff]ree[Cc][Aa][Dd]*.[Aa]pp[Ii]mage",
        "~/Downloads/FreeCAD*.AppImage",
    ),
    "darwin": ("{,~}/Applications/FreeCAD*.app", "/{opt/homebrew,usr/local}"),
    "win32": (
        "{$ProgramFiles,$ProgramW6432,$LOCALAPPDATA/Programs,$LOCALAPPDATA,~}/FreeCAD*",
        "~/scoop/apps/freecad/current",
    ),
}


@dataclass(frozen=True)
class Installation:
    """A way to have FreeCAD run a script."""

    program: tuple[str, ...]
    #: Ours is a Python that imports FreeCAD, so its environment is the right one.
    own_python: bool = False
    #: Where a sandbox can see our files, if not in the usual temporary folder.
    workplace: Path | None = None

    def __str__(self) -> str:
        return self.program[-1] if self.program[-1] in _FLATPAKS else self.program[0]

    def command(self, script: Path, *shared: Path) -> list[str]:
        """To be run in the script's folder. A sandbox is let into that, and into the ``shared`` ones.

        The names are relative, since FreeCAD misreads arguments that are not ASCII on some systems.
        """
        if self.own_python:
            return [*self.program, script.name]
        program = list(self.program)
        if program[-1] in _FLATPAKS:
            program[-1:-1] = [
                *(f"--filesystem={f}" for f in (script.parent, *shared)),
                f"--cwd={script.parent}",
            ]
        # Settings of its own leave the user's alone, and make the files the same for everyone.
        return [*program, "-u", "./user.cfg", f"./{script.name}"]


def installations() -> Iterator[Installation]:
    """Those to try, in order; of several in one place, the newest first."""
    if chosen := os.environ.get(OVERRIDE):
        found = _flatpak(chosen) if chosen in _FLATPAKS else _at(shutil.which(chosen) or chosen)
        if found is None:
            raise Failure(f"{OVERRIDE} is {chosen}, but no FreeCAD that may be run is there. {HOW_TO_GET}")
        yield found
        return
    seen = set()
    for found in _search():
        if found and (key := (os.path.realpath(found.program[0]), found.program[1:])) not in seen:
            seen.add(key)
            yield found


def _search() -> Iterator[Installation | None]:
    if find_spec("FreeCAD") and Path(sys.executable).name.lower().startswith("python"):
        yield Installation((sys.executable,), own_python=True)
    for folder in (sys.prefix, os.environ.get("CONDA_PREFIX", ""), *os.get_exec_path()):
        if os.path.isabs(folder):
            yield _at(folder)
    yield from map(_flatpak, filter(_has_flatpak, _FLATPAKS))
    for pattern in (*_PLACES.get(sys.platform, _PLACES["linux"]), _CONDAS, _CONDAS + "/envs/*"):
        matches = [match for single in _expanded(pattern) for match in glob(single)]
        yield from map(_at, sorted(matches, key=_version, reverse=True))


def _expanded(pattern: str) -> Iterator[str]:
    """A shell's braces, tilde and variables."""
    if braces := re.search(r"\{(.*?)\}", pattern):
        for option in braces[1].split(","):
            yield from _expanded(pattern[: braces.start()] + option + pattern[braces.end() :])
        return
    head, slash, tail = pattern.partition("/")
    if not head.startswith("$") or head[1:] in os.environ:
        yield escape(os.path.expanduser(os.path.expandvars(head))) + slash + tail


def _version(path: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[0-9]+", os.path.basename(path))]


def _runnable(path: str) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)


def _at(place: str) -> Installation | None:
    """The console program that ``place`` is, or holds, or stands beside."""
    place = os.path.abspath(os.path.expanduser(place))
    if _runnable(place):
        name = os.path.basename(place).lower()
        if name.endswith(".appimage") or name == "apprun":
            return Installation((place, "freecadcmd"))
        if name in ("freecad", "freecad.exe"):
            return _at(os.path.dirname(place)) or Installation((place, "--console"))
        # A snap has a /tmp of its own, and cannot read hidden folders.
        return Installation(
            (place,), workplace=Path.home() / "snap/freecad/common" if name == "freecad.cmd" else None
        )
    programs = (os.path.join(place, folder, name) for folder in _BIN_FOLDERS for name in _NAMES)
    return next((_at(program) for program in programs if _runnable(program)), None)


def _has_flatpak(name: str) -> bool:
    stores = ("/var/lib/flatpak", os.path.expanduser("~/.local/share/flatpak"))
    return any(os.path.isdir(os.path.join(store, "app", name)) for store in stores)


def _flatpak(name: str) -> Installation | None:
    flatpak = shutil.which("flatpak")
    return Installation((flatpak, "run", "--command=FreeCADCmd", name)) if flatpak else None
