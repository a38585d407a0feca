"""Prints Cevian's ratios to its peers. Usage: targets.py PROGRAMS BUNNY MODELS [OTHER.obj...]"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkProbePolyhedron

from awkward_solids import cylinder_of_slivers, lattice, perforated_plate
from frames import copies_row, frame_rows, scene_rows
from peers import (Array, Row, Triangles, poly_data, read_obj, seconds_to_update, show_all,
                   whole_command, write_obj)
from pieces import piece_rows

PROGRAMS, BUNNY, MODELS, *OTHERS = (Path(word).resolve() for word in sys.argv[1:])
JOBS = (("Slice, 1024², at 1e-3", "slice,1e-3,1", 20000), ("Slice at 1e-5", "slice,1e-5,1", 2000),
        ("Bake, 256³, at 1e-3", "bake,1e-3,1", 30000),
        ("100,000 scattered points at 1e-3", "scattered,1e-3,1", 2000),
        ("Single-point calls at 1e-3", "single,1e-3,1", 500),
        ("The same with a warm cache of 256 MB", "cached,1e-3,1", 5000),
        ("The same along a cut's scanlines, with filling", "scanlines,1e-3,1", 8000))
ONE_BY_ONE = ("single", "cached", "scanlines")
# The command, its size, threads and file, and the most megabytes. The last needs 10 GB of disk.
WHOLE_COMMANDS = (("slice", 1024, 1, "a.exr", 300), ("slice", 1024, 2, "a.exr", 300),
                  ("bake", 256, 1, "a.vol", 1000), ("bake", 256, 2, "a.vol", 1000),
                  ("bake", 1024, 2, "a.vol", 1000))


class Solid:
    """A closed triangle mesh with two smooth channels, and a third that is random or smooth."""

    def __init__(self, path: Path, folder: Path, is_smooth: bool = False) -> None:
        self.path, self.table = path, folder / f"{path.stem}{'_smooth' * is_smooth}.csv"
        self.vertices, self.triangles = read_obj(path)
        x, y, z = ((self.vertices - self.vertices.min(axis=0)) / np.ptp(self.vertices, axis=0)).T
        third = np.cos(5 * x + 3 * z) if is_smooth else np.random.default_rng(1).random(len(x))
        self.values = np.stack([np.sin(9 * x) * np.cos(7 * y), z * z, third], axis=1)
        np.savetxt(self.table, self.values, delimiter=",")

    def time(self, *jobs: str) -> dict[str, list[float]]:
        """The points a second and the error of each."""
        return numbers_from(PROGRAMS / "time_fields", self.path, self.table, *jobs)

    def exact_row(self) -> tuple[Row, float]:
        """And VTK's points a second, which cost it the same everywhere."""
        rate = self.time("exact,0,1")["exact,0,1"][0]
        count = 20_000_000 // len(self.triangles)
        points, ours = (np.loadtxt(self.table.with_name(name), delimiter=",")[:count]
                        for name in ("points.csv", "exact.csv"))
        mesh = poly_data(self.vertices, self.triangles)
        mesh.GetPointData().SetScalars(numpy_to_vtk(self.values, deep=True))

        def make_probe() -> vtkProbePolyhedron:
            probe = vtkProbePolyhedron()
            probe.SetSourceData(mesh)
            probe.SetInputData(poly_data(points))
            return probe

        output, seconds = seconds_to_update(make_probe)
        errors = np.abs(vtk_to_numpy(output.GetPointData().GetScalars()) - ours)
        peer_rate = len(points) / seconds
        return Row(f"Exact field, {self.path.stem}", "VTK", rate / peer_rate, least=8,
                   error=float((errors / np.ptp(self.values, axis=0)).max()), tolerance=1e-4,
                   rate=f"{rate:,.0f}/s", needs_avx512=True), peer_rate

    def rows(self, has_targets: bool) -> Iterator[Row]:
        # In turns, so that a slow spell of the machine does not fall on one side alone.
        smooth = Solid(self.path, self.table.parent, True)
        exacts, rounds, smooth_rounds = zip(*(
            (self.exact_row(), self.time(*(job for _, job, _ in JOBS)), smooth.time("bake,1e-3,1"))
            for _ in range(2)))
        exact, peer_rate = max(*exacts, self.exact_row(), key=lambda pair: pair[1])
        yield exact
        for work, job, target in JOBS:
            rate, error = max(results[job] for results in rounds)
            yield Row(work, "VTK", rate / peer_rate, least=target if has_targets else 0,
                      error=error, tolerance=float(job.split(",")[1]), rate=f"{rate:,.0f}/s",
                      needs_avx512=not job.startswith(ONE_BY_ONE))
        rate, error = max(results["bake,1e-3,1"] for results in smooth_rounds)
        yield Row("Bake, 256³, of smooth data", "VTK", rate / peer_rate, least=60000 * has_targets,
                  error=error, tolerance=1e-3, rate=f"{rate:,.0f}/s", needs_avx512=True)


