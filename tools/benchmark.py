"""Time the rebuild of every kind in FreeCAD, with peak memory, at its usual size and at ten times that.

Each case runs in a process of its own. An input changes before every rebuild, so no cache answers.
A second table weighs the finished parts, beside freecad.gears' if a checkout is given.
"""

import argparse
import os
import platform
import statistics
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT), str(ROOT / "core"), str(ROOT / "tools"), str(ROOT / "tests" / "support")]

import benchmark_handling  # noqa: E402
import FreeCAD  # noqa: E402
import picture_time  # noqa: E402
from benchmark_cases import CASES, SEARCHES, Case  # noqa: E402
from benchmark_timing import apart, measure, peak_megabytes, timed  # noqa: E402

from mechgeom.framework.kinds import FAMILIES, searches_of  # noqa: E402


def report(case: Case, runs: int) -> None:
    seconds, memory = apart(measure, case.chain, case.change, runs)
    cells = [case.name, f"{case.target:g}" if case.target else "", f"{seconds:.3f}", f"{memory:.0f}"]
    if case.larger:
        more_seconds, more_memory = apart(measure, case.large_chain, case.change, runs)
        cells += [case.grows, f"{more_seconds / seconds:.1f}", f"{more_memory / memory:.1f}"]
    print("| " + " | ".join(cells + [""] * (7 - len(cells))) + " |", flush=True)


def search_time(name: str) -> tuple[float, float]:
    search = next(s for family in FAMILIES for s in searches_of(family) if s.__name__ == name)
    seconds, result = timed(lambda: search(**SEARCHES[name][1]).run())
    if not result.proposals:
        raise RuntimeError(f"{name} found nothing")
    return seconds, peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument(
        "--gears", metavar="FOLDER", help="a checkout of looooo/freecad.gears, to time beside"
    )
    parser.add_argument("--only", default="", metavar="TEXT", help="just the cases whose name holds this")
    parser.add_argument("--runs", type=int, default=5, help="rebuilds of which the median is taken")
    parser.add_argument("--gui", action="store_true", help="also time change to picture, under Xvfb")
    parser.add_argument("--techdraw", action="store_true", help="also time a wheel's TechDraw view, once")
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
    gears = os.path.abspath(options.gears) if options.gears else None
    benchmark_handling.report(options.only, options.runs, gears, options.techdraw)
    if options.gui:
        seconds = statistics.median(picture_time.measure(options.runs))
        print(f"\nFrom a change of that pair to the new picture: {seconds:.2f} s (target 1.5)")


if __name__ == "__main__":
    main()
