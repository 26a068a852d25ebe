"""freecad.gears' nearest objects to the benchmark's worm and wheel, from a checkout in ``folder``."""

import importlib
import os
import sys
from typing import Any

import FreeCAD
import Part


def _made(folder: str, kind: str, **properties: float) -> Any:
    sys.path.append(folder)
    package = importlib.import_module("freecad")
    package.__path__ = [*package.__path__, os.path.join(folder, "freecad")]
    package.app, package.part = FreeCAD, Part
    obj = FreeCAD.newDocument().addObject("Part::FeaturePython", kind)
    getattr(importlib.import_module(f"freecad.gears.{kind.lower()}"), kind)(obj)
    for name, value in properties.items():
        setattr(obj, name, value)
    return obj


def worm(folder: str) -> Any:
    return _made(folder, "WormGear", module=2, num_teeth=1, diameter=20, height=200)


def helical_gear(folder: str) -> Any:
    return _made(folder, "InvoluteGear", module=2, num_teeth=40, helix_angle=11.31, height=18)
