"""Uses Cevian from outside the checkout. Usage: installed_test.py BUILD [CLASS...]"""
import csv
import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv.pop(1)).resolve()
BLOCKS = re.findall(r"^ *```(\w+)\n(.*?)^ *```", (ROOT / "docs/library.md").read_text(),
                    re.DOTALL | re.MULTILINE)
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
SHARED_OBJECTS = {"CMAKE_CXX_COMPILER_LAUNCHER": ";".join(
    [sys.executable, str(Path(__file__).with_name("reuse_objects.py").resolve()), str(BUILD)])}
HOST_SCENE = """
image: {width: 256, height: 256, samples: 1, aovs: [normal, albedo]}
camera: {type: orthographic, position: [0, 0, 2], look_at: [0, 0, 0], height: 2.4}
fields: {inside: {mesh: gem.obj, values: gem.csv, tolerance: 0}}
objects:
  - mesh: gem.obj
    material: {color: {field: inside}}
    cut: [wedge: [{point: [0, 0, 0], normal: [1, 0, 0]}, {point: [0, 0, 0], normal: [0, 0, 1]}]]
"""


def examples(language):
    return [code for name, code in BLOCKS if name == language]


class Outside(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))

    @classmethod
    def run_here(cls, *words, **variables):
        result = subprocess.run(words, cwd=cls.folder, capture_output=True, text=True,
                                env=os.environ | variables)
        if result.returncode != 0:
            raise AssertionError(f"{words}:\n{result.stdout}{result.stderr}")
        return result.stdout

    def assert_prints(self, code, output):
        self.assertEqual(output.split(), re.findall(r"prints (\S+)", code))

    def copy_as_repository(self):
        """Only what the library and the Python package are built from."""
        origin = self.folder / "origin"
        for name in ("interp", "docs"):
            shutil.copytree(ROOT / name, origin / name)
        for name in ("CMakeLists.txt", "pyproject.toml"):
            shutil.copy(ROOT / name, origin)
        for words in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy"]):
            self.run_here("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=", *words)
        return origin

    def build_cpp_example(self, linking, *options):
        project = self.folder / "app"
        project.mkdir()
        (project / "app.cpp").write_text(examples("cpp")[0])
        (project / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.21)\nproject(app CXX)\nset(CMAKE_CXX_STANDARD 17)\n"
            "enable_testing()\nadd_executable(app app.cpp)\n" + linking)
        self.run_here("cmake", "-S", "app", "-B", "app/build", "-G", "Ninja", *options,
                      **SHARED_OBJECTS)
        self.run_here("cmake", "--build", "app/build", "--parallel", str(os.cpu_count()))
        self.assert_prints(examples("cpp")[0], self.run_here(project / "build/app"))


