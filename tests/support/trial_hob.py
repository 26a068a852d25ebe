"""Random hobs, for rotors, worm wheels and crowns. Those have sweeps of their own, so here they are tame."""

import FreeCAD
import numpy as np
import Part

import trial_gerotor
from declared import core_design, inputs_of, parameter, spread, unchecked, value_of
from gash_checks import any_gash_fits, side_clearance
from hob_checks import (
    edges_on_rake_faces,
    land_points,
    machine_of,
    screw_of_edges,
)
from rolling_worm import Screw, gap_points, roll
from solids import assert_one_solid, built, edge_points, local, make_chain
from trial_gerotor import SLENDER, assert_bore, bore_breaks_out, keyed_bore

#: In degrees. The trade's rule: with less side clearance a flank rubs, and does not cut.
RUBS = 0.5
MOUNTING = (
    "Mounting",
    "BoreDiameter",
    "Keyway",
    "KeywayWidth",
    "KeywayDepth",
    "HubDiameter",
    "ShankDiameter",
)


def draw_hob(rng, kind, diameter, pitch, fixed):
    """Every input, for a thread of about this diameter and pitch."""
    gashes = value_of(rng, parameter(kind, "Gashes"))
    windows = {
        "Length": (0.4 * pitch, 10 * pitch),
        "GashRadius": (0.01 * diameter / gashes, 1.2 * diameter / gashes),
        "HubDiameter": (0.2 * diameter, 0.8 * diameter),
        "HubLength": (0.005 * diameter, diameter),
        "ShankDiameter": (0.1 * diameter, 0.7 * diameter),
        "ShankLength": (0.05 * diameter, 5 * diameter),
        "ReliefWheelDiameter": (0.1 * diameter, 3 * diameter),
        "Feed": (0.003 * pitch, pitch),
        **keyed_bore(0.5 * diameter),
    }
    # Half have a usual clearance, since the low end of its range rubs on most threads.
    usual = {"ClearanceAngle": round(rng.uniform(6, 14), 2)} if rng.random() < 0.5 else {}
    return inputs_of(rng, kind, {"Gashes": gashes, **usual, **fixed}, **windows)


def draw_for_rotor(rng):
    lobes, circle = (value_of(rng, parameter("GerotorRotor", name)) for name in ("Lobes", "PinCircleRadius"))
    rotor = {"Lobes": lobes, "PinCircleRadius": max(circle, 0.06 * (lobes + 1))}
    rotor["Eccentricity"] = rng.uniform(0.1, 0.85) * rotor["PinCircleRadius"] / (lobes + 1)
    rotor["PinRadius"] = np.clip(
        rng.uniform(0.3, 0.7) * unchecked("GerotorRotor", rotor).max_pin_radius, 0.01, 1000
    )
    rotor["Eccentricity"] = min(rotor["Eccentricity"], 500)
    rack = {"Stock": min(rng.choice([0, 0.03]) * rotor["PinRadius"], 100)}
    thread, diameter, pitch = trial_gerotor.draw_thread(rng, "GerotorHob", rotor, rack)
    hob = draw_hob(rng, "GerotorHob", diameter, pitch, thread)
    return [("GerotorRotor", rotor), ("HobRack", rack), ("GerotorHob", hob)]


def draw(rng):
    if rng.random() < 0.45:
        return draw_for_rotor(rng)
    module, starts = spread(rng, 0.1, 50), int(rng.integers(1, 7))
    worm = {
        "Starts": starts,
        "Hand": str(rng.choice(["Right", "Left"])),
        "Form": str(rng.choice(["ZA", "ZI", "ZN", "ZK"])),
        "Module": module,
        "PitchDiameter": module * spread(rng, 6 + 1.2 * starts, 24),
        "PressureAngle": rng.uniform(14.5, 25),
    }
    sizes = worm["PitchDiameter"] + 2.5 * module, np.pi * module
    if rng.random() < 0.2:
        worm |= {"Length": rng.uniform(1.2, 2) * np.pi * module}
        crown = {"Teeth": round(spread(rng, 50, 150)), "Layout": "HalfCrown"}
        # A crown's hob takes none of these three.
        fixed = dict.fromkeys(("Style", "Feed", "Length") * (rng.random() < 0.9))
        return [
            ("Worm", worm),
            ("CrownWheel", crown),
            ("WormWheelHob", draw_hob(rng, "WormWheelHob", *sizes, fixed)),
        ]
    wheel = {
        "Teeth": round(spread(rng, 28, 100)),
        "HobOversize": rng.choice([0, spread(rng, 0.01, 0.4) * worm["PitchDiameter"]]),
    }
    return [("Worm", worm), ("WormWheel", wheel), ("WormWheelHob", draw_hob(rng, "WormWheelHob", *sizes, {}))]


