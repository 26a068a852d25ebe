"""Numbers as people type them."""

import math

import numpy as np
import pytest

from freecad_mechgeom.command.values import read
from mechgeom import DesignError
from toy_kinds import Shaft

INPUTS = {parameter.name: parameter for parameter in Shaft.parameters()}
READABLE = {
    "size": {
        "12": 12, "12.5 mm": 12.5, "12,5": 12.5, "0,125": 0.125, "1.125": 1.125, "1234,567": 1234.567,
        ",5": 0.5, "5.": 5, "1e-3": 0.001, "1,5E2": 150, "2CM": 20, "0.1m": 100, "50µm": 0.05, "50μm": 0.05,
        "50um": 0.05, "1in": 25.4, '2"': 50.8, "2″": 50.8, "2”": 50.8, "3/8in": 9.525, "1 3/8 in": 34.925,
        '1-3/8"': 34.925, "-1 1/2in": -38.1, "1½in": 38.1, "½": 0.5, "−3": -3, "+3": 3, " 3\xa0mm ": 3,
        "1,000.5": 1000.5, "1.000,5": 1000.5, "1,000,000": 1e6, "１２": 12, "2 thou": 0.0508, "12 мм": 12,
    },
    "twist": {
        "20": 20, "20°": 20, "20º": 20, "-20 DEG": -20, "1rad": 180 / math.pi, "14°30'": 14.5,
        "-14° 30′ 36″": -14.51, "14½°": 14.5,
    },
    "turns": {"3": 3, "3,0": 3},
    "speed": {"1450 RPM": 1450},
    "pivot": {
        "10,20": (10, 20), "(1.5, -2)": (1.5, -2), "1,5;2,5": (1.5, 2.5), "1,5 -2,5": (1.5, -2.5),
        "1,5, 2,5": (1.5, 2.5), "1 in 2 in": (25.4, 50.8), "1 1/2in; 0": (38.1, 0), "-1,0": (-1, 0),
    },
    "hand": {"lefthand": "LeftHand", "LEFT-HAND": "LeftHand"},
    "hollow": {"No": False, "TRUE": True},
}  # fmt: skip


@pytest.mark.parametrize("name", READABLE)
def test_what_is_clear_is_read(name):
    for text, value in READABLE[name].items():
        expected = pytest.approx(value, rel=1e-14) if name == "twist" else value
        assert read(INPUTS[name], text) == expected, text


@pytest.mark.parametrize(
    ("name", "texts", "reason"),
    [
        ("size", ["1,000", "1,000mm", "-1,000"], "ambiguous.*1000 or 1.000"),
        ("turns", ["2.000"], "ambiguous.*2000 or 2"),
        ("size", ["1,2,3", "1.2.3", "1..2", "1,00.5"], "too many"),
        ("size", ["", "mm", "ten", "1 000", "1_000", "1+2", "1-2", "--1", "0x10", "9" * 5000], "not a"),
        ("size", ["3deg", "3 mil", "3'", "2e", "10²"], "unit"),
        ("twist", ["3mm"], "unit"),
        ("turns", ["3mm"], "unit"),
        ("size", ["1/0"], "zero"),
        ("twist", ["14°75'"], "minutes"),
        ("pivot", ["5", "1,5,2", "1,5,2,5", "1,000", "1 2 3", "1 1/2"], "x and a y"),
        ("hollow", ["maybe"], "yes or no"),
    ],
)
def test_what_is_not_is_refused_with_the_reason(name, texts, reason):
    for text in texts:
        with pytest.raises(DesignError, match=reason):
            read(INPUTS[name], text)


def test_any_text_gives_a_value_or_a_refusal():
    rng = np.random.default_rng(1)
    bits = [*"0019.,,/ -+e°'\";½²(", "in", "mm", "rad", "999", "\0", "\udcff"]
    accepted = 0
    for _ in range(4000):
        text = "".join(bits[n] for n in rng.integers(len(bits), size=rng.integers(1, 7)))
        for name in ("size", "twist", "turns", "pivot"):
            try:
                INPUTS[name].checked(read(INPUTS[name], text))
                accepted += 1
            except DesignError as error:
                assert error.parameter == INPUTS[name].property_name
    assert accepted > 300
