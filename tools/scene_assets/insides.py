"""Pictures that stand in for photographs of cuts and materials, and the fruit that they fill."""

import itertools

import numpy as np
from PIL import Image

from scene_assets.shapes import SCENES, Array, blend, quad_sphere, unit, write_obj


def mottle(size: int, waves: int, seed: int, rows: int = 0) -> Array:
    """A square of noise from about -1 to 1, with so many ups and downs across it and down it."""
    coarse = np.random.default_rng(seed).normal(0, 0.5, (rows or waves, waves)).astype(np.float32)
    return np.array(Image.fromarray(coarse).resize((size, size), Image.BICUBIC), dtype=np.float64)


def cells(u: Array, v: Array, seed: int) -> tuple[Array, Array, Array]:
    """Voronoi cells of about unit size: the distance to a wall, a random share for each cell, and
    the offset from its site along u."""
    table = np.random.default_rng(seed).random((256, 256, 3))
    first, second, share, offset = (np.full(u.shape, 9.0) for _ in range(4))
    for i, j in itertools.product((-1, 0, 1), repeat=2):
        x, y = np.floor(u).astype(int) + i, np.floor(v).astype(int) + j
        site = table[x % 256, y % 256]
        distance = np.hypot(u - x - site[..., 0], v - y - site[..., 1])
        share = np.where(distance < first, site[..., 2], share)
        offset = np.where(distance < first, u - x - site[..., 0], offset)
        first, second = np.minimum(first, distance), np.clip(distance, first, second)
    return second - first, share, offset


def step(low: float, high: float, x: Array) -> Array:
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


def over(under: Array, color: "Array | str", cover: Array) -> Array:
    own = blend([color], np.zeros(1)) if isinstance(color, str) else color
    return under + (own - under) * np.clip(cover, 0, 1)[..., None]


def save(name: str, srgb: Array) -> None:
    pixels = (255 * np.clip(srgb, 0, 1)).round().astype(np.uint8)
    Image.fromarray(pixels).save(SCENES / "assets" / name, quality=90, subsampling=0)


def table_top(size: int) -> tuple[Array, Array, Array, Array]:
    """Coordinates in which a cut has a radius of 1 and lies off centre: x, y, radius and angle."""
    x, y = np.meshgrid(np.linspace(-1.1, 1.2, size), np.linspace(-1.1, 1.2, size))
    return x, y, np.hypot(x, y), np.arctan2(y, x)


def photograph(name: str, cut: Array) -> None:
    """Saves a cut as it would lie on white paper, with a soft shadow."""
    x, y, radius, _ = table_top(len(cut))
    shadow = step(1.12, 0.9, np.hypot(x - 0.05, y - 0.06))
    paper = over(np.full(cut.shape, 0.97), "8d8a88", 0.7 * shadow)
    save(name, over(paper, cut, step(1.002, 0.998, radius)))


def write_fruit(name: str, stretch: float) -> None:
    """A ball along z with a material. From either end, its skin is a disc in the texture."""
    shell, faces = quad_sphere(16)
    from_pole = np.arccos(np.abs(shell[:, 2:])) / (np.pi / 2)
    write_obj(f"assets/{name}.obj", shell * [1, 1, stretch], faces,
              uvs=0.5 + 0.48 * from_pole * unit(shell[:, :2] + 1e-12), texture=f"{name}.jpg")


def make_melon() -> None:
    write_fruit("melon", 1.12)
    size = 768
    angle = np.arctan2(*np.meshgrid(np.linspace(-1, 1, size), np.linspace(-1, 1, size))[::-1])
    ragged = 0.6 * mottle(size, 40, 1) + 0.45 * mottle(size, 130, 2)
    stripes = 0.5 + 0.5 * np.tanh(2.2 * (np.sin(15 * angle) + ragged))
    save("melon.jpg", blend(["0c3514", "17511c", "4f9434", "86bb55"],
                            0.85 * stripes + 0.2 * ragged))


def make_melon_cut() -> None:
    size = 768
    x, y, radius, angle = table_top(size)
    wander = mottle(size, 22, 1) + 0.5 * mottle(size, 70, 2)
    walls, shade, _ = cells(75 * x + wander, 75 * y + mottle(size, 90, 3), 4)
    fibres = cells(13 * radius + 0.5 * wander, 26 * angle + mottle(size, 30, 5), 6)[0]
    veins = np.exp(-((radius - 0.3 - 0.1 * np.cos(3 * angle) + 0.025 * wander) / 0.035) ** 2)
    light = (0.36 + 0.15 * (shade - 0.5) + 0.1 * step(0.3, 0, walls) + 0.07 * mottle(size, 150, 7)
             + 0.06 * mottle(size, 40, 8) + 0.06 * mottle(size, 10, 9) + 0.09 * veins
             + 0.09 * step(0.2, 0, fibres) * step(0.3, 0.7, radius)
             + 0.12 * step(0.6, 0.88, radius))
    cut = blend(["b80f22", "dc2231", "f0444a", "fb8078", "ffc0b0"], light)
    cut = over(cut, "ffd0c8", 0.5 * step(0.85, 1.4, mottle(size, 380, 10)))
    rind = blend(["f56a60", "f5a690", "f3e4c2", "e6efbe", "cfe59c", "9cc862", "2f6b22"],
                 (radius + 0.012 * wander * step(0.97, 0.85, radius) - 0.83) / 0.17)
    cut = over(cut, rind * (0.97 + 0.05 * shade[..., None]),
               step(0.79, 0.86, radius + 0.012 * wander))
    random = np.random.default_rng(4)
    for seed in range(36):
        around = 2 * np.pi * (seed + random.uniform(-0.3, 0.3)) / 36
        reach = (0.33, 0.62, 0.48)[seed % 3] + random.uniform(-0.04, 0.04)
        lean, length = around + random.uniform(-0.45, 0.45), random.uniform(0.03, 0.05)
        dx, dy = x - reach * np.cos(around), y - reach * np.sin(around)
        along = (dx * np.cos(lean) + dy * np.sin(lean)) / length
        across = (dy * np.cos(lean) - dx * np.sin(lean)) / length
        drop = np.hypot(along, across / (0.55 + 0.2 * np.clip(along, -1, 1)))
        cut = over(cut, "9c0c1c", 0.6 * step(1.75, 0.9, drop + 0.2 * wander))
        if seed % 7 == 3:
            cut = over(cut, "f6cfa0", 0.9 * step(0.75, 0.55, drop))
            continue
        cut = over(cut, blend(["1a0c0a", "2c120d", "5e2413"], drop ** 3), step(1.06, 0.92, drop))
        cut = over(cut, "a8948e", 0.5 * step(0.4, 0, np.hypot(0.5 * along - 0.1, across + 0.2)))
    photograph("melon_cut.jpg", cut)


