"""The STEP files of MechGeom's solids: read strictly, with no healing, and read back by FreeCAD."""

import FreeCAD
import numpy as np
import Part
import pytest
from scipy.spatial import cKDTree

import freecad_mechgeom as mg
from freecad_mechgeom.export import render
from freecad_mechgeom.export.step import step
from freecad_mechgeom.export.step.part21 import real
from solids import built, edge_points, local, make_chain
from step_file import assert_closed, edge_miss, edge_run, miss_and_normal, path_miss, read_entities, runs

#: What rounding may add in the file, and with FreeCAD's reader, in mm.
WRITTEN, READ_BACK = 5e-6, 5e-5
V = FreeCAD.Vector
ANYWHERE = FreeCAD.Placement(V(700, -30, 11), FreeCAD.Rotation(V(1, 2, 3), 77))

ROTOR = ("GerotorRotor", {"BoreDiameter": 10, "Keyway": True})
RACK = [ROTOR, ("HobRack", {})]
WORM = ("Worm", {"Form": "ZI", "Starts": 2, "Length": 12})
#: The ends of its flanks are so skew that FreeCAD's reader cannot find their edges in (u, v) by itself.
STEEP = (
    "Worm",
    {
        "Form": "ZI",
        "DiametralPitch": 7.4199,
        "Starts": 5,
        "PitchDiameter": 21.023,
        "PressureAngle": 23.635,
        "Addendum": 0.68674,
        "Clearance": 0.050293,
        "Backlash": 1.8669,
        "Length": 103.13,
    },
)
WHEEL = [WORM, ("WormWheel", {"Teeth": 20, "BoreDiameter": 8})]
DESIGNS = {
    "rotor": [ROTOR],
    "stator": [ROTOR, ("GerotorStator", {})],
    "grinding worm": [*RACK, ("GrindingWorm", {"Length": 40})],
    "gerotor hob": [*RACK, ("GerotorHob", {"GashType": "Helical"})],
    "worm": [WORM],
    "steep worm": [STEEP],
    "wheel": WHEEL,
    "wheel hob": [*WHEEL, ("WormWheelHob", {"Length": 20})],
    "links": [("CouplerCurve", {}), ("DwellRegion", {}), ("DwellLinkage", {"LinkStyle": "Solids"})],
}
SMALL = ("Worm", {"Form": "ZA", "Starts": 1, "Length": 10})
HEAVY = {
    "crown": [SMALL, ("CrownWheel", {"Teeth": 30, "Pieces": "Assembled", "BoreDiameter": 12})],
    "train": [SMALL, ("CrownWheel", {"Teeth": 30, "Layout": "DualFlow"}), ("DualFlowTrain", {})],
}


def some(items, count=30):
    """Places in a list: the first ones, which are the lathe work, and a seeded draw from the rest."""
    drawn = np.random.default_rng(0).permutation(len(items))[:count].tolist()
    return sorted({*range(min(len(items), 12)), *drawn})


def spots(face):
    """Some (u, v) in a face, with the point and the outward normal at each."""
    u0, u1, v0, v1 = face.ParameterRange
    drawn = np.random.default_rng(1).uniform((u0, v0), (u1, v1), (400, 2)).tolist()
    inside = (uv for uv in drawn if face.isPartOfDomain(*uv))
    found = [(uv, face.valueAt(*uv), face.normalAt(*uv)) for _, uv in zip(range(2), inside, strict=False)]
    assert found
    return found


def assert_written(shape, data):
    """The file, as the standard reads it, is the shape."""
    entities = read_entities(data)
    (representation,) = entities["ADVANCED_BREP_SHAPE_REPRESENTATION"]
    (measure,) = entities["UNCERTAINTY_MEASURE_WITH_UNIT"]
    uncertainty = measure[0][0]
    assert measure[1][2].values == [".MILLI.", ".METRE."]
    assert 0 < uncertainty - shape.getTolerance(1) < WRITTEN
    assert len(entities["PRODUCT"]) == 1
    for solid, body in zip(shape.Solids, representation[1][1:], strict=True):
        assert_closed(body, uncertainty)
        pairs = list(zip(solid.Faces, body[1][1], strict=True))
        for face, written in (pairs[k] for k in some(pairs)):
            for uv, point, normal in spots(face):
                miss, outward = miss_and_normal(written, np.array(tuple(point)), *uv)
                assert miss < WRITTEN and outward @ tuple(normal) > 0.999
            edges = list({run.edge for bound in written[1] for run in runs(bound)})
            own = [edge for edge in face.Edges if not edge.Degenerated]
            assert len(own) == len(edges)
            if isinstance(face.Surface, Part.BSplineSurface):
                assert all(path_miss(written, edge) <= uncertainty for edge in edges)
            tree = cKDTree([edge_run(edge, 4).ravel() for edge in edges])
            for points in (edge_points(own[k], 4) for k in some(own, 10)):
                gap, nearest = tree.query(points.ravel(), p=np.inf)
                assert gap < 2 * uncertainty and edge_miss(edges[nearest], points) < WRITTEN


