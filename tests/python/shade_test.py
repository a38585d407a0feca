"""Normal maps for n-gons, decoded as glTF and MikkTSpace say, and held against Faces."""
from pathlib import Path

import cevian
import mitsuba as mi
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from files import Gltf, command, write_gltf, write_png
from shapes import CUBE, QUADS, SQUARE, layer, read_exr, torus

pytestmark = pytest.mark.usefixtures("here")

STEPS = 7
# Bent quads, on which triangles miss by many degrees.
RING, RING_QUADS = torus(STEPS)
RING = RING + np.random.default_rng(1).normal(0, 0.1, RING.shape)
RING_UV = (np.indices((STEPS, STEPS)).reshape(2, -1).T[:, None] + SQUARE).reshape(-1, 2) / STEPS
FACES = cevian.Faces(RING, RING_QUADS)
NORMALS = FACES.normals(180)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def degrees(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def miss(shown, wanted, triangles):
    """What 99% of the area stays within."""
    areas = np.linalg.norm(np.cross(*np.moveaxis(np.diff(triangles, axis=1), 1, 0)), axis=-1)
    misses = degrees(shown, wanted)
    return np.percentile(misses, 99, weights=areas[:, None] + 0 * misses, method="inverted_cdf")


def sample(image, uv):
    """Bilinear and repeating, with v downwards as in glTF."""
    size = np.array(image.shape[1::-1])
    first, rest = np.divmod(uv * size - 0.5, 1)
    total = 0
    for step in SQUARE:
        x, y = np.moveaxis((first + step).astype(int) % size, -1, 0)
        total = total + image[y, x, :3] * np.where(step, rest, 1 - rest).prod(-1, keepdims=True)
    return total


def blended(corners):
    """From (triangles, 3, channels) to random places in the triangles, the same in each call."""
    return np.random.default_rng(2).dirichlet([1, 1, 1], (len(corners), 100)) @ corners


def decoded(normals, tangents, uv, image):
    normal, tangent, texel = blended(normals), blended(tangents), 2 * sample(image, blended(uv)) - 1
    bitangent = np.cross(normal, tangent[..., :3]) * tangent[..., 3:]
    return unit(texel[..., :1] * tangent[..., :3] + texel[..., 1:2] * bitangent
                + texel[..., 2:] * normal)


def shown_by(baked):
    return decoded(baked.normals, baked.tangents, baked.uv * [1, -1], baked.image)


def wanted_on(triangles, vertices, faces, normals):
    """The normals of Faces, on triangles that are found by their corners' positions."""
    own = vertices[faces.triangles]
    which = np.linalg.norm(triangles.mean(1)[:, None] - own.mean(1), axis=-1).argmin(1)
    sides = own[which, 1:] - own[which, :1]
    u, v = np.einsum("tkc,tpk->ctp", np.linalg.pinv(sides), blended(triangles) - own[which, :1])
    return unit(faces.interpolate(which[:, None], u, v, normals, rate="corner"))


def miss_of(baked, vertices=RING, faces=FACES, normals=NORMALS):
    triangles = vertices[faces.corner_vertices[baked.triangle_corners]]
    return miss(shown_by(baked), wanted_on(triangles, vertices, faces, normals), triangles)


def bevelled_prism(sides=5, bevel=0.02):
    """With large caps, and narrow faces between them and its walls."""
    angles = 2 * np.pi * (np.arange(sides) / sides)[:, None] + [-bevel, bevel]
    ring = np.column_stack([np.cos(angles.ravel()), np.sin(angles.ravel())])
    levels = [(1 - bevel, -0.5), (1, bevel - 0.5), (1, 0.5 - bevel), (1 - bevel, 0.5)]
    vertices = np.array([[*(radius * point), z] for radius, z in levels for point in ring])
    n = len(ring)
    walls = [[n * k + i, n * k + (i + 1) % n, n * k + n + (i + 1) % n, n * k + n + i]
             for k in range(3) for i in range(n)]
    return vertices, [list(range(n))[::-1], list(range(3 * n, 4 * n)), *walls]


def write_polygons(name, vertices, faces, uv=None, normals=None, before=()):
    """`before` has lines to put before some of the faces."""
    lines = [f"{key} {' '.join(map(str, row))}" for key, rows in
             (("v", vertices), ("vt", uv), ("vn", normals)) if rows is not None for row in rows]
    corner = 0
    for number, face in enumerate(faces):
        lines += [dict(before).get(number, ""), "f"]
        for vertex in face:
            corner += 1
            indices = [vertex + 1] + ["" if rows is None else corner for rows in (uv, normals)]
            lines[-1] += " " + "/".join(map(str, indices)).rstrip("/")
    Path(name).write_text("\n".join(lines))
    return name


def primitives_in(name):
    """Each with its material, its attributes by triangle, and the normals that an engine shows."""
    file = Gltf(name)
    for primitive in (own for node in file["nodes"] for own in file.primitives(node)):
        arrays = {key: rows.reshape(-1, 3, rows.shape[1])
                  for key, rows in file.corners(primitive).items()}
        material = file["materials"][primitive["material"]]
        shown = blended(arrays["NORMAL"])
        if use := material.get("normalTexture"):
            texture = file["textures"][use["index"]]
            assert set(file["samplers"][texture["sampler"]].values()) == {10497}  # It repeats.
            image = np.array(mi.Bitmap(file["images"][texture["source"]]["uri"]))
            assert image.dtype == np.uint16 and use.keys() <= {"index", "texCoord"}
            shown = decoded(arrays["NORMAL"], arrays["TANGENT"],
                            arrays[f"TEXCOORD_{use.get('texCoord', 0)}"], image / 65535)
        yield material, arrays, shown


MIRRORED = np.column_stack([abs(RING_UV[:, 0] - 3 / STEPS), RING_UV[:, 1]])


@pytest.mark.parametrize("uv, is_kept", [
    (None, False), (RING_UV, True), (RING_UV * [-1, 1], True), (0.9 * RING_UV + [-7.4, 0.6], True),
    (MIRRORED, False), (1000 * RING_UV, False), (RING_UV / 100, False), (0 * RING_UV, False)])
def test_the_map_shades_whole_faces_and_keeps_uv_that_serve(uv, is_kept):
    baked = FACES.bake_normal_map(NORMALS, uv, size=512)
    assert baked.keeps_uv == is_kept and baked.image.shape == (512, 512, 3)
    if is_kept:
        assert_array_equal(baked.uv, uv[baked.triangle_corners])
    assert miss_of(baked) < 0.5 and baked.error_without > 10
    assert baked.error == pytest.approx(miss_of(baked), rel=0.3)


def test_tangents_are_those_of_blender():
    # A fan around the first vertex, whose last three triangles are mirrored in uv.
    vertices = [[0, 0, 0.5], [1, 0, 0], [0.3, 1, 0], [-1, 0.4, 0.2], [-0.6, -1, 0], [0.5, -0.8, 0]]
    uv = np.array([[0, 0], [0.9, 0.3], [0.1, 0.8], [-0.7, 0.2], [-0.1, 0.9], [0.6, 0.5]])
    faces = cevian.Faces(vertices, [[0, i, i % 5 + 1] for i in range(1, 6)])
    normals = unit(np.add(vertices, [0.2, 0, 1.5]))
    baked = faces.bake_normal_map(normals[faces.corner_vertices], uv[faces.corner_vertices])
    assert baked.image is None and baked.keeps_uv
    # From Mesh.calc_tangents() in Blender 4.5, for the first two corners of each triangle.
    expected = [[0.963, -0.25, -0.096, 1], [0.719, -0.389, -0.575, 1],
                [0.963, -0.25, -0.096, 1], [0.949, -0.291, -0.122, 1],
                [0.974, -0.203, -0.097, -1], [0.708, -0.537, 0.459, -1],
                [0.974, -0.203, -0.097, -1], [0.9, -0.432, -0.048, -1],
                [0.974, -0.203, -0.097, -1], [0.925, 0.173, -0.339, -1]]
    order = np.argsort(baked.triangle_corners, axis=1)[:, :2, None]
    found = np.take_along_axis(baked.tangents, order, 1)
    assert_allclose(found.reshape(-1, 4), expected, atol=1e-3)


def test_faces_that_need_no_correction_share_one_blank_texel():
    vertices = np.vstack([RING, 10 * CUBE])
    faces = cevian.Faces(vertices, np.vstack([RING_QUADS, QUADS + len(RING)]))
    normals = np.vstack([NORMALS, cevian.Faces(CUBE, QUADS).normals()])
    baked = faces.bake_normal_map(normals, size=512)
    assert np.ptp(baked.uv[-12:], axis=(0, 1)).max() <= 1.001 / 512
    assert degrees(shown_by(baked)[-12:], baked.normals[-12:, :1]).max() < 1e-4
    assert miss_of(baked, vertices, faces, normals) < 0.5
    assert faces.bake_normal_map(normals, select=np.arange(55) >= 49).image is None


def test_narrow_faces_get_more_texels():
    vertices, polygons = bevelled_prism(bevel=0.005)
    faces = cevian.Faces(vertices, polygons)
    baked = faces.bake_normal_map(faces.normals(), size=512)
    wanted = wanted_on(vertices[faces.triangles], vertices, faces, faces.normals())
    # At the caps' density, the bevels would be less than a texel wide.
    assert np.percentile(degrees(shown_by(baked), wanted)[faces.triangle_faces >= 2], 99) < 0.5


def test_a_ramp_does_not_cover_itself_and_turned_faces_are_mended():
    turn = np.linspace(0, 6 * np.pi, 31)
    vertices = np.array([[r * np.cos(a), r * np.sin(a), 0.05 * a] for a in turn for r in (1, 2)])
    quads = 2 * np.arange(30)[:, None] + [0, 1, 3, 2]
    quads[::7] = quads[::7, ::-1]
    faces = cevian.Faces(vertices, quads)
    normals = unit(np.random.default_rng(1).normal([0, 0, 1], 0.2, (62, 3)))[quads.ravel()]
    baked = faces.bake_normal_map(normals, size=512)
    assert miss_of(baked, vertices, faces, normals) < 0.5
    a, b, c = np.moveaxis(vertices[quads.ravel()[baked.triangle_corners]], 1, 0)
    assert (np.cross(b - a, c - a)[:, 2] > 0).all()


def waves():
    y, x = 2 * np.pi * (np.indices((128, 128)) + 0.5) / 128
    return unit(np.stack([0.5 * np.sin(3 * x), 0.3 * np.cos(2 * y), 1 + 0 * x], -1)) / 2 + 0.5


def with_waves(uv, placed, strength=1):
    """What triangles show with waves(), turned as their normals turn into the whole faces'."""
    triangles = cevian.Faces(RING, FACES.triangles)
    corners = FACES.triangle_corners.ravel()
    plain = triangles.bake_normal_map(NORMALS[corners], uv[corners])
    bumped = decoded(plain.normals, plain.tangents, placed(plain.uv) * [1, -1],
                     (waves() - 0.5) * [strength, strength, 1] + 0.5)
    positions = RING[triangles.corner_vertices[plain.triangle_corners]]
    start, end = unit(blended(plain.normals)), wanted_on(positions, RING, FACES, NORMALS)
    axis = np.cross(start, end)
    across = np.cross(axis, bumped)
    return bumped + across + np.cross(axis, across) / (1 + (start * end).sum(-1, keepdims=True))


@pytest.mark.parametrize("uv", [RING_UV, MIRRORED, 2 * RING_UV])
def test_an_existing_map_is_taken_in(uv):
    baked = FACES.bake_normal_map(NORMALS, uv, normal_map=waves(), size=512)
    assert miss(shown_by(baked), with_waves(uv, lambda own: own), RING[FACES.triangles]) < 1
    assert miss_of(baked) > 20


@pytest.mark.parametrize("arguments, words", [
    ({"normals": NORMALS[1:]}, "each corner"), ({"uv": RING_UV * np.nan}, "finite"),
    ({"normal_map": waves()}, "needs the uv"), ({"size": 4}, "from 8"), ({"size": 8}, "too small"),
    ({"select": [True]}, "shape"), ({"uv": RING_UV, "normal_map": waves()[..., 0]}, "channels")])
def test_faults_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        FACES.bake_normal_map(**arguments)


def test_weighted_normals_keep_large_faces_flat():
    vertices, polygons = bevelled_prism()
    faces = cevian.Faces(vertices, polygons)
    assert degrees(faces.normals()[:10], np.array([0, 0, -1])).min() > 20
    assert degrees(faces.normals(weighted=True)[:10], np.array([0, 0, -1])).max() < 1
    # At a box's corner all angles are right, so the normal has the three faces' areas as its parts.
    box = cevian.Faces(CUBE * [1, 2, 3], QUADS)
    assert_allclose(box.normals(180, weighted=True), unit(CUBE[QUADS.ravel()] * [6, 3, 2]))


def test_scenes_take_weighted_normals():
    write_polygons("box.obj", CUBE * [1, 2, 3], QUADS, normals=np.ones((24, 3)))
    Path("box.yaml").write_text("""
        image: {width: 101, height: 101, samples: 1, aovs: [normal]}
        camera: {type: orthographic, position: [11, 12, 13], look_at: [1, 2, 3], height: 0.01}
        objects: [{mesh: box.obj, normals: weighted, crease_angle: 180}]""")
    command("render", "box.yaml", "-o", "box.exr")
    normals = layer(read_exr("box.exr"), "N.X", "N.Y", "N.Z")
    assert_allclose(normals[50, 50], np.divide([6, 3, 2], 7), atol=0.01)


@pytest.mark.parametrize("words, weighted", [([], True), (["--normals", "recompute"], False)])
def test_the_command_shades_a_bare_model(words, weighted):
    vertices, polygons = bevelled_prism()
    faces = cevian.Faces(vertices, polygons)
    write_polygons("part.obj", vertices, polygons)
    for threads in (1, 3):
        command("shade", "part.obj", "--size", 512, "--threads", threads, *words,
                "-o", f"{threads}.glb")
    assert Path("1.glb").read_bytes() == Path("3.glb").read_bytes()
    command("shade", "part.obj", "--size", 512, "-o", "part.gltf", *words)
    ((_, arrays, shown),) = primitives_in("part.gltf")
    wanted = wanted_on(arrays["POSITION"], vertices, faces, faces.normals(weighted=weighted))
    assert miss(shown, wanted, arrays["POSITION"]) < 0.5
    assert "TEXCOORD_1" not in arrays and len(shown) == len(faces.triangles)


def test_the_command_keeps_materials_uv_and_objects():
    write_png("red.png", [200, 40, 30])
    Path("m.mtl").write_text("newmtl tiled\nmap_Kd -s 3 3 red.png\nnewmtl green\nKd 0 1 0\n"
                             "newmtl blue\nKd 0 0 1\n")
    write_polygons("ring.obj", RING, RING_QUADS, RING_UV, NORMALS, {
        0: "mtllib m.mtl\no left\nusemtl tiled", 21: "o right\nusemtl green", 30: "usemtl blue"})
    command("shade", "ring.obj", "--size", 512, "-o", "ring.gltf")
    assert [node["name"] for node in Gltf("ring.gltf")["nodes"]] == ["left", "right"]
    assert len(Gltf("ring.gltf")["images"]) == 3
    parts = {"tiled": range(21), "green": range(21, 30), "blue": range(30, 49)}
    for (material, arrays, shown), name in zip(primitives_in("ring.gltf"), parts, strict=True):
        is_tiled = name == "tiled"
        assert material["name"] == name and ("TEXCOORD_1" in arrays) == is_tiled
        assert ("baseColorTexture" in material["pbrMetallicRoughness"]) == is_tiled
        uv = RING_UV[FACES.triangle_corners[np.isin(FACES.triangle_faces, parts[name])]]
        placed = uv * (3 if is_tiled else 1)
        assert_allclose(arrays["TEXCOORD_0"], placed * [1, -1] + [0, 1], atol=1e-6)
        wanted = wanted_on(arrays["POSITION"], RING, FACES, NORMALS)
        assert miss(shown, wanted, arrays["POSITION"]) < 0.5


def test_the_command_takes_in_a_materials_normal_map():
    Image.fromarray(np.round(255 * waves()).astype(np.uint8)).save("waves.png")
    Path("m.mtl").write_text("newmtl a\nmap_Bump -bm 0.5 -s 2 1 -o 0.1 0.3 waves.png\n")
    write_polygons("ring.obj", RING, RING_QUADS, RING_UV, NORMALS, {0: "mtllib m.mtl\nusemtl a"})
    assert command("shade", "ring.obj", "--size", 512, "-o", "ring.gltf") == ""
    ((_, arrays, shown),) = primitives_in("ring.gltf")
    wanted = with_waves(RING_UV, lambda uv: uv * [2, 1] + [0.1, 0.3], 0.5)
    assert miss(shown, wanted, arrays["POSITION"]) < 1


def test_triangles_get_no_map_and_keep_their_colours_and_nodes():
    write_polygons("ring.obj", np.hstack([RING, RING > 0]), FACES.triangles)
    command("shade", "ring.obj", "-o", "ring.gltf")
    ((material, arrays, _),) = primitives_in("ring.gltf")
    assert "normalTexture" not in material
    assert_array_equal(arrays["COLOR_0"], arrays["POSITION"] > 0)

    node = {"name": "box", "scale": [-1, 2, 3], "translation": [5, 0, 0]}
    write_gltf("box.gltf", node=node)
    for normals in ("file", "weighted"):
        command("shade", "box.gltf", "--normals", normals, "--crease-angle", 180, "-o", "out.gltf")
        file = Gltf("out.gltf")
        assert file["nodes"] == [node | {"mesh": 0}]
        arrays = file.corners(*file["meshes"][0]["primitives"])
        assert ("NORMAL" in arrays) == (normals == "weighted")
    in_world = unit(arrays["NORMAL"] / [1, 2, 3])
    assert_allclose(in_world, unit(arrays["POSITION"] * [6, 3, 2]), atol=1e-6)


def test_the_command_names_its_faults():
    write_polygons("ring.obj", RING, RING_QUADS)
    assert ".glb or .gltf" in command("shade", "ring.obj", "-o", "out.obj", status=2)
    assert "too small" in command("shade", "ring.obj", "--size", 8, "-o", "out.glb", status=2)
