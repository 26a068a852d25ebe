"""The command with a real FreeCAD, which it has to find."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import FreeCAD
import Part
import pytest

from command_line import ROOT, at_home, environment, mechgeom
from freecad_mechgeom.command.demo import plan
from mechgeom.framework.kinds import FAMILIES, examples_of
from solids import assert_one_solid, built


def test_solids_and_a_parametric_document(doc, tmp_path):
    label = '=<статор> "a" \'); import os #'
    # Not even UTF-8, where the file system allows that.
    scratch = tmp_path / (os.fsdecode(b"tmp \xe9") if sys.platform == "linux" else "tmp é")
    scratch.mkdir()
    files = ["мой статор.step", "мой статор.FCStd", "a.stl", "a.dxf"]
    words = ["gerotor-stator", "--width", "1in", "--label", label, *(f"--output={name}" for name in files)]
    result = mechgeom(*words, cwd=tmp_path, TMPDIR=scratch)
    assert (result.returncode, result.stderr) == (0, "")
    assert {path.name for path in tmp_path.rglob("*")} == {*files, scratch.name}
    solid = Part.read(str(tmp_path / files[0]))
    assert_one_solid(solid)
    assert tuple(solid.Solids[0].CenterOfMass) == pytest.approx((0, 0, 12.7), abs=1e-2)
    rotor, stator = FreeCAD.openDocument(str(tmp_path / files[1])).Objects
    assert stator.Label == label and stator.Rotor is rotor
    rotor.Lobes = 5
    assert built(stator).Teeth == 6


def test_parents_in_position_by_a_python_that_imports_freecad(tmp_path):
    path = os.pathsep.join([str(ROOT), *sys.path])
    words = ["gerotor-stator", "--with-parents", "-o", "a.step"]
    result = mechgeom(*words, cwd=tmp_path, PYTHONPATH=path, PATH="", MECHGEOM_FREECAD="")
    assert result.returncode == 0, result.stderr
    rotor, stator = Part.read(str(tmp_path / "a.step")).Solids
    assert rotor.CenterOfMass.distanceToPoint(stator.CenterOfMass) == pytest.approx(3, abs=1e-2)


def test_freecads_refusal_reaches_the_user(tmp_path):
    result = mechgeom("hob-rack", "-o", "a.csv", "-o", "a.stl", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (1, "") and not list(tmp_path.iterdir())
    assert result.stderr == "HobRack is no solid, and STL holds only solids. Use STEP or DXF.\n"


def demo_files():
    examples = (example for family in FAMILIES for example in examples_of(family).items())
    return {file for name, designs in examples for file in plan(name, designs)[1]}


@pytest.mark.slow
def test_demo(doc, tmp_path):
    result = mechgeom("demo", "-o", "new/демо 1", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    folder = tmp_path / "new/демо 1"
    assert set(os.listdir(folder)) == demo_files()
    shown = {}
    for path in folder.glob("*.FCStd"):
        objects = FreeCAD.openDocument(str(path)).Objects
        assert all(obj.isValid() for obj in objects)
        step = Part.read(str(path.with_suffix(".step")))
        assert step.Edges and len(step.Solids) == sum(
            len(obj.Shape.Solids) for obj in objects if obj.Visibility
        )
        shown[path.stem] = {obj.Kind for obj in objects if obj.Visibility}
    assert shown["worm-flank"] == {"WormWheelFlank"}
    assert "WormWheelHob" in shown["wheel-hob"] and "Worm" not in shown["wheel-hob"]
    assert shown["gerotor-hob"] == {"GerotorRotor", "GerotorHob"}


@pytest.mark.skipif(
    not os.environ.get("MECHGEOM_TEST_INSTALL"), reason="set MECHGEOM_TEST_INSTALL=1; it downloads"
)
def test_installed_from_a_wheel_and_from_git(tmp_path):
    """With the newest numpy, which FreeCAD must not be given. Git installs what is committed."""

    def call(*words):
        clean = environment(PYTHONPATH="", PATH=f"{scripts}{os.pathsep}{os.environ['PATH']}")
        if words[1] == "install" and len(words) == 2:
            clean |= at_home(tmp_path)
        subprocess.run(list(map(str, words)), cwd=tmp_path, env=clean, check=True, timeout=900)

    scripts = tmp_path / "venv/bin"
    call(sys.executable, "-m", "venv", "venv")
    call(scripts / "pip", "wheel", "--quiet", "--no-deps", ROOT)
    for source in (next(tmp_path.glob("*.whl")), f"git+{Path(ROOT).as_uri()}"):
        call(scripts / "pip", "install", "--quiet", source)
        call(scripts / "mechgeom", "demo", "-o", "demo")
        assert set(os.listdir(tmp_path / "demo")) == demo_files()
        assert Part.read(str(tmp_path / "demo/gerotor.step")).Solids
        shutil.rmtree(tmp_path / "demo")
        call(scripts / "mechgeom", "install")
        (add_on,) = tmp_path.rglob("Mod/MechGeom")
        assert all((add_on / name).is_file() for name in ("InitGui.py", "package.xml", "icons/Worm.svg"))
        assert (add_on / "core/mechgeom/__init__.py").is_file() and not list(add_on.rglob("add-on"))
        call(scripts / "pip", "uninstall", "--quiet", "--yes", "mechgeom")
