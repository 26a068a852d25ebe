"""Instruments by brute force: dense polygons, and searches that know no closed form. Points are complex."""

import numpy as np
from scipy.spatial import KDTree

#: Millimetres. How far a polygon's sides may stand off its curve.
SAG = 5e-6
#: Parameters of a quarter ellipse, ever closer towards both ends, where a slender one turns or passes fast.
QUARTER = np.r_[0, np.arctan(np.geomspace(1e-11, 1e11, 1500)), np.pi / 2]


def plane(points):
    return np.c_[points.real, points.imag]


def ellipse(a, b, t):
    return a * np.cos(t) + 1j * b * np.sin(t)


def pen(group, a, b, d, t):
    """Where the pen is, and the unit vector from the template to it."""
    way = ellipse(a, b, t) if group == "RadialOffset" else ellipse(b, a, t)
    way = way / abs(way)
    return ellipse(a, b, t) + d * way, way


def halve(is_past, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return low


def pen_error(group, a, b, d, t):
    """Slide along the pen's arm to the true ellipse."""
    point, way = pen(group, a, b, d, t)

    def outside(slide):
        at = point + slide * way
        return (at.real / (a + d)) ** 2 + (at.imag / (b + d)) ** 2 > 1

    start = -abs(point) if group == "RadialOffset" else np.full(point.shape, -max(d, 0.0))
    return -halve(outside, start, np.full(point.shape, a + b + abs(d)))


def ellipse_distance(a, b, points):
    """From points of the first quadrant: walk along the ellipse until it leads away."""

    def receding(t):
        return ((ellipse(a, b, t) - points) * (-a * np.sin(t) - 1j * b * np.cos(t))).real > 0

    return abs(ellipse(a, b, halve(receding, np.zeros(points.shape), np.pi / 2)) - points)


def densest(function):
    """The parameter in the first quadrant at which |function| is greatest, and its value there."""
    t = QUARTER[::3]
    for _ in range(4):
        values = function(t)
        k = abs(values).argmax()
        found = t[k], values[k]
        t = np.linspace(t[max(k - 1, 0)], t[min(k + 1, len(t) - 1)], 101)
    return found


def searched_error(group, a, b, d):
    """The greatest error with its sign, and its point."""
    t, error = densest(lambda t: pen_error(group, a, b, d, t))
    return error, pen(group, a, b, d, t)[0]


def searched_distance(group, a, b, d):
    return densest(lambda t: ellipse_distance(a + d, b + d, pen(group, a, b, d, t)[0]))[1]


class Polygon:
    """A closed curve as dense runs of points, one for each edge, in any order and direction."""

    def __init__(self, runs):
        self.runs = list(runs)
        self.points = np.concatenate(self.runs)
        self.trees = [KDTree(plane(run), compact_nodes=False, leafsize=64) for run in self.runs]

    def mapped(self, move):
        return Polygon(move(run) for run in self.runs)

    def distance(self, points):
        least = np.full(len(points), np.inf)
        for run, tree in zip(self.runs, self.trees, strict=True):
            nearest = tree.query(plane(points))[1]
            # The ends of a closed run are one point, which has a side at each.
            for k in (np.maximum(nearest - 1, 0), np.minimum(nearest, len(run) - 2), 0, len(run) - 2):
                side = run[k + 1] - run[k]
                share = ((points - run[k]) / np.where(side == 0, 1, side)).real.clip(0, 1)
                least = np.minimum(least, abs(points - run[k] - share * side))
        return least

    def radius(self, angles, center=0):
        """Where rays from a point inside cross the sides."""
        around = self.points[np.argsort(np.angle(self.points - center))] - center
        around = around[abs(around - np.roll(around, 1)) > 1e-6]
        k = np.searchsorted(np.angle(around), angles)
        start, side = around[k - 1], around[k % len(around)] - around[k - 1]
        return (start * side.conj()).imag / (np.exp(1j * angles) * side.conj()).imag

    def holds(self, points):
        center = self.points.mean()
        return abs(points - center) < self.radius(np.angle(points - center), center)

    def signed_distance(self, points):
        return np.where(self.holds(points), -1, 1) * self.distance(points)

    def farthest_from(self, other):
        """The greatest distance of this curve's points from the other curve."""
        places = np.concatenate([np.linspace(0, len(run) - 1, 101) for run in self.runs])
        firsts = np.repeat(np.cumsum([0, *map(len, self.runs[:-1])]), 101)
        lasts = firsts + np.repeat([len(run) - 1 for run in self.runs], 101)

        def gaps(at):
            points = np.interp(at.ravel(), np.arange(len(self.points)), self.points)
            return other.distance(points).reshape(at.shape)

        # A peak may be a sharp ridge between samples, so the highest few of every run are searched.
        tops = (
            np.argsort(gaps(firsts + places).reshape(-1, 101))[:, -4:]
            + 101 * np.arange(len(self.runs))[:, None]
        )
        best, first, last = (each[tops.ravel(), None] for each in (firsts + places, firsts, lasts))
        for step in 0.01 * 0.2 ** np.arange(9):
            at = np.clip(best + step * (last - first) * np.linspace(-1, 1, 11), first, last)
            found = gaps(at)
            best = np.take_along_axis(at, found.argmax(axis=1)[:, None], 1)
        return found.max()

    def stretched(self, growth):
        low, high = plane(self.points).min(axis=0), plane(self.points).max(axis=0)
        scale = 1 + 2 * growth / (high - low)
        return self.mapped(lambda run: ((plane(run) - low) * scale + low - growth) @ [1, 1j])

    def conchoid(self, offset):
        step = np.sqrt(8 * SAG / (abs(offset) + abs(self.points).max()))

        def move(run):
            # Near the origin the radius swings fast, and the points must be closer.
            parts = np.r_[0, np.cumsum(np.ceil(abs(np.angle(run[1:] / run[:-1])) / step).clip(1))]
            run = np.interp(np.arange(parts[-1] + 1), parts, run)
            return run + offset * np.exp(1j * np.angle(run))

        return self.mapped(move)


def pen_distance(group, a, b, d, points):
    """From points of the first quadrant to the pen's path, by ever finer steps about the nearest one."""
    t, rows = np.broadcast_to(QUARTER, (len(points), len(QUARTER))), np.arange(len(points))
    gaps = abs(pen(group, a, b, d, QUARTER)[0] - points[:, None])
    for _ in range(10):
        k = gaps.argmin(axis=1)
        t = np.linspace(t[rows, np.maximum(k - 1, 0)], t[rows, np.minimum(k + 1, t.shape[1] - 1)], 21, axis=1)
        gaps = abs(pen(group, a, b, d, t)[0] - points[:, None])
    return gaps.min(axis=1)


def folded(points):
    return abs(points.real) + 1j * abs(points.imag)
