"""What users attached in documents of format 1 stays in place, though each shape is now divided otherwise.

Release 0.1.0 saved the files, which are never rewritten. Each has a chamfer on a rotor's bore, sketches on a
wheel's bore and side and on a worm's journal, and a Body on the worm that is drilled and then chamfered.
The one from FreeCAD 1.0 also holds the wheel on a shaft by a joint.
"""

from pathlib import Path

import FreeCAD
import Part
import pytest

from attachments import cones, import_joints, is_on_its_shaft, probe, target
from freecad_mechgeom.shapes.matching import Matcher
from solids import built, face_points

HERE = Path(__file__).parent


def opened(path):
    if path.stem == "saved-on-1.0":
        import_joints()
    return FreeCAD.openDocument(str(path))


def labelled(doc, label):
    return doc.getObjectsByLabel(label)[0]


def assert_in_place(doc):
    built(doc.WormWheel)
    assert cones(labelled(doc, "OnRotor")) == [(5, 5.5)] and cones(labelled(doc, "OnWorm")) == [(3.5, 4)]
    end = 5 + doc.Worm.EffectiveJournalLength.Value
    for label, part, z in (
        ("AtBore", doc.WormWheel, 5),
        ("OnSide", doc.WormWheel, 5),
        ("AtJournal", doc.Worm, end),
    ):
        origin = part.Placement.inverse().multVec(labelled(doc, label).Placement.Base)
        assert tuple(origin) == pytest.approx((0, 0, z), abs=1e-6), label
    if doc.getObject("Held"):
        assert is_on_its_shaft(doc.Held, 5)


def change(doc, step):
    doc.GerotorRotor.Lobes, doc.WormWheel.Teeth, doc.Worm.Starts = (6, 7, 5)[step], 18 + step, 1 + step


@pytest.mark.slow
@pytest.mark.parametrize("first", ["unchanged", "changed"])
@pytest.mark.parametrize("path", sorted(HERE.glob("format1_links/*.FCStd")), ids=lambda path: path.stem)
def test_attachments_stay_at_the_first_recompute_and_later(doc, path, first):
    doc = opened(path)
    faces = len(doc.WormWheel.Shape.Faces)
    change(doc, 0 if first == "unchanged" else 1)
    doc.Worm.touch()
    assert_in_place(doc)
    assert len(doc.WormWheel.Shape.Faces) != faces
    change(doc, 2)
    assert_in_place(doc)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("worm", "WormWheel"),
        ("worm", "Worm"),
        ("worm", "WormWheelHob"),
        ("gerotor", "GrindingWorm"),
        ("gerotor", "GerotorStator"),
    ],
)
def test_the_teeth_of_an_unchanged_design_are_found_again(doc, file, kind):
    """Each link ends where its old element lay. Only a border between two faces may be gone."""
    doc = opened(HERE / "format1" / f"{file}.FCStd")
    obj = next(obj for obj in doc.Objects if getattr(obj, "Kind", "") == kind)
    links = []
    for sort in ("Face", "Edge", "Vertex"):
        count = obj.Shape.countElement(sort)
        links += [probe(obj, f"{sort}{number}") for number in range(3, count, max(count // 13, 1) | 1)]
    before = [target(link) for link in links]
    obj.touch()
    built(obj)
    for link, old in zip(links, before, strict=True):
        new = target(link)
        if old.ShapeType == "Face":
            points = [FreeCAD.Vector(*point) for point in face_points(old, 11, 23)]
            points = points[:: len(points) // 4 + 1]
        elif old.ShapeType == "Edge":
            points = old.discretize(5)[1:-1]
        else:
            points = [old.Point]
        if new is not None:
            assert min(new.distToShape(Part.Vertex(point))[0] for point in points) < 0.01
        else:
            assert old.ShapeType != "Face"
            others = obj.Shape.Edges if old.ShapeType == "Edge" else obj.Shape.Vertexes
            probes = (Part.Vertex(obj.Placement.multVec(point)) for point in points)
            assert max(Part.Compound(others).distToShape(point)[0] for point in probes) > 0.01


def test_each_face_of_a_thread_is_found_as_itself(doc):
    """Its lands are slanting strips of one cylinder, which must not be taken for their neighbours."""
    shape = opened(HERE / "format1" / "worm.FCStd").Worm.Shape
    matcher = Matcher(shape)
    assert [matcher.find(face) for face in shape.Faces] == [f"Face{n + 1}" for n in range(len(shape.Faces))]
