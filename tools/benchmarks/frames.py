"""Rows about frames, from whole runs of `cevian render`, and about other hosts."""

import json
import re
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from fields import table_for
from peers import (BUILD, BUNNY, FOLDER, MODELS, SCENES, Result, Usage, command, cost, gain, memory,
                   peer, time_ratio)

LIT = {"image": {"width": 1024, "height": 1024, "samples": 16},
       "lights": [{"type": "directional", "direction": [-1, -2, -2], "intensity": 3}]}
VIEW = LIT | {"camera": {"position": [0, 0, 4], "look_at": [0, 0, 0], "fov": 35}}
WHOLE = {"mesh": str(BUNNY), "crease_angle": 180}


def frame(scene: dict[str, Any], *objects: dict[str, Any], threads: int = 1) -> Usage:
    (FOLDER / "scene.yaml").write_text(json.dumps(scene | {"objects": objects}))
    return command("render", "scene.yaml", output="ours.exr", threads=threads)


def shading() -> Result:
    spot = MODELS / "spot_control_mesh.obj"
    mesh = {"mesh": str(spot if spot.exists() else SCENES / "assets/ball.obj")}
    return time_ratio(lambda: frame(LIT, mesh), lambda: frame(LIT, mesh | {"shading": "phong"}))


def cut_open() -> Result:
    scene = VIEW | {"fields": {"inside": {"mesh": str(BUNNY), "values": str(table_for(BUNNY))}}}
    cut = WHOLE | {"cut": [{"point": [0, 0, 0], "normal": [0, 0, 1]}],
                   "material": {"color": {"field": "inside"}}}
    return time_ratio(lambda: frame(scene, cut),
                      lambda: frame(scene, cut | {"cap_material": {"color": 0.7}}))


def beside_cycles() -> Result:
    ours = min(frame(VIEW, WHOLE, threads=2) for _ in range(3)).seconds
    log = subprocess.check_output(
        ["blender", "-b", "--python-exit-code", "1", "-P",
         Path(__file__).with_name("cycles_frame.py"), "--", BUNNY, FOLDER / "cycles.exr"],
        text=True)
    for name in ("ours", "cycles"):
        subprocess.run(["oiiotool", f"{name}.exr", "--ch", "R,G,B", "-o", f"{name}.tif"],
                       cwd=FOLDER, check=True)
    report = subprocess.run([BUILD / "bin/cevian", "diff", "ours.tif", "cycles.tif", "--json"],
                            cwd=FOLDER, capture_output=True).stdout
    return Result(float(re.findall(r"Best seconds: (\S+)", log)[0]) / ours, f"{ours:.2f} s",
                  json.loads(report)["rmse"] / 0.02)


def on_two_threads() -> Result:
    """So many samples that loading hardly counts."""
    scene = VIEW | {"image": {"width": 1024, "height": 1024, "samples": 64}}
    return time_ratio(lambda: frame(scene, WHOLE), lambda: frame(scene, WHOLE, threads=2), 1)


def example(name: str) -> Result:
    return time_ratio(lambda: command("render", SCENES / f"{name}.yaml", threads=2),
                      lambda: min(frame(VIEW, WHOLE, threads=2) for _ in range(3)), 1)


def copies(count: int) -> Usage:
    return frame({}, *({"mesh": str(BUNNY), "material": {"color": [i / 100, 0.5, 0.3]},
                        "transform": {"rotate": [0, 7 * i, 0],
                                      "translate": [i % 10 * 2, 0, i // 10 * 2]}}
                       for i in range(count)), threads=2)


@cache
def panoramas() -> dict[str, list[float]]:
    return peer("under_panoramas.py", BUILD / "bin/cevian", BUNNY, environment="python")


def to_equal_noise(panorama: str) -> Result:
    """The error is that of the mean brightness, against 0.5%."""
    ours, theirs, variance, their_variance, *errors = panoramas()[panorama]
    return Result(ours * variance / (theirs * their_variance), f"{ours:.1f} s",
                  max(abs(error) for error in errors) / 0.005)


@cache
def hosts() -> dict[str, list[float]]:
    return peer("hosts.py", BUNNY, environment="python")


def in_host(job: str) -> Result:
    ours, theirs = hosts()[job]
    return Result(ours / theirs, f"{ours:.3f} s")


cost("frame-n-gons", "phong shading", 1.35, 1.2, shading)
cost("frame-cut", "a plain cap", 1.7, 1.5, cut_open)
gain("frame-cycles", "Cycles", 2, 3, beside_cycles, wide=True)
for kind in ("sun", "lamps"):
    cost(f"panorama-{kind}", "Mitsuba", 0.45, 0.6, to_equal_noise, kind)
gain("threads-frame", "one thread", 1.45, 1.8, on_two_threads)
cost("scene-medium", "the bunny's frame", 16, 10, example, "medium")
cost("scene-iso-surfaces", "the bunny's frame", 11.5, 5.5, example, "iso_surfaces")
cost("scene-showcase", "the bunny's frame", 22, 9, example, "showcase")
cost("memory-100-objects", "one object", 1.1, 1.5, lambda: memory(copies(100), copies(1).megabytes))
for kind in ("float64", "float32"):
    cost(f"python-{kind}", "the C call", 1.15, 1.1, in_host, kind)
for kind in ("colours", "agate"):
    cost(f"mitsuba-{kind}", "a bitmap", 1.5, 1.5, in_host, kind)
