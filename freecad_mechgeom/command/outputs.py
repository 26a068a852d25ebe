"""The files that ``-o`` asks for: all of them, or none."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from mechgeom import export
from mechgeom.export.files import save, writable
from mechgeom.export.mesh import DEFLECTION
from mechgeom.export.sampling import CHORD_TOLERANCE
from mechgeom.framework.parameters import Parameter
from mechgeom.framework.spec import Spec

from . import values
from .job import Document, Piece


class Outputs:
    """Made before any long work, so that a bad name or option is refused at once."""

    def __init__(self, options: argparse.Namespace) -> None:
        def number(parameter: Parameter) -> float:
            words = getattr(options, parameter.name)
            return parameter.checked(values.read(parameter, " ".join(words))) if words else parameter.default

        self.options = options
        self.chord_tolerance, self.deflection = number(CHORD_TOLERANCE), number(DEFLECTION)
        self.paths = list(dict.fromkeys(Path(os.path.expanduser(name)) for name in options.output))
        known = export.SOLID_SUFFIXES + export.SUFFIXES
        for path in self.paths:
            if path.suffix.lower() not in known:
                raise export.unknown_format(path.suffix, known)
            writable(path)

    def write(self, design: Spec) -> list[Path]:
        options = self.options
        choices = {name: getattr(options, name) for name in ("profile", "table", "chart", "label", "arcs")}
        solid = [path for path in self.paths if path.suffix.lower() in export.SOLID_SUFFIXES]
        files = {
            path: export.render(design, path.suffix, chord_tolerance=self.chord_tolerance, **choices)
            for path in self.paths
            if path not in solid
        }
        if solid:
            from .launch import run

            pieces = [Piece(path.suffix, [0], options.with_parents) for path in solid]
            document = Document([design], pieces, options.label, self.deflection)
            files.update(zip(solid, run([document]), strict=True))
        save(files)
        return self.paths