def numbers_from(*command: Path | str) -> dict[str, list[float]]:
    lines = subprocess.check_output(command, text=True).splitlines()
    return {name: [float(word) for word in words] for name, *words in map(str.split, lines)}


def quartered(vertices: Array, triangles: Triangles) -> tuple[Array, Triangles]:
    sides = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2), axis=2)
    edges, index = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
    (a, b, c), (ab, bc, ca) = triangles.T, index.reshape(-1, 3).T + len(vertices)
    return (np.concatenate([vertices, vertices[edges].mean(axis=1)]),
            np.stack([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca], axis=1).reshape(-1, 3))


def scaling_rows(bunny: Solid, folder: Path) -> Iterator[Row]:
    vertices, triangles = quartered(*quartered(bunny.vertices, bunny.triangles))
    write_obj(folder / "fine.obj", vertices, triangles)
    solids, jobs = (Solid(folder / "fine.obj", folder), bunny), ("slice,1e-3,1", "scattered,1e-3,1")
    rounds = [[solid.time(*jobs) for solid in solids] for _ in range(3)]
    for job in jobs:
        (rate, error), (coarse_rate, _) = (max(run[job] for run in side) for side in zip(*rounds))
        yield Row(f"Cost at {len(triangles):,} triangles, {job.split(',')[0]}", "the bunny",
                  coarse_rate / rate, most=1.5, error=error, tolerance=1e-3)
    for kind in ("slice", "bake"):
        pair = (f"{kind},1e-3,1", f"{kind},1e-3,2")
        runs = [bunny.time(*pair) for _ in range(3)]
        (one, _), (two, error) = (max(run[job] for run in runs) for job in pair)
        yield Row(f"Two threads, {kind}", "one thread", two / one, least=1.8, error=error,
                  tolerance=1e-3)


def libigl_rows(bunny: Solid, folder: Path) -> Iterator[Row]:
    python = PROGRAMS.parent / "peers/bin/python"
    jobs = ("scattered,1e-3,1", "setup,1e-3,1", "reading,1e-3,1", "reading,1e-3,2")
    ours, theirs = [], []
    for _ in range(3):
        ours.append(bunny.time(*jobs))
        theirs.append(numbers_from("env", "IGL_NUM_THREADS=1", python,
                                   Path(__file__).with_name("winding_numbers.py"), bunny.path,
                                   folder / "scattered.csv")["seconds"])
    peer_set_up, peer_points = (min(run[i] for run in theirs) for i in (0, 1))
    points, set_up, one, two = (max(run[job] for run in ours) for job in jobs)
    yield Row("100,000 scattered points, three channels", "libigl", points[0] * peer_points / 1e5,
              least=4, error=points[1], tolerance=1e-3, rate=f"{points[0]:,.0f}/s")
    yield Row("Time for set-up, with repair", "libigl", 1 / set_up[0] / peer_set_up, most=2,
              error=set_up[1], tolerance=1e-3, rate=f"{1000 / set_up[0]:.0f} ms")
    yield Row("Two threads, set-up with reading", "one thread", two[0] / one[0], least=1.5,
              error=two[1], tolerance=1e-3, rate=f"{1000 / two[0]:.0f} ms")


