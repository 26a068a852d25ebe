"""Mechanisms and cutting tools from the theory of envelopes. Lengths in mm, angles in degrees."""

from .framework.errors import DesignError

__version__ = "0.2.0"
__all__ = ["DesignError"]
