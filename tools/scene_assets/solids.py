"""The closed meshes of the example scenes, with their data."""

import itertools

import numpy as np
from PIL import Image

from scene_assets.shapes import (SCENES, Array, Faces, blend, linear, quad_sphere, surface_net,
                                 unit, write_obj)

GOLDEN_RATIO = (1 + 5 ** 0.5) / 2


def faces_towards(vertices: Array, directions: Array) -> Faces:
    """The face of a convex solid that lies farthest in each direction."""
    faces = []
    for direction in unit(directions):
        heights = vertices @ direction
        face = np.flatnonzero(heights > heights.max() - 1e-6)
        spokes = vertices[face] - vertices[face].mean(axis=0)
        angles = np.arctan2(np.cross(spokes[0], spokes) @ direction, spokes @ spokes[0])
        faces.append(face[np.argsort(angles)].tolist())
    return faces


def icosahedron_and_dual() -> tuple[Array, Array]:
    corners = unit(np.array([np.roll([0, a, b * GOLDEN_RATIO], turn) for turn in range(3)
                             for a in (-1, 1) for b in (-1, 1)]))
    centres = [a + b + c for a, b, c in itertools.combinations(corners, 3)
               if min(a @ b, b @ c, c @ a) > 0.4]
    return corners, unit(np.array(centres))


def make_pentagons() -> None:
    """Three faces of a dodecahedron around a vertex on the z axis."""
    directions, vertices = icosahedron_and_dual()
    faces = [face for face in faces_towards(vertices, directions) if 0 in face]
    up = unit(np.cross(vertices[0], np.cross(vertices[faces[0]].sum(axis=0), vertices[0])))
    vertices = vertices @ np.array([np.cross(up, vertices[0]), up, vertices[0]]).T
    used = sorted({i for face in faces for i in face})
    write_obj("assets/pentagons.obj", vertices[used],
              [[used.index(i) for i in face] for face in faces])


def make_ball() -> None:
    """A truncated icosahedron: twelve pentagons and twenty hexagons, with vertex colours."""
    corners, centres = icosahedron_and_dual()
    vertices = unit(np.array([2 * a + b for a, b in itertools.permutations(corners, 2)
                              if a @ b > 0.4]))
    shade = 0.5 + 0.5 * np.sin(vertices @ [3.1, 1.7, -2.2] + 2 * np.sin(4 * vertices[:, 1]))
    colors = linear(blend(["1446a0", "19b5c4", "f5efe0", "ff9f1c", "e8384f"], shade))
    write_obj("assets/ball.obj", np.hstack([vertices, colors]),
              faces_towards(vertices, np.vstack([corners, centres])))


def make_geode() -> None:
    """A lumpy stone around a cavity, with a number on each vertex."""
    shell, faces = quad_sphere(18)
    x, y, z = shell.T
    lumps = np.sin(4 * x + 1) * np.sin(3 * y) + 0.7 * np.cos(5 * z + 2 * y)
    outer = shell * (1 + 0.04 * lumps)[:, None]
    inner = shell * (0.36 - 0.02 * lumps)[:, None] + [0.05, 0, -0.05]
    write_obj("assets/geode.obj", np.vstack([outer, inner]),
              faces + [[i + len(shell) for i in face] for face in faces])
    values = np.concatenate([0.42 + 0.33 * np.sin(6 * x + 2 * z) * np.cos(5 * y - z), 1 + 0 * x])
    np.savetxt(SCENES / "assets/geode.csv", values, fmt="%.3f", header="heat", comments="")


