"""Making a design proves it, drafts wait, and remedies are tried on copies."""

import math
from dataclasses import dataclass
from threading import Event

import pytest

from mechgeom import DesignError
from mechgeom.dwell import DwellLinkage
from mechgeom.framework.cancel import cancellable
from mechgeom.framework.errors import Cancelled, FitError
from mechgeom.framework.parameters import Type, count
from mechgeom.framework.remedies import Remedy, first_cure
from mechgeom.framework.spec import Spec, drafting, figure
from mechgeom.worm import Worm, WormWheel


@dataclass(frozen=True, kw_only=True)
class Cam(Spec):
    lobes: int = count(3, "Lobes.", 1, 9)

    def fit(self):
        if self.lobes > 6:
            raise FitError(0.002, 0.001)

    @figure(Type.LENGTH)
    def lift(self):
        """Lift."""
        return math.nan if self.lobes == 5 else 1.0


@pytest.mark.parametrize(("lobes", "words"), [(7, "misses by 2 µm"), (5, "undefined")])
def test_a_miss_or_a_nan_is_refused_when_made_and_when_a_draft_is_proved(lobes, words):
    with pytest.raises(DesignError, match=words):
        Cam(lobes=lobes)
    with drafting():
        draft = Cam(lobes=lobes)
    for _ in range(2):
        with pytest.raises(DesignError, match=words):
            draft.prove()


def test_the_first_remedy_that_works_is_offered():
    remedies = [Remedy("lobes", lobes, "") for lobes in (3, 8, 6, 4)]
    assert first_cure(Cam(), remedies, lambda cam: cam.fit() is None).value == 6
    assert first_cure(Cam(), remedies[:2], lambda cam: cam.fit() is None) is None


@pytest.mark.parametrize(
    "value", ["12", b"12", {1, 2}, {1: 0, 2: 0}, (1, 2, math.nan), (math.nan, 0), (10**400, 0)]
)
def test_only_numbers_in_order_make_a_point(value):
    pivot = next(p for p in DwellLinkage.parameters() if p.name == "pivot")
    with pytest.raises(DesignError, match="Pivot"):
        pivot.checked(value)
    assert pivot.checked([1, 2, 0]) == (1.0, 2.0)


def test_cancelled_work_leaves_nothing_half_done():
    with drafting():
        wheel = WormWheel(worm=Worm(module=2.345))
    stop = Event()
    stop.set()
    with pytest.raises(Cancelled), cancellable(stop):
        wheel.prove()
    wheel.prove()
    assert wheel.contact_ratio == WormWheel().contact_ratio
