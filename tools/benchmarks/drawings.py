"""Times `cevian refine` among a hundred circles and a thousand, on one thread."""

import json
import math
import random
import sys
import tempfile
from pathlib import Path

from peers import whole_command

MOST_GROWTH = 12


def refine(programs: Path, circles: int, folder: Path) -> float:
    """The circles are holes with random colours, in a grid within a white square."""
    side, numbers = math.ceil(math.sqrt(circles)), random.Random(1)
    frame = [[-2, -2], [3 * side, -2], [3 * side, 3 * side], [-2, 3 * side]]
    curves = [{"polygon": frame, "values": "#ffffff"}] + [
        {"circle": {"center": [3 * (i % side), 3 * (i // side)], "radius": 1},
         "values": f"#{numbers.getrandbits(24):06x}"} for i in range(circles)]
    drawing, stats = folder / "circles.yaml", folder / "stats.json"
    drawing.write_text(json.dumps({"curves": curves}))
    seconds, megabytes = whole_command(
        programs, ["refine", str(drawing), "--size", "1024", "--threads", "1",
                   "--stats", str(stats)], folder / "circles.exr")
    result = json.loads(stats.read_text())
    print(f"{circles} circles: {seconds:.2f} s, {megabytes:.0f} MB, {result['vertices']} vertices")
    return seconds if result["converged"] else math.inf


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        few, many = (refine(Path(sys.argv[1]), count, Path(scratch)) for count in (100, 1000))
    sys.exit(0 if many <= MOST_GROWTH * few < math.inf else 1)