def make_knot() -> None:
    """A trefoil of quads, with stripes of colour that wind around it."""
    along, around = 144, 24
    t, s = (grid.reshape(-1, 1) * 2 * np.pi for grid in np.meshgrid(
        np.arange(along) / along, np.arange(around) / around, indexing="ij"))

    def centre(t: Array) -> Array:
        return np.hstack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t),
                          -1.25 * np.sin(3 * t)]) / 3

    tangent = unit(centre(t + 1e-4) - centre(t - 1e-4))
    side = unit(np.cross(tangent, [0, 0, 1]))
    vertices = centre(t) + 0.215 * (np.cos(s) * side + np.sin(s) * np.cross(tangent, side))
    stops = ["ff3d5a", "ff9f1c", "ffe45e", "19c49b", "1e6fe0", "8a3ffc", "ff3d5a"]
    colors = linear(blend(stops, ((s + 3 * t) / (2 * np.pi) % 1).ravel()))
    quad = ((0, 0), (0, 1), (1, 1), (1, 0))
    faces = [[(i + a) % along * around + (j + b) % around for a, b in quad]
             for i in range(along) for j in range(around)]
    write_obj("assets/knot.obj", np.hstack([vertices, colors]), faces)


def make_agate() -> None:
    """An egg whose uv wander without a seam, and a banded texture for it."""
    shell, faces = quad_sphere(20)
    x, y, z = shell.T
    girth = 0.8 - 0.1 * y
    uvs = np.stack([0.5 + 0.3 * np.sin(2.4 * y + 1.5 * x * z + 0.4) + 0.17 * np.sin(4 * x + 3 * z),
                    0.5 + 0.3 * x + 0.15 * np.sin(4 * z + 2 * y)], axis=1)
    write_obj("assets/agate.obj", np.stack([girth * x, y, girth * z], axis=1), faces, uvs=uvs)
    u, v = np.meshgrid(np.linspace(0, 1, 512), np.linspace(0, 1, 512))
    wave = u + 0.015 * np.sin(19 * v + 7 * u) + 0.004 * np.sin(53 * v - 20 * u)
    bands = blend(["0b2545", "13678a", "45c4b0", "f2f0e4", "0f5c7a", "0b2545", "2a9d8f", "f2f0e4",
                   "f4a340", "c8461f", "f7e3c0", "7a1f1f", "e76f31", "f2f0e4", "13678a"], wave)
    lines = 1 - 0.22 * np.sin(110 * wave + 2 * np.sin(31 * wave)) ** 8
    picture = Image.fromarray((255 * bands * lines[..., None]).round().astype(np.uint8))
    picture.save(SCENES / "assets/agate.png", optimize=True)


def make_hand() -> None:
    """Fingers that lie close together, of which two are hot and the rest cold."""
    fingers = [((-0.27, -0.05), (-0.35, 0.7)), ((-0.08, 0), (-0.1, 0.82)),
               ((0.11, 0), (0.15, 0.74)), ((0.29, -0.1), (0.38, 0.52)),
               ((-0.2, -0.55), (-0.66, 0.02))]
    palm = [((x, -0.12), (0.55 * x, -0.68)) for x in (-0.22, -0.07, 0.08, 0.23)]

    def from_bones(points: Array) -> Array:
        distances = []
        for ends, radius in zip(fingers + palm, [0.074] * 5 + [0.11] * 4):
            start, end = np.pad(ends, ((0, 0), (0, 1)))
            along = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            gaps = points - start - along[..., None] * (end - start)
            distances.append(np.linalg.norm(gaps, axis=-1) - radius)
        return np.array(distances)

    vertices, quads = surface_net(
        lambda points: -0.012 * np.logaddexp.reduce(-from_bones(points) / 0.012), 0.0283)
    write_obj("assets/hand.obj", vertices,
              [triangle for a, b, c, d in quads for triangle in ([a, b, c], [a, c, d])])
    is_hot = np.isin(from_bones(vertices).argmin(axis=0), (1, 3)) & (vertices[:, 1] > 0.1)
    np.savetxt(SCENES / "assets/hand.csv", is_hot, fmt="%d", header="heat", comments="")


MAKERS = (make_pentagons, make_ball, make_geode, make_knot, make_agate, make_hand)
