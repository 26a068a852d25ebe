"""Each family through the real widgets, and the commands that only one of them has."""

import FreeCAD
import FreeCADGui
import Part
import pytest

from gui_driver import (
    QtCore,
    QtWidgets,
    choose,
    click,
    click_in_view,
    double_click,
    find,
    key,
    nodes_named,
    ok,
    press,
    pump,
    run_command,
    select,
    settle,
    task,
    text_of,
    type_into,
    unfold,
    wait_for,
    widget,
)

pytestmark = pytest.mark.usefixtures("workbench")

EDITS = [
    ("GrindingWorm", "Starts", "2", "AxialPitch"),
    ("WormWheel", "Teeth", "33", "ThroatDiameter"),
    ("DwellRegion", "DwellAngle", "50", "ArcDeviation"),
    ("Ellipsograph", "Offset", "17", "MaxError"),
]


@pytest.mark.parametrize(("kind", "name", "text", "result"), EDITS)
@pytest.mark.slow
def test_create_edit_cancel_and_undo(kind, name, text, result):
    run_command(kind)
    ok()
    doc = FreeCAD.ActiveDocument
    obj = doc.getObject(kind)

    def state():
        return getattr(obj, name), getattr(obj, result), round(obj.Shape.Length, 6)

    first = state()
    for button in ("Cancel", "OK"):
        double_click(obj)
        settle()
        shown = text_of(f"{result}Result")
        type_into(name, text)
        settle()
        assert text_of(f"{result}Result") not in (shown, "–")
        assert all(new != old for new, old in zip(state(), first, strict=True))
        press(button)
        assert (state() == first) == (button == "Cancel")
    assert doc.UndoCount == 2
    doc.undo()
    assert state() == first


def test_a_sketch_is_chosen_as_an_ellipsographs_template():
    doc = FreeCAD.newDocument()
    sketch = doc.addObject("Sketcher::SketchObject", "Round")
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), 25))
    doc.recompute()
    run_command("Ellipsograph")
    choose("Group", "NormalOffset")
    type_into("Offset", "5")
    unfold("Sketches")
    choose("Template", "Round")
    unfold("Display")
    doc.Ellipsograph.ShowTemplate = True
    ok()
    assert doc.Ellipsograph.Shape.Length == pytest.approx(60 * 3.14159265, abs=1e-3)
    assert doc.Ellipsograph.ViewObject.claimChildren() == [sketch]
    settle()
    assert nodes_named(doc.Ellipsograph, "MechGeomOverlays")


def test_a_flank_is_uncovered_and_has_a_legend(make):
    wheel = make("WormWheel")
    select(wheel)
    run_command("WormWheelFlank")
    settle()
    assert not wheel.ViewObject.isVisible()
    assert nodes_named(task().obj, "MechGeomLegend")
    press("Cancel")
    assert wheel.ViewObject.isVisible()


@pytest.mark.parametrize("camera", ["Orthographic", "Perspective"])
def test_a_click_in_a_region_puts_the_pivot_there(make, camera):
    curve = make(
        "CouplerCurve", Placement=FreeCAD.Placement(FreeCAD.Vector(30, 5, 20), FreeCAD.Rotation(20, 15, 10))
    )
    region = make("DwellRegion", Curve=curve)
    assert len(set(region.ViewObject.DiffuseColor)) == 2
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setCameraType(camera)
    run_command("PickPivot")
    settle()
    linkage = task().obj
    assert text_of("PivotHint") == "chosen"
    for wanted in (FreeCAD.Vector(-40, 70, 0), FreeCAD.Vector(-60, -55, 0)):
        click_in_view(region.Placement.multVec(wanted))
        settle()
        assert (linkage.EffectivePivot - wanted).Length < 2
    assert not FreeCADGui.Selection.getSelection()
    ok()
    chosen = linkage.Pivot
    click_in_view(region.Placement.multVec(FreeCAD.Vector(-40, 70, 0)))
    assert (linkage.Pivot, linkage.Document.UndoCount) == (chosen, 1)


def test_editing_one_coordinate_of_a_chosen_pivot_keeps_the_other(make):
    linkage = make("DwellLinkage")
    before = linkage.EffectivePivot
    double_click(linkage)
    type_into("Pivot.x", str(round(before.x)))
    ok()
    assert tuple(linkage.EffectivePivot) == pytest.approx((round(before.x), before.y, 0), abs=1e-4)


def test_a_regions_boundary_becomes_a_sketch(make):
    doc = make("DwellRegion").Document
    run_command("BoundarySketch")
    (sketch,) = doc.findObjects("Sketcher::SketchObject")
    assert sketch.Shape.Edges
    assert doc.UndoCount == 1


def test_the_proposer_builds_the_chosen_row_in_place_of_the_last():
    run_command("WormProposer")
    type_into("Ratio", "20")
    key(widget("Ratio"), QtCore.Qt.Key.Key_Return)
    pump(0.1)
    settle()
    table, doc = widget("Proposals"), FreeCAD.ActiveDocument
    teeth = next(k for k in range(table.columnCount()) if table.horizontalHeaderItem(k).text() == "Teeth")
    for row in (0, 1):
        table.selectRow(row)
        settle()
        assert len(doc.Objects) == 2
        assert task().obj.Teeth == int(table.item(row, teeth).text())
        assert task().obj.Teeth / task().obj.Worm.Starts == pytest.approx(20, rel=0.05)
        assert task().obj.Shape.Solids
    ok()
    assert (len(doc.Objects), doc.UndoCount) == (2, 1)
    assert not find(QtWidgets.QTableWidget, "Proposals")


def test_the_synthesis_can_be_stopped_and_builds_on_the_selection(make):
    region = make("DwellRegion")
    doc, before = region.Document, region.Document.Objects
    select(region)
    run_command("DwellSynthesis")
    choose("Vary", "Linkage")
    click("Search")
    wait_for(lambda: any(bar.value() > 0 for bar in find(QtWidgets.QProgressBar)))
    click("Stop")
    assert text_of("SearchNote") == "Stopped."
    choose("Vary", "Pivot")
    click("Search")
    settle()
    widget("Proposals").selectRow(0)
    settle()
    assert task().obj.Region.Curve is region.Curve
    assert task().obj.Shape.Edges
    press("Cancel")
    assert (doc.Objects, doc.UndoCount) == (before, 0)


@pytest.mark.slow
def test_the_dual_flow_layout_brings_its_train_and_takes_it_away():
    run_command("CrownWheel")
    settle()
    doc = FreeCAD.ActiveDocument
    choose("Layout", "DualFlow")
    settle()
    assert doc.DualFlowTrain.Shape.Solids
    choose("Layout", "TwoCrown")
    ok()
    assert [obj.Kind for obj in doc.Objects] == ["Worm", "CrownWheel"]
