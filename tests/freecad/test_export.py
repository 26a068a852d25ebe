"""Objects as files, read back with FreeCAD's own readers."""

import resource
import zipfile
from contextlib import contextmanager

import FreeCAD
import numpy as np
import Part
import pytest

import freecad_mechgeom as mg
from freecad_mechgeom.export import ExportError, write
from mechgeom import DesignError
from solids import assert_one_solid, built, edge_points

LABEL = "=<ротор> 'a' \"b\" \\X2\\ ');#1=X("


@pytest.fixture
def rotor(doc):
    return built(mg.create("GerotorRotor", doc, BoreDiameter=10, Keyway=True))


def centers(solids):
    return np.array([tuple(solid.BoundBox.Center) for solid in solids])


def test_one_part_goes_out_in_its_own_frame_and_several_in_position(doc, rotor, tmp_path):
    home = centers([rotor.Shape])
    group = doc.addObject("App::Part", "Pump")
    group.addObject(rotor)
    group.Placement.Base = FreeCAD.Vector(100, 0, 0)
    rotor.Placement.Base = FreeCAD.Vector(0, 50, 0)
    link, box = doc.addObject("App::Link", "Link"), doc.addObject("Part::Box", "Box")
    link.LinkedObject = rotor
    link.Placement.Base, box.Placement.Base = FreeCAD.Vector(0, 0, 70), FreeCAD.Vector(1, 2, 3)
    built(rotor)
    path = tmp_path / "мой ротор.STEP"
    for single in (rotor, link):
        write(single, path)
        assert_one_solid(Part.read(str(path)))
        assert centers(Part.read(str(path)).Solids) == pytest.approx(home, abs=1e-3)
    write([rotor, link, box], path)
    expected = np.r_[home + np.array([(100, 50, 0), (0, 0, 70)]), [(6, 7, 8)]]
    assert centers(Part.read(str(path)).Solids) == pytest.approx(expected, abs=1e-3)
    assert rotor.Shape.Placement.Base.y == 50 and "Touched" not in rotor.State


@pytest.mark.parametrize("ours", [True, False])
def test_a_label_stays_a_name_in_step(ours, doc, rotor, tmp_path):
    import Import

    write(
        rotor if ours else built(doc.addObject("Part::Box", "Box")), tmp_path / "a.step", label=LABEL + "\nb"
    )
    Import.insert(str(tmp_path / "a.step"), doc.Name)
    assert doc.Objects[-1].Label == LABEL + " b"
    assert_one_solid(doc.Objects[-1].Shape)


