"""Random hobs, for rotors, worm wheels and crowns."""

import numpy as np

import trial_gerotor
from hob_checks import cutting_edges, surface_points
from mechgeom.framework.kinds import kind_named
from rolling_rotor import thread_cut
from solids import assert_one_solid, local
from trial_gerotor import spread


def draw(rng):
    hob = {
        "Gashes": round(spread(rng, 5, 24)) if rng.random() < 0.9 else int(rng.integers(3, 61)),
        "GashType": str(rng.choice(["Straight", "Helical"])),
        "RakeAngle": rng.choice([0, rng.uniform(0, 10), rng.uniform(-10, 25)]),
        "ClearanceAngle": rng.uniform(6, 14) if rng.random() < 0.8 else rng.uniform(1, 25),
        "RemoveThinTeeth": bool(rng.random() < 0.6),
        "Mounting": str(rng.choice(["Chosen", "Bore", "Shank"])),
    }
    thread = {"Starts": int(rng.integers(1, 5)), "Hand": str(rng.choice(["Right", "Left"]))}
    if rng.random() < 0.5:
        rotor = trial_gerotor.draw_rotor(rng)
        pitch = 2 * np.pi * rotor["PinCircleRadius"] / rotor["Lobes"]
        hob["Length"] = rng.choice([0, spread(rng, 1.5, 8) * pitch])
        return [("GerotorRotor", rotor), ("HobRack", {"Stock": 0.0}), ("GerotorHob", hob | thread)]
    module, starts = spread(rng, 0.1, 50), int(rng.integers(1, 7))
    worm = {
        **thread,
        "Starts": starts,
        "Form": str(rng.choice(["ZA", "ZI", "ZN", "ZK"])),
        "Module": module,
        "PitchDiameter": module * rng.uniform(7 + 1.2 * starts, 22),
        "PressureAngle": rng.uniform(14.5, 25),
    }
    if rng.random() < 0.2:
        worm |= {"Length": rng.uniform(1.2, 2) * np.pi * module}
        crown = {"Teeth": round(spread(rng, 50, 150)), "Layout": "HalfCrown"}
        return [("Worm", worm), ("CrownWheel", crown), ("WormWheelHob", hob)]
    wheel = {
        "Teeth": round(spread(rng, 24, 150)),
        "HobOversize": rng.choice([0, 0, rng.uniform(0.1, 1) * module]),
    }
    if rng.random() < 0.25:
        hob["Style"] = "FlyCutter"
    elif rng.random() < 0.5:
        hob["Length"] = spread(rng, 1.5, 9) * np.pi * module
    return [("Worm", worm), ("WormWheel", wheel), ("WormWheelHob", hob)]


def _thread(design):
    """The axial section that the hob was asked for, as (radius, z), and its advance for a radian."""

    def made(kind, properties, **link):
        fields = {p.property_name: p.name for p in kind_named(kind).parameters()}
        return kind_named(kind)(**{fields[k]: v for k, v in properties.items() if k in fields}, **link)

    if design[0][0] == "Worm":
        thread = made(*design[1], worm=made(*design[0])).hob.helicoid()
    else:
        inputs = {name: design[2][1][name] for name in ("Starts", "Hand")}
        thread = made("GrindingWorm", inputs, rack=made(*design[1], rotor=made(*design[0]))).helicoid
    return np.concatenate([piece(np.linspace(0, 1, 300)[:-1]) for piece in thread.pieces]), thread.advance


def impossible(design, error):
    """Rough rules of the trade, which owe nothing to the product's gash."""
    if design[0][0] == "GerotorRotor" and error.parameter in ("PinRadius", "Rotor"):
        return trial_gerotor.impossible(design, error)
    if error.parameter == "Worm" or (
        design[0][0] == "Worm" and error.parameter in ("PressureAngle", "PitchDiameter")
    ):
        return False
    hob, (section, advance) = design[2][1], _thread(design)
    radius, (rise, run) = section[1:, 0], np.diff(section, axis=0).T
    tip, root = radius.max(), radius.min()
    relief, offset = (
        tip * np.tan(np.radians(hob["ClearanceAngle"])),
        tip * np.sin(np.radians(hob["RakeAngle"])),
    )
    core = root - relief * 2 * np.pi / hob["Gashes"] - 0.5 * root / hob["Gashes"]
    if "no whole tooth" in error.cause:
        return hob["Length"] < np.ptp(section[:, 1]) / 2 + 4 * np.pi * abs(advance) / hob["Gashes"]
    if "side clearance" in error.cause:
        return (relief / radius * run / np.hypot(rise, run)).min() < np.radians(0.6)
    if "no core" in error.cause:
        return core < 0.11 * tip
    if "miss the core" in error.cause:
        return abs(offset) + 0.4 * root / hob["Gashes"] > 0.8 * core
    # With this rake, z along the cutting edge doubles back.
    edge = section[:, 1] + advance * np.arcsin(np.clip(offset / section[:, 0], -1, 1))
    return "overhang" in error.cause and bool((np.diff(edge) <= 0).any())


def outside(thread, points):
    """How far points stand over the thread that generated the wheel, to first order."""
    radius, z = np.concatenate([piece(np.linspace(0, 1, 3000)[:-1]) for piece in thread.helicoid().pieces]).T
    along = points[:, 2] - thread.advance * np.arctan2(points[:, 1], points[:, 0])
    step = 1e-6 * thread.pitch
    low, middle, high = (np.interp(along + k * step, z, radius, period=thread.pitch) for k in (-1, 0, 1))
    return (np.hypot(*points.T[:2]) - middle) / np.hypot(1, (high - low) / (2 * step))


def check(design, objects):
    hob = objects[-1]
    assert_one_solid(hob.Shape)
    shape = local(hob)
    edges = np.concatenate(cutting_edges(shape, hob.RootDiameter.Value / 2, 7))
    behind = surface_points(shape, hob.EffectiveLength.Value, 30)
    if hob.Kind == "GerotorHob":
        rotor = trial_gerotor.true_rotor(design[0][1])
        on_edges, on_faces = (-thread_cut(rotor, p[:: len(p) // 100 + 1], hob)[0] for p in (edges, behind))
        error, proud = abs(on_edges).max(), on_faces.max()
    else:
        thread = hob.Proxy.spec(hob).wheel.hob
        error, proud = abs(outside(thread, edges)).max(), outside(thread, behind).max()
    assert error < 1e-3 and proud < 1e-3, (error, proud)
    return float(error)
