"""Rows about cutting: beside other libraries, and on the awkward meshes of CAD programs."""

from functools import cache
from typing import Any, Callable

import numpy as np

from awkward_solids import cylinder_of_slivers
from peers import BUNNY, FOLDER, Result, command, cost, gain, peer, time_ratio
from textured_models import write_truck

# The share by which the pieces' volume may miss. Their files hold single precision.
VOLUME_TOLERANCE = 1e-5
# The median by which a texel may miss the field at a point in it, in linear light.
COLOR_TOLERANCE = 0.01


@cache
def library_cuts() -> dict[str, list[float]]:
    return peer("cutters.py", BUNNY, write_truck(FOLDER))


def one_plane() -> Result:
    ours, by_trimesh, by_manifold, error = library_cuts()["plane"]
    return Result(min(by_trimesh, by_manifold) / ours, f"{1000 * ours:.1f} ms",
                  error / VOLUME_TOLERANCE)


def further_cut() -> Result:
    ours, by_manifold, of_volume, of_color = library_cuts()["further"]
    return Result(ours / by_manifold, f"{1000 * ours:.1f} ms",
                  max(of_volume / VOLUME_TOLERANCE, of_color / COLOR_TOLERANCE))


def write_cylinder(segments: int, name: str) -> None:
    vertices, faces = cylinder_of_slivers(segments)
    vertices[:, 2] /= 2
    with open(FOLDER / name, "w") as file:
        np.savetxt(file, np.c_[vertices, 0.5 + 0.4 * np.sin(3 * vertices)], fmt="v" + " %.9g" * 6)
        np.savetxt(file, faces + 1, fmt="f %d %d %d")


def write_plate(holes: int, name: str) -> None:
    peer("cutters.py", "--plate", str(holes), name)


def tenfold(write: Callable[[int, str], None], count: int, *words: Any) -> Result:
    write(count, "few.obj")
    write(10 * count, "many.obj")
    result = time_ratio(lambda: command("cut", "many.obj", *words, output="many.glb"),
                        lambda: command("cut", "few.obj", *words, output="few.glb"))
    whole, pieces = peer("cutters.py", "--volume", "many.obj", "many.glb")["volumes"]
    return result._replace(error=abs(pieces / whole - 1) / VOLUME_TOLERANCE)


gain("cut-plane", "trimesh, manifold3d", 2, 2, one_plane)
cost("cut-further", "manifold3d's bunny", 0.6, 0.5, further_cut)
cost("cut-slivers", "a tenth of them", 12, 12, tenfold, write_cylinder, 1000, "--pieces", 10,
     "--size", 256)
cost("cut-holes", "a tenth of them", 12, 12, tenfold, write_plate, 200, "--normal", "0,0,1")
