"""The file round the solids: one part of AP214, in millimetres and radians."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timezone

import numpy as np

from .geometry import FINE_PLACES, Geometry
from .part21 import Entities, listed, real, string


def _context(entities: Entities, uncertainty: float) -> str:
    add = entities.add
    length = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    solid_angle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
    gap = add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(uncertainty, FINE_PLACES)}),{length},\n"
        "'distance_accuracy_value','greatest gap between faces, edges and vertices that meet')"
    )
    return add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({gap}))\n"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('part','3D'))"
    )


def product_file(entities: Entities, solids: Sequence[str], label: str, uncertainty: float) -> bytes:
    """``solids`` are among ``entities``. ``uncertainty`` is in mm."""
    add, name = entities.add, string(label)
    application = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})")
    discipline = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = add(f"PRODUCT({name},\n{name},'',({discipline}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    x, _, z = np.eye(3)
    items = listed([Geometry(entities, FINE_PLACES).placement(np.zeros(3), z, x), *solids])
    context = _context(entities, uncertainty)
    representation = add(f"ADVANCED_BREP_SHAPE_REPRESENTATION({name},\n{items},{context})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
    now = datetime.now(timezone.utc).isoformat(timespec="seconds")
    lines = [
        "ISO-10303-21;",
        "HEADER;",
        "FILE_DESCRIPTION(('MechGeom model'),'2;1');",
        f"FILE_NAME('MechGeom model','{now}',(''),(''),'MechGeom','FreeCAD','');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
        "ENDSEC;",
        "DATA;",
        *entities.lines,
        "ENDSEC;",
        "END-ISO-10303-21;\n",
    ]
    return "\n".join(lines).encode("ascii")
