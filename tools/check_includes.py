#!/usr/bin/env python3
"""Fails if an include runs upwards through the layers, or if sibling folders form a cycle.

Usage: check_includes.py [ROOT]
"""

import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# From the top down. A folder may include from the rows below its own, and from no other.
LAYERS = {
    ".": [["tools"], ["renderer"], ["interp"]],
    "renderer": [["reader"], ["engine"], ["jobs"], ["assets"], ["io", "trace"], ["core"]],
    "interp": [["api"], ["applications"], ["curves", "shading"], ["fields"], ["methods"],
               ["geometry"], ["math"]],
}
# The files that lie directly in a folder count as one sibling of its subfolders.
OWN_FILES = "(its own files)"


class Include(NamedTuple):
    source: PurePosixPath
    line: int
    target: PurePosixPath

    def __str__(self) -> str:
        return f"{self.source}:{self.line}: includes {self.target}"

    def siblings(self) -> tuple[str, str, str]:
        """The deepest folder that holds both files, and the child of it that holds each."""
        source, target = [(*path.parent.parts, OWN_FILES) for path in (self.source, self.target)]
        depth = next((i for i, (a, b) in enumerate(zip(source, target)) if a != b), -1)
        return "/".join(source[:depth]) or ".", source[depth], target[depth]


def includes(root: Path) -> Iterator[Include]:
    tops = [name for row in LAYERS["."] for name in row]
    for path in sorted(path for top in tops for path in (root / top).rglob("*")):
        if path.suffix not in (".h", ".hpp", ".cpp"):
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if not (match := re.match(r'\s*#\s*include\s*["<](.*?)[">]', line)):
                continue
            beside = (path.parent / match[1]).resolve()
            target = beside.relative_to(root) if beside.is_file() else Path(match[1])
            if target.parts[0] in tops:
                yield Include(PurePosixPath(path.relative_to(root)), number, PurePosixPath(target))


def faults(root: Path) -> Iterator[str]:
    uses: dict[str, dict[str, dict[str, Include]]] = defaultdict(lambda: defaultdict(dict))
    for include in includes(root):
        parent, source, target = include.siblings()
        if source == target:
            continue
        if parent not in LAYERS:
            uses[parent][source].setdefault(target, include)
            continue
        rows = {name: i for i, row in enumerate(LAYERS[parent]) for name in row}
        if source not in rows or target not in rows:
            yield f"{include}, but LAYERS has no row for {target if source in rows else source}"
        elif rows[target] <= rows[source]:
            yield f"{include}, but {target} is not below {source}"
    for parent, graph in uses.items():
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            steps = "".join(f"\n  {graph[a][b]}" for a, b in zip(cycle, cycle[1:]))
            yield f"the folders in {parent} form a cycle:{steps}"


if __name__ == "__main__":
    found = list(faults(Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parents[1]).resolve()))
    sys.exit("\n".join(found) or None)
