"""Links to faces, edges and vertices follow them through a change, or fail. They never land elsewhere."""

import math

import FreeCAD
import Part
import pytest

import freecad_mechgeom as mg
from attachments import (
    body_chamfer,
    body_on,
    circle_at,
    cones,
    cylinder_of,
    drill,
    is_on_its_shaft,
    on_a_shaft,
    part_chamfer,
    probe,
    sketch_on,
    target,
)
from freecad_mechgeom.shapes.naming import bare
from solids import built, make_chain

needs_element_maps = pytest.mark.skipif(not hasattr(Part.Shape, "ElementMap"), reason="needs FreeCAD 1.0")
slow = pytest.mark.slow

RACK = [("GerotorRotor", {}), ("HobRack", {})]
CROWN_WORM = ("Worm", {"Form": "ZI", "Module": 1.5, "Starts": 4, "PitchDiameter": 30, "Length": 9})
KEYWAY = [{"Keyway": True}, {"Keyway": False}]
#: A design, the radius within which all is lathe work, and changes that move none of what they leave.
CASES = {
    "rotor": (
        [("GerotorRotor", {"BoreDiameter": 10})],
        9,
        [{"Lobes": 7}, KEYWAY[0], {"Lobes": 5}, KEYWAY[1]],
    ),
    "grinding worm": (
        [*RACK, ("GrindingWorm", {"BoreDiameter": 10, "Length": 60, "OuterDiameter": 80})],
        9,
        [{"Starts": 2}, KEYWAY[0], {"Starts": 3, "Hand": "Left"}, KEYWAY[1]],
    ),
    "hob": (
        [
            *RACK,
            (
                "GerotorHob",
                {"BoreDiameter": 13, "Length": 60, "OuterDiameter": 80, "HubDiameter": 26, "HubLength": 4},
            ),
        ],
        13.5,
        [{"Gashes": 9}, KEYWAY[1], {"GashType": "Helical", "Gashes": 11}],
    ),
    "hob on shanks": (
        [
            ("Worm", {}),
            ("WormWheel", {}),
            ("WormWheelHob", {"Mounting": "Shank", "Length": 30, "HubDiameter": 7, "ShankDiameter": 5}),
        ],
        3.6,
        [{"Gashes": 7}, {"Gashes": 9, "GashType": "Helical"}],
    ),
    "worm": (
        [("Worm", {"Length": 30, "BoreDiameter": 4})],
        5,
        [
            {"Starts": 2},
            {"JournalDiameter": 9},
            {"Starts": 3, "Chamfer": 1},
            {"JournalDiameter": 0},
            {"BoreDiameter": 0},
        ],
    ),
    "wheel": (
        [("Worm", {}), ("WormWheel", {"Teeth": 30, "BoreDiameter": 10, "FaceWidth": 14})],
        11,
        [
            {"Teeth": 31},
            {"HubDiameter": 20, "HubSide": "Top"},
            KEYWAY[0],
            {"Groove": True},
            {"HubSide": "Bottom"},
            {"Teeth": 28, "HubSide": "Both", "Groove": False},
            {"HubDiameter": 0},
        ],
    ),
}


def identity(element, bore):
    """What tells an element of the lathe work from the others. A bore's ends move with the part's."""

    def point(at):
        inner = math.hypot(at.x, at.y) < bore
        return round(at.x, 5), round(at.y, 5), at.z > 1e-3 if inner else round(at.z, 5)

    if element.ShapeType == "Vertex":
        return "vertex", point(element.Point)
    if element.ShapeType == "Edge":
        curve = element.Curve
        if isinstance(curve, Part.Circle):
            return "circle", point(curve.Center + FreeCAD.Vector(curve.Radius, 0, 0))
        return "line", *sorted(point(vertex.Point) for vertex in element.Vertexes)
    surface = element.Surface
    if isinstance(surface, Part.Cylinder):
        return "cylinder", round(surface.Radius, 5), surface.Radius > bore and element.Vertexes[0].Z > 0
    normal = element.normalAt(0, 0)
    return "plane", *(round(value, 5) for value in (*normal, normal.dot(surface.Position)))


def lathe_work(obj, within):
    """Identity -> element, for all within a radius and for the planes across the axis that reach it."""
    # Without its names, a shape gives up its elements much sooner.
    shape, found = bare(obj.Shape), {}
    bore = 0.85 * obj.BoreDiameter.Value
    for sort, elements in (("Face", shape.Faces), ("Edge", shape.Edges), ("Vertex", shape.Vertexes)):
        for number, element in enumerate(elements, 1):
            inside = [math.hypot(vertex.X, vertex.Y) < within for vertex in element.Vertexes]
            if all(inside) or (sort == "Face" and any(inside)):
                found[identity(element, bore)] = f"{sort}{number}"
    return found


