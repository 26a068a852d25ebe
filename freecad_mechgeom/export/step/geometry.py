"""Points, curves and surfaces as the entities of ISO 10303-42, each moved by a frame."""

from __future__ import annotations

import math

import numpy as np

from mechgeom.geometry.frames import Array, Frame, moved

from .brep_text import Analytic, Curve, GeometryType, Spline, Surface, Swept
from .part21 import Entities, listed, real

#: Decimals of directions, angles, radii and (u, v). A direction is then off by 0.00001 µm at 10 m.
FINE_PLACES = 12


def keeps_normal(surface: Surface) -> bool:
    """Whether the entity's normal is the surface's own. STEP has only right-handed axes."""
    return not isinstance(surface, Analytic) or bool(np.linalg.det(surface.axes) > 0)


def crosses_axis(surface: Analytic) -> bool:
    """Whether it is a torus without a hole. The entity is then its outer sheet alone."""
    return surface.form is GeometryType.TORUS and not surface.sizes[0] > surface.sizes[1]


class Geometry:
    """Coordinates have ``places`` decimals. Methods return the entity's name."""

    def __init__(self, entities: Entities, places: int) -> None:
        self._shared, self._places = entities.shared, places
        self._knots: dict[Spline, str] = {}

    @property
    def rounding(self) -> float:
        """How far anything moves: √3/2 of the last place for points, and 1/4 for each direction's knots."""
        return 1.5 * 10.0**-self._places

    def points(self, points: Array) -> list[str]:
        n = self._places
        return [
            self._shared(f"CARTESIAN_POINT('',({','.join([real(x, n) for x in point])}))")
            for point in np.atleast_2d(points).tolist()
        ]

    def _direction(self, direction: Array) -> str:
        return self._shared(f"DIRECTION('',{listed([real(x, FINE_PLACES) for x in direction.tolist()])})")

    def _vector(self, direction: Array) -> str:
        return self._shared(f"VECTOR('',{self._direction(direction)},1.)")

    def placement(self, origin: Array, axis: Array, x: Array) -> str:
        (point,) = self.points(origin)
        return self._shared(f"AXIS2_PLACEMENT_3D('',{point},{self._direction(axis)},{self._direction(x)})")

    def curve(self, curve: Curve, frame: Frame) -> str:
        if isinstance(curve, Analytic):
            return self._analytic(curve, frame)
        return self._spline_curve(curve, moved(frame, curve.poles))

    def path(self, path: Curve) -> str:
        """A line or a spline in (u, v), as the representation that a PCURVE refers to."""
        if isinstance(path, Analytic):
            curve = self._line(path.origin, path.axes[0])
        else:
            curve = self._spline_curve(path, path.poles)
        context = self._shared(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()"
            "REPRESENTATION_CONTEXT('surface','2D'))"
        )
        return self._shared(f"DEFINITIONAL_REPRESENTATION('',({curve}),{context})")

    def _line(self, origin: Array, direction: Array) -> str:
        return self._shared(f"LINE('',{self.points(origin)[0]},{self._vector(direction)})")

    def _spline_curve(self, curve: Spline, poles: Array) -> str:
        degree, points = curve.knots[0].degree, listed(self.points(poles))
        return self._shared(f"B_SPLINE_CURVE_WITH_KNOTS('',{degree},{points},{self._after_poles(curve)})")

    def surface(self, surface: Surface, frame: Frame) -> str:
        if isinstance(surface, Analytic):
            return self._analytic(surface, frame)
        if isinstance(surface, Swept):
            return self._swept(surface, frame)
        rows = listed([listed(self.points(row)) for row in moved(frame, surface.poles)], 1)
        u, v = surface.knots
        return self._shared(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',{u.degree},{v.degree},{rows},{self._after_poles(surface)})"
        )

    def _analytic(self, item: Analytic, frame: Frame) -> str:
        origin, axes, sizes = moved(frame, item.origin), item.axes @ frame[:3, :3].T, item.sizes
        axis = axes[0]
        if item.form is GeometryType.LINE:
            return self._line(origin, axis)
        if item.form is GeometryType.CONE and sizes[1] < 0:
            # STEP's cone widens along its axis. Either way its normal points outward.
            axis, sizes = -axis, [sizes[0], -sizes[1]]
        values = [self.placement(origin, axis, axes[1]), *(real(size, FINE_PLACES) for size in sizes)]
        if crosses_axis(item):
            return self._shared(f"DEGENERATE_TOROIDAL_SURFACE('',{','.join(values)},.T.)")
        return self._shared(f"{item.form.value}('',{','.join(values)})")

    def _swept(self, surface: Swept, frame: Frame) -> str:
        curve, direction = self.curve(surface.curve, frame), frame[:3, :3] @ surface.direction
        if surface.origin is None:
            return self._shared(f"SURFACE_OF_LINEAR_EXTRUSION('',{curve},{self._vector(direction)})")
        (origin,) = self.points(moved(frame, surface.origin))
        axis = self._shared(f"AXIS1_PLACEMENT('',{origin},{self._direction(direction)})")
        return self._shared(f"SURFACE_OF_REVOLUTION('',{curve},{axis})")

    def _after_poles(self, spline: Spline) -> str:
        """The attributes that are the same wherever the spline stands: form, closure and knots."""
        if spline not in self._knots:
            closed, counts, values = [], [], []
            for axis, knots in enumerate(spline.knots):
                poles = np.moveaxis(spline.poles, axis, 0)
                closed.append(".T." if abs(poles[0] - poles[-1]).max() < 10.0**-self._places else ".F.")
                counts.append(listed([str(count) for count in knots.counts.tolist()], 40))
                places = self._knot_places(poles, knots.degree, np.repeat(knots.values, knots.counts))
                values.append(listed([real(value, places) for value in knots.values.tolist()]))
            flags = ",".join([".UNSPECIFIED.", *closed, ".F."])
            self._knots[spline] = f"{flags},\n" + ",\n".join([*counts, *values]) + ",.UNSPECIFIED."
        return self._knots[spline]

    def _knot_places(self, poles: Array, degree: int, knots: Array) -> int:
        """Decimals that keep the knots apart, and move the spline under 1/4 of a coordinate's last place.

        Shifting every knot by up to d moves a spline by up to d times its greatest speed, which the poles of
        its derivative bound. ``poles`` has the knots' direction first.
        """
        steps = np.linalg.norm(np.diff(poles, axis=0), axis=-1).reshape(len(poles) - 1, -1).max(axis=1)
        speed = (degree * steps / (knots[degree + 1 : -1] - knots[1 : -degree - 1])).max()
        nearest = np.diff(np.unique(knots)).min()
        return math.ceil(math.log10(max(2 * speed * 10.0**self._places, 100 / nearest, 10)))
