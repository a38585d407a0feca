"""Renders the bunny on a floor under panoramas, with Cevian and with Mitsuba. For each it prints
both processor times, both variances, and how far our mean is from Mitsuba's, without and with
`image.noise`.

Usage: under_panoramas.py CEVIAN BUNNY.obj [PANORAMA...]. Without panoramas it draws two of its
own. It runs in the environment of the Python tests."""
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np

WIDTH, HEIGHT, SAMPLES, BOUNCES = 400, 300, 64, 4
EYE, TARGET, FLOOR = [0, 1, 4.5], [0, -0.1, 0], [0, -0.9912, 0]


def draw_panoramas() -> list[Path]:
    """A low sun among clouds, and a dim room with three lamps."""
    down, around = np.meshgrid((np.arange(512) + 0.5) * np.pi / 512,
                               (np.arange(1024) + 0.5) * np.pi / 512, indexing="ij")
    rays = np.dstack([np.sin(down) * np.sin(around), np.cos(down), np.sin(down) * np.cos(around)])
    random = np.random.default_rng(1)
    mottle = np.exp(sum(np.sin(rays @ random.normal(0, 1.15 ** wave, 3) + wave) / 5
                        for wave in range(30)))[..., None]

    def disc(toward: list[float], degrees: float) -> Any:
        return (rays @ toward / np.linalg.norm(toward) > np.cos(np.radians(degrees)))[..., None]

    sky = mottle * np.where(rays[..., 1:2] > 0, [0.4, 0.55, 0.8], [0.15, 0.12, 0.1])
    sky += disc([2, 0.5, 1], 0.6) * [5000, 3000, 1200] + disc([2, 0.5, 1], 12) * [2, 1, 0.4]
    room = mottle * (disc([1, 1.5, 1], 12) * [30, 29, 27] + disc([-2, 1, 0.5], 5) * [40, 50, 60]
                     + disc([0, 0.4, -1], 20) * 2 + 0.08)
    for name, picture in (("sun", sky), ("lamps", room)):
        mi.Bitmap(picture.astype(np.float32)).write(f"{name}.exr")
    return [Path("sun.exr"), Path("lamps.exr")]


def by_mitsuba(panorama: Path, seed: int) -> tuple[float, Any]:
    start, place = time.process_time(), mi.ScalarTransform4f

    def grey(level: float) -> dict[str, Any]:
        return {"type": "diffuse", "reflectance": {"type": "rgb", "value": level}}

    scene = mi.load_dict({
        "type": "scene", "integrator": {"type": "path", "max_depth": BOUNCES + 1},
        "sky": {"type": "envmap", "filename": str(panorama),
                "to_world": place().rotate([0, 1, 0], 180)},
        "sensor": {"type": "perspective", "fov": 35, "fov_axis": "y",
                   "to_world": place().look_at(EYE, TARGET, [0, 1, 0]),
                   "film": {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT,
                            "rfilter": {"type": "box"}},
                   "sampler": {"type": "ldsampler", "sample_count": SAMPLES}},
        "bunny": {"type": "obj", "filename": sys.argv[2], "bsdf": grey(0.7)},
        "floor": {"type": "rectangle", "bsdf": grey(0.5),
                  "to_world": place().translate(FLOOR).rotate([1, 0, 0], -90).scale(10)}})
    image = np.array(mi.render(scene, seed=seed))
    return time.process_time() - start, image


def by_cevian(panorama: Path, seed: int, noise: float = 0) -> tuple[float, Any]:
    Path("scene.yaml").write_text(json.dumps({
        "image": {"width": WIDTH, "height": HEIGHT, "samples": SAMPLES, "seed": seed,
                  "noise": noise},
        "integrator": {"type": "path", "max_bounces": BOUNCES},
        "camera": {"position": EYE, "look_at": TARGET, "fov": 35},
        "lights": [{"type": "environment", "texture": str(panorama)}],
        "objects": [{"mesh": sys.argv[2], "crease_angle": 180, "material": {"color": 0.7}},
                    {"shape": "plane", "transform": {"scale": 10, "translate": FLOOR},
                     "material": {"color": 0.5}}]}))
    start = sum(os.times()[2:4])
    subprocess.run([sys.argv[1], "render", "scene.yaml", "--threads", "1", "--quiet", "-o",
                    "ours.exr"], check=True)
    return sum(os.times()[2:4]) - start, np.array(mi.Bitmap("ours.exr"))[..., :3]


mi.set_variant("scalar_rgb")
for path in [Path(word) for word in sys.argv[3:]] or draw_panoramas():
    runs = [run for seed in (1, 2) for run in (by_cevian(path, seed), by_mitsuba(path, seed))]
    seconds, images = zip(*runs)
    print(path.stem, min(seconds[0::2]), min(seconds[1::2]),
          *(np.mean((images[i] - images[i + 2]) ** 2) / 2 for i in (0, 1)),
          *(image.mean(dtype=float) / np.mean(images[1::2], dtype=float) - 1
            for image in (images[0], by_cevian(path, 3, 0.02)[1])))
