"""``mechgeom install``: the add-on, put where each of the user's FreeCADs reads it."""

from __future__ import annotations

import os
import shutil
import tempfile
from pathlib import Path

import mechgeom

from ..resources import ROOT
from .failure import REFUSED, Failure, complain
from .locate import HOW_TO_GET, installations
from .options import Parser
from .process import facts_of

SUMMARY = "Put the workbench into every FreeCAD that is found, or bring it up to date there."
#: Lists the files that we wrote. A folder without it is someone else's.
_RECORD = "installed-by-mechgeom.txt"
_PACKAGE = Path(__file__).resolve().parents[1]


def install(arguments: list[str]) -> int:
    Parser("install", SUMMARY, "").read(arguments)
    found = list(installations())
    if not found:
        raise Failure(f"No FreeCAD was found. {HOW_TO_GET}")
    status, served, seen = 0, set(), set()
    for freecad in found:
        try:
            facts = facts_of(freecad)
            # One FreeCAD may be found by several names, and several may share a folder.
            if repr(facts) in seen:
                continue
            seen.add(repr(facts))
            name, folder = f"FreeCAD {facts.version} ({freecad})", Path(facts.mod, "MechGeom")
            if facts.too_old:
                raise Failure(f"{name} was left out. {facts.missing}")
            if folder not in served:
                _put(folder)
                served.add(folder)
            print(f"{name} now has MechGeom {mechgeom.__version__} in {folder}", flush=True)
            if facts.missing:
                complain(facts.missing)
        except Failure as failure:
            complain(failure)
            status = REFUSED
    if served:
        print("Restart FreeCAD, and choose the MechGeom workbench.")
    return status


def _sources() -> dict[str, Path]:
    """Each file of the add-on by its place there, laid out as in the repository."""
    files = {name: ROOT / name for name in ("Init.py", "InitGui.py", "package.xml", "LICENSE")}
    for place, folder, pattern in (
        ("icons", ROOT / "icons", "*.svg"),
        ("translations", ROOT / "translations", "*.qm"),
        ("core/mechgeom", Path(mechgeom.__file__).parent, "*.py"),
        ("freecad_mechgeom", _PACKAGE, "*.py"),
    ):
        # In a wheel, the add-on's other files lie within the package.
        paths = (path for path in folder.rglob(pattern) if path.parent != ROOT)
        files.update({f"{place}/{path.relative_to(folder).as_posix()}": path for path in paths})
    return files


def _put(folder: Path) -> None:
    if folder.exists() and folder.resolve() == ROOT:
        return
    try:
        _insist_ours(folder)
        folder.parent.mkdir(parents=True, exist_ok=True)
        # Made outside Mod and then moved in, so that FreeCAD never meets half of it.
        with tempfile.TemporaryDirectory(prefix=".mechgeom-", dir=folder.parent.resolve().parent) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            _assemble(new, folder)
            try:
                if folder.exists():
                    folder.rename(old)
                new.rename(folder)
            finally:
                if old.exists() and not folder.exists():
                    old.rename(folder)
    except OSError as error:
        raise Failure(f"Cannot write {folder}: {error.strerror or error}.") from error


def _insist_ours(folder: Path) -> None:
    advice = "so nothing was changed there. Move it away, and run this again."
    ours = (folder / _RECORD).is_file() and not folder.is_symlink() and not (folder / ".git").exists()
    if os.path.lexists(folder) and not ours:
        raise Failure(f"{folder} was not made by 'mechgeom install', {advice}")
    for package in folder.parent.glob("*/freecad_mechgeom"):
        if package.parent != folder:
            raise Failure(f"{package.parent} holds another MechGeom, {advice}")


def _assemble(new: Path, installed: Path) -> None:
    """Our files, and whatever the user has added to the ones installed before, such as a translation."""
    if installed.exists():
        shutil.copytree(installed, new, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
        written = set((installed / _RECORD).read_text("utf-8", "replace").splitlines())
        for path in list(new.rglob("*")):
            if path.relative_to(new).as_posix() in written and not path.is_dir():
                path.unlink()
    sources = _sources()
    for place, source in sources.items():
        (new / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, new / place)
    (new / _RECORD).write_text("".join(f"{place}\n" for place in sorted(sources)), "utf-8")
