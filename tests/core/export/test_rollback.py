"""Several outputs are written all together, or not at all."""

import errno
import os
from pathlib import Path

import pytest

from freecad_mechgeom.cli import main
from mechgeom.export.files import ExportError, save
from open_files import hold_open

NAMES = ("a.dxf", "new.csv", "b.csv", "c.csv")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def before(tmp_path):
    for name in set(NAMES) - {"new.csv"}:
        (tmp_path / name).write_text(f"old {name}")
    return contents(tmp_path)


def save_all(folder):
    save({folder / name: b"new" for name in NAMES})


@pytest.mark.parametrize("locked", NAMES)
def test_the_command_takes_back_the_others_when_one_is_open(tmp_path, before, monkeypatch, locked, capsys):
    stamp = (tmp_path / "a.dxf").stat()
    hold_open(monkeypatch, tmp_path / locked)
    assert main(["gerotor-rotor", *(f"--output={tmp_path / name}" for name in NAMES)]) == 1
    assert capsys.readouterr() == ("", f"Cannot write {tmp_path / locked}: Access is denied.\n")
    now = (tmp_path / "a.dxf").stat()
    assert contents(tmp_path) == before and (now.st_ino, now.st_mtime_ns) == (stamp.st_ino, stamp.st_mtime_ns)


@pytest.mark.parametrize("again", [0, 1, 2])
@pytest.mark.parametrize("moment", range(12))
def test_an_interrupt_before_or_after_any_rename(tmp_path, before, monkeypatch, moment, again):
    """There are six renames. A second interrupt may fall on the first one that takes them back."""
    replace, passed = os.replace, []

    def pause():
        passed.append(None)
        if len(passed) - 1 in (moment, moment + again):
            raise KeyboardInterrupt

    def interrupted(source, target):
        pause()
        replace(source, target)
        pause()

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save_all(tmp_path)
    assert contents(tmp_path) == (dict.fromkeys(NAMES, b"new") if moment == 11 else before)


def test_success_leaves_nothing_beside_the_files(tmp_path, before):
    save_all(tmp_path)
    assert contents(tmp_path) == dict.fromkeys(NAMES, b"new")


def test_two_names_for_one_file(tmp_path, before, monkeypatch):
    hold_open(monkeypatch, tmp_path / "c.csv")
    twice = (tmp_path / ".." / tmp_path.name / name for name in NAMES[:2])
    with pytest.raises(ExportError):
        save(dict.fromkeys([*twice, *(tmp_path / name for name in NAMES)], b"new"))
    assert contents(tmp_path) == before


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, before, monkeypatch):
    replace = os.replace

    def failing(source, target):
        if Path(target).name == "c.csv" or (Path(source).suffix, Path(target).name) == (".old", "a.dxf"):
            raise OSError(errno.EIO, "Input/output error")
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(ExportError, match=r"Cannot write .*c\.csv.* old .*a\.dxf could not be put") as caught:
        save_all(tmp_path)
    (kept,) = tmp_path.glob(".mechgeom-*")
    assert str(kept) in str(caught.value)
    assert contents(tmp_path) == before | {"a.dxf": b"new", kept.name: before["a.dxf"]}
