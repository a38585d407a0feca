"""Prints the seconds of Python and of the C call, and of Mitsuba with a field and with a bitmap.

Usage: hosts.py BUNNY.obj. It runs in the environment of the Python tests."""
import ctypes
import sys
import time
from pathlib import Path
from typing import Any, Callable

import mitsuba as mi
import numpy as np
import trimesh

import cevian
import cevian.mitsuba

ASSETS = Path(__file__).resolve().parents[2] / "scenes/assets"


def best_in_turns(rounds: int, *jobs: Callable[[], Any]) -> list[float]:
    def seconds(job: Callable[[], Any]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start
    return [min(times) for times in zip(*([seconds(job) for job in jobs] for _ in range(rounds)))]


def c_array(rows: Any) -> Any:
    """A cevian_array is five machine words."""
    kind = {"float64": 0, "float32": 1, "int64": 5}[rows.dtype.name]
    return (ctypes.c_size_t * 5)(rows.ctypes.data, *rows.shape, 0, kind)


def batch_rows(bunny: Any) -> None:
    vertices, faces = np.array(bunny.vertices), np.array(bunny.faces)
    values = np.sin(5 * vertices)
    mesh = cevian.Mesh(vertices, faces)
    field = cevian.Field(mesh, values, tolerance=1e-3)
    points = np.random.default_rng(1).uniform(mesh.bounds[0], mesh.bounds[1], (600_000, 3))
    points = points[mesh.contains(points)][:100_000]

    # The package has loaded the library. These are the first members of cevian_options.
    library, domain, plain = ctypes.CDLL("libcevian.so.0"), ctypes.c_void_p(), ctypes.c_void_p()
    options = np.zeros(8)
    options.view(np.uint64)[0], options[2] = options.nbytes, 1e-3
    if library.cevian_domain_create_mesh(
            c_array(vertices), c_array(faces), None, ctypes.byref(domain)
    ) or library.cevian_field_create(domain, c_array(values), 0, options.ctypes,
                                     ctypes.byref(plain)):
        sys.exit("The C calls failed.")
    for kind in ("float64", "float32"):
        given = points.astype(kind)
        out = np.zeros_like(given)
        seconds = best_in_turns(30, lambda: field(given), lambda: library.cevian_field_evaluate(
            plain, c_array(given), c_array(out)))
        if not np.array_equal(field(given), out):
            sys.exit("Python and C differ.")
        print(kind, *seconds)


def frame_rows(bunny: Any) -> None:
    mi.set_variant("scalar_rgb")
    place = mi.ScalarTransform4f
    bitmap = {"type": "bitmap", "filename": str(ASSETS / "agate.png")}

    def scene(texture: dict[str, Any], radius: float) -> Any:
        """A ball that fills most of the picture."""
        return mi.load_dict({
            "type": "scene", "integrator": {"type": "path"}, "light": {"type": "constant"},
            "sensor": {"type": "orthographic",
                       "to_world": place().look_at([0, 0, 3], [0, 0, 0], [0, 1, 0]).scale(radius),
                       "film": {"type": "hdrfilm", "width": 512, "height": 512}},
            "ball": {"type": "sphere", "radius": radius,
                     "bsdf": {"type": "diffuse", "reflectance": texture}}})

    colors = cevian.mitsuba.field(bunny, values=0.5 + 0.5 * np.sin(5 * bunny.vertices),
                                  to_world=place().translate([-0.1, 0.35, -0.2]))
    stone = {"type": "cevian_field", "texture": bitmap,
             "mesh": {"type": "obj", "filename": str(ASSETS / "agate.obj")}}
    for work, texture, radius in (("colours", colors, 0.4), ("agate", stone, 0.7)):
        ours, plain = scene(texture, radius), scene(bitmap, radius)
        print(work, *best_in_turns(4, lambda: mi.render(ours, spp=16),
                                   lambda: mi.render(plain, spp=16)))


if __name__ == "__main__":
    model = trimesh.load_mesh(sys.argv[1], process=False)
    batch_rows(model)
    frame_rows(model)
