"""The script that tools/machine.py has FreeCAD run. It starts FreeCAD's own Python and notes its status."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import FreeCAD
import Part


def relay() -> int:
    order = json.loads(Path("order.json").read_text("ascii"))
    python = runpy.run_path(os.path.join(order["root"], "freecad_mechgeom", "dependencies.py"))[
        "own_python"
    ]()
    if not python:
        print(f"This FreeCAD has no Python interpreter under {sys.prefix}.", file=sys.__stderr__, flush=True)
        return 1
    added = [folder for folder in sys.path if "AdditionalPythonPackages" in Path(folder).parts]
    packages = [*order["lent"], *added]
    # The library FreeCAD lies beside Part, or in the installation's lib.
    home = FreeCAD.getHomePath()
    libraries = [os.path.dirname(Part.__file__), os.path.join(home, "lib")]
    inherited = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    variables = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join([*packages, *libraries, *inherited]),
        "MECHGEOM_PACKAGES": os.pathsep.join(packages),
        "OPENBLAS_NUM_THREADS": "1",
        **order["variables"],
    }
    # From here on this FreeCAD is meant, and a sandbox could not start itself again.
    variables.pop("MECHGEOM_FREECAD", None)
    folders = os.pathsep.join([os.path.join(home, "bin"), os.path.dirname(sys.executable)])
    programs = (shutil.which(name, path=folders) for name in ("freecad", "FreeCAD", "freecad-python3"))
    variables.setdefault("MECHGEOM_FREECAD_GUI", next(filter(None, programs), ""))
    variables["PATH"] = os.pathsep.join([folders, *os.get_exec_path()])
    return subprocess.call([python, *order["arguments"]], cwd=order["root"], env=variables)


Path("status").write_text(str(relay()))
# Some launchers would go on to FreeCAD's prompt.
os._exit(0)
