"""Random ellipsographs, on ellipses and on convex sketches, some with their corrected template."""

from dataclasses import dataclass

import numpy as np
import Part
from FreeCAD import Vector
from scipy.optimize import minimize
from scipy.spatial import ConvexHull

import tracing
from declared import inputs_of, parameter, spread, value_of
from freecad_mechgeom.features.proxy import spec_of
from mechgeom.ellipsograph.grades import standard_tolerance
from solids import local
from tracing import Polygon, folded

PROMISE = 1e-4
SKETCHES = ("rectangle", "slot", "rounded", "polygon", "lens", "dee", "drop", "egg", "oval")


def at(point):
    return Vector(point.real, point.imag)


def chain(points, bulges=None):
    """Lines from point to point, or arcs that stand out from the chord by their bulge."""
    edges = []
    for k, (start, end) in enumerate(zip(points, np.roll(points, -1), strict=True)):
        if bulges and bulges[k]:
            middle = (start + end) / 2 - 1j * bulges[k] * (end - start) / abs(end - start)
            edges.append(Part.Arc(at(start), at(middle), at(end)).toShape())
        else:
            edges.append(Part.makeLine(at(start), at(end)))
    return edges


@dataclass(frozen=True)
class Sketch:
    """A convex curve about 2a by 2b, with a > b. Called with a document, it makes its object."""

    name: str
    a: float
    b: float
    turn: float = 0.0
    shift: complex = 0j
    seed: int = 0

    def edges(self):
        a, b, rng = self.a, self.b, np.random.default_rng(self.seed)
        quarters = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        if self.name == "rectangle":
            return chain(a * quarters.real + 1j * b * quarters.imag)
        if self.name == "slot":
            return chain((a - b) * quarters.real + 1j * b * quarters.imag, [0, b, 0, b])
        if self.name == "rounded":
            r = b / 2
            centers = (a - r) * quarters.real + 1j * (b - r) * quarters.imag
            points = np.repeat(centers, 2) + r * 1j ** np.array([0, 1, 1, 2, 2, 3, 3, 4])
            return chain(points, [r * (1 - 0.5**0.5), 0] * 4)
        if self.name == "polygon":
            count = rng.integers(3, 14)
            return chain(
                tracing.ellipse(a, b, (np.arange(count) + rng.uniform(0, 0.45, count)) * 6.28 / count)
            )
        if self.name == "lens":
            return chain(np.array([a, -a]) + 0j, [b, 0.7 * b])
        if self.name == "dee":
            return chain(
                a * np.exp(1j * np.arcsin(b / a) * np.array([1, -1])), [a + (a * a - b * b) ** 0.5, 0]
            )
        if self.name == "oval":
            return [Part.Ellipse(Vector(), a, b).toShape()]
        curve = Part.BSplineCurve()
        if self.name == "drop":
            curve.buildFromPoles(
                [at(p) for p in (a + 0j, 1.2j * b, -a + 1j * b, -a - 1j * b, -1.2j * b, a + 0j)]
            )
        else:
            curve.buildFromPoles(
                [at(p) for p in tracing.ellipse(a, b, np.sort(rng.uniform(0, 0.5, 7)) + np.arange(7) * 0.87)],
                True,
            )
        return [curve.toShape()]

    def shape(self):
        wire = Part.Wire(self.edges())
        wire.rotate(Vector(), Vector(0, 0, 1), self.turn)
        wire.translate(at(self.shift))
        return wire

    def __call__(self, doc):
        obj = doc.addObject("Part::Feature", "Sketch")
        obj.Shape = self.shape()
        return obj


def values_at(edge, parameters):
    return np.array([complex(p.x, p.y) for p in map(edge.Curve.value, parameters.tolist())])


def probes(edge):
    """Points evenly along the edge, and others evenly in its parameter.

    The kernel's own search for even lengths can hang on a very slender curve.
    """
    fine = np.linspace(*edge.ParameterRange, 401)
    points = values_at(edge, fine)
    along = np.r_[0, np.cumsum(abs(np.diff(points)))]
    return np.r_[values_at(edge, np.interp(np.linspace(0, along[-1], 30), along, fine)), points[10::20]]


def polygon(shape):
    """Each edge in even steps of its parameter, so many that the chords keep within ``tracing.SAG``."""
    found = []
    for edge in shape.Edges:
        sag = abs(np.diff(values_at(edge, np.linspace(*edge.ParameterRange, 201)), 2)).max() / 8
        count = 1001 + int(200 * np.sqrt(sag / tracing.SAG))
        found.append(values_at(edge, np.linspace(*edge.ParameterRange, count)))
    return Polygon(found)


