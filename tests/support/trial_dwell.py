"""Random dwell linkages, checked on their finished shapes against a step-by-step simulation."""

from dataclasses import dataclass

import FreeCAD
import numpy as np
import Part
from scipy.interpolate import BSpline

import six_bar
from freecad_mechgeom.features.proxy import spec_of
from mechgeom.dwell import CouplerCurve, DwellRegion
from mechgeom.framework.presentation import ORANGE
from mechgeom.geometry.outline import Outline

STEPS = 36_000
SINGULAR = 0.01


@dataclass
class Drawn:
    """A user's own anticlockwise spline, with a corner where it closes."""

    poles: list

    def __call__(self, doc):
        curve = Part.BSplineCurve()
        curve.buildFromPoles([FreeCAD.Vector(pole.real, pole.imag) for pole in self.poles], False, 3)
        source = doc.addObject("Part::Feature", "Drawn")
        source.Shape = curve.toShape()
        return source

    def spline(self):
        knots = np.r_[0, 0, 0, np.linspace(0, 1, len(self.poles) - 2), 1, 1, 1]
        return BSpline(knots, np.c_[np.real(self.poles), np.imag(self.poles)], 3)

    def points(self, degrees):
        at = np.linspace(0, 1, 200_001)
        along = np.r_[0, np.cumsum(abs(np.diff(self.spline()(at) @ [1, 1j])))]
        return self.spline()(np.interp(degrees % 360 / 360 * along[-1], along, at)) @ [1, 1j]


def _points(curve, degrees):
    return curve["Outline"].points(degrees) if "Outline" in curve else six_bar.coupler_points(curve, degrees)


def draw(rng):
    crank = float(np.exp(rng.uniform(np.log(0.1), np.log(1500))))
    curve = {
        "CrankLength": crank,
        "CouplerLength": crank * rng.uniform(1.1, 6),
        "PointAlong": crank * rng.uniform(-4, 6),
        "PointAcross": crank * rng.uniform(-3, 3) * (rng.random() < 0.7),
    }
    if rng.random() < 0.5:
        curve["SliderOffset"] = crank * rng.uniform(-1, 1) * (rng.random() < 0.6)
    else:
        rocker = crank * rng.uniform(1.1, 6)
        low, high = abs(curve["CouplerLength"] - rocker) + crank, curve["CouplerLength"] + rocker - crank
        ground = (
            rng.uniform(0.97 * low, 1.03 * high) if rng.random() < 0.85 else crank * rng.uniform(0.2, 0.8)
        )
        curve |= {
            "Mechanism": "FourBar",
            "GroundLength": min(ground, 10_000),
            "RockerLength": rocker,
            "Branch": str(rng.choice(["Left", "Right"])),
        }
    region = {
        "DwellCenter": rng.uniform(-360, 360),
        "DwellAngle": rng.uniform(20, 120) if rng.random() < 0.8 else rng.uniform(1, 300),
        "MinTransmissionAngle": rng.uniform(0, 45) * (rng.random() < 0.5),
        "FrameScale": 2.0 if rng.random() < 0.8 else float(100 ** rng.random()),
    }
    linkage = {"CrankAngle": rng.uniform(-720, 720), "LinkStyle": str(rng.choice(["Lines", "Solids"]))}
    if rng.random() < 0.15:
        count = rng.integers(5, 12)
        ring = crank * rng.uniform(0.7, 1.3, count) * np.exp(2j * np.pi * np.arange(count) / count)
        poles = (ring.real + 1j * rng.uniform(0.4, 2) * ring.imag).tolist()
        curve = {"Mechanism": "Custom", "Outline": Drawn(poles + poles[:1])}
    return [("CouplerCurve", curve), ("DwellRegion", region), ("DwellLinkage", linkage)]


