"""The base of the two classes that FreeCAD saves by name."""


class Stateless:
    """Nothing of it is saved: all that matters is in properties. FreeCAD 0.20 asks by pickle's names."""

    def dumps(self) -> None:
        return None

    def loads(self, state: object) -> None:
        return None

    __getstate__ = dumps
    __setstate__ = loads
