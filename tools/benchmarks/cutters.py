"""Prints the seconds of cuts through the library, and of those of trimesh and manifold3d.

Usage: cutters.py BUNNY.obj TRUCK.obj, or cutters.py --plate HOLES OUT.obj, or cutters.py --volume
MESH... It runs in the environment of the peers."""
import os
import sys
import time
from pathlib import Path
from typing import Any, Callable

import manifold3d
import numpy as np
import trimesh
from PIL import Image

import cevian

NORMAL = np.array([0.36, 0.48, 0.8])


def best_in_turns(*jobs: Callable[[], Callable[[], Any]]) -> list[float]:
    """Each job prepares its work, which alone is timed."""
    def seconds(work: Callable[[], Any]) -> float:
        start = time.process_time()
        work()
        return time.process_time() - start
    return [min(times) for times in zip(*([seconds(job()) for job in jobs] for _ in range(12)))]


def volume_of(corners: Any) -> float:
    return float(np.linalg.det(corners).sum() / 6)


def plane_row(bunny: Any) -> Callable[[], Callable[[], Any]]:
    """Each makes both halves of a mesh that it has taken in, but has not cut before.

    Returns manifold3d's job."""
    vertices, faces = np.array(bunny.vertices), np.array(bunny.faces)
    middle = bunny.bounds.mean(axis=0)

    def ours() -> Callable[[], Any]:
        mesh = cevian.Mesh(vertices, faces, on_calling_thread=True)
        return lambda: mesh.cut(NORMAL, middle)

    def by_trimesh() -> Callable[[], Any]:
        mesh = trimesh.Trimesh(vertices, faces, process=False)
        return lambda: [mesh.slice_plane(middle, side, cap=True) for side in (NORMAL, -NORMAL)]

    def by_manifold() -> Callable[[], Any]:
        solid = manifold3d.Manifold(manifold3d.Mesh64(vertices, faces.astype(np.uint64)))
        solid.num_tri()
        return lambda: [(half.num_tri(), half)[1]
                        for half in solid.split_by_plane(NORMAL, NORMAL @ middle)]

    pieces, halves = ours()(), by_manifold()()[::-1]
    error = max(abs(volume_of(pieces.vertices[pieces.triangles[pieces.piece == i]])
                    / halves[i].volume() - 1) for i in (0, 1))
    print("plane", *best_in_turns(ours, by_trimesh, by_manifold), error)
    return by_manifold


def further_row(path: Path, by_manifold: Callable[[], Callable[[], Any]]) -> None:
    """Each cut is by another plane. The error is that of the volume, and of the caps' colours."""
    truck = trimesh.load_mesh(path, process=False)
    picture = Image.open(path.with_name(
        path.with_suffix(".mtl").read_text().split("map_Kd")[1].split()[0]))
    mesh = cevian.Mesh(truck, on_calling_thread=True)
    field = cevian.Field.from_texture(mesh, truck.visual.uv, picture, on_calling_thread=True)
    random = np.random.default_rng(1)
    normals = list(NORMAL + random.normal(0, 0.2, (13, 3)))
    pieces = field.cut(normals.pop(), size=256)
    seconds = []
    for normal in normals:
        start = time.process_time()
        field.cut(normal, size=256)
        seconds.append(time.process_time() - start)

    corners, is_new = pieces.vertices[pieces.triangles], pieces.face < 0
    areas = trimesh.triangles.area(corners[is_new])
    chosen = random.choice(len(areas), 300, p=areas / areas.sum())
    weights = random.dirichlet([1, 1, 1], len(chosen))[..., None]
    u, v = (pieces.uv[is_new][chosen] * weights).sum(axis=1).T
    painted = pieces.atlas[((1 - v) * 256).astype(int), (u * 256).astype(int)]
    misses = np.abs(painted - field((corners[is_new][chosen] * weights).sum(axis=1))).max(axis=1)
    print("further", np.median(seconds), *best_in_turns(by_manifold),
          abs(volume_of(corners[~pieces.sheet]) / truck.volume - 1), np.median(misses))


def write_plate(holes: int, path: str) -> None:
    """A square plate with about so many holes, in the long triangles that a CAD program makes."""
    side, section = round(holes ** 0.5), manifold3d.CrossSection
    places = [(x + 0.5, y + 0.5) for x in range(side) for y in range(side)]
    drilled = section.square((side, side)) - section.batch_boolean(
        [section.circle(0.3, 12).translate(place) for place in places], manifold3d.OpType.Add)
    plate = drilled.extrude(1).to_mesh64()
    with open(path, "w") as file:
        np.savetxt(file, np.c_[plate.vert_properties, plate.vert_properties / [side, side, 1]],
                   fmt="v" + " %.9g" * 6)
        np.savetxt(file, plate.tri_verts + 1, fmt="f %d %d %d")


if __name__ == "__main__":
    if sys.argv[1] == "--plate":
        write_plate(int(sys.argv[2]), sys.argv[3])
    elif sys.argv[1] == "--volume":
        print("volumes", *(volume_of(trimesh.load_mesh(name).triangles) for name in sys.argv[2:]))
    else:
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        further_row(Path(sys.argv[2]), plane_row(trimesh.load_mesh(sys.argv[1], process=False)))
