"""A Python that is too old, or lacks a package, gets plain words."""

import ast
import subprocess
import sys

import pytest

from command_line import ROOT, environment

#: What FreeCAD's start, the command's refusal and the tools load before they know the version.
EARLY = (
    "Init.py InitGui.py tools/machine.py tools/relay.py tools/run_tests.py freecad_mechgeom/__init__.py "
    "freecad_mechgeom/cli.py freecad_mechgeom/dependencies.py freecad_mechgeom/resources.py "
    "freecad_mechgeom/*/workbench.py freecad_mechgeom/*/messages.py freecad_mechgeom/*/qt.py "
    "freecad_mechgeom/*/locate.py freecad_mechgeom/*/process.py freecad_mechgeom/*/probe.py"
)


@pytest.mark.parametrize("pattern", EARLY.split())
def test_early_code_is_python_3_8(pattern):
    (path,) = ROOT.glob(pattern)
    tree = ast.parse(path.read_text("utf-8"), feature_version=(3, 8))
    used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert not used & {"is_relative_to", "removeprefix", "removesuffix", "with_stem"}


def command(setting, *words):
    script = f"import sys; from freecad_mechgeom.cli import main; {setting}; sys.exit(main())"
    return subprocess.run(
        [sys.executable, "-c", script, *words], env=environment(), capture_output=True, text=True
    )


def test_an_old_python():
    done = command("sys.version_info = (3, 8, 10)", "worm")
    assert done.returncode == 1
    assert done.stderr == "MechGeom needs Python 3.10 or later, and this is 3.8. Use a newer one.\n"


@pytest.mark.parametrize("word", ["worm", "demo", "--help"])
def test_no_scipy(word):
    done = command("sys.modules['scipy'] = None; sys.prefix = '/venv'", word)
    assert done.returncode == 1 and done.stderr.endswith(" -m pip install scipy\n")
    assert sys.executable in done.stderr


def test_install_needs_no_package():
    done = command("sys.modules['numpy'] = sys.modules['scipy'] = None", "install", "--help")
    assert (done.returncode, done.stderr) == (0, "") and "every FreeCAD" in done.stdout
