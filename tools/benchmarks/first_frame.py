"""Prints the processor's seconds for a small first frame of a model's cut face in Mitsuba, with the
default cache and with none, and the largest difference between the two.

Usage: first_frame.py MODEL.obj, beside MODEL.png. It runs in the Python tests' environment."""
import sys
import time
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np

import cevian.mitsuba


def frame(model: Path, **parameters: Any) -> tuple[float, Any]:
    """Rays meet the plane z = 0 only within the model, as they would a cap."""
    start = time.process_time()
    place = mi.ScalarTransform4f
    field = {"type": "cevian_field", "mesh": {"type": "obj", "filename": str(model)},
             "texture": {"type": "bitmap", "filename": str(model.with_suffix(".png"))}}
    scene = mi.load_dict({
        "type": "scene", "integrator": {"type": "direct"}, "light": {"type": "constant"},
        "sensor": {"type": "perspective", "fov": 40,
                   "to_world": place().look_at([3, 3, 8], [0, 1.3, 0], [0, 1, 0]),
                   "film": {"type": "hdrfilm", "width": 160, "height": 120}},
        "inside": {"type": "diffuse", "id": "inside", "reflectance": field | parameters},
        **{f"cap{i}": {"type": "rectangle", "bsdf": {"type": "ref", "id": "inside"},
                       "to_world": place().translate(center).scale(half)}
           for i, (center, half) in enumerate((([-0.65, 1.55, 0], [1.75, 1.05, 1]),
                                               ([1.75, 1.225, 0], [0.65, 0.675, 1])))}})
    picture = np.array(mi.render(scene, spp=4))
    return time.process_time() - start, picture


mi.set_variant("scalar_rgb")
cevian.mitsuba.load_plugins()
choices: list[dict[str, int]] = [{}, {"cache_megabytes": 0}]
runs = [frame(Path(sys.argv[1]), **own) for own in choices * 3]
print("seconds", min(run[0] for run in runs[::2]), min(run[0] for run in runs[1::2]),
      np.abs(runs[0][1] - runs[1][1]).max())
