"""What every object does as a citizen of a document, tried on the gerotor."""

import math

import FreeCAD
import Part
import pytest
from FreeCAD import Placement, Rotation, Vector

import freecad_mechgeom as mg
from freecad_mechgeom.features.outlines import outline_of
from mechgeom import DesignError
from mechgeom.framework.kinds import all_kinds
from solids import assert_one_solid, built, failure

SOMEWHERE = Placement(Vector(5, -7, 9), Rotation(Vector(1, 2, 3), 40))


def same(a, b):
    return pytest.approx(b.Matrix.A, abs=1e-9) == a.Matrix.A


def reopened(doc, folder):
    path = str(folder / "saved.FCStd")
    doc.saveAs(path)
    FreeCAD.closeDocument(doc.Name)
    return FreeCAD.openDocument(path)


@pytest.mark.parametrize("kind", all_kinds())
def test_defaults_build_and_survive_saving(kind, doc, tmp_path):
    obj = built(mg.create(kind, doc))
    assert obj.Shape.isValid()
    assert (obj.Kind, obj.FormatVersion) == (kind, 1)
    for name in obj.PropertiesList:
        if obj.getGroupOfProperty(name) in {"Results", *(p.group for p in all_kinds()[kind].parameters())}:
            assert obj.getDocumentationOfProperty(name), name
    name, edges, where = obj.Name, len(obj.Shape.Edges), obj.Placement
    again = reopened(doc, tmp_path).getObject(name)
    assert again.State == ["Up-to-date"]
    again.Fingerprint = "stale"
    again.touch()
    assert len(built(again).Shape.Edges) == edges
    assert again.Fingerprint != "stale" and same(again.Placement, where)


def test_numbers_quantities_and_expressions(doc):
    sheet = doc.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "7")
    sheet.setAlias("A1", "lobes")
    rotor = mg.create(
        "GerotorRotor", doc, Lobes="Sheet.lobes", Width="0.5 in", PinRadius="2 * Eccentricity", Label="<a>"
    )
    built(rotor)
    assert (rotor.Lobes, rotor.Width.Value, rotor.PinRadius.Value, rotor.Label) == (7, 12.7, 6, "<a>")
    out = doc.addObject("Spreadsheet::Sheet", "Out")
    out.set("A1", f"={rotor.Name}.TipRadius * 2")
    sheet.set("A1", "5")
    rotor.Eccentricity = 2
    assert len(built(rotor).Shape.Faces) == 2 + 5
    assert out.A1.Value == 2 * (30 + 2 - 4)


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"Lobs": 5}, "Use Lobes"),
        ({"Lobes": 5.5}, "whole number"),
        ({"Lobes": 10**12}, "too large"),
        ({"Width": "3 kg"}, "wrong unit"),
        ({"Width": "3 +* )"}, "cannot be read"),
        ({"Width": ""}, "empty"),
        ({"Width": None}, "not a number"),
        ({"TipRadius": 4}, "is a result"),
        ({"Body": 4}, "not a Body"),
    ],
)
def test_create_refuses_and_leaves_nothing(doc, values, text):
    with pytest.raises(DesignError, match=text):
        mg.create("GerotorRotor", doc, **values)
    assert doc.Objects == []


def test_unknown_kind_is_named(doc):
    with pytest.raises(DesignError, match="Use GerotorRotor"):
        mg.create("GerotorRoter", doc)


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, 1e9])
def test_bad_size_fails_keeps_the_shape_and_recovers(doc, value):
    rotor = built(mg.create("GerotorRotor", doc))
    before = rotor.Shape
    rotor.Width = value
    error = failure(rotor)
    assert error.parameter == "Width" and rotor.Shape.isPartner(before)
    # NaN has no nearest value, so it gets the default.
    assert error.value == (0.01 if value <= 0 else 2000 if value > 0 else 10)
    rotor.Width = 11
    assert built(rotor).Shape.BoundBox.ZLength == pytest.approx(11)


def test_results_are_read_only(doc):
    rotor = built(mg.create("GerotorRotor", doc))
    with pytest.raises(AttributeError):
        rotor.TipRadius = 1