@pytest.mark.parametrize("in_body", [False, True], ids=["alone", "in a Body"])
@pytest.mark.parametrize(
    "case", [name if name in ("rotor", "worm") else pytest.param(name, marks=slow) for name in CASES]
)
def test_all_lathe_work_keeps_its_identity(doc, case, in_body):
    (*parents, (kind, values)), within, changes = CASES[case]
    body = {"Body": doc.addObject("PartDesign::Body", "Body")} if in_body else {}
    obj = built(*make_chain([*parents, (kind, values | body)], doc))
    probes = {}
    for change in changes:
        for key, element in lathe_work(obj, within).items():
            probes[key] = probes.get(key) or probe(obj, element)
        assert len(probes) >= 8
        for name, value in change.items():
            setattr(obj, name, value)
        now = lathe_work(built(obj), within)
        for key, link in probes.items():
            if key in now:
                assert link.Target[1] == [now[key]], (change, key)
            elif obj.BoreDiameter or key[0] != "plane":
                assert target(link) is None, (change, key)


def test_a_stators_outside_follows_its_size(doc):
    stator = built(mg.create("GerotorStator", doc))
    rim = probe(stator, circle_at(stator.Shape, stator.EffectiveOuterDiameter.Value / 2))
    stator.Rotor.Lobes, stator.Rotor.Width, stator.OuterDiameter = 7, 13, 100
    built(stator)
    assert (target(rim).Curve.Radius, target(rim).Curve.Center.z) == pytest.approx((50, 13))


@slow
def test_a_crown_through_its_layouts_and_pieces(doc):
    crown = built(*make_chain([CROWN_WORM, ("CrownWheel", {"Teeth": 40, "BoreDiameter": 8})], doc))
    mouths = [probe(crown, circle_at(crown.Shape, 4, top)) for top in (False, True)]
    back = probe(crown, "Face1")

    def change(**values):
        for name, value in values.items():
            setattr(crown, name, value)
        return built(crown).Shape

    for values in (
        {"Layout": "HalfCrown"},
        {"Layout": "DualFlow"},
        {"Layout": "TwoCrown", "Pieces": "Assembled"},
    ):
        shape = change(**values)
        assert [link.Target[1][0] for link in mouths] == [circle_at(shape, 4, top) for top in (False, True)]
        assert back.Target[1] == ["Face1"]
    spacer = crown.Shape.Solids[1]
    hole = next(face for face in spacer.Faces if 0 < getattr(face.Surface, "Radius", 0) < 4)
    hole = probe(crown, f"Face{[face.isSame(hole) for face in crown.Shape.Faces].index(True) + 1}")
    change(Pieces="UpperCrown")
    assert [target(link) is None for link in (*mouths, back, hole)] == [True, False, True, True]
    change(Pieces="Spacer", Teeth=41)
    assert [target(link) is None for link in (*mouths, back, hole)] == [True, True, True, False]
    assert target(hole).Surface.Radius < 4


@slow
def test_the_gears_of_a_dual_flow_train(doc):
    worm = (CROWN_WORM[0], CROWN_WORM[1] | {"BoreDiameter": 6})
    design = [worm, ("CrownWheel", {"Teeth": 40, "Layout": "DualFlow"})]
    worm, _ = make_chain(design, doc)
    train = built(doc.DualFlowTrain)

    def bores():
        edges = enumerate(train.Shape.Edges, 1)
        return [
            f"Edge{n}" for n, edge in edges if edge.isClosed() and edge.Length == pytest.approx(6 * math.pi)
        ]

    before = bores()
    links = [probe(train, edge) for edge in before]
    worm.Starts = 3
    built(train)
    assert len(before) == 6 and bores() != before and [link.Target[1][0] for link in links] == bores()


def test_the_holes_of_solid_links(doc):
    linkage = built(mg.create("DwellLinkage", doc, LinkStyle="Solids"))

    def top_of(link):
        face = linkage.Shape.Solids[link].Faces[-1]
        return f"Face{[other.isSame(face) for other in linkage.Shape.Faces].index(True) + 1}"

    crank, slider, frame = (probe(linkage, top_of(link)) for link in (3, 4, 5))
    linkage.CrankAngle = 40
    assert built(linkage) and slider.Target[1] == [top_of(4)]
    curve = linkage.Region.Curve
    curve.Mechanism, curve.PointAcross = "FourBar", 10
    built(linkage)
    assert (crank.Target[1], target(slider), frame.Target[1]) == ([top_of(3)], None, [top_of(5)])


