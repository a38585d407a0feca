"""Rows about frames. All but the one for two threads time whole runs of `cevian render`."""
import json
import re
import subprocess
from pathlib import Path
from typing import Any, Iterator

from peers import Row, whole_command

VIEW = {"image": {"width": 1024, "height": 1024, "samples": 16},
        "camera": {"position": [0, 0, 4], "look_at": [0, 0, 0], "fov": 35},
        "lights": [{"type": "directional", "direction": [-1, -2, -2], "intensity": 3}]}


def rms_difference(programs: Path, first: Path, second: Path) -> float:
    report = subprocess.run([programs / "cevian", "diff", first, second, "--json"],
                            capture_output=True).stdout
    return float(json.loads(report)["rmse"])


def scene_rows(programs: Path, folder: Path) -> Iterator[Row]:
    """Each is the better of two runs, in turns with version 0.1.0, whose scenes these are."""
    for name, target in (("medium", 3), ("iso_surfaces", 3), ("showcase", 1.7)):
        words = ["render", str(programs.parent / f"release/scenes/{name}.yaml")]
        sides = ((programs, folder / "ours.exr"),
                 (programs.parent / "release/build/bin", folder / "release.exr"))
        rounds = [[whole_command(own, words, picture)[0] for own, picture in sides]
                  for _ in range(2)]
        ours, theirs = (min(run[i] for run in rounds) for i in (0, 1))
        yield Row(f"scenes/{name}.yaml, two threads", "0.1.0", theirs / ours, least=target,
                  error=rms_difference(programs, sides[0][1], sides[1][1]), tolerance=0.01,
                  rate=f"{ours:.1f} s")


def copies_row(programs: Path, folder: Path, mesh: Path) -> Row:
    def megabytes(count: int) -> float:
        objects = [{"mesh": str(mesh), "material": {"color": [i / 100, 0.5, 0.3]},
                    "transform": {"rotate": [0, 7 * i, 0],
                                  "translate": [i % 10 * 2, 0, i // 10 * 2]}}
                   for i in range(count)]
        (folder / "copies.yaml").write_text(json.dumps({"objects": objects}))
        return whole_command(programs, ["render", str(folder / "copies.yaml")], folder / "a.exr")[1]

    many = megabytes(100)
    return Row("Memory of 100 objects with one mesh", "one object", many / megabytes(1), most=1.5,
               rate=f"{many:.0f} MB")


def frame_rows(programs: Path, folder: Path, bunny: Path, values: Path,
               polygons: Path) -> Iterator[Row]:
    def seconds(threads: int, *scenes: dict[str, Any]) -> list[float]:
        """The best of three for each, in turns."""
        def once(scene: dict[str, Any]) -> float:
            (folder / "scene.yaml").write_text(json.dumps(scene))
            words = ["render", str(folder / "scene.yaml"), "--threads", str(threads)]
            return whole_command(programs, words, folder / "ours.exr")[0]
        return [min(times) for times in zip(*([once(s) for s in scenes] for _ in range(3)))]

    def shaded(shading: str) -> dict[str, Any]:
        return {"image": VIEW["image"], "lights": VIEW["lights"],
                "objects": [{"mesh": str(polygons), "shading": shading}]}

    ours, plain = seconds(1, shaded("generalized"), shaded("phong"))
    yield Row(f"A frame of {polygons.name}, generalized", "phong", ours / plain, most=1.2)

    whole = {"mesh": str(bunny), "crease_angle": 180}
    cut = whole | {"cut": [{"point": [0, 0, 0], "normal": [0, 0, 1]}],
                   "material": {"color": {"field": "inside"}}}
    opened = VIEW | {"fields": {"inside": {"mesh": str(bunny), "values": str(values)}}}
    ours, plain = seconds(1, opened | {"objects": [cut]},
                          opened | {"objects": [cut | {"cap_material": {"color": 0.7}}]})
    yield Row("The bunny cut open, with its field", "plain cap", ours / plain, most=1.5)

    (ours,) = seconds(2, VIEW | {"objects": [whole]})
    script = Path(__file__).with_name("cycles_frame.py")
    log = subprocess.check_output(["blender", "-b", "--python-exit-code", "1", "-P", str(script),
                                   "--", str(bunny), str(folder / "cycles.exr")], text=True)
    cycles = float(re.findall(r"Best seconds: (\S+)", log)[0])
    for name in ("ours", "cycles"):
        subprocess.run(["oiiotool", f"{name}.exr", "--ch", "R,G,B", "-o", f"{name}.tif"],
                       cwd=folder, check=True)
    yield Row("The bunny, 1024², 16 samples, two threads", "Cycles", cycles / ours, least=3,
              error=rms_difference(programs, folder / "ours.tif", folder / "cycles.tif"),
              tolerance=0.02, rate=f"{ours:.2f} s", needs_avx512=True)

    one, two = subprocess.check_output([programs / "time_frame", folder / "scene.yaml"]).split()
    yield Row("Two threads, render", "one thread", float(one) / float(two), least=1.8)
