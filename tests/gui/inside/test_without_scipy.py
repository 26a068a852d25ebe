import FreeCADGui

from gui_driver import QtWidgets, find, pump, report_view


def test_the_workbench_names_what_is_missing_and_the_cure():
    FreeCADGui.activateWorkbench("MechGeomWorkbench")
    pump(0.1)
    (box,) = find(QtWidgets.QMessageBox)
    assert "needs scipy" in box.text()
    assert "scipy" in box.text().splitlines()[-1] and "install" in box.text().splitlines()[-1]
    assert "Traceback" not in report_view().toPlainText()
