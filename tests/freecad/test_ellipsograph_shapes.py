"""The ellipsograph's finished curves, on ellipses and on sketches."""

import math

import numpy as np
import Part
import pytest
from FreeCAD import Vector
from pytest import approx

import freecad_mechgeom as mg
import tracing
import trial_ellipsograph as trial
from freecad_mechgeom.features.proxy import spec_of
from solids import assert_one_solid, built, failure
from trial_ellipsograph import Sketch

NORMAL, RADIAL = OFFSETS = ("NormalOffset", "RadialOffset")


def instrument(doc, group, offset, **values):
    values = {name: value(doc) if callable(value) else value for name, value in values.items()}
    return mg.create("Ellipsograph", doc, Group=group, Offset=offset, **values)


def checked(doc, group, offset, corrected=False, **values):
    objects = [instrument(doc, group, offset, **values)]
    if corrected:
        objects.append(mg.create("CorrectedTemplate", doc, Ellipsograph=objects[0]))
    built(*objects)
    trial.check([("Ellipsograph", {"Group": group, "Offset": offset, "Tolerance": 0.1, **values})], objects)
    return objects[-1]


def holder(doc, edges):
    obj = doc.addObject("Part::Feature", "Curve")
    obj.Shape = Part.Wire(edges)
    return obj


def kinds(obj):
    return sorted(type(edge.Curve).__name__ for edge in obj.Shape.Edges)


@pytest.mark.parametrize("group", ["Similarity", *OFFSETS, "Exact"])
@pytest.mark.parametrize(
    ("a", "b", "d"), [(120, 40, 35), (120, 40, -13.33), (30, 70, 5), (5000, 100, 1), (0.5, 0.2, 0.1)]
)
def test_curve_and_corrected_template_are_true_and_extrude(doc, group, a, b, d):
    template = checked(doc, group, d, corrected=True, MajorRadius=a, MinorRadius=b)
    for obj in (template, template.Ellipsograph):
        assert_one_solid(Part.Face(obj.Shape).extrude(Vector(0, 0, 5)))


@pytest.mark.parametrize(
    ("group", "b", "d", "kind"),
    [
        ("Exact", 40, 5, "Ellipse"),
        ("Similarity", 90, 5, "Ellipse"),
        (NORMAL, 40, 0, "Ellipse"),
        (RADIAL, 60, -5, "Circle"),
    ],
)
def test_a_true_conic_is_one_edge(doc, group, b, d, kind):
    assert kinds(checked(doc, group, d, MajorRadius=60, MinorRadius=b)) == [kind]


def test_pads_in_a_body(doc):
    body = doc.addObject("PartDesign::Body", "Body")
    curve = instrument(doc, NORMAL, 10, Body=body)
    pad = body.newObject("PartDesign::Pad", "Pad")
    pad.Profile, pad.Length = curve, 2
    perimeter = Part.Ellipse(Vector(), 60, 40).length()
    for d in (10, -5):
        curve.Offset = d
        steiner = math.pi * 60 * 40 + perimeter * d + math.pi * d * d
        assert built(pad).Shape.Volume == approx(2 * steiner, rel=1e-3)


@pytest.mark.parametrize("group", OFFSETS)
@pytest.mark.parametrize("d", [12, -5])
def test_following_the_corrected_template_draws_the_ellipse(doc, group, d):
    template = mg.create("CorrectedTemplate", doc, Ellipsograph=instrument(doc, group, d))
    again = built(instrument(doc, group, d, Template=template, Target=Sketch("oval", 60 + d, 40 + d)))
    assert again.MaxError.Value < 1e-4 and again.Passes
    assert tracing.ellipse_distance(60 + d, 40 + d, tracing.folded(trial.wire_points(again))).max() < 1e-4


