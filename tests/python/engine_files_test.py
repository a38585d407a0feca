"""What `cevian cut` and `cevian paint` keep of a model's file, and add to it."""
from pathlib import Path

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

from files import (CUT, RED, SQUARE, Gltf, colors_at, command, data_uri, write_gltf, write_obj,
                   write_png)
from shapes import CUBE, QUADS

pytestmark = pytest.mark.usefixtures("here")

CORNERS = CUBE[QUADS].reshape(-1, 3)
KTX2 = b"\xabKTX 20\xbb\r\n\x1a\n" + bytes(80)
TILED = {"KHR_texture_transform": {"scale": [4, -4], "rotation": 0.5}}


def test_a_cut_keeps_all_of_a_gltf_file_but_its_rig():
    """Each attribute is a linear function of the place, so it is known at any new corner."""
    def attributes_at(points):
        return {"TEXCOORD_1": points[:, :2] * 3, "COLOR_0": np.c_[points, points[:, 0]] / 4 + 0.5,
                "_HEAT": points @ [[1], [2], [3]], "TANGENT": [[0.6, 0.8, 0, 1]] * len(points)}
    material = {
        "name": "all", "extras": {"sound": "glass"}, "alphaMode": "BLEND",
        "pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.5, 0.5, 0.9],
                                 "metallicRoughnessTexture": {"index": 2, "extensions": TILED}},
        "normalTexture": {"index": 1, "scale": 2, "extensions": TILED},
        "emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0, "texCoord": 1},
        "extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0.5, 0.5, 0.5, 1]},
                       "KHR_materials_volume": {"thicknessFactor": 2, "attenuationDistance": 0.1},
                       "KHR_xmp_json_ld": {"packet": 0}}}
    other = {"occlusionTexture": {"index": 0}}
    required = ["KHR_materials_pbrSpecularGlossiness", "KHR_texture_basisu"]
    used = sorted({*required, *material["extensions"], *TILED, "KHR_materials_variants"})
    given = Gltf(write_gltf(
        "a.gltf", arrays=[*attributes_at(CORNERS).values(), np.zeros((24, 3))],
        asset={"version": "2.0", "copyright": "Someone"}, extras={"level": 3},
        materials=[{"name": "unused"}, material, other], samplers=[{"wrapS": 33648}],
        images=[{"uri": write_png("a.png", RED)}, {"uri": write_png("b.png", [128, 128, 255])},
                {"uri": data_uri(KTX2)}],
        textures=[{"source": 0, "sampler": 0}, {"source": 1},
                  {"extensions": {"KHR_texture_basisu": {"source": 2}}}],
        nodes=[{"children": [1, 2, 3], "scale": [-0.01, 0.01, 0.01], "extras": {"team": "red"}},
               {"mesh": 0, "extras": {"mass": 3}}, {"name": "bone"}, {"camera": 0}],
        cameras=[{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
        skins=[{"joints": [2]}], extensionsUsed=used, extensionsRequired=required,
        extensions={"KHR_xmp_json_ld": {"packets": [{"dc:source": "me"}]},
                    "KHR_materials_variants": {"variants": [{"name": "worn"}]}}))
    given["accessors"][5]["type"] = "SCALAR"
    (whole,) = given["meshes"][0]["primitives"]
    whole["attributes"] |= {name: 3 + i for i, name in enumerate(attributes_at(CORNERS))}
    whole |= {"material": 1, "targets": [{"POSITION": 7}], "extensions": {
        "KHR_materials_variants": {"mappings": [{"material": 2, "variants": [0]}]}}}
    warning = command("cut", given.save("a.gltf"), *CUT, "--point", "0.005,0,0", "-o", "out.gltf")
    assert warning.strip().endswith("will lack its morph targets, skeletons (skins)")

    out = Gltf("out.gltf")
    assert all(out[key] == given[key] for key in [
        "extras", "extensions", "extensionsUsed", "extensionsRequired", "cameras"])
    assert out["asset"]["copyright"] == "Someone" and len(out["materials"]) == 3
    parent, camera, *pieces = out["nodes"]
    assert parent == given["nodes"][0] | {"children": [1]} and camera == {"camera": 0}
    assert_allclose([node["translation"] for node in pieces], [[-0.0025, 0, 0], [0.0075, 0, 0]],
                    atol=1e-8)
    material["extensions"]["KHR_materials_volume"]["thicknessFactor"] = pytest.approx(0.02)
    for node, volume in zip(pieces, [6e-6, 2e-6]):
        assert node["extras"] == {"mass": 3, "team": "red", "volume": pytest.approx(volume)}
        skin, cap = out.primitives(node)
        assert out.spelled_out(out["materials"][skin["material"]]) == given.spelled_out(material)
        (mapping,) = skin["extensions"]["KHR_materials_variants"]["mappings"]
        assert out.spelled_out(out["materials"][mapping["material"]]) == given.spelled_out(other)
        corners = out.corners(skin)
        expected = attributes_at((corners["POSITION"] + node["translation"]) * [-100, 100, 100])
        expected["TANGENT"] = np.multiply(expected["TANGENT"], [-1, 1, 1, -1])
        for name, values in expected.items():
            assert_allclose(corners[name], values, atol=1e-5, err_msg=name)
        assert sorted(cap["attributes"]) == ["NORMAL", "POSITION", "TEXCOORD_0"]
    # The two sides of the cut have the very same points.
    left, right = ({*map(tuple, out.corners(out.primitives(node)[1])["POSITION"]
                         + node["translation"])} for node in pieces)
    assert left == right


def test_a_map_that_is_missing_leaves_no_glow_and_no_metal():
    material = {"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0},
                "pbrMetallicRoughness": {"metallicRoughnessTexture": {"index": 0}}}
    assert "gone.png" in command("cut", write_gltf("a.gltf", material, "gone.png"), *CUT, "-o",
                                 "out.gltf")
    assert Gltf("out.gltf")["materials"][0] == {"emissiveFactor": [0, 0, 0],
                                                "pbrMetallicRoughness": {"metallicFactor": 0}}


def test_paint_changes_only_the_new_faces():
    half = {"mesh": 0, "scale": [0.5, 1, 1], "extras": {"mass": 4}}
    given = Gltf(write_gltf(
        "halves.gltf", {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}},
        write_png("a.png", RED), arrays=[[[0], [1]], [[0, 0, 0], [0, 5, 0]]],
        nodes=[{"name": "crate", "children": [1, 2], "rotation": [0, 1, 0, 0]},
               {**half, "name": "left", "translation": [-0.5, 0, 0]},
               {**half, "name": "right", "translation": [0.5, 0, 0], "scale": [-0.5, 1, 1]}],
        animations=[{"channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}],
                     "samplers": [{"input": 3, "output": 4}]}]))
    given["accessors"][3]["type"] = "SCALAR"
    (shown,) = given["meshes"][0]["primitives"]
    given["materials"].append({"alphaMode": "MASK", "alphaCutoff": 2})
    given["meshes"][0]["primitives"] += [shown | {"mode": 1}, shown | {"material": 1}]
    assert command("paint", given.save("halves.gltf"), "--from", write_obj("whole.obj"), "--size",
                   64, "-o", "out.gltf") == ""
    out = Gltf("out.gltf")
    assert [node | {"mesh": 0} for node in out["nodes"]] == [
        node | {"mesh": 0} for node in given["nodes"]]
    assert out["scenes"] == given["scenes"] and len(out["meshes"]) == 2
    (animation,) = out["animations"]
    assert animation["channels"] == given["animations"][0]["channels"]
    assert out.array(animation["samplers"][0]["output"]).tolist() == [[0, 0, 0], [0, 5, 0]]

    def triangles(file, primitive):
        corners = file.corners(primitive)
        return np.c_[corners["POSITION"], corners["TEXCOORD_0"]].reshape(-1, 3, 5)
    before = triangles(given, shown)
    is_new = (before[..., 0] == 1).all(1)
    for node in out["nodes"][1:]:
        skin, cap, lines, clear = out.primitives(node)
        assert lines["mode"] == 1 and out["materials"][clear["material"]] == given["materials"][1]
        assert_allclose([triangles(out, lines), triangles(out, clear)], [before, before])
        assert_allclose(triangles(out, skin), before[~is_new], atol=1e-7)
        assert_allclose(triangles(out, cap)[..., :3], before[is_new, :, :3], atol=1e-7)
        assert out["materials"][cap["material"]]["name"] == "inside"


def test_paint_finds_the_new_face_within_a_thin_plate():
    trimesh.creation.box(bounds=[[0, 0, 0], [2000, 1000, 0.5]]).export("plate.obj")
    trimesh.creation.box(bounds=[[0, 0, 0], [2000, 1000, 0.125]]).export("part.obj")
    assert command("paint", "part.obj", "--from", "plate.obj", "--size", 64, "-o", "out.gltf") == ""
    out = Gltf("out.gltf")
    (node,) = out["nodes"]
    assert_allclose([*node["translation"], node["extras"]["volume"]], [1000, 500, 0.0625, 250000])
    assert out.corners(out.primitives(node)[1])["POSITION"][:, 2].tolist() == [0.0625] * 6


def test_obj_gets_what_it_cannot_say_in_its_textures():
    """Each side of the cube has a material of its own."""
    pixels = np.random.default_rng(0).integers(60, 250, (4, 4, 3), dtype=np.uint8)
    Image.fromarray(pixels).save("a.png")
    samplers = [{}, {"wrapS": 33648, "wrapT": 33648}, {"wrapS": 33071}, {"magFilter": 9728}, {}, {}]
    tints = np.ones((24, 3))
    tints[16:20], tints[20:] = [0.2, 1, 0.5], CORNERS[20:] / 4 + 0.5
    given = Gltf(write_gltf(
        "a.gltf", uv=np.multiply(SQUARE, 2.5) - 0.7, arrays=[tints], samplers=samplers,
        images=[{"uri": "a.png"}], textures=[{"source": 0, "sampler": i} for i in range(6)],
        materials=[{"pbrMetallicRoughness": {"baseColorTexture": {"index": i}}} for i in range(6)]))
    given["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = [0.8, 0.1, 0.05, 1]
    given["accessors"] += [given["accessors"][2] | {"count": 6, "byteOffset": 24 * i}
                           for i in range(6)]
    given["meshes"][0]["primitives"] = [
        {"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "COLOR_0": 3}, "indices": 4 + i,
         "material": i} for i in range(6)]
    assert command("cut", given.save("a.gltf"), *CUT, "--point", "0.99,0,0", "-o", "out.obj") == ""
    # These lie in the middle part of texels, where a nearest filter has no doubt.
    u, v = (np.array([[-2.3, 1.4, 4.6, 6.3], [5.6, -1.4, 2.3, 4.7]]) / 4 + 0.7) / 2.5
    points = np.c_[(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v] @ CUBE[QUADS] * (1 - 1e-8)
    assert_allclose(colors_at(points, "out.obj"), colors_at(points, "a.gltf"), atol=2)


MTL = ("Kd 1 0.2 0.2\nKs 0.25\nNs 250\nd 0.9\nmap_Kd -mm 0.1 0.5 a.png\n"
       "map_Bump -bm 0.3 -s 4 4 b.png")


def test_an_obj_keeps_its_material_and_stays_closed_with_vertex_colours():
    write_png("a.png", RED), write_png("b.png", [128, 128, 255])
    text = Path(write_obj("a.obj", MTL)).read_text().splitlines()
    text[:8] = [f"{line} {r} {g} {b}" for line, (r, g, b) in zip(text, (CUBE + 1) / 2)]
    Path("a.obj").write_text("\n".join(text))
    command("cut", "a.obj", *CUT, "--cap-metallic", 1, "--cap-relief", 0.1, "-o", "out.obj")
    skin, inside = Path("out.obj.mtl").read_text().split("newmtl ")[1:3]
    assert skin == f"a\n{MTL}\n".replace("a.png", "out.obj.0.png").replace("b.png", "out.obj.1.png")
    assert "\nPm 1\nnorm out.obj.3.png\n" in inside
    faces = [[int(corner.split("/")[0]) for corner in line.split()[1:]]
             for line in Path("out.obj").read_text().splitlines() if line.startswith("f ")]
    edges = [(face[i - 1], face[i]) for face in faces for i in range(3)]
    assert sorted(edges) == sorted((b, a) for a, b in edges)


def test_gltf_gets_an_objs_maps_and_the_caps_material():
    write_png("a.png", RED), write_png("b.png", [128, 128, 255])
    np.save("grey.npy", np.repeat(((CUBE @ [0, 0.1, 0.2] + 0.555) / 1.055)[:, None], 3, 1))
    assert "will lack its 'disp' of 'a'" in command(
        "cut", write_obj("a.obj", MTL + "\ndisp a.png"), *CUT, "--values", "grey.npy", "-o",
        "out.gltf", "--cap-roughness", 0.25, "--cap-metallic", 1, "--cap-relief", 0.5)
    out = Gltf("out.gltf")
    skin, inside = out["materials"]
    bumps = out.spelled_out(skin)["normalTexture"]
    assert (bumps["index"][0], bumps["scale"]) == (Path("b.png").read_bytes(), 0.3)
    assert bumps["extensions"] == {"KHR_texture_transform": {"scale": [4, 4], "offset": [0, -3]}}
    assert skin["alphaMode"] == "BLEND" and skin["pbrMetallicRoughness"]["roughnessFactor"] == 0.5
    assert skin["extensions"] == {"KHR_materials_specular": {"specularColorFactor": [0.5] * 3}}
    model = inside["pbrMetallicRoughness"]
    assert (model["roughnessFactor"], model["metallicFactor"]) == (0.25, 1)

    # In the middle of the cut, the normal leans away from where the colours are brighter.
    picture = Image.open(out["images"][out["textures"][inside["normalTexture"]["index"]]["source"]]
                         ["uri"])
    cap = out.corners(out.primitives(out["nodes"][0])[1])
    uv, points = cap["TEXCOORD_0"][:3] * [1, -1], cap["POSITION"][:3]
    axes = np.linalg.solve(uv[1:] - uv[0], points[1:] - points[0])
    middle = (cap["TEXCOORD_0"].min(0) + cap["TEXCOORD_0"].max(0)) / 2 * picture.size
    x, y, z = np.divide(picture.getpixel((*middle.astype(int),)), 127.5) - 1
    slope = -np.array([x, y]) / z @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
    rise = 1.055 / 2.4 * (0.555 / 1.055) ** (1 / 2.4 - 1) / 1.055  # Of sRGB's curve, there.
    assert_allclose(slope, 0.5 * 12 ** 0.5 * rise * np.array([0, 0.1, 0.2]), atol=0.015)
