"""Build seeded random designs in FreeCAD and check each finished shape by an independent road.

A family is a module tests/support/trial_<name>.py with three functions:
draw(rng) gives a chain of (kind, properties); impossible(design, error) judges a refusal;
check(design, objects) asserts, and returns the worst error in mm.
"""

import argparse
import importlib
import multiprocessing
import sys
import time
import traceback
from collections import Counter
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SUPPORT = ROOT / "tests" / "support"
sys.path[:0] = [str(ROOT), str(ROOT / "core"), str(SUPPORT)]

import FreeCAD  # noqa: E402
import numpy as np  # noqa: E402

from solids import make_chain  # noqa: E402

FAMILIES = sorted(path.stem.removeprefix("trial_") for path in SUPPORT.glob("trial_*.py"))
LEAST_SHARE = 0.98


def attempt(family: ModuleType, design: list[tuple[str, dict[str, Any]]]) -> tuple[str, Any]:
    """The outcome and its detail: built, refused (rightly), missed (a possible design) or wrong."""
    doc = FreeCAD.newDocument()
    objects = make_chain(design, doc)
    doc.recompute()
    for obj in doc.Objects:
        if "Invalid" in obj.State:
            error = obj.Proxy.error
            if error is None:
                return "wrong", f"{obj.Name} failed with no cause: {obj.getStatusString()}"
            return "refused" if family.impossible(design, error) else "missed", f"{obj.Name}.{error}"
    return "built", family.check(design, objects)


def _child(family: ModuleType, design: Any, pipe: Connection) -> None:
    for level in ("Err", "Wrn", "Msg"):
        FreeCAD.Console.SetStatus("Console", level, False)
    try:
        pipe.send(attempt(family, design))
    except Exception:
        pipe.send(("wrong", traceback.format_exc(limit=-2)))


def isolated(family: ModuleType, design: Any, seconds: float) -> tuple[str, Any]:
    """In a process of its own, so that a hang or a crash is counted too."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_child, args=(family, design, theirs))
    process.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(seconds) else ("hung", f"over {seconds:g} s")
    except EOFError:
        return "crashed", "FreeCAD died"
    finally:
        process.kill()
        process.join()


def sweep(name: str, options: argparse.Namespace) -> bool:
    family = importlib.import_module(f"trial_{name}")
    tally: Counter[str] = Counter()
    worst, start = 0.0, time.monotonic()
    for index in options.only or range(options.count):
        design = family.draw(np.random.default_rng([options.seed, index]))
        outcome, detail = isolated(family, design, options.timeout)
        tally[outcome] += 1
        worst = max(worst, detail) if outcome == "built" else worst
        if options.only or options.verbose or outcome not in ("built", "refused"):
            print(f"{name} {index} {outcome}: {detail}\n    {design}", flush=True)
    share = tally["built"] / max(tally.total() - tally["refused"], 1)
    counts = ", ".join(f"{number} {outcome}" for outcome, number in sorted(tally.items()))
    print(
        f"{name}: {counts}; {share:.1%} of the possible built; worst error {worst * 1e3:.3f} µm; "
        f"{time.monotonic() - start:.0f} s",
        flush=True,
    )
    return share >= LEAST_SHARE and not (tally["wrong"] or tally["hung"] or tally["crashed"])


def main() -> int:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument(
        "families", nargs="*", metavar="FAMILY", help=f"of {', '.join(FAMILIES)}; default all"
    )
    parser.add_argument("--count", type=int, default=200, help="designs for each family")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", type=int, nargs="+", metavar="INDEX", help="repeat just these designs")
    parser.add_argument("--timeout", type=float, default=180, help="seconds after which a design has hung")
    parser.add_argument("--verbose", action="store_true", help="list every design")
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no family {unknown.pop()!r}; use any of {', '.join(FAMILIES)}")
    importlib.import_module("mechgeom.framework.kinds").all_kinds()  # Loads scipy once, before the forks.
    passed = [sweep(name, options) for name in options.families or FAMILIES]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
