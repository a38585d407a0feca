"""A picture means what it shows, in every command. Pillow writes and reads the other side."""
import struct
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image, ImageCms, ImageOps

from files import (CUT, RED, as_bytes, colors_at, command, icc_profile, write_gltf, write_obj,
                   write_png)
from shapes import CUBE, QUADS

pytestmark = pytest.mark.usefixtures("here")

# Display P3's primaries under D50, and what becomes of one of its colours by the matrix to sRGB.
P3 = icc_profile(columns=[[0.5151, 0.2412, -0.0011], [0.2920, 0.6922, 0.0419],
                          [0.1571, 0.0666, 0.7841]])
STORED = (200, 80, 60)
SHOWN = as_bytes(np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]])
                 @ ((np.array(STORED) / 255 + 0.055) / 1.055) ** 2.4)
ORIENTATION, OWNER = 0x0112, 0x013B
TEXTURED = {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}
ON_SKIN = np.array([[0.7, 0.1, 0.1, 0.1], [0.1, 0.7, 0.1, 0.1], [0.1, 0.1, 0.1, 0.7]]) @ CUBE[
    QUADS[0]] * 0.9999


def flat(name, color=STORED, **options):
    Image.new("RGB", (4, 4), tuple(color)).save(name, lossless=True, quality=100, **options)
    return name


