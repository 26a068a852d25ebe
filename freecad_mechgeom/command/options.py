"""argparse, with plainer help and refusals."""

from __future__ import annotations

import argparse
import difflib
import re
from typing import Any, NoReturn

from .failure import MISUSED, Failure
from .flags import dashed


class _Formatter(argparse.HelpFormatter):
    def _format_action_invocation(self, action: argparse.Action) -> str:
        return f"{', '.join(action.option_strings)} {action.metavar or ''}".rstrip()


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, summary: str, usage: str = "[options]") -> None:
        super().__init__(
            prog=f"mechgeom {command}",
            usage=f"%(prog)s {usage}",
            description=summary,
            allow_abbrev=False,
            formatter_class=_Formatter,
        )
        self.numeric: set[str] = set()
        self.known = ["--help"]

    def error(self, message: str) -> NoReturn:
        raise Failure(f"{self.prog}: {message}. See '{self.prog} --help'.", MISUSED)

    def option(self, group: Any, *names: str, help: str = "", **settings: Any) -> None:
        self.known += names
        group.add_argument(*names, help=help.replace("%", "%%") or argparse.SUPPRESS, **settings)

    def number(self, group: Any, *names: str, **settings: Any) -> None:
        """An option whose value may be negative, or come in several words: ``1 3/8 in``."""
        self.numeric.update(names)
        self.option(group, *names, nargs="+", **settings)

    def read(self, arguments: list[str]) -> argparse.Namespace:
        words, in_number = [], False
        for word in arguments:
            # argparse takes "-3mm" for a flag, but not with a space before it.
            if in_number and re.match(r"-([\d.,]|inf|nan)", word, re.IGNORECASE):
                word = " " + word
            elif word.startswith("-"):
                in_number = word in self.numeric
            words.append(word)
        options, strays = self.parse_known_args(words)
        if strays:
            name = strays[0].split("=")[0]
            near = difflib.get_close_matches("--" + dashed(name.lstrip("-")), self.known, 1, 0.65)
            noun = "there is no option" if name.startswith("-") else "no option comes before"
            self.error(f"{noun} {name}" + (f"; the nearest is {near[0]}" if near else ""))
        return options
