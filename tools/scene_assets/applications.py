"""The examples for warp, deform, flatten and morph."""

import numpy as np
from PIL import Image, ImageDraw

from scene_assets.shapes import SCENES, Array, Faces, blend, linear, quad_sphere, write_obj


def grid(steps: int) -> tuple[Array, Array, Faces]:
    """The x and y of a square from -1 to 1, and its quads."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, steps + 1)] * 2)
    lows = [row * (steps + 1) + column for row in range(steps) for column in range(steps)]
    return x.ravel(), y.ravel(), [[i, i + 1, i + steps + 2, i + steps + 1] for i in lows]


def make_lighthouse() -> None:
    """Drawn at four times its size, for smooth edges."""
    x, y = np.meshgrid(np.arange(1920) / 4, np.arange(1440) / 4)
    colors = blend(["1b2a6b", "5b4b9e", "e0708c", "ffb86b", "ffe3a3"], y / 250)
    colors[np.hypot(x - 385, y - 215) < 42] = [1, 0.96, 0.8]
    waves = np.sin(900 / (np.abs(y - 250) + 22) + 0.9 * np.sin(x / 19 + y / 3)) > 0.6
    sea = blend(["2b7fa8", "0d3b66"], (y - 250) / 110) + 0.13 * waves[..., None]
    picture = Image.fromarray((255 * np.where(y[..., None] > 250, sea, colors)).astype(np.uint8))

    def draw(color: str, *corners: tuple[float, float]) -> None:
        ImageDraw.Draw(picture).polygon([(4 * a, 4 * b) for a, b in corners], fill=color)

    for band in range(6):
        top, half = 110 + 30 * band, 20 + 2.5 * band
        draw("#f7f2e8" if band % 2 else "#d7263d", (200 - half, top), (200 + half, top),
             (202.5 + half, top + 30), (197.5 - half, top + 30))
        if band % 2:
            draw("#20243a", (195, top + 8), (205, top + 8), (205, top + 23), (195, top + 23))
    draw("#ffe45e", (186, 76), (214, 76), (214, 104), (186, 104))
    draw("#20243a", (172, 102), (228, 102), (224, 110), (176, 110))
    draw("#20243a", (200, 54), (221, 78), (179, 78))
    draw("#2e2a3d", (95, 325), (130, 296), (160, 286), (245, 288), (275, 303), (310, 325))
    picture.resize((480, 360), Image.Resampling.BOX).save(SCENES / "warp/lighthouse.png",
                                                          optimize=True)


def make_koi() -> None:
    """A fish along x, a cage of quads around it, and the cage bent into an S."""
    shell, faces = quad_sphere(22)
    along = 1 - 2 * np.arccos(shell[:, 0]) / np.pi
    turn = np.arctan2(shell[:, 1], shell[:, 2])
    tip = np.minimum(1, 12 * (along + 1))
    body = np.sqrt(np.maximum(0, 1 - along)) * np.maximum(0, along + 0.8) ** 1.1
    tail = 0.3 * np.exp(-((along + 0.93) / 0.19) ** 2)
    fins = 0.1 * np.exp(-((along - 0.05) / 0.2) ** 2) * np.sin(turn) ** 40 * (turn > 0)
    rim = np.sqrt(1 - along ** 8)
    x = np.maximum(along, -0.92) + 0.12 * (along < -0.6) * (along + 0.6) * np.sin(turn) ** 2 * tip
    y = (0.36 * body + 0.04 * rim + tail * tip + fins) * np.sin(turn)
    z = (0.22 * body + 0.018 * rim) * np.cos(turn)
    patches = np.sin(9 * x + 3 * np.sin(8 * y)) + 0.7 * np.sin(13 * y + 4 * x)
    colors = blend(["fbf7ef", "fbf7ef", "ff7a1a", "e8380d"], 0.5 + 0.8 * patches)
    colors[np.hypot(x - 0.78, y - 0.06) < 0.04] = 0.05
    write_obj("deform/koi.obj", np.column_stack([x, y, z, linear(colors)]), faces)

    rings = 7
    cage = np.array([[a, b, c] for a in np.linspace(-1.1, 1.1, rings)
                     for b, c in ((-0.5, -0.3), (0.5, -0.3), (0.5, 0.3), (-0.5, 0.3))])
    quads = [[4 * i + j, 4 * i + (j + 1) % 4, 4 * i + 4 + (j + 1) % 4, 4 * i + 4 + j]
             for i in range(rings - 1) for j in range(4)]
    quads += [[3, 2, 1, 0], [4 * rings - 4 + j for j in range(4)]]
    write_obj("deform/cage.obj", cage, quads)
    angle, radius = cage[:, 0] * 1.05, 0.95 + cage[:, 1]
    write_obj("deform/leaping.obj", np.column_stack(
        [radius * np.sin(angle), radius * np.cos(angle) - 0.75, cage[:, 2]]), quads)


def make_mask() -> None:
    """A face with two eyeholes."""
    a, b, faces = grid(44)
    x, y = 0.75 * a * np.sqrt(1 - 0.4 * b * b), b * np.sqrt(1 - 0.4 * a * a)
    for side in (-0.3, 0.3):
        reach = np.hypot((x - side) / 0.17, (y - 0.25) / 0.09)
        cut = [face for face in faces if reach[face].mean() < 1]
        faces = [face for face in faces if face not in cut]
        rim = np.unique(cut)
        x[rim], y[rim] = side + (x[rim] - side) / reach[rim], 0.25 + (y[rim] - 0.25) / reach[rim]

    def bump(across: float, up: float, width: float, height: float) -> Array:
        return np.exp(-((np.abs(x) - across) / width) ** 2 - ((y - up) / height) ** 2)

    lips = bump(0, -0.47, 0.22, 0.04) + bump(0, -0.58, 0.18, 0.05)
    z = (0.75 * np.sqrt(1.3 - (x / 0.75) ** 2 - y * y) + 0.2 * bump(0, -0.15, 0.11, 0.14)
         + 0.08 * bump(0, 0.1, 0.07, 0.2) + 0.06 * bump(0.3, 0.45, 0.22, 0.08) + 0.07 * lips
         + 0.06 * bump(0.38, -0.15, 0.18, 0.18))
    used = {vertex: i for i, vertex in enumerate(np.unique(faces))}
    write_obj("flatten/mask.obj", np.column_stack([x, y, z])[list(used)],
              [[used[i] for i in face] for face in faces])


def make_whirl() -> None:
    """A square of triangles, and the same with its middle turned by half a turn."""
    x, y, quads = grid(40)
    faces = [face for a, b, c, d in quads for face in ([a, b, c], [a, c, d])]
    ease = np.clip((np.hypot(x, y) - 0.1) / 0.9, 0, 1)
    for name, turn in (("calm", 0), ("whirl", np.pi)):
        place = (x + 1j * y) * np.exp(1j * turn * (1 - ease) ** 2)
        write_obj(f"morph/{name}.obj", np.column_stack([place.real, place.imag, 0 * x]), faces,
                  uvs=np.column_stack([x + 1, y + 1]) / 2)


MAKERS = (make_lighthouse, make_koi, make_mask, make_whirl)
