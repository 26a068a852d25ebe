"""Which package may import which. Imports inside functions and for type checking count too."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from mechgeom.framework.kinds import FAMILIES

ROOT = Path(__file__).resolve().parents[2]
SHARED = {
    "framework": "",
    "geometry": "framework",
    "generation": "framework geometry",
    "parts": "framework geometry generation",
    "readers": "framework geometry",
    "export": "framework geometry",
    "hob": "framework geometry generation parts",
    "datasheets": "framework geometry parts hob",
}
CORE = SHARED | dict.fromkeys(FAMILIES, " ".join(SHARED))
WORKBENCH = {
    "shapes": "",
    "features": "shapes dependencies",
    "export": "shapes features",
    "command": "shapes features export dependencies resources",
    "gui": "shapes features export dependencies resources",
}


def parsed():
    for top in (ROOT / "core" / "mechgeom", ROOT / "freecad_mechgeom"):
        for path in top.rglob("*.py"):
            yield ".".join(path.relative_to(top.parent).with_suffix("").parts), ast.parse(path.read_bytes())


TREES = dict(parsed())


def imports(name):
    """Our modules by their file's name, and others by their top package."""
    for node in ast.walk(TREES[name]):
        if isinstance(node, ast.Import):
            yield from (ours(alias.name) or alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = name.split(".")[: -node.level] if node.level else []
            module = ".".join([*above, *filter(None, [node.module])])
            for alias in node.names:
                yield ours(f"{module}.{alias.name}") or ours(module) or module.partition(".")[0]


def ours(module):
    return next((name for name in (module, f"{module}.__init__") if name in TREES), None)


@pytest.mark.parametrize(("top", "allowed"), [("mechgeom", CORE), ("freecad_mechgeom", WORKBENCH)])
def test_packages_import_only_the_layers_below(top, allowed):
    breaches = []
    for name in (name for name in TREES if name.startswith(f"{top}.") and name.count(".") > 1):
        package = name.split(".")[1]
        used = {other.split(".")[1] for other in imports(name) if other.startswith(f"{top}.")}
        breaches += [(name, other) for other in used - {package, "__init__", *allowed[package].split()}]
    assert breaches == []


def test_the_core_knows_nothing_of_freecad():
    used = {
        other.partition(".")[0] for name in TREES if name.startswith("mechgeom.") for other in imports(name)
    }
    assert "numpy" in used
    assert not {top for top in used if top.lower().startswith(("freecad", "pyside", "pivy")) or top == "Part"}


def test_no_module_imports_itself_in_the_end():
    graph = {name: {other for other in imports(name) if other in TREES} for name in TREES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES)


def test_a_class_name_stands_for_one_thing():
    homes = defaultdict(list)
    for name, tree in TREES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(name)
    assert {name: found for name, found in homes.items() if len(found) > 1} == {}
