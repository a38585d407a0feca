"""Models like those that people download: a few large triangles under a large texture.

Each is written as an OBJ with its MTL and one PNG. This needs NumPy and oiiotool alone."""

import subprocess
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Patch(NamedTuple):
    """A grid of positions, and the left, bottom, width and height of its chart in the atlas."""
    grid: Array
    chart: tuple[float, float, float, float]


def clouds(side: int, seed: int, roughness: float = 0.6) -> Array:
    """Noise at all scales that wraps around, with a deviation of 1."""
    across, down = np.fft.rfftfreq(side, 1)[None], np.fft.fftfreq(side, 1)[:, None]
    spectrum = np.fft.rfft2(np.random.default_rng(seed).normal(size=(side, side)))
    noise = np.fft.irfft2(spectrum / (np.hypot(across, down) + 8 / side) ** (2 - roughness))
    return np.asarray(noise / noise.std())


def write_picture(path: Path, colors: Array) -> None:
    height, width = colors.shape[:2]
    plain = path.with_suffix(".ppm")
    plain.write_bytes(f"P6 {width} {height} 255\n".encode()
                      + (255 * colors + 0.5).astype(np.uint8).tobytes())
    subprocess.run(["oiiotool", plain, "-o", path], check=True)
    plain.unlink()


def subdivided(grid: Array, times: int) -> Array:
    """The same two triangles in each quadrilateral, each cut into times² smaller ones."""
    (i, j), (u, v) = np.divmod(np.indices([(n - 1) * times + 1 for n in grid.shape[:2]]), times)
    padded = np.pad(grid, ((0, 1), (0, 1), (0, 0)))
    beside = np.where((u > v)[..., None], padded[i + 1, j], padded[i, j + 1])
    most, least = np.maximum(u, v)[..., None] / times, np.minimum(u, v)[..., None] / times
    across = padded[i + 1, j + 1]
    return np.asarray((1 - most) * grid[i, j] + (most - least) * beside + least * across)


def mesh_of(patches: list[Patch]) -> tuple[Array, Array, NDArray[np.int64]]:
    """Vertices, their uv, and triangles that count from 1."""
    places, uvs, faces, count = [], [], [], 1
    for grid, (left, bottom, width, height) in patches:
        i, j = np.indices(grid.shape[:2])
        places.append(grid.reshape(-1, 3).round(7) + 0.0)
        uvs.append(np.stack([left + width * i / i.max(), bottom + height * j / j.max()], axis=2))
        index = count + i * grid.shape[1] + j
        a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
        faces.append(np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3))
        count += i.size
    vertices, triangles = np.concatenate(places), np.concatenate(faces)
    uv = np.concatenate([own.reshape(-1, 2) for own in uvs])
    corners = vertices[triangles - 1]
    has_area = (corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)
    return vertices, uv, triangles[has_area]


def write_model(path: Path, patches: list[Patch], colors: Array, finer: int = 0) -> Path:
    """NAME_fine.obj may get the same surface, so many times finer, with colours at its vertices."""
    colors = colors.clip(0, 1)
    write_picture(path.with_suffix(".png"), colors)
    path.with_suffix(".mtl").write_text(f"newmtl skin\nKd 1 1 1\nmap_Kd {path.stem}.png\n")
    vertices, uv, triangles = mesh_of(patches)
    with open(path, "w") as file:
        file.write(f"mtllib {path.stem}.mtl\nusemtl skin\n")
        np.savetxt(file, vertices, fmt="v %.7f %.7f %.7f")
        np.savetxt(file, uv, fmt="vt %.6f %.6f")
        np.savetxt(file, triangles.repeat(2, axis=1), fmt="f" + " %d/%d" * 3)
    if finer:
        fine = [Patch(subdivided(grid, finer), chart) for grid, chart in patches]
        vertices, uv, triangles = mesh_of(fine)
        column, row = ((np.abs(uv - [0, 1]) * len(colors)).astype(int) % len(colors)).T
        with open(path.with_stem(path.stem + "_fine"), "w") as file:
            np.savetxt(file, np.hstack([vertices, colors[row, column]]), "v" + " %.7f" * 6)
            np.savetxt(file, triangles, fmt="f %d %d %d")
    return path


def box(low: Array, high: Array, chart: Callable[[int], tuple[float, float, float, float]],
        cells: int = 1) -> list[Patch]:
    u, v = np.indices((cells + 1, cells + 1)) / cells
    sides = [np.roll(np.stack([0 * u + end, *((u, v) if end else (v, u))], axis=2), axis, axis=2)
             for axis in range(3) for end in (0, 1)]
    return [Patch(low + (high - low) * side, chart(i)) for i, side in enumerate(sides)]


