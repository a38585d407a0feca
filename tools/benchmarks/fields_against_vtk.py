"""Times a slice and a bake of a closed triangle mesh beside VTK's mean value interpolation."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkFiltersGeneral import vtkProbePolyhedron

Array = NDArray[np.float64]
# VTK gets every this many of the sample points; its cost is the same at each.
VTK_STRIDE = 10
# The command, its size, threads and format, and the most megabytes. The last needs 10 GB of disk.
WHOLE_COMMANDS = (("slice", 1024, 1, ".exr", 300), ("bake", 256, 1, ".vol", 1000),
                  ("bake", 1024, 2, ".vol", 1000))


def read_obj(path: Path) -> tuple[Array, NDArray[np.int64]]:
    rows = [line.split() for line in path.read_text().splitlines()]
    vertices = [[float(word) for word in row[1:4]] for row in rows if row[:1] == ["v"]]
    faces = [[int(word.split("/")[0]) - 1 for word in row[1:]] for row in rows if row[:1] == ["f"]]
    return np.array(vertices), np.array(faces, dtype=np.int64)


def point_set(positions: Array) -> vtkPolyData:
    points = vtkPoints()
    points.SetData(numpy_to_vtk(positions, deep=True))
    result = vtkPolyData()
    result.SetPoints(points)
    return result


def run_vtk(vertices: Array, triangles: NDArray[np.int64], values: Array,
            points: Array) -> tuple[Array, float]:
    """The values at the points, and the points per second in the best of three runs."""
    mesh = point_set(vertices)
    cells = vtkCellArray()
    cells.SetData(3, numpy_to_vtkIdTypeArray(triangles.ravel(), deep=True))
    mesh.SetPolys(cells)
    mesh.GetPointData().SetScalars(numpy_to_vtk(values, deep=True))
    probe = vtkProbePolyhedron()
    probe.SetSourceData(mesh)
    probe.SetInputData(point_set(points))
    seconds = []
    for _ in range(3):
        probe.Modified()
        start = time.perf_counter()
        probe.Update()
        seconds.append(time.perf_counter() - start)
    return vtk_to_numpy(probe.GetOutput().GetPointData().GetScalars()), len(points) / min(seconds)


def whole_command(programs: Path, words: list[str], output: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of `cevian`. Its output is removed."""
    usage = subprocess.run(
        ["/usr/bin/time", "-f", "%e %M", str(programs / "cevian"), *words, "--quiet",
         "-o", str(output)],
        check=True, capture_output=True, text=True).stderr.split()
    output.unlink()
    return float(usage[-2]), float(usage[-1]) * 1024 / 1e6


def main(programs: Path, mesh: Path) -> int:
    vertices, triangles = read_obj(mesh)
    x, y, z = ((vertices - vertices.min(axis=0)) / np.ptp(vertices, axis=0)).T
    values = np.stack([np.sin(9 * x) * np.cos(7 * y), z * z,
                       np.random.default_rng(1).random(len(x))], axis=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "values.csv", values, delimiter=",")
        ours = json.loads(subprocess.check_output([str(programs / "time_fields"), str(mesh), name]))
        tables = {path.stem: np.loadtxt(path, delimiter=",") for path in folder.glob("*.csv")}
        commands = [
            (f"{command} --size {size} --threads {threads} -o out{extension}", most,
             whole_command(programs, [command, str(mesh), "--values", str(folder / "values.csv"),
                                      "--size", str(size), "--threads", str(threads)],
                           folder / f"out{extension}"))
            for command, size, threads, extension, most in WHOLE_COMMANDS]
    peer, peer_rate = run_vtk(vertices, triangles, values, tables["points"][::VTK_STRIDE])

    def error(a: Array, b: Array) -> float:
        return float((np.abs(a - b) / np.ptp(values, axis=0)).max())

    print(f"{mesh.name}: {len(triangles)} triangles, {ours['pixels']} inside pixels, "
          f"{ours['voxels']} inside voxels, one thread, {ours['simd']}")
    print(f"{'':16}{'points/s':>10}{'ratio':>9}{'target':>8}  largest error / range")
    print(f"{'VTK':16}{peer_rate:10.0f}")
    rows = [("exact", ours["exact"], 5, error(tables["slice_exact"][::VTK_STRIDE], peer), 1e-4,
             "VTK")]
    rows += [(f"{job} at 1e-3", ours[job], target, error(tables[job], tables[f"{job}_exact"]),
              1e-3, "exact") for job, target in (("slice", 2000), ("bake", 10000))]
    met = True
    for label, rate, target, worst, allowed, against in rows:
        print(f"{label:16}{rate:10.0f}{rate / peer_rate:9.1f}{target:8}  "
              f"{worst:.1e} from {against}")
        met = met and rate / peer_rate >= target and worst <= allowed
    for label, most, (seconds, megabytes) in commands:
        print(f"cevian {label}: {seconds:.1f} s, {megabytes:.0f} MB (target: under {most} MB)")
        met = met and megabytes < most
    print("All targets are met." if met else "A target is missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
