"""Random inputs from a kind's own declarations, so that the sweep leaves none out."""

import numpy as np

from mechgeom.framework.kinds import kind_named
from mechgeom.framework.parameters import Type
from mechgeom.framework.spec import drafting

#: How often an input outside the main ones is given, and how often a length ignores its window.
GIVEN, ANYWHERE = 0.25, 0.04
DRAWN = (Type.LENGTH, Type.ANGLE, Type.NUMBER, Type.COUNT, Type.FLAG, Type.CHOICE)


def spread(rng, low, high):
    """Evenly over the orders of magnitude."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def parameter(kind, name):
    return next(p for p in kind_named(kind).parameters() if p.property_name == name)


def value_of(rng, declared, window=None):
    """Anywhere in the declared range, now and then at its very end.

    Lengths are declared for parts of every size, so most of their range is absurd for any one part. A
    ``window`` (low, high) says where to draw most of them. It should reach past what is possible.
    """
    if declared.type is Type.FLAG:
        return bool(rng.random() < 0.5)
    if declared.type is Type.CHOICE:
        return str(rng.choice(declared.choices))
    low, high = declared.low, declared.high
    if window is not None and rng.random() >= ANYWHERE:
        low, high = np.clip(window, low, high).tolist()
    elif rng.random() < 0.04:
        return (low, high)[rng.integers(2)]
    if declared.type is Type.COUNT:
        return int(spread(rng, low, high + 1)) if low > 0 else int(rng.integers(low, high + 1))
    value = spread(rng, low, high) if low > 0 and high > 5 * low else rng.uniform(low, high)
    return float(np.clip(float(f"{value:.5g}"), declared.low, declared.high))


def inputs_of(rng, kind, fixed=(), **windows):
    """Properties for every input but links, points, files and drive angles.

    ``fixed`` holds those that the caller has drawn already; None there leaves one out. A main input is
    always given, unless 0 has it chosen.
    """
    drawn, fixed = {}, dict(fixed)
    declared = [p for p in kind_named(kind).parameters() if p.type in DRAWN and not p.drives]
    assert set(windows) <= {p.property_name for p in declared}
    for p in declared:
        share = (0.4 if p.zero else 1.0) if p.main else GIVEN
        if p.property_name not in fixed and rng.random() < share:
            drawn[p.property_name] = value_of(rng, p, windows.get(p.property_name))
    return {name: value for name, value in (drawn | fixed).items() if value is not None}


def fields_of(kind, properties):
    names = {p.property_name: p.name for p in kind_named(kind).parameters()}
    return {names[name]: value for name, value in properties.items()}


def core_design(chain):
    """The last design of a chain of (kind, properties), made as a script would."""
    design = None
    for kind, properties in chain:
        link = {kind_named(kind).parameters()[0].name: design} if design else {}
        design = kind_named(kind)(**link, **fields_of(kind, properties))
    return design


def unchecked(kind, properties, **links):
    """A design's dimensions, whether or not it can be made."""
    with drafting():
        return kind_named(kind)().trial(**fields_of(kind, properties), **links)
