"""Gerotor rotors and stators, and the rack and tools that generate the rotor."""

from ..framework.spec import Spec
from . import sheets  # noqa: F401  It registers the data sheets.
from .grinding import GrindingWorm
from .hob import GerotorHob
from .rack import HobRack
from .rotor import GerotorRotor
from .stator import GerotorStator

__all__ = ["GerotorHob", "GerotorRotor", "GerotorStator", "GrindingWorm", "HobRack"]
KINDS = (GerotorRotor, GerotorStator, HobRack, GrindingWorm, GerotorHob)
SEARCHES = ()


def examples() -> dict[str, list[Spec]]:
    rotor = GerotorRotor(bore_diameter=16, keyway=True)
    return {
        "gerotor": [GerotorStator(rotor=rotor)],
        "hob-rack": [HobRack(rotor=rotor, rotor_positions=12)],
        "grinding-worm": [
            GrindingWorm(rack=HobRack(rotor=rotor), outer_diameter=80, in_working_position=True)
        ],
        "gerotor-hob": [
            GerotorHob(rack=HobRack(rotor=rotor), outer_diameter=80, gashes=12, in_working_position=True)
        ],
    }
