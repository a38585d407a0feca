#!/usr/bin/env python3
"""Holds the output of `cevian shade`, as Blender imports and renders it, against `cevian render`.

Usage: shading_in_cycles.py CEVIAN MESH file|recompute|weighted [SIZE]

It needs oiiotool, and a Python with Blender's `bpy`.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import bpy  # type: ignore
import numpy as np
from mathutils import Vector  # type: ignore

PIXELS = 1024
# Towards the cameras, with z up.
VIEWS = [(1, -1.3, 0.8), (-1.2, 1, -0.6)]


def degrees_between(a: Any, b: Any) -> Any:
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def y_up(vector: Any) -> list[float]:
    return [vector[0], vector[2], -vector[1]]


def read_pixels(path: Path) -> Any:
    image = bpy.data.images.load(str(path))
    image.colorspace_settings.name = "Non-Color"
    return np.array(image.pixels[:]).reshape(-1, 4)


def show_normals(with_maps: bool) -> None:
    """Makes each material emit its normal, as a colour from 0 to 1."""
    for material in bpy.data.materials:
        nodes, links = material.node_tree.nodes, material.node_tree.links
        maps = [node for node in nodes if node.type == "NORMAL_MAP" and with_maps]
        source = maps[0] if maps else nodes.new("ShaderNodeNewGeometry")
        color = nodes.new("ShaderNodeVectorMath")
        color.operation = "MULTIPLY_ADD"
        color.inputs[1].default_value = color.inputs[2].default_value = (0.5, 0.5, 0.5)
        links.new(source.outputs["Normal"], color.inputs[0])
        links.new(color.outputs[0], nodes["Material Output"].inputs["Surface"])


def in_cycles(path: Path) -> Any:
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = PIXELS
    scene.render.film_transparent = True
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.filepath = str(path)
    # One ray through the centre of each pixel, as for Cevian's extra outputs.
    scene.cycles.samples, scene.cycles.filter_width, scene.cycles.use_denoising = 1, 0.01, False
    bpy.ops.render.render(write_still=True)
    return read_pixels(path)


def main(cevian: str, mesh: str, normals: str, size: str = "1024") -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([cevian, "shade", mesh, "--normals", normals, "--size", size, "-o",
                        folder / "shaded.glb"], check=True)
        bpy.ops.wm.read_factory_settings(use_empty=True)
        bpy.ops.import_scene.gltf(filepath=str(folder / "shaded.glb"))
        corners = np.array([own.matrix_world @ Vector(corner)
                            for own in bpy.data.objects for corner in own.bound_box])
        center = Vector((corners.min(0) + corners.max(0)) / 2)
        span = float(np.linalg.norm(np.ptp(corners, axis=0)))
        bpy.ops.object.camera_add()
        camera = bpy.context.scene.camera = bpy.context.object
        camera.data.type, camera.data.ortho_scale, camera.data.clip_end = "ORTHO", span, 3 * span
        misses: dict[bool, list[Any]] = {True: [], False: []}
        for view in map(Vector, VIEWS):
            camera.location = center + view.normalized() * span
            camera.rotation_euler = view.to_track_quat("Z", "Y").to_euler()
            (folder / "scene.yaml").write_text(json.dumps({
                "image": {"width": PIXELS, "height": PIXELS, "samples": 1, "aovs": ["normal"]},
                "camera": {"type": "orthographic", "position": y_up(camera.location),
                           "look_at": y_up(center), "height": span},
                "lights": [{"type": "ambient"}],
                "objects": [{"mesh": str(Path(mesh).resolve()), "normals": normals}]}))
            subprocess.run([cevian, "render", folder / "scene.yaml", "-q", "-o", folder / "a.exr"],
                           check=True)
            subprocess.run(["oiiotool", folder / "a.exr", "--ch", "R=N.X,G=N.Y,B=N.Z", "-o",
                            folder / "wanted.exr"], check=True)
            wanted = read_pixels(folder / "wanted.exr")[:, :3]
            for with_maps, found in misses.items():
                show_normals(with_maps)
                seen = in_cycles(folder / "seen.exr")
                both = (seen[:, 3] > 0) & wanted.any(axis=1)
                shown = np.stack(y_up(2 * seen[both].T - 1), axis=1)
                found.append(degrees_between(shown, wanted[both]))
        for with_maps, found in misses.items():
            print("With the map:" if with_maps else "Without it:", "the median and the 99th "
                  "percentile are", np.percentile(np.concatenate(found), [50, 99]).round(3))


if __name__ == "__main__":
    main(*sys.argv[1:])
