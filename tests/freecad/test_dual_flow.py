import numpy as np
import Part
import pytest
from scipy.spatial import cKDTree

import freecad_mechgeom as mg
from freecad_mechgeom.features.proxy import spec_of
from rolling_worm import Screw, carried, matrix, roll, tooth_points
from solids import assert_one_solid, built, edge_points, local, open_mesh_edges, through_step
from worm_tools import worm_error


def drive(doc, gears=(), **inputs):
    worm = mg.create("Worm", doc, **{"Module": 1.5, "PitchDiameter": 30, "Length": 9.4, **inputs})
    wheel = mg.create("CrownWheel", doc, Worm=worm, Teeth=50, Layout="DualFlow")
    (train,) = (obj for obj in doc.Objects if obj.Kind == "DualFlowTrain")
    for name, value in gears:
        setattr(train, name, value)
    return worm, wheel, built(train)


def at_rest(solid):
    solid = Part.Shape(solid)
    solid.Placement = solid.Placement.inverse() * solid.Placement
    return solid


@pytest.mark.parametrize(("starts", "hand", "form"), [(3, "Right", "ZI"), (2, "Left", "ZA")])
def test_the_second_worm_rolls_on_the_second_crown(doc, starts, hand, form):
    worm, wheel, train = drive(doc, Starts=starts, Hand=hand, Form=form)
    second = spec_of(train).second_worm
    assert second.hand != hand and worm_error(second, at_rest(train.Shape.Solids[0])) < 3e-4
    poses = []
    for angle in (0, 10):
        worm.Angle = angle
        poses.append([matrix(part.Placement) for part in (built(train).Shape.Solids[0], wheel)])
    turns = [np.linalg.inv(old) @ new for old, new in zip(*poses, strict=True)]
    worm_turn, wheel_turn = (np.arctan2(turn[1, 0], turn[0, 0]) for turn in turns)
    frame = np.linalg.inv(poses[0][1]) @ poses[0][0]
    screw = Screw.of_thread(second.thread, second.effective_length)
    points = np.concatenate([found for _, found in tooth_points(local(wheel), 7)])
    points = points[(points[:, 2] < -wheel.WormSpacing.Value / 2) & (np.hypot(*points.T[:2]) > 1)]
    depths, where = roll(screw, frame, wheel_turn / worm_turn, points)
    between_the_ends = abs(where[:, 2]) < 0.45 * second.effective_length
    assert depths.max() < 1e-3 and (between_the_ends & (depths > -1e-3)).sum() >= 5
    assert roll(screw, frame, wheel_turn / worm_turn, points, phase=2e-4)[0].max() > 3e-3


def gap_between(train):
    """The least distance between the gears' outlines in the first one's frame; negative if they overlap."""
    first, second = train.Shape.Solids[1:]
    back = np.linalg.inv(matrix(first.Placement))
    towards = carried(back, np.array(second.Placement.Base))[:2] / 2
    outlines = []
    for gear in (first, second):
        edges = gear.Faces[1].OuterWire.Edges
        near = [e for e in edges if np.hypot(*carried(back, np.array(e.Vertexes[0].Point))[:2] - towards) < 8]
        outlines.append(carried(back, np.concatenate([edge_points(edge, 150) for edge in near]))[:, :2])
    own, other = outlines
    distances, nearest = cKDTree(own).query(other)
    k = nearest[distances < 0.3]
    # Neighbours on the same edge give the outline's direction, which is anticlockwise.
    along = own[np.where(k % 150 == 149, k, k + 1)] - own[np.where(k % 150 == 0, k, k - 1)]
    normals = along[:, ::-1] * (1, -1) / np.hypot(*along.T)[:, None]
    inside_edge = (k % 150 > 0) & (k % 150 < 149)
    return ((other[distances < 0.3] - own[k]) * normals).sum(axis=1)[inside_edge].min()


@pytest.mark.parametrize("backlash", [0, 0.1])
def test_the_gears_mesh_through_a_pitch(doc, backlash):
    worm, _, train = drive(doc, [("GearModule", 1.6), ("GearBacklash", backlash)])
    assert train.GearShift > 0.1
    before = train.Shape.Solids
    for angle in np.linspace(0, 360 / train.GearTeeth, 6):
        worm.Angle = angle
        assert gap_between(built(train)) == pytest.approx(backlash / 2 * 0.933, abs=1e-3)
    assert all(old.isPartner(new) for old, new in zip(before, train.Shape.Solids, strict=True))
    first = train.Shape.Solids[1]
    assert matrix(first.Placement) == pytest.approx(matrix(worm.Placement))


@pytest.mark.parametrize("module", [2.5, 4.3])
def test_undercut_gears_mesh_too(doc, module):
    worm, _, train = drive(doc, [("GearModule", module)])
    assert train.GearTeeth < 16
    assert_one_solid(train.Shape.Solids[1])
    for angle in np.linspace(0, 360 / train.GearTeeth, 4):
        worm.Angle = angle
        assert gap_between(built(train)) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    "shaft",
    [
        {},
        {"JournalDiameter": 12, "JournalLength": 70},
        {"JournalDiameter": 12},
        {"BoreDiameter": 12, "Keyway": True},
    ],
)
def test_the_parts_are_solids_and_clear_the_wheel(doc, shaft):
    _, wheel, train = drive(doc, **shaft)
    assert len(train.Shape.Solids) == 3
    for solid in train.Shape.Solids:
        assert_one_solid(solid)
    if not shaft:
        assert_one_solid(through_step(train.Shape.Solids[2]))
        assert open_mesh_edges(train.Shape.Solids[2]) == 0
    back = np.linalg.inv(matrix(wheel.Placement))
    for gear in train.Shape.Solids[1:]:
        x, y, _ = carried(back, np.array([vertex.Point for vertex in gear.Vertexes])).T
        toothed = y > train.GearPosition.Value - 1e-6
        assert np.hypot(x, y)[toothed].min() > wheel.EffectiveOuterDiameter.Value / 2


def test_a_train_made_alone_brings_one_drive(doc):
    built(mg.create("DualFlowTrain", doc))
    assert sorted(obj.Kind for obj in doc.Objects) == ["CrownWheel", "DualFlowTrain", "Worm"]
