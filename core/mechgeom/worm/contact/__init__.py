"""How a worm and its wheel touch. Wheels import this package, so it imports only its public class."""

from .meshing import Meshing

__all__ = ["Meshing"]
