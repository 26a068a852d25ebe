import numpy as np
import pytest

from mechgeom.parts.spur_gear import SpurGear


def outline(gear):
    return np.concatenate([piece(np.linspace(0, 1, 40)) for piece in gear.outline[:6]]) @ (1, 1j)


@pytest.mark.parametrize(("module", "distance"), [(1.5, 40.5), (2, 37.9), (0.1, 12.34), (50, 900)])
def test_a_rolling_rack_leaves_the_outline(module, distance):
    gear = SpurGear(module, distance)
    points, pitch, angle = outline(gear), gear.teeth * module / 2, np.radians(20)
    points = points[abs(points) < gear.tip_radius - 1e-3 * module, None]
    best, span = np.zeros((len(points), 1)), 0.7
    for _ in range(4):
        rolls = best + span * np.linspace(-1, 1, 201)
        seen = points * np.exp(1j * rolls)
        # The rack's tooth is a wedge grown by its rounding; x and y run from the wedge's corner.
        x = (seen.real - pitch) / module - gear.shift + 1.25 - 0.38
        y = abs(seen.imag - pitch * rolls) / module - np.pi / 4 + 0.87 * np.tan(angle) + 0.38 / np.cos(angle)
        corner = (y > 0) & (x * np.cos(angle) + y * np.sin(angle) < 0)
        gaps = np.where(corner, np.hypot(x, y), np.maximum(-x, y * np.cos(angle) - x * np.sin(angle))) - 0.38
        best, span = np.take_along_axis(rolls, gaps.argmin(axis=1)[:, None], 1), span / 50
    assert abs(gaps.min(axis=1)).max() * module < 2e-4
    ends = np.array([[piece.c[0], piece.c[-1]] for piece in gear.outline])
    assert abs(ends[:, 1] - np.roll(ends[:, 0], -1, axis=0)).max() < 1e-9 * distance