def core_diameter(design):
    """Measured on the finished hob, with its mounting left to be chosen."""
    inputs = {name: value for name, value in design[2][1].items() if name not in MOUNTING}
    doc = FreeCAD.newDocument()
    hob = built(*make_chain([*design[:2], (design[2][0], inputs)], doc))
    outline = local(hob).Faces[2].OuterWire
    axis = Part.Vertex(0, 0, outline.Vertexes[0].Z)
    diameter = 2 * outline.distToShape(axis)[0]
    FreeCAD.closeDocument(doc.Name)
    return diameter


def cannot_be_held(design, room):
    """A hub must clear the gashes and the part, a shank the hub, and a bore stay within the hub."""
    hob, room = design[2][1], min(room, core_diameter(design))
    hub, mounting = hob.get("HubDiameter", room), hob.get("Mounting", "Chosen")
    if hub > room:
        return True
    if mounting == "Bore" or (mounting == "Chosen" and "BoreDiameter" in hob):
        return bore_breaks_out(hob, hub / 2, keyed=True)
    return hob.get("ShankDiameter", 0) >= hub


def impossible(design, error):
    hob, room = design[2][1], np.inf
    if design[0][0] == "GerotorRotor":
        if trial_gerotor.parent_impossible(design):
            return True
        if error.parameter == "OuterDiameter":
            return False
        thread = trial_gerotor.bare_thread(design).helicoid
    else:
        if error.parameter not in {"Wheel", *hob, *MOUNTING, "Length"}:
            return False
        wheel = core_design(design[:2])
        thread = wheel.hob.helicoid()
        if design[1][0] == "CrownWheel":
            # The ends of the thread shape a crown, so they must be there, and stay there.
            if hob.get("Style") == "FlyCutter" or "Feed" in hob or "Length" in hob:
                return True
            room = wheel.max_shaft_diameter
    section = np.concatenate([piece(np.linspace(0, 1, 300)[:-1]) for piece in thread.centered])
    tip, tooth = section[:, 0].max(), section[section[:, 0] > section[:, 0].min() + 1e-9, 1]
    if error.parameter == "Length":
        return "Length" in hob and not np.ptp(tooth) < hob["Length"] < SLENDER * 2 * tip
    if side_clearance(section, thread.advance, hob) < RUBS or not any_gash_fits(section[:, 0], hob):
        return True
    return error.parameter in MOUNTING and cannot_be_held(design, room)


def rotor_errors(design, hob, edges, behind):
    """How far the cutting edges are from cutting the rotor, and how far the lands would cut into it."""
    rotor = trial_gerotor.true_rotor(design[0][1], design[1][1]["Stock"])
    points = np.concatenate([edge_points(edge, 5) for edge in edges[:: len(edges) // 8 + 1]])
    gaps = trial_gerotor.thread_gaps(rotor, np.r_[points, behind[:: len(behind) // 25 + 1]], hob)
    return abs(gaps[: len(points)]).max(), -gaps[len(points) :].min()


def wheel_errors(hob, edges, behind):
    """The thread that the finished edges sweep rolls through the finished wheel, and must just touch it."""
    wheel, screw = hob.Wheel, screw_of_edges(edges, hob)
    if screw is None:
        # So short a hob lacks some of the flank, and says so. What it has must still be true.
        assert hob.EffectiveLength < hob.MinLength and any(text.startswith("Length") for text in hob.Warnings)
        screw = Screw.of_thread(wheel.Proxy.spec(wheel).hob)
    points = np.concatenate([edge_points(edge, 5) for edge in edges[:: len(edges) // 60 + 1]])
    frame, ratio = machine_of(hob)
    cut = gap_points(local(wheel), wheel.Worm.TipDiameter.Value / 2, 4)[0]
    rolled = roll(screw, frame, 1 / ratio, cut[:: len(cut) // 150 + 1])[0]
    return np.max([abs(screw.depth(points)).max(), abs(rolled).max()]), -screw.depth(behind).min()


def check(design, objects):
    hob, given = objects[-1], design[2][1]
    shape = local(hob)
    assert_one_solid(shape)
    assert_bore(hob, given.get("BoreDiameter") if given.get("Mounting") != "Shank" else None)
    assert abs(shape.BoundBox.ZLength / hob.OverallLength.Value - 1) < 0.02
    faces = shape.Faces
    edges, behind = edges_on_rake_faces(faces, hob), land_points(faces, hob.EffectiveLength.Value)
    if hob.Kind == "GerotorHob":
        error, proud = rotor_errors(design, hob, edges, behind)
    else:
        error, proud = wheel_errors(hob, edges, behind)
    assert error < 1e-3 and proud < 1e-3, (error, proud)
    return float(error)
