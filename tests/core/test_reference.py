"""The generated reference."""

import runpy
import sys

import pytest

import toy_kinds
from command_line import ROOT


@pytest.fixture
def page(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    return runpy.run_path(str(ROOT / "tools/reference.py"))["page"]


def test_it_is_current(page):
    current = (ROOT / "docs/reference.md").read_text("utf-8") == page()
    assert current, "Run tools/reference.py."


def test_it_covers_links_conditions_results_and_searches(page, monkeypatch):
    toy_kinds.register(monkeypatch)
    text = page()
    for expected in (
        "| Disc | `--disc` | a new FlatDisc | [FlatDisc](#flatdisc) or [DishedDisc](#disheddisc) |",
        "| Wall | `--wall` | 1 mm | 0.001 to 10000 mm | Wall. With --hollow yes. |",
        "Flags for its [Shaft](#shaft): `--shaft-size`, `--turns`,",
        "| Reach | mm | Reach. |",
        "`mechgeom find-cutter`",
    ):
        assert expected in text


def test_center_is_spelled_one_way():
    """As in CenterDistance, in every message, tooltip, sheet and page."""
    files = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    files += [path for folder in ("core", "freecad_mechgeom") for path in (ROOT / folder).rglob("*.py")]
    assert [path.name for path in files if "centre" in path.read_text("utf-8").lower()] == []