def _turn(design, steps=STEPS):
    """Crank angles through a turn centred on the dwell, and the coupler point at each."""
    degrees = design[1][1]["DwellCenter"] + np.linspace(-180, 180, steps + 1)
    if "Outline" in design[0][1]:
        # One step falls on the corner.
        degrees[abs((degrees + 180) % 360 - 180)[1:-1].argmin() + 1] = 360 * round(degrees[steps // 2] / 360)
    return degrees, _points(design[0][1], degrees)


def impossible(design, error):
    degrees, points = _turn(design, 7200)
    if "crank cannot turn" in error.cause:
        return bool(np.isnan(points).any())
    if "is straight" in error.cause:
        window = points[abs(degrees - degrees[3600]) <= design[1][1]["DwellAngle"] / 2]
        chord = window[-1] - window[0]
        bow = ((window - window[0]) / chord).imag.mean() * abs(chord)
        return abs(bow) < abs(chord) ** 2 / (12 * 100 * abs(points - points.mean()).max())
    if "region is empty" in error.cause:
        # The arc is the product's, as the refusal is about that arc; the search for a pivot is not.
        curve, region = (
            {p.name: values[p.property_name] for p in kind.parameters() if p.property_name in values}
            for kind, (_, values) in zip((CouplerCurve, DwellRegion), design, strict=False)
        )
        if "outline" in curve:
            curve["outline"] = Outline([curve["outline"].spline()])
        arc = DwellRegion(curve=CouplerCurve(**curve), **region).arc
        rng, reach = np.random.default_rng(0), abs(points - arc.center).max()
        pivots = arc.center + reach * 10 ** rng.uniform(-2, 2, 6000) * np.exp(2j * np.pi * rng.random(6000))
        return not six_bar.works(points, pivots, arc.center, arc.radius, 0.1).any()
    return False


def _flat(vector):
    return complex(vector.x, vector.y)


def _vertex(point):
    return Part.Vertex(FreeCAD.Vector(point.real, point.imag, 0))


def check_curve(curve, points):
    worst = max(curve.Shape.distToShape(_vertex(point))[0] for point in points[:: len(points) // 11])
    assert curve.Shape.isClosed() and worst < 1e-4, worst
    return worst


def check_region(region, points, rng):
    """``points`` are a turn of the coupler point. Returns how far the faces' edges are from the truth."""
    center, radius = _flat(region.ArcCenter), region.ArcRadius.Value
    least, tolerance = max(region.MinTransmissionAngle.Value, SINGULAR), region.BoundaryTolerance.Value
    half = region.FrameScale * abs(points - center).max()

    def truth(pivots):
        framed = np.maximum(abs((pivots - center).real), abs((pivots - center).imag)) < half
        return framed & six_bar.works(points, pivots, center, radius, least)

    faces, colours, worst = region.Shape.Faces, spec_of(region).face_colours(), 0.0
    assert region.Shape.isValid() and len(faces) == len(colours)
    edges = [edge for face in faces for edge in face.Edges]
    for index in rng.permutation(2 * len(edges))[:60]:
        edge = edges[index // 2]
        at = rng.uniform(*edge.ParameterRange)
        point, normal = _flat(edge.valueAt(at)), 1j * _flat(edge.tangentAt(at))
        for distance in tolerance * np.array([0.25, 0.5, 0.75, 1]):
            if len(set(truth(point + distance * normal * np.array([-1, 1])))) == 2:
                break
        else:
            # A needle may be thinner than the step across it.
            across = np.r_[normal * np.linspace(-1, 1, 41), np.exp(1j * np.arange(19) / 3)]
            assert len(set(truth(point + tolerance * across))) == 2, f"no boundary near {point}"
        worst = max(worst, distance)
    near_curve = rng.choice(points, 80) + abs(points - points.mean()).max() * (
        rng.normal(0, 0.2, (80, 2)) @ [1, 1j]
    )
    pivots = np.r_[center + half * (rng.uniform(-1, 1, (80, 2)) @ [1, 1j]), near_curve]
    judged = set()
    for pivot, expected in zip(pivots, truth(pivots), strict=True):
        within = [k for k, face in enumerate(faces) if face.isPartOfDomain(pivot.real, pivot.imag)]
        if bool(within) != expected:
            gap = Part.Compound(edges).distToShape(_vertex(pivot))[0] if edges else np.inf
            assert gap <= tolerance, f"{pivot} is misjudged, {gap} mm from a boundary"
        elif within and within[0] not in judged:
            judged.add(within[0])
            output, _ = six_bar.simulate(points[::4], pivot, center, radius, len(points) // 8)
            assert (abs(output[-1] - output[0]) > 180) == (colours[within[0]] == ORANGE)
    cranks = sum(face.Area for face, colour in zip(faces, colours, strict=True) if colour == ORANGE)
    assert (
        abs(cranks - region.CrankArea.Value) <= tolerance * sum(edge.Length for edge in edges) + 1e-4 * cranks
    )
    return worst


def check_linkage(linkage, degrees, points, posed_point):
    """``posed_point`` is the coupler point at the linkage's CrankAngle."""
    region = linkage.Region
    center, radius, pivot = _flat(region.ArcCenter), region.ArcRadius.Value, _flat(linkage.EffectivePivot)
    middle, step = len(points) // 2, degrees[1] - degrees[0]
    output, transmission = six_bar.simulate(points, pivot, center, radius, middle)
    jump = abs(np.diff(output))
    turning = abs(output[-1] - output[0]) > 180
    window = abs(degrees - degrees[middle]) <= region.DwellAngle.Value / 2
    assert linkage.OutputMotion == ("Crank" if turning else "Rocker")
    assert -1e-6 < linkage.Wobble.Value - np.ptp(output[window]) < 1e-6 + 2.1 * jump[window[1:]].max()
    assert turning or -1e-6 < linkage.Swing.Value - np.ptp(output) < 1e-6 + jump.max()
    assert (
        -1e-5 < transmission.min() - linkage.TransmissionAngle.Value < 1e-5 + abs(np.diff(transmission)).max()
    )
    resting = abs((output[:-1] + 180) % 360 - 180) <= linkage.DwellTolerance.Value
    assert abs(six_bar.longest_run(resting) * step - linkage.DwellLength.Value) < 2 * step
    strays = abs(abs(points[window] - center) - radius).max()
    slack = abs(np.diff(abs(points - center)))[window[1:]].max()
    assert -1e-9 * radius < region.ArcDeviation.Value - strays < 1e-9 * radius + 1.1 * slack

    links = linkage.Shape.childShapes()
    assert linkage.Shape.isValid()
    if linkage.LinkStyle == "Solids":
        assert len(linkage.Shape.Solids) == len(links)
        heights = sorted((link.BoundBox.ZMin, link.BoundBox.ZMax) for link in links)
        assert (np.diff(np.ravel(heights)) > 0).all()
        joints = [[_flat(edge.Curve.Center) for edge in link.Edges if edge.isClosed()] for link in links]
    else:
        joints = [[_flat(vertex.Point) for vertex in link.Vertexes] for link in links]
    side = np.sign(((center - pivot) / (points[middle] - pivot)).imag)
    pin = six_bar.elbow(pivot, abs(center - pivot), posed_point, radius, side)
    pinned = [(0, pivot), (0, pin), (1, pin), (1, posed_point), (-1, pivot)]
    if len(links) > 3:
        crank_pin = region.Curve.CrankLength.Value * np.exp(1j * np.radians(linkage.CrankAngle.Value))
        far_pin = min(
            joints[2], key=lambda at: abs(abs(at - crank_pin) - region.Curve.EffectiveCouplerLength.Value)
        )
        pinned += [(2, posed_point), (2, crank_pin), (3, crank_pin), (3, 0), (-1, 0)]
        if region.Curve.Mechanism == "FourBar":
            ground = region.Curve.EffectiveGroundLength.Value
            pinned += [(4, far_pin), (4, ground), (-1, ground)]
        else:
            joints[4] = [np.mean(joints[4])]
            pinned += [(4, complex(far_pin.real, region.Curve.SliderOffset.Value))]
    worst = max(abs(np.array(joints[link]) - joint).min() for link, joint in pinned)
    assert worst < 1.1e-4, worst
    return worst


def check(design, objects):
    curve, region, linkage = objects
    degrees, points = _turn(design)
    posed = _points(design[0][1], np.array(linkage.CrankAngle.Value))
    return max(
        check_curve(curve, points),
        check_region(region, points, np.random.default_rng(0)),
        check_linkage(linkage, degrees, points, posed),
    )
