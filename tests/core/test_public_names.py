"""Scripts and documents rely on these names. Lines may be added to public_names.txt, never changed."""

from importlib import import_module
from pathlib import Path

import freecad_mechgeom
from freecad_mechgeom.command.dispatch import OWN_SUBCOMMANDS
from freecad_mechgeom.command.flags import flags_of
from mechgeom.framework.kinds import FAMILIES, kinds_of, searches_of

PINNED = Path(__file__).with_name("public_names.txt")


def public_names():
    for module in ("mechgeom", "mechgeom.export", *(f"mechgeom.{family}" for family in FAMILIES)):
        yield from (f"{module}.{name}" for name in import_module(module).__all__)
    yield from (f"freecad_mechgeom.{name}" for name in freecad_mechgeom.__all__)
    yield from (f"command {name}" for name in OWN_SUBCOMMANDS)
    for family in FAMILIES:
        for kind in (*kinds_of(family), *searches_of(family)):
            name = kind.__name__
            for p in kind.parameters():
                yield f"{name}.{p.property_name} input {p.type.value} {p.unit}".strip()
                yield from (f"{name}.{p.property_name} choice {choice}" for choice in p.choices)
                yield from (f"{name}.{p.property_name} links {target.__name__}" for target in p.targets)
                if not p.targets:
                    yield f"{name}.{p.property_name} default {p.default!r}"
            for flag in flags_of(kind).values():
                yield from (f"{name} flag {text} {'.'.join(flag.route)}" for text in flag.names)
        for kind in kinds_of(family):
            for f in kind.declared_figures():
                yield f"{kind.__name__}.{f.property_name} result {f.type.value} {f.unit}".strip()
            design = kind()
            for offers in ("profiles", "tables", "charts"):
                yield from (f"{kind.__name__} {offers} {key}" for key in getattr(design, offers)())
        yield from (f"{search.__name__} command {search.command}" for search in searches_of(family))


def test_the_public_names_are_the_pinned_ones():
    pinned, present = set(PINNED.read_text("utf-8").splitlines()), set(public_names())
    assert sorted(pinned - present) == [], "these are gone, which breaks users' scripts"
    assert sorted(present - pinned) == [], f"add these to {PINNED.name}"
