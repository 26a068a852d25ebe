"""From the first word of the command line to its subcommand. Only what that needs is imported."""

from __future__ import annotations

import difflib
import textwrap
from collections.abc import Iterator

import mechgeom
from mechgeom.framework import kinds
from mechgeom.framework.spec import Inputs

from ..dependencies import missing_message
from .failure import MISUSED, Failure
from .flags import command_of
from .values import bare

#: Those that stand for no kind or search.
OWN_SUBCOMMANDS = ("demo", "install")


def subcommands_of(family: str) -> list[type[Inputs]]:
    return [*kinds.kinds_of(family), *kinds.searches_of(family)]


def _subcommands() -> Iterator[type[Inputs]]:
    for family in kinds.FAMILIES:
        yield from subcommands_of(family)


def dispatch(arguments: list[str]) -> int:
    word, *rest = arguments or ["--help"]
    if word == "--version":
        print(f"mechgeom {mechgeom.__version__}")
        return 0
    if word in ("-h", "--help", "help"):
        if rest:
            return dispatch([rest[0], "--help"])
        print(_overview())
        return 0
    if bare(word) == "install":
        from .install import install

        return install(rest)
    _insist_on_dependencies()
    from mechgeom.export import ExportError

    try:
        if bare(word) == "demo":
            from .demo import demo

            return demo(rest)
        from .subcommands import run

        return run(_named(word), rest)
    except ExportError as error:
        raise Failure(str(error)) from error


def _insist_on_dependencies() -> None:
    if missing := missing_message():
        raise Failure(missing)


def _named(word: str) -> type[Inputs]:
    for kind in _subcommands():
        if bare(word) in (bare(command_of(kind)), bare(kind.__name__)):
            return kind
    names = [*map(command_of, _subcommands()), *OWN_SUBCOMMANDS]
    near = [name for name in names if bare(word) in bare(name)] or difflib.get_close_matches(
        word.lower(), names
    )
    advice = f"Use {' or '.join(near)}, or see" if near else "See"
    raise Failure(f"mechgeom: there is no subcommand {word!r}. {advice} 'mechgeom --help'.", MISUSED)


def _overview() -> str:
    _insist_on_dependencies()
    from . import demo, install

    sections = {
        title: [(command_of(kind), kind.summary()) for kind in subcommands_of(family)]
        for family, title in kinds.FAMILIES.items()
    }
    sections["Examples"] = [("demo", demo.SUMMARY)]
    sections["Setting up"] = [("install", install.SUMMARY)]
    indent = 4 + max(len(name) for section in sections.values() for name, _ in section)
    lines = ["usage: mechgeom SUBCOMMAND [inputs] [--json] [-o FILE]...", "", str(mechgeom.__doc__)]
    for title, section in sections.items():
        lines += ["", f"{title}:"]
        for name, summary in section:
            first = f"  {name}".ljust(indent)
            lines.append(textwrap.fill(summary, 100, initial_indent=first, subsequent_indent=" " * indent))
    return "\n".join(
        [*lines, "", "'mechgeom SUBCOMMAND --help' lists the inputs; --version gives the release."]
    )
