"""Sections, swatches and the insides of parts, in the command, Python and Mitsuba."""
import json
import re

import mitsuba as mi
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

import cevian.mitsuba
from files import as_bytes, colors_at, command
from manual_test import blocks, output_of
from shapes import ASSETS, CUBE, QUADS, ROOT, layer, read_exr

mi.set_variant("scalar_rgb")
GREY = np.full((16, 3), 0.7)
# Two cubes, side by side.
VERTICES, FACES = np.vstack([CUBE - [2, 0, 0], CUBE + [2, 0, 0]]), np.vstack([QUADS, QUADS + 8])
POINTS = (np.random.default_rng(1).uniform(-0.9, 0.9, (2, 100, 3)) + [[[-2, 0, 0]], [[2, 0, 0]]])


@pytest.fixture
def pictures(here):
    lines = [f"v {x} {y} {z}" for x, y, z in VERTICES]
    for name, quads in (("left", FACES[:6]), ("right", FACES[6:])):
        lines += [f"o {name}"] + ["f %d %d %d %d" % (*quad,) for quad in quads + 1]
    (here / "two.obj").write_text("\n".join(lines))
    for name in ("orange_cut", "wood"):
        Image.open(ASSETS / f"{name}.jpg").resize((96, 96)).save(f"{name}.png")
    return Image.open("orange_cut.png"), Image.open("wood.png")


def write_scene(**keys):
    with open("scene.yaml", "w") as file:
        json.dump({"fields": {"two": {"mesh": "two.obj", **keys}, "other": {"mesh": "none.obj"}},
                   "objects": []}, file)
    return "scene.yaml", "--field", "two"


def in_mitsuba(points, normal=(0, 0, 1), **keys):
    texture = mi.load_dict(cevian.mitsuba.field(VERTICES, FACES, GREY, **keys))
    hit = mi.SurfaceInteraction3f()
    hit.n = normal
    colors = []
    for hit.p in points.reshape(-1, 3).tolist():
        colors.append(list(texture.eval(hit)))
    return np.array(colors)


def test_all_front_ends_give_one_inside(pictures):
    cut, wood = pictures
    cases = [
        (["two.obj", "--section", "orange_cut.png"], {"section": cut}),
        (["two.obj", "--section", "orange_cut.png", "--section-mode", "revolve", "--section-axis",
          "1,1,0"], {"section": cut, "section_mode": "revolve", "section_axis": [1, 1, 0]}),
        (["two.obj", "--layers", "20%:#ff0000,0.4:wood.png", "--swatch-size", "1.5"],
         {"layers": [("20%", "#ff0000"), (0.4, wood)], "swatch_size": 1.5}),
        (write_scene(swatch="wood.png", parts={"right": {"section": "orange_cut.png"}}),
         {"swatch": wood, "parts": [(np.arange(12) >= 6, {"section": cut})]})]
    for words, keys in cases:
        colors = cevian.Field(cevian.Mesh(VERTICES, FACES), GREY, **keys)(POINTS).reshape(-1, 3)
        assert colors.std(axis=0).max() > 0.03
        # Each front end rounds the pixels in its own way, which can turn a seed on or off.
        for theirs in (colors_at(POINTS, *words), as_bytes(in_mitsuba(POINTS, **keys))):
            assert np.quantile(np.abs(theirs - as_bytes(colors)), 0.95) < 0.5, words


def test_a_cut_has_its_own_grain(pictures):
    mesh = cevian.Mesh(VERTICES, FACES)
    field = cevian.Field(mesh, GREY, swatch=pictures[1], swatch_size=20)
    colors, inside = field.slice("z", 0.3, size=48)
    points = mesh.pixel_centers("z", 0.3, size=48)[inside]
    faced = field(points, normal=[0, 0, -2])
    assert_allclose(faced, colors[inside], atol=0.04)
    assert np.abs(field(points) - faced).max() > 0.1
    assert_allclose(in_mitsuba(points, swatch=pictures[1], swatch_size=20, face_cuts=True), faced,
                    atol=2e-3)


