"""A gerotor by brute force: pins are carried round by the two rotations, and tools by the machine's."""

from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

#: Lobes, pin circle radius, eccentricity, pin radius. E has no valid rack on its tip circle.
ROTORS = {
    "A": (4, 14, 2, 5),
    "B": (6, 30, 3, 8),
    "C": (10, 40, 2.8, 7),
    "D": (29, 60, 1.4, 4),
    "E": (6, 30, 3.9, 1.5),
}


def rotor_properties(numbers):
    return dict(zip(("Lobes", "PinCircleRadius", "Eccentricity", "PinRadius"), numbers, strict=True))


class TrueRotor:
    """What one pin leaves of a disc that turns beside the stator."""

    def __init__(self, lobes, circle, eccentricity, pin, samples=40_001):
        self.lobes, self.pin, self.sector = lobes, pin, 2 * np.pi / lobes

        def center(stator):
            rotor = stator * (lobes + 1) / lobes
            return (circle * np.exp(1j * stator) - eccentricity) * np.exp(-1j * rotor)

        # Denser at the roots, where the pin almost stops.
        even = np.linspace(0, 2 * np.pi, samples)
        stator = -(even - 0.9 * np.sin(even))
        self.path = center(stator)
        heading = center(stator - 1e-5) - center(stator + 1e-5)
        normal = -1j * heading / abs(heading)
        self.profile = self.path - pin * normal
        self.polar, self.radius = np.angle(self.profile * np.exp(-0.5j * self.sector)), abs(self.profile)
        self.polar = np.unwrap(self.polar) + self.sector / 2
        self.lean = (normal.conj() * self.profile).real / self.radius
        self.normal = normal

    @property
    def looped(self):
        """Whether the pin's center fails to go steadily round the axis, by one lobe."""
        steps = np.diff(np.unwrap(np.angle(self.path)))
        return bool((steps <= 0).any() or abs(steps.sum() - self.sector) > 1e-6)

    @property
    def undercut(self):
        return bool(((np.diff(self.profile) * np.diff(self.path).conj()).real <= 0).any())

    def clearance(self, points):
        """How far complex points near the profile lie outside it."""
        polar = np.angle(points) % self.sector
        return (abs(points) - np.interp(polar, self.polar, self.radius)) * np.interp(
            polar, self.polar, self.lean
        )

    @cached_property
    def _tree(self):
        return KDTree(np.c_[self.profile.real, self.profile.imag], balanced_tree=False)

    def distance(self, points):
        """How far complex points (n,) lie outside the profile, by its nearest point."""
        folded = abs(points) * np.exp(1j * (np.angle(points) % self.sector))
        foot = self._tree.query(np.c_[folded.real, folded.imag])[1]
        return ((folded - self.profile[foot]) * self.normal[foot].conj()).real

    def least_gap(self, points):
        """The true distance to the nearest of many points; negative if one is inside."""
        assert np.isfinite(points).all()
        # The quick measure is good only near the profile, so a spread of all the points is tried too.
        rough = self.distance(points[::10])
        near = np.clip(10 * np.argsort(rough)[:8, None] + np.arange(-10, 11), 0, len(points) - 1).ravel()
        return self.distance(points[np.r_[near, np.argsort(self.clearance(points))[:200]]]).min()

    def uncut_share(self, touched):
        """The longest stretch of a lobe, as a share of it, in which none of the points lies."""
        length = np.r_[0, np.cumsum(abs(np.diff(self.profile)))]
        at = np.sort(np.interp(np.angle(touched) % self.sector, self.polar, length / length[-1]))
        return float(np.diff(np.r_[at, at[0] + 1]).max())


def _deepest(rotor, place, count, spans, coarse):
    """For each of ``count`` tool points, its least clearance over the motions, and where on the rotor."""
    best, spans = np.zeros((count, len(spans))), np.array(spans, float)
    for sizes in [coarse] + [[7] * len(spans)] * 16:
        grid = np.stack(np.meshgrid(*(np.linspace(-1, 1, n) for n in sizes)), -1).reshape(-1, len(spans))
        trials = best[:, None] + grid * spans
        points = place(*np.moveaxis(trials, -1, 0))
        clearances = rotor.clearance(points)
        pick = np.arange(count), clearances.argmin(axis=1)
        best, spans = trials[pick], spans * 3.6 / (np.array(sizes) - 1)
    return clearances[pick], points[pick]


def rack_cut(rotor, points, rolling_radius):
    """Roll the rotor along rack points (n, 2 or 3)."""
    x, y = points[:, :1], points[:, 1:2]

    def place(beside):
        return (x + 1j * beside) * np.exp(-1j * (beside - y) / rolling_radius)

    return _deepest(rotor, place, len(points), [rotor.radius.max()], [801])


