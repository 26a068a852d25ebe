"""A failure in words."""

from __future__ import annotations

import traceback

import FreeCAD

from mechgeom.export import ExportError
from mechgeom.framework.errors import DesignError

from .qt import tr


def explain(error: Exception) -> str:
    """One that is not the design's fault also leaves its trace in the report view."""
    if isinstance(error, DesignError | ExportError):
        return str(error)
    FreeCAD.Console.PrintError("".join(traceback.format_exception(error)))
    return tr("MechGeom met a fault of its own ({}). The report view has the details.").format(error)
