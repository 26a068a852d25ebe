"""Gashed and cam-relieved teeth on a thread. Angles are in radians; points across the axis are complex.

The hob cuts turning clockwise about +Z, so a tooth lies anticlockwise of its rake face. All teeth
are congruent: this describes the one whose tip is on +X, and ``place`` gives the others.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..framework.presentation import Profile
from ..geometry.fitting import Curve, segment
from ..geometry.frames import TAU, Array, Frame, cylindrical, shift, stack, turn
from ..geometry.helicoid import Helicoid


class Wall(NamedTuple):
    """A side of a gash at z = 0: a line from its foot, outward."""

    foot: complex
    direction: complex

    @property
    def offset(self) -> float:
        return (self.foot / self.direction).imag

    def angle(self, radius: Array) -> Array:
        """The polar angle at which the line reaches ``radius``."""
        return cmath.phase(self.direction) + np.arcsin(np.clip(self.offset / radius, -1, 1))

    def height(self, radius: Array) -> Array:
        """The distance from the foot at which it does."""
        return np.sqrt(radius**2 - self.offset**2) - (self.foot / self.direction).real


class Floor(NamedTuple):
    """The arc from one tooth's back to the next one's face."""

    centre: complex
    start: complex
    sweep: float

    def __call__(self, t: Array) -> Array:
        return self.centre + (self.start - self.centre) * np.exp(1j * self.sweep * t)


@dataclass(frozen=True, eq=False)
class Teeth:
    thread: Helicoid
    gashes: int
    helical: bool
    rake: float
    clearance: float
    #: Between a gash's two walls.
    gash_angle: float
    fillet: float
    #: One tooth on a round bar.
    single: bool = False

    @property
    def pieces(self) -> tuple[Curve, ...]:
        return self.thread.centred

    @cached_property
    def blank(self) -> Curve:
        """What stands in for a tooth that is removed: a pitch of root."""
        start = self.pieces[0](np.zeros(1))[0]
        return segment(start, np.add(start, (0.0, self.thread.pitch)))

    @cached_property
    def section(self) -> Array:
        """(radius, z) densely over ``pieces``."""
        t = np.linspace(0, 1, 241)
        return np.concatenate([self.pieces[0](t[:1]), *(piece(t[1:]) for piece in self.pieces)])

    @property
    def mid_radius(self) -> float:
        return (self.thread.tip_radius + self.thread.root_radius) / 2

    @cached_property
    def twist(self) -> float:
        """Turn of a gash for each mm along Z. Helical gashes are square to the thread half way down it."""
        return -self.thread.advance / self.mid_radius**2 if self.helical else 0.0

    @cached_property
    def stretch(self) -> float:
        """Turn against the gashes for each radian along the thread."""
        return 1 - self.twist * self.thread.advance

    @property
    def cam_drop(self) -> float:
        """Fall of the relief from one cutting edge to the next."""
        return TAU * self.thread.tip_radius / self.gashes * math.tan(self.clearance)

    @cached_property
    def relief(self) -> float:
        """Fall for each radian along the thread."""
        return self.cam_drop * self.gashes / TAU * self.stretch

    # The gash

    @property
    def _fillet_distance(self) -> float:
        """From the axis to the centre of the gash's round bottom."""
        return self.thread.root_radius - self.cam_drop - 0.25 * self.fillet

    @property
    def core_radius(self) -> float:
        """Radius at the bottom of the gashes."""
        return self._fillet_distance - self.fillet

    @property
    def face_offset(self) -> float:
        """Distance of the rake face from the axis."""
        return self.thread.tip_radius * math.sin(self.rake)

    @cached_property
    def face(self) -> Wall:
        direction = cmath.exp(-1j * self.rake)
        if self.single:
            return self._down_to_core(direction, self.face_offset)
        along = math.sqrt(self._fillet_distance**2 - (self.face_offset - self.fillet) ** 2)
        return Wall(direction * complex(along, self.face_offset), direction)

    @cached_property
    def back(self) -> Wall:
        """The tooth's back, which is the other wall of the next gash."""
        along = math.sqrt(self._fillet_distance**2 - (self.face_offset - self.fillet) ** 2)
        centre = cmath.exp(-1j * self.rake) * complex(along, self.face_offset - self.fillet)
        onward, direction = cmath.exp(1j * TAU / self.gashes), cmath.exp(-1j * (self.rake + self.gash_angle))
        wall = Wall((centre - 1j * direction * self.fillet) * onward, direction * onward)
        return self._down_to_core(wall.direction, wall.offset) if self.single else wall

    def _down_to_core(self, direction: complex, offset: float) -> Wall:
        return Wall(
            direction * complex(math.sqrt(max(self.core_radius**2 - offset**2, 0)), offset), direction
        )

    @property
    def floor(self) -> Floor:
        foot = self.back.foot
        if self.single:
            return Floor(0j, foot, cmath.phase(self.face.foot / foot) % TAU)
        return Floor(foot + 1j * self.back.direction * self.fillet, foot, self.gash_angle - math.pi)

    # The tooth

    def edge_angle(self, radius: Array, z: Array) -> Array:
        """How far round the thread its axial section's points meet the rake face."""
        return (self.face.angle(radius) + self.twist * z) / self.stretch

    def behind(self, radius: Array, wall: Wall) -> Array:
        """How far round the relief runs from the cutting edge, at ``radius``, until it meets a wall."""
        face, span = self.face.angle(radius), np.zeros_like(radius)
        for _ in range(30):
            lowered = radius - self.relief * span
            miss = self.stretch * span + face - wall.angle(lowered)
            lean = wall.offset / (lowered * np.sqrt(np.maximum(lowered**2 - wall.offset**2, 1e-12)))
            span = span - miss / (self.stretch - self.relief * lean)
            if abs(miss).max() < 1e-13:
                return span
        return span * np.nan

    def relieved(self, section: Array, share: Array | float) -> Array:
        """Points of the land behind (radius, z): ``share`` is 0 on the cutting edge and 1 at the heel."""
        radius, z = section[..., 0], section[..., 1]
        span = share * self.behind(radius, self.back)
        angle = self.edge_angle(radius, z) + span
        return cylindrical(radius - self.relief * span, angle, z + self.thread.advance * angle)

    def edge_profile(self) -> Profile:
        """The cutting edge in the rake face. A helical face is unrolled half way down the tooth."""

        def edge(piece: Curve) -> Curve:
            def points(t: Array) -> Array:
                x, y, z = self.relieved(piece(t), 0.0).T
                return stack(z * math.sqrt(self.stretch), np.sqrt(x**2 + y**2 - self.face_offset**2))

            return points

        return Profile([edge(piece) for piece in self.pieces], axes=("along", "height"))

    def place(self, gash: int, tooth: int) -> Frame:
        """The screw that carries this tooth to the one ``tooth`` pitches along another gash."""
        along = tooth * self.thread.pitch
        angle = (TAU * gash / self.gashes + self.twist * along) / self.stretch
        return shift(z=along + self.thread.advance * angle) @ turn(angle)

    def stands(self, gash: int, tooth: int, length: float) -> bool:
        """Whether a hob of this length holds at least half of the tooth, from edge to heel."""
        if self.single:
            return gash == tooth == 0
        edge = self.place(gash, tooth)[2, 3]
        return max(abs(edge), abs(edge + self.land_advance)) <= length / 2

    @cached_property
    def tip_land(self) -> float:
        """The angle that the land spans at the tip."""
        return float(self.behind(np.array([self.thread.tip_radius]), self.back)[0])

    @property
    def land_advance(self) -> float:
        return self.thread.advance * self.tip_land

    def runs_forward(self, share: float) -> bool:
        """Whether the cutting edge (0) or the heel (1) advances along Z all the way, with no overhang."""
        return bool((np.diff(self.relieved(self.section, share)[:, 2]) > 0).all())

    def side_clearances(self) -> tuple[Array, Array]:
        """Radii along the edge, and there the angle between the land and the thread that it must clear."""
        rise, run = np.diff(self.section, axis=0).T
        radius, h = self.section[1:, 0] - rise / 2, self.thread.advance
        radial = run / np.sqrt(run**2 + rise**2 * (1 + (h / radius) ** 2))
        return radius, np.arctan(self.relief * radial / np.hypot(radius, h))

    def resharpened(self, ground: float, offset: float) -> Array:
        """The ``section`` once the face, ``offset`` from the axis, is ``ground`` mm back at the tip."""
        tip = self.thread.tip_radius
        at_tip = ground / tip
        direction = at_tip - math.asin(offset / (tip - self.relief * at_tip / self.stretch))
        wall = Wall(1j * offset * cmath.exp(1j * direction), cmath.exp(1j * direction))
        radius, z = self.section.T
        return np.c_[radius - self.relief * self.behind(radius, wall), z]

    def ground_share(self, wheel_diameter: float) -> float:
        """How much of the land at the root a relief-grinding wheel reaches before it hits the next tooth."""
        root = self.thread.root_radius
        share = np.linspace(0, 1, 201)
        span = share * self.behind(np.array([root]), self.back)
        radius = root - self.relief * span
        normal = (radius + 1j * self.relief) / np.hypot(radius, self.relief)
        centre = (radius + wheel_diameter / 2 * normal) * np.exp(1j * span)
        hits = abs(centre - root * cmath.exp(1j * TAU / self.gashes / self.stretch)) < wheel_diameter / 2
        return float(share[max(hits.argmax() - 1, 0)]) if hits.any() and not self.single else 1.0
