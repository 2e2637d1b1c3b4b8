"""Refuses includes that point to a later folder, or that form a circle of files or of folders.

A source file and its header count as one module."""

import graphlib
import re
import sys
from pathlib import Path

LAYERS = """base kernel expression field poly engine analysis guess residues paper input store
session api http daemon cli""".split()


def circles(graph: dict[str, set[str]]) -> list[str]:
    try:
        graphlib.TopologicalSorter({name: graph[name] - {name} for name in graph}).prepare()
    except graphlib.CycleError as error:
        return ["these include one another: " + " <- ".join(error.args[1])]
    return []


def faults(source: Path) -> list[str]:
    found = []
    modules: dict[str, set[str]] = {}
    folders: dict[str, set[str]] = {}
    for path in sorted(source.rglob("*.[ch]")):
        module = path.relative_to(source).with_suffix("")
        included = set(re.findall(r'^#include "(.*)\.h"', path.read_text(), re.M))
        modules.setdefault(str(module), set()).update(included)
        folders.setdefault(str(module.parent), set()).update(str(Path(name).parent) for name in included)
        found += [f"{path} includes {name}.h, from a later folder" for name in sorted(included)
                  if LAYERS.index(name.split("/")[0]) > LAYERS.index(module.parts[0])]
    return found + circles(modules) + circles(folders)


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
