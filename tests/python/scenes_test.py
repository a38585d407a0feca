"""Models of several meshes and materials, against known colours and against the command."""
import io
import json
import zlib
from pathlib import Path

import mitsuba as mi
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import cevian
import cevian.mitsuba
from cevian import Field, Material, Model, Node
from files import (RED, SQUARE, as_bytes, colors_at, command, icc_profile, write_gltf, write_obj,
                   write_png)
from shapes import CUBE, QUADS

pytestmark = pytest.mark.usefixtures("here")

RANDOM = np.random.default_rng(1)
POINTS = RANDOM.uniform(-0.95, 0.95, (30, 3))
PIXELS = RANDOM.integers(0, 256, (4, 6, 3), np.uint8)
TINTS = RANDOM.uniform(0.2, 1, (24, 3))
# trimesh rounds these to bytes, which is several levels of sRGB.
DARK = [0.0019, 0.0212, 0.3, 1]


def moved(x, scale=(1, 1, 1)):
    matrix = np.diag([*scale, 1.0])
    matrix[0, 3] = x
    return matrix


def assert_as_the_command(name, points=POINTS, model=None):
    field = Field.from_model(trimesh.load(name) if model is None else model)
    assert field.domain.contains(points).all()
    assert_allclose(as_bytes(field(points)), colors_at(points, name, "--tolerance", 1e-3), atol=0.5)


def write_scene():
    """Five cubes along x. The last two are one mesh, which is mirrored the second time."""
    Image.fromarray(PIXELS).save("map.png")
    placed = {"index": 1, "extensions": {"KHR_texture_transform": {
        "offset": [0.2, -0.4], "scale": [1.5, 2], "rotation": 0.3}}}
    bases = [{"baseColorFactor": DARK}, {"baseColorTexture": {"index": 0}},
             {"baseColorTexture": placed},
             {"baseColorTexture": {"index": 0}, "baseColorFactor": [0.9, 0.0212, 0.5, 1]}]
    attributes = {"POSITION": 0, "TEXCOORD_0": 1}
    return write_gltf(
        "scene.gltf", image="map.png", arrays=[TINTS],
        materials=[{"pbrMetallicRoughness": base} for base in bases],
        textures=[{"source": 0}, {"source": 0, "sampler": 0}],
        samplers=[{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728}],
        meshes=[{"primitives": [{"attributes": attributes | ({"COLOR_0": 3} if i == 3 else {}),
                                 "indices": 2, "material": i}]} for i in range(4)],
        nodes=[{"children": [1, 2, 3, 4, 5, 6], "translation": [3, 0, 0]}]
        + [{"mesh": i, "translation": [3 * i - 3, 0, 0]} for i in range(4)]
        + [{"mesh": 3, "translation": [9, 0, 0], "scale": [1, -1, 1]},
           {"mesh": 0, "translation": [0, 9, 0], "scale": [0, 0, 0]}])


IN_SCENE = np.concatenate([POINTS + [3 * i, 0, 0] for i in range(5)])


def test_a_gltf_scene_has_the_commands_colours_slices_and_pieces():
    scene = trimesh.load(write_scene())
    assert_as_the_command("scene.gltf", IN_SCENE)
    field = Field.from_model(scene)
    command("slice", "scene.gltf", "--size", 70, "-o", "slice.png")
    picture, (colors, inside) = np.array(Image.open("slice.png")), field.slice(size=70)
    assert_array_equal(inside, picture[..., 3] > 0)
    assert_allclose(as_bytes(colors[inside]), picture[inside][:, :3], atol=1)
    assert field.voxels(20).inside.any()
    assert_allclose(field.cut([0, 0, 1], size=64).volume, [20, 20])
    assert_allclose(cevian.Mesh(scene).shatter(3).volume.sum(), 40)


def test_mitsuba_takes_the_same_scene():
    mi.set_variant("scalar_rgb")
    texture = mi.load_dict(cevian.mitsuba.field(trimesh.load(write_scene())))
    hit, points = mi.SurfaceInteraction3f(), IN_SCENE[::10]
    for point, expected in zip(points, colors_at(points, "scene.gltf")):
        hit.p = point
        assert_allclose(as_bytes(np.array(texture.eval(hit))), expected, atol=1)
    shape = mi.load_dict(cevian.mitsuba.mesh(trimesh.load("scene.gltf")))
    assert_allclose(shape.bbox().extents(), [14, 2, 2])


