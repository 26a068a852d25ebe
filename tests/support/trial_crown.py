"""Random crown wheels for the sweep."""

import numpy as np

from declared import spread, unchecked
from rolling_worm import Screw, hob_frame, pair_error, tooth_left
from solids import assert_one_solid
from trial_worm import draw_worm, worm_impossible


def draw(rng):
    worm = draw_worm(rng)
    module, radius = worm["Module"], worm["PitchDiameter"] / worm["Module"] / 2
    teeth = round(spread(rng, max(12, 2 * radius + 8), 300))
    worm["Length"] = module * np.pi * (spread(rng, 1, 2) if rng.random() < 0.8 else spread(rng, 2, 5))
    wheel = {"Teeth": teeth, "Layout": str(rng.choice(["TwoCrown", "HalfCrown", "DualFlow"]))}
    options = {
        "CenterDistance": module * (teeth / 2 + (radius - 1) * rng.uniform(-0.3, 0.3)),
        "InnerDiameter": module * (teeth - (radius - 1) * rng.uniform(0.1, 0.9)),
        "OuterDiameter": module * (teeth + (radius - 1) * rng.uniform(0.1, 0.9)),
        "Pieces": "Assembled",
    }
    wheel |= {name: value for name, value in options.items() if rng.random() < 0.25}
    room = module * (teeth - 2.6 * radius - 4)
    if rng.random() < 0.4 and room > 5 * module:
        wheel |= {"HubDiameter": 0.6 * room, "BoreDiameter": 0.3 * room, "Keyway": bool(rng.random() < 0.5)}
    return [("Worm", worm), ("CrownWheel", wheel)]


def impossible(design, error):
    (_, worm), (_, properties) = design
    wheel = unchecked("CrownWheel", properties, worm=unchecked("Worm", worm))
    module, distance = worm["Module"], wheel.effective_center_distance
    throat = worm["PitchDiameter"] / 2 - worm.get("Addendum", 1) * module
    radii = [properties[name] / 2 for name in ("InnerDiameter", "OuterDiameter") if name in properties]
    if "wraps" in error.cause:
        return any(abs(radius - distance) > 0.75 * throat for radius in radii)
    if "teeth" not in error.cause:
        return worm_impossible(worm, error)
    hand = 1 if worm["Hand"] == "Right" else -1
    drive = Screw.of_thread(wheel.hob, worm["Length"]), hob_frame(distance, 0), -hand / wheel.ratio
    return any(
        tooth_left(*drive, wheel.teeth, radius, -np.sqrt(throat**2 - (radius - distance) ** 2))
        < 0.04 * module
        for radius in (*radii, wheel.pitch_diameter / 2)
        if abs(radius - distance) < throat
    )


def check(design, objects):
    worm, wheel = objects
    solids = wheel.Shape.Solids
    assert len(solids) == (3 if (wheel.Layout, wheel.Pieces) == ("TwoCrown", "Assembled") else 1)
    for solid in solids:
        assert_one_solid(solid)
    error = pair_error(worm, wheel)
    assert error < 1e-3, error
    return error
