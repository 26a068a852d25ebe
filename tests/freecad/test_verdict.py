"""The core, the command and the FreeCAD object agree on whether a design builds."""

import sys

import numpy as np
import pytest

import freecad_mechgeom as mg
from freecad_mechgeom import cli, shapes
from mechgeom import DesignError
from mechgeom.framework.kinds import all_kinds
from mechgeom.generation.endless_hob_sweep import EndlessHobSweep
from mechgeom.worm import WormWheel
from solids import failure


@pytest.mark.parametrize("kind", all_kinds().values(), ids=all_kinds())
def test_a_builder_has_nothing_left_to_fit_or_solve(kind):
    design, late = kind(), set()

    def watch(frame, event, _):
        module, name = frame.f_globals.get("__name__", ""), frame.f_code.co_name
        fits = module.startswith("mechgeom.geometry") and name.startswith("fit_")
        solves = module == "mechgeom.geometry.solvers" and name not in ("worst", "<listcomp>")
        if event == "call" and (fits or solves or module.startswith("scipy.optimize")):
            late.add(f"{module}.{name}")

    sys.setprofile(watch)
    try:
        shape = shapes.build(design)
    finally:
        sys.setprofile(None)
    assert shape.Edges and not late


def test_one_nan_in_a_fit_fails_all_three_alike(doc, monkeypatch, tmp_path, capsys):
    depth = EndlessHobSweep.depth

    def flawed(sweep, points):
        return np.where(np.arange(len(points)) == 7, np.nan, depth(sweep, points))

    monkeypatch.setattr(EndlessHobSweep, "depth", flawed)
    with pytest.raises(DesignError, match="undefined") as refusal:
        WormWheel(teeth=137)
    assert str(failure(mg.create("WormWheel", doc, Teeth=137))) == str(refusal.value)
    assert cli.main(["worm-wheel", "--teeth", "137", "-o", str(tmp_path / "wheel.html")]) == 1
    assert str(refusal.value) in capsys.readouterr().err and not list(tmp_path.iterdir())
