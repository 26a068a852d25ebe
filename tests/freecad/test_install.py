"""`mechgeom install`, the advice for a missing scipy, and tools/machine.py, each in a home of its own."""

import os
import shlex
import subprocess
import sys

import pytest

from command_line import ROOT, at_home, environment, mechgeom, program
from freecad_mechgeom.command.locate import OVERRIDE, installations
from freecad_mechgeom.command.process import execute, facts_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


@pytest.fixture
def freecad(tmp_path, monkeypatch):
    """The real console program."""
    found = next(found for found in installations() if not found.own_python)
    for name, value in at_home(tmp_path).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv(OVERRIDE, found.program[0])
    return found


def ask(freecad, folder, code):
    """What ``code`` leaves in ``answer`` when this FreeCAD runs it."""
    (folder / "ask.py").write_text(f"{code}\nopen('answer', 'w').write(str(answer))")
    ending = execute(freecad, folder / "ask.py")
    assert (folder / "answer").exists(), ending
    return (folder / "answer").read_text()


def test_freecad_loads_what_is_installed_and_an_update_keeps_the_users_files(freecad, tmp_path):
    assert mechgeom("install", cwd=tmp_path).returncode == 0
    (folder,) = tmp_path.rglob("Mod/MechGeom")
    mine, obsolete = folder / "icons" / "mine.txt", folder / "freecad_mechgeom" / "obsolete.py"
    mine.write_text("mine")
    obsolete.touch()
    with (folder / "installed-by-mechgeom.txt").open("a") as record:
        record.write("freecad_mechgeom/obsolete.py\n")
    (folder / "InitGui.py").write_text("old")
    done = mechgeom("install", cwd=tmp_path)
    assert (done.returncode, str(folder) in done.stdout) == (0, True)
    assert mine.read_text() == "mine" and not obsolete.exists()
    assert (folder / "InitGui.py").read_bytes() == (ROOT / "InitGui.py").read_bytes()
    assert not list(tmp_path.rglob(".mechgeom-*"))
    code = """import sys, mechgeom
started = sys.modules['freecad_mechgeom']
from freecad_mechgeom.resources import icon
answer = '|'.join([started.__file__, mechgeom.__file__, icon('Worm')])"""
    loaded = ask(freecad, tmp_path, code)
    assert [path.startswith(str(folder)) for path in loaded.split("|")] == [True] * 3


@pytest.mark.parametrize("theirs", ["MechGeom/notes.txt", "MechGeom", "my-clone/freecad_mechgeom/cli.py"])
def test_a_folder_that_is_not_ours_is_left_alone(theirs, freecad, tmp_path):
    mod = tmp_path / facts_of(freecad).mod
    program(mod / theirs)
    before = set(mod.rglob("*"))
    done = mechgeom("install", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and "Move it away" in done.stderr
    assert set(mod.rglob("*")) == before


def test_every_freecad_gets_it_though_one_is_broken(freecad, tmp_path):
    for name in ("1.0", "1.1"):
        (tmp_path / name).mkdir()
        places = f"FREECAD_USER_HOME={tmp_path / name} FREECAD_USER_DATA={tmp_path / name}"
        program(tmp_path / f"FreeCAD_{name}.AppImage", f'shift; {places} exec {freecad.program[0]} "$@"')
    program(tmp_path / "FreeCAD_26.AppImage", "echo no FUSE >&2; exit 127")
    done = mechgeom("install", cwd=tmp_path, MECHGEOM_FREECAD="")
    assert done.returncode == 1 and "no FUSE" in done.stderr
    assert all(list((tmp_path / name).rglob("Mod/MechGeom/InitGui.py")) for name in ("1.0", "1.1"))


def advice(freecad, folder, setting=""):
    code = f"""import os, runpy, sys
sys.modules['scipy'] = None
{setting}
answer = runpy.run_path({str(ROOT / "freecad_mechgeom/dependencies.py")!r})['missing_message']()"""
    return shlex.split(ask(freecad, folder, code).splitlines()[-1])


@pytest.mark.parametrize(
    ("setting", "start"),
    [
        (
            "os.environ['FLATPAK_ID'] = 'org.freecad.FreeCAD'",
            ["flatpak", "run", "--command=python3", "org.freecad.FreeCAD", "-m", "pip", "install", "scipy"],
        ),
        (
            "os.environ.update(APPIMAGE='/my apps/FreeCAD.AppImage', APPDIR=sys.prefix)",
            ["/my apps/FreeCAD.AppImage", "python", "-m", "pip", "install", "scipy"],
        ),
    ],
    ids=["Flatpak", "AppImage"],
)
def test_the_advice_for_scipy_enters_the_sandbox_and_names_a_folder_that_freecad_reads(
    setting, start, freecad, tmp_path
):
    *words, pin, option, target = advice(freecad, tmp_path, setting)
    assert (words, pin.startswith("numpy=="), option) == (start, True, "--target")
    os.makedirs(target)
    with open(os.path.join(target, "put_there.py"), "w") as module:
        module.write("answer = 'found'")
    assert ask(freecad, tmp_path, "from put_there import answer") == "found"


def test_the_tools_reach_a_freecad_that_is_only_a_launcher_and_pass_on_its_status(freecad, tmp_path):
    launcher = program(tmp_path / "FreeCAD.AppImage", f'shift; exec {freecad.program[0]} "$@"')
    code = "import FreeCAD, Part, sys; print(Part.makeBox(1, 2, 3).Volume); sys.exit(7)"
    done = subprocess.run(
        [sys.executable, ROOT / "tools/machine.py", "-c", code],
        env=environment(MECHGEOM_FREECAD=launcher),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, float(done.stdout.split()[-1])) == (7, pytest.approx(6)), done.stderr
