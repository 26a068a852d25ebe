"""Bodies, booleans and links that FreeCAD's own commands make from a part."""

import FreeCAD
import FreeCADGui
import Part
import pytest
from pivy import coin

from attachments import circle_at, cones
from gui_driver import click, nodes_named, ok, press, pump, run_command, select, settle, task, widget


def command(name, *selection):
    select(*selection)
    FreeCADGui.runCommand(name)
    pump(0.05)
    return FreeCAD.ActiveDocument.ActiveObject


def drawn(obj):
    """The first vertices that the view draws for the object, through every transform on their way."""
    search = coin.SoSearchAction()
    search.setType(coin.SoCoordinate3.getClassTypeId())
    search.setInterest(coin.SoSearchAction.FIRST)
    search.apply(obj.ViewObject.RootNode)
    path, matrix = search.getPath(), coin.SoGetMatrixAction(coin.SbViewportRegion())
    matrix.apply(path)
    points = path.getTail().point
    return [x for k in range(3) for x in matrix.getMatrix().multVecMatrix(points[k]).getValue()]


def farthest(obj, points):
    """How far the drawn points are from the object's shape."""
    shape = Part.getShape(obj)
    vertices = (Part.Vertex(*points[k : k + 3]) for k in range(0, len(points), 3))
    return max(Part.Compound(shape.Faces).distToShape(vertex)[0] for vertex in vertices)


def animate(degrees):
    select()
    run_command("Animate")
    widget("Scrub").setValue(10 * degrees)
    pump()


@pytest.fixture
def part_design(workbench):
    for name in ("PartWorkbench", "PartDesignWorkbench", "MechGeomWorkbench"):
        FreeCADGui.activateWorkbench(name)


def test_create_body_leaves_a_wheel_in_mesh(part_design):
    run_command("WormWheel")
    settle()
    ok()
    doc = FreeCAD.ActiveDocument
    wheel = doc.WormWheel
    seat = wheel.Placement
    command("PartDesign_Body", wheel)
    assert doc.Body.Placement == wheel.Placement == seat and not seat.isIdentity()
    assert farthest(wheel, drawn(doc.Body)) < 1e-4
    animate(200)
    shown = drawn(doc.Body)
    click("Keep")
    assert drawn(doc.Body) == pytest.approx(shown, abs=1e-4) and doc.Body.Placement == wheel.Placement != seat
    doc.undo()
    assert doc.Body.Placement == seat
    doc.undo()
    doc.recompute()
    assert not doc.getObject("Body") and wheel.Placement == seat


def test_a_chamfer_from_the_toolbar_stays_on_the_bore(part_design, make):
    rotor = make("GerotorRotor", BoreDiameter=10)
    doc = rotor.Document
    command("PartDesign_Body", rotor)
    select()
    FreeCADGui.Selection.addSelection(doc.Body.Tip, circle_at(rotor.Shape, 5))
    FreeCADGui.runCommand("PartDesign_Chamfer")
    pump(0.1)
    ok()
    rotor.Lobes = 7
    doc.recompute()
    assert cones(doc.Body) == [(5, 6)]


def test_animate_moves_what_is_made_from_a_part(part_design, make):
    rotor = make("GerotorStator", Rotor=make("GerotorRotor", Angle=10)).Rotor
    doc = rotor.Document
    rotor.Placement.Base = FreeCAD.Vector(5, 6, 7)
    drill, housing = doc.addObject("Part::Cylinder", "Drill"), doc.addObject("Part::Box", "Housing")
    drill.Height, drill.Placement.Base = 30, FreeCAD.Vector(15, 6, 0)
    housing.Length = housing.Width = 50
    doc.recompute()
    drilled = command("Part_Cut", rotor, drill)
    drilled.Placement = FreeCAD.Placement(FreeCAD.Vector(0, 90, 0), FreeCAD.Rotation(10, 20, 30))
    pocketed = command("Part_Cut", housing, rotor)
    links = [command("Std_LinkMake", source) for source in (rotor, drilled, drilled, rotor)]
    for k, link in enumerate(links):
        link.Placement.Base = FreeCAD.Vector(90 * (k + 1), 0, 0)
    links[2].LinkTransform, links[3].Scale = True, 2
    command("PartDesign_Body", doc.GerotorStator)
    moving = [drilled, *links, doc.Body]
    doc.recompute()
    pump()

    rest, steps = {obj: drawn(obj) for obj in (*moving, pocketed)}, doc.UndoCount
    animate(25)
    shown = {obj: drawn(obj) for obj in rest}
    press("Close")
    assert all(drawn(obj) == pytest.approx(rest[obj], abs=1e-4) for obj in rest)
    assert doc.UndoCount == steps and not any("Touched" in obj.State for obj in doc.Objects)
    assert shown[pocketed] == rest[pocketed]

    # The hole turns with the rotor in play, so it must here.
    before = rotor.Placement
    rotor.Angle = 25
    doc.recompute()
    drill.Placement = rotor.Placement * before.inverse() * drill.Placement
    doc.recompute()
    for obj in moving:
        assert shown[obj] != pytest.approx(rest[obj], abs=0.1) and farthest(obj, shown[obj]) < 1e-3, obj.Name


def test_a_link_to_a_linkage_plays_and_may_be_deleted_meanwhile(make):
    linkage = make("DwellLinkage", LinkStyle="Solids")
    kept, deleted = (command("Std_LinkMake", linkage) for _ in range(2))
    linkage.Visibility = False
    rest = drawn(kept)
    animate(40)
    assert nodes_named(kept, "MechGeomLinks") and not linkage.ViewObject.isVisible()
    linkage.Document.removeObject(deleted.Name)
    widget("Scrub").setValue(500)
    assert task().angle == 50
    press("Close")
    assert not nodes_named(kept, "MechGeomLinks") and drawn(kept) == rest
