"""Rows about mean value fields, beside VTK, libigl and CGAL."""

from functools import cache
from pathlib import Path
from typing import Callable

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkProbePolyhedron

from awkward_solids import assembly, cylinder_of_slivers, lattice, perforated_plate
from peers import (BUILD, BUNNY, FOLDER, MODELS, Array, Result, Triangles, cost, gain, numbers_from,
                   peer, poly_data, read_obj, seconds_to_update, write_obj)


@cache
def table_for(mesh: Path, is_smooth: bool = False) -> Path:
    """Two smooth channels, and a third that is random or smooth."""
    vertices = read_obj(mesh)[0]
    x, y, z = ((vertices - vertices.min(axis=0)) / np.ptp(vertices, axis=0)).T
    third = np.cos(5 * x + 3 * z) if is_smooth else np.random.default_rng(1).random(len(x))
    path = FOLDER / f"{mesh.stem}{'_smooth' * is_smooth}.csv"
    np.savetxt(path, np.stack([np.sin(9 * x) * np.cos(7 * y), z * z, third], 1), delimiter=",")
    return path


def timed(job: str, mesh: Path = BUNNY, is_smooth: bool = False) -> tuple[float, float]:
    """The points a second, and the error as a share of the job's tolerance."""
    table = table_for(mesh, is_smooth)
    rate, error = numbers_from(BUILD / "bin/time_fields", mesh, table, job)[job]
    return rate, error / max(float(job.split(",")[1]), 1e-6)


@cache
def vtk(mesh: Path) -> tuple[float, Result]:
    """VTK's points a second, which cost it the same everywhere, and our exact field beside it."""
    rate = timed("exact,0,1", mesh)[0]
    vertices, triangles = read_obj(mesh)
    points, ours = (np.loadtxt(FOLDER / name, delimiter=",")[:20_000_000 // len(triangles)]
                    for name in ("points.csv", "exact.csv"))
    source, values = poly_data(vertices, triangles), np.loadtxt(table_for(mesh), delimiter=",")
    source.GetPointData().SetScalars(numpy_to_vtk(values, deep=True))

    def make_probe() -> vtkProbePolyhedron:
        probe = vtkProbePolyhedron()
        probe.SetSourceData(source)
        probe.SetInputData(poly_data(points))
        return probe

    output, seconds = seconds_to_update(make_probe)
    errors = np.abs(vtk_to_numpy(output.GetPointData().GetScalars()) - ours) / np.ptp(values, 0)
    theirs = len(points) / seconds
    return theirs, Result(rate / theirs, f"{rate:,.0f}/s", errors.max() / 1e-4)


def beside_vtk(job: str, is_smooth: bool = False) -> Result:
    rate, error = timed(job, BUNNY, is_smooth)
    return Result(rate / vtk(BUNNY)[0], f"{rate:,.0f}/s", error)


def beside_libigl(is_set_up: bool) -> Result:
    rate, error = timed("scattered,1e-3,1")
    set_up, points = peer("winding_numbers.py", BUNNY, FOLDER / "scattered.csv")["seconds"]
    if not is_set_up:
        return Result(rate * points / 1e5, f"{rate:,.0f}/s", error)
    seconds = 1 / timed("setup,1e-3,1")[0]
    return Result(seconds / set_up, f"{1000 * seconds:.0f} ms")


def on_two_threads(kind: str) -> Result:
    runs = [timed(f"{kind},1e-3,{threads}") for threads in (1, 2, 1, 2)]
    (one, _), (two, error) = max(runs[::2]), max(runs[1::2])
    return Result(two / one, f"{two:,.0f}/s", error)


def fine_bunny() -> tuple[Array, Triangles]:
    vertices, triangles = read_obj(BUNNY)
    for _ in range(2):
        sides = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), axis=2)
        edges, index = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
        (a, b, c), (ab, bc, ca) = triangles.T, index.reshape(-1, 3).T + len(vertices)
        vertices = np.concatenate([vertices, vertices[edges].mean(axis=1)])
        triangles = np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3)
    return vertices, triangles


def beside_the_bunny(make: Callable[[], tuple[Array, Triangles]],
                     kind: str = "scattered") -> Result:
    path = FOLDER / f"{make.__name__}.obj"
    if not path.exists():
        write_obj(path, *make())
    rate, error = timed(f"{kind},1e-3,1", path)
    return Result(timed(f"{kind},1e-3,1")[0] / rate, f"{rate:,.0f}/s", error)


@cache
def cgal() -> dict[str, list[float]]:
    return numbers_from(BUILD / "bin/against_cgal")


def beside_cgal(job: str, tolerance: float) -> Result:
    ours, theirs, error = cgal()[job]
    return Result(theirs / ours, f"{1000 * ours:.1f} ms", error / tolerance)


gain("exact", "VTK", 17, 8, lambda: vtk(BUNNY)[1], wide=True)
if (MODELS / "cow.obj").exists():
    gain("exact-cow", "VTK", 12, 8, lambda: vtk(MODELS / "cow.obj")[1], wide=True)
gain("slice", "VTK", 29000, 20000, beside_vtk, "slice,1e-3,1", wide=True)
gain("slice-1e-5", "VTK", 6500, 2000, beside_vtk, "slice,1e-5,1", wide=True)
gain("bake", "VTK", 12000, 30000, beside_vtk, "bake,1e-3,1", wide=True)
gain("bake-smooth", "VTK", 14000, 60000, beside_vtk, "bake,1e-3,1", True, wide=True)
gain("scattered", "VTK", 7000, 2000, beside_vtk, "scattered,1e-3,1", wide=True)
gain("single", "VTK", 650, 500, beside_vtk, "single,1e-3,1")
gain("single-cached", "VTK", 4500, 5000, beside_vtk, "cached,1e-3,1")
gain("single-scanlines", "VTK", 12000, 8000, beside_vtk, "scanlines,1e-3,1")
gain("scattered-libigl", "libigl", 2.3, 4, beside_libigl, False)
cost("set-up", "libigl", 1.8, 2, beside_libigl, True)
gain("threads-set-up", "one thread", 1.1, 1.5, on_two_threads, "reading")
gain("threads-slice", "one thread", 1.45, 1.8, on_two_threads, "slice")
gain("threads-bake", "one thread", 1.2, 1.8, on_two_threads, "bake")
cost("fine-slice", "the bunny", 1.6, 1.5, beside_the_bunny, fine_bunny, "slice")
cost("fine-scattered", "the bunny", 2.1, 1.5, beside_the_bunny, fine_bunny)
cost("plate", "the bunny", 6.5, 3, beside_the_bunny, perforated_plate)
cost("slivers", "the bunny", 3.8, 3, beside_the_bunny, cylinder_of_slivers)
cost("lattice", "the bunny", 5.3, 3, beside_the_bunny, lattice)
cost("assembly", "the bunny", 4, 3, beside_the_bunny, assembly)
for corners in (6, 32, 357):
    gain(f"polygon-{corners}", "CGAL", 6, 7, beside_cgal, f"polygon_{corners}", 1e-7, wide=True)
gain("polygon-2500", "CGAL", 90, 50, beside_cgal, "polygon_2500", 1e-3, wide=True)
for splits in (32, 1):
    gain(f"refine-{splits}", "CGAL", 7, 3, beside_cgal, f"refine_{splits}", 1e-4)
