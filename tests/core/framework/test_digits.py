import math

import pytest

from mechgeom.framework.digits import meaningful, split_heading


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (78.18451, "%", "78.2"),
        (0.04321, "%", "0.043"),
        (100.0, "%", "100"),
        (3.14159265, "mm", "3.1416"),
        (0.000123456, "mm", "0.000123"),
        (-3e-15, "mm", "0"),
        (1200.0, "mm", "1200"),
        (5.710593, "deg", "5.711"),
        (1.473389, "m/s", "1.473"),
        (34287.75, "mm²", "34288"),
        (-0.89331, "", "-0.8933"),
        (math.inf, "mm", "inf"),
    ],
)
def test_meaningful(value, unit, text):
    assert meaningful(value, unit) == text


def test_headings():
    assert [split_heading(text) for text in ("wobble (deg)", "teeth")] == [("wobble", "deg"), ("teeth", "")]
