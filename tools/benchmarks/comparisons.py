"""Times `cevian diff` beside OpenImageIO's idiff, on two threads, and compares their memory."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MOST_TIME_RATIO = 0.7
SMALL_PAIRS, ROUNDS = 100, 3


def measure(commands: list[list[Path | str]]) -> tuple[float, float]:
    """The wall time of all commands, and the most megabytes that one of them used."""
    start, kilobytes = time.perf_counter(), 0
    for command in commands:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL,
                                   env=os.environ | {"OPENIMAGEIO_THREADS": "2"})
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise RuntimeError(f"{command} should have passed")
        kilobytes = max(kilobytes, usage.ru_maxrss)
    return time.perf_counter() - start, kilobytes / 1000


def make_pair(size: str, first: Path, second: Path) -> None:
    """A gradient with grain, as a render has. The second picture differs a little everywhere."""
    subprocess.run(["oiiotool", "--pattern", "fill:top=0.9,0.5,0.1:bottom=0.1,0.3,0.8", size, "3",
                    "--noise:stddev=0.02:seed=1", "-d", "uint8", "-o", first,
                    "--noise:stddev=0.004:seed=2", "-o", second], check=True)


def race(title: str, cevian: Path, both: list[Path], pairs: list[list[Path]]) -> bool:
    rounds = [(measure([[cevian, "diff", *both, "--threshold", "0.1", "--threads", "2"]]),
               measure([["idiff", "-fail", "0.1", "-warn", "0.1", *pair] for pair in pairs]))
              for _ in range(ROUNDS)]
    ours, theirs = (min(results) for results in zip(*rounds))
    print(f"{title}: {ours[0]:.2f} s and {ours[1]:.0f} MB, "
          f"beside idiff's {theirs[0]:.2f} s and {theirs[1]:.0f} MB")
    return bool(ours[0] <= MOST_TIME_RATIO * theirs[0] and ours[1] <= theirs[1])


def main(cevian: Path, folder: Path) -> bool:
    large = [folder / "a.png", folder / "b.png"]
    make_pair("3840x2160", *large)
    sides = [folder / "a", folder / "b"]
    pairs = [[side / f"{i}.png" for side in sides] for i in range(SMALL_PAIRS)]
    for side in sides:
        side.mkdir()
    make_pair("256x256", *pairs[0])
    for pair in pairs[1:]:
        for copy, original in zip(pair, pairs[0]):
            copy.write_bytes(original.read_bytes())
    return all([race("A pair of 4K pictures", cevian, large, [large]),
                race(f"{SMALL_PAIRS} small pairs", cevian, sides, pairs)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(sys.argv[1]) / "cevian", Path(scratch)) else 1)
