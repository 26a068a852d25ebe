"""The links of the six-bar: their joints, each in its own frame, and where a crank angle puts them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..geometry.frames import Frame, shift, turn
from .base import FourBar, SliderCrank
from .dyad import Dyad

#: Millimetres. Joints nearer than this share a pin.
_SAME_PIN = 1e-4


class LinkRole(Enum):
    OUTPUT = auto()
    CONNECTING_LINK = auto()
    COUPLER = auto()
    CRANK = auto()
    ROCKER = auto()
    SLIDER = auto()
    FRAME = auto()


@dataclass(frozen=True)
class Link:
    """``joints`` are complex, with the first at the link's own origin. The frame is in layer -1."""

    role: LinkRole
    joints: tuple[complex, ...]
    layer: int


def links_of(base: SliderCrank | FourBar | None, dyad: Dyad) -> list[Link]:
    """Each has a layer to itself, so that no two can collide. The fixed one is last."""
    moving = {LinkRole.OUTPUT: [0, dyad.length], LinkRole.CONNECTING_LINK: [0, dyad.arc.radius]}
    fixed = [dyad.pivot]
    if base is not None:
        moving |= {LinkRole.COUPLER: [0, base.coupler, base.point], LinkRole.CRANK: [0, base.crank]}
        moving |= {LinkRole.ROCKER: [0, base.rocker]} if isinstance(base, FourBar) else {LinkRole.SLIDER: [0]}
        fixed += [0j, base.ground] if isinstance(base, FourBar) else [0j]
    links = [Link(role, _distinct(joints), layer) for layer, (role, joints) in enumerate(moving.items())]
    return [*links, Link(LinkRole.FRAME, _distinct([joint - fixed[0] for joint in fixed]), -1)]


def _distinct(joints: list) -> tuple[complex, ...]:
    """Joints that coincide share a pin."""
    return tuple(
        complex(joint)
        for k, joint in enumerate(joints)
        if all(abs(joint - other) > _SAME_PIN for other in joints[:k])
    )


def link_frames(base: SliderCrank | FourBar | None, dyad: Dyad, angle: float) -> list[Frame]:
    """In the order of ``links_of``, for a crank angle in radians."""
    point, pin = complex(dyad.path(angle)), complex(dyad.pin(angle))
    ends = [(dyad.pivot, pin), (point, pin)]
    if base is not None:
        crank_pin, far_pin, _ = map(complex, base.joints(angle))
        ends += [(crank_pin, far_pin), (0j, crank_pin)]
        ends.append((complex(base.ground), far_pin) if isinstance(base, FourBar) else (far_pin, far_pin + 1))
    ends.append((dyad.pivot, dyad.pivot + 1))
    return [shift(start.real, start.imag) @ turn(float(np.angle(end - start))) for start, end in ends]
