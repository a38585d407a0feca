"""Prints the rows that match the arguments, or all. It fails if one falls short of its floor."""

import os
import sys
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path

from peers import ROWS, Row

LINE = "{:28}{:>18}  {:22}{:>9}{:>9}{:>9}{:>7}"
HAS_AVX512 = (os.environ.get("CEVIAN_SIMD", "avx512") == "avx512"
              and "avx512f" in Path("/proc/cpuinfo").read_text())


def show(name: str, row: Row) -> bool:
    ratio, ours, error = row.measure()
    share = 0.5 if row.needs_avx512 and not HAS_AVX512 else 1
    floor, goal, sign = row.floor * share, row.goal * share, -1 if row.is_cost else 1
    holds = sign * ratio >= sign * floor and (error is None or error <= 1)
    falls_short = bool(sign * ratio < sign * goal)
    print(LINE.format(name, ours, row.against, f"{ratio:,.{2 * (ratio < 100)}f}", f"{floor:,g}",
                      f"{goal:,g}", "" if error is None else f"{error:.2f}"),
          "FAILED" if not holds else "short of its goal" * falls_short, flush=True)
    return holds


for module in ("fields", "frames", "in_range", "commands", "cutting", "textures"):
    import_module(module)
patterns = sys.argv[1:] or ["*"]
if not all(any(fnmatch(name, pattern) for name in ROWS) for pattern in patterns):
    sys.exit("The rows are: " + ", ".join(ROWS))
print(LINE.format("Row", "Ours", "Against", "Ratio", "Floor", "Goal", "Error"))
chosen = [name for name in ROWS if any(fnmatch(name, pattern) for pattern in patterns)]
sys.exit(0 if all([show(name, ROWS[name]) for name in chosen]) else "A row fails.")
