"""Measures how reading, repair and building a field grow from 200,000 to 2,000,000 triangles."""
import sys
import tempfile
from pathlib import Path

import numpy as np

from peers import whole_command


def write_ring(around: int, across: int, path: Path) -> None:
    """A bumpy torus with vertex colours and a hole."""
    i, j = (index.ravel() for index in np.indices((around, across)))
    a, b = 2 * np.pi * i / around, 2 * np.pi * j / across
    radius = 1 + 0.15 * np.sin(7 * a) * np.sin(5 * b)
    out = 2 + radius * np.cos(b)
    places = np.stack([out * np.cos(a), out * np.sin(a), radius * np.sin(b)], axis=1)
    p, q, r, s = ((i + x) % around * across + (j + y) % across + 1
                  for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
    with open(path, "w") as file:
        np.savetxt(file, np.hstack([places, 0.5 + 0.5 * np.sin(3 * places)]), fmt="v" + " %.7f" * 6)
        np.savetxt(file, np.stack([p, q, r, p, r, s], axis=1).reshape(-1, 3)[40:], fmt="f %d %d %d")


def measure(around: int, across: int, folder: Path) -> tuple[float, float]:
    write_ring(around, across, folder / "ring.obj")
    words = ["slice", str(folder / "ring.obj"), "--size", "8", "--threads", "1"]
    seconds, megabytes = min(whole_command(Path(sys.argv[1]), words, folder / "a.exr")
                             for _ in range(3))
    print(f"Setting up {2 * around * across:,} triangles: {seconds:.2f} s, {megabytes:.0f} MB")
    return seconds, megabytes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        small, large = measure(500, 200, Path(name)), measure(1600, 625, Path(name))
    time, memory = large[0] / small[0], large[1] / small[1]
    print(f"That is {time:.1f} times the time (target: 13) and {memory:.1f} times the memory (11)")
    sys.exit(0 if time <= 13 and memory <= 11 and large[1] < 2000 else "A target is missed.")
