"""Shapes of the worm family."""

from . import crown, dual_flow, flank, wheel, worm  # noqa: F401  Each module registers its builders.
