"""Models as other programs write them, and ours as trimesh and tinyobjloader read them."""
import resource
from pathlib import Path

import numpy as np
import pytest
import tinyobjloader
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

from files import (CUT, RED, SMALL, SQUARE, as_bytes, colors_at, command, data_uri, write_gltf,
                   write_obj, write_png)
from shapes import CUBE, QUADS

pytestmark = pytest.mark.usefixtures("here")

MAP = {"index": 0}
TEXTURED = {"pbrMetallicRoughness": {"baseColorTexture": MAP}}


def middle_of(picture):
    with Image.open(picture) as image:
        return image.getpixel((image.width // 2, image.height // 2))[:3]


def instanced(name, *arrays, **names):
    extension = "EXT_mesh_gpu_instancing"
    return write_gltf(name, node={"translation": [0, 0, 10],
                                  "extensions": {extension: {"attributes": names}}},
                      arrays=arrays, extensionsUsed=[extension], extensionsRequired=[extension])


def test_side_files_belong_to_one_output_and_open_in_other_readers():
    for name in ["scan_1.png", "scan_0.png", "scan.png"]:
        write_png(name, RED)
    Path(write_obj("scan.obj", "map_Kd scan_1.png")).rename("v1.obj")
    stems = ["scan", "a b", "a_b", "part #3", "-s 1", "50%20", "größe", "a\nb", "x" * 240]
    for name in [stem + extension for stem in stems for extension in (".gltf", ".obj")]:
        before = {path: path.read_bytes() for path in Path().iterdir()}
        command("cut", "v1.obj", *CUT, f"--output={name}")
        assert all(path.read_bytes() == data for path, data in before.items()), name
        for mesh in trimesh.load_scene(name).geometry.values():
            material = mesh.visual.material
            image = getattr(material, "baseColorTexture", None) or material.image
            assert_allclose(image.getpixel((2, 2))[:3], RED, atol=1)
        if name.endswith(".obj"):
            reader = tinyobjloader.ObjReader()
            assert reader.ParseFromFile(name) and reader.Warning() == ""
            assert all(Path(one.diffuse_texname).is_file() for one in reader.GetMaterials()[:2])


@pytest.mark.parametrize("secret", [b"a password", b"\x89PNG\r\n\x1a\na password"])
def test_only_pictures_are_passed_on(secret):
    Path("notes.png").write_bytes(secret)
    for model in [write_obj("a.obj", "Kd 1 0 0\nmap_Ks notes.png"),
                  write_gltf("a.gltf", {"normalTexture": MAP}, "notes.png")]:
        assert "without this map" in command("cut", model, *CUT, "-o", f"out/{model}")
    assert not any(b"password" in path.read_bytes() for path in Path("out").iterdir())


@pytest.mark.parametrize("name, kept", [("left\nv 9 9 9", "left_v 9 9 9"), ("left\\", "left_"),
                                        ("a\rf 1 2 3", "a_f 1 2 3"), ("part #3", "part #3")])
def test_a_name_stays_a_name(name, kept):
    half = write_gltf("half.gltf", node={"name": name, "scale": [0.5, 1, 1]})
    for pieces, output in [(half, "out.obj"), ("out.obj", "again.obj")]:
        command("paint", pieces, "--from", write_gltf("whole.gltf"), "--size", 64, "-o", output)
        reader = tinyobjloader.ObjReader()
        assert reader.ParseFromFile(output) and len(reader.GetAttrib().vertices) == 24
        assert [(shape.name, len(shape.mesh.indices)) for shape in reader.GetShapes()] == [
            (kept, 36)]


def test_instances_are_placed_within_their_node():
    quarter_turn = [0, 0, 0.5 ** 0.5, 0.5 ** 0.5]
    model = instanced("a.gltf", [[-4, 0, 0], [4, 0, 0]], [[0, 0, 0, 1], quarter_turn],
                      [[1, 1, 1], [3, 1, 1]], TRANSLATION=3, ROTATION=4, SCALE=5)
    report = command("info", model)
    assert "(-5, -3, 9) to (5, 3, 11)" in report and "Not shown" not in report


def test_a_job_that_cannot_fit_says_so_at_once():
    def refusal(*words):
        return command(*words, status=2, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_AS, (3 << 30, 3 << 30)))
    assert "too many instances of meshes; the limit is 1000000" in refusal(
        "info", instanced("a.gltf", np.zeros((1000001, 3)), TRANSLATION=3))
    assert "the 10800000 triangles of its instances would take" in refusal(
        "info", instanced("a.gltf", np.zeros((900000, 3)), TRANSLATION=3))
    trimesh.Scene(trimesh.creation.icosphere(5)).export("ball.glb")
    crowd = trimesh.load_scene("ball.glb")
    for i in range(1000):
        crowd.graph.update(f"copy {i}", geometry=next(iter(crowd.geometry)))
    crowd.export("crowd.glb")
    assert "instances of its meshes; the limit is 20000000" in refusal("info", "crowd.glb")
    cut = ["cut", write_obj("a.obj"), "--pieces", 2, "-o", "out.glb", "--size"]
    assert "an atlas of 16384 texels a side would take" in refusal(*cut, 16384)
    assert "16384" in refusal(*cut, 16385)


def test_a_nearest_filter_keeps_texels_square():
    pixels = np.array([[RED, [0, 0, 255]], [[0, 255, 0], [255, 255, 255]]], np.uint8)
    Image.fromarray(pixels).save("a.png")
    sampling = {"samplers": [{"magFilter": 9728}], "textures": [{"source": 0, "sampler": 0}]}
    write_gltf("a.gltf", TEXTURED, "a.png", **sampling)
    for (u, v), color in [((0.49, 0.49), RED), ((0.51, 0.01), [0, 0, 255])]:
        point = np.array([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v]) @ CUBE[QUADS[0]]
        assert_allclose(colors_at(point * (1 - 1e-8), "a.gltf"), color, atol=0.5)
    linear = ((pixels / 255 + 0.055) / 1.055) ** 2.4 * (pixels > 0)
    assert_allclose(colors_at([0, 0, 0], "a.gltf"), as_bytes(linear.mean((0, 1))), atol=0.1)
    # Faces that end on the borders of one texel show nothing of its neighbours.
    write_gltf("a.gltf", TEXTURED, "a.png", uv=np.divide(SQUARE, 2), **sampling)
    for method in ["mean_value", "max_entropy"]:
        assert_allclose(colors_at([[0, 0, 0], [0.99, 0.99, 0.99]], "a.gltf", "--method", method),
                        [RED, RED], atol=0.1)


@pytest.mark.parametrize("material", [
    {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}, "emissiveFactor": [1, 1, 1],
     "emissiveTexture": MAP},
    {"pbrMetallicRoughness": {},
     "extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseTexture": MAP}}}])