@pytest.fixture
def rotor(doc):
    return built(mg.create("GerotorRotor", doc, BoreDiameter=10))


def chamfered(rotor, way, radius=5):
    """A chamfer on the upper edge of this radius, made in one of the ways that FreeCAD has."""
    doc = rotor.Document
    if way == "Part":
        return rotor, built(part_chamfer(rotor, circle_at(rotor.Shape, radius)))
    if way in ("base", "drilled base"):
        body = body_on(rotor)
    else:
        body = doc.addObject("PartDesign::Body", "Body")
        if way == "fused":
            plate = body.newObject("PartDesign::AdditiveBox", "Plate")
            plate.Placement.Base = FreeCAD.Vector(12, -5, -8)
        rotor = built(mg.create("GerotorRotor", doc, Body=body, BoreDiameter=10))
    if way == "drilled base":
        drill(body, -9)
    return rotor, built(body_chamfer(body, circle_at(body.Tip.Shape, radius)))


WAYS = ["Part", "base", "drilled base", "additive", "fused"]


@pytest.mark.parametrize("way", WAYS)
def test_a_chamfer_stays_on_the_bore(rotor, way):
    rotor, chamfer = chamfered(rotor, way)
    for lobes in (7, 5):
        rotor.Lobes = lobes
        assert cones(built(chamfer)) == [(5, 5.5)]
    if way in ("Part", "base", "additive") or hasattr(Part.Shape, "ElementMap"):
        rotor.Lobes, rotor.BoreDiameter, rotor.Width = 6, 8, 12
        assert cones(built(chamfer)) == [(4, 4.5)]


@pytest.mark.parametrize("way", ["Part", "base", "additive"])
def test_a_chamfer_fails_without_its_edge_and_returns_with_it(rotor, way):
    rotor, chamfer = chamfered(rotor, way)
    rotor.BoreDiameter = 0
    rotor.Document.recompute()
    assert rotor.isValid() and not chamfer.isValid()
    rotor.BoreDiameter, rotor.Lobes = 8, 7
    assert cones(built(chamfer)) == [(4, 4.5)]


def test_sketches_stay_on_a_face_and_a_bore_when_a_hub_is_added(doc):
    wheel = built(mg.create("WormWheel", doc, Teeth=20, BoreDiameter=10, FaceWidth=14))
    side, mouth = (
        sketch_on(wheel, "Face2", "FlatFace"),
        sketch_on(wheel, circle_at(wheel.Shape, 5), "Concentric"),
    )
    built(wheel)
    wheel.Teeth, wheel.HubDiameter, wheel.HubLength = 21, 20, 6
    built(wheel)
    heights = [tuple(wheel.Placement.inverse().multVec(sketch.Placement.Base)) for sketch in (side, mouth)]
    assert heights == [pytest.approx((0, 0, 7)), pytest.approx((0, 0, 13))]
    end = sketch_on(wheel, "Face2", "FlatFace")
    built(wheel)
    wheel.HubDiameter = 0
    doc.recompute()
    assert side.isValid() and mouth.isValid() and not end.isValid()


def test_a_sketchs_external_edge_follows(doc, rotor):
    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    sketch.addExternal(rotor.Name, circle_at(rotor.Shape, 5))
    sketch.addGeometry(Part.Circle())
    sketch.addConstraint(pytest.importorskip("Sketcher").Constraint("Equal", 0, -3))
    built(sketch)
    rotor.Lobes, rotor.BoreDiameter = 7, 8
    assert built(sketch).Geometry[0].Radius == pytest.approx(4)


@pytest.mark.parametrize("by", ["edge", "face", "face in a Body"])
def test_a_joint_keeps_a_wheel_on_its_shaft(doc, by):
    held = wheel = built(mg.create("WormWheel", doc, Teeth=20, BoreDiameter=10))
    if by == "face in a Body":
        held = body_on(wheel)
    element = point = circle_at(held.Shape, 5)
    if by != "edge":
        element = cylinder_of(held.Shape, 5)
        edges = held.Shape.getElement(element).Edges
        point = f"Edge{[edge.isSame(held.Shape.getElement(point)) for edge in edges].index(True) + 1}"
    link = on_a_shaft(held, element, point)
    for name, value in (("Teeth", 21), ("HubDiameter", 20), ("Keyway", True), ("HubDiameter", 0)):
        setattr(wheel, name, value)
        built(wheel)
        assert is_on_its_shaft(link, 5), name