def make_orange() -> None:
    write_fruit("orange", 0.95)
    size = 512
    u, v = np.meshgrid(np.linspace(0, 110, size), np.linspace(0, 110, size))
    pores = cells(u, v, 1)[0]
    save("orange.jpg", blend(["e2660a", "f58410", "fda424"],
                             0.6 - 0.35 * step(0.35, 0.8, pores) + 0.18 * mottle(size, 12, 2)))


def make_orange_cut() -> None:
    size = 640
    x, y, radius, angle = table_top(size)
    wander = mottle(size, 12, 1) + 0.3 * mottle(size, 60, 2)
    turns = (angle + 0.09 * np.sin(3 * angle + 1) + 0.05 * np.sin(5 * angle)) / (2 * np.pi) * 11
    turns += 0.02 * wander / (radius + 0.2)
    aside = (turns % 1 - 0.5) * 2 * np.pi / 11 * radius
    # The soft minimum of the distances from a segment's walls rounds its corners.
    gaps = [np.pi / 11 * radius - np.abs(aside), 0.86 + 0.008 * wander - radius,
            radius - 0.09 + 0.02 * wander]
    inside = -0.014 * np.logaddexp.reduce(-np.array(gaps) / 0.014)
    walls, shade, offset = cells(38 * aside / (0.45 + 0.7 * radius) + 20 * np.floor(turns % 11)
                                 + 0.5 * mottle(size, 40, 3), 7.5 * radius + 0.3 * wander, 4)
    pulp = blend(["e56a02", "f68a08", "fda81e", "ffc85a", "ffe9b0"],
                 0.27 + 0.22 * (shade - 0.5) + 0.2 * step(0.16, 0, walls) + 0.12 * offset
                 + 0.07 * mottle(size, 200, 5) + 0.07 * wander + 0.2 * step(0.035, 0, inside))
    pulp = over(pulp, "fff4d8", 0.7 * step(0.7, 1.2, mottle(size, 260, 6)) * step(0.1, 0.4, offset))
    peel = blend(["fdf1cf", "fdeebe", "fdd668", "fba81c", "f0800c"],
                 (radius - 0.87) / 0.13 + 0.06 * mottle(size, 160, 7))
    peel = over(peel, "e88f10", 0.6 * step(0.4, 0.7, cells(48 * x, 48 * y, 8)[0])
                * step(0.93, 0.97, radius))
    peel = over(peel, "e9c888", step(0.07, 0.02, radius) * (0.5 + mottle(size, 110, 9)))
    photograph("orange_cut.jpg", over(peel, pulp, step(0, 0.009, inside)))


def make_granite() -> None:
    size = 384
    u, v = np.meshgrid(np.linspace(0, 1, size), np.linspace(0, 1, size))
    u, v = (w + 0.012 * mottle(size, 30, seed) + 0.005 * mottle(size, 110, seed + 1)
            for w, seed in ((u, 1), (v, 3)))
    stone = blend(["8a8584", "b9b2ad", "e6ded5", "dcc0ae", "d39c86", "c07f6a"],
                  cells(22.0 * u, 22.0 * v, 5)[1] + 0.1 * mottle(size, 80, 6))
    stone = over(stone, "6f6c6d", 0.8 * (cells(47.0 * u, 47.0 * v, 7)[1] > 0.86))
    stone = over(stone, "1d1b1d", 0.95 * (cells(58.0 * u, 58.0 * v, 8)[1]
                                          + 0.2 * mottle(size, 18, 9) > 0.88))
    save("granite.jpg", stone * (1 + 0.07 * mottle(size, 220, 10)[..., None]))


def make_wood() -> None:
    size = 512
    across = (np.linspace(0, 1, size) + 0.016 * mottle(size, 5, 1, 3)
              + 0.008 * mottle(size, 22, 2, 2))
    ring = 19 * across % 1
    late = ring ** 2.5 * step(1, 0.88, ring)
    save("wood.jpg", blend(["e9c48e", "d6a466", "b17a42", "7c4a24"],
                           0.2 + 0.55 * late + 0.12 * mottle(size, 260, 3, 14)
                           + 0.1 * mottle(size, 14, 4, 2)
                           + 0.3 * step(0.6, 1.1, mottle(size, 340, 5, 45))))


MAKERS = (make_melon, make_melon_cut, make_orange, make_orange_cut, make_granite, make_wood)
