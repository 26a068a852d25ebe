"""Hobs whose teeth overhang or whose gashes are unusual, and the bounding boxes of all threaded solids."""

from itertools import product

import numpy as np
import Part
import pytest
from FreeCAD import Vector

from declared import core_design
from freecad_mechgeom.shapes import build
from mechgeom.gerotor import GerotorHob, GrindingWorm
from mechgeom.worm import Worm, WormWheel, WormWheelHob
from solids import assert_one_solid, built, edge_points, make_chain, through_step
from trial_hob import check

STEEP = {"Starts": 5, "PitchDiameter": 22, "PressureAngle": 15}


def wheel_hob(worm, **hob):
    return [("Worm", worm), ("WormWheel", {"Teeth": 45}), ("WormWheelHob", {"Gashes": 5, **hob})]


UNUSUAL = {
    "thin, with much rake": wheel_hob({"PitchDiameter": 15}, RakeAngle=24, Gashes=7, Length=12),
    "edges overhang": wheel_hob(STEEP, RakeAngle=22, RemoveThinTeeth=False, Length=9),
    "heels overhang": wheel_hob(STEEP | {"Hand": "Left"}, GashAngle=45, GashType="Helical", Length=14),
    "round backs": wheel_hob({"PitchDiameter": 30}, RakeAngle=-5, GashRadius=5.2, Gashes=6, Length=12),
}


@pytest.mark.parametrize("name", UNUSUAL)
def test_unusual_hobs_are_true(doc, name):
    objects = make_chain(UNUSUAL[name], doc)
    hob = built(*objects)
    teeth = hob.Proxy.spec(hob).teeth
    assert teeth.overhangs() or teeth.bottom_at
    assert teeth.round_back == (name == "round backs")
    assert check(UNUSUAL[name], objects) < 1e-3
    assert_one_solid(through_step(hob.Shape))


def steep_hob(length, hand="Right", **worm):
    inputs = {"RakeAngle": 22, "RemoveThinTeeth": False, "Gashes": 3, "ClearanceAngle": 5, "Length": length}
    return core_design(wheel_hob(STEEP | {"Hand": hand} | worm, **inputs))


@pytest.mark.slow
@pytest.mark.parametrize("hand", ["Right", "Left"])
def test_end_planes_leave_what_a_boolean_does(hand):
    """A long hob, cut down by the kernel, less the tips that fall off."""
    length = 6.2
    hob, slab = steep_hob(length, hand), Part.makeBox(60, 60, length, Vector(-30, -30, -length / 2))
    shape = build(hob)
    assert_one_solid(shape)
    body, *loose = sorted(build(steep_hob(10, hand)).common(slab).Solids, key=lambda solid: -solid.Volume)
    steps = sum(2 * np.pi * radius**2 * size for radius, size in hob.holding.steps)
    assert shape.Volume - steps == pytest.approx(body.Volume, rel=2e-4)
    flats = [f for f in shape.Faces if isinstance(f.Surface, Part.Plane) and abs(f.Surface.Axis.z) > 0.9]
    # Besides those of the shanks, hubs and teeth, one flat is on a tip that overhangs the plane.
    assert len(loose) == 1 and len(flats) == 7


@pytest.mark.slow
@pytest.mark.parametrize("pressure_angle", [15, 10])
def test_an_end_plane_through_the_corner_of_an_overhang(pressure_angle):
    hob = steep_hob(8, PressureAngle=pressure_angle)
    teeth, corners = hob.teeth, []
    for border in (0.0, 1.0):
        z = teeth.relieved(teeth.section, border)[:, 2]
        rising = np.diff(z) > 0
        corners += z[:-1][rising != np.roll(rising, 1)].tolist()
    assert len(corners) == 4
    for z, nudge in product(corners, (0, 2e-4, -2e-4, 5e-4, -5e-4)):
        shape = build(hob.trial(length=2 * (z % teeth.thread.pitch + teeth.thread.pitch + nudge)))
        assert shape.isValid() and len(shape.Shells) == 1 and shape.Shells[0].isClosed(), (z, nudge)


BOXED = {
    "gerotor hob": lambda: GerotorHob(),
    "steep hob with short hubs": lambda: GerotorHob(starts=3, gashes=4, gash_type="Helical", hub_length=0.1),
    "wheel hob": lambda: WormWheelHob(wheel=WormWheel(worm=Worm(starts=3)), gash_type="Helical", gashes=5),
    "fly cutter": lambda: WormWheelHob(style="FlyCutter"),
    "grinding worm": lambda: GrindingWorm(),
    "short grinding worm": lambda: GrindingWorm(starts=3, hand="Left", length=20),
    "worm": lambda: Worm(),
    "chamfered worm": lambda: Worm(form="ZI", starts=4, chamfer=2),
    "slice of a worm": lambda: Worm(form="ZK", starts=4, length=2),
}


@pytest.mark.parametrize("name", BOXED)
def test_the_bounding_box_is_within_two_percent(name):
    shape = build(BOXED[name]())
    box, sizes = (
        shape.BoundBox,
        np.ptp(np.concatenate([edge_points(edge, 40) for edge in shape.Edges]), axis=0),
    )
    assert (box.XLength, box.YLength, box.ZLength) == pytest.approx(sizes, rel=0.02)
