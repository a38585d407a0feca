#!/usr/bin/python3
"""Computes the tables in tests/data/reference from the domains and points beside them.

With --check it writes nothing, but compares its results with the tables that are there.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mpmath
import yaml

from reference import curves, meshes, polygons
from reference.vectors import Vector

FOLDER = Path(__file__).resolve().parents[1] / "tests/data/reference"
# The papers' formulas are used as they stand, and cancel badly at 1e-12 from the boundary.
DIGITS = 120
# A stored number is a rounded double, or for the curves the result of a quadrature.
ROUNDING, QUADRATURE_ERROR = 3e-16, 1e-11


def read_rows(path: Path) -> list[Vector]:
    """Each number is the double that the tests read, not the decimal that stands for it."""
    return [[mpmath.mpf(float(word)) for word in line.split(",")]
            for line in path.read_text().splitlines()]


def read_polygons(folder: Path) -> list[list[Vector]]:
    return [[[mpmath.mpf(x), mpmath.mpf(y)] for x, y in curve["polygon"]]
            for curve in read_curves(folder)]


def read_curves(folder: Path) -> Any:
    return yaml.safe_load((folder / "domain.yaml").read_text())["curves"]


def read_mesh(folder: Path) -> meshes.Mesh:
    lines = [line.split() for line in (folder / "domain.obj").read_text().splitlines() if line]
    return meshes.Mesh([[mpmath.mpf(float(x)) for x in rest] for key, *rest in lines if key == "v"],
                       [[int(i) - 1 for i in rest] for key, *rest in lines if key == "f"])


TABLES: list[tuple[str, Callable[[Path], Any], Callable[[Any, Vector], Vector]]] = [
    ("l_shape/mean_value", read_polygons, polygons.mean_value),
    ("l_shape/max_entropy", read_polygons, polygons.max_entropy),
    ("l_shape/max_entropy_2", read_polygons, polygons.max_entropy_2),
    ("pentagon/mean_value", read_polygons, polygons.mean_value),
    ("pentagon/wachspress", read_polygons, polygons.wachspress),
    ("pentagon/discrete_harmonic", read_polygons, polygons.discrete_harmonic),
    ("nested/mean_value", read_polygons, polygons.mean_value),
    ("l_prism/mean_value", read_mesh, meshes.mean_value),
    ("crossed_tube/mean_value", read_mesh, meshes.mean_value),
    ("box/max_entropy", read_mesh, meshes.max_entropy),
    ("flower/mean_value", lambda folder: curves.sample(read_curves(folder)), curves.mean_value),
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    is_check = parser.parse_args().check
    mpmath.mp.dps = DIGITS
    status = 0
    for name, read, method in TABLES:
        path = FOLDER / f"{name}.csv"
        domain = read(path.parent)
        rows = [method(domain, point) for point in read_rows(path.parent / "points.csv")]
        if not is_check:
            draft = path.with_suffix(".tmp")
            draft.write_text("".join(",".join(repr(float(x)) for x in row) + "\n" for row in rows))
            draft.replace(path)
            continue
        error = max(abs(new - old) / max(1, abs(old))
                    for row, stored in zip(rows, read_rows(path), strict=True)
                    for new, old in zip(row, stored, strict=True))
        agrees = error <= (QUADRATURE_ERROR if method is curves.mean_value else ROUNDING)
        print(f"{name}: {'agrees to' if agrees else 'DIFFERS by'} {float(error):.1e}")
        status |= not agrees
    return status


if __name__ == "__main__":
    sys.exit(main())
