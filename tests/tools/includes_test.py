"""Plants faults in a small tree, and expects tools/check_includes.py to name them."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECK = Path(__file__).resolve().parents[2] / "tools/check_includes.py"


def check(includes):
    with tempfile.TemporaryDirectory() as root:
        for name, target in includes.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f'#pragma once\n#include "{target}"\n')
        result = subprocess.run([sys.executable, CHECK, root], capture_output=True, text=True)
    assert (result.returncode != 0) == bool(result.stderr)
    return result.stderr


class Includes(unittest.TestCase):
    def test_downwards_is_fine(self):
        self.assertEqual(check({"tools/a.cpp": "renderer/io/b.h",
                                "renderer/io/b.h": "interp/math/c.h",
                                "renderer/io/mesh/d.h": "renderer/io/b.h"}), "")

    def test_upwards_and_sideways_fail(self):
        for source, target in [("interp/math/a.h", "renderer/core/b.h"),
                               ("renderer/core/a.h", "tools/cevian/b.h"),
                               ("interp/math/simd/a.h", "interp/geometry/b.h"),
                               ("renderer/io/a.h", "renderer/trace/b.h"),
                               ("renderer/new/a.h", "renderer/io/b.h")]:
            self.assertIn(f"{source}:2: includes {target}", check({source: target}))

    def test_a_relative_path_hides_nothing(self):
        self.assertIn("is not below", check({"interp/math/a.h": "../fields/b.h",
                                             "interp/fields/b.h": "vector"}))

    def test_a_cycle_fails(self):
        found = check({"renderer/io/a/a.h": "renderer/io/b/b.h",
                       "renderer/io/b/b.h": "renderer/io/c.h",
                       "renderer/io/c.h": "renderer/io/a/other.h"})
        self.assertIn("form a cycle", found)
        self.assertEqual(found.count("includes"), 3)


if __name__ == "__main__":
    unittest.main()