def test_moving_and_turning_do_not_rebuild(doc, tmp_path):
    built(mg.create("GerotorRotor", doc))
    rotor = reopened(doc, tmp_path).GerotorRotor
    before = rotor.Shape
    rotor.Placement = SOMEWHERE
    rotor.Angle = 750
    built(rotor)
    assert rotor.Shape.isPartner(before) and rotor.Angle.Unit == FreeCAD.Units.Angle
    assert same(rotor.Shape.Placement, SOMEWHERE * Placement(Vector(), Rotation(30, 0, 0)))
    rotor.Angle, rotor.Width = 0, 4
    assert not built(rotor).Shape.isPartner(before)
    assert same(rotor.Shape.Placement, SOMEWHERE)


def test_undo_and_redo(doc):
    doc.UndoMode = 1
    rotor = built(mg.create("GerotorRotor", doc))
    doc.openTransaction("change")
    rotor.Lobes, rotor.PinRadius = 5, 7
    built(rotor)
    doc.commitTransaction()
    for step, faces, tip in ((doc.undo, 8, 25), (doc.redo, 7, 26)):
        step()
        built(rotor)
        assert (len(rotor.Shape.Faces), rotor.TipRadius.Value) == (faces, tip)


def attach(obj, target, element):
    setattr(obj, "AttachmentSupport" if hasattr(obj, "AttachmentSupport") else "Support", [(target, element)])
    obj.MapMode = "FlatFace"


def test_attaches_and_still_turns(doc):
    box = doc.addObject("Part::Box", "Box")
    rotor = mg.create("GerotorRotor", doc, Angle=20)
    attach(rotor, box, "Face6")
    built(rotor)
    box.Height = 25
    assert same(built(rotor).Placement, Placement(Vector(0, 0, 25), Rotation(20, 0, 0)))


def test_a_sketch_stays_on_the_end_face(doc):
    rotor = built(mg.create("GerotorRotor", doc))
    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    attach(sketch, rotor, "Face2")
    rotor.Lobes, rotor.BoreDiameter, rotor.Keyway = 4, 10, True
    built(rotor)
    assert same(sketch.Placement, Placement(Vector(0, 0, 10), Rotation()))


def test_adds_to_a_body(doc):
    body = doc.addObject("PartDesign::Body", "Body")
    if hasattr(body, "AllowCompound"):
        # FreeCAD 1.1 turns it on.
        body.AllowCompound = False
    shaft = body.newObject("PartDesign::AdditiveCylinder", "Shaft")
    shaft.Radius, shaft.Height = 5, 40
    rotor = built(mg.create("GerotorRotor", doc, Body=body, Placement=Placement(Vector(0, 0, 8), Rotation())))
    assert_one_solid(body.Shape)
    assert body.Shape.Volume == pytest.approx(rotor.AddSubShape.Volume + math.pi * 25 * 30, rel=1e-4)
    assert (body.Shape.BoundBox.ZMin, body.Shape.BoundBox.ZMax) == pytest.approx((0, 40), abs=1e-5)
    rotor.Placement = Placement(Vector(0, 0, 80), Rotation())
    assert "does not touch" in str(failure(rotor))


def test_revive_and_missing_properties(doc, tmp_path):
    rotor = built(mg.create("GerotorRotor", doc))
    rotor.Proxy = None
    rotor.removeProperty("Keyway")
    rotor = reopened(doc, tmp_path).GerotorRotor
    assert mg.revive(rotor.Document) == [rotor]
    rotor.Lobes = 5
    assert len(built(rotor).Shape.Faces) == 7 and rotor.Keyway is False


def test_a_later_format_is_left_alone(doc):
    rotor = built(mg.create("GerotorRotor", doc))
    rotor.FormatVersion, rotor.Lobes = 99, 5
    assert "later MechGeom" in str(failure(rotor))
    assert len(rotor.Shape.Faces) == 8


def test_outline_runs_end_to_end_whatever_the_edges_directions(doc):
    a, b, c = Vector(0, 0), Vector(10, 0), Vector(5, 8)
    source = doc.addObject("Part::Feature", "Source")
    edges = [Part.makeLine(a, c), Part.Arc(a, Vector(5, -2), b).toShape(), Part.makeLine(c, b)]
    source.Shape = Part.Compound(edges)
    pieces = outline_of(source, "curve").pieces
    for first, second in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        assert first(1) == pytest.approx(second(0), abs=1e-9)
    source.Shape = Part.Compound(edges[:2])
    with pytest.raises(DesignError, match="open curve"):
        outline_of(source, "curve")