@pytest.mark.parametrize(("deflection", "bound"), [(0, 0.02), (0.003, 0.003)])
def test_stl_is_closed_and_as_fine_as_asked(deflection, bound, rotor, tmp_path):
    import Mesh

    write(rotor, tmp_path / "a.stl", deflection=deflection, label="solid\n" + LABEL * 9)
    mesh = Mesh.Mesh(str(tmp_path / "a.stl"))
    assert mesh.isSolid() and not mesh.hasNonManifolds() and not mesh.hasNonUniformOrientedFacets()
    assert mesh.Volume == pytest.approx(rotor.Shape.Volume, rel=2e-3)
    shell = rotor.Shape.Shells[0]
    facets = mesh.Facets[:: mesh.CountFacets // 60]
    middles = (FreeCAD.Vector(*np.mean(facet.Points, axis=0).tolist()) for facet in facets)
    assert max(shell.distToShape(Part.Vertex(middle))[0] for middle in middles) <= bound


def test_stl_refuses_curves_and_endless_meshes(doc, rotor, tmp_path):
    with pytest.raises(ExportError, match="no solid"):
        write(built(mg.create("HobRack", doc, Rotor=rotor)), tmp_path / "a.stl")
    box = built(doc.addObject("Part::Box", "Box"))
    with pytest.raises(DesignError, match="Deflection") as refusal:
        write(box, tmp_path / "a.stl", deflection=1e-4)
    write(box, tmp_path / "a.stl", deflection=refusal.value.value)


@pytest.mark.parametrize("arcs", [False, True])
def test_dxf_reads_back_on_the_solid(arcs, doc, rotor, tmp_path):
    import Import

    write(rotor, tmp_path / "a.dxf", arcs=arcs, chord_tolerance=0.01, label=LABEL + "\n0\nEOF")
    # Layers would need the Draft workbench.
    FreeCAD.ParamGet("User parameter:MechGeomTest/DXF").SetBool("dxfUseDraftVisGroups", False)
    Import.readDXF(str(tmp_path / "a.dxf"), doc.Name, False, "User parameter:MechGeomTest/DXF")
    edges = Part.Compound([obj.Shape for obj in doc.Objects[1:] if hasattr(obj, "Shape")]).Edges
    bore, chain = sorted(Part.sortEdges(edges), key=lambda chain: Part.Wire(chain).Length)
    assert {type(edge.Curve) for edge in chain} == {Part.Circle if arcs else Part.Line}
    hole = min(wire.Length for wire in rotor.Shape.Faces[0].Wires)
    assert Part.Wire(bore).isClosed() and Part.Wire(bore).Length == pytest.approx(hole, rel=1e-3)
    outline = rotor.Shape.Faces[0].OuterWire
    assert Part.Wire(chain).isClosed() and Part.Wire(chain).Length == pytest.approx(outline.Length, rel=1e-3)
    points = np.concatenate([edge_points(edge, 5) for edge in chain[:25]]).tolist()
    assert 0.002 < max(outline.distToShape(Part.Vertex(*point))[0] for point in points) <= 0.01


def test_fcstd_is_a_copy_that_rebuilds(doc, rotor, tmp_path):
    rotor.Label = LABEL
    write(built(rotor), tmp_path / "мой насос.FCStd")
    assert doc.FileName == ""
    assert b"Visibility" in zipfile.ZipFile(tmp_path / "мой насос.FCStd").read("GuiDocument.xml")
    (again,) = FreeCAD.openDocument(str(tmp_path / "мой насос.FCStd")).Objects
    again.Width = 20
    assert again.Label == LABEL and built(again).Shape.BoundBox.ZLength == pytest.approx(20, abs=1e-3)


@pytest.mark.parametrize("suffix", [".step", ".stl", ".FCStd", ".csv"])
def test_a_stale_shape_is_never_written(suffix, doc, rotor, tmp_path):
    stator = built(mg.create("GerotorStator", doc, Rotor=rotor))
    path = tmp_path / f"a{suffix}"
    rotor.PinRadius = 30
    with pytest.raises(ExportError, match="GerotorRotor is out of date"):
        write(stator, path)
    doc.recompute()
    with pytest.raises(ExportError, match="PinRadius: 30 mm undercuts"):
        write(stator, path)
    assert not path.exists()
    rotor.PinRadius = 7
    write(built(stator), path)
    assert path.stat().st_size > 1000


def test_a_selection_that_does_not_suit_is_refused(doc, rotor, tmp_path):
    box, empty = doc.addObject("Part::Box", "Box"), doc.addObject("App::DocumentObjectGroup", "Group")
    doc.recompute()
    cases = [
        ([], ".step"),
        ([rotor, box], ".dxf"),
        (box, ".csv"),
        (empty, ".step"),
        (rotor, ".obj"),
        (rotor, ""),
    ]
    for objects, suffix in cases:
        with pytest.raises(ExportError):
            write(objects, tmp_path / f"a{suffix}")
    with pytest.raises(TypeError, match="deflecton"):
        write(rotor, tmp_path / "a.stl", deflecton=0.1)
    assert not list(tmp_path.iterdir())


@contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(
    ("suffix", "ours"), [(".step", True), (".step", False), (".stl", True), (".FCStd", True)]
)
def test_a_full_disk_leaves_the_old_file(suffix, ours, doc, rotor, tmp_path, capfd):
    path = tmp_path / f"a{suffix}"
    objects = [rotor] if ours else [rotor, built(doc.addObject("Part::Box", "Box"))]
    write(objects, path)
    old = path.read_bytes()
    for share in (0.5, 0.9):
        with pytest.raises(ExportError), room_for(int(share * len(old))):
            write(objects, path)
        assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == old
