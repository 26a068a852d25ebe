"""Whether a thread can be gashed and relieved at all, by trying gashes on points."""

import numpy as np


def side_clearance(section, advance, hob):
    """In degrees, the least angle at which a cam-relieved land leaves the thread of this (radius, z)."""
    tip, mid, turn = section[:, 0].max(), (section[:, 0].max() + section[:, 0].min()) / 2, 1e-6
    # The cam turns with the gashes, and helical ones wind against the thread.
    against = 1 + (advance / mid) ** 2 * (hob["GashType"] == "Helical")
    fall = tip * np.tan(np.radians(hob["ClearanceAngle"])) * against * turn

    def at(angle, sunk=0.0):
        radius, z = section[:, 0] - sunk, section[:, 1] + advance * angle
        return np.c_[radius * np.cos(angle), radius * np.sin(angle), z]

    normal = np.cross(at(turn) - at(-turn), np.gradient(at(0), axis=0))
    step = at(turn, fall) - at(0)
    sines = abs((step * normal).sum(axis=1)) / np.linalg.norm(step, axis=1) / np.linalg.norm(normal, axis=1)
    return float(np.degrees(np.arcsin(sines.min())))


def any_gash_fits(radii, hob):
    """Whether some V with a round bottom, of any depth, and of any size that the inputs leave open, will do.

    Its flat face must reach the thread's root, and its bottom the cam's full drop but not the axis. The
    relief must run out into the next gash, which must leave all of that face and bottom standing.
    """
    tip, root, step = radii.max(), radii.min(), 2 * np.pi / hob["Gashes"]
    offset = tip * np.sin(np.radians(hob["RakeAngle"]))
    fall = tip * np.tan(np.radians(hob["ClearanceAngle"]))
    relieved = root - step * fall
    if abs(offset) >= root:
        return False
    turned = np.linspace(0, min(step + 1.5, root / fall), 60)
    relief = (root - fall * turned) * np.exp(1j * (np.arcsin(offset / root) + turned))
    # The face runs along the real axis. A gash is all that lies within its radius of a wedge.
    foot = np.sqrt(root**2 - offset**2) * np.linspace(0, 1, 80)[:, None, None] + 1j * offset
    size = np.array([hob["GashRadius"]] if "GashRadius" in hob else np.geomspace(1e-3, 0.6, 16) * root)[
        :, None
    ]
    apex, shares = foot - 1j * size, np.linspace(0, 1, 33)
    for angle in np.radians([hob["GashAngle"]] if "GashAngle" in hob else [0, 10, 25]):

        def clear(points, angle=angle):
            away = points - apex
            lean = np.angle(away)
            beside = np.minimum(abs(lean - np.clip(lean, -angle, 0)), 2 * np.pi - angle - lean)
            return abs(away) * np.sin(np.minimum(beside, np.pi / 2)) - size

        core = clear(0j)[..., 0]
        face = foot + (np.sqrt(tip**2 - offset**2) - foot.real) * shares
        if hob.get("Style") == "FlyCutter":
            # Its walls run on flat, down to the bar.
            core = abs(apex[..., 0]) - size[:, 0]
            face = np.sqrt(np.maximum(np.linspace(core, tip, 33, axis=-1) ** 2 - offset**2, 0)) + 1j * offset

            def clear(points, angle=angle):
                return -((points - apex) * np.exp(1j * angle)).imag - size

            sides, least = [face], abs(offset)
        else:
            sides, least = [face, apex + 1j * size * np.exp(1j * (np.pi - angle) * shares)], 0
        standing = np.min([clear(side * np.exp(-1j * step)).min(axis=-1) for side in sides], axis=0) > 0
        reached = (clear(relief * np.exp(-1j * step)) < 0) & (abs(relief) > core[..., None])
        if (standing & reached.any(axis=-1) & (core > least) & (core <= relieved)).any():
            return True
    return False
