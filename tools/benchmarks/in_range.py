"""Rows about the methods without negative weights, and about weights for cages."""

import time
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, Callable

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkDeformPointSet

import cevian
from awkward_solids import write_ring
from peers import (BUNNY, FOLDER, MODELS, SCENES, Array, Result, Triangles, Usage, command, cost,
                   gain, memory, peer, poly_data, read_obj, seconds_to_update, time_ratio)

HAND, SPOT = SCENES / "assets/hand.obj", MODELS / "spot_triangulated.obj"


def known(points: Array) -> Array:
    return np.exp(4 * points[:, :1]) * np.cos(4 * points[:, 1:2])


def at_unit_size(vertices: Array) -> Array:
    return (vertices - vertices.min(axis=0)) / np.ptp(vertices, axis=0).max() - 0.5


def inside_points(vertices: Array, triangles: Triangles, count: int) -> Array:
    """A quarter of them lie from 1e-6 to 1e-2 under the surface."""
    mesh, random = cevian.Mesh(vertices, triangles), np.random.default_rng(1)
    deep = random.uniform(mesh.bounds[0], mesh.bounds[1], (30 * count, 3))
    a, b, c = vertices[triangles[random.integers(len(triangles), size=count)]].transpose(1, 0, 2)
    u, v, w = random.dirichlet([1, 1, 1], count).T[..., None]
    normals = np.cross(b - a, c - a)
    depths = 10 ** random.uniform(-6, -2, (count, 1)) * random.choice([-1, 1], (count, 1))
    skin = u * a + v * b + w * c + normals / np.linalg.norm(normals, axis=1)[:, None] * depths
    return np.vstack([deep[mesh.contains(deep)][:count - count // 4],
                      skin[mesh.contains(skin)][:count // 4]])


def evaluate(mesh: Path, values: Array, points: Array, method: str,
             tolerance: float) -> tuple[Array, Usage]:
    np.save(FOLDER / "values.npy", values)
    np.save(FOLDER / "points.npy", points)
    usage = command("eval", mesh, "--values", "values.npy", "--points", "points.npy", "--method",
                    method, "--tolerance", tolerance, "--time-limit", 0, output="found.npy")
    return np.load(FOLDER / "found.npy"), usage


def harmonic_error(path: Path) -> Result:
    """From a known harmonic function, or by how much a step overshoots, whichever is more."""
    vertices, triangles = read_obj(path)
    unit, size = at_unit_size(vertices), np.ptp(vertices, axis=0).max()
    points = inside_points(unit, triangles, 20000)
    values = np.hstack([known(unit), unit[:, :1] > unit[:, 0].mean()])
    places = (points + 0.5) * size + vertices.min(axis=0)
    smooth, stepped = evaluate(path, values, places, "harmonic", 3e-3)[0].T
    error = np.abs(smooth - known(points)[:, 0]).max() / np.ptp(values[:, 0])
    return Result(max(error, stepped.max() - 1, -stepped.min()) / 3e-3)


def slice_of(mesh: Path, method: str, *words: Any) -> Usage:
    return command("slice", mesh, "--method", method, "--size", 1024, "--time-limit", 0, *words)


@cache
def harmonic_slice(random_channels: int) -> tuple[Result, Result]:
    """The time beside TetGen, and the memory."""
    unit = at_unit_size(read_obj(BUNNY)[0])
    noise = np.random.default_rng(1).random((len(unit), random_channels))
    np.savetxt(FOLDER / "known.csv", np.hstack([known(unit), noise]), delimiter=",")
    ours = slice_of(BUNNY, "harmonic", "--values", "known.csv")
    theirs = peer("tetrahedra.py", BUNNY, "known.csv")["seconds"][0]
    return Result(ours.seconds / theirs, f"{ours.seconds:.1f} s"), memory(ours)


def harmonic_ring(around: int, across: int) -> Usage:
    write_ring(around, across, FOLDER / "ring.obj")
    return slice_of(FOLDER / "ring.obj", "harmonic")


def sampled(method: str, is_smooth: bool) -> Result:
    """The pixels of a slice at 1e-3, beside the time that each would take with no tolerance."""
    vertices, triangles = read_obj(HAND)
    mesh, (x, y, z) = cevian.Mesh(vertices, triangles), at_unit_size(vertices).T
    points = mesh.pixel_centers(size=1024)
    points = points[mesh.contains(points)]
    some = np.random.default_rng(1).choice(len(points), 1000)
    values = (np.stack([np.sin(9 * x) * np.cos(7 * y), z * z, np.cos(5 * x + 3 * z)], 1)
              if is_smooth else np.loadtxt(HAND.with_suffix(".csv"), skiprows=1, ndmin=2))
    (found, ours), (exact, theirs), (_, idle) = (
        evaluate(HAND, values, at, method, tolerance)
        for at, tolerance in ((points, 1e-3), (points[some], 0), (points[:1], 0)))
    return Result((theirs.seconds - idle.seconds) * len(points) / len(some) / ours.seconds,
                  f"{ours.seconds:.1f} s",
                  (np.abs(found[some] - exact) / np.ptp(values, axis=0)).max() / 1e-3)


def harmonic_weights() -> Result:
    """Random walks from ten of the points give the error."""
    points = inside_points(*read_obj(SPOT), 100)
    np.save(FOLDER / "points.npy", points)
    np.save(FOLDER / "starts.npy", points[::10])
    ours = command("coords", SPOT, "--method", "harmonic", "--points", "points.npy", output="w.npy")
    peer("walks.py", SPOT, "starts.npy", "walks.npy")
    error = np.abs(np.load(FOLDER / "w.npy")[::10] - np.load(FOLDER / "walks.npy")).max()
    np.savetxt(FOLDER / "known.csv", known(at_unit_size(read_obj(BUNNY)[0])), delimiter=",")
    plain = slice_of(BUNNY, "harmonic", "--values", "known.csv")
    return Result(ours.seconds / plain.seconds, f"{ours.seconds:.1f} s", error / 2e-2)


def best_seconds(work: Callable[[], Any]) -> float:
    ends = [time.perf_counter()] + [(work(), time.perf_counter())[1] for _ in range(5)]
    return float(np.diff(ends).min())


def polygon_weights(method: str, tolerance: float) -> Result:
    """Of an L-shaped hexagon at 400,000 points, as in Table 1 of Hormann and Sukumar."""
    shape = cevian.Polygons([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]])
    points = shape.pixel_centers(size=730)
    points = points[shape.contains(points)]
    ours, plain = (best_seconds(lambda: cevian.weights(shape, points, *way, on_calling_thread=True))
                   for way in ((method, tolerance), ("mean_value", 0)))
    return Result(ours / plain, f"{1000 * ours:.0f} ms")


def binding() -> Result:
    """Of the bunny to a ring of 108 triangles, within its tube."""
    write_ring(9, 6, FOLDER / "cage.obj", hole=0)
    (cage, triangles), points = read_obj(FOLDER / "cage.obj"), read_obj(BUNNY)[0] / 3 + [2, 0, 0]
    pose, control, filters = cage + 0.2 * np.sin(2 * cage[:, ::-1]), poly_data(cage, triangles), []

    def make_filter() -> vtkDeformPointSet:
        filters.append(vtkDeformPointSet())
        filters[-1].SetInputData(poly_data(points))
        filters[-1].SetControlMeshData(control)
        return filters[-1]

    def bind() -> cevian.Binding:
        return cevian.Binding(cevian.Mesh(cage, triangles), points, on_calling_thread=True)

    theirs, ours = seconds_to_update(make_filter)[1], best_seconds(bind)
    control.SetPoints(poly_data(pose).GetPoints())
    filters[-1].Update()
    moved = vtk_to_numpy(filters[-1].GetOutput().GetPoints().GetData())
    return Result(theirs / ours, f"{ours:.3f} s", np.abs(moved - bind().deform(pose)).max() / 1e-5)


for model in filter(Path.exists, (BUNNY, MODELS / "fandisk.obj")):
    cost(f"harmonic-error-{model.stem}", "a tolerance of 3e-3", 1, 1, harmonic_error, model)
cost("harmonic-slice", "TetGen", 0.9, 2, lambda: harmonic_slice(0)[0])
cost("harmonic-slice-random", "TetGen", 1.7, 2, lambda: harmonic_slice(2)[0])
cost("memory-harmonic", "1 GB", 0.4, 1, lambda: harmonic_slice(2)[1])
cost("harmonic-400000", "40,000 triangles", 4, 15, time_ratio, lambda: harmonic_ring(640, 313),
     lambda: harmonic_ring(200, 100), 1)
if SPOT.exists():
    cost("harmonic-weights", "a harmonic slice", 2.6, 4.6, harmonic_weights)
gain("max-entropy-smooth", "no tolerance", 11, 10, sampled, "max_entropy", True)
gain("max-entropy-step", "no tolerance", 16, 10, sampled, "max_entropy", False)
gain("positive-smooth", "no tolerance", 250, 10, sampled, "positive_mean_value", True)
gain("positive-step", "no tolerance", 88, 10, sampled, "positive_mean_value", False)
for name, digits in product(("max_entropy", "max_entropy_2"), (5, 10)):
    cost(f"weights-{name}-1e-{digits}", "mean_value", 17, 40, polygon_weights, name, 0.1 ** digits)
gain("binding", "VTK", 11, 5, binding)
