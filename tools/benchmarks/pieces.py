"""Rows about layers and about cutting, from whole runs of the command on two threads."""
from pathlib import Path
from typing import Iterator

from peers import Row, whole_command


def piece_rows(programs: Path, folder: Path, mesh: Path, values: Path) -> Iterator[Row]:
    field = [str(mesh), "--values", str(values), "--size", "2048"]
    runs = ((["slice", *field], "a.png"),
            (["slice", *field, "--layers", "0.1:surface,0.3:#ffffff,60%:#ff0000"], "a.png"),
            (["cut", *field, "--pieces", "50"], "a.glb"),
            (["cut", *field, "--pieces", "500"], "a.glb"))
    rounds = [[whole_command(programs, words, folder / name) for words, name in runs]
              for _ in range(3)]
    plain, layered, few, many = (min(results[i] for results in rounds) for i in range(4))
    for work, ours, against, theirs, most in (
            ("A 2048² slice with layers", layered, "plain", plain, 1.5),
            ("50 pieces with a 2048² atlas", few, "that slice", plain, 3),
            ("500 pieces", many, "50 pieces", few, 10)):
        yield Row(work, against, ours[0] / theirs[0], most=most, rate=f"{ours[0]:.2f} s")
    yield Row("Memory of 50 pieces", "1 GB", few[1] / 1000, most=1, rate=f"{few[1]:.0f} MB")