@pytest.mark.parametrize("group", OFFSETS)
@pytest.mark.parametrize("d", [25, -8])
def test_an_elliptical_sketch_gives_the_closed_forms(doc, group, d):
    plain = instrument(doc, group, d, MajorRadius=120, MinorRadius=40)
    sketched = built(instrument(doc, group, d, Template=Sketch("oval", 120, 40)))
    aimed = built(instrument(doc, group, d, MajorRadius=120, Target=Sketch("oval", 120 + d, 40 + d)))
    for name in ("SignedError", "MaxDistance", "RelativeError"):
        for obj in (sketched, aimed):
            assert float(getattr(obj, name)) == approx(float(getattr(plain, name)), abs=1e-5)
    assert sketched.MaxOffset.Value == approx(plain.MaxOffset.Value, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("index", "name"), list(enumerate(trial.SKETCHES)))
def test_convex_sketches_with_both_offsets(doc, index, name):
    for group, d in zip(OFFSETS, (7, -3) if index % 2 else (-3, 7), strict=True):
        obj = checked(doc, group, d, Template=Sketch(name, 45, 25, turn=20, shift=2 + 1j, seed=3))
        error = spec_of(obj).tables()["error"]().columns["error (mm)"]
        assert 0.97 * obj.MaxError.Value < abs(error).max() < obj.MaxError.Value + 1e-4
        obj.Offset = obj.MaxOffset
        assert built(obj).Passes and obj.MaxError.Value == approx(0.1, abs=1e-6)


def test_a_rectangle_is_rounded_outwards_and_stays_sharp_inwards(doc):
    obj = built(instrument(doc, NORMAL, 10, Template=Sketch("rectangle", 50, 20, shift=200 + 0j)))
    assert kinds(obj) == ["Circle"] * 4 + ["Line"] * 4
    assert obj.SignedError.Value == approx(10 - math.hypot(10, 10))
    assert abs(obj.WorstPoint.y) == approx(20 + math.sqrt(50), abs=1e-5)
    assert obj.MaxOffset.Value == approx(0.1 / (math.sqrt(2) - 1))
    assert "has corners" in str(failure(mg.create("CorrectedTemplate", doc, Ellipsograph=obj)))
    obj.Offset = -15
    assert kinds(built(obj)) == ["Line"] * 4 and Part.Face(obj.Shape).Area == approx(70 * 10)
    assert obj.MaxError.Value < 1e-5


def test_a_peak_just_beside_a_joint_is_found(doc):
    checked(doc, RADIAL, -1.521, Template=Sketch("slot", 37.86, 13.196, shift=0.667 - 0.418j))


def test_max_offset_inside_a_slot_whose_error_falls_again(doc):
    obj = built(instrument(doc, NORMAL, -2, Template=Sketch("slot", 45, 25)))
    first = obj.MaxOffset.Value
    assert not obj.Passes and first > -1
    obj.Offset = -0.5
    assert built(obj).Passes and obj.MaxOffset.Value == first
    obj.Offset = -24.95
    assert built(obj).Passes and obj.MaxOffset.Value < -24.95


def test_a_bezier_edge_that_starts_from_rest_goes_outwards_only(doc):
    edges = []
    for poles in ((30, 30, 10 + 30j, -30), (-30, -30 - 20j, 30 - 20j, 30)):
        curve = Part.BezierCurve()
        curve.setPoles([trial.at(complex(pole)) for pole in poles])
        edges.append(curve.toShape())
    obj = built(instrument(doc, NORMAL, 5, Template=holder(doc, edges)))
    assert trial.off_sketch(obj, NORMAL, trial.polygon(obj.Template.Shape), 5) < 1e-4
    obj.Offset = -1
    obj.Offset = failure(obj).value
    assert built(obj).Offset == 0 and obj.MaxError.Value < 1e-6


def test_a_sketch_too_sharp_to_correct_names_an_offset_that_is_not(doc):
    obj = instrument(doc, NORMAL, 60, Template=Sketch("oval", 150, 50))
    template = mg.create("CorrectedTemplate", doc, Ellipsograph=obj)
    most = float(failure(template).remedy.split()[-2])
    assert 49.5 < most < 50
    obj.Offset = most
    assert built(template).Shape.isValid()


