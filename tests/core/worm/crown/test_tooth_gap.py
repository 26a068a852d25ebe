"""A crown's faces, against a plain search over the hob's passage."""

import numpy as np
import pytest

from mechgeom.framework.errors import DesignError, NoConvergence
from mechgeom.framework.spec import drafting
from mechgeom.geometry.solvers import Peak
from mechgeom.worm import CrownWheel, Worm
from mechgeom.worm.crown import tooth_gap
from mechgeom.worm.crown.template import Template

COARSE = {"form": "ZI", "module": 5.15, "starts": 3, "pitch_diameter": 39.346, "pressure_angle": 25}
COARSE |= {"backlash": 0.3328, "length": 26.6957}


def worst_miss(gap):
    """At the borders, where the creases are, and in spans of every size."""
    sweep, rng, misses = gap.sweep, np.random.default_rng(0), []
    for patch in gap.patches.values():
        knots = patch.u_knots, patch.v_knots
        u, v = (np.r_[0, 1e-3, np.quantile(np.unique(at), rng.random(9)), 0.999, 1] for at in knots)
        x, y, z = patch(u, v).reshape(-1, 3).T
        psi = np.linspace(-1, 1, 1001)[:, None] * np.arcsin(sweep.length / 2 / np.hypot(x, y))
        misses.append(sweep.penetration(np.hypot(x, y), z, np.arctan2(y, x), psi).max(axis=0))
    return abs(np.array(misses)).max()


def test_a_coarse_crown_of_few_teeth_is_within_a_micron():
    assert worst_miss(CrownWheel(worm=Worm(**COARSE), teeth=21).toothing.gap) < 8e-4


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))])
def test_so_are_others_of_its_kind(seed):
    rng = np.random.default_rng(seed)
    module = rng.uniform(5, 20)
    worm = Worm(
        form=str(rng.choice(["ZA", "ZI", "ZN", "ZK"])),
        module=module,
        starts=int(rng.integers(1, 4)),
        pitch_diameter=module * rng.uniform(7, 12),
        pressure_angle=rng.uniform(15, 26),
        length=module * rng.uniform(3, 6.3),
    )
    assert worst_miss(CrownWheel(worm=worm, teeth=int(rng.integers(18, 25))).toothing.gap) < 8e-4


def test_the_papers_gap_has_few_poles():
    patches = CrownWheel(center_distance=59.5).toothing.gap.patches
    assert len(patches) == 4 and sum(patch.poles.size // 3 for patch in patches.values()) < 330


@pytest.mark.parametrize("depth", [0.01, np.nan])
def test_a_ray_that_never_meets_the_wall_is_an_error(depth):
    gap = CrownWheel().toothing.gap
    template = Template(gap.sweep, gap.inner, gap.outer, gap.throat)
    rays = template.root_rays(np.array([58.0, 62.0]), np.zeros(2))
    with pytest.raises(NoConvergence):
        template.wall(rays, lambda radius, *_: Peak(0 * radius, 0 * radius + depth))


def test_a_fit_that_runs_out_of_work_is_refused(monkeypatch):
    monkeypatch.setattr(tooth_gap, "_MOST_WORK", 1e4)
    with drafting():
        wheel = CrownWheel(teeth=77)
    with pytest.raises(DesignError, match="too intricate"):
        wheel.prove()
