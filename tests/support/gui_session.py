"""Run Python inside FreeCAD's real GUI, on a display and in a home of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCREEN = 1400, 900

# The Start page of 0.20 is a browser, which kills the process under root.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General">
  <FCText Name="AutoloadModule">PartWorkbench</FCText><FCBool Name="ShowSplasher" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="View">
  <FCBool Name="UseNavigationAnimations" Value="0"/><FCBool Name="UseAutoRotation" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="OutputWindow">
  <FCBool Name="checkShowReportViewOnWarning" Value="0"/><FCBool Name="checkShowReportViewOnError" Value="0"/>
</FCParamGroup>
<FCParamGroup Name="Mod"><FCParamGroup Name="Start">
  <FCBool Name="ShowOnStartup" Value="0"/><FCBool Name="FirstStart2024" Value="0"/>
</FCParamGroup></FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""

# FreeCAD takes over sys.stdout and its exit code is not the script's, so both go by other ways.
_RUNNER = """
def _run():
    import os, sys, traceback
    sys.path += {folders!r}
    status = 0
    try:
        import gui_driver
        gui_driver.arrange(*{screen!r})
        exec({code!r}, {{"__name__": "__main__"}})
    except SystemExit as stop:
        status = int(stop.code or 0)
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
        status = 1
    sys.__stdout__.flush()
    sys.__stderr__.flush()
    with open({status!r}, "w") as file:
        file.write(str(status))
    os._exit(0)

try:
    from PySide import QtCore
except ImportError as error:
    import os
    os.write(2, str(error).encode())
    os._exit(1)
QtCore.QTimer.singleShot(0, _run)
"""


def program():
    names = (os.environ.get("MECHGEOM_FREECAD_GUI", ""), "freecad", "FreeCAD")
    return next(filter(None, map(shutil.which, names)), None)


def missing():
    """What this machine lacks to run the GUI; empty if nothing."""
    needs = {"FreeCAD's GUI": program(), "Xvfb": sys.platform == "linux" and shutil.which("Xvfb")}
    return " and ".join(name for name, found in needs.items() if not found)


@contextmanager
def _display():
    screen = "{}x{}x24".format(*SCREEN)
    command = ["Xvfb", "-displayfd", "1", "-dpi", "96", "-nolisten", "tcp", "-screen", "0", screen]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            if not number:
                raise RuntimeError("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()


def run(code, *, installed=True, prepare=None, environment=None, timeout=600):
    """Run ``code`` once the GUI is up, and return all that was printed. Raises if the code fails.

    The add-on is linked into Mod/ if ``installed``. ``prepare`` is given that folder before the start.
    """
    with tempfile.TemporaryDirectory(prefix="mechgeom-gui-") as folder, _display() as display:
        home = Path(folder)
        (home / "Mod").mkdir()
        if installed:
            (home / "Mod" / "MechGeom").symlink_to(ROOT)
        if prepare:
            prepare(home / "Mod")
        status, script, settings = home / "status", home / "session.py", home / "user.cfg"
        settings.write_text(_SETTINGS)
        # tools/test names the packages that this FreeCAD lacks, or has only in the user's real home.
        lent = filter(None, os.environ.get("MECHGEOM_PACKAGES", "").split(os.pathsep))
        folders = [str(ROOT / "tests" / "support"), *lent]
        text = _RUNNER.format(code=code, status=str(status), folders=folders, screen=SCREEN)
        script.write_text(text, encoding="utf-8")
        foreign = ("PYTHONPATH", "PYTEST_", "XDG_", "FREECAD_", "WAYLAND_")
        variables = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        variables |= dict.fromkeys(("HOME", "FREECAD_USER_HOME", "XDG_RUNTIME_DIR", "TMPDIR"), folder)
        variables |= {
            "DISPLAY": display,
            "QT_QPA_PLATFORM": "xcb",
            "LC_ALL": "C.UTF-8",
            **(environment or {}),
        }
        done = subprocess.run(
            [program(), "-u", str(settings), str(script)],
            cwd=home,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
        )
        if not status.exists() or status.read_text() != "0":
            raise RuntimeError(f"The GUI session failed (exit code {done.returncode}):\n{done.stdout}")
        return done.stdout
