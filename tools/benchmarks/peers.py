"""What the benchmarks share: the list of rows, meshes, and the ways to run Cevian and its peers."""

import os
import re
import subprocess
import tempfile
import time
from math import inf
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

Array = NDArray[np.float64]
Triangles = NDArray[np.int64]

ROOT = Path(__file__).resolve().parents[2]
BUILD, SCENES, MODELS = ROOT / "build", ROOT / "scenes", ROOT.parent / "shared/models"
BUNNY = Path("/usr/share/glmark2/models/bunny.obj")
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)


class Result(NamedTuple):
    """A ratio, our own side of it, and the error of the same run as a share of what is allowed."""
    ratio: float
    ours: str = ""
    error: Optional[float] = None


class Row(NamedTuple):
    """A gain must stay above its floor, and a cost below it. A goal is only printed."""
    against: str
    floor: float
    goal: float
    measure: Callable[[], Result]
    is_cost: bool = False
    # Without AVX-512, the floor and the goal are half as high.
    needs_avx512: bool = False


ROWS: dict[str, Row] = {}


def gain(name: str, against: str, floor: float, goal: float, measure: Callable[..., Result],
         *arguments: Any, wide: bool = False) -> None:
    ROWS[name] = Row(against, floor, goal, lambda: measure(*arguments), needs_avx512=wide)


def cost(name: str, against: str, floor: float, goal: float, measure: Callable[..., Result],
         *arguments: Any) -> None:
    ROWS[name] = Row(against, floor, goal, lambda: measure(*arguments), is_cost=True)


class Usage(NamedTuple):
    seconds: float = inf
    megabytes: float = inf


def usage_of(*command: Any) -> Usage:
    words = subprocess.run(["/usr/bin/time", "-f", "%e %M", *map(str, command)], cwd=FOLDER,
                           check=True, capture_output=True, text=True).stderr.split()
    return Usage(float(words[-2]), float(words[-1]) * 1024 / 1e6)


def command(*words: Any, output: str = "a.exr", threads: int = 1) -> Usage:
    """A whole run of `cevian` in FOLDER."""
    return usage_of(BUILD / "bin/cevian", *words, "--threads", threads, "--quiet", "-o", output)


def time_ratio(ours: Callable[[], Usage], theirs: Callable[[], Usage], rounds: int = 2) -> Result:
    """The best of each, in turns, so that a slow spell of the machine does not fall on one side."""
    runs = [side() for side in (ours, theirs) * rounds]
    own, other = min(runs[::2]), min(runs[1::2])
    return Result(own.seconds / other.seconds, f"{own.seconds:.2f} s")


def memory(usage: Usage, against: float = 1000) -> Result:
    return Result(usage.megabytes / against, f"{usage.megabytes:.0f} MB, {usage.seconds:.1f} s")


def numbers_from(*words: Any) -> dict[str, list[float]]:
    """The lines of a program that have a name and then numbers."""
    alone = os.environ | {"IGL_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    lines = subprocess.check_output(words, text=True, cwd=FOLDER, env=alone).splitlines()
    found = (re.fullmatch(r"(\S+) ([-+.\de ]+)", line) for line in lines)
    return {match[1]: [float(word) for word in match[2].split()] for match in found if match}


def peer(script: str, *words: Any, environment: str = "peers") -> dict[str, list[float]]:
    python = BUILD / environment / "bin/python"
    return numbers_from(python, "-B", Path(__file__).with_name(script), *words)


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
