"""Random worms and wheels for the sweep."""

from dataclasses import fields

import numpy as np

from mechgeom.framework.errors import property_name
from mechgeom.worm import Worm, WormWheel
from rolling_worm import Screw, hob_frame, pair_error, tooth_left
from solids import assert_one_solid, local
from worm_tools import worm_error


def spread(rng, low, high):
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")


def draw_worm(rng):
    module, starts = spread(rng, 0.1, 50), int(rng.choice([1, 1, 2, 2, 3, 4, 5, 6]))
    worm = {
        "Form": str(rng.choice(["ZA", "ZI", "ZN", "ZK"])),
        "Module": module,
        "Starts": starts,
        "PitchDiameter": module * spread(rng, max(6, 1.35 * starts), 25),
        "PressureAngle": float(rng.choice([20, 20, 20, 14.5, 25, round(rng.uniform(10, 30), 1)])),
        "Hand": str(rng.choice(["Right", "Left"])),
    }
    options = {
        "Backlash": module * rng.uniform(0, 0.15),
        "Addendum": rng.uniform(0.6, 1.15),
        "Clearance": rng.uniform(0.05, 0.4),
        "RootFillet": rng.uniform(0.05, 0.4),
    }
    return worm | {name: value for name, value in options.items() if rng.random() < 0.25}


def draw(rng):
    worm = draw_worm(rng)
    module, diameter, teeth = worm["Module"], worm["PitchDiameter"], round(spread(rng, 12, 300))
    worm["Length"] = min(module * spread(rng, 8, 40), 2000)
    wheel, size = {"Teeth": teeth}, module * (teeth - 6)
    if rng.random() < 0.3:
        wheel["CenterDistance"] = (diameter + module * teeth) / 2 + module * rng.uniform(-1.2, 1.2)
    elif rng.random() < 0.3:
        wheel["Shift"] = rng.uniform(-1.5, 1.5)
    elif rng.random() < 0.3:
        wheel["OuterDiameter"] = module * (teeth + 2 * worm.get("Addendum", 1) + rng.uniform(0, 2))
    options = {
        "FaceWidth": diameter * rng.uniform(0.3, 1.3),
        "Groove": True,
        "HobOversize": diameter * rng.uniform(0.01, 0.2),
        "HubDiameter": size * rng.uniform(0.6, 0.9),
    }
    wheel |= {name: value for name, value in options.items() if rng.random() < 0.2}
    if rng.random() < 0.4:
        wheel |= {"BoreDiameter": size * rng.uniform(0.2, 0.35), "Keyway": bool(rng.random() < 0.5)}
    return [("Worm", worm), ("WormWheel", wheel)]


def unchecked(kind, properties, **links):
    """A design's dimensions, whether or not it can be made."""
    spec = object.__new__(kind)
    vars(spec).update(
        {f.name: properties.get(property_name(f.name), f.default) for f in fields(kind)}, **links
    )
    return spec


def thread_impossible(worm, error):
    """A straight flank at the steepest slope that any of the forms can have leaves no land."""
    if "pointed" not in error.cause and "meet" not in error.cause and "point" not in error.cause:
        return False
    module, addendum = worm["Module"], worm.get("Addendum", 1)
    radius, climb = worm["PitchDiameter"] / module / 2, worm["Starts"] / 2
    slope = np.tan(np.radians(worm["PressureAngle"])) * np.hypot(1, climb / radius)
    bulge = (addendum * climb / radius) ** 2 / radius / slope
    tip = np.pi / 2 - worm.get("Backlash", 0) / module - 2 * (addendum + 0.03) * slope - bulge
    return min(tip, np.pi / 2 - 2 * (addendum + worm.get("Clearance", 0.25)) * slope) < 0.13


def impossible(design, error):
    (_, worm), (_, properties) = design
    if "teeth" not in error.cause:
        return thread_impossible(worm, error)
    wheel = unchecked(WormWheel, properties, worm=unchecked(Worm, worm))
    hand, blank = (1 if worm["Hand"] == "Right" else -1), wheel.blank
    drive = Screw.of_thread(wheel.hob), hob_frame(wheel.hob_center_distance, hand * wheel.hob_swivel)
    heights = blank.heights()
    depths = [0.0] if "pointed" in error.cause else np.linspace(0.5, 2.5, 9) * worm["Module"]
    return any(
        tooth_left(*drive, -hand / wheel.ratio, wheel.teeth, top - depth, height) < 0.04 * worm["Module"]
        for top, height in zip(blank.top(heights)[::-1], heights[::-1], strict=True)
        for depth in depths
    )


def check(design, objects):
    worm, wheel = objects
    for part in objects:
        assert_one_solid(part.Shape)
    error = max(worm_error(worm.Proxy.spec(worm), local(worm), 20), pair_error(worm, wheel))
    assert error < 1e-3, error
    return error
