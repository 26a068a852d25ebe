"""Lines and arcs against the curve, measured by brute force both ways."""

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline
from scipy.spatial import cKDTree

from mechgeom import DesignError
from mechgeom.export import ExportError, sampling
from mechgeom.export.sampling import sample
from mechgeom.framework.presentation import Profile
from mechgeom.geometry.fitting import segment
from mechgeom.gerotor import GerotorRotor


def polar(radius, span=2 * np.pi):
    return lambda t: np.c_[radius(t) * np.cos(span * t), radius(t) * np.sin(span * t)]


def wiggle(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(5, 12)
    return make_interp_spline(
        np.linspace(0, 1, count), rng.normal(size=(count, 2)) * 10 ** rng.uniform(-1, 1)
    )


def drawn(contour, steps):
    t = np.linspace(0, 1, steps)
    at = np.concatenate(
        [
            s.center + (s.start - s.center) * np.exp(1j * s.sweep * t)
            if s.sweep
            else s.start + (s.end - s.start) * t
            for s in contour.segments()
        ]
    )
    return np.c_[at.real, at.imag]


def farthest(points, polyline):
    """The greatest distance of a point from a dense polyline."""
    near = cKDTree(polyline).query(points, 8)[1]
    first = np.clip(np.c_[near - 1, near], 0, len(polyline) - 2)
    side, to = polyline[first + 1] - polyline[first], points[:, None] - polyline[first]
    along = np.clip((side * to).sum(-1) / np.maximum((side**2).sum(-1), 1e-300), 0, 1)
    return np.linalg.norm(to - along[..., None] * side, axis=-1).min(axis=1).max()


PROFILES = {
    "rotor": Profile(GerotorRotor().outline[:1]),
    "nearly undercut": Profile(GerotorRotor(pin_radius=12.05).outline[:1]),
    "ellipse": Profile([lambda t: polar(np.ones_like)(t) * (30, 4)], closed=True),
    "involute from its cusp": Profile(
        [lambda t: 20 * np.c_[np.cos(t) + t * np.sin(t), np.sin(t) - t * np.cos(t)]]
    ),
    "pimple": Profile([polar(lambda t: 10 + 0.05 * np.exp(-(((t - 0.37) / 0.003) ** 2)), 1)]),
    "hidden corner": Profile([lambda t: np.c_[t, abs(t - 0.3)]]),
    **{f"random {seed}": Profile([wiggle(seed)]) for seed in range(6)},
}


@pytest.mark.parametrize("arcs", [False, True])
@pytest.mark.parametrize("name", PROFILES)
def test_within_the_tolerance(name, arcs):
    (piece,) = PROFILES[name].pieces
    true = piece(np.linspace(0, 1, 40001))
    for tolerance in (0.02, 0.0005):
        contour = sample(PROFILES[name], tolerance, arcs=arcs)
        assert farthest(drawn(contour, 11), true) <= tolerance
        assert farthest(true[::20], drawn(contour, 300)) <= tolerance
        assert contour.points[[0, -1]] == pytest.approx(true[[0, -1]], abs=1e-8)


def test_a_circle_takes_hardly_more_chords_than_it_must():
    least = np.pi / np.arccos(1 - 0.001 / 25)
    contour = sample(Profile([polar(lambda t: 25 + 0 * t)], closed=True), 0.001)
    assert least <= len(contour.sweeps) <= 1.15 * least
    assert (contour.points[0] == contour.points[-1]).all() and not contour.sweeps.any()


def test_arcs_are_few_and_tangent():
    profile = GerotorRotor().profiles()["profile"]
    contour = sample(profile, arcs=True)
    assert len(contour.sweeps) < len(sample(profile).sweeps) / 3
    chords = np.diff(contour.points @ [1, 1j])
    entering, leaving = (chords * np.exp(0.5j * sign * contour.sweeps) for sign in (-1, 1))
    assert abs(np.angle(np.roll(leaving, 1) / entering)).max() < 1e-3


def test_true_lines_arcs_and_corners_are_kept():
    pieces = [segment((0, 0), (5, 0)), segment((5, 0), (5, 0)), polar(lambda t: 5 + 0 * t, -np.pi / 2)]
    first, arc, last = sample(Profile(pieces, closed=True), arcs=True).segments()
    assert (first.start, first.end, first.sweep, last.end, last.sweep) == (0, 5, 0, 0, 0)
    assert (arc.center, arc.radius, arc.sweep) == pytest.approx((0, 5, -np.pi / 2))


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        ([], "empty"),
        ([segment((0, 0), (1, 0)), segment((2, 0), (3, 0))], "gap of 1 mm"),
        ([lambda t: np.c_[t, np.where(t > 0.5, np.nan, t)]], "undefined"),
    ],
)
def test_a_broken_profile_is_refused(pieces, cause):
    with pytest.raises(ExportError, match=cause):
        sample(Profile(pieces))


@pytest.mark.parametrize("limit", [40, 400])
def test_too_many_segments_are_refused_with_a_tolerance_that_works(limit, monkeypatch):
    monkeypatch.setattr(sampling, "MAX_SEGMENTS", limit)
    profile = GerotorRotor().profiles()["profile"]
    with pytest.raises(DesignError, match="ChordTolerance") as refusal:
        sample(profile, 1e-4)
    assert limit / 4 < len(sample(profile, refusal.value.value).sweeps) <= limit
