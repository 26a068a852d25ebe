"""The ellipsograph: its inputs, its results, and what it shows."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import ClassVar, Literal

import numpy as np

from ..framework.errors import Caution, DesignError, FitError, below
from ..framework.parameters import MAX_LENGTH, Type, choice, flag, length, number, outline
from ..framework.presentation import BLUE, GREEN, ORANGE, RED, Chart, Overlay, Profile, Table
from ..framework.remedies import Remedy, first_cure
from ..framework.spec import Spec, figure
from ..geometry.frames import xy
from ..geometry.outline import Outline
from ..geometry.tolerances import ELLIPSE_AS_SKETCH
from . import graphs
from .allowance import largest_offset, largest_offset_to_target
from .elliptic import EllipticSetup, offset_ellipse
from .grades import GRADES, size_steps, standard_tolerance
from .model import EXACT, GROUPS, NORMAL, RADIAL, DrawnCurve, GreatestError
from .sketch import ConvexSketch, convex_sketch
from .sketched import SketchedSetup, clearance

_OFFSETS = ("group", NORMAL, RADIAL)
_NO_GRADE = "None"
#: Millimetres. An origin nearer than this to a curve is on it.
_LEAST_CLEARANCE = 0.001
#: Millimetres. Below this an error is the noise of a sketch's fit.
_NOISE = 1e-5


@lru_cache(maxsize=8)
def _elliptic_sketch(a: float, b: float) -> ConvexSketch:
    return ConvexSketch(list(offset_ellipse(NORMAL, a, b, 0, ELLIPSE_AS_SKETCH).pieces))


@dataclass(frozen=True, kw_only=True)
class Ellipsograph(Spec):
    """The curve that an instrument or a cutter offset really draws from an ellipse, and its error."""

    role: ClassVar[Literal["solid", "profile", "display"]] = "profile"

    group: str = choice(
        GROUPS,
        "How the template is enlarged: to scale, along its normals (a cutter offset), along its radii, "
        "or by projecting a tilted disc.",
        default=NORMAL,
        main=True,
    )
    major_radius: float = length(60, "The elliptical template's semi-axis along X.", 0.01, main=True)
    minor_radius: float = length(40, "The elliptical template's semi-axis along Y.", 0.01, main=True)
    offset: float = length(
        10, "How much the template is enlarged; negative is inward.", -MAX_LENGTH, main=True
    )
    tolerance: float = length(
        0.1,
        "The greatest error that passes, to either side.",
        1e-4,
        1000,
        main=True,
        when=("tolerance_grade", _NO_GRADE),
    )
    tolerance_grade: str = choice(
        (_NO_GRADE, *GRADES),
        "An ISO 286 grade on the target's major diameter, in place of Tolerance. Half its width passes.",
        main=True,
    )
    template: Outline | None = outline(
        "A closed convex curve to follow in place of the ellipse. Radii run from the origin.",
        group="Sketches",
        when=_OFFSETS,
    )
    target: Outline | None = outline(
        "The closed convex curve that is wanted. Without one, it is the template stretched by the "
        "offset each way along X and Y.",
        group="Sketches",
        when=_OFFSETS,
    )
    show_template: bool = flag(False, "Draw the template.", group="Display")
    show_target: bool = flag(False, "Draw the true ellipse, or the target curve.", group="Display")
    show_comb: bool = flag(False, "Draw the error as a magnified comb.", group="Display")
    show_worst_points: bool = flag(False, "Mark where the error is greatest.", group="Display")
    comb_scale: float = number(0, "How much the comb magnifies.", 0.01, 1e6, zero="chosen", group="Display")

    def check(self) -> None:
        setup = self.setup
        if self.offset < 0 and not -self.offset < (limit := setup.inward_limit).depth:
            depth, cause = below(limit.safe), f"{-self.offset:g} mm inward {limit.effect}"
            if depth < 1e-6:
                raise DesignError("offset", f"{cause}, as does any inward offset", "0 mm or more", 0.0)
            raise DesignError("offset", cause, f"at most {depth:g} mm inward ({-depth:g} mm)", -depth)
        _ = self.effective_tolerance

    @property
    def _follows_sketch(self) -> bool:
        return self.template is not None and self.group in _OFFSETS

    @cached_property
    def setup(self) -> EllipticSetup | SketchedSetup:
        if self.group not in _OFFSETS or not (self.template or self.target):
            return EllipticSetup(self.group, self.major_radius, self.minor_radius, self.offset)
        template = self._sketch("template") or _elliptic_sketch(self.major_radius, self.minor_radius)
        return SketchedSetup(self.group, template, self._sketch("target"), self.offset)

    def _sketch(self, name: str) -> ConvexSketch | None:
        if (curve := getattr(self, name)) is None:
            return None
        if not isinstance(curve, Outline):
            raise DesignError(name, f"{curve!r} is not a curve", "an Outline, or None")
        sketch = convex_sketch(curve, name)
        if self.group == RADIAL and not clearance(sketch) >= _LEAST_CLEARANCE:
            cause = "the origin, from which the radii run, is not inside the curve"
            raise DesignError(name, cause, "a curve drawn round the origin")
        return sketch

    @property
    def _ellipse(self) -> EllipticSetup | None:
        return self.setup if isinstance(self.setup, EllipticSetup) else None

    @cached_property
    def _worst(self) -> GreatestError:
        return self.setup.worst()

    @property
    def _center(self) -> complex:
        """Polar angles are taken about this."""
        if isinstance(self.setup, SketchedSetup) and self.group == NORMAL:
            return self.setup.template.box[0]
        return 0j

    @cached_property
    def drawing(self) -> DrawnCurve:
        """The drawn curve."""
        return self.setup.drawing()

    def fit(self) -> None:
        _ = self.drawing.edges

    def shape_key(self) -> object:
        return self.group, self.major_radius, self.minor_radius, self.offset, self.template

    @figure(Type.LENGTH)
    def max_error(self) -> float:
        """The greatest error: along the radius for a radial offset, else along the normal."""
        return abs(self._worst.error)

    @figure(Type.LENGTH)
    def signed_error(self) -> float:
        """The greatest error, positive if the drawn curve is outside the target there."""
        return self._worst.error

    @figure(Type.POINT)
    def worst_point(self) -> tuple[float, float]:
        """A point of the drawn curve at which the error is greatest."""
        return self._worst.point.real, self._worst.point.imag

    @figure(Type.ANGLE)
    def worst_angle(self) -> float:
        """The polar angle of that point, from +X."""
        return math.degrees(cmath.phase(self._worst.point - self._center)) % 360

    @figure(Type.NUMBER)
    def relative_error(self) -> float:
        """The greatest error over the target's major radius."""
        return 2 * self.max_error / self.setup.size

    @figure(Type.LENGTH)
    def limit_error(self) -> float | None:
        """What the greatest error tends to for large outward offsets. Not given for sketches."""
        return self._ellipse.limit_error() if self._ellipse else None

    @figure(Type.LENGTH)
    def max_distance(self) -> float:
        """How far the drawn curve strays from the target by the shortest way: one measure for all groups."""
        return float(np.minimum(self.setup.max_distance(), self.max_error))

    @figure(Type.LENGTH)
    def drawn_major_radius(self) -> float | None:
        """The semi-axis along X of the drawn curve and of the true ellipse. Not given for sketches."""
        return self._ellipse.radii[0] if self._ellipse else None

    @figure(Type.LENGTH)
    def drawn_minor_radius(self) -> float | None:
        """The same along Y. Similarity keeps the ratio of the axes, so this grows by less than the offset."""
        return self._ellipse.radii[1] if self._ellipse else None

    @figure(Type.ANGLE)
    def tilt_angle(self) -> float | None:
        """For exact projection, the angle between the disc and the paper."""
        if not self._ellipse or self.group != EXACT:
            return None
        return math.degrees(math.acos(min(self._ellipse.radii) / max(self._ellipse.radii)))

    def _allowed(self, size: float) -> float:
        if self.tolerance_grade == _NO_GRADE:
            return self.tolerance
        width = standard_tolerance(self.tolerance_grade, size)
        if width is None:
            cause = f"ISO 286 has no {self.tolerance_grade} for a size of {size:.6g} mm"
            raise DesignError("tolerance_grade", cause, f"{_NO_GRADE}, and a Tolerance in mm", _NO_GRADE)
        # The grade limits a diameter, and the curve errs at both of its ends.
        return width / 2

    @figure(Type.LENGTH)
    def effective_tolerance(self) -> float:
        """The greatest error that passes: Tolerance, or half the width of the grade."""
        return self._allowed(self.setup.size)

    @figure(Type.FLAG)
    def passes(self) -> bool:
        """Whether the greatest error is within the tolerance."""
        return self.max_error <= self.effective_tolerance

    @figure(Type.LENGTH)
    def max_offset(self) -> float | None:
        """The largest offset that passes, on the side of Offset: negative if that is inward."""
        setup = self.setup
        if isinstance(setup, SketchedSetup) and setup.given_target:
            return largest_offset_to_target(setup, self.effective_tolerance)
        graded = self.tolerance_grade != _NO_GRADE
        return largest_offset(
            setup, self.passes, self._allowed, size_steps(self.tolerance_grade) if graded else (0, 1e9)
        )

    def warnings(self) -> list[Caution]:
        found = []
        if self.minor_radius > self.major_radius and not self._follows_sketch:
            found.append(Caution("minor_radius", "it exceeds MajorRadius, so the long axis lies along Y"))
        if self.max_offset is None:
            found.append(Caution("target", "no offset brings the curve within the tolerance of it"))
        return found

    def explain(self, miss: FitError) -> DesignError:
        def computes(design: Ellipsograph) -> bool:
            design.check()
            design.fit()
            return not np.isnan([design.max_distance, design.max_offset or 0]).any()

        cause = f"the drawn curve is too sharp: {miss}"
        offsets = (float(f"{share * self.offset:.3g}") + 0 for share in (0.5, 0.1, 0))
        if cure := first_cure(self, (Remedy("offset", d, f"{d:g} mm") for d in offsets), computes):
            return cure.refusal(cause)
        return DesignError(
            "template" if self._follows_sketch else "minor_radius", cause, "a rounder template"
        )

    def profiles(self) -> dict[str, Profile]:
        return {"profile": Profile(self.drawing.pieces, closed=True)}

    def tables(self) -> dict[str, Callable[[], Table]]:
        tables = {
            "error": lambda: graphs.error_by_angle(self.setup, self._center),
            "offset": lambda: graphs.error_by_offset(self.setup),
        }
        if ellipse := self._ellipse:
            tables["groups"] = lambda: graphs.groups_by_offset(ellipse)
            tables["peak"] = graphs.peak_by_ratio
            if self.group in _OFFSETS:
                tables["relative"] = lambda: graphs.relative_error_by_offset(ellipse)
                tables["place"] = lambda: graphs.place_by_offset(ellipse)
        return tables

    def charts(self) -> dict[str, Callable[[], Chart]]:
        return {name: partial(self._chart, name) for name in self.tables()}

    def _chart(self, name: str) -> Chart:
        table = self.tables()[name]()
        if name == "error":
            mark = {f"{self.signed_error:+.4g} mm": (self.worst_angle, self.signed_error)}
            return graphs.chart(table, "Error round the curve", "error, positive outside (mm)", 2, mark)
        if name == "offset":
            mark = {"this set-up": (self.offset, self.max_error)}
            return graphs.chart(table, "Error against offset", "greatest error (mm)", marks=mark)
        title, y_label, lines = {
            "groups": ("The four groups", "greatest distance from the true ellipse (mm)", None),
            "peak": ("Greatest relative error at any offset", "error / major radius", 2),
            "relative": ("Relative error against offset", "error / major radius", None),
            "place": ("Where the error is greatest", "polar angle (deg)", None),
        }[name]
        return graphs.chart(table, title, y_label, lines)

    def overlays(self) -> list[Overlay]:
        found = []
        if self.show_template:
            found.append(Overlay("template", [xy(self.setup.template_points())], BLUE))
        if self.show_target:
            found.append(Overlay("target", [xy(self.setup.target_points())], GREEN))
        if self.max_error > _NOISE and self.show_comb:
            found.append(self._comb())
        if self.max_error > _NOISE and self.show_worst_points:
            point = self._worst.point
            points = [point, -point.conjugate(), -point, point.conjugate()] if self._ellipse else [point]
            markers = list(xy(np.array(points))[:, None])
            found.append(Overlay("worst points", markers, RED, caption=f"{self.signed_error:+.4g} mm"))
        return found

    @property
    def effective_comb_scale(self) -> float | None:
        """None where there is no error to magnify."""
        if self.comb_scale or self.max_error <= _NOISE:
            return self.comb_scale or None
        return float(f"{max(0.08 * self.setup.size / self.max_error, 1):.1g}")

    def _comb(self) -> Overlay:
        """Teeth from the drawn curve, outward where it is too full, and a line through their tips."""
        scale = self.effective_comb_scale or 1.0
        found = self.setup.errors()
        tips = found.points + scale * found.error * found.directions
        teeth = xy(np.c_[found.points, tips][::5])
        return Overlay("error comb", [xy(tips), *teeth], ORANGE, caption=f"error × {scale:g}")
