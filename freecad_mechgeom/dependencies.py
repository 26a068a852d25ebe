"""What a Python lacks to run MechGeom, and the command that cures it.

This must run on Python 3.8, which the Windows builds of FreeCAD 0.20 and 0.21 have.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

PYTHON_MIN = (3, 10)
#: For a system's Python that comes without pip: its package manager, and the packages' prefix there.
_SYSTEMS = {
    "apt": ("install", "python3-"),
    "dnf": ("install", "python3-"),
    "zypper": ("install", "python3-"),
    "pacman": ("-S", "python-"),
}


def missing_message() -> str:
    """What is missing and how to get it; empty if nothing is."""
    in_freecad = "FreeCAD" in sys.modules
    owner = "this FreeCAD's" if in_freecad else "this"
    version = ".".join(map(str, sys.version_info[:2]))
    if too_old():
        cure = "Use FreeCAD 1.0 or later." if in_freecad else "Use a newer one."
        least = ".".join(map(str, PYTHON_MIN))
        return f"MechGeom needs Python {least} or later, and {owner} is {version}. {cure}"
    missing = lacking("numpy", "scipy")
    if not missing:
        return ""
    quoted = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return (
        f"MechGeom needs {' and '.join(missing)}, which {owner} Python {version} lacks. "
        f"Run this in a {'Command Prompt' if sys.platform == 'win32' else 'terminal'}"
        f"{', and then restart FreeCAD' * in_freecad}:\n{quoted(_cure(missing))}"
    )


def too_old() -> bool:
    return sys.version_info[:2] < PYTHON_MIN


def lacking(*packages: str) -> list[str]:
    return [name for name in packages if find_spec(name) is None]


def own_python() -> str:
    """The interpreter behind this process, whose sys.executable may be FreeCAD; empty if there is none."""
    if os.path.basename(sys.executable).lower().startswith("python"):
        return sys.executable
    names = ("python{}.{}".format(*sys.version_info), "python.exe", "python")
    folders = (os.path.join(sys.prefix, "bin"), sys.prefix, os.path.dirname(sys.executable))
    paths = (os.path.join(folder, name) for folder in folders for name in names)
    return next(filter(os.path.isfile, paths), "")


def numpy_pin() -> list[str]:
    """FreeCAD's numpy comes first on the path, so pip must choose a scipy that suits it."""
    if lacking("numpy"):
        return []
    import numpy

    return [f"numpy=={numpy.__version__}"]


def _cure(missing: list[str]) -> list[str]:
    python, variables = own_python() or "python3", os.environ
    freecad = sys.modules.get("FreeCAD")
    if freecad is None:
        return _system_cure(missing) or [python, "-m", "pip", "install", *missing]
    # The Addon Manager's folder needs no rights, and survives an update of FreeCAD.
    folder = os.path.join(freecad.getUserAppDataDir(), "AdditionalPythonPackages")
    if tuple(map(int, freecad.Version()[:2])) >= (0, 21):
        folder = os.path.join(folder, "py{}{}".format(*sys.version_info))
    install = ["install", *missing, *numpy_pin()]
    pip = ["-m", "pip", *install, "--target", folder]
    if "FLATPAK_ID" in variables:
        return ["flatpak", "run", "--command=python3", variables["FLATPAK_ID"], *pip]
    # A terminal that is itself a snap or an AppImage passes these on.
    if variables.get("SNAP_NAME", "").startswith("freecad"):
        return [f"{variables['SNAP_NAME']}.pip", *install]
    if "APPIMAGE" in variables and python.startswith(variables.get("APPDIR") or "\0"):
        # Its files are there only while it runs.
        return [variables["APPIMAGE"], "python", *pip]
    return _system_cure(missing) or [python, *pip]


def _system_cure(missing: list[str]) -> list[str]:
    """Empty where pip can do it. Outside FreeCAD it cannot, since a system guards its own Python."""
    if sys.prefix != "/usr" or ("FreeCAD" in sys.modules and not lacking("pip")):
        return []
    for manager, (verb, prefix) in _SYSTEMS.items():
        if shutil.which(manager):
            return ["sudo", manager, verb, *(prefix + name for name in missing)]
    return []
