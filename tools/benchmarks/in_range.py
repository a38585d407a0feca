"""Times the methods that stay in range. Usage: in_range.py PROGRAMS BUNNY MODELS"""
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import numpy as np

import cevian
from large_meshes import write_ring
from peers import Array, Row, Triangles, read_obj, show_all, whole_command, write_obj

PROGRAMS, BUNNY, MODELS = (Path(word).resolve() for word in sys.argv[1:])
RELEASE = PROGRAMS.parent / "release/build/bin"
ASSETS = Path(__file__).resolve().parents[2] / "scenes/assets"
ALONE = ["--threads", "1", "--time-limit", "0"]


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


def evaluate(folder: Path, mesh: Path, values: Array, points: Array, *words: str) -> Array:
    np.save(folder / "values.npy", values)
    np.save(folder / "points.npy", points)
    whole_command(PROGRAMS, ["eval", str(mesh), "--values", str(folder / "values.npy"), "--points",
                             str(folder / "points.npy"), "--time-limit", "0", *words],
                  folder / "found.npy")
    return np.load(folder / "found.npy")


def error_rows(folder: Path) -> Iterator[Row]:
    for path in filter(Path.exists, (BUNNY, MODELS / "horse.ply", MODELS / "fandisk.obj")):
        # That program writes any mesh as OBJ.
        subprocess.check_output([PROGRAMS / "time_binding", path, folder])
        vertices, triangles = read_obj(folder / "mesh.obj")
        vertices = at_unit_size(vertices)
        write_obj(folder / "unit.obj", vertices, triangles)
        points = inside_points(vertices, triangles, 20000)
        values = np.hstack([known(vertices), vertices[:, :1] > vertices[:, 0].mean()])
        smooth, stepped = evaluate(folder, folder / "unit.obj", values, points, "--method",
                                   "harmonic", "--tolerance", "3e-3").T
        error = np.abs(smooth - known(points)[:, 0]).max() / np.ptp(values[:, 0])
        excess = max(0, stepped.max() - 1, -stepped.min())
        for work, miss in (("Known harmonic function", error), ("A step's overshoot", excess)):
            yield Row(f"{work}, {path.stem}", "3e-3", miss / 3e-3, most=1, error=miss,
                      tolerance=3e-3)


def slice_of(programs: Path, folder: Path, mesh: Path, method: str, size: int,
             *words: str) -> tuple[float, float]:
    return whole_command(programs, ["slice", str(mesh), "--method", method, "--size", str(size),
                                    *ALONE, *words], folder / "a.exr")


def harmonic_rows(folder: Path) -> Iterator[Row]:
    vertices = at_unit_size(read_obj(BUNNY)[0])
    table = folder / "bunny.csv"
    for kind, values in (("", known(vertices)), (", random data", np.hstack(
            [known(vertices), np.random.default_rng(1).random((len(vertices), 2))]))):
        np.savetxt(table, values, delimiter=",")
        peer = float(subprocess.check_output(
            [PROGRAMS.parent / "peers/bin/python", Path(__file__).with_name("tetrahedra.py"), BUNNY,
             table], cwd=folder, env={"IGL_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        ).split()[-1])
        seconds, megabytes = slice_of(PROGRAMS, folder, BUNNY, "harmonic", 1024, "--values",
                                      str(table))
        yield Row(f"Harmonic 1024² slice{kind}", "TetGen", seconds / peer, most=2,
                  rate=f"{seconds:.1f} s")
        yield Row("Its memory", "1 GB", megabytes / 1000, most=1, rate=f"{megabytes:.0f} MB")
    times = []
    for around, across in ((200, 100), (640, 313)):
        write_ring(around, across, folder / "ring.obj")
        times.append(slice_of(PROGRAMS, folder, folder / "ring.obj", "harmonic", 1024)[0])
    yield Row("The same at 400,000 triangles", "40,000", times[1] / times[0], most=15,
              rate=f"{times[1]:.1f} s")


def sampled_rows(folder: Path) -> Iterator[Row]:
    hand = ASSETS / "hand.obj"
    vertices, triangles = read_obj(hand)
    mesh = cevian.Mesh(vertices, triangles)
    line = np.arange(-1, 1, np.ptp(vertices[:, 1]) / 1024)
    points = np.stack([*np.meshgrid(line, line), np.zeros((len(line), len(line)))], axis=-1)
    points = points[mesh.contains(points)]
    some = np.random.default_rng(1).choice(len(points), 1000)
    x, y, z = at_unit_size(vertices).T
    for kind, values in (
            ("smooth", np.stack([np.sin(9 * x) * np.cos(7 * y), z * z, np.cos(5 * x + 3 * z)], 1)),
            ("stepped", np.loadtxt(ASSETS / "hand.csv", skiprows=1, ndmin=2))):
        np.savetxt(folder / "hand.csv", values, delimiter=",")
        data = ["--values", str(folder / "hand.csv")]
        for method in ("max_entropy", "positive_mean_value"):
            # In version 0.1.0 every pixel costs the same, and the whole picture many minutes.
            empty, small = (slice_of(RELEASE, folder, hand, method, size, *data)[0]
                            for size in (2, 128))
            theirs = empty + (small - empty) * (1024 / 128) ** 2
            ours = slice_of(PROGRAMS, folder, hand, method, 1024, *data)[0]
            found, exact = (
                evaluate(folder, hand, values, at, "--method", method, "--tolerance", tolerance)
                for at, tolerance in ((points, "1e-3"), (points[some], "0")))
            yield Row(f"1024² slice, {method}, {kind}", "0.1.0", theirs / ours, least=10,
                      error=(np.abs(found[some] - exact) / np.ptp(values, axis=0)).max(),
                      tolerance=1e-3, rate=f"{ours:.1f} s")


def cage_rows(folder: Path) -> Iterator[Row]:
    cage = MODELS / "spot_triangulated.obj"
    if not cage.exists():
        return
    points = inside_points(*read_obj(cage), 100)
    np.savetxt(folder / "points.csv", points, delimiter=",")
    words = ["coords", str(cage), "--method", "harmonic", "--points", str(folder / "points.csv")]
    ours, theirs = (whole_command(programs, words + ALONE, folder / name)[0]
                    for programs, name in ((PROGRAMS, "ours.csv"), (RELEASE, "theirs.csv")))
    weights, earlier = (np.loadtxt(folder / name, delimiter=",")
                        for name in ("ours.csv", "theirs.csv"))
    # Random walks decide at the points where the two versions differ most.
    disputed = np.argsort(np.abs(weights - earlier).max(axis=1))[-10:]
    np.save(folder / "starts.npy", points[disputed])
    subprocess.run([PROGRAMS.parent / "peers/bin/python", Path(__file__).with_name("walks.py"),
                    cage, "starts.npy", "walks.npy"], cwd=folder, check=True)
    error, earlier_error = (np.abs(own[disputed] - np.load(folder / "walks.npy")).max()
                            for own in (weights, earlier))
    yield Row("Harmonic weights of 5,856 triangles", "0.1.0", ours / theirs, most=0.25,
              error=error, tolerance=2e-2, rate=f"{ours:.1f} s")
    print(f"Version 0.1.0 errs there by {earlier_error:.1e}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        jobs = (error_rows, harmonic_rows, sampled_rows, cage_rows)
        if not show_all("Work", (row for job in jobs for row in job(Path(name)))):
            sys.exit("A target is missed.")