def turned(radii: Array, heights: Array, around: int) -> Array:
    """A profile that is turned about z."""
    angles = 2 * np.pi * (np.arange(around + 1) % around / around)[:, None]
    return np.stack([radii * np.cos(angles), radii * np.sin(angles), heights + 0 * angles], axis=2)


def write_truck(folder: Path) -> Path:
    """14 parts that overlap, under 2048² texels of flat paint, sharp lettering and some dirt."""
    def at(*numbers: float) -> Array:
        return np.array(numbers, dtype=float)

    patches = box(at(-2.4, 0.5, -1.1), at(1.1, 2.6, 1.1),
                  lambda i: (0.01 + i % 3 / 3, 0.35 + i // 3 / 3, 0.31, 0.31), 4)
    patches += box(at(1, 0.55, -1), at(2.4, 1.9, 1), lambda i: (0.01 + i / 6, 0.19, 0.15, 0.15), 3)
    for k in range(8):
        corner = at(-2.45 + 0.6 * k, 0.35 + 1.2 * (k % 2), 1.05 * (-1) ** (k // 2) - 0.1)
        patches += box(corner, corner + at(0.25, 0.3, 0.2),
                       lambda i: (0.2 + k / 10, 0.01 + i / 35, 0.08, 0.025), 2)
    profile = np.linspace(-np.pi / 2, np.pi / 2, 10)
    wheel = turned(0.43 * np.cos(profile).round(9) ** 0.4, 0.15 * np.sin(profile), 40)
    patches += [Patch(wheel + at(x, 0.43, z), (0.01, 0.01, 0.17, 0.17))
                for x in (-1.4, 1.5) for z in (-1.02, 1.02)]
    y, x = np.indices((2048, 2048))
    colors = np.full((2048, 2048, 3), 0.93)
    colors[(y + 40 * np.sin(x / 150)) % 683 > 450] = 0.2, 0.45, 0.7
    letters = np.random.default_rng(1).random((128, 171)) > 0.5
    colors[letters[y // 16, x // 12] & (y % 683 // 110 == 2)] = 0.15, 0.4, 0.2
    colors[y > 1660] = 0.25
    return write_model(folder / "truck.obj", patches, colors + 0.012 * clouds(2048, 1)[..., None])


def write_fruit(folder: Path) -> Path:
    """A pear of 624 triangles, under 2048² mottled texels."""
    t = np.linspace(0, np.pi, 15)
    grid = turned(np.sin(t).round(9) * (0.55 + 0.2 * np.cos(t)), -np.cos(t), 24)[..., [1, 2, 0]]
    noise = clouds(2048, 2)[..., None]
    colors = [0.3, 0.4, 0.12] + noise * [0.08, 0.09, 0.03] + (noise > 1.7) * [0.3, 0.25, 0.2]
    return write_model(folder / "fruit.obj", [Patch(grid, (0.02, 0.1, 0.96, 0.8))], colors, 10)


def write_scan(folder: Path) -> Path:
    """A bent tube of 15,744 triangles, under 4096² texels with spots."""
    t = np.linspace(0, np.pi, 125)
    x, y, angle = turned(0.19 * np.sin(t).round(9) ** 0.5, -0.9 * np.cos(t), 64).transpose(2, 0, 1)
    grid = np.stack([(1.2 + y) * np.sin(angle), (1.2 + y) * np.cos(angle), -x], axis=2)
    noise = np.tile(clouds(1024, 3, 0.3), (4, 4))[..., None]
    colors = [0.8, 0.68, 0.2] + 0.02 * noise - (noise > 2) * [0.4, 0.42, 0.1]
    return write_model(folder / "scan.obj", [Patch(grid, (0.3, 0.02, 0.4, 0.96))], colors)


def write_cubes(folder: Path, count: int, repeats: float = 1) -> Path:
    """Separate cubes, each side of which shows all of 512² texels, so many times each way."""
    side = int(np.ceil(count ** (1 / 3) - 1e-9))
    lows = np.indices((side,) * 3).reshape(3, -1).T[:count].astype(float)
    patches = [patch for low in lows
               for patch in box(low, low + 0.8, lambda i: (0, 0, repeats, repeats))]
    colors = 0.5 + 0.2 * np.stack([clouds(512, seed) for seed in range(3)], axis=2)
    return write_model(folder / f"cubes_{count}_{repeats:g}.obj", patches, colors)
