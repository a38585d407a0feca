"""Rows about frames. All but the last time whole runs of `cevian render`."""
import json
import re
import subprocess
from pathlib import Path
from typing import Any, Iterator

from peers import Row, whole_command

VIEW = {"image": {"width": 1024, "height": 1024, "samples": 16},
        "camera": {"position": [0, 0, 4], "look_at": [0, 0, 0], "fov": 35},
        "lights": [{"type": "directional", "direction": [-1, -2, -2], "intensity": 3}]}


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
    report = subprocess.run([programs / "cevian", "diff", folder / "ours.tif",
                             folder / "cycles.tif", "--json"], capture_output=True).stdout
    yield Row("The bunny, 1024², 16 samples, two threads", "Cycles", cycles / ours, least=3,
              error=json.loads(report)["rmse"], tolerance=0.02, rate=f"{ours:.2f} s",
              needs_avx512=True)

    one, two = subprocess.check_output([programs / "time_frame", folder / "scene.yaml"]).split()
    yield Row("Two threads, render", "one thread", float(one) / float(two), least=1.8)
