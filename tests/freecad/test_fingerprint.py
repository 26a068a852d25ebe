"""A saved object is rebuilt by code that has changed, and only by that. Each copy runs in its own process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import freecad_mechgeom
from command_line import ROOT

SCRIPT = """
import sys, FreeCAD, freecad_mechgeom
assert freecad_mechgeom.__file__.startswith(sys.argv[2])
rotor = FreeCAD.openDocument(sys.argv[1]).GerotorRotor
saved = rotor.Shape
rotor.touch()
rotor.Document.recompute()
growth = round(rotor.Shape.Volume / saved.Volume, 3)
print("RESULT", rotor.Shape.isPartner(saved), growth, rotor.TipRadius.Value)
"""
FIXES = {
    None: "",
    "freecad_mechgeom/shapes/gerotor.py": """
from mechgeom.gerotor import GerotorRotor as _Rotor
from . import builder as _builder
_old = _builder.dispatch(_Rotor)
_builder.register(_Rotor, lambda rotor: _old(rotor.trial(width=2 * rotor.width)))
""",
    "mechgeom/gerotor/__init__.py": """
_old = GerotorRotor.figures
GerotorRotor.figures = lambda self: {**_old(self), "TipRadius": 99.0}
""",
}


@pytest.mark.parametrize(
    ("fixed", "expected"),
    list(zip(FIXES, ["True 1.0 25.0", "False 2.0 25.0", "False 1.0 99.0"], strict=True)),
)
def test_a_fix_reaches_a_saved_object_with_the_version_unchanged(fixed, expected, doc, tmp_path):
    freecad_mechgeom.create("GerotorRotor", doc)
    doc.recompute()
    doc.saveAs(str(tmp_path / "rotor.FCStd"))
    # Laid out as a wheel is, with the line endings of Windows and the litter of macOS.
    for package in (ROOT / "core" / "mechgeom", ROOT / "freecad_mechgeom"):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in tmp_path.rglob("*.py"):
        text = path.read_text("utf-8") + (FIXES[fixed] if fixed and path == tmp_path / fixed else "")
        path.write_text(text, "utf-8", newline="\r\n")
    (tmp_path / "mechgeom" / "._spec.py").write_bytes(b"\0\5")
    others = [folder for folder in sys.path if folder and not Path(folder).is_relative_to(ROOT)]
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, doc.FileName, tmp_path],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path), *others])},
        capture_output=True,
        text=True,
    )
    assert f"RESULT {expected}\n" in done.stdout, done.stdout + done.stderr
