"""Time the rebuild of every kind in FreeCAD, with peak memory, at its usual size and at ten times that.

Each case runs in a process of its own. An input changes before every rebuild, so no cache answers.
"""

import argparse
import importlib
import multiprocessing
import os
import platform
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT), str(ROOT / "core"), str(ROOT / "tools"), str(ROOT / "tests" / "support")]

import FreeCAD  # noqa: E402
import Part  # noqa: E402
import picture_time  # noqa: E402
from benchmark_cases import CASES, PAIR, SEARCHES, WORM, Case, Chain  # noqa: E402

from freecad_mechgeom import export  # noqa: E402
from mechgeom.framework.kinds import FAMILIES, searches_of  # noqa: E402
from solids import make_chain  # noqa: E402


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1024)


def nudge(obj: Any, name: str) -> None:
    """Make a number, or a linked curve, a little larger."""
    value = getattr(obj, name)
    if hasattr(value, "Shape"):
        value.Shape = value.Shape.scaled(1.0001)
    else:
        setattr(obj, name, float(value) * 1.0001)


def rebuild_time(first: Any, last: Any, name: str, runs: int) -> float:
    """The median time from a change of ``first`` to a new shape of ``last``."""
    doc, times = first.Document, []
    for _ in range(runs + 1):
        before = last.Shape
        nudge(first, name)
        began = time.perf_counter()
        doc.recompute()
        times.append(time.perf_counter() - began)
        for obj in doc.Objects:
            if not obj.isValid():
                raise RuntimeError(f"{obj.Name}: {obj.getStatusString()}")
        if last.Shape.isPartner(before):
            raise RuntimeError(f"{last.Name} did not rebuild")
    return statistics.median(times[1:])


def measure(chain: Chain, change: tuple[int, str], runs: int) -> tuple[float, float]:
    objects = make_chain(chain, FreeCAD.newDocument())
    return rebuild_time(objects[change[0]], objects[-1], change[1], runs), peak_megabytes()


def report(case: Case, runs: int) -> None:
    seconds, memory = apart(measure, case.chain, case.change, runs)
    cells = [case.name, f"{case.target:g}" if case.target else "", f"{seconds:.3f}", f"{memory:.0f}"]
    if case.larger:
        more_seconds, more_memory = apart(measure, case.large_chain, case.change, runs)
        cells += [case.grows, f"{more_seconds / seconds:.1f}", f"{more_memory / memory:.1f}"]
    print("| " + " | ".join(cells + [""] * (7 - len(cells))) + " |", flush=True)


def search_time(name: str) -> tuple[float, float]:
    search = next(s for family in FAMILIES for s in searches_of(family) if s.__name__ == name)
    began = time.perf_counter()
    if not search(**SEARCHES[name][1]).run().proposals:
        raise RuntimeError(f"{name} found nothing")
    return time.perf_counter() - began, peak_megabytes()


def step_megabytes() -> float:
    wheel = make_chain(PAIR.chain, FreeCAD.newDocument())[-1]
    wheel.Document.recompute()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wheel.step")
        export.write([wheel], path)
        return path.stat().st_size / 1e6


def peer_time(folder: str, kind: str, runs: int) -> float:
    """freecad.gears' nearest object to the same worm or wheel."""
    sys.path.append(folder)
    package = importlib.import_module("freecad")
    package.__path__ = [*package.__path__, os.path.join(folder, "freecad")]
    package.app, package.part = FreeCAD, Part
    obj = FreeCAD.newDocument().addObject("Part::FeaturePython", kind)
    getattr(importlib.import_module(f"freecad.gears.{kind.lower()}"), kind)(obj)
    obj.module = 2
    if kind == "WormGear":
        obj.num_teeth, obj.diameter, obj.height = 1, 20, 200
    else:
        obj.num_teeth, obj.helix_angle, obj.height = 40, 11.31, 18
    return rebuild_time(obj, obj, "module", runs)


def compare(folder: str, runs: int) -> None:
    print("\n| Work | Target | Ours (s) | freecad.gears (s) | Ratio |\n|---|---|---|---|---|")
    for case, kind, target in ((WORM, "WormGear", 0.5), (PAIR, "InvoluteGear", 1.0)):
        ours, theirs = apart(measure, case.chain, case.change, runs)[0], apart(peer_time, folder, kind, runs)
        print(f"| {case.name}, against {kind} | {target} | {ours:.3f} | {theirs:.3f} | {ours / theirs:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument(
        "--gears", metavar="FOLDER", help="a checkout of looooo/freecad.gears, to time beside"
    )
    parser.add_argument("--only", default="", metavar="TEXT", help="just the cases whose name holds this")
    parser.add_argument("--runs", type=int, default=5, help="rebuilds of which the median is taken")
    parser.add_argument("--gui", action="store_true", help="also time change to picture, under Xvfb")
    options = parser.parse_args()
    version = ".".join(FreeCAD.Version()[:3])
    for family in FAMILIES:  # Imports are no part of a rebuild.
        searches_of(family)
    print(f"FreeCAD {version}, Python {platform.python_version()}, {platform.machine()}\n")
    print("| Rebuild | Target (s) | Time (s) | Peak (MB) | Ten times the | Time × | Memory × |")
    print("|---" * 7 + "|")
    for case in CASES:
        if options.only.lower() in case.name.lower():
            report(case, options.runs)
    for name in SEARCHES:
        if options.only.lower() in name.lower():
            print(
                "| {} | {} | {:.2f} | {:.0f} | | | |".format(
                    name, SEARCHES[name][0], *apart(search_time, name)
                ),
                flush=True,
            )
    if not options.only:
        print(f"\nThe 40-tooth wheel in STEP: {apart(step_megabytes):.1f} MB (target 6)")
    if options.gui:
        seconds = statistics.median(picture_time.measure(options.runs))
        print(f"From a change of that pair to the new picture: {seconds:.2f} s (target 1.5)")
    if options.gears:
        compare(os.path.abspath(options.gears), options.runs)


if __name__ == "__main__":
    main()
