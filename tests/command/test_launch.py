"""Finding FreeCAD, and coping with one that does not work. Shell scripts stand in for its launchers."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from command_line import COMMAND, environment, mechgeom, program
from freecad_mechgeom.cli import main
from freecad_mechgeom.command import locate, process

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A machine that holds nothing but this folder."""
    folder = tmp_path / "my [home]"
    folder.mkdir()
    runnable = locate._runnable
    monkeypatch.setattr(locate, "_runnable", lambda path: path.startswith(str(folder)) and runnable(path))
    monkeypatch.setattr(locate, "find_spec", lambda name: None)
    monkeypatch.delenv(locate.OVERRIDE, raising=False)
    places = {"HOME": "", "PATH": "path", "ProgramFiles": "Program Files", "LOCALAPPDATA": "Local"}
    for name, place in places.items():
        monkeypatch.setenv(name, str(folder / place))
    return folder


@pytest.mark.parametrize(
    ("platform", "place", "words"),
    [
        ("linux", "path/freecadcmd", []),
        ("linux", "path/freecad.cmd", []),
        ("linux", "Applications/FreeCAD_1.0.0-conda-Linux-x86_64-py311.AppImage", ["freecadcmd"]),
        ("linux", "miniforge3/envs/cad/bin/freecadcmd", []),
        ("darwin", "Applications/FreeCAD.app/Contents/Resources/bin/freecadcmd", []),
        ("darwin", "Applications/FreeCAD 0.20.app/Contents/MacOS/FreeCADCmd", []),
        ("win32", "Program Files/FreeCAD 1.0/bin/freecadcmd.exe", []),
        ("win32", "Local/Programs/FreeCAD 0.21/bin/FreeCADCmd.exe", []),
        ("win32", "anaconda3/envs/cad/Library/bin/FreeCADCmd.exe", []),
    ],
)
def test_usual_places(platform, place, words, home, monkeypatch):
    path = program(home / place)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        (found,) = locate.installations()
    assert found.program == (str(path), *words)
    assert found.workplace == (home / "snap/freecad/common" if place.endswith(".cmd") else None)


def test_a_flatpak_is_shown_the_jobs_folder(home):
    flatpak = program(home / "path/flatpak")
    (home / ".local/share/flatpak/app/org.freecad.FreeCAD").mkdir(parents=True)
    command = next(locate.installations()).command(home / "job/job.py")
    assert command[:6] == [
        str(flatpak),
        "run",
        "--command=FreeCADCmd",
        f"--filesystem={home}/job",
        f"--cwd={home}/job",
        "org.freecad.FreeCAD",
    ]


def test_the_newest_comes_first_and_the_override_alone(home, monkeypatch):
    paths = [
        str(program(home / f"FreeCAD_{version}.AppImage")) for version in ("26.3", "1.10", "1.2", "0.21")
    ]
    assert [found.program[0] for found in locate.installations()] == paths
    console = program(home / "odd/bin/freecadcmd")
    for chosen in (console, home / "odd", program(home / "odd/bin/freecad")):
        monkeypatch.setenv(locate.OVERRIDE, str(chosen))
        assert [found.program for found in locate.installations()] == [(str(console),)]


def test_without_freecad_it_says_how_to_get_one(home, capsys, monkeypatch):
    line = ["gerotor-rotor", "-o", str(home / "a.step"), "-o", str(home / "a.csv")]
    assert main(line) == 1
    out, err = capsys.readouterr()
    assert not out and "none was found" in err and "freecad.org" in err and not list(home.iterdir())
    monkeypatch.setenv(locate.OVERRIDE, "nowhere")
    assert main(line) == 1 and "MECHGEOM_FREECAD is nowhere" in capsys.readouterr().err


def test_each_freecad_is_tried_and_its_exit_status_is_not_believed(home, capsys):
    program(home / "path/freecadcmd")
    program(home / "FreeCAD.AppImage", "echo no FUSE >&2; exit 127")
    assert main(["gerotor-rotor", "-o", str(home / "a.step")]) == 1
    err = capsys.readouterr().err
    assert "freecadcmd: exit status 0" in err and "exit status 127: no FUSE" in err


def test_freecad_gets_our_packages_and_nothing_else_of_ours(tmp_path):
    (tmp_path / "venv/bin").mkdir(parents=True)
    (tmp_path / "venv/pyvenv.cfg").touch()
    spy = program(tmp_path / "freecadcmd", "to=${0%/*}; env >$to/env.txt; ls >$to/ls.txt; cp job.json $to")
    path = f"{tmp_path}/venv/bin:{os.environ['PATH']}"
    label = "'); $(touch x) #"
    mechgeom("gerotor-rotor", "-o", "a.step", "--label", label, cwd=tmp_path, MECHGEOM_FREECAD=spy, PATH=path)
    seen = dict(line.split("=", 1) for line in (tmp_path / "env.txt").read_text().splitlines() if "=" in line)
    assert "PYTHONPATH" not in seen and f"{tmp_path}/venv" not in seen["PATH"]
    copied = set((tmp_path / "ls.txt").read_text().split())
    assert copied == {"freecad_mechgeom", "mechgeom", "job.json", "mechgeom_job.py"}
    assert json.loads((tmp_path / "job.json").read_text())[0]["label"] == label


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_freecad_and_leaves_the_old_file(number, tmp_path):
    slow = program(tmp_path / "freecadcmd", "cd ${0%/*}; echo $$ >draft; mv draft pid; exec sleep 100")
    (tmp_path / "tmp").mkdir()
    (tmp_path / "a.step").write_text("old")
    command = subprocess.Popen(
        [*COMMAND, "gerotor-rotor", "-o", "a.step", "-o", "a.csv"],
        cwd=tmp_path,
        env=environment(MECHGEOM_FREECAD=slow, TMPDIR=tmp_path / "tmp"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stderr=subprocess.PIPE,
        text=True,
    )
    while not (tmp_path / "pid").exists() and command.poll() is None:
        time.sleep(0.05)
    time.sleep(0.1)
    command.send_signal(number)
    assert (command.communicate(timeout=60)[1], command.returncode) == ("Cancelled.\n", 130)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
    assert (tmp_path / "a.step").read_text() == "old"
    assert {path.name for path in tmp_path.rglob("*")} == {"freecadcmd", "tmp", "a.step", "pid"}


def test_freecads_arguments_are_ascii_wherever_the_job_lies(tmp_path):
    spy = program(tmp_path / "freecadcmd", 'echo "$@" >${0%/*}/words; test -f "$3"')
    script = program(tmp_path / "Jürgen" / "job.py")
    assert process.execute(locate.Installation((str(spy),)), script) == "exit status 0"
    assert (tmp_path / "words").read_bytes().isascii()


def test_on_windows_the_whole_tree_of_a_shim_is_ended(home, monkeypatch):
    program(home / "path/taskkill", 'echo "$@" >"$HOME/words"')
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as shim:
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", "win32")
            process._kill(shim)
        assert shim.wait(30) != 0
    assert (home / "words").read_text() == f"/F /T /PID {shim.pid}\n"


def test_install_without_freecad_says_how_to_get_one(home, capsys):
    assert main(["install"]) == 1
    assert "No FreeCAD was found" in capsys.readouterr().err and not list(home.iterdir())
