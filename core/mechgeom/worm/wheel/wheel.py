"""The throated worm wheel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ...framework.errors import Caution, DesignError, FitError, above, below
from ...framework.parameters import Type, count, flag, length, link, number
from ...framework.presentation import Profile
from ...framework.spec import figure
from ...generation.hob_sweep import Envelope
from ...geometry.fitting import Patch
from ...geometry.frames import Array, cylindrical
from ...geometry.helicoid import hand_sign
from ...parts.bore import Bore
from ..driven import POINTED, THIN, Driven, hob_for
from ..running import Running
from ..screw.thread import Thread
from ..screw.worm import Worm
from .oversize_hob import overlap, oversized
from .tooth_gap import Blank, Rim, rim_of, thickness

_MAX_SHIFT = 1.5


@dataclass(frozen=True, kw_only=True)
class WormWheel(Running, Driven):
    """A throated wheel, with the flanks and fillets that a hob like its worm would leave."""

    worm: Worm = link(Worm, help="The worm that drives it.")
    teeth: int = count(40, "Number of teeth.", 12, 300, main=True)
    center_distance: float = length(0, "Distance between the axes.", 0.1, zero="standard", main=True)
    face_width: float = length(0, "Width of the rim.", 0.05, 3000, zero="chosen", main=True)
    shift: float = number(
        0, "Profile shift in axial modules, in place of CenterDistance.", -_MAX_SHIFT, _MAX_SHIFT, group="Rim"
    )
    outer_diameter: float = length(0, "Diameter of the blank.", 0.1, 20_000, zero="chosen", group="Rim")
    groove: bool = flag(False, "Turn away the middle of the rim, where the oil film is worst.", group="Rim")
    groove_width: float = length(
        0, "Width of the groove.", 0.01, zero="a third of the teeth", group="Rim", when=("groove", True)
    )
    hob_oversize: float = length(
        0,
        "How much larger than the worm the hob is in diameter. This keeps contact off the edges.",
        0.001,
        1000,
        zero="full line contact",
        group="Rim",
    )

    def check(self) -> None:
        module, standard = self.worm.axial_module, self._standard_distance
        if self.center_distance and self.shift and abs(self.profile_shift - self.shift) > 1e-4:
            raise DesignError(
                "shift", "CenterDistance sets the profile shift already", "0 for one of them", 0
            )
        if abs(self.profile_shift) > _MAX_SHIFT + 1e-9:
            cause = (
                f"{self.center_distance:g} mm needs a profile shift of {self.profile_shift:.3g} modules "
                f"with {self.teeth} teeth"
            )
            low, high = above(standard - module, 5), below(standard + module, 5)
            remedy = f"about {low:g} to {high:g} mm, or 0 for the standard {standard:.6g} mm"
            raise DesignError("center_distance", cause, remedy, 0)
        if self.hob_oversize > self.worm.effective_pitch_diameter:
            size = below(0.1 * self.worm.effective_pitch_diameter, 2)
            cause = "the hob would be over twice the worm's size"
            raise DesignError("hob_oversize", cause, f"{size:g} mm, for example", size)
        low, high = self.throat_diameter, 2 * self.effective_center_distance - 0.6 * self.throat_radius
        if self.outer_diameter and not low * (1 - 1e-9) <= self.outer_diameter <= high:
            cause = "is below the throat" if self.outer_diameter < low else "wraps too far round the worm"
            remedy = f"{low:.6g} mm or a little more, or 0"
            raise DesignError("outer_diameter", f"{self.outer_diameter:g} mm {cause}", remedy, 0)
        if self.groove and self.groove_width > 1.8 * self._plain.half_toothed:
            size = below(1.8 * self._plain.half_toothed, 3)
            cause = f"a groove of {self.groove_width:g} mm leaves no teeth"
            raise DesignError("groove_width", cause, f"at most {size:g} mm", size)
        if cause := self._fault():
            raise self._cured(cause, self._options(), self._hopeless(cause))
        self._check_hub(self.core_radius, "the groove" if self.groove else "the root")
        _ = self.bore

    def _fault(self) -> str:
        blank, module = self._plain, self.worm.axial_module
        if abs(self.profile_shift) > _MAX_SHIFT + 1e-9 or blank.outer < self.throat_diameter / 2 - 1e-6:
            return "the blank does not suit the worm"
        if self.groove and self.groove_width > 1.8 * blank.half_toothed:
            return "the groove leaves no teeth"
        if self.hob.fault():
            return f"on the hob, {self.hob.fault()}"
        if abs(blank.half_width - blank.run_out) < 1e-3 * module:
            return "the gaps end exactly in the side faces"
        if self.tip_thickness < POINTED * module:
            return "the teeth are pointed"
        if self._waist < POINTED * module:
            return "the undercut severs the teeth"
        return ""

    def _options(self) -> Iterator[tuple[str, Any, str]]:
        """Changes that may cure a fault, the least upsetting first."""
        if self.outer_diameter:
            chosen = self.trial(outer_diameter=0.0).effective_outer_diameter
            yield "outer_diameter", 0, f"0, which gives {chosen:.5g} mm"
        if self.hob_oversize:
            yield "hob_oversize", 0, "a smaller value, or 0"
        if self.face_width:
            yield "face_width", 0, f"0, which gives {self.trial(face_width=0.0).effective_face_width:.4g} mm"
        for share in (0.8, 0.6):
            size = below(share * 2 * self._plain.half_toothed, 2)
            yield "face_width", size, f"{size:g} mm or less"
        steps = np.arange(-1, 1.01, 0.25)
        for shift in steps[np.argsort(abs(steps - self.profile_shift) + abs(steps) / 2)].tolist():
            size = float(f"{self._standard_distance + shift * self.worm.axial_module:.6g}")
            if self.shift:
                yield "shift", shift, f"{shift:g}"
            else:
                yield "center_distance", size, f"{size:g} mm"
        if not self.center_distance:
            for teeth in sorted({min(math.ceil(self.teeth * k), 300) for k in (1.1, 1.25, 1.5, 2, 3)}):
                yield "teeth", teeth, f"{teeth} or more"

    @staticmethod
    def _hopeless(cause: str) -> DesignError:
        return DesignError("worm", cause, "a worm of larger PitchDiameter or smaller Addendum")

    def explain(self, miss: FitError) -> DesignError:
        cause = f"the hob leaves ridges on these flanks, and {miss}"
        for name, value, remedy in self._options():
            trial = self.trial(**{name: value})
            try:
                if value != getattr(self, name) and not trial._fault() and trial.rim.skin:
                    return DesignError(name, cause, remedy, value)
            except FitError:
                continue
        return self._hopeless(cause)

    # The hob and the blank

    @property
    def _standard_distance(self) -> float:
        return (self.worm.effective_pitch_diameter + self.pitch_diameter) / 2

    @cached_property
    def _nominal(self) -> Envelope:
        """The hob before it is thickened to suit the worm."""
        worm = self.worm
        thread = oversized(worm.thread, self.hob_oversize) if self.hob_oversize else worm.thread
        swivel = hand_sign(worm.hand) * math.radians(thread.lead_angle - worm.lead_angle)
        hob = hob_for(thread, worm.clearance * worm.depth_module)
        return Envelope(hob, self.teeth, self.hob_center_distance, swivel)

    @cached_property
    def _overlap(self) -> tuple[float, bool]:
        if not self.hob_oversize:
            return 0.0, False
        worm = Envelope(replace(self.worm.thread, backlash=0.0), self.teeth, self.effective_center_distance)
        return overlap(worm, self._nominal, self.blank)

    @cached_property
    def envelope(self) -> Envelope:
        """An oversized hob is made just so thick that the worm touches the wheel and never cuts it."""
        nominal = self._nominal
        return replace(nominal, hob=replace(nominal.hob, backlash=0.0 - 2 * self._overlap[0]).eased())

    @property
    def hob(self) -> Thread:
        return self.envelope.hob

    @property
    def hob_length(self) -> float:
        return math.inf

    def _height_of_root(self, radius: float) -> float:
        envelope = self._nominal
        tip, gap = envelope.hob.tip_radius, envelope.distance - radius
        if not envelope.swivel:
            return math.sqrt(tip**2 - gap**2)
        heights = tip * np.linspace(0, 1.5, 51)
        beyond = max(int((envelope.root(heights) > radius).argmax()), 1)
        if envelope.root(heights[beyond]) <= radius:
            cause = "the hob is swivelled so far that its gaps never leave the blank"
            raise DesignError("hob_oversize", cause, "a smaller value, or 0", 0)
        return brentq(lambda h: float(envelope.root(np.array(h))) - radius, 0, heights[beyond], xtol=1e-13)

    def _blank(self, outer: float, narrowing: float = 1.0) -> Blank:
        """The working width 2m·√(q + 1) and a margin, within 3/4 of the worm, with the gaps open."""
        worm = self.worm
        usual = (0.75 if worm.starts < 4 else 0.67) * worm.tip_diameter / 2
        usual = min(
            usual, math.sqrt(worm.diameter_quotient + 1) * worm.axial_module + 0.75 * worm.depth_module
        )
        shallow = self._height_of_root(max(outer, self.throat_diameter / 2) - 0.6 * worm.depth_module)
        width = self.face_width or float(f"{2 * narrowing * min(usual, shallow):.3g}")
        run_out = self._height_of_root(max(outer, self.throat_diameter / 2))
        return Blank(self.effective_center_distance, self.throat_radius, outer, width / 2, run_out)

    @cached_property
    def _plain(self) -> Blank:
        """Without its groove. The usual outer diameter is turned down until the tips keep a land."""
        throat, module = self.throat_diameter / 2, self.worm.depth_module
        rise = min(3 * module / (self.worm.starts + 2), 0.6 * self.throat_radius)
        radii = [self.outer_diameter / 2] if self.outer_diameter else throat + rise * np.linspace(1, 0, 9)
        blanks = [self._blank(float(radius)) for radius in radii]
        blanks += [self._blank(blanks[-1].outer, narrowing) for narrowing in (0.8, 0.6, 0.4)]
        heights = np.array([blank.heights() for blank in blanks])
        tops = np.array([blank.top(at) for blank, at in zip(blanks, heights, strict=True)])
        lands = thickness(self._nominal, tops, heights).min(axis=1)
        enough = min(1.25 * THIN * module, lands.max() - 0.1 * abs(lands.max()))
        return blanks[int((lands >= enough).argmax())]

    @cached_property
    def blank(self) -> Blank:
        return replace(self._plain, half_groove=(self.effective_groove_width or 0.0) / 2)

    @property
    def rim(self) -> Rim:
        return rim_of(self.envelope, self.blank)

    @property
    def core_radius(self) -> float:
        """Of the solid middle, under the teeth and the groove."""
        return self.root_diameter / 2 - 0.25 * self.worm.depth_module * self.groove

    @cached_property
    def bore(self) -> Bore | None:
        if self.hub_diameter:
            return self.bore_within(self.hub_diameter / 2, "the hub's surface")
        return self.bore_within(self.core_radius, "the groove" if self.groove else "the root of the teeth")

    def fit(self) -> None:
        _ = self.rim.skin

    def shape_key(self) -> object:
        return self.envelope, self.blank, self.core_radius, self.hubs, self.bore

    # The teeth, for the flank, the figures of contact and the hob

    def full_contact(self) -> WormWheel:
        return self.trial(hob_oversize=0.0) if self.hob_oversize else self

    def holds(self, radius: Array, height: Array) -> Array:
        """Whether points of the meridian plane are on the toothed rim."""
        blank = self.blank
        within = (abs(height) <= blank.half_width) & (abs(height) >= blank.half_groove)
        return within & (radius <= blank.top(height))

    def gap_angle(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        """The polar angle of a side of the gap at +X: 1 towards +Y, or -1."""
        return side * self.envelope.reach(radius, np.multiply(side, height)).angle

    def conjugate(self, radius: ArrayLike, height: ArrayLike, side: int) -> Array:
        """Whether the hob's flank, not its tip, cuts the tooth there."""
        reach = self.envelope.reach(radius, np.multiply(side, height))
        return reach.flank > reach.tip

    def flank_patches(self, side: int) -> list[tuple[Patch, str]]:
        """The faces of one side of the gap at +X, each with the part of the hob that cuts it."""
        columns = (patches[::side] for _, patches in self.rim.side(side))
        return [pair for patches in columns for pair in zip(patches, ("tip", "flank"), strict=False)]

    def hobbed_points(self, count: int) -> Array:
        """About count² points on each flank of the gap at +X, all cut by the hob's flank."""
        height = self.blank.half_toothed * np.linspace(-1, 1, count)[:, None]
        root = self.envelope.root(height)
        radius = root + np.linspace(0.1, 1, count) * (self.blank.top(height) - root) - 1e-9
        kept = self.holds(radius, height) & self.conjugate(radius, height, 1)
        points = cylindrical(radius, self.gap_angle(radius, height, 1), height)[kept]
        return np.concatenate([points, points * (1, -1, -1)])

    # Figures

    @figure(Type.LENGTH)
    def effective_center_distance(self) -> float:
        """The distance between the axes, given or standard."""
        return self.center_distance or self._standard_distance + self.shift * self.worm.axial_module

    @figure(Type.NUMBER)
    def profile_shift(self) -> float:
        """The centre distance's excess over half the sum of the pitch diameters, in axial modules."""
        return (self.effective_center_distance - self._standard_distance) / self.worm.axial_module

    @figure(Type.LENGTH)
    def throat_radius(self) -> float:
        """Radius of the throat round the worm's axis: the worm's pitch radius less its addendum."""
        return self.worm.effective_pitch_diameter - self.worm.tip_diameter / 2

    @figure(Type.LENGTH)
    def throat_diameter(self) -> float:
        """Diameter of the tips in the mid-plane."""
        return 2 * (self.effective_center_distance - self.throat_radius)

    @figure(Type.LENGTH)
    def root_diameter(self) -> float:
        """Diameter of the root in the mid-plane."""
        return 2 * (self.hob_center_distance - self._nominal.hob.tip_radius)

    @figure(Type.LENGTH)
    def effective_outer_diameter(self) -> float:
        """Diameter of the blank: given, or the throat's + 6m / (starts + 2), less for thin tips."""
        return 2 * float(self._plain.top(np.array(self._plain.half_width)))

    @figure(Type.LENGTH)
    def effective_face_width(self) -> float:
        """Width of the rim: given, or 2m·√(q + 1) + 1.5m, less where the gaps would run out."""
        return 2 * self._plain.half_width

    @figure(Type.LENGTH)
    def effective_groove_width(self) -> float | None:
        """Width of the groove, given or chosen; 0 without one."""
        return (self.groove_width or 2 * self._plain.half_toothed / 3) if self.groove else None

    @figure(Type.LENGTH)
    def tooth_thickness(self) -> float:
        """Along the arc that the worm's pitch cylinder touches, in the mid-plane."""
        radius = self.effective_center_distance - self.worm.effective_pitch_diameter / 2
        return float(thickness(self.envelope, np.array(radius), np.zeros(1))[0])

    @figure(Type.LENGTH)
    def tip_thickness(self) -> float:
        """The least thickness of a tip, along the arc."""
        heights = self.blank.heights()
        return float(thickness(self.envelope, self.blank.top(heights), heights).min())

    @cached_property
    def _waist(self) -> float:
        heights = self.blank.heights()[:, None]
        root = self.envelope.root(heights)
        radii = root + np.linspace(0.1, 0.9, 9) * (self.blank.top(heights) - root)
        return float(thickness(self.envelope, radii, heights).min())

    @figure(Type.LENGTH)
    def hob_center_distance(self) -> float:
        """Distance between the axes while hobbing."""
        return self.effective_center_distance + self.hob_oversize / 2

    @figure(Type.ANGLE)
    def hob_swivel(self) -> float:
        """The hob's lead angle less the worm's. The hob is swivelled by this to bring the threads in line."""
        return self._nominal.hob.lead_angle - self.worm.lead_angle

    @property
    def _undercut_shift(self) -> float:
        """The least profile shift at which the hob's flank ends before the mid-plane's limit point.

        The flank's end, k under the rolling line at pressure angle α, needs k ≤ r2·sin²α.
        """
        hob = self._nominal.hob
        end = hob.flank_radii[1]
        sine = math.sin(math.atan(hob.flank(end)[1]))
        return (end - hob.pitch_radius - self.pitch_diameter / 2 * sine**2) / self.worm.axial_module

    def warnings(self) -> list[Caution]:
        found, worm = self._shared_warnings(), self.worm
        if self.profile_shift < self._undercut_shift:
            least = math.ceil(100 * self._undercut_shift) / 100
            text = f"the hob undercuts the teeth; more teeth or a profile shift of {least:g} would avoid it"
            found.append(Caution("teeth", text))
        if self.tip_thickness < THIN * worm.axial_module:
            text = f"the tips are thin: {self.tip_thickness:.3g} mm, under {THIN:g} modules"
            found.append(Caution("outer_diameter" if self.outer_diameter else "teeth", text))
        if self.blank.blind:
            text = f"the gaps are only {2 * self.blank.run_out:.4g} mm long, and end short of the side faces"
            found.append(Caution("face_width", text))
        if self._overlap[1]:
            found.append(Caution("hob_oversize", "with this hob the worm bears on the ends of the teeth"))
        return found + self.contact_warnings()

    def profiles(self) -> dict[str, Profile]:
        """The teeth in the mid-plane, as they are before any groove is turned."""
        outline = rim_of(self.envelope, self._plain).mid_plane()
        return {"midplane": Profile(outline, closed=True, others=[self.bore.profile] if self.bore else [])}
