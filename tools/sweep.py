"""Build seeded random designs in FreeCAD and check each finished shape by an independent road.

A family is a module tests/support/trial_<name>.py with three functions:
draw(rng) gives a chain of (kind, properties); impossible(design, error) says whether a refusal has a
physical reason; check(design, objects) asserts, and returns the worst error in mm.
"""

import argparse
import importlib
import multiprocessing
import sys
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SUPPORT = ROOT / "tests" / "support"
sys.path[:0] = [str(ROOT), str(ROOT / "core"), str(SUPPORT)]

import FreeCAD  # noqa: E402
import numpy as np  # noqa: E402

from mechgeom.framework.kinds import all_kinds  # noqa: E402
from solids import make_chain  # noqa: E402

FAMILIES = sorted(path.stem.removeprefix("trial_") for path in SUPPORT.glob("trial_*.py"))
LEAST_SHARE = 0.995
PROMISED_SECONDS = 3.0
Design = list[tuple[str, dict[str, Any]]]


class Outcome(NamedTuple):
    #: built, refused (rightly), missed (a possible design), wrong, hung or crashed.
    name: str
    #: The worst error in mm, or the reason.
    detail: Any
    #: Processor time for the recompute.
    seconds: float = 0.0


def attempt(family: ModuleType, design: Design) -> Outcome:
    doc = FreeCAD.newDocument()
    objects = make_chain(design, doc)
    began = time.process_time()
    doc.recompute()
    seconds = time.process_time() - began
    for obj in doc.Objects:
        if "Invalid" in obj.State:
            error = obj.Proxy.error
            if error is None:
                return Outcome("wrong", f"{obj.Name} failed with no cause: {obj.getStatusString()}")
            name = "refused" if family.impossible(design, error) else "missed"
            return Outcome(name, f"{obj.Name}.{error}", seconds)
    error = family.check(design, objects)
    return Outcome("built" if np.isfinite(error) else "wrong", error, seconds)


def _child(family: ModuleType, design: Design, pipe: Connection) -> None:
    for level in ("Err", "Wrn", "Msg"):
        FreeCAD.Console.SetStatus("Console", level, False)
    try:
        pipe.send(attempt(family, design))
    except Exception:
        pipe.send(Outcome("wrong", traceback.format_exc(limit=-2)))


def outcomes(
    family: ModuleType, designs: dict[int, Design], jobs: int, timeout: float
) -> Iterator[tuple[int, Outcome]]:
    """Each design in a process of its own, so that a hang or a crash is counted too."""
    context, waiting = multiprocessing.get_context("fork"), list(designs)
    running: dict[Any, tuple[int, Any, float]] = {}
    while waiting or running:
        while waiting and len(running) < jobs:
            index, (ours, theirs) = waiting.pop(0), context.Pipe(duplex=False)
            process = context.Process(target=_child, args=(family, designs[index], theirs))
            process.start()
            theirs.close()
            running[ours] = index, process, time.monotonic() + timeout
        ready = wait(list(running), 1.0)
        for pipe, (index, process, deadline) in list(running.items()):
            if pipe not in ready and time.monotonic() < deadline:
                continue
            try:
                outcome = pipe.recv() if pipe in ready else Outcome("hung", f"over {timeout:g} s")
            except EOFError:
                outcome = Outcome("crashed", "FreeCAD died")
            process.kill()
            process.join()
            del running[pipe]
            yield index, outcome


def sweep(name: str, options: argparse.Namespace) -> bool:
    family = importlib.import_module(f"trial_{name}")
    indices = options.only or range(options.count)
    designs = {index: family.draw(np.random.default_rng([options.seed, index])) for index in indices}
    tally: Counter[str] = Counter()
    worst, slowest, start = 0.0, 0.0, time.monotonic()
    for index, outcome in outcomes(family, designs, options.jobs, options.timeout):
        tally[outcome.name] += 1
        worst = max(worst, outcome.detail) if outcome.name == "built" else worst
        refusal = outcome.seconds if outcome.name in ("refused", "missed") else 0.0
        slowest = max(slowest, refusal)
        usual = outcome.name in ("built", "refused") and refusal <= PROMISED_SECONDS
        if options.only or options.verbose or not usual:
            heading = f"{name} {index} {outcome.name} in {outcome.seconds:.1f} s"
            print(f"{heading}: {outcome.detail}\n    {designs[index]}", flush=True)
    possible = tally.total() - tally["refused"]
    share = tally["built"] / possible if possible else 1.0
    counts = ", ".join(f"{number} {outcome}" for outcome, number in sorted(tally.items()))
    print(
        f"{name}: {counts}; {share:.1%} of the possible built; worst error {worst * 1e3:.3f} µm; "
        f"slowest refusal {slowest:.1f} s; {time.monotonic() - start:.0f} s in all",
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
    parser.add_argument("--jobs", type=int, default=1, help="designs at a time")
    parser.add_argument("--timeout", type=float, default=180, help="seconds after which a design has hung")
    parser.add_argument("--verbose", action="store_true", help="list every design")
    options = parser.parse_args()
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"no family {unknown.pop()!r}; use any of {', '.join(FAMILIES)}")
    all_kinds()  # Loads scipy once, before the forks.
    passed = [sweep(name, options) for name in options.families or FAMILIES]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
