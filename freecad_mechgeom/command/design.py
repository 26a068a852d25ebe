"""From the flags given to a design that is known to work."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mechgeom.framework.errors import Caution, DesignError
from mechgeom.framework.parameters import Type
from mechgeom.framework.spec import Inputs, Spec

from . import values
from .failure import MISUSED, Failure
from .flags import Flag, Route, command_of, flag_for
from .report import typed


def lineage(inputs: Inputs, links: Route = ()) -> Iterator[tuple[Route, Inputs]]:
    """The ancestors, eldest first, and then ``inputs`` itself."""
    for parameter in inputs.parameters():
        if parameter.type is Type.LINK:
            yield from lineage(getattr(inputs, parameter.name), (*links, parameter.name))
    yield links, inputs


class Reading:
    """One command line's inputs. ``given`` is the text typed for each flag."""

    def __init__(self, flags: dict[Route, Flag], given: dict[Route, str]) -> None:
        self.flags = flags
        self.given = given
        #: Flags that were given to no effect.
        self.idle: list[str] = []

    @contextmanager
    def advised(self, links: Route = ()) -> Iterator[None]:
        """Follow the object's message with the flag that it is about."""
        try:
            yield
        except DesignError as error:
            flag = flag_for(self.flags, links, error.parameter)
            if flag is None:
                raise
            advice = f"The flag is {flag}." if error.value is None else f"Try {flag} {typed(error.value)}"
            raise Failure(f"{error}\n{advice}") from error

    def make(self, kind: type[Inputs], links: Route = (), usual: Any = None) -> Any:
        """``usual`` is the link's default, whose values stand wherever no flag is given."""
        here = {route[-1]: text for route, text in self.given.items() if route[:-1] == links}
        changes = {}
        for parameter in kind.parameters():
            text = here.pop(parameter.name, None)
            route = (*links, parameter.name)
            if parameter.type is Type.LINK:
                parent = getattr(usual, parameter.name) if usual else kind.usual_parent()
                target = type(parent) if text is None else self._switched(route, text, parameter.targets)
                changes[parameter.name] = self.make(target, route, parent if target is type(parent) else None)
            elif text is not None:
                with self.advised(links):
                    changes[parameter.name] = values.read(parameter, text)
        self._refuse_strays(kind, links)
        with self.advised(links):
            made = dataclasses.replace(usual, **changes) if usual else kind(**changes)
        for parameter in kind.parameters():
            if (*links, parameter.name) in self.given and not parameter.applies(vars(made)):
                flag, switch = (self.flags[(*links, name)] for name in (parameter.name, parameter.when[0]))
                options = " or ".join(map(typed, parameter.when[1:]))
                self.idle.append(
                    str(Caution(parameter.name, f"{flag} has no effect without {switch} {options}"))
                )
        return made

    def _switched(self, route: Route, text: str, targets: tuple[Any, ...]) -> type[Inputs]:
        switch = self.flags[route].parameter
        with self.advised(route[:-1]):
            name = switch.checked(values.read(switch, text))
        return next(target for target in targets if command_of(target) == name)

    def _refuse_strays(self, kind: type[Inputs], links: Route) -> None:
        """A flag may belong to a kind that the link does not lead to this time."""
        known = {parameter.name for parameter in kind.parameters()}
        for route in self.given:
            if route[: len(links)] == links and len(route) > len(links) and route[len(links)] not in known:
                flag = self.flags[route]
                cure = f"{self.flags[links]} {command_of(flag.owners[0])}" if links in self.flags else ""
                raise Failure(
                    f"{flag} is no input of a {kind.__name__}. Leave it out, or add {cure}.", MISUSED
                )

    def prove(self, design: Spec) -> list[str]:
        """Give each design's verdict, and return the warnings, the ancestors' too."""
        warnings = list(self.idle)
        for links, spec in lineage(design):
            assert isinstance(spec, Spec)
            with self.advised(links), spec.explained():
                spec.prove()
                spec.seat(), spec.motion(), spec.part_frames()
                owner = f"{type(spec).__name__}." if links else ""
                warnings += (f"{owner}{caution}" for caution in spec.warnings())
        return warnings
