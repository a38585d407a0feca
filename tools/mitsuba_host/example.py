"""Renders a carved knot, and one coarse ball twice. Usage: example.py OUT.png [SAMPLES]"""
import sys
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np

import cevian
import cevian.mitsuba

ASSETS = Path(__file__).resolve().parents[2] / "scenes/assets"

mi.set_variant("scalar_rgb")
cevian.mitsuba.load_plugins()
place = mi.ScalarTransform4f


def polished(color: dict[str, Any]) -> dict[str, Any]:
    return {"type": "principled", "roughness": 0.25, "base_color": color}


def carved_knot() -> dict[str, Any]:
    """The knot shows the stone of a textured egg that is stretched around it."""
    pose = place().translate([0, 1.08, 0]).rotate([0, 0, 1], 60)
    stone = {"type": "cevian_field", "to_world": pose.scale([1.4, 1.2, 0.7]),
             "mesh": {"type": "obj", "filename": str(ASSETS / "agate.obj")},
             "texture": {"type": "bitmap", "filename": str(ASSETS / "agate.png")}}
    return {"type": "obj", "filename": str(ASSETS / "knot.obj"), "to_world": pose,
            "bsdf": polished(stone)}


def ball(x: float, is_triangulated: bool) -> dict[str, Any]:
    lines = [line.split() for line in (ASSETS / "ball.obj").read_text().splitlines()]
    rows = np.array([words[1:] for words in lines if words[0] == "v"], float)
    faces: Any = [[int(word) - 1 for word in words[1:]] for words in lines if words[0] == "f"]
    if is_triangulated:
        faces = cevian.Faces(rows[:, :3], faces).triangles
    return cevian.mitsuba.mesh(
        rows[:, :3], faces, normals=rows[:, :3], colors=rows[:, 3:], bend_normals=True,
        to_world=place().translate([x, 0.73, 0.3]).rotate([0, 1, 0], -6.5 * x).scale(0.75),
        bsdf=polished({"type": "mesh_attribute", "name": "vertex_color"}))


samples = int(sys.argv[2]) if sys.argv[2:] else 256
scene = mi.load_dict({
    "type": "scene",
    "integrator": {"type": "path", "max_depth": 3},
    "sensor": {"type": "perspective", "fov": 38,
               "to_world": place().look_at([0, 2.9, 9.5], [0, 1.0, 0], [0, 1, 0]),
               "film": {"type": "hdrfilm", "width": 900, "height": 400},
               "sampler": {"type": "multijitter", "sample_count": samples}},
    "sky": {"type": "constant", "radiance": {"type": "rgb", "value": [0.3, 0.33, 0.38]}},
    "lamp": {"type": "rectangle", "emitter": {"type": "area", "radiance": 7.0},
             "to_world": place().look_at([-4, 8, 8], [0, 0, 0], [0, 1, 0]).scale(3.5)},
    "floor": {"type": "rectangle", "to_world": place().rotate([1, 0, 0], -90).scale(200),
              "bsdf": {"type": "diffuse", "reflectance": {"type": "rgb", "value": 0.12}}},
    "knot": carved_knot(), "triangles": ball(-2.15, True), "whole_faces": ball(2.15, False)})
mi.util.write_bitmap(sys.argv[1], mi.render(scene), write_async=False)
