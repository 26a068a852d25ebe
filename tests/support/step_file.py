"""A strict STEP reader that heals nothing, from the grammar of ISO 10303-21 and the formulas of -42."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

_TOKEN = re.compile(
    r"""(?P<name>\#\d+) | (?P<real>[+-]?\d+\.\d*(?:E[+-]?\d+)?) | (?P<integer>[+-]?\d+)
    | (?P<string>'(?:[ -&(-\[\]-~]|''|\\X2\\(?:[0-9A-F]{4})+\\X0\\)*') | (?P<choice>\.[A-Z_][A-Z_0-9]*\.)
    | (?P<keyword>[A-Z_][A-Z_0-9]*) | (?P<mark>[(),;=*$]) | (?P<space>\n) | (?P<wrong>.)""",
    re.VERBOSE,
)
_CURVE = "LINE|CIRCLE|B_SPLINE_CURVE_WITH_KNOTS"
_SURFACE = r"PLANE|\w+AL_SURFACE|SURFACE_OF_\w+|B_SPLINE_SURFACE_WITH_KNOTS"
_POINT, _AXES = "CARTESIAN_POINT", "AXIS2_PLACEMENT_3D"
#: AP214's attributes after the name. A list holds one type, and a string is a pattern for an entity's type.
_SCHEMA = {
    _POINT: [[float]],
    "DIRECTION": [[float]],
    "VECTOR": ["DIRECTION", float],
    "AXIS1_PLACEMENT": [_POINT, "DIRECTION"],
    _AXES: [_POINT, "DIRECTION", "DIRECTION"],
    "LINE": [_POINT, "VECTOR"],
    "CIRCLE": [_AXES, float],
    "B_SPLINE_CURVE_WITH_KNOTS": [int, [_POINT], str, bool, bool, [int], [float], str],
    "PLANE": [_AXES],
    "CYLINDRICAL_SURFACE": [_AXES, float],
    "CONICAL_SURFACE": [_AXES, float, float],
    "TOROIDAL_SURFACE": [_AXES, float, float],
    "DEGENERATE_TOROIDAL_SURFACE": [_AXES, float, float, bool],
    "SURFACE_OF_LINEAR_EXTRUSION": [_CURVE, "VECTOR"],
    "SURFACE_OF_REVOLUTION": [_CURVE, "AXIS1_PLACEMENT"],
    "B_SPLINE_SURFACE_WITH_KNOTS": [
        int,
        int,
        [[_POINT]],
        str,
        *[bool] * 3,
        *[[int]] * 2,
        *[[float]] * 2,
        str,
    ],
    "DEFINITIONAL_REPRESENTATION": [["LINE|B_SPLINE_CURVE_WITH_KNOTS"], ""],
    "PCURVE": ["B_SPLINE_SURFACE_WITH_KNOTS", "DEFINITIONAL_REPRESENTATION"],
    "SURFACE_CURVE": [_CURVE, ["PCURVE"], str],
    "VERTEX_POINT": [_POINT],
    "EDGE_CURVE": ["VERTEX_POINT", "VERTEX_POINT", f"{_CURVE}|SURFACE_CURVE", bool],
    "ORIENTED_EDGE": [type(...), type(...), "EDGE_CURVE", bool],
    "EDGE_LOOP": [["ORIENTED_EDGE"]],
    "FACE_BOUND": ["EDGE_LOOP", bool],
    "FACE_OUTER_BOUND": ["EDGE_LOOP", bool],
    "ADVANCED_FACE": [["FACE_(OUTER_)?BOUND"], _SURFACE, bool],
    "CLOSED_SHELL": [["ADVANCED_FACE"]],
    "MANIFOLD_SOLID_BREP": ["CLOSED_SHELL"],
}


class Entity:
    """``values`` are its attributes. Those of a complex entity, which has no ``type``, are its parts."""

    type = ""
    values = None

    def __getitem__(self, index):
        return self.values[index]


class _Parser:
    def __init__(self, text):
        self.tokens = [(m.lastgroup, m[0]) for m in _TOKEN.finditer(text) if m.lastgroup != "space"][::-1]
        self.named = {}

    def skip(self, mark):
        return self.tokens[-1][1] == mark and self.tokens.pop()

    def list(self):
        items = [] if self.tokens[-1][1] == ")" else [self.value()]
        while self.skip(","):
            items.append(self.value())
        assert self.skip(")")
        return items

    def record(self, keyword, entity):
        assert self.skip("(")
        entity.type, entity.values = keyword, self.list()
        return entity

    def value(self):
        kind, text = self.tokens.pop()
        if kind == "name":
            return self.named.get(text) or self.named.setdefault(text, Entity())
        if kind == "keyword":
            return self.record(text, Entity())
        if kind == "mark":
            return self.list() if text == "(" else {"*": ..., "$": None}[text]
        if kind == "choice":
            return {".T.": True, ".F.": False}.get(text, text)
        return {"real": float, "integer": int, "string": lambda text: text[1:-1]}[kind](text)

    def instances(self):
        while self.tokens:
            entity = self.value()
            assert self.skip("=") and entity.values is None
            if self.skip("("):
                entity.values = []
                while not self.skip(")"):
                    entity.values.append(self.value())
                assert [part.type for part in entity] == sorted(part.type for part in entity)
            else:
                self.record(self.tokens.pop()[1], entity)
            assert self.skip(";")
        assert all(entity.values is not None for entity in self.named.values())
        return list(self.named.values())


def _fits(value, declared):
    if isinstance(declared, list):
        return isinstance(value, list) and value and all(_fits(item, declared[0]) for item in value)
    return re.fullmatch(declared, value.type) if isinstance(declared, str) else type(value) is declared


def read_entities(data):
    """Type -> its entities, those of the B-rep checked against the schema."""
    whole = r"ISO-10303-21;\nHEADER;\n.*\nENDSEC;\nDATA;\n(.*)\nENDSEC;\nEND-ISO-10303-21;\n"
    found = {}
    for entity in _Parser(re.fullmatch(whole, data.decode("ascii"), re.DOTALL)[1]).instances():
        found.setdefault(entity.type, []).append(entity)
        if entity.type in _SCHEMA:
            pairs = zip(entity.values, [str, *_SCHEMA[entity.type]], strict=True)
            assert all(_fits(*pair) for pair in pairs), entity.type
    return found


def _xyz(entity):
    return np.array(entity[1]) if isinstance(entity, Entity) else np.array([_xyz(item) for item in entity])


def _unit(vector):
    return vector / np.linalg.norm(vector)


def _axes(placement):
    origin, z, x = _xyz(placement[1:])
    assert abs(x @ z) < 1e-11
    return origin, np.array([x, np.cross(z, x), z])


def _spline(degree, poles, counts, knots):
    assert sum(counts) == len(poles) + degree + 1 and (np.diff(knots) > 0).all()
    assert max(counts[1:-1], default=0) <= degree
    return BSpline(np.repeat(knots, counts), poles, degree)


def _spline_curve(curve):
    return _spline(curve[1], _xyz(curve[2]), curve[6], curve[7])


def _projection(curve):
    """Two functions: a curve's points at given parameters, and the parameters nearest to given points."""
    if curve.type == "SURFACE_CURVE":
        return _projection(curve[1])
    if curve.type == "LINE":
        origin, direction = _xyz([curve[1], curve[2][1]])
        return lambda t: origin + np.outer(t, direction), lambda points: (points - origin) @ direction
    if curve.type == "CIRCLE":
        origin, (x, y, _) = _axes(curve[1])
        return (
            lambda t: origin + curve[2] * (np.outer(np.cos(t), x) + np.outer(np.sin(t), y)),
            lambda points: np.angle((points - origin) @ (x + 1j * y)),
        )
    spline = _spline_curve(curve)
    grid = np.linspace(curve[7][0], curve[7][-1], 8 * len(spline.c))

    def nearest(points):
        t = grid[np.linalg.norm(spline(grid) - points[:, None], axis=2).argmin(axis=1)]
        for _ in range(6):
            tangent = spline(t, 1)
            step = ((points - spline(t)) * tangent).sum(axis=1) / (tangent**2).sum(axis=1)
            t = np.clip(t + step, grid[0], grid[-1])
        return t

    return spline, nearest


def edge_miss(edge, points):
    """The greatest distance of the points from an edge's curve."""
    at, nearest = _projection(edge[3])
    return np.linalg.norm(at(nearest(points)) - points, axis=1).max()


def _parameters(edge, count):
    _, start, end, curve, same_sense = edge.values
    first, last = _projection(curve)[1](_xyz([start[1], end[1]]))
    if (curve[1] if curve.type == "SURFACE_CURVE" else curve).type == "CIRCLE":
        last = first + (2 * np.pi if start is end else (last - first) % (2 * np.pi))
    assert same_sense and first < last
    return np.linspace(first, last, count)


def edge_run(edge, count):
    """Points of an edge's curve from the start to the end, at even steps of its parameter."""
    return _projection(edge[3])[0](_parameters(edge, count))


def path_miss(face, edge):
    """How far an edge's one path on a spline face runs from the edge, at the same parameter."""
    assert edge[3].type == "SURFACE_CURVE" and len(edge[3][2]) <= 2
    ((path,),) = (pcurve[2][1] for pcurve in edge[3][2] if pcurve[1] is face[2])
    on_surface = [_parametric(face[2], *uv)[0] for uv in _projection(path)[0](_parameters(edge, 4))]
    return np.linalg.norm(on_surface - edge_run(edge, 4), axis=1).max()


def _parametric(surface, u, v):
    """A point, and the derivatives by u and by v."""
    if surface.type == "B_SPLINE_SURFACE_WITH_KNOTS":
        rows = _spline(surface[1], _xyz(surface[3]), surface[8], surface[10])
        column, slope = (_spline(surface[2], rows(u, order), surface[9], surface[11]) for order in (0, 1))
        return column(v), slope(v), column(v, 1)
    curve = _spline_curve(surface[1])
    if surface.type == "SURFACE_OF_LINEAR_EXTRUSION":
        step = _xyz(surface[2][1]) * surface[2][2]
        return curve(u) + v * step, curve(u, 1), step
    origin, axis = _xyz(surface[2][1:])
    arm, along = (
        w * np.cos(u) + (w @ axis) * axis * (1 - np.cos(u)) + np.cross(axis, w) * np.sin(u)
        for w in (curve(v) - origin, curve(v, 1))
    )
    return origin + arm, np.cross(axis, arm), along


def miss_and_normal(face, point, u, v):
    """How far a face's surface is from ``point``, and the face's normal. Only splines need (u, v)."""
    _, _, surface, same_sense = face.values
    if getattr(surface[1], "type", "") != _AXES:
        own, du, dv = _parametric(surface, u, v)
        miss, normal = np.linalg.norm(own - point), np.cross(du, dv)
    else:
        origin, axes = _axes(surface[1])
        x, y, z = axes @ (point - origin)
        radius, sizes = np.hypot(x, y), surface[2:]
        assert all(size > 0 for size in sizes)
        if surface.type == "PLANE":
            miss, outward, upward = z, 0, 1
        elif surface.type.endswith("TOROIDAL_SURFACE"):
            assert sizes[0] < sizes[1] and sizes[2] if len(sizes) == 3 else sizes[0] > sizes[1]
            miss, outward, upward = np.hypot(radius - sizes[0], z) - sizes[1], radius - sizes[0], z
        else:
            angle = sizes[1] if surface.type == "CONICAL_SURFACE" else 0
            outward, upward = np.cos(angle), -np.sin(angle)
            miss = (radius - sizes[0]) * outward + z * upward
        bearing = np.arctan2(y, x)
        normal = np.array([outward * np.cos(bearing), outward * np.sin(bearing), upward]) @ axes
    return abs(miss), _unit(normal) * (1 if same_sense else -1)


class Run(NamedTuple):
    edge: Entity
    forward: bool


def runs(bound):
    """The edges of a bound as its face meets them."""
    edges = [Run(oriented[3], oriented[4] == bound[2]) for oriented in bound[1][1]]
    return edges if bound[2] else edges[::-1]


def assert_closed(solid, uncertainty):
    """The topology of a MANIFOLD_SOLID_BREP is that of a closed shell, and agrees with its geometry."""
    faces = solid[1][1]
    used = Counter(run for face in faces for bound in face[1] for run in runs(bound))
    assert set(used.values()) == {1} and all(Run(edge, not forward) in used for edge, forward in used)
    points = {edge: edge_run(edge, 9) for edge, forward in used if forward}
    for edge, run in points.items():
        assert np.linalg.norm(run[[0, -1]] - _xyz([edge[1][1], edge[2][1]]), axis=1).max() <= uncertainty
    for face in faces:
        outer = [bound.type == "FACE_OUTER_BOUND" for bound in face[1]]
        assert sum(outer) == 1 or (not any(outer) and len(outer) > 1 and face[2].type != "PLANE")
        for bound, is_outer in zip(face[1], outer, strict=True):
            ends = [edge[1:3][:: 1 if forward else -1] for edge, forward in runs(bound)]
            assert all(ends[k - 1][1] is start for k, (start, _) in enumerate(ends))
            if face[2].type == "PLANE":
                loop = np.concatenate(
                    [points[edge][:: 1 if forward else -1] for edge, forward in runs(bound)]
                )
                miss, normal = miss_and_normal(face, loop[0], 0, 0)
                assert miss <= uncertainty and np.ptp(loop @ normal) <= 2 * uncertainty
                assert (
                    np.cross(loop[:-1] - loop[0], loop[1:] - loop[0]).sum(axis=0) @ normal > 0
                ) == is_outer