def assert_read_back(shape, data, folder):
    (folder / "a.step").write_bytes(data)
    read = Part.read(str(folder / "a.step"))
    # At a vertex the reader may add up the gaps of two edges.
    assert read.isValid() and read.getTolerance(1) <= 2 * shape.getTolerance(1) + WRITTEN
    for solid, again in zip(shape.Solids, read.Solids, strict=True):
        pairs = list(zip(solid.Faces, again.Faces, strict=True))
        for face, other in (pairs[k] for k in some(pairs)):
            assert other.Surface.TypeId == face.Surface.TypeId and len(other.Wires) == len(face.Wires)
            for _, point, normal in spots(face):
                uv = other.Surface.parameter(point)
                assert other.valueAt(*uv).distanceToPoint(point) < READ_BACK
                assert other.normalAt(*uv).dot(normal) > 0.999
            assert other.Length == pytest.approx(face.Length, rel=1e-4)


@pytest.mark.parametrize(
    "design",
    [pytest.param(chain, id=name) for name, chain in DESIGNS.items()]
    + [pytest.param(chain, id=name, marks=pytest.mark.slow) for name, chain in HEAVY.items()],
)
def test_every_kind_of_solid_goes_out_whole(design, doc, tmp_path):
    obj = built(*make_chain(design, doc))
    data = render([obj], ".step")
    assert_written(local(obj), data)
    assert_read_back(local(obj), data, tmp_path)


def turned_spline():
    curve = Part.BSplineCurve([V(3, 0, 0), V(6, 0, 1), V(2, 0, 4), V(4, 0, 6)])
    rest = Part.makePolygon([V(4, 0, 6), V(0, 0, 6), V(0, 0, 0), V(3, 0, 0)])
    return Part.Face(Part.Wire([curve.toShape(), *rest.Edges])).revolve(V(), V(0, 0, 1), 250)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Part.makeCone(2, 0, 3),
        lambda: Part.makeCone(1, 2, 3),
        lambda: Part.makeCone(2, 1, 3).mirror(V(), V(1, 0, 0)),
        lambda: Part.makeTorus(9, 2, V(), V(0, 0, 1), 0, 360, 100),
        lambda: Part.makeBox(9, 9, 2).cut(Part.makeCylinder(2, 2, V(4, 4, 0))),
        turned_spline,
        lambda: Part.makeTorus(2, 5, V(), V(0, 0, 1), -30, 30, 250),
    ],
    ids=["apex", "cone", "left-handed cone", "torus", "hole", "revolution", "torus without a hole"],
)
def test_each_surface_keeps_its_side_wherever_it_stands(make, tmp_path):
    shape = make().Solids[0]
    shape.Placement = ANYWHERE * shape.Placement
    shape.tessellate(0.5)
    data = step([("a", shape)], "a", True)
    assert_written(shape, data)
    assert_read_back(shape, data, tmp_path)


def test_several_parts_stand_in_position_under_their_own_names(doc, tmp_path):
    worm, wheel = make_chain(WHEEL, doc)
    link = doc.addObject("App::Link", "Link")
    link.LinkedObject, link.Placement, link.Label = worm, ANYWHERE, "it's ж"
    built(wheel)
    data = render([worm, wheel, link], ".step", label="Drive")
    moved = local(worm)
    moved.Placement = ANYWHERE
    whole = Part.Compound([worm.Shape, wheel.Shape, moved])
    assert_written(whole, data)
    assert_read_back(whole, data, tmp_path)
    entities = read_entities(data)
    names = [body[0] for body in entities["MANIFOLD_SOLID_BREP"]]
    assert names == ["Worm", "WormWheel", "it\\X2\\0027\\X0\\s \\X2\\0436\\X0\\"]
    assert entities["PRODUCT"][0][:2] == ["Drive", "Drive"]


