"""The script by which a FreeCAD tells of itself. It runs beside a copy of dependencies.py."""

import json
import os
import runpy
import sys


def tell() -> None:
    import FreeCAD

    ask = runpy.run_path("dependencies.py")
    packages = ask["lacking"]("numpy", "scipy", "matplotlib")
    facts = {
        "version": ".".join(FreeCAD.Version()[:3]),
        "mod": os.path.join(FreeCAD.getUserAppDataDir(), "Mod"),
        "missing": ask["missing_message"](),
        "too_old": ask["too_old"](),
        "python_version": "{}.{}".format(*sys.version_info),
        "requirements": packages and packages + ask["numpy_pin"](),
    }
    with open("facts.json", "w", encoding="ascii") as file:
        json.dump(facts, file)


# FreeCAD imports a script rather than running it as __main__.
if os.path.basename(__file__) == "mechgeom_probe.py":
    tell()
