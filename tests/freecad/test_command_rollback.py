"""Files that FreeCAD makes are taken back with the rest."""

import pytest

from freecad_mechgeom.cli import main
from freecad_mechgeom.command import demo
from open_files import hold_open


def assert_refused_whole(arguments, folder, old, locked, monkeypatch, capsys):
    for name in old:
        (folder / name).write_text(name)
    hold_open(monkeypatch, folder / locked)
    assert main(arguments) == 1
    assert capsys.readouterr() == ("", f"Cannot write {folder / locked}: Access is denied.\n")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {name: name for name in old}


@pytest.mark.slow
def test_a_mix_of_formats(tmp_path, monkeypatch, capsys):
    names = ("a.step", "a.dxf", "new.stl", "a.FCStd", "new.csv")
    arguments = ["gerotor-rotor", *(f"--output={tmp_path / name}" for name in names)]
    assert_refused_whole(arguments, tmp_path, ("a.step", "a.dxf", "a.FCStd"), "a.FCStd", monkeypatch, capsys)


@pytest.mark.slow
def test_the_demo(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(demo, "FAMILIES", ["dwell"])
    old = ("dwell-regions.FCStd", "dwell-linkage.step", "dwell-crank.step")
    assert_refused_whole(["demo", "-o", str(tmp_path)], tmp_path, old, old[-1], monkeypatch, capsys)