def test_a_glb_from_a_stream_and_materials_that_were_changed():
    name = write_gltf("dark.gltf", {"pbrMetallicRoughness": {"baseColorFactor": DARK}})
    command("cut", name, "--normal", "1,0,0", "--size", 16, "-o", "dark.glb")
    scene = trimesh.load(io.BytesIO(Path("dark.glb").read_bytes()), file_type="glb")
    assert DARK[:3] in [list(material.color) for material in Model(scene).materials]
    scene = trimesh.load(name)
    next(iter(scene.geometry.values())).visual.material.baseColorFactor = [255, 51, 0, 255]
    assert_allclose(Field.from_model(scene)([0, 0, 0]), [1, 0.2, 0])
    scene = trimesh.load(name)
    Path(name).unlink()
    assert_allclose(Field.from_model(scene)([0, 0, 0]), DARK[:3], atol=0.5 / 255)


def test_a_gltf_shell_within_another_is_solid_even_if_mirrored():
    name = write_gltf("nested.gltf", nodes=[{"mesh": 0}, {"mesh": 0, "scale": [-0.5, 0.5, 0.5]}],
                      scenes=[{"nodes": [0, 1]}])
    assert cevian.Mesh(trimesh.load(name)).contains([0, 0, 0])
    assert not cevian.Mesh(trimesh.load(name), nested="cavity").contains([0, 0, 0])


@pytest.mark.parametrize("primitive, material", [
    ({"attributes": {"POSITION": 0, "COLOR_0": 3}}, {}), ({"attributes": {"POSITION": 0}}, {}),
    ({"attributes": {"POSITION": 0, "COLOR_0": 3}, "material": 0},
     {"pbrMetallicRoughness": {"baseColorFactor": DARK}}),
    ({"attributes": {"POSITION": 0}, "material": 0},
     {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [1, 0.5, 0]})])
def test_gltf_without_textures(primitive, material):
    name = write_gltf("plain.gltf", material, arrays=[TINTS],
                      meshes=[{"primitives": [primitive | {"indices": 2}]}])
    if len(primitive["attributes"]) + len(material) > 1:
        assert_as_the_command(name)
    else:
        assert_allclose(Field.from_model(trimesh.load(name))(POINTS), 0.7)


def test_obj_with_several_materials():
    Image.fromarray(PIXELS).save("map.png")
    lines = Path(write_obj("two.obj", "Kd 1 0 0\nmap_Kd map.png\nnewmtl b\nKd 0.0019 0.0212 0.3\n"
                                      "newmtl c\nNs 3")).read_text().splitlines()
    lines[-4:] = ["usemtl b", *lines[-4:-2], "usemtl c", *lines[-2:]]
    Path("two.obj").write_text("\n".join(lines))
    assert_as_the_command("two.obj")
    bare = Field.from_model(trimesh.load(write_obj("bare.obj")))
    assert_allclose(bare(POINTS), 0.7)


def test_a_textures_profile_and_orientation():
    write_png("wide.png", RED, iCCP=b"p\0\0" + zlib.compress(icc_profile(
        2.2, [[0.5151, 0.2412, -0.001], [0.292, 0.6922, 0.0419], [0.1571, 0.0666, 0.784]])))
    tags = Image.Exif()
    tags[0x112] = 6
    Image.fromarray(PIXELS).save("turned.png", exif=tags)
    for picture in ("wide.png", "turned.png"):
        assert_as_the_command(write_obj("cube.obj", f"map_Kd {picture}"))


@pytest.mark.parametrize("name, kind",
                         [("a.ply", "vertex"), ("a.ply", "face"), ("a.obj", "vertex")])
def test_vertex_and_face_colours(name, kind):
    box = trimesh.creation.box([2, 2, 2])
    setattr(box.visual, kind + "_colors", PIXELS.reshape(-1, 3)[:8 if kind == "vertex" else 12])
    box.export(name)
    assert_as_the_command(name)
    assert_as_the_command(name, model=box)
    box.visual.vertex_colors = [51, 102, 255, 255]
    assert_allclose(Field.from_model(Model(box, vertex_colors="linear"))([0, 0, 0]), [0.2, 0.4, 1])


@pytest.mark.parametrize("name", ["a.obj", "a.ply"])
@pytest.mark.parametrize("comment, color", [
    ("Ours", "0.8 0.2 0.4"), ("Blender 4.2", "0.8 0.2 0.4"), ("Ours", "0.7843 0.1569 0.1176"),
    ("Ours", "0.7502 0.2511 0.5012")])