def exif_of(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif


def color_of(picture):
    return colors_at([0, 0, 0], write_obj("cube.obj"), "--texture", picture)


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif", "a.webp"])
def test_a_profile_is_applied(name):
    assert_allclose(color_of(flat(name, icc_profile=P3)), SHOWN, atol=1.5 if "jpg" in name else 0.3)


def test_gamma_chromaticities_and_grey_profiles_are_applied():
    linear = np.round(65535 * ((np.array(RED) / 255 + 0.055) / 1.055) ** 2.4)
    assert_allclose(color_of(write_png("a.png", linear, 16, gAMA=struct.pack(">I", 100000))), RED,
                    atol=0.1)
    p3 = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
    assert_allclose(color_of(write_png("a.png", STORED, cHRM=p3)), SHOWN, atol=0.3)
    Image.new("L", (4, 4), 100).save("a.png", icc_profile=icc_profile(gamma=1.8))
    assert_allclose(color_of("a.png"), as_bytes((100 / 255) ** 1.8), atol=0.3)


def test_diff_compares_what_is_shown_and_one_profile_as_stored():
    flat("p3.png", icc_profile=P3)
    command("diff", "p3.png", flat("untagged.png"), status=1)
    command("diff", "p3.png", flat("shown.png", np.round(SHOWN).astype(int)), "--threshold", 0.003)
    command("diff", "p3.png", flat("same.tif", icc_profile=P3))
    assert "error 0.00392157" in command(
        "diff", "p3.png", flat("next.png", (201, 80, 60), icc_profile=P3), status=1)
    # These two lie outside sRGB, where clipping would make them equal.
    command("diff", flat("a.png", (255, 0, 0), icc_profile=P3),
            flat("b.png", (255, 20, 0), icc_profile=P3[:-1] + b"\1"), "--threshold", 0.01, status=1)
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    command("diff", "untagged.png", flat("srgb.png", icc_profile=srgb))
    command("diff", "untagged.png", write_png("g.png", STORED, gAMA=struct.pack(">I", 45455)))


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.webp", "a.tif"])
def test_a_picture_is_turned_as_pillow_turns_it(name, orientation):
    pixels = np.random.default_rng(0).integers(256, size=(5, 3), dtype=np.uint8)
    Image.fromarray(pixels).save(name, exif=exif_of({ORIENTATION: orientation}), lossless=True)
    with open(name, "rb") as file:
        ImageOps.exif_transpose(Image.open(file)).save("upright.bmp")
    command("diff", name, "upright.bmp", "--threshold", 0.01)


@pytest.mark.parametrize("output", ["out.png", "out.jpg", "out.bmp", "out.exr"])
@pytest.mark.parametrize("tag", ["profile", "gamma"])
def test_a_warp_keeps_the_colours_that_are_shown(tag, output):
    Path("frame.yaml").write_text("curves: [{polygon: [[0, 0], [4, 0], [4, 4], [0, 4]]}]")
    picture = (flat("a.png", icc_profile=P3) if tag == "profile" else
               write_png("a.png", STORED, gAMA=struct.pack(">I", 100000)))
    command("warp", picture, "--from", "frame.yaml", "--to", "frame.yaml", "-o", output)
    assert_allclose(color_of(output), SHOWN if tag == "profile" else
                    as_bytes(np.array(STORED) / 255), atol=2)


@pytest.mark.parametrize("output", ["out.glb", "out.obj"])
def test_pieces_keep_the_look_of_a_tagged_texture(output):
    pixels = np.random.default_rng(0).integers(80, 200, size=(3, 4, 3), dtype=np.uint8)
    Image.fromarray(pixels).save("a.png", icc_profile=P3, exif=exif_of({ORIENTATION: 6}))
    models = write_obj("a.obj", "map_Kd a.png"), write_gltf("a.gltf", TEXTURED, "a.png")
    Image.fromarray(pixels).save("bare.png")
    assert_allclose(colors_at(ON_SKIN, "a.gltf"),
                    colors_at(ON_SKIN, write_gltf("bare.gltf", TEXTURED, "bare.png")))
    for model in models:
        command("cut", model, *CUT, "--point", "0.95,0,0", "-o", output)
        assert_allclose(colors_at(ON_SKIN, output, "--shells", "separate"),
                        colors_at(ON_SKIN, model), atol=1)


def test_a_map_of_data_keeps_its_numbers():
    flat("normals.tif", icc_profile=P3)
    command("cut", write_obj("a.obj", "norm normals.tif"), *CUT, "-o", "out.obj")
    with Image.open("out.obj.0.png") as copy:
        assert copy.getpixel((0, 0)) == STORED and "icc_profile" not in copy.info


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.webp", "a.tif"])
def test_no_tag_of_a_picture_is_passed_on(name):
    flat(name, exif=exif_of({OWNER: "Private Person"}), comment="Private Person", progressive=True)
    with open(name, "ab") as file:
        file.write(b"Private Person" if name != "a.webp" else b"")
    assert b"Private Person" in Path(name).read_bytes()
    write_obj("a.obj", f"map_Kd {name}\nbump {name}")
    for output in ["a.glb", "a.gltf", "a.obj"]:
        command("cut", "a.obj", *CUT, "-o", f"out/{output}")
    assert not any(b"Private" in path.read_bytes() for path in Path("out").iterdir())
    skin = trimesh.load_scene("out/a.glb").geometry["piece_0"].visual.material.baseColorTexture
    assert skin.tobytes() == Image.open(name).tobytes()


@pytest.mark.parametrize("kind, name", [("webp", "a.png"), ("bmp", "a.jpg"), ("sgi", "a.sgi"),
                                        ("avif", "a.avif"), ("png", "no_extension")])
def test_a_picture_is_known_by_its_contents(kind, name):
    subprocess.run(["oiiotool", flat("flat.png", RED), "--compression", "none:100", "-o",
                    f"made.{kind}"], check=True)
    Path(f"made.{kind}").rename(name)
    assert_allclose(color_of(name), RED, atol=3)
    assert command("cut", "cube.obj", "--texture", name, *CUT, "-o", "out.glb") == ""
    assert_allclose(colors_at(ON_SKIN[0], "out.glb"), RED, atol=3)


def test_folders_are_compared_by_contents_and_junit_holds_any_name():
    for folder, color in [("a", RED), ("b", STORED)]:
        Path(folder).mkdir()
        Path(folder, "notes.txt").write_text(folder)
        for name in ["frame.0001", "\x01<&\n\uffff\ufffe\udcff.png"]:
            write_png(f"{folder}/{name}", color)
    assert "2 of 2 images differ" in command("diff", "a", "b", "--junit", "out.xml", status=1)
    names = [case.get("name") for case in ElementTree.parse("out.xml").iter("testcase")]
    assert names == ["\ufffd<&\n\ufffd\ufffd\ufffd.png", "frame.0001"]