def test_a_scenes_field_stands_in_for_a_mesh(pictures):
    scene = write_scene(layers=[{"depth": 0, "color": [1, 0, 0]}],
                        parts={"right": {"layers": [{"depth": 0, "color": [0, 0, 1]}]}})
    command("slice", *scene, "--size", 30, "-o", "slice.exr")
    assert_allclose(layer(read_exr("slice.exr"), "R", "G", "B")[5, [5, 25]], [[1, 0, 0], [0, 0, 1]])
    command("bake", *scene, "--size", 30, "--margin", 0, "-o", "voxels.npy")
    assert_allclose(np.load("voxels.npy")[5, 5, [5, 25], :3], [[1, 0, 0], [0, 0, 1]])
    command("cut", *scene, "--normal", "0,0,1", "--size", 64, "-o", "cut.obj")
    command("paint", "cut.obj", "--from", *scene, "--size", 64, "-o", "painted.glb")
    for name in ("cut.obj", "painted.glb"):
        materials = [own.visual.material for own in trimesh.load(name).geometry.values()]
        atlases = [getattr(own, "image", None) or getattr(own, "baseColorTexture", None)
                   for own in materials]
        texels = np.array(next(filter(None, atlases)).convert("RGB")).reshape(-1, 3)
        assert {(255, 0, 0), (0, 0, 255)} <= set(map(tuple, texels.tolist()))


def test_a_carved_object_shows_the_inside(pictures):
    with open("scene.yaml", "w") as file:
        json.dump({
            "image": {"width": 16, "height": 16, "samples": 1, "aovs": ["albedo", "position"]},
            "fields": {"block": {"mesh": "two.obj", "swatch": "wood.png"}},
            "objects": [{"shape": "sphere", "transform": {"scale": 0.8, "translate": [2, 0, 0]},
                         "material": {"color": {"field": "block", "space": "world"}}}]}, file)
    command("render", "scene.yaml", "-o", "ball.exr")
    channels = read_exr("ball.exr")
    hits = channels["A"] == 1
    assert_allclose(as_bytes(layer(channels, "albedo.R", "albedo.G", "albedo.B")[hits]),
                    colors_at(layer(channels, "P.X", "P.Y", "P.Z")[hits], "two.obj", "--swatch",
                              "wood.png"), atol=0.5)


def test_bad_input_is_named(pictures):
    Image.new("RGB", (1, 1)).save("dot.png")
    Image.new("RGB", (32, 32)).save("blank.png")
    for words, message in [
            (["two.obj", "--swatch", "dot.png"], "'dot.png': a picture of 1 by 1 pixels"),
            (["two.obj", "--section", "blank.png"], "give it an alpha channel"),
            (["two.obj", "--section-mode", "sweep"], "--section-mode needs --section"),
            (["scene.yaml", "--field", "twa"], "did you mean 'two'"),
            (write_scene(parts={"rigth": {"swatch": "wood.png"}}), "did you mean 'right'")]:
        assert message in command("slice", *words, "-o", "out.png", status=2)
    mesh = cevian.Mesh(VERTICES, FACES)
    with pytest.raises(ValueError, match="not zero"):
        cevian.Field(mesh, GREY, swatch=pictures[1], swatch_axis=[0, 0, 0])
    with pytest.raises(ValueError, match="red, green and blue"):
        cevian.Field(mesh, GREY[:, 0], swatch=pictures[1])
    with pytest.warns(cevian.CevianWarning, match="fills nothing"):
        cevian.Field(mesh, GREY, parts=[([0], {"swatch": pictures[1]})])


def test_the_manuals_examples(here):
    (here / "scenes").symlink_to(ROOT / "scenes")
    (lines,) = blocks("docs/insides.md", "sh")
    for words in (line.split()[1:] for line in lines.splitlines()):
        command(*words, *([] if "--size" in words else ["--size", 16]))
        assert (here / words[-1]).exists()
    (code,) = blocks("docs/insides.md", "python")
    assert output_of(code).splitlines() == re.findall(r"# prints (.*)", code)
