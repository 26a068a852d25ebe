"""Each test starts FreeCAD's GUI and runs pytest in it. MECHGEOM_GUI_TESTS narrows that, as -k does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import gui_session

INSIDE = Path(__file__).parent / "inside"


@pytest.fixture(autouse=True)
def _needs_gui(request, monkeypatch):
    monkeypatch.setenv("MECHGEOM_GUI_MARKS", request.config.option.markexpr)
    if lacking := gui_session.missing():
        (pytest.fail if os.environ.get("MECHGEOM_REQUIRE_GUI") else pytest.skip)(f"needs {lacking}")


def run_inside(*files, **options):
    # Without the project's own pythonpath, the add-on must be found as FreeCAD finds it.
    arguments = ["-q", "--tb=short", "--capture=no", "-p", "no:cacheprovider", "-o", "pythonpath="]
    arguments += ["-m", os.environ["MECHGEOM_GUI_MARKS"]]
    arguments += ["-k", os.environ.get("MECHGEOM_GUI_TESTS", ""), *(str(INSIDE / name) for name in files)]
    code = f"import sys, pytest\nsys.stdout = sys.__stdout__\nsys.exit(pytest.main({arguments!r}))"
    print(gui_session.run(code, **options))


def add_rival(mod):
    (mod / "Another" / "core").mkdir(parents=True)
    (mod / "Another" / "core" / "__init__.py").write_text("OWNER = 'Another'\n")
    (mod / "Another" / "Init.py").write_text("import core\n")


def test_start_beside_an_add_on_with_a_core_package():
    run_inside("test_start.py", prepare=add_rival)


def test_without_scipy():
    def hide_scipy(mod):
        (mod / "Hider").mkdir()
        (mod / "Hider" / "Init.py").write_text("import sys\nsys.modules['scipy'] = None\n")

    run_inside("test_without_scipy.py", prepare=hide_scipy)


#: These need a session that is set up for them.
SPECIAL = ("test_start.py", "test_without_scipy.py", "test_documents.py")


@pytest.mark.parametrize("name", sorted({path.name for path in INSIDE.glob("test_*.py")} - set(SPECIAL)))
def test_workbench(name):
    run_inside(name)


@pytest.mark.slow
def test_documents_pass_between_sessions_with_and_without_the_add_on(tmp_path):
    command = [sys.executable, "-m", "freecad_mechgeom", "gerotor-stator", "-o", tmp_path / "command.FCStd"]
    paths = os.pathsep.join([str(gui_session.ROOT), os.environ.get("PYTHONPATH", "")])
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, "PYTHONPATH": paths})
    options = {"environment": {"MECHGEOM_DOCUMENTS": str(tmp_path)}}
    run_inside("test_documents.py::test_save_every_kind", **options)
    run_inside("test_documents.py::test_without_the_add_on", installed=False, **options)
    run_inside("test_documents.py::TestReopened", **options)
