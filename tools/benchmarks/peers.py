"""What the benchmarks share."""

import subprocess
import time
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any, Iterable, Optional

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

Array = NDArray[np.float64]
Triangles = NDArray[np.int64]
LINE = "{:48}{:>12}{:>12}{:>9}{:>13}{:>9}"


@dataclass
class Row:
    """A ratio, its target, and the error of the same run."""
    work: str
    against: str
    ratio: float
    least: float = 0
    most: float = inf
    error: Optional[float] = None
    tolerance: float = 0
    rate: str = ""
    needs_avx512: bool = False


def show(row: Row, share: float) -> bool:
    """Returns whether the target is met. `share` scales those that are set for AVX-512."""
    least = row.least * (share if row.needs_avx512 else 1)
    is_met = least <= row.ratio <= row.most and (row.error is None or row.error <= row.tolerance)
    target = f"at most {row.most}" if row.most < inf else f"{least:,g}" if least else ""
    print(LINE.format(row.work, row.rate, row.against, f"{row.ratio:,.{2 * (row.ratio < 100)}f}",
                      target, "" if row.error is None else f"{row.error:.1e}")
          + ("" if is_met else "  missed"), flush=True)
    return is_met


def show_all(title: str, rows: Iterable[Row], share: float = 1) -> bool:
    print(LINE.format(title, "Ours", "Against", "Ratio", "Target", "Error"))
    return all([show(row, share) for row in rows])


def poly_data(positions: Array, triangles: Optional[Triangles] = None) -> vtkPolyData:
    points = vtkPoints()
    points.SetData(numpy_to_vtk(positions, deep=True))
    result = vtkPolyData()
    result.SetPoints(points)
    if triangles is not None:
        cells = vtkCellArray()
        cells.SetData(3, numpy_to_vtkIdTypeArray(triangles.ravel(), deep=True))
        result.SetPolys(cells)
    return result


def seconds_to_update(make_filter: Any) -> tuple[Any, float]:
    """The output of a new VTK filter, and the best of three times."""
    seconds = []
    for _ in range(3):
        algorithm = make_filter()
        start = time.perf_counter()
        algorithm.Update()
        seconds.append(time.perf_counter() - start)
    return algorithm.GetOutput(), min(seconds)


def read_obj(path: Path) -> tuple[Array, Triangles]:
    rows = [line.split() for line in path.read_text().splitlines()]
    vertices = [[float(word) for word in row[1:4]] for row in rows if row[:1] == ["v"]]
    faces = [[int(word.split("/")[0]) - 1 for word in row[1:]] for row in rows if row[:1] == ["f"]]
    return np.array(vertices), np.array(faces, dtype=np.int64)


def write_obj(path: Path, vertices: Array, triangles: Triangles) -> None:
    with open(path, "w") as file:
        np.savetxt(file, vertices, fmt="v %.9g %.9g %.9g")
        np.savetxt(file, triangles + 1, fmt="f %d %d %d")


def whole_command(programs: Path, words: list[str], output: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of `cevian`."""
    usage = subprocess.run(
        ["/usr/bin/time", "-f", "%e %M", str(programs / "cevian"), *words, "--quiet",
         "-o", str(output)],
        check=True, capture_output=True, text=True).stderr.split()
    return float(usage[-2]), float(usage[-1]) * 1024 / 1e6
