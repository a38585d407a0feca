"""Rows about the time and the memory of whole commands."""

import json
import math
import random
import shutil
from functools import cache, partial
from typing import Any

from awkward_solids import write_ring
from fields import table_for
from peers import (BUILD, BUNNY, FOLDER, SCENES, Result, Usage, command, cost, memory, time_ratio,
                   usage_of)


def in_bunny(name: str, size: int, output: str, *words: Any) -> Usage:
    return command(name, BUNNY, "--values", table_for(BUNNY), "--size", size, *words, output=output,
                   threads=2)


def plain_slice(*words: str) -> Usage:
    return in_bunny("slice", 2048, "a.png", *words)


def pieces(count: int) -> Usage:
    return in_bunny("cut", 2048, "a.glb", "--pieces", count)


@cache
def set_up(around: int, across: int) -> Usage:
    write_ring(around, across, FOLDER / "ring.obj")
    return min(command("slice", "ring.obj", "--size", 8) for _ in range(2))


def circles(count: int) -> Usage:
    """They are holes with random colours, in a grid within a white square."""
    side, numbers = math.ceil(math.sqrt(count)), random.Random(1)
    frame = [[-2, -2], [3 * side, -2], [3 * side, 3 * side], [-2, 3 * side]]
    curves = [{"polygon": frame, "values": "#ffffff"}] + [
        {"circle": {"center": [3 * (i % side), 3 * (i // side)], "radius": 1},
         "values": f"#{numbers.getrandbits(24):06x}"} for i in range(count)]
    (FOLDER / "circles.yaml").write_text(json.dumps({"curves": curves}))
    usage = command("refine", "circles.yaml", "--size", 1024, "--stats", "stats.json")
    return usage if json.loads((FOLDER / "stats.json").read_text())["converged"] else Usage()


def island(with_slopes: bool) -> Usage:
    """A spline around an ellipse and a triangle, with waves for values and for slopes."""
    shapes: list[dict[str, Any]] = [
        {"spline": [[-3, -2], [0, -2.5], [3, -2], [2.5, 2], [0, 1.5], [-3, 2]]},
        {"ellipse": {"center": [-1.5, 0], "radii": [0.5, 0.8]}},
        {"polygon": [[1, -1], [2, -1], [1.5, 0.5]]}]
    data = {"values": "sin(2*x) * y"} | ({"slopes": "cos(4*pi*t) - 1"} if with_slopes else {})
    (FOLDER / "island.yaml").write_text(json.dumps({"curves": [own | data for own in shapes]}))
    return command("refine", "island.yaml", "--size", 2048, "--tolerance", 1e-4)


def warp(extension: str, channels: int, depth: str, size: int) -> Result:
    """Of 24 megapixels. The polygon shrinks tenfold, so the warp needs its reduced copies too."""
    for name, reach in (("from", 1500), ("to", 150)):
        corners = [[3000 + reach * x, 2000 + reach * y]
                   for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        (FOLDER / f"{name}.yaml").write_text(f"curves: [polygon: {corners}]")
    usage_of("oiiotool", "--pattern", "checker", "6000x4000", channels, "-d", depth, "-o",
             f"photo.{extension}")
    usage = command("warp", f"photo.{extension}", "--from", "from.yaml", "--to", "to.yaml",
                    "--pin-border", output=f"out.{extension}")
    return memory(usage, 2 * 24 * channels * size + 200)


@cache
def comparison(size: str, count: int) -> tuple[Result, Result]:
    """The time and the memory beside idiff, for gradients with grain that differ a little."""
    usage_of("oiiotool", "--pattern", "fill:top=0.9,0.5,0.1:bottom=0.1,0.3,0.8", size, 3,
             "--noise:stddev=0.02:seed=1", "-d", "uint8", "-o", "a.png",
             "--noise:stddev=0.004:seed=2", "-o", "b.png")
    for side in "ab":
        (FOLDER / f"{side}{size}").mkdir()
        for i in range(count):
            shutil.copy(FOLDER / f"{side}.png", FOLDER / f"{side}{size}/{i}.png")
    ours = min(usage_of(BUILD / "bin/cevian", "diff", f"a{size}", f"b{size}", "--threshold", 0.1,
                        "--threads", 2) for _ in range(3))
    theirs = min(usage_of("env", "OPENIMAGEIO_THREADS=2", "idiff", "-fail", 0.1, "-warn", 0.1,
                          "a.png", "b.png") for _ in range(3))
    return (Result(ours.seconds / theirs.seconds / count, f"{ours.seconds:.2f} s"),
            memory(ours, theirs.megabytes))


cost("layers", "a plain slice", 1.7, 1.5, time_ratio,
     lambda: plain_slice("--layers", "0.1:surface,0.3:#ffffff,60%:#ff0000"), plain_slice, 3)
for row, option, name in (("section", "--section", "melon_cut.jpg"),
                          ("swatch", "--swatch", "granite.jpg")):
    cost(row, "a slice with layers", 2.3, 2, time_ratio,
         partial(plain_slice, option, str(SCENES / "assets" / name)),
         partial(plain_slice, "--layers", "0.1:surface,0.3:#ffffff,60%:#ff0000"), 3)
cost("pieces-50", "a plain slice", 2.8, 3, time_ratio, lambda: pieces(50), plain_slice, 3)
cost("pieces-500", "50 pieces", 1.9, 10, time_ratio, lambda: pieces(500), lambda: pieces(50))
cost("memory-pieces", "1 GB", 0.55, 1, lambda: memory(pieces(50)))
cost("memory-slice", "1 GB", 0.27, 0.3, lambda: memory(in_bunny("slice", 1024, "a.exr")))
cost("memory-bake-256", "1 GB", 0.35, 1, lambda: memory(in_bunny("bake", 256, "a.vol")))
# This one needs 10 GB of disk.
cost("memory-bake-1024", "1 GB", 0.8, 1, lambda: memory(in_bunny("bake", 1024, "a.vol")))
cost("large-set-up", "200,000 triangles", 13, 13, time_ratio, lambda: set_up(1600, 625),
     lambda: set_up(500, 200))
cost("memory-large", "1 GB", 2.1, 2, lambda: memory(set_up(1600, 625)))
cost("circles-1000", "100 circles", 10, 12, time_ratio, lambda: circles(1000),
     lambda: circles(100), 1)
cost("slopes", "plain values", 1.6, 3, time_ratio, lambda: island(True), lambda: island(False), 3)
for floor, *picture in ((0.85, "jpg", 3, "uint8", 1), (0.7, "png", 4, "uint16", 2),
                        (1.02, "exr", 4, "half", 2), (0.67, "tif", 3, "float", 4)):
    cost(f"memory-warp-{picture[0]}", "two images + 200 MB", floor, 1, warp, *picture)
cost("diff-4k", "idiff", 0.95, 0.7, lambda: comparison("3840x2160", 1)[0])
cost("memory-diff-4k", "idiff", 0.8, 1, lambda: comparison("3840x2160", 1)[1])
cost("diff-100-pairs", "idiff", 0.04, 0.7, lambda: comparison("256x256", 100)[0])
cost("memory-diff-100-pairs", "idiff", 1.15, 1, lambda: comparison("256x256", 100)[1])