def draw(rng):
    def drawn(name, window=None):
        return value_of(rng, parameter("Ellipsograph", name), window)

    # Two of the four groups make no error, and a grade hides the Tolerance, so those are drawn less often.
    group = drawn("Group") if rng.random() < 0.4 else str(rng.choice(["NormalOffset", "RadialOffset"]))
    values = {"Group": group, "ToleranceGrade": drawn("ToleranceGrade") if rng.random() < 0.3 else "None"}
    a = drawn("MajorRadius")
    b = a if rng.random() < 0.05 else drawn("MinorRadius", (a / 50, 1.5 * a) if rng.random() < 0.8 else None)
    values |= {"MajorRadius": a, "MinorRadius": b}
    b, a = sorted((a, b))
    room = {"NormalOffset": b * b / a, "Similarity": a}.get(group, b)
    sketched = "Offset" in group and rng.random() < 0.4
    if sketched:
        room = b = spread(rng, 0.1, 500)
        a, name = b * spread(rng, 1.05, 6), str(rng.choice(SKETCHES))
        shift = complex(*rng.uniform(-1, 1, 2)) * b * (0.2 if rng.random() < 0.9 else 3)
        turn, seed = float(rng.choice([0, rng.uniform(0, 360)])), int(rng.integers(1000))
        values["Template"] = Sketch(name, a, b, turn, shift, seed)
    d = drawn("Offset", (-1.1 * room, 0) if rng.random() < 0.4 else (b / 1000, 3 * b))
    values["Offset"] = d = 0.0 if rng.random() < 0.04 else d
    if sketched and rng.random() < 0.4 and 0.1 < (b + d) / b < 5:
        values["Target"] = Sketch(str(rng.choice([name, "oval"])), a + d, b + d, turn, shift / 10, seed)
        if rng.random() < 0.3:
            values |= {"Template": None, "MajorRadius": a, "MinorRadius": b}
    values = inputs_of(rng, "Ellipsograph", values, Tolerance=(b / 10_000, b / 10))
    return [("Ellipsograph", values), *[("CorrectedTemplate", {})] * (rng.random() < 0.4)]


def has_sketch(values):
    return "Template" in values or "Target" in values


def least_bend_radius(curve):
    """Of circles through three near points of one edge."""
    least = np.inf
    for run in curve.runs:
        p, q, r = run[:-8], run[4:-4], run[8:]
        bend = 2 * abs(((q - p) * (r - q).conj()).imag) / abs((q - p) * (r - q) * (r - p))
        least = np.minimum(least, 1 / (bend.max() + 1e-12))
    return least


def has_corner(curve):
    hull = curve.points[ConvexHull(tracing.plane(curve.points)).vertices]
    hull = hull[abs(hull - np.roll(hull, 1)) > 1e-6]
    sides = np.roll(hull, -1) - hull
    return abs(np.angle(sides / np.roll(sides, 1))).max() > 0.01


def inward_room(group, curve):
    if group == "RadialOffset":
        return curve.distance(np.zeros(1, complex))[0]
    start = curve.points.mean()
    deepest = minimize(
        lambda p: curve.signed_distance(np.array([complex(*p)]))[0],
        [start.real, start.imag],
        method="Nelder-Mead",
    )
    return np.minimum(least_bend_radius(curve), -deepest.fun)


def curves(values):
    """The template and the target of a design with a sketch."""
    source = values.get("Template") or Sketch("oval", values["MajorRadius"], values["MinorRadius"])
    template, given = polygon(source.shape()), values.get("Target")
    return template, polygon(given.shape()) if given else template.stretched(values["Offset"])


def true_radii(values):
    a, b, d = (values[name] for name in ("MajorRadius", "MinorRadius", "Offset"))
    return (
        np.array([a, b]) * (1 + d / max(a, b))
        if values["Group"] == "Similarity"
        else np.array([a + d, b + d])
    )


def outside_the_standard(grade, size):
    """ISO 286-1 ends at 3150 mm, and bars IT14 and coarser up to 1 mm."""
    return size > 3150 or (int(grade[2:]) >= 14 and size <= 1)


def impossible_with_sketch(values, name):
    group, d, origin = values["Group"], values["Offset"], np.array([1e-9j])
    template, target = curves(values)
    assert np.isfinite(np.r_[template.points, target.points]).all()
    if name in ("Template", "Target"):
        return group == "RadialOffset" and not (template if name == "Template" else target).holds(origin)[0]
    if name == "ToleranceGrade":
        return outside_the_standard(values[name], np.ptp(tracing.plane(target.points), axis=0).max())
    if name == "Offset":
        # An error along the radius has no meaning where some radii miss the target.
        return -d >= inward_room(group, template) or (group == "RadialOffset" and not target.holds(origin)[0])
    cornered = group == "NormalOffset" and has_corner(target)
    return name == "Ellipsograph" and d > 0 and (cornered or d >= inward_room(group, target))


