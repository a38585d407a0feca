"""Rows about textured models, beside the same work with data at the vertices.

The error is against the texture as it is, where the row filters it: for slices and bakes, the
largest at points that are deep enough, and for frames and atlases the root mean square in steps of
8 bits."""

import json
import subprocess
from functools import cache
from pathlib import Path
from typing import Any, Callable

import numpy as np

from fields import table_for
from peers import (BUNNY, FOLDER, Array, Result, Usage, command, cost, memory, peer,
                   time_ratio)
from textured_models import write_cubes, write_fruit, write_scan, write_truck

MODELS = {"truck": write_truck, "fruit": write_fruit, "scan": write_scan}
# At this tolerance, pictures do not filter a texture.
UNFILTERED = ("--tolerance", 9e-5)
# From so many pixels under the skin on, filtering changes less than the tolerance.
DEEP = 6


@cache
def model(name: str) -> Path:
    return MODELS[name](FOLDER)


def pixels_of(name: str) -> Array:
    """The colours of a picture of 8 bits, as the file has them."""
    subprocess.run(["oiiotool", name, "--ch", "0,1,2", "-d", "uint8", "-o", "plain.ppm"],
                   cwd=FOLDER, check=True)
    data = (FOLDER / "plain.ppm").read_bytes()
    width, height = map(int, data.split(maxsplit=3)[1:3])
    return np.frombuffer(data[-3 * width * height:], np.uint8).reshape(height, width, 3) / 255


def error_in_steps(job: Callable[..., Usage], picture: str, *words: Any) -> float:
    job(*words)
    filtered = pixels_of(picture)
    job(*words, *UNFILTERED)
    return float(255 * np.sqrt(np.mean((pixels_of(picture) - filtered) ** 2)))


def error_at_depth(mesh: Path, points: Array, found: Array, depth: float) -> float:
    """A layer that turns from black to white at that depth tells which points are deep enough."""
    np.savetxt(FOLDER / "some.csv", points, delimiter=",")
    values = []
    for words in (UNFILTERED, ("--layers", f"0:0,{depth}:0,{depth}:1")):
        command("eval", mesh, "--points", "some.csv", *words, output="values.npy", threads=2)
        values.append(np.load(FOLDER / "values.npy")[:, -3:])
    return float(np.abs(found - values[0])[(values[1] == 1).all(axis=1)].max() / 1e-3)


def cut_frame(name: str) -> Result:
    def frame(*words: Any) -> Usage:
        return command("render", model(name), *words, output="a.png")

    return time_ratio(lambda: frame("--cut", "z"), frame, 1)._replace(error=error_in_steps(
        frame, "a.png", "--cut", "z", "--set", "image.samples=8", "--set", "image.width=400",
        "--set", "image.height=300"))


def in_bunny(name: str, *words: Any, output: str) -> Usage:
    return command(name, BUNNY, "--values", table_for(BUNNY), *words, output=output)


def bake(name: str) -> Result:
    result = time_ratio(lambda: command("bake", model(name), output="a.vol"),
                        lambda: in_bunny("bake", output="b.vol"))
    data = (FOLDER / "a.vol").read_bytes()
    counts = np.frombuffer(data, "<i4", 4, 8)
    low, high = np.frombuffer(data, "<f4", 6, 24).reshape(2, 3)
    voxels = np.frombuffer(data, "<f4", offset=48).reshape(*counts[2::-1], -1)
    some = np.random.default_rng(1).permutation(np.argwhere(voxels.any(axis=3)))[:3000]
    step = (high - low) / counts[:3]
    points, found = low + (some[:, ::-1] + 0.5) * step, voxels[tuple(some.T)][:, :3]
    return result._replace(error=error_at_depth(model(name), points, found, DEEP * step[0]))


def colors_of_new_faces() -> Array:
    """At places that are spread evenly over those of shards.obj, the same in each call."""
    text = (FOLDER / "shards.obj").read_text()
    uv = np.array([line.split()[1:3] for line in text.splitlines() if line[:3] == "vt "], float)
    corners = uv[[[int(word.split("/")[1]) - 1 for word in line.split()[1:]]
                  for run in text.split("usemtl ") if run.startswith("inside")
                  for line in run.splitlines() if line[:2] == "f "]]
    areas = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    random = np.random.default_rng(1)
    some = corners[random.choice(len(areas), 20000, p=areas / areas.sum())]
    u, v = (some * random.dirichlet([1, 1, 1], len(some))[..., None]).sum(axis=1).T
    inside = (FOLDER / "shards.obj.mtl").read_text().split("newmtl inside")[1]
    atlas = pixels_of(inside.split("map_Kd")[1].split("\n")[0].split()[-1])
    return np.asarray(atlas[((1 - v) * len(atlas)).astype(int), (u * len(atlas)).astype(int)])


