"""Draw docs/images/tooth.png, the steps by which a wheel's tooth is computed. It needs matplotlib."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "core"))

from mechgeom.framework.presentation import BLUE, GREEN, GREY, ORANGE, SKY  # noqa: E402
from mechgeom.generation.endless_hob_sweep import TIP  # noqa: E402
from mechgeom.worm import Worm, WormWheel  # noqa: E402
from mechgeom.worm.wheel.tooth_gap import ThroatedGap  # noqa: E402

HEIGHT = 0.0


def sweep(axes: Axes, gap: ThroatedGap) -> None:
    hob, radius = (
        gap.sweep.hob,
        np.linspace(gap.sweep.root(np.array(HEIGHT)), gap.blank.top(np.array(HEIGHT)), 400),
    )
    for psi in np.linspace(-0.6, 0.8, 45):
        r, middle = gap.sweep.passing(radius, np.array(HEIGHT), psi)
        angle = (
            np.where(r <= hob.tip_radius, middle + hob.half_thickness(r), np.nan) / gap.sweep.rolling_radius
        )
        axes.plot(radius * np.sin(angle), radius * np.cos(angle), color=GREY, lw=0.4)
    cut = gap.sweep.side_cut(radius, HEIGHT)
    for by_tip, colour, name in ((True, ORANGE, "by the tip"), (False, BLUE, "by the flank")):
        angle = np.where((cut.part == TIP) == by_tip, cut.angle, np.nan)
        axes.plot(radius * np.sin(angle), radius * np.cos(angle), color=colour, lw=2.5, label=name)
    axes.set(
        title="1. The hob's positions, in one section", xlabel="across the gap (mm)", ylabel="radius (mm)"
    )
    axes.set(xlim=(-1, 5.5), aspect="equal")
    axes.legend(loc="lower right", framealpha=1)


def passage(axes: Axes, gap: ThroatedGap) -> None:
    psi, root = np.linspace(-0.9, 0.9, 2001), float(gap.sweep.root(np.array(HEIGHT)))
    for rise, colour in ((1.0, ORANGE), (4.0, BLUE)):
        radius = np.array(root + rise)
        r, middle = gap.sweep.passing(radius, np.array(HEIGHT), psi)
        inside = r <= gap.sweep.hob.tip_radius
        angle = np.degrees((middle + gap.sweep.hob.half_thickness(r)) / gap.sweep.rolling_radius)[inside]
        axes.plot(np.degrees(psi[inside]), angle, color=colour, label=f"{rise:g} mm over the root")
        axes.plot(np.degrees(psi[inside][angle.argmax()]), angle.max(), "o", color=colour)
    axes.set(title="2. The side is a maximum", xlabel="wheel's angle ψ (deg)", ylabel="cut up to χ (deg)")
    axes.legend(loc="lower center")


def faces(axes: Axes, gap: ThroatedGap) -> None:
    t = np.linspace(0, 1, 60)
    for strip in gap.strips:
        for k, face in enumerate(strip.faces):
            runs = [trim.curve(t) for trim in (*face.lower, *face.last)]
            runs += [trim.curve(t[::-1]) for trim in (*face.upper[::-1], *face.first[::-1])]
            x, y, z = np.concatenate(runs).T
            axes.fill(z, np.hypot(x, y), facecolor=(ORANGE, SKY, GREEN)[min(k, 2)], edgecolor="black", lw=0.7)
    axes.set(
        title="3. Strips, and a patch between joints", xlabel="along the axis (mm)", ylabel="radius (mm)"
    )
    axes.set_aspect("equal")


def main() -> None:
    gap = WormWheel(worm=Worm(form="ZI", starts=4, pitch_diameter=16), teeth=15, shift=-0.8).toothing.gap
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    for axes, draw in zip(
        figure.subplots(1, 3, width_ratios=(1, 1, 1.9)), (sweep, passage, faces), strict=True
    ):
        draw(axes, gap)
    figure.savefig(ROOT / "docs" / "images" / "tooth.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