@pytest.mark.parametrize("way", ["itself", "base", pytest.param("drilled base", marks=needs_element_maps)])
def test_a_lobe_is_followed_until_the_lobes_change(rotor, way):
    holder = rotor if way == "itself" else body_on(rotor).Tip
    if way == "drilled base":
        holder = drill(holder.getParentGeoFeatureGroup(), -9)
    edges = enumerate(holder.Shape.Edges, 1)
    upper = [n for n, edge in edges if edge.BoundBox.ZMin > 9 and isinstance(edge.Curve, Part.BSplineCurve)]
    link = probe(holder, f"Edge{upper[2]}")
    start = target(link).Vertexes[0].Point
    for name, value in (("Width", 12), ("Keyway", True), ("Lobes", 7), ("Lobes", 6)):
        setattr(rotor, name, value)
        built(rotor)
        if rotor.Lobes == 7:
            assert target(link) is None
        else:
            assert tuple(target(link).Vertexes[0].Point) == pytest.approx((start.x, start.y, start.z + 2))


def test_links_are_undone_with_the_change(doc, rotor):
    chamfer = chamfered(rotor, "base")[1]
    doc.UndoMode = 1
    doc.openTransaction("change")
    rotor.Lobes = 7
    built(chamfer)
    doc.commitTransaction()
    for step in (doc.undo, doc.redo, doc.undo):
        step()
        chamfer.touch()
        assert cones(built(chamfer)) == [(5, 5.5)]
    rotor.Lobes = 5
    assert cones(built(chamfer)) == [(5, 5.5)]


def test_links_follow_when_the_part_is_recomputed_alone_first(doc, rotor):
    chamfer = chamfered(rotor, "base")[1]
    for lobes in (7, 5):
        rotor.Lobes = lobes
        doc.recompute([rotor])
    assert cones(built(chamfer)) == [(5, 5.5)]


@pytest.mark.parametrize("way", WAYS)
def test_links_follow_after_reopening(doc, rotor, way, tmp_path):
    rotor, chamfer = chamfered(rotor, way)
    doc.saveCopy(str(tmp_path / "saved.FCStd"))
    again = FreeCAD.openDocument(str(tmp_path / "saved.FCStd"))
    assert not again.getObject(rotor.Name).MustExecute
    again.getObject(rotor.Name).Lobes = 7
    assert cones(built(again.getObject(chamfer.Name))) == [(5, 5.5)]


@needs_element_maps
def test_a_closed_document_catches_up(doc, rotor, tmp_path):
    doc.saveAs(str(tmp_path / "part.FCStd"))
    other = FreeCAD.newDocument()
    other.saveAs(str(tmp_path / "user.FCStd"))
    link = other.addObject("App::Link", "Link")
    link.LinkedObject = rotor
    name = probe(link, circle_at(rotor.Shape, 5)).Name
    other.recompute()
    other.save()
    FreeCAD.closeDocument(other.Name)
    rotor.Lobes = 7
    built(rotor).Document.save()
    again = FreeCAD.openDocument(str(tmp_path / "user.FCStd"))
    # FreeCAD 1.0 looks at such links only when their target next changes.
    rotor.Width = 11
    built(rotor)
    assert again.getObject(name).Target[1] == [circle_at(rotor.Shape, 5)]


def test_a_body_on_a_wheel_follows_when_the_worm_changes_too(doc):
    wheel = built(mg.create("WormWheel", doc, Teeth=20, BoreDiameter=10))
    base = body_on(wheel).Tip
    mouth = probe(base, circle_at(base.Shape, 5))
    wheel.Worm.Module, wheel.Teeth, wheel.BoreDiameter = 2.5, 21, 12
    built(wheel)
    assert mouth.Target[1] == [circle_at(wheel.Shape, 6)]


@needs_element_maps
def test_a_hidden_link_follows_though_the_part_has_no_element_map(doc, rotor):
    link = doc.addObject("App::FeaturePython", "Hidden")
    link.addProperty("App::PropertyXLinkSubHidden", "Target")
    link.Target = rotor, [circle_at(rotor.Shape, 5)]
    for lobes in (7, 5):
        rotor.Lobes = lobes
        assert not built(rotor).Shape.ElementMapSize and link.Target[1] == [circle_at(rotor.Shape, 5)]