def pieces(name: str) -> Result:
    def shatter(*words: Any, output: str = "shards.obj") -> Usage:
        return command("cut", model(name), "--pieces", 8, *words, output=output)

    result = time_ratio(lambda: shatter(output="a.glb"),
                        lambda: in_bunny("cut", "--pieces", 8, output="b.glb"))
    found = []
    for words in ((), UNFILTERED):
        shatter("--size", 512, *words)
        found.append(colors_of_new_faces())
    return result._replace(error=float(255 * np.sqrt(np.mean((found[0] - found[1]) ** 2))))


def slice_of(mesh: Path) -> Usage:
    """Through the first layer of cubes."""
    return command("slice", mesh, "--at", 0.3, "--aov", "position", output="a.tif")


def with_error_of_slice(result: Result, mesh: Path) -> Result:
    slice_of(mesh)
    words = subprocess.check_output(["oiiotool", "--dumpdata", "a.tif"], cwd=FOLDER, text=True)
    rows = np.array([line.split(":")[1].split() for line in words.splitlines()[1::89]], dtype=float)
    pixel = np.ptp(rows[:, 4]) / 512
    rows = rows[rows[:, 3] > 0]
    return result._replace(error=error_at_depth(mesh, rows[:, 4:], rows[:, :3], DEEP * pixel))


def repeats() -> Result:
    once, often = (write_cubes(FOLDER, 1, count) for count in (1, 100))
    return with_error_of_slice(time_ratio(lambda: slice_of(often), lambda: slice_of(once)), often)


def many_cubes() -> Result:
    few, many = (write_cubes(FOLDER, count) for count in (10, 100))
    return with_error_of_slice(memory(slice_of(many), slice_of(few).megabytes), many)


def marched(kind: str, keys: dict[str, Any], width: int) -> Result:
    """Beside the same surface in 62,400 triangles, with the texture's colours at their vertices."""
    def frame(mesh: Path, *words: Any) -> Usage:
        (FOLDER / "scene.yaml").write_text(json.dumps({
            "image": {"width": width, "height": width * 3 // 4},
            "fields": {"inside": {"mesh": str(mesh), "vertex_colors": "srgb"}},
            "objects": [{kind: {"field": "inside"} | keys}]}))
        return command("render", "scene.yaml", *words, output=f"{mesh.stem}_frame.png")

    fruit = model("fruit")
    result = time_ratio(lambda: frame(fruit), lambda: frame(fruit.with_stem("fruit_fine")), 1)
    # The two differ in detail, so each is averaged over squares of an eighth of its width.
    ours, theirs = (pixels_of(f"{name}_frame.png").reshape(6, width // 8, 8, width // 8, 3)
                    .mean(axis=(1, 3)) for name in ("fruit", "fruit_fine"))
    return result._replace(error=float(255 * np.sqrt(np.mean((ours - theirs) ** 2))))


def first_frame() -> Result:
    cached, plain, error = peer("first_frame.py", model("truck"), environment="python")["seconds"]
    return Result(cached / plain, f"{cached:.2f} s", error / 2e-3)


for which in MODELS:
    cost(f"textured-frame-{which}", "no cut", 1.45, 1.3, cut_frame, which)
    cost(f"textured-bake-{which}", "the bunny's", 2, 2, bake, which)
    cost(f"textured-pieces-{which}", "the bunny's", 2.2, 2, pieces, which)
cost("textured-repeats", "one repeat", 2, 2, repeats)
cost("textured-medium", "vertex data", 2, 2, marched, "medium", {}, 800)
cost("textured-iso-surface", "vertex data", 2, 2, marched, "iso_surface",
     {"channel": 2, "levels": [0.135]}, 320)
cost("textured-mitsuba", "no cache", 1.55, 1.2, first_frame)
cost("memory-textured-cubes", "10 cubes", 1.5, 1.5, many_cubes)