def thread_cut(rotor, points, tool):
    """Cut with points (n, 3) of a threaded tool, set up as its results say and fed along the rotor's axis.

    The tool is also shifted along its own axis, as shops do, so that every point of it gets to cut.
    """
    hand = 1 if tool.Hand == "Right" else -1
    swivel = hand * np.radians(tool.SwivelAngle.Value)
    advance = hand * tool.Starts * tool.AxialPitch.Value / (2 * np.pi)
    radius, angle, z = np.hypot(*points.T[:2])[:, None], np.arctan2(*points.T[1::-1])[:, None], points[:, 2:]

    def place(facing, y):
        along = (y + radius * np.sin(facing) * np.sin(swivel)) / np.cos(swivel)
        turned = facing - angle - (along - z) / advance
        x = tool.CenterDistance.Value - radius * np.cos(facing)
        return (x + 1j * y) * np.exp(1j * hand * turned / tool.Ratio)

    return _deepest(rotor, place, len(points), [0.9, 0.9 * rotor.radius.max()], [19, 161])


def _rack(rotor, radius, step):
    """Each of the rotor's points at the roll at which its path along the rack is tangent to the profile."""
    profile, normal = rotor.profile[::step], rotor.normal[::step]
    miss = (profile * normal.conj()).imag / radius
    if not abs(miss).max() < 1:
        return None
    roll = np.unwrap(np.angle(normal)) + np.arcsin(miss)
    return profile * np.exp(-1j * roll) + 1j * radius * roll


def has_rack(rotor, radius):
    """Whether every point has such a roll, and they advance steadily along the rack."""
    rack = _rack(rotor, radius, 20)
    return rack is not None and bool((np.diff(rack.imag) > 0).all())


def thread_folds(rotor, radius, diameter, starts):
    """Whether the rack, screwed round the tool's axis, leaves a thread that lacks some of it."""
    sine = 2 * starts * radius / rotor.lobes / (diameter - np.ptp(rotor.radius))
    if sine >= 1:
        return True
    rack, cosine = _rack(rotor, radius, 4)[:5001], np.sqrt(1 - sine**2)
    height, advance = diameter / 2 + rotor.radius.min() - rack.real, starts * radius / rotor.lobes / cosine
    # Each line of the rack crosses a cylinder of the tool twice. Screwed back, the thread keeps the least z.
    for level in height[10:-10:25]:
        low, y = height[height < level], rack.imag[height < level]
        aside = np.sqrt(level**2 - low**2)
        aside, y, low = np.r_[-aside[::-1], aside], np.r_[y[::-1], y], np.r_[low[::-1], low]
        steps = np.diff((y + aside * sine) / cosine - advance * np.arctan2(aside, low))
        # A second dip means that the contact leaps over a part of the rack.
        if np.count_nonzero(np.diff(np.sign(steps[steps != 0]))) > 1:
            return True
    return False


def dresser_gaps(flank, pitch, roller, distance, tilt, advance):
    """The least gap from each circle (along, radius) of a roller to a thread; ``flank`` is radius by |z|."""
    along, size = roller[:, :1], roller[:, 1:]
    best, span = np.zeros_like(along), np.pi / 2
    for count in (2001, 21, 21, 21):
        turn = best + span * np.linspace(-1, 1, count)
        x, side = distance - size * np.cos(turn), size * np.sin(turn)
        y, z = side * np.cos(tilt) - along * np.sin(tilt), side * np.sin(tilt) + along * np.cos(tilt)
        off = abs((z - advance * np.arctan2(y, x)) % pitch - pitch / 2)
        gaps = (np.hypot(x, y) - flank(off)) / np.hypot(1, flank(off, 1))
        best, span = np.take_along_axis(turn, gaps.argmin(axis=1)[:, None], 1), span * 2 / (count - 1)
    return gaps.min(axis=1)


def dresser_gouge(section, pitch, distance, tilt, advance):
    """How deep the circles that must dress a flank, (radius, z) from tip to root, cut in elsewhere.

    A helix of the thread is a curve (along, radius) about the roller's axis. The circle that dresses it is
    where it crosses its neighbour's. It is infinite if there is none.
    """
    angle = np.linspace(-1.3, 1.3, 5201)

    def seen(radius, z):
        x, y = radius[:, None] * np.cos(angle) - distance, radius[:, None] * np.sin(angle)
        z = z[:, None] - pitch / 2 + advance * angle
        return z * np.cos(tilt) - y * np.sin(tilt) + 1j * np.hypot(x, y * np.cos(tilt) + z * np.sin(tilt))

    before, here, after = (seen(*section[k : len(section) - 2 + k : 25].T) for k in range(3))
    circles = []
    for curve, cross in zip(here, (np.gradient(here, axis=1).conj() * (after - before)).imag, strict=True):
        changes = np.flatnonzero(np.diff(cross > 0))
        if not len(changes):
            return np.inf
        k = changes[abs(angle[changes]).argmin()]
        circles.append(
            CubicSpline(range(-2, 4), np.take(curve, range(k - 2, k + 4), mode="clip"))(
                cross[k] / (cross[k] - cross[k + 1])
            )
        )
    flank = CubicSpline(*section.T[::-1], bc_type="clamped")
    return -dresser_gaps(
        flank, pitch, np.c_[np.real(circles), np.imag(circles)], distance, tilt, advance
    ).min()