def awkward_rows(bunny: Solid, folder: Path) -> Iterator[Row]:
    job = "scattered,1e-3,1"
    for work, mesh in (("in a perforated plate", perforated_plate()),
                       ("among slivers", cylinder_of_slivers()), ("in a lattice", lattice())):
        write_obj(folder / "awkward.obj", *mesh)
        solids = (Solid(folder / "awkward.obj", folder), bunny)
        rounds = [[solid.time(job)[job] for solid in solids] for _ in range(2)]
        (rate, error), (bunny_rate, _) = (max(run[i] for run in rounds) for i in (0, 1))
        yield Row(f"Cost of a scattered point {work}", "the bunny", bunny_rate / rate, most=4,
                  error=error, tolerance=1e-3, rate=f"{rate:,.0f}/s")


def polygon_rows() -> Iterator[Row]:
    results = numbers_from(PROGRAMS / "against_cgal")
    for work, job, target, tolerance in (
            *((f"2D field, {n} vertices", f"polygon_{n}", 7, 1e-7) for n in (6, 32, 357)),
            ("2D field, 2,500 vertices, at 1e-3", "polygon_2500", 50, 1e-3),
            ("Refinement, 32 splits a step", "refine_32", 3, 1e-4),
            ("Refinement, 1 split a step", "refine_1", 3, 1e-4)):
        seconds, peer_seconds, error = results[job]
        yield Row(work, "CGAL", peer_seconds / seconds, least=target, error=error,
                  tolerance=tolerance, rate=f"{1000 * seconds:.1f} ms",
                  needs_avx512=job.startswith("polygon"))


def all_rows(bunny: Solid, folder: Path) -> Iterator[Row]:
    yield from bunny.rows(has_targets=True)
    if (MODELS / "cow.obj").exists():
        yield Solid(MODELS / "cow.obj", folder).exact_row()[0]
    yield from libigl_rows(bunny, folder)
    yield from awkward_rows(bunny, folder)
    yield from polygon_rows()
    yield from scaling_rows(bunny, folder)
    spot = MODELS / "spot_control_mesh.obj"
    yield from frame_rows(PROGRAMS, folder, BUNNY, bunny.table, spot if spot.exists() else
                          Path(__file__).parents[2] / "scenes/assets/ball.obj")
    yield from piece_rows(PROGRAMS, folder, BUNNY, bunny.table)
    yield copies_row(PROGRAMS, folder, BUNNY)
    yield from scene_rows(PROGRAMS, folder)


def main(folder: Path) -> bool:
    widest = "avx512" if "avx512f" in Path("/proc/cpuinfo").read_text() else "avx2"
    simd = os.environ.get("CEVIAN_SIMD", widest)
    share = 1 if simd == "avx512" else 0.5
    title = f"Work, with {simd}"
    if OTHERS:
        return show_all(title, (row for path in OTHERS for row in Solid(path, folder).rows(False)))
    bunny = Solid(BUNNY, folder)
    met = [show_all(title, all_rows(bunny, folder), share)]
    for command, size, threads, name, most in WHOLE_COMMANDS:
        words = ["--size", str(size), "--threads", str(threads)]
        seconds, megabytes = whole_command(
            PROGRAMS, [command, str(BUNNY), "--values", str(bunny.table), *words], folder / name)
        print(f"cevian {command} {' '.join(words)}: {seconds:.2f} s, {megabytes:.0f} MB "
              f"(target: under {most} MB)")
        met.append(megabytes < most)
    return all(met)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(0 if main(Path(name)) else "A target is missed.")
