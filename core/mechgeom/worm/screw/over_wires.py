"""Measurement over wires, exact for any form.

A wire that lies freely in the gap touches both flanks where a ball of its size would. The ball's
centre is one radius along the flank's normal, and in the middle of the gap.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from ...geometry.frames import Array
from .thread import Thread


def seated(thread: Thread, contact: Array | float) -> tuple[Array, Array]:
    """Diameter of the wire that touches the flanks at these radii, and its centre's radius."""
    half, slope = thread.flank(contact)
    advance = abs(thread.advance)
    twist = advance / np.asarray(contact)
    size = np.sqrt(1 + slope**2 + twist**2)
    reach = (thread.pitch / 2 - half) / size**2
    for _ in range(12):
        out, aside = contact - reach * slope, reach * twist
        miss = half + reach + advance * np.arctan2(aside, out) - thread.pitch / 2
        reach = reach - miss / (1 + advance**2 / (out**2 + aside**2))
    return 2 * reach * size, np.hypot(contact - reach * slope, reach * twist)


def usable(thread: Thread) -> Array:
    """Rising sizes of the wires that rest on the flanks, clear the root and stand above the tips."""
    diameter, centre = seated(thread, np.linspace(*thread.flank_radii, 200))
    return diameter[
        (centre + diameter / 2 > thread.tip_radius) & (centre - diameter / 2 > thread.root_radius)
    ]


def over_wires(thread: Thread, diameter: float) -> float:
    """Across three wires of a usable size."""
    contact = brentq(lambda r: seated(thread, r)[0] - diameter, *thread.flank_radii, xtol=1e-12)
    return float(2 * seated(thread, contact)[1] + diameter)
