"""Finished crowns, rolled by brute force against their finished worms."""

import Part
import pytest

import freecad_mechgeom as mg
from rolling_worm import pair_error
from solids import assert_one_solid, built, local

PAPERS = {"Form": "ZI", "Module": 1.5, "Starts": 4, "PitchDiameter": 30, "Length": 9.42}
SMALL = {"Form": "ZA", "Starts": 1, "Length": 10}


def pair(doc, kind, worm, wheel):
    first = mg.create("Worm", doc, **worm)
    return first, built(first, mg.create(kind, doc, Worm=first, **wheel))


@pytest.mark.parametrize(
    ("worm", "wheel"),
    [
        (PAPERS, {"CenterDistance": 59.5, "InnerDiameter": 108, "OuterDiameter": 136}),
        (SMALL, {"Teeth": 30}),
        ({"Form": "ZN", "Starts": 3, "Hand": "Left", "Length": 12}, {"Teeth": 36, "Layout": "HalfCrown"}),
        ({"Form": "ZK", "Starts": 2, "Length": 12, "Backlash": 0.1}, {"Teeth": 32, "Layout": "DualFlow"}),
    ],
)
def test_a_crown_touches_its_worm_and_is_what_the_hob_leaves(doc, worm, wheel):
    worm, wheel = pair(doc, "CrownWheel", worm, wheel)
    assert_one_solid(wheel.Shape)
    assert pair_error(worm, wheel) < 1e-3


def test_two_like_crowns_and_a_spacer_make_the_spool(doc):
    worm, wheel = pair(doc, "CrownWheel", SMALL, {"Teeth": 30, "Pieces": "Assembled", "BoreDiameter": 12})
    lower, spacer, upper = local(wheel).Solids
    assert pair_error(worm, wheel, 4) < 1e-3

    def holes(solid):
        size = wheel.EffectiveHoleDiameter.Value / 2
        walls = [face.Surface for face in solid.Faces if isinstance(face.Surface, Part.Cylinder)]
        return sorted(
            (round(wall.Center.x, 6), round(wall.Center.y, 6)) for wall in walls if wall.Radius == size
        )

    assert len(holes(spacer)) == 3 and holes(lower) == holes(spacer) == holes(upper)
    assert holes(lower) == sorted((x, -y) for x, y in holes(lower))
    assert lower.Faces[1].Vertexes[0].Z == spacer.BoundBox.ZMin == -upper.Faces[0].Vertexes[0].Z
    for solid in (lower, spacer, upper):
        assert_one_solid(solid)
    wheel.Pieces = "Spacer"
    assert built(wheel).Shape.Volume == pytest.approx(spacer.Volume)