def test_a_wheel_is_light(doc):
    wheel = built(*make_chain([WORM, ("WormWheel", {"Teeth": 40})], doc))
    data = render([wheel], ".step")
    assert len(data) < 2.5e6 and max(map(len, data.splitlines())) < 256


@pytest.mark.slow
def test_a_wheel_of_many_teeth_goes_out_closed(doc):
    wheel = built(*make_chain([WORM, ("WormWheel", {"Teeth": 300})], doc))
    data = render([wheel], ".step")
    assert b"'MechGeom'" in data[:300]
    assert data.count(b"=ADVANCED_FACE(") == wheel.Shape.countElement("Face")
    assert data.count(b"=ORIENTED_EDGE(") == 2 * data.count(b"=EDGE_CURVE(")


@pytest.mark.parametrize(
    "make",
    [
        lambda: Part.makeSphere(3),
        lambda: Part.makeCylinder(2, 3).toNurbs(),
        lambda: Part.makeBox(9, 9, 9).cut(Part.makeBox(2, 2, 2, V(3, 3, 3))),
        lambda: Part.Compound([Part.makeBox(1, 2, 3), Part.makePlane(1, 1, V(5, 0, 0))]),
        lambda: Part.makeBox(1, 2, 3).Shells[0],
    ],
    ids=["sphere", "rational", "void", "loose face", "shell"],
)
def test_other_geometry_goes_to_the_translator(make, tmp_path):
    shape = make()
    (tmp_path / "a.step").write_bytes(step([("a", shape)], "a", True))
    assert "Open CASCADE STEP processor" in (tmp_path / "a.step").read_text()
    read = Part.read(str(tmp_path / "a.step"))
    assert len(read.Solids) == len(shape.Solids) and read.Area == pytest.approx(shape.Area, rel=2e-3)


def test_a_scaled_link_keeps_its_size(doc, tmp_path):
    rotor, link = mg.create(ROTOR[0], doc), doc.addObject("App::Link", "Link")
    link.LinkedObject, link.Scale = rotor, 2
    built(rotor)
    (tmp_path / "a.step").write_bytes(render([rotor, link], ".step"))
    first, second = Part.read(str(tmp_path / "a.step")).Solids
    assert second.Volume == pytest.approx(Part.getShape(link).Volume, rel=1e-3)
    assert second.Volume == pytest.approx(8 * first.Volume, rel=1e-3)


def test_the_translator_writes_curves_on_surfaces_and_keeps_the_users_setting(doc, tmp_path):
    worm, box = mg.create(STEEP[0], doc, **STEEP[1]), built(doc.addObject("Part::Box", "Box"))

    def users():
        box.Shape.exportStep(str(tmp_path / "own.step"))
        return int("PCURVE" in (tmp_path / "own.step").read_text())

    before = users()
    for setting in (1 - before, before):
        Part.setStaticValue("write.surfacecurve.mode", setting)
        data = render([worm, box], ".step")
        assert b"Open CASCADE" in data and users() == setting
        (tmp_path / "a.step").write_bytes(data)
        read = Part.read(str(tmp_path / "a.step"))
        assert read.isValid() and read.getTolerance(1) < 1e-3


def test_a_real_always_has_its_point():
    values = (0.0, -4e-7, 100.0, -0.25, 1.2345678, 1e17)
    expected = ["0.", "0.", "100.", "-0.25", "1.234568", "100000000000000000."]
    assert [real(value, 6) for value in values] == expected


def test_the_inner_sheet_of_a_torus_is_not_written_as_its_outer_one():
    torus = Part.makeTorus(2, 5, V(), V(0, 0, 1), -30, 30, 250).Faces[0].Surface
    for middle, direct in ((0, True), (np.pi, False)):
        band = torus.toShape(0, 2 * np.pi, middle - 0.5, middle + 0.5)
        caps = [Part.Face(Part.Wire(edge)) for edge in band.Edges if edge.isClosed()]
        shell = Part.Shell([band, *caps])
        shell.sewShape()
        assert (b"'MechGeom'" in step([("a", Part.Solid(shell))], "a", True)) == direct
