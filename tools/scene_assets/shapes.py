"""What the makers of the example files share."""

import itertools
from pathlib import Path
from typing import Callable, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Faces = list[list[int]]
SCENES = Path(__file__).resolve().parents[2] / "scenes"


def unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def blend(stops: Sequence[str], where: Array) -> Array:
    """sRGB colours from 0 to 1, between evenly spaced "rrggbb" stops."""
    table = np.array([list(bytes.fromhex(stop)) for stop in stops]) / 255
    places = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(where, places, channel) for channel in table.T], axis=-1)


def linear(srgb: Array) -> Array:
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def write_obj(name: str, vertices: Array, faces: Faces, uvs: Optional[Array] = None,
              texture: str = "") -> None:
    """Each array has a row per vertex; `vertices` may hold colours after the positions."""
    lines = ["# Made by tools/make_scene_assets.py"]
    if texture:
        library = (SCENES / name).with_suffix(".mtl")
        library.write_text(f"{lines[0]}\nnewmtl skin\nKd 1 1 1\nmap_Kd {texture}\n")
        lines += [f"mtllib {library.name}", "usemtl skin"]
    for keyword, rows in (("v", vertices), ("vt", uvs)):
        if rows is not None:
            lines += [" ".join([keyword] + [f"{x:g}" for x in row]) for row in rows.round(4) + 0.0]
    corner = "{0}/{0}" if uvs is not None else "{0}"
    lines += [" ".join(["f"] + [corner.format(i + 1) for i in face]) for face in faces]
    (SCENES / name).write_text("\n".join(lines) + "\n")


def quad_sphere(steps: int) -> tuple[Array, Faces]:
    """A cube's faces as grids, pushed out onto the unit sphere."""
    index: dict[tuple[int, ...], int] = {}
    faces = []
    for axis, side, i, j in itertools.product(range(3), (0, steps), range(steps), range(steps)):
        ring = [(i, j, side), (i + 1, j, side), (i + 1, j + 1, side), (i, j + 1, side)]
        face = [index.setdefault(p[axis:] + p[:axis], len(index)) for p in ring]
        faces.append(face if side else face[::-1])
    return unit(np.tan((np.array(list(index)) / steps - 0.5) * np.pi / 2)), faces


def surface_net(distance: Callable[[Array], Array], step: float) -> tuple[Array, Faces]:
    """The zero set within the cube from -1 to 1: a quad across each edge of a grid that it cuts."""
    line = np.arange(-1, 1, step)
    inside = distance(np.stack(np.meshgrid(line, line, line, indexing="ij"), axis=-1)) < 0
    index: dict[tuple[int, ...], int] = {}
    faces = []
    for axis in range(3):
        right, up = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
        for start in np.argwhere(inside != np.roll(inside, -1, axis)):
            face = [index.setdefault(tuple(cell), len(index))
                    for cell in (start - right - up, start - up, start, start - right)]
            faces.append(face if inside[tuple(start)] else face[::-1])
    vertices = (np.array(list(index)) + 0.5) * step - 1
    quads = np.array(faces)
    for _ in range(4):
        sums = np.zeros_like(vertices)
        np.add.at(sums, quads, vertices[quads].mean(axis=1, keepdims=True))
        vertices = sums / np.bincount(quads.ravel())[:, None]
        slope = np.stack([distance(vertices + 1e-5 * e) - distance(vertices) for e in np.eye(3)], 1)
        vertices -= unit(slope) * distance(vertices)[:, None]
    return vertices, faces
