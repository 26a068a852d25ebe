"""The error budget, in mm. Every fit takes its tolerance from here.

A finished face is within ``PROMISE`` of the true surface. A spline is measured only at probes, and
the errors of a patch's two directions can add up, so each fit is given a share:

| Shape | Shares | Sum |
|---|---|---|
| Planar profile | ``PROFILE`` | half of ``PROFILE_PROMISE`` |
| Thread | ``HELICOID`` for the section, half of it for the turn, half for the ends | 0.2 µm |
| Hob | ``HOB_SURFACE``, half of it for a trimming curve, and ``HOB_CORNER`` | 0.45 µm |
| Tooth gap | ``tooth_gap`` along the tooth, and again across it | 0.66 µm |

A worm and its wheel together are therefore within 0.86 µm of contact.
"""

from __future__ import annotations

PROMISE = 1e-3
#: For rotors, racks, spur gears and other planar profiles.
PROFILE_PROMISE = 1e-4

PROFILE = PROFILE_PROMISE / 2
HELICOID = PROMISE / 10
HOB_SURFACE = PROMISE / 10
#: A hob's corner this near an end plane counts as in it, which avoids edges too short for the kernel.
HOB_CORNER = 3e-4
_TOOTH_GAP = 3.3e-4


def scaled(tolerance: float, size: float) -> float:
    """Teeth under 1 mm in ``size`` get a finer tolerance, so that it stays far under their lands' width."""
    return tolerance * min(size, 1.0)


def tooth_gap(module: float) -> float:
    """The greatest miss along either direction of a patch of a wheel or crown."""
    return scaled(_TOOTH_GAP, module)
