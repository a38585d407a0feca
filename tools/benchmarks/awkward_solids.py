"""Solids in which a tree of triangles has a hard time."""
from pathlib import Path

import numpy as np

from peers import Array, Triangles


def strip(first: Triangles, second: Triangles) -> Triangles:
    """The triangles between two closed rows of vertices."""
    a, b = np.roll(first, -1), np.roll(second, -1)
    return np.concatenate([np.stack([first, a, b], axis=1), np.stack([first, b, second], axis=1)])


def perforated_plate(holes: int = 12, sides: int = 64) -> tuple[Array, Triangles]:
    """As a CAD program exports it: each hole is joined to the corners of its square by fans."""
    angles = 2 * np.pi * (np.arange(sides) + 0.5) / sides
    count = (holes + 1) ** 2
    places = [np.indices((holes + 1, holes + 1)).reshape(2, -1).T.astype(float)]
    top, rims = [], []
    for i, j in np.ndindex(holes, holes):
        places.append(0.3 * np.stack([np.cos(angles), np.sin(angles)], axis=1) + [i + 0.5, j + 0.5])
        rim = count + np.arange(sides)
        count += sides
        corners = np.array([(i + x) * (holes + 1) + j + y
                            for x, y in ((1, 1), (0, 1), (0, 0), (1, 0))])
        top.append(np.stack([np.roll(rim, -1), rim, np.repeat(corners, sides // 4)], axis=1))
        between_fans = np.roll(rim[::sides // 4], -1)
        top.append(np.stack([corners, np.roll(corners, -1), between_fans], axis=1))
        rims.append(rim[::-1])
    grid = np.arange((holes + 1) ** 2).reshape(holes + 1, -1)
    rims.append(np.concatenate([grid[:-1, 0], grid[-1, :-1], grid[:0:-1, -1], grid[0, :0:-1]]))
    flat, upper = np.concatenate(places), np.concatenate(top)
    return (np.concatenate([np.pad(flat, ((0, 0), (0, 1)), constant_values=z) for z in (0.6, 0)]),
            np.concatenate([upper, upper[:, ::-1] + count, *(strip(r + count, r) for r in rims)]))


def cylinder_of_slivers(sides: int = 512) -> tuple[Array, Triangles]:
    """Each side is two triangles of its whole length, and each end is a fan."""
    angles = 2 * np.pi * np.arange(sides) / sides
    rim = np.arange(sides)
    ends = [np.stack([np.cos(angles), np.sin(angles), np.full(sides, z)], axis=1) for z in (0, 4)]
    fan = np.stack([rim, np.roll(rim, -1), np.full(sides, sides)], axis=1)
    return (np.concatenate([ends[0], [[0, 0, 0]], ends[1], [[0, 0, 4]]]),
            np.concatenate([fan[:, ::-1], fan + sides + 1, strip(rim, rim + sides + 1)]))


def lattice(cells: int = 8, period: int = 5) -> tuple[Array, Triangles]:
    """Square struts along all three axes, with about as many triangles as the bunny."""
    size = cells * period + 2
    is_solid = np.pad((np.indices((size,) * 3) % period < 2).sum(axis=0) >= 2, 1)
    quads = []
    for axis in range(3):
        across, up = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
        steps = is_solid.astype(int) - np.roll(is_solid, 1, axis=axis)
        for step in (-1, 1):
            square = np.array([0 * up, across, across + up, up])[::-step]
            quads.append(np.argwhere(steps == step)[:, None] + square)
    vertices, index = np.unique(np.concatenate(quads).reshape(-1, 3), axis=0, return_inverse=True)
    return vertices.astype(float), index.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def write_ring(around: int, across: int, path: Path, hole: int = 40) -> None:
    """A bumpy torus with vertex colours, less so many triangles."""
    i, j = (index.ravel() for index in np.indices((around, across)))
    a, b = 2 * np.pi * i / around, 2 * np.pi * j / across
    radius = 1 + 0.15 * np.sin(7 * a) * np.sin(5 * b)
    out = 2 + radius * np.cos(b)
    places = np.stack([out * np.cos(a), out * np.sin(a), radius * np.sin(b)], axis=1)
    p, q, r, s = ((i + x) % around * across + (j + y) % across + 1
                  for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
    with open(path, "w") as file:
        np.savetxt(file, np.hstack([places, 0.5 + 0.5 * np.sin(3 * places)]), fmt="v" + " %.7f" * 6)
        np.savetxt(file, np.stack([p, q, r, p, r, s], 1).reshape(-1, 3)[hole:], fmt="f %d %d %d")


def assembly(side: int = 5) -> tuple[Array, Triangles]:
    """Many separate parts: bolts of slivers, each in the hole of a plate of its own."""
    bolt, plate = cylinder_of_slivers(48), perforated_plate(1, 32)
    vertices: list[Array] = []
    triangles = []
    for low in np.ndindex(side, side, side):
        for own, faces in ((bolt[0] * [0.25, 0.25, 0.2] + 0.5 * np.array([1, 1, 0]), bolt[1]),
                           (plate[0] * [1, 1, 0.5], plate[1])):
            triangles.append(faces + sum(map(len, vertices)))
            vertices.append(own + 1.1 * np.array(low))
    return np.concatenate(vertices), np.concatenate(triangles)
