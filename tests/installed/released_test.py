"""Holds the library to each release's headers. Usage: released_test.py LIBRARY

The copies of them in tests/data/release_* are the list of released symbols and layouts.
"""
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = Path(sys.argv.pop(1))
CURRENT = ROOT / "interp/api/include"
RELEASES = sorted((ROOT / "tests/data").glob("release_*"))


def code_of(folder):
    return re.sub(r"/\*.*?\*/", "", (folder / "cevian.h").read_text(), flags=re.DOTALL)


def prototypes(folder):
    """By the name of the function."""
    return {name: whole for whole, name in
            re.findall(r"^CEVIAN_API ([^(;]*?(cevian_\w+)\([^;]*;)", code_of(folder), re.MULTILINE)}


def symbol_versions(release):
    """Each function has the version of the first release that had it."""
    return {name: "CEVIAN_" + folder.name.removeprefix("release_").replace("_", ".")
            for folder in reversed(RELEASES) if folder <= release for name in prototypes(folder)}


def layout_program(release):
    """It prints the release's constants, and where the members of its structs are."""
    code, facts = code_of(release), []
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\} \1;", code, re.DOTALL):
        members = [member for line in body.split(";") for member in
                   re.findall(r"\(\*(\w+)\)", line)
                   or re.findall(r"([a-z]\w*)(?:\[\d\])*\s*(?:,|$)", line)]
        facts += [f"offsetof({name}, {member})" for member in members]
        facts += [f"sizeof((({name}*)0)->{member})" for member in members]
        # A struct that starts with its size may grow.
        facts += [f"sizeof({name})"] * (members[0] != "size")
    facts += re.findall(r"(CEVIAN_\w+) = \d", code)
    return "\n".join(["#include <cevian.h>", "#include <stdio.h>", *prototypes(release).values(),
                      "int main(void) {",
                      *(f'printf("{fact} %d\\n", (int){fact});' for fact in facts), "}"])


class Released(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.assertTrue(RELEASES)

    def run_here(self, *words, **variables):
        return subprocess.check_output(words, cwd=self.folder, text=True,
                                       env=os.environ | variables)

    def test_symbols_keep_their_versions(self):
        exported = dict(re.findall(r" T (\w+)@@(\S+)", self.run_here("nm", "-D", LIBRARY)))
        self.assertLessEqual(symbol_versions(RELEASES[-1]).items(), exported.items())
        self.assertIn("[libcevian.so.0]", self.run_here("readelf", "-d", LIBRARY))

    def test_prototypes_layouts_and_constants_stay(self):
        for release in RELEASES:
            (self.folder / "layout.c").write_text(layout_program(release))
            facts = []
            for headers in (release, CURRENT):
                self.run_here("cc", f"-I{headers}", "layout.c", "-o", "layout")
                facts.append(self.run_here("./layout").splitlines())
            self.assertIn("offsetof(cevian_options, on_calling_thread) 56", facts[0])
            self.assertEqual(*facts)

    def test_a_program_of_the_release_runs_unchanged(self):
        """It is linked against a stand-in with the release's symbols, which do nothing."""
        for release in RELEASES:
            versions = symbol_versions(release)
            (self.folder / "old.c").write_text("".join(f"void {f}(void) {{}}" for f in versions))
            (self.folder / "old.map").write_text("".join(
                version + " {" + "".join(f"{f};" for f in versions if versions[f] == version) + "};"
                for version in sorted(set(versions.values()))))
            self.run_here("cc", "-shared", "-fPIC", "old.c", "-o", "libcevian.so",
                          "-Wl,-soname,libcevian.so.0,--version-script=old.map")
            # As it was built then, and as it is built again now.
            for headers, libraries in ((release, "."), (CURRENT, LIBRARY.parent)):
                self.run_here("c++", "-std=c++17", f"-I{headers}", release / "program.cpp",
                              f"-L{libraries}", "-lcevian", "-o", "program")
                self.assertEqual(self.run_here("./program", LD_LIBRARY_PATH=str(LIBRARY.parent)),
                                 (release / "output.txt").read_text())


if __name__ == "__main__":
    unittest.main()
