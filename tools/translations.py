"""Write the workbench's texts as a Qt Linguist file: tools/translations.py translations/MechGeom_de.ts

Translations that the file already holds are kept. Compile it with Qt's lrelease, into the same folder.
"""

from __future__ import annotations

import argparse
import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "core"))

from mechgeom.framework.kinds import FAMILIES, kinds_of, searches_of  # noqa: E402
from mechgeom.framework.presentation import spoken  # noqa: E402


def _in_source() -> Iterator[str]:
    for path in sorted((ROOT / "freecad_mechgeom" / "gui").glob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr":
                yield from (part.value for part in node.args if isinstance(part, ast.Constant))


def _declared() -> Iterator[str]:
    for family in FAMILIES:
        for kind in (*kinds_of(family), *searches_of(family)):
            yield from (spoken(kind.__name__), kind.summary())
            for parameter in kind.parameters():
                yield from (spoken(parameter.name), parameter.help, parameter.group, parameter.zero)
                yield from parameter.choices
        for kind in kinds_of(family):
            for figure in kind.declared_figures():
                yield from (spoken(figure.name), figure.help)


def texts() -> dict[str, list[str]]:
    """By Qt's context. FreeCAD looks up toolbars and menus under "Workbench"."""
    return {
        "MechGeom": sorted({*_in_source(), *_declared()} - {""}),
        "Workbench": [*FAMILIES.values(), "MechGeom tools"],
    }


def write(path: Path) -> None:
    old = ElementTree.parse(path).getroot() if path.exists() else ElementTree.Element("TS", version="2.1")
    known = {
        (context.findtext("name"), message.findtext("source")): message
        for context in old.iter("context")
        for message in context.iter("message")
    }
    root = ElementTree.Element("TS", old.attrib)
    for name, sources in texts().items():
        context = ElementTree.SubElement(root, "context")
        ElementTree.SubElement(context, "name").text = name
        for source in sources:
            message = ElementTree.Element("message")
            ElementTree.SubElement(message, "source").text = source
            ElementTree.SubElement(message, "translation", type="unfinished")
            context.append(known.get((name, source), message))
    ElementTree.indent(root)
    path.parent.mkdir(parents=True, exist_ok=True)
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    write(parser.parse_args().file)
