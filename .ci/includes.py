"""Refuses includes that point to a later folder, or that form a circle.

A source file and its header count as one module."""

import graphlib
import re
import sys
from pathlib import Path

LAYERS = """base kernel expression field poly engine analysis guess paper input store session api
http daemon cli""".split()


def faults(source: Path) -> list[str]:
    found = []
    graph: dict[str, set[str]] = {}
    for path in sorted(source.glob("*/*.[ch]")):
        module = f"{path.parent.name}/{path.stem}"
        included = set(re.findall(r'^#include "(.*)\.h"', path.read_text(), re.M)) - {module}
        graph.setdefault(module, set()).update(included)
        found += [f"{path} includes {name}.h, from a later folder" for name in sorted(included)
                  if LAYERS.index(name.split("/")[0]) > LAYERS.index(path.parent.name)]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append("these include one another: " + " <- ".join(error.args[1]))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
