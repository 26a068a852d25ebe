"""The papers' graphs. Each is a table whose first column is the abscissa."""

from __future__ import annotations

import numpy as np

from ..framework.parameters import MAX_LENGTH
from ..framework.presentation import Chart, Table, spoken
from ..geometry.frames import Array
from ..geometry.solvers import highest_peak
from .elliptic import EllipticSetup
from .model import GROUPS, NORMAL, RADIAL, Setup

_RATIOS = (2, 3, 4, 5)


def _errors(setup: Setup, offsets: Array) -> Array:
    return np.reshape([abs(setup.at(d).worst().error) for d in offsets.ravel().tolist()], offsets.shape)


def _offsets(setup: Setup, span: float, count: int) -> Array:
    """From zero to past the present offset, on its side, closer together at first."""
    inward = setup.offset < 0
    end = -0.999 * setup.inward_limit.safe if inward else min(max(span, 2 * setup.offset), MAX_LENGTH)
    return np.sort(end * np.linspace(0, 1, count) ** (1 if inward else 2)) + 0.0


def error_by_angle(setup: Setup, center: complex) -> Table:
    found = setup.errors()
    angles = np.degrees(np.angle(found.points[:-1] - center)).round(9) % 360
    order = np.argsort(angles, kind="stable")
    columns = {
        "polar angle (deg)": angles,
        "error (mm)": found.error,
        "shortest distance (mm)": found.distance,
        "x (mm)": found.points.real,
        "y (mm)": found.points.imag,
    }
    return Table({heading: values[order] for heading, values in columns.items()})


def error_by_offset(setup: Setup) -> Table:
    offsets = _offsets(setup, setup.at(0).size / 2, 101 if isinstance(setup, EllipticSetup) else 41)
    return Table({"offset (mm)": offsets, "greatest error (mm)": _errors(setup, offsets)})


def relative_error_by_offset(setup: EllipticSetup) -> Table:
    """Figure 4 of both papers, with the present template among theirs."""
    offsets = 10 * np.linspace(0, 1, 101) ** 2
    columns = {"offset / minor radius": offsets}
    for ratio in sorted({*_RATIOS, round(max(setup.a / setup.b, setup.b / setup.a), 3)}):
        unit = EllipticSetup(setup.group, ratio, 1, 0)
        columns[f"a/b = {ratio:g}"] = _errors(unit, offsets) / (ratio + offsets)
    return Table(columns)


def greatest_relative_error(group: str, ratio: float) -> tuple[float, float]:
    """The offset, in minor radii, at which the relative error peaks, and that peak."""
    unit = EllipticSetup(group, ratio, 1, 0)
    peak = highest_peak(lambda d: _errors(unit, d) / (ratio + d), np.linspace(0, 2 * ratio, 17), 1)
    return float(peak.at), float(peak.value)


def peak_by_ratio() -> Table:
    """Figure 5 of both papers."""
    ratios = np.linspace(1, 10, 37)
    columns, places = {"axis ratio a/b": ratios}, {}
    for group in (NORMAL, RADIAL):
        offsets, columns[spoken(group)] = np.transpose([greatest_relative_error(group, r) for r in ratios])
        places[f"{spoken(group)}: at offset / minor radius"] = offsets
    return Table(columns | places)


def place_by_offset(setup: EllipticSetup) -> Table:
    """Figure 2 of the paper on radial offsets."""
    offsets = np.linspace(0.1, 10, 100)
    columns = {"offset / minor radius": offsets}
    for ratio in _RATIOS:
        points = [EllipticSetup(setup.group, ratio, 1, d).worst().point for d in offsets.tolist()]
        columns[f"a/b = {ratio} (deg)"] = np.degrees(np.angle(points))
    return Table(columns)


def groups_by_offset(setup: EllipticSetup) -> Table:
    """The shortest distance, which is the same measure for all, over offsets that all can make."""
    offsets = _offsets(EllipticSetup(NORMAL, setup.a, setup.b, setup.offset), max(setup.a, setup.b), 61)
    columns = {"offset (mm)": offsets}
    for group in GROUPS:
        distances = [EllipticSetup(group, setup.a, setup.b, d).max_distance() for d in offsets.tolist()]
        columns[f"{spoken(group)} (mm)"] = np.array(distances)
    return Table(columns)


def chart(
    table: Table,
    title: str,
    y_label: str,
    lines: int | None = None,
    marks: dict[str, tuple[float, float]] | None = None,
) -> Chart:
    """So many of the table's columns, or all, against its first."""
    (x_label, x), *rest = table.columns.items()
    drawn = {heading.split(" (")[0]: (x, y) for heading, y in rest[:lines]}
    return Chart(title, x_label, y_label, drawn, marks=marks)