def test_fractions_are_read_by_the_commands_rule(name, comment, color):
    rows = [f"{x} {y} {z} {color}" for x, y, z in CUBE]
    if name == "a.obj":
        lines = [f"# {comment}", *("v " + row for row in rows),
                 *("f %d %d %d %d" % (*quad,) for quad in QUADS + 1)]
    else:
        lines = ["ply", "format ascii 1.0", f"comment {comment}", "element vertex 8",
                 *("property float " + key for key in "x y z red green blue".split()),
                 "element face 6", "property list uchar int vertex_indices", "end_header", *rows,
                 *("4 %d %d %d %d" % (*quad,) for quad in QUADS)]
    Path(name).write_text("\n".join(lines) + "\n")
    assert_as_the_command(name)


def test_what_trimesh_cannot_read_is_named():
    write_png("map.png", RED)
    material = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "texCoord": 1}}}
    with pytest.warns(cevian.CevianWarning, match="one uv set"):
        Model(trimesh.load(write_gltf("second.gltf", material, "map.png")))
    with pytest.warns(cevian.CevianWarning, match="instancing"):
        Model(trimesh.load(write_gltf("many.gltf", extensionsUsed=["EXT_mesh_gpu_instancing"])))
    root = json.loads(Path(write_gltf("packed.gltf")).read_text())
    del root["accessors"][0]["bufferView"]
    Path("packed.gltf").write_text(json.dumps(root))
    with pytest.raises(ValueError, match="DracoPy"):
        Model(trimesh.load("packed.gltf"))


def test_nodes_of_plain_arrays():
    ramp = np.array([[[0, 0, 0], [1, 1, 1]]], np.float32)
    uv = np.stack([0.5 + CUBE[:, 0] / 4, np.zeros(8)], 1)[QUADS]
    shared = [Material([0, 0, 1]), Material([1, 0.5, 0], ramp, wrap="clamp")]
    nodes = [Node(CUBE, QUADS.ravel(), shared, face_materials=[1] * 6, uv=uv, uv_rate="corner",
                  face_sizes=[4] * 6, transform=moved(3 * i, [sign, 1, 1]))
             for i, sign in enumerate([1, -1])]
    nodes += [Node([], []), Node(CUBE, QUADS, colors=(CUBE + 1) / 2, transform=moved(6)),
              Node(CUBE, QUADS, shared[1:], colors=np.full((6, 4), 0.5), color_rate="face",
                   transform=moved(9)), Node(CUBE, QUADS, transform=moved(12))]
    model = Model(nodes)
    assert len(model.materials) == 4
    assert_array_equal(model.face_node, np.repeat([0, 1, 3, 4, 5], 6))
    assert_array_equal(model.corner_source[20:28], [20, 21, 22, 23, 24, 27, 26, 25])
    field = Field.from_model(model)
    assert_allclose(field([[0.5 + 3 * i, 0.2, 0] for i in range(5)]),
                    [[0.75, 0.375, 0], [0.25, 0.125, 0], [0.75, 0.6, 0.5], [0.5, 0.25, 0],
                     [0.7] * 3], atol=1e-3)
    pieces = field.domain.cut([0, 0, 1])
    skin = (pieces.face >= 0) & (model.face_node[pieces.face] == 1)
    assert_allclose(pieces.carry(model.uv, rate="corner")[skin, :, 0],
                    0.5 - (pieces.vertices[pieces.triangles[skin], 0] - 3) / 4)
    cored = Field.from_model(field.domain, parts=[(model.face_node == 5,
                                                   {"layers": [(0.1, "#ff0000")]})])
    assert_allclose(cored([[12, 0, 0], [9, 0, 0]]), [[1, 0, 0], [0.5, 0.25, 0]], atol=1e-3)
    assert len(cevian.Faces(model).triangles) == 60


@pytest.mark.parametrize("keys, cause", [
    ({"uv": SQUARE}, r"'lid': the uv need a row for each vertex, so the shape \(8, 2\)"),
    ({"face_materials": [1] * 6}, "from 0 to 0"), ({"face_materials": [0]}, "each of 6 faces"),
    ({"transform": np.eye(3)}, "the transform"), ({"faces": QUADS + 1}, "from 0 to 7"),
    ({"faces": QUADS.ravel(), "face_sizes": [4] * 5}, "add up"),
    ({"colors": CUBE * np.nan}, "not finite"), ({"materials": [Material([1, 2])]}, "three numbers"),
    ({"materials": [Material([1, 2, np.inf])]}, "not finite"), ({"faces": []}, "no faces")])
def test_faults_name_their_cause(keys, cause):
    with pytest.raises(ValueError, match=cause):
        Field.from_model([Node(**{"vertices": CUBE, "faces": QUADS, "name": "lid"} | keys)])


def test_plain_arrays_have_no_colours():
    with pytest.raises(ValueError, match="no colours"):
        Field.from_model(cevian.Mesh(CUBE, QUADS))
