"""Data sheets of the tools that generate a rotor."""

from __future__ import annotations

from ..datasheets.drawing import millimetres
from ..datasheets.page import Block, coordinates, degrees, page, values
from ..datasheets.tools import hob_sheet, set_up
from ..datasheets.views import profile_view, side_view
from ..geometry.helicoid import hand_sign
from .grinding import GrindingWorm
from .hob import GerotorHob
from .tool import GerotorTool


def _machine(tool: GerotorTool, **more: str) -> list[Block]:
    tilt = hand_sign(tool.hand) * tool.swivel_angle
    return set_up(tool.center_distance, tilt, tool.rotor.lobes, tool.starts, tool.hand, **more)


def _part(tool: GerotorTool) -> dict[str, dict[str, str]]:
    return {"Rotor": values(tool.rotor), "Rack": values(tool.rack)}


@GerotorHob.register_sheet
def rotor_hob_sheet(hob: GerotorHob, label: str) -> str:
    machine = _machine(hob, Feed=f"{millimetres(hob.effective_feed)} mm a turn of the work")
    return hob_sheet(hob, label, machine, _part(hob))


@GrindingWorm.register_sheet
def grinding_sheet(worm: GrindingWorm, label: str) -> str:
    profiles = worm.profiles()
    drawings = [side_view(worm.helicoid, worm.effective_length, worm.bore)]
    drawings += [profile_view(f"{name.capitalize()} profile", profile) for name, profile in profiles.items()]
    sections: dict[str, list[Block]] = {
        "Machine set-up": _machine(worm),
        "Tool": [values(worm)],
        "Axial profile": [coordinates(profiles["axial"])],
    }
    if size := worm.effective_dresser_diameter:
        dressing = {
            "Roller diameter": f"{millimetres(size)} mm",
            "Center distance": f"{millimetres((size + worm.root_diameter) / 2)} mm",
            "Tilt, along the thread": degrees(worm.swivel_angle),
            "Travel for each turn": f"{millimetres(worm.lead)} mm",
        }
        sections["Dressing"] = [dressing, coordinates(profiles["dresser"])]
    parts = {name: [rows] for name, rows in _part(worm).items()}
    return page(label, worm.summary(), worm.warnings(), drawings, {**sections, **parts})