def test_an_inward_offset_swallows_a_chamfer(doc):
    corners = np.array([30 - 20j, 30 + 18j, 28 + 20j, -30 + 20j, -30 - 20j])
    obj = instrument(doc, NORMAL, -1, Template=holder(doc, trial.chain(corners)))
    assert len(built(obj).Shape.Edges) == 5
    obj.Offset = -10
    assert len(built(obj).Shape.Edges) == 4 and Part.Face(obj.Shape).Area == approx(40 * 20)


def test_follows_a_sketch_drawn_clockwise_as_it_changes(doc):
    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    for start, end in (((-20, 10), (20, 10)), ((20, -10), (-20, -10))):
        sketch.addGeometry(Part.LineSegment(Vector(*start), Vector(*end)))
    for side in (1, -1):
        sketch.addGeometry(Part.Arc(Vector(20 * side, 10), Vector(30 * side, 0), Vector(20 * side, -10)))
    obj = built(instrument(doc, NORMAL, 5, Template=sketch))
    assert kinds(obj) == ["Circle", "Circle", "Line", "Line"]
    assert Part.Face(obj.Shape).Area == approx(40 * 30 + math.pi * 15**2)
    sketch.Placement.Base = Vector(100, 0, 0)
    assert built(obj).Shape.BoundBox.XMax == approx(135)


@pytest.mark.parametrize("group", OFFSETS)
def test_a_given_target_has_its_template_and_its_largest_offset(doc, group):
    sketches = {"Template": Sketch("slot", 40, 15), "Target": Sketch("slot", 44, 19)}
    obj = checked(doc, group, 3, corrected=True, Tolerance=3.0, **sketches).Ellipsograph
    doc.removeObject("CorrectedTemplate")
    obj.Offset = obj.MaxOffset
    assert built(obj).Passes and obj.SignedError.Value == approx(3, abs=1e-6)
    obj.Target, obj.Tolerance = Sketch("rectangle", 44, 19)(doc), 0.01
    assert built(obj).MaxOffset == 0 and "no offset" in obj.Warnings[0]


@pytest.mark.parametrize(
    ("group", "name", "limit", "cause"),
    [
        (NORMAL, "rectangle", 20, "nothing"),
        (NORMAL, "rounded", 10, "cusps"),
        (NORMAL, "slot", 20, "cusps"),
        (RADIAL, "rectangle", 20, "cusp"),
    ],
)
def test_too_far_inside_a_sketch_is_refused_with_a_depth_that_works(doc, group, name, limit, cause):
    obj = instrument(doc, group, -limit, Template=Sketch(name, 50, 20))
    error = failure(obj)
    assert error.parameter == "Offset" and cause in error.cause and 0.99 * limit < -error.value < limit
    obj.Offset = error.value
    assert trial.off_sketch(built(obj), group, trial.polygon(obj.Template.Shape), error.value) < 1e-4


@pytest.mark.parametrize("role", ["Template", "Target"])
@pytest.mark.parametrize(
    ("corners", "bulges", "cause"),
    [
        ([30, 30j, -30, -30j, 5 - 2j], None, "not convex near (5, -2)"),
        ([30, 30j, -30, -30j], [0, 0, -0.002, 0], "not convex"),
        ([30, 30j, -30, -30j], [0, -4, 0, 0], "not convex"),
        (30 * np.exp(0.8j * np.pi * np.arange(5)), None, "not convex"),
        ([10, 40, 40 + 20j], None, "origin"),
        (300 * np.exp(2j * np.pi * np.arange(1001) / 1001), None, "at most 1000 edges"),
    ],
)
def test_unfit_sketches_are_refused(doc, role, corners, bulges, cause):
    curve = holder(doc, trial.chain(np.array(corners, complex), bulges))
    obj = instrument(doc, RADIAL, 5, **{role: curve})
    error = failure(obj)
    assert error.parameter == role and cause in str(error)
    obj.Group = "Exact"
    assert kinds(built(obj)) == ["Ellipse"]
