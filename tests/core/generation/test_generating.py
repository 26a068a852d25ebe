"""Each way of generating against plain motion, on outlines that no family uses."""

import numpy as np
import pytest

from mechgeom.framework.errors import FitError
from mechgeom.generation.disc_and_thread import DiscSetting
from mechgeom.generation.planar_rolling import cusp_margin, outline_of_rack, rack_of_outline
from mechgeom.generation.rack_and_thread import SwivelledThread
from mechgeom.geometry import tolerances
from mechgeom.worm.screw.forms import milled


def least(function, span):
    """Of function(x (n, k)) for x within ±span."""
    best = np.zeros((1, 1))
    for _ in range(5):
        trials = best + span * np.linspace(-1, 1, 101)
        values = function(trials)
        best = np.take_along_axis(np.broadcast_to(trials, values.shape), values.argmin(axis=1)[:, None], 1)
        span /= 25
    return values.min(axis=1)


@pytest.mark.parametrize("seed", range(4))
def test_the_rack_of_an_ellipse_touches_it_and_cuts_it_back(seed):
    rng = np.random.default_rng(seed)
    a, b, radius = 10.0, rng.uniform(7, 9.5), rng.uniform(8, 11)
    t = np.linspace(0, np.pi, 25)
    point, normal = a * np.cos(t) + 1j * b * np.sin(t), np.unwrap(np.arctan2(a * np.sin(t), b * np.cos(t)))
    rack = rack_of_outline(point, normal, radius)

    def outside(beside):
        seen = (rack.point.real[:, None] + 1j * beside) * np.exp(
            1j * (rack.point.imag[:, None] - beside) / radius
        )
        return np.hypot(seen.real / a, seen.imag / b) - 1

    assert abs(least(outside, a)).max() < 1e-12
    assert outline_of_rack(rack.point, rack.normal, radius) == pytest.approx(point, abs=1e-12)
    assert rack.point[-1] - rack.point[0] == pytest.approx(1j * np.pi * radius)


@pytest.mark.parametrize(("radius", "folds"), [(11.17, True), (11.19, False)])
def test_the_rack_of_a_square_has_a_cusp_below_the_textbook_radius(radius, folds):
    """√(R² − 0.75h²) is 11.1803 for 20 across flats."""
    side = 10 + 1j * np.linspace(0, 10, 2001)
    rack = rack_of_outline(side, np.zeros(1), radius)
    assert (np.diff(rack.point.imag).min() < 0) == (cusp_margin(rack, np.zeros(1)).min() < 0) == folds


@pytest.mark.parametrize("seed", range(4))
def test_a_thread_shows_its_rack_along_the_teeth(seed):
    rng = np.random.default_rng(seed)
    swivel, wave = rng.uniform(0.05, 0.5), rng.uniform(0.3, 1.5)
    setting = SwivelledThread(20 * np.tan(swivel), swivel)
    y = np.linspace(0.2, 2.9, 2001)
    height, slope = 20 + wave * np.cos(y), -wave * np.sin(y)
    radius, z, _ = setting.thread_of_rack(height, y, np.arctan(slope))

    def under_rack(angle):
        r, along = radius[::100, None], z[::100, None] + setting.advance * angle
        seen = along * np.cos(swivel) - r * np.sin(angle) * np.sin(swivel)
        return 20 + wave * np.cos(seen) - r * np.cos(angle)

    assert abs(least(under_rack, 0.5)).max() < 1e-11
    back = setting.rack_of_thread(radius, z, np.gradient(radius, z, edge_order=2))
    assert np.array(back) == pytest.approx(np.array([height, y, np.arctan(slope)]), abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_cone_and_its_thread_give_each_other(seed):
    rng = np.random.default_rng(seed)
    advance, angle, size = rng.uniform(0.5, 4), rng.uniform(0.2, 0.6), rng.uniform(15, 80)
    setting = DiscSetting(advance, 12 + size, np.arctan(advance / 12))
    depth = np.linspace(-2, 2, 401)
    circles = np.c_[1.5 - depth * np.tan(angle), size + depth]
    section = np.transpose(setting.thread_of_disc(circles[:, 1], circles[:, 0], angle))

    def off_cone(turn):
        r, z, tilt = section[::20, :1], section[::20, 1:] + advance * turn, setting.tilt
        x, y = r * np.cos(turn) - setting.center_distance, r * np.sin(turn)
        far = np.hypot(x, y * np.cos(tilt) + z * np.sin(tilt))
        return z * np.cos(tilt) - y * np.sin(tilt) - 1.5 + (far - size) * np.tan(angle)

    assert abs(least(off_cone, 0.6)).max() < 1e-11
    tangent = np.gradient(section, axis=0, edge_order=2)
    assert setting.disc_of_thread(section, tangent) == pytest.approx(circles, abs=1e-5)
    with np.errstate(invalid="ignore"):
        assert np.isnan(setting.disc_of_thread(section[:2] * np.nan, tangent[:2])).all()


def test_a_milled_flank_is_refined_until_it_is_the_cone_s_envelope(monkeypatch):
    """On this steep thread the first spline misses."""
    pitch, radius, angle, advance, distance = 27.26, 34.18, np.radians(10.92), 26.03, 77.5
    form = milled(pitch, radius, angle, advance, distance, 22.0)
    r = np.linspace(form.foot + 0.5, radius + 18, 300)[:, None]
    half_gap, tilt = pitch / 2 - form.section(r)[0], np.arctan(advance / radius)

    def off_cone(turn):
        x, y, z = r * np.cos(turn) - distance, r * np.sin(turn), half_gap + advance * turn
        far = np.hypot(x, y * np.cos(tilt) + z * np.sin(tilt))
        return (z * np.cos(tilt) - y * np.sin(tilt)) * np.cos(angle) + far * np.sin(angle)

    assert np.ptp(least(off_cone, 0.7)) < 2 * tolerances.FLANK_FORM
    monkeypatch.setattr(tolerances, "FLANK_FORM", 1e-16)
    with pytest.raises(FitError):
        milled(pitch, radius, angle, advance, distance, 22.0)
