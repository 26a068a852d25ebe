"""What FreeCAD's start has and has not done. This file imports nothing of the add-on at its top."""

import sys
from pathlib import Path

import FreeCAD
import FreeCADGui


def test_start_registers_the_workbench_and_loads_nothing_heavy():
    assert "MechGeomWorkbench" in FreeCADGui.listWorkbenches()
    assert not {"scipy", "mechgeom", "matplotlib", "freecad_mechgeom.gui.commands"} & set(sys.modules)


def test_package_xml_agrees_with_the_code():
    import mechgeom
    from freecad_mechgeom.dependencies import PYTHON_MIN

    root = Path(FreeCAD.getUserAppDataDir()) / "Mod" / "MechGeom"
    package = FreeCAD.Metadata(str(root / "package.xml"))
    assert package.Version == mechgeom.__version__
    assert "<pythonmin>{}.{}<".format(*PYTHON_MIN) in (root / "package.xml").read_text("utf-8")
    assert (root / package.Icon).is_file()
    assert (root / package.License[0]["file"]).is_file()
    assert package.Content["workbench"][0].Classname in FreeCADGui.listWorkbenches()


def test_another_add_on_keeps_its_core_package(workbench):
    import core
    import freecad_mechgeom

    rotor = freecad_mechgeom.create("GerotorRotor")
    rotor.Document.recompute()
    assert rotor.Shape.isValid()
    assert core.OWNER == "Another"
