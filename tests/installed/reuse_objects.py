"""A compiler launcher that takes the library's objects from the main build.

Usage: reuse_objects.py BUILD COMPILER ARGUMENT...

A project that fetches Cevian, and each way to install its Python package, would compile the same
sources with the same flags once more. They still have to find every header, which the preprocessor
checks. Any other file, or other flags, go to the compiler.
"""
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

build, *words = sys.argv[1:]


def meaning(command):
    """The object's name within its target, and the flags that shape its code."""
    name = command[command.index("-o") + 1].partition("CMakeFiles/")[2]
    return name, {word for word in command if word.startswith(("-D", "-O", "-f", "-m", "-std"))}


for entry in json.loads((Path(build) / "compile_commands.json").read_text()):
    known = shlex.split(entry["command"])
    made = Path(entry["directory"]) / known[known.index("-o") + 1]
    if meaning(known) == meaning(words) and "cevian_interp.dir" in str(made) and made.exists():
        subprocess.run([*words, "-E"], check=True)
        shutil.copy(made, words[words.index("-o") + 1])
        sys.exit()
os.execvp(words[0], words)
