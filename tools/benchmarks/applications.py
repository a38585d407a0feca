"""Times binding a mesh to a cage beside VTK, and measures the memory of a large warp."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkDeformPointSet

from peers import poly_data, read_obj, seconds_to_update, whole_command

LEAST_RATIO = 5
WIDTH, HEIGHT, SPARE_MEGABYTES = 6000, 4000, 200


def bind(programs: Path, mesh: Path, folder: Path) -> bool:
    ours = json.loads(subprocess.check_output([programs / "time_binding", mesh, folder]))
    points, moved = (read_obj(folder / f"{name}.obj")[0] for name in ("mesh", "moved"))
    (cage, triangles), (pose, _) = read_obj(folder / "cage.obj"), read_obj(folder / "pose.obj")
    control = poly_data(cage, triangles)
    filters = []

    def make_filter() -> vtkDeformPointSet:
        filters.append(vtkDeformPointSet())
        filters[-1].SetInputData(poly_data(points))
        filters[-1].SetControlMeshData(control)
        return filters[-1]

    seconds = seconds_to_update(make_filter)[1]
    control.SetPoints(poly_data(pose).GetPoints())
    filters[-1].Update()
    peer = vtk_to_numpy(filters[-1].GetOutput().GetPoints().GetData())
    errors = np.linalg.norm(peer - moved, axis=1) / np.linalg.norm(np.ptp(points, axis=0))
    print(f"Binding {len(points)} vertices of {mesh.name} to {len(triangles)} triangles")
    print(f"VTK           {seconds:7.3f} s")
    for method, own in ours.items():
        print(f"{method:14}{own:7.3f} s, {seconds / own:.1f} times as fast")
    print(f"Distance from VTK over the size: median {np.median(errors):.1e}, "
          f"largest {errors.max():.1e}")
    return bool(seconds / ours["mean_value"] >= LEAST_RATIO and errors.max() < 1e-5)


def warp(programs: Path, folder: Path) -> bool:
    """The polygon shrinks tenfold, so that the warp needs its reduced copies too."""
    for name, reach in (("from", 1500), ("to", 150)):
        corners = [[3000 + reach * x, 2000 + reach * y]
                   for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        (folder / f"{name}.yaml").write_text(f"curves: [polygon: {corners}]")
    met = True
    for extension, channels, depth, size in ((".jpg", 3, "uint8", 1), (".png", 4, "uint16", 2),
                                             (".exr", 4, "half", 2), (".tif", 3, "float", 4)):
        photo = str(folder / f"photo{extension}")
        subprocess.run(["oiiotool", "--pattern", "checker", f"{WIDTH}x{HEIGHT}", str(channels),
                        "-d", depth, "-o", photo], check=True)
        seconds, megabytes = whole_command(
            programs, ["warp", photo, "--from", str(folder / "from.yaml"), "--to",
                       str(folder / "to.yaml"), "--pin-border", "--threads", "1"],
            folder / f"out{extension}")
        most = 2 * WIDTH * HEIGHT * channels * size / 1e6 + SPARE_MEGABYTES
        print(f"cevian warp, {channels} x {depth} {extension}: {seconds:.1f} s, {megabytes:.0f} MB "
              f"(target: under {most:.0f} MB)")
        met = met and megabytes < most
    return met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        results = (bind(Path(sys.argv[1]), Path(sys.argv[2]), Path(name)),
                   warp(Path(sys.argv[1]), Path(name)))
    print("The targets for cages and warps are met." if all(results)
          else "A target for cages or warps is missed.")
    sys.exit(0 if all(results) else 1)
