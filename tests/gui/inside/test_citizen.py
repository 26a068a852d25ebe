"""MechGeom among FreeCAD's other workbenches."""

from pathlib import Path

import FreeCAD
import FreeCADGui
import pytest

from freecad_mechgeom.resources import ROOT
from gui_driver import (
    QtCore,
    QtGui,
    QtWidgets,
    double_click,
    find,
    ok,
    press,
    pump,
    report_view,
    run_command,
    select,
    settle,
    task,
    type_into,
    wait_for,
    widget,
)


def test_a_spreadsheet_drives_an_input_and_reads_a_result(make):
    sheet = FreeCAD.newDocument().addObject("Spreadsheet::Sheet", "Sizes")
    sheet.set("A1", "=12.0005 mm")
    rotor = make("GerotorRotor", Width="Sizes.A1")
    report = rotor.Document.addObject("Spreadsheet::Sheet", "Report")
    report.set("A1", "=GerotorRotor.TipRadius * 2")
    double_click(rotor)
    assert (widget("Width").text(), widget("Width").isReadOnly()) == ("12.0005 mm", True)
    type_into("PinRadius", "7")
    ok()
    assert (report.A1.Value, rotor.Width.Value) == (52, 12.0005)


def test_a_link_shows_the_part_and_stands_for_it_in_commands(make):
    rotor = make("GerotorRotor")
    link = rotor.Document.addObject("App::Link", "Link")
    link.LinkedObject = rotor
    rotor.Document.recompute()
    assert link.ViewObject.getBoundingBox().ZLength == pytest.approx(10, abs=0.01)
    select(link)
    run_command("GerotorStator")
    ok()
    assert rotor.Document.GerotorStator.Rotor is rotor
    double_click(link)
    type_into("Width", "15")
    ok()
    assert link.ViewObject.getBoundingBox().ZLength == pytest.approx(15, abs=0.01)


def test_techdraw_draws_a_part(make):
    rotor = make("GerotorRotor", BoreDiameter=10)
    doc = rotor.Document
    page = doc.addObject("TechDraw::DrawPage", "Page")
    page.Template = doc.addObject("TechDraw::DrawSVGTemplate", "Template")
    templates = (Path(FreeCAD.getResourceDir()) / "Mod/TechDraw/Templates").rglob("A4_Land*.svg")
    page.Template.Template = str(min(templates))
    view = doc.addObject("TechDraw::DrawViewPart", "View")
    page.addView(view)
    view.Source = [rotor]
    doc.recompute()
    wait_for(lambda: len(view.getVisibleEdges()) > rotor.Lobes, 20)
    pump(0.5)
    # Debian leaves out some of TechDraw's fonts.
    assert all("font" in line for line in report_view().toPlainText().splitlines())
    report_view().clear()


def test_transform_is_still_freecads_own(make):
    rotor = make("GerotorRotor")
    FreeCADGui.ActiveDocument.setEdit(rotor, 1)
    pump()
    assert FreeCADGui.Control.activeDialog()
    assert task() is None
    assert not FreeCADGui.Command.get("MechGeom_GerotorRotor").isActive()
    FreeCADGui.ActiveDocument.resetEdit()


class Shouting(QtCore.QTranslator):
    def translate(self, context, text, *_):
        return (
            text.upper().replace("{:.1F}", "{:.1f}").replace("{:.0F}", "{:.0f}")
            if context == "MechGeom"
            else None
        )

    def isEmpty(self):
        return False


def test_every_word_of_a_panel_passes_through_the_translator(make):
    stator = make("GerotorStator", Label="S")
    stator.Rotor.Label = "R"
    translator = Shouting()
    QtWidgets.QApplication.installTranslator(translator)
    try:
        double_click(stator)
        settle()
        form = task().form
        texts = [
            w.text()
            for w in form.findChildren(QtWidgets.QLabel) + form.findChildren(QtWidgets.QAbstractButton)
        ]
        press("Cancel")
    finally:
        QtWidgets.QApplication.removeTranslator(translator)
    assert "PIN CIRCLE RADIUS" in texts
    assert [text for text in texts if text != text.upper() and not any(map(str.isdigit, text))] == []
    assert not find(QtWidgets.QWidget, "Clearance")


@pytest.mark.parametrize("path", sorted((ROOT / "icons").glob("*.svg")), ids=lambda path: path.stem)
def test_icons_stand_out_on_light_and_dark(path):
    image = QtGui.QIcon(str(path)).pixmap(24, 24).toImage()
    pixels = (image.pixelColor(x, y) for x in range(24) for y in range(24))
    greys = [QtGui.qGray(pixel.rgb()) for pixel in pixels if pixel.alpha() > 200]
    for background in (240, 50):
        assert sum(abs(grey - background) > 70 for grey in greys) > 40


def test_a_sketch_stays_on_a_wheels_end_face_when_the_teeth_change(make):
    wheel = make("WormWheel", Teeth=24)
    sketch = wheel.Document.addObject("Sketcher::SketchObject", "Sketch")
    setattr(
        sketch, "AttachmentSupport" if hasattr(sketch, "AttachmentSupport") else "Support", [(wheel, "Face2")]
    )
    sketch.MapMode = "FlatFace"
    wheel.Document.recompute()
    before = wheel.Placement.inverse() * sketch.Placement
    double_click(wheel)
    type_into("Teeth", "27")
    ok()
    after = wheel.Placement.inverse() * sketch.Placement
    assert (wheel.Teeth, sketch.isValid()) == (27, True)
    assert pytest.approx(before.Matrix.A, abs=1e-6) == after.Matrix.A
    assert after.Base.z == pytest.approx(wheel.EffectiveFaceWidth.Value / 2)
