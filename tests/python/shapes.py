"""What the tests of the Python package share."""
import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
ASSETS = ROOT / "scenes/assets"
CUBE = np.array([[x, y, z] for z in (-1., 1) for y in (-1, 1) for x in (-1, 1)])
QUADS = np.array([[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2],
                  [1, 3, 7, 5]])
SQUARE = np.array([[0., 0], [1, 0], [1, 1], [0, 1]])


def torus(steps):
    """Around the z axis, with radii 2 and 1, as quads."""
    a, b = np.indices((steps, steps)).reshape(2, -1)
    u, v = 2 * np.pi * a / steps, 2 * np.pi * b / steps
    vertices = np.stack([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)], 1)
    return vertices, np.stack([(a + i) % steps * steps + (b + j) % steps
                               for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))], 1)


def in_torus(count):
    u, v, r = np.random.default_rng(1).random((3, count)) * [[2 * np.pi], [2 * np.pi], [0.9]]
    return np.stack([(2 + r * np.cos(v)) * np.cos(u), (2 + r * np.cos(v)) * np.sin(u),
                     r * np.sin(v)], 1)


def read_obj(name):
    """The rows of v, the faces, and the uv by corner."""
    lines = [line.split() for line in (ASSETS / name).read_text().splitlines() if line]
    rows, uvs = (np.array([w[1:] for w in lines if w[0] == key], float) for key in ("v", "vt"))
    corners = [[[int(i) - 1 for i in word.split("/")] for word in w[1:]]
               for w in lines if w[0] == "f"]
    return (rows, [[corner[0] for corner in face] for face in corners],
            uvs[[corner[1] for face in corners for corner in face]] if len(uvs) else None)


def run_cevian(*words, folder):
    subprocess.run([os.environ["CEVIAN_PROGRAM"], *map(str, words), "--quiet"], cwd=folder,
                   check=True)


def read_exr(path):
    """The channels by name."""
    import mitsuba as mi
    mi.set_variant("scalar_rgb")
    bitmap = mi.Bitmap(str(path))
    return dict(zip((field.name for field in bitmap.struct_()),
                    np.moveaxis(np.array(bitmap), -1, 0)))


def layer(channels, *names):
    return np.stack([channels[name] for name in names], axis=-1)
