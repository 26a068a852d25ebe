"""What each link looks like, as lines or as a plate with holes. Points are complex, in the link's frame."""

from __future__ import annotations

import cmath
from typing import NamedTuple

from ..geometry.lines_and_arcs import LineOrArc
from ..geometry.tolerances import PROFILE
from .links import Link, LinkRole

#: Millimetres. Less than this round a hole is no wall.
THINNEST_WALL = 1e-5
#: The space between layers, as a share of their thickness.
_GAP = 0.1
#: A joint off the line of the other two by less than this share of the width leaves the plate a bar.
_NEARLY_IN_LINE = 0.02
#: In link widths: the slider's block, and the foot under a fixed pivot.
_BLOCK = (1 - 0.6j, 1 + 0.6j, -1 + 0.6j, -1 - 0.6j)
_FOOT = (0j, -0.6 - 1j, 0.6 - 1j)


class LinkPlate(NamedTuple):
    """``outline`` is anticlockwise; ``bottom`` is the z of the lower face."""

    outline: list[LineOrArc]
    holes: tuple[complex, ...]
    hole_diameter: float
    bottom: float
    thickness: float


def polylines(link: Link, width: float) -> list[list[complex]]:
    """The link as in a kinematic diagram. A closed line ends on its first point."""
    if link.role is LinkRole.FRAME:
        return [[joint + width * corner for corner in (*_FOOT, _FOOT[0])] for joint in link.joints]
    if link.role is LinkRole.SLIDER:
        return [[width * corner for corner in (*_BLOCK, _BLOCK[0])]]
    if len(_hull(link.joints, 1e-6)) == 2:
        return [sorted(link.joints, key=lambda joint: joint.real)]
    return [[*link.joints, link.joints[0]]]


def plate(link: Link, width: float, thickness: float, hole: float) -> LinkPlate:
    if link.role is LinkRole.SLIDER:
        outline = [LineOrArc(width * _BLOCK[k], width * _BLOCK[(k + 1) % 4]) for k in range(4)]
    else:
        # A joint that is left out of the hull keeps at least half of its wall.
        slack = min(_NEARLY_IN_LINE * width, (width - hole) / 4)
        outline = _rounded(_hull(link.joints, slack), width / 2)
    return LinkPlate(outline, link.joints, hole, thickness * (link.layer * (1 + _GAP) + _GAP / 2), thickness)


def _hull(joints: tuple[complex, ...], slack: float) -> list[complex]:
    """Up to three joints, anticlockwise. One that is in line between the others is left out."""
    if len(joints) < 3:
        return list(joints)
    a, b, c = max((joints[k:] + joints[:k] for k in range(3)), key=lambda three: abs(three[1] - three[0]))
    height = ((c - a) / (b - a)).imag * abs(b - a)
    return [a, b] if abs(height) <= slack else [a, b, c] if height > 0 else [b, a, c]


def _rounded(corners: list[complex], radius: float) -> list[LineOrArc]:
    """The outline at ``radius`` round an anticlockwise polygon, a line or a point."""
    if len(corners) == 1:
        return [LineOrArc(corners[0] + radius, corners[0] + radius, corners[0], cmath.tau)]
    arcs = []
    for k, here in enumerate(corners):
        sides = here - corners[k - 1], corners[(k + 1) % len(corners)] - here
        before, after = (-1j * radius * side / abs(side) for side in sides)
        # An arc too short to be an edge shrinks to its first point.
        after = after if abs(after - before) > PROFILE else before
        arcs.append(LineOrArc(here + before, here + after, here, abs(cmath.phase(after / before))))
    outline = []
    for arc, following in zip(arcs, arcs[1:] + arcs[:1], strict=True):
        outline += [arc] * (arc.start != arc.end) + [LineOrArc(arc.end, following.start)]
    return outline