def test_a_colour_may_be_emitted_or_specular_glossy(material):
    model = write_gltf("a.gltf", material, write_png("red.png", RED))
    assert_allclose(colors_at([0, 0, 0], model), RED, atol=0.01)
    assert command("cut", model, *CUT, "-o", "out.glb") == ""
    assert_allclose(colors_at([-0.99, 0, 0], "out.glb", "--shells", "separate"), RED, atol=0.5)


def test_only_a_job_that_needs_the_texels_of_ktx2_stops():
    extension = "KHR_texture_basisu"
    model = write_gltf("a.gltf", TEXTURED, data_uri(b"\xabKTX 20\xbb\r\n\x1a\n" + bytes(80)),
                       textures=[{"extensions": {extension: {"source": 0}}}],
                       extensionsUsed=[extension], extensionsRequired=[extension])
    assert "12 triangles" in command("info", model)
    assert command("slice", model, "--texture", write_png("red.png", RED), "-o", "out.png") == ""
    assert "no decoder for KTX2" in command("slice", model, "-o", "out.png", status=2)


def test_what_is_missing_is_a_warning_for_the_jobs_that_would_show_it():
    color = [0.8, 0.1, 0.1]
    models = [write_obj("a.obj", "Kd 0.8 0.1 0.1\nmap_Kd gone.png"), write_gltf("a.gltf", {
        "pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "baseColorTexture": MAP}},
        "gone.png")]
    for model in models:
        assert_allclose(colors_at([0, 0, 0], model), as_bytes(np.array(color)), atol=1e-3)
        (warning,) = command("render", model, "--cut", "x", *SMALL, "-o", "a.png").splitlines()
        assert "100% of the surface has a plain colour" in warning and "gone.png" in warning
        assert command("coords", model, "--points", "points.npy", "-o", "out.csv") == ""
    Path("a.mtl").unlink()
    assert "a.mtl" in command("render", "a.obj", *SMALL, "-o", "a.png")
    assert "a.mtl" in command("info", "a.obj")
    assert command("coords", "a.obj", "--points", "points.npy", "-o", "out.csv") == ""


def test_a_map_is_named_only_where_it_is_lost():
    model = write_gltf("a.gltf", {"normalTexture": MAP}, write_png("normals.png", [128, 128, 255]))
    assert command("render", model, "--cut", "x", *SMALL, "-o", "a.png") == ""
    assert command("cut", model, *CUT, "-o", "out.glb") == ""
    assert "will lack its normal maps" in command("cut", model, *CUT, "-o", "out.obj")
    assert "normal maps" in command("info", model)


def test_a_small_sheet_is_in_the_pieces_and_needs_no_warning():
    with open(write_obj("a.obj"), "a") as file:
        file.write("\nv 0 0 1.01\nv 0.8 0 1.01\nv 0 0.6 1.01\nf 9 10 11\n")
    assert command("render", "a.obj", "--cut", "x", *SMALL, "-o", "a.png") == ""
    assert command("cut", "a.obj", *CUT, "-o", "out.glb") == ""
    pieces = trimesh.load_mesh("out.glb")
    assert pieces.area_faces[pieces.triangles_center[:, 2] > 1.005].sum() == pytest.approx(0.24)


def test_a_slice_shows_any_mesh_and_any_numbers():
    trimesh.creation.box().export("bare.stl")
    assert command("slice", "bare.stl", "--size", 9, "-o", "a.png") == ""
    assert middle_of("a.png") == (0xd9, 0x73, 0x4a)
    np.save("bytes.npy", (CUBE + 1) * [100, 50, 25])
    command("slice", write_obj("a.obj"), "--values", "bytes.npy", "--size", 9, "-o", "a.png")
    assert_allclose(middle_of("a.png"), as_bytes(np.array([0.5, 0.25, 0.125])), atol=0.6)


def test_a_fraction_is_true_in_an_expression():
    Path("a.yaml").write_text("curves: [{circle: {radius: 1}, values: ['0.5 && 1', '0 || 0.5']}]")
    Path("p.csv").write_text("0,0")
    command("eval", "a.yaml", "--points", "p.csv", "-o", "out.npy")
    assert_allclose(np.load("out.npy"), [[1, 1]])