def impossible(design, error):
    values = design[0][1]
    if has_sketch(values):
        return impossible_with_sketch(values, error.parameter)
    group, d = values["Group"], values["Offset"]
    b, a = sorted((values["MajorRadius"], values["MinorRadius"]))
    if error.parameter == "ToleranceGrade":
        return outside_the_standard(values["ToleranceGrade"], 2 * true_radii(values).max())
    if error.parameter == "Offset" and group == "Similarity":
        return a + d <= 0
    if error.parameter == "Ellipsograph" and "Offset" in group:
        a, b, d = a + d, b + d, -d
    elif error.parameter not in ("Offset", "Ellipsograph"):
        return False
    # Past a cusp the pen crosses the axis, and comes back.
    return b + d <= 0 or (
        group == "NormalOffset" and tracing.pen(group, a, b, d, tracing.QUARTER)[0].imag.min() < 0
    )


def wire_points(obj):
    """Points on the object's curve, once it is proved to be one sound loop."""
    shape = local(obj)
    assert shape.ShapeType == "Wire" and shape.isClosed() and shape.isValid()
    face = Part.Face(shape)
    assert face.isValid() and face.Area > 0
    return np.concatenate([probes(edge) for edge in shape.Edges])


def off_ellipse(obj, group, a, b, d):
    points = wire_points(obj)
    assert len({(z.real > 0, z.imag > 0) for z in points}) == 4
    return tracing.pen_distance(group, a, b, d, folded(points)).max()


def check_max_offset(values, most):
    """It passes, and 1 µm further out fails, or has no tolerance, or cannot be drawn."""
    group, a, b = (values[name] for name in ("Group", "MajorRadius", "MinorRadius"))
    grade = values.get("ToleranceGrade", "None")

    def excess(d):
        width = 2 * values["Tolerance"] if grade == "None" else standard_tolerance(grade, 2 * (max(a, b) + d))
        return np.inf if width is None else abs(tracing.searched_error(group, a, b, d)[0]) - width / 2

    slack, further = 1e-9 * (max(a, b) + abs(most)), most + (-1e-3 if values["Offset"] < 0 else 1e-3)
    room = min(a, b) ** 2 / max(a, b) if group == "NormalOffset" else min(a, b)
    assert most == 0 or excess(most) < slack
    assert most == 10_000 or -further > (1 - 2e-6) * room or excess(further) > -slack


def check_ellipse(values, objects):
    group, a, b, d = (values[name] for name in ("Group", "MajorRadius", "MinorRadius", "Offset"))
    obj, size = objects[0], max(a, b) + max(d, 0)
    if "Offset" not in group:
        scale = 1 + d / max(a, b)
        radii = (a + d, b + d) if group == "Exact" else (a * scale, b * scale)
        assert obj.MaxError.Value == 0 and obj.Passes
        worst = off_ellipse(obj, "NormalOffset", *radii, 0)
        if objects[1:]:
            radii = (max(radii),) * 2 if group == "Exact" else ((a + d) / scale, (b + d) / scale)
            worst = np.maximum(worst, off_ellipse(objects[1], "NormalOffset", *radii, 0))
        return worst
    assert abs(obj.SignedError.Value - tracing.searched_error(group, a, b, d)[0]) < 1e-9 * size
    assert abs(obj.MaxDistance.Value - tracing.searched_distance(group, a, b, d)) < 1e-9 * size
    check_max_offset(values, obj.MaxOffset.Value)
    worst = off_ellipse(obj, group, a, b, d)
    return np.maximum(worst, off_ellipse(objects[1], group, a + d, b + d, -d)) if objects[1:] else worst


def off_sketch(obj, group, source, d):
    points = wire_points(obj)
    if group == "RadialOffset":
        return source.conchoid(d).distance(points).max()
    return abs(source.signed_distance(points) - d).max()


def check_sketch(values, objects):
    group, d, obj = values["Group"], values["Offset"], objects[0]
    template, target = curves(values)
    worst, drawn = off_sketch(obj, group, template, d), polygon(local(obj))
    distance = drawn.farthest_from(target)
    if group == "RadialOffset":
        angles = np.angle(np.r_[template.points, target.points])
        error = abs(template.radius(angles) + d - target.radius(angles)).max()
    else:
        error = np.maximum(distance, target.farthest_from(drawn))
    assert abs(obj.MaxError.Value - error) < 2 * PROMISE, (obj.MaxError, error)
    assert abs(obj.MaxDistance.Value - distance) < 2 * PROMISE, (obj.MaxDistance, distance)
    place = np.array([complex(obj.WorstPoint.x, obj.WorstPoint.y)])
    assert drawn.distance(place)[0] < PROMISE
    return np.maximum(worst, off_sketch(objects[1], group, target, -d)) if objects[1:] else worst


def check(design, objects):
    values = design[0][1]
    worst = float((check_sketch if has_sketch(values) else check_ellipse)(values, objects))
    assert objects[0].Passes == (objects[0].MaxError <= objects[0].EffectiveTolerance)
    for overlay in spec_of(objects[0]).overlays():
        assert all(np.isfinite(line).all() for line in overlay.lines), overlay.name
    assert worst < PROMISE, worst
    return worst