class Installed(Outside):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # Moved afterwards, so that no file can rely on the prefix.
        cls.run_here("cmake", "--install", BUILD, "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "prefix")
        cls.library = next(cls.prefix.rglob("libcevian.so"))

    def test_only_the_interface_is_installed_and_exported(self):
        self.assertEqual({path.name for path in (self.prefix / "include").rglob("*")},
                         {"cevian.h", "cevian.hpp"})
        self.assertIn("cevianInterpolate", (self.prefix / "share/cevian/cevian.glsl").read_text())
        declared = re.findall(r"CEVIAN_API [^(\n]*?(cevian_\w+)\(",
                              (self.prefix / "include/cevian.h").read_text())
        exported = self.run_here("nm", "-D", "--defined-only", self.library)
        self.assertEqual(set(re.findall(r" [^A] (\w+)", exported)), set(declared))
        self.assertNotRegex(self.run_here("ldd", self.library), "embree|OpenImageIO|yaml")

    def test_cpp_by_find_package(self):
        self.build_cpp_example(examples("cmake")[0], f"-DCMAKE_PREFIX_PATH={self.prefix}",
                               "-DCMAKE_CXX_FLAGS=" + " ".join(STRICT))

    def test_c99_by_pkg_config(self):
        (self.folder / "app.c").write_text(examples("c")[0])
        flags = self.run_here("pkg-config", "--cflags", "--libs", "cevian",
                              PKG_CONFIG_PATH=str(self.library.parent / "pkgconfig"))
        self.run_here("cc", "-std=c99", *STRICT, "app.c", "-o", "c_app", *flags.split())
        self.assert_prints(examples("c")[0],
                           self.run_here("./c_app", LD_LIBRARY_PATH=str(self.library.parent)))

    def test_the_host_agrees_with_the_renderer(self):
        source = self.prefix / "share/cevian/tools/embree_host"
        for line in examples("cpp")[1:]:
            self.assertIn(line.strip(), (source / "host.cpp").read_text())
        self.run_here("cmake", "-S", source, "-B", "host", "-G", "Ninja",
                      f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.run_here("cmake", "--build", "host")
        self.run_here("host/embree_host", ".")
        (self.folder / "gem.yaml").write_text(HOST_SCENE)
        self.run_here(self.prefix / "bin/cevian", "render", "gem.yaml", "-o", "gem.exr")
        self.run_here("oiiotool", "gem.exr", "--ch", "N.X,N.Y,N.Z,albedo.R,albedo.G,albedo.B",
                      "-o", "both.tif")
        dump = self.run_here("oiiotool", "--dumpdata", "both.tif")
        pixels = {(x, y): values.split()
                  for x, y, values in re.findall(r"Pixel \((\d+), (\d+)\): (.*)", dump)}
        hits = list(csv.reader((self.folder / "hits.csv").read_text().splitlines()))
        self.assertGreater(len(hits), 30000)
        errors = [[abs(float(a) - float(b)) for a, b in zip(own, pixels[x, y], strict=True)]
                  for x, y, *own in hits]
        normal, color = (max(max(row[i:i + 3]) for row in errors) for i in (0, 3))
        print(f"Largest differences: {normal:.1e} in normals, {color:.1e} in colours")
        self.assertLess(normal, 1e-5)
        self.assertLess(color, 0.6e-3)  # The tolerance times the narrowest range.


class Packaged(Outside):
    """A Debian package can be made only from Debian's own libraries."""

    def test_the_debian_package(self):
        self.run_here("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "package")
        package = next((self.folder / "package").glob("cevian_*.deb"))
        depends = self.run_here("dpkg-deb", "--field", package, "Depends")
        for name in ("libembree", "libopenimageio", "libopenvdb", "libtbb", "libyaml-cpp"):
            self.assertIn(name, depends)
        self.run_here("dpkg-deb", "--extract", package, "root")
        shared = self.folder / "root/usr/share/cevian"
        self.assertTrue((shared / "schemas/scene.schema.json").exists())
        self.run_here("root/usr/bin/cevian", "render", shared / "scenes/cut_colors.yaml",
                      "--set", "image.width=40", "--set", "image.height=30", "-o", "small.png")


class Fetched(Outside):
    """Builds the shared library anew, and so is not among the quick tests."""

    def test_by_fetch_content_without_the_renderers_dependencies(self):
        origin = self.copy_as_repository()
        hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON"
                  for name in ("embree", "OpenImageIO", "yaml-cpp", "GTest", "CLI11", "fmt")]
        self.build_cpp_example(examples("cmake")[1], f"-DCEVIAN_URL=file://{origin}",
                               "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *hidden)
        commands = (self.folder / "app/build/compile_commands.json").read_text()
        self.assertNotRegex(commands, "-Wall|-Werror")
        self.assertNotRegex(re.search(r'"command": .*app\.cpp', commands)[0], " -[fWO]")
        self.assertIn("Total Tests: 0", self.run_here("ctest", "--test-dir", "app/build", "-N"))


class Pip(Outside):
    """They build the package anew, and so are not among the quick tests."""

    @classmethod
    @functools.cache
    def wheel(cls):
        return shutil.move(cls.run_here(ROOT / "tools/wheel", **SHARED_OBJECTS).strip(), cls.folder)

    def install_and_run_the_example(self, name, package):
        """Returns the environment's Python, and the libraries that the example loads."""
        self.run_here(sys.executable, "-m", "venv", name)
        python = self.folder / name / "bin/python"
        self.run_here(python, "-m", "pip", "install", package, **SHARED_OBJECTS)
        (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
        self.assertEqual(len(code.splitlines()), 5)
        printed, maps = self.run_here(
            python, "-I", "-c", code + "print(open('/proc/self/maps').read())").split("\n", 1)
        self.assertEqual([printed], re.findall(r"prints (.*)", code))
        return python, set(re.findall(r"/\S*lib(?:cevian|tbb|hwy)[-.]\S*", maps))

    def test_from_a_git_url(self):
        self.install_and_run_the_example("from_git", f"git+file://{self.copy_as_repository()}")

    def test_the_blender_extension(self):
        self.run_here(ROOT / "tools/blender/check", self.wheel())

    def test_the_wheel_needs_only_numpy_and_takes_the_mitsuba_plugins(self):
        python, libraries = self.install_and_run_the_example("from_wheel", self.wheel())
        self.assertEqual(len(libraries), 3)
        for library in libraries:
            self.assertTrue(Path(library).is_relative_to(self.folder / "from_wheel"), library)
        self.assertEqual(re.findall(r"^\w+", self.run_here(python, "-m", "pip", "freeze"), re.M),
                         ["cevian", "numpy"])

        host = ROOT / "tools/mitsuba_host"
        needed = tomllib.loads((host / "pyproject.toml").read_text())["build-system"]["requires"]
        self.run_here(python, "-m", "pip", "install", *needed)
        self.run_here(python, "-m", "pip", "install", "--no-build-isolation", host)
        self.run_here(python, "-I", host / "example.py", "example.png", "1")
        self.assertIn("900 x  400", self.run_here("iinfo", "example.png"))


if __name__ == "__main__":
    unittest.main()
