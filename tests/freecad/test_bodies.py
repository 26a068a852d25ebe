"""A solid as a feature of a PartDesign Body."""

import math

import FreeCAD
import pytest
from FreeCAD import Placement, Rotation, Vector

import freecad_mechgeom as mg
from attachments import body_on
from freecad_mechgeom.export import ExportError, write
from solids import assert_one_solid, built, failure

PLATE = math.pi * 100**2 * 5


def at(x, y, z, turn=0):
    return Placement(Vector(x, y, z), Rotation(turn, 0, 0))


def inside(body, x, y, z):
    return body.Shape.isInside(Vector(x, y, z), 1e-6, False)


@pytest.fixture
def body(doc):
    """A plate from z = 2 to 7, with a placement of its own."""
    body = doc.addObject("PartDesign::Body", "Body")
    plate = body.newObject("PartDesign::AdditiveCylinder", "Plate")
    plate.Radius, plate.Height, plate.Placement = 100, 5, at(0, 0, 2, 30)
    return body


@pytest.fixture
def rotor(doc, body):
    """From z = 4 to 14."""
    return built(mg.create("GerotorRotor", doc, Body=body, Placement=at(60, 0, 4, 10)))


def test_stays_in_place_when_the_base_changes(doc, body, rotor):
    own = rotor.AddSubShape
    doc.Plate.Height = 6
    built(rotor)
    assert body.Shape.Volume == pytest.approx(PLATE * 1.2 + 0.6 * own.Volume, rel=1e-5)
    assert inside(body, 60, 0, 13.9) and inside(body, -99, 0, 2.1) and not inside(body, 0, 0, 8.1)
    rotor.Placement = at(0, 60, 5)
    built(rotor)
    assert inside(body, 0, 60, 14.9) and inside(body, 0, -99, 2.1) and not inside(body, 60, 0, 9)
    assert rotor.AddSubShape.isPartner(own) and rotor.AddSubShape.Placement.isIdentity()


def test_attached_to_its_base(doc, body, rotor):
    setattr(
        rotor,
        "AttachmentSupport" if hasattr(rotor, "AttachmentSupport") else "Support",
        [(doc.Plate, "Face3")],
    )
    rotor.MapMode, rotor.AttachmentOffset, rotor.Angle = "FlatFace", at(0, 0, -1), 15
    built(rotor)
    doc.Plate.Height = 8
    built(rotor)
    assert_one_solid(body.Shape)
    assert (body.Shape.BoundBox.ZMin, body.Shape.BoundBox.ZMax) == pytest.approx((2, 19), abs=1e-5)


def test_polar_pattern(doc, body, rotor):
    pattern = doc.addObject("PartDesign::PolarPattern", "Pattern")
    pattern.Originals, pattern.Axis, pattern.Occurrences = [rotor], (doc.Z_Axis, [""]), 4
    body.addObject(pattern)
    body.Tip = pattern
    built(pattern)
    assert body.Shape.Volume == pytest.approx(PLATE + 4 * 0.7 * rotor.AddSubShape.Volume, rel=1e-4)
    assert all(inside(body, x, y, 13.9) for x, y in ((60, 0), (0, 60), (-60, 0), (0, -60)))


def test_fuses_again_only_for_a_change(doc, body, rotor):
    before = rotor.Shape
    rotor.touch()
    assert built(rotor).Shape.isPartner(before)


@pytest.mark.parametrize("meanwhile", [{}, {"Width": 20}])
def test_suppressed_and_back(doc, body, rotor, meanwhile):
    if not hasattr(rotor, "Suppressed"):
        pytest.skip("this FreeCAD cannot suppress a feature")
    rotor.Suppressed = True
    built(rotor)
    assert body.Shape.Volume == pytest.approx(PLATE)
    assert inside(body, -99, 0, 2.1) and inside(body, -99, 0, 6.9)
    for name, value in meanwhile.items():
        setattr(rotor, name, value)
    built(rotor)
    assert body.Shape.Volume == pytest.approx(PLATE)
    rotor.Suppressed = False
    built(rotor)
    assert inside(body, 60, 0, 3.9 + rotor.Width.Value) and not inside(body, 0, 0, 8)


def test_suppressed_through_saving(doc, body, rotor, tmp_path):
    if not hasattr(rotor, "Suppressed"):
        pytest.skip("this FreeCAD cannot suppress a feature")
    stator = built(mg.create("GerotorStator", doc, Rotor=rotor))
    where = stator.Placement.Base
    rotor.Suppressed = True
    assert built(stator).Placement.Base.isEqual(where, 1e-9)
    with pytest.raises(ExportError, match="suppressed"):
        write(rotor, tmp_path / "rotor.step")
    doc.saveCopy(str(tmp_path / "saved.FCStd"))
    again = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    again.GerotorRotor.Suppressed = False
    assert inside(built(again.Body), 60, 0, 13.9)


def test_a_part_inside_its_base_leaves_the_base_in_place(doc, body, rotor):
    rotor.Width = 1
    built(rotor)
    assert body.Shape.Volume == pytest.approx(PLATE)
    assert inside(body, -99, 0, 2.1) and inside(body, 0, 99, 6.9)


def test_refine_merges_flush_faces(doc, body, rotor):
    rotor.Placement = at(60, 0, 2)
    faces = len(built(rotor).Shape.Faces)
    rotor.Refine = True
    assert len(built(rotor).Shape.Faces) == faces - 1


def test_apart_from_the_base_only_where_the_body_allows_it(doc, body, rotor):
    if not hasattr(body, "AllowCompound"):
        pytest.skip("this FreeCAD's Body is always one solid")
    body.AllowCompound, rotor.Placement = True, at(0, 0, 50)
    assert len(built(rotor).Shape.Solids) == 2
    body.AllowCompound = False
    assert "does not touch" in str(failure(rotor))


@pytest.fixture
def wheel(doc):
    return built(mg.create("WormWheel", doc, Teeth=20))


def coincide(body, part):
    corners = zip(body.Shape.Vertexes, part.Shape.Vertexes, strict=True)
    return all(first.Point.isEqual(second.Point, 1e-9) for first, second in corners)


def test_a_body_made_on_a_wheel_stays_in_mesh(doc, wheel, tmp_path):
    seat = wheel.Placement
    body = body_on(wheel)
    assert wheel.Placement == seat and not seat.isIdentity() and coincide(body, wheel)
    wheel.Teeth, wheel.Worm.Angle, wheel.Worm.Placement = 21, 100, at(1, 2, 3, 20)
    assert coincide(built(body), wheel) and not wheel.MustExecute
    doc.saveCopy(str(tmp_path / "saved.FCStd"))
    again = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    again.Worm.Angle = 200
    assert coincide(built(again.Body), again.WormWheel)


@pytest.mark.parametrize("when", ["at once", "later", "by an expression"])
def test_a_body_that_its_user_placed_stays_there(doc, wheel, when):
    body = doc.addObject("PartDesign::Body", "Body")
    body.BaseFeature = wheel
    if when == "later":
        built(body)
    if when == "by an expression":
        body.setExpression(".Placement.Base.z", "50 mm")
    else:
        body.Placement = at(0, 0, 50)
    built(body)
    wheel.Teeth = 21
    assert built(body).Placement == at(0, 0, 50)


def test_a_body_of_an_earlier_release_stays_where_it_was(doc, wheel):
    body = body_on(wheel)
    body.removeProperty("SeatOfBase")
    body.Placement, wheel.Teeth = Placement(), 21
    assert built(body).Placement.isIdentity()
