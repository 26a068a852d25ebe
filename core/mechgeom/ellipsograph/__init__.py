"""Ellipsographs: the curve that an instrument really draws, its error, and the template that cancels it."""

from ..framework.spec import Spec
from .instrument import Ellipsograph
from .template import CorrectedTemplate

__all__ = ["CorrectedTemplate", "Ellipsograph"]
KINDS = (Ellipsograph, CorrectedTemplate)
SEARCHES = ()


def examples() -> dict[str, list[Spec]]:
    instrument = Ellipsograph(
        group="RadialOffset",
        major_radius=120,
        minor_radius=40,
        offset=40,
        show_template=True,
        show_target=True,
        show_comb=True,
        show_worst_points=True,
    )
    return {"ellipsograph": [CorrectedTemplate(ellipsograph=instrument)]}
