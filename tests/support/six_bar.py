"""A six-bar followed step by step. Each joint is found by bisection, so no formula is the product's."""

import numpy as np

#: From seven even steps to the polynomial through them, finely between the middle three.
_BETWEEN = np.vander(np.linspace(-1, 1, 4001), 7) @ np.linalg.inv(np.vander(np.arange(-3.0, 4)))


def bisect(too_far, low, high):
    """The angle between ``low`` and ``high`` at which ``too_far`` begins to hold."""
    for _ in range(46):
        middle = (low + high) / 2
        beyond = too_far(middle)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return (low + high) / 2


def elbow(start, first, end, second, side):
    """The joint ``first`` from ``start`` and ``second`` from ``end``, on the left (1) or right (-1)."""
    toward = (end - start) / abs(end - start)

    def joint(angle):
        return start + first * toward * np.exp(1j * side * angle)

    return joint(bisect(lambda angle: abs(joint(angle) - end) > second, 0.0, np.pi))


def coupler_points(curve, degrees):
    """The coupler point for a CouplerCurve's properties; NaN where the base linkage comes apart."""
    pin, rod = curve["CrankLength"] * np.exp(1j * np.radians(degrees)), curve["CouplerLength"]
    if curve.get("Mechanism") == "FourBar":
        side = -1 if curve.get("Branch") == "Right" else 1
        other = elbow(pin, rod, curve["GroundLength"], curve["RockerLength"], side)
        gap = abs(other - curve["GroundLength"]) - curve["RockerLength"]
    else:
        line = curve.get("SliderOffset", 0)
        tilt = bisect(lambda angle: pin.imag + rod * np.sin(angle) > line, -np.pi / 2, np.pi / 2)
        other = pin + rod * np.exp(1j * tilt)
        gap = other.imag - line
    point = pin + (other - pin) / rod * complex(curve["PointAlong"], curve.get("PointAcross", 0))
    return np.where(abs(gap) < 1e-9 * rod, point, np.nan)


def simulate(points, pivot, center, radius, resting):
    """Output angles from rest and transmission angles, in degrees; None if the links come apart.

    The linkage is assembled at index ``resting`` with its pin nearest the arc's center.
    """
    length = abs(center - pivot)
    side = min((1, -1), key=lambda side: abs(elbow(pivot, length, points[resting], radius, side) - center))
    pins = elbow(pivot, length, points, radius, side)
    if not abs(abs(pins - points) - radius).max() <= 1e-9 * (radius + length):
        return None
    output = np.unwrap(np.angle((pins - pivot) / (center - pivot)))
    output -= 2 * np.pi * np.round(output[resting] / (2 * np.pi))
    between = abs(np.angle((points - pins) / (pivot - pins), deg=True))
    return np.degrees(output), np.minimum(between, 180 - between)


def _hump(values, top):
    """Its height, between the steps too, unless it is at a corner."""
    around = values.take(top + np.arange(-3, 4), mode="wrap")
    bends = abs(np.diff(around, 2))
    if bends.max() > 2 * bends.min():
        return around[3]
    return around[3] + (_BETWEEN @ (around - around[3])).max()


def _peak(values):
    """A thin curve passes a pivot twice, and the highest step need not be on the highest hump."""
    tops = np.flatnonzero((values >= np.roll(values, 1)) & (values >= np.roll(values, -1)))
    return np.max([_hump(values, top) for top in tops[np.argsort(values[tops])[-3:]]])


def works(points, pivots, center, radius, least):
    """Whether a turn of the coupler point stays within reach of links bent by ``least`` degrees."""
    assert np.isfinite(np.r_[points, pivots, center, radius]).all()
    bent, lengths = radius * np.exp(1j * np.radians(least)), abs(pivots - center)
    folded, stretched = abs(lengths - bent) ** 2, abs(lengths + bent) ** 2
    # Most pivots fail at one of a few steps already.
    verdicts = np.ones(len(pivots), bool)
    for few in np.array_split(points[:: len(points) // 200], 1 + len(pivots) // 2000):
        squares = abs(few[:, None] - pivots[verdicts]) ** 2
        verdicts[verdicts] = ((folded[verdicts] < squares) & (squares < stretched[verdicts])).all(axis=0)
    x, y = points.real[:-1].copy(), points.imag[:-1].copy()
    for k in np.flatnonzero(verdicts):
        squares = (x - pivots[k].real) ** 2 + (y - pivots[k].imag) ** 2
        verdicts[k] = folded[k] < -_peak(-squares) and _peak(squares) < stretched[k]
    return verdicts


def winds_round(points, pivot):
    return abs(np.angle((points[1:] - pivot) / (points[:-1] - pivot)).sum()) > np.pi


def longest_run(mask):
    """Of True, in steps, where the last entry is followed by the first."""
    breaks = np.flatnonzero(~np.r_[mask, mask])
    return int(np.diff(breaks).max()) - 1 if len(breaks) else len(mask)
