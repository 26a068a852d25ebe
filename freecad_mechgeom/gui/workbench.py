"""The workbench. Importing this is part of FreeCAD's start, so it must stay light."""

from __future__ import annotations

import FreeCAD
import FreeCADGui

from ..dependencies import missing_message
from ..resources import ROOT, icon


class MechGeomWorkbench(FreeCADGui.Workbench):
    MenuText = "MechGeom"
    ToolTip = "Gerotors, worm drives, hobs, dwell linkages and ellipsographs"
    Icon = icon("MechGeom")

    def Initialize(self) -> None:
        FreeCADGui.addLanguagePath(str(ROOT / "translations"))
        FreeCADGui.updateLocale()
        if missing_message():
            return
        from .commands import register_commands
        from .toolbars import buttons_for

        families, tools = register_commands()
        for title, names in families.items():
            self.appendToolbar(title, buttons_for(names))
            self.appendMenu(["MechGeom", title], names)
        self.appendToolbar("MechGeom tools", buttons_for(tools))
        self.appendMenu("MechGeom", ["Separator", *tools])

    def Activated(self) -> None:
        if message := missing_message():
            from .messages import tell

            FreeCAD.Console.PrintWarning(message + "\n")
            tell(message)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    FreeCADGui.addWorkbench(MechGeomWorkbench())
