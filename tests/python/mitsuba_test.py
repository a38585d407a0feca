"""The plugins, against the extra outputs of `cevian render`."""
import importlib.metadata
import json
import os
import subprocess
import sys

import mitsuba as mi
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

import cevian.mitsuba
from shapes import ASSETS, CUBE, QUADS, layer, read_exr, read_obj, run_cevian

mi.set_variant("scalar_rgb")
Transform = mi.ScalarTransform4f
SIZE = 96
AGATE = {"mesh": str(ASSETS / "agate.obj"), "texture": str(ASSETS / "agate.png")}


def by_cevian(folder, objects, fields=None):
    (folder / "scene.yaml").write_text(json.dumps({
        "image": {"width": SIZE, "height": SIZE, "samples": 1, "aovs": ["albedo", "normal"]},
        "camera": {"type": "orthographic", "position": [0, 0, 3], "look_at": [0, 0, 0],
                   "height": 2.4},
        "fields": fields or {}, "objects": objects}))
    run_cevian("render", "scene.yaml", "-o", "scene.exr", folder=folder)
    channels = read_exr(folder / "scene.exr")
    return layer(channels, "albedo.R", "albedo.G", "albedo.B", "N.X", "N.Y", "N.Z")


def by_mitsuba(**shapes):
    """Without jitter, its one sample is at the centre of the pixel."""
    return np.array(mi.render(mi.load_dict(shapes | {
        "type": "scene", "integrator": {"type": "aov", "aovs": "a:albedo,n:sh_normal"},
        "sensor": {"type": "orthographic",
                   "to_world": Transform().look_at([0, 0, 3], [0, 0, 0], [0, 1, 0]).scale(1.2),
                   "sampler": {"type": "stratified", "sample_count": 1, "jitter": False},
                   "film": {"type": "hdrfilm", "width": SIZE, "height": SIZE,
                            "rfilter": {"type": "box"}}}})))[..., -6:]


def assert_agree(ours, theirs, color_tolerance):
    assert ours[..., 3:].any(axis=-1).mean() > 0.2
    errors = np.abs(ours - theirs)
    print(f"albedo {errors[..., :3].max():.1e}, normals {errors[..., 3:].max():.1e}")
    assert errors[..., :3].max() < color_tolerance and errors[..., 3:].max() < 1e-4


def diffuse(texture):
    return {"type": "diffuse", "reflectance": texture}


def test_a_solid_carved_from_a_texture(tmp_path):
    expected = by_cevian(
        tmp_path, [{"mesh": str(ASSETS / "knot.obj"), "material": {
            "color": {"field": "stone", "transform": {"scale": 1.6}}}}],
        {"stone": AGATE | {"tolerance": 1e-4}})
    vertices, faces, uv = read_obj("agate.obj")
    stone = cevian.mitsuba.field(vertices, faces, uv=uv, image=Image.open(AGATE["texture"]),
                                 rate="corner", to_world=Transform().scale(1.6), clamp=False)
    knot, knot_faces, _ = read_obj("knot.obj")
    assert cevian.Mesh(vertices, faces).contains(knot[:, :3] / 1.6).all()
    assert_agree(by_mitsuba(knot=cevian.mitsuba.mesh(knot[:, :3], knot_faces, bsdf=diffuse(stone))),
                 expected, 1e-3)


def test_coarse_meshes_with_colours_that_share_a_material(tmp_path):
    """Mitsuba would merge plain meshes that share one."""
    poses = [{"scale": [0.55, 1.1, 0.5], "translate": [x, 0, 0]} for x in (-0.6, 0.6)]
    expected = by_cevian(tmp_path, [{"mesh": str(ASSETS / "ball.obj"), "transform": pose}
                                    for pose in poses])
    rows, faces, _ = read_obj("ball.obj")
    balls = {f"ball{i}": cevian.mitsuba.mesh(
        rows[:, :3], faces, colors=rows[:, 3:], bsdf={"type": "ref", "id": "paint"},
        to_world=Transform().translate(pose["translate"]).scale(pose["scale"]))
        for i, pose in enumerate(poses)}
    paint = diffuse({"type": "mesh_attribute", "name": "vertex_color"})
    assert_agree(by_mitsuba(paint=paint, **balls), expected, 1e-4)
    plain = {name: {key: item for key, item in ball.items() if key != "colors"}
             for name, ball in balls.items()}
    assert_allclose(by_mitsuba(paint=diffuse(0.5), **plain)[..., 3:], expected[..., 3:], atol=1e-4)


def test_a_coarse_mesh_with_uv(tmp_path):
    rows, faces, _ = read_obj("ball.obj")
    uv = np.random.default_rng(1).uniform(0.3, 0.4, (len(rows), 2))
    (tmp_path / "ball.obj").write_text("".join(
        [f"v {x} {y} {z}\nvt {u} {v}\n" for (x, y, z), (u, v) in zip(rows[:, :3], uv)]
        + ["f" + "".join(f" {i + 1}/{i + 1}" for i in face) + "\n" for face in faces]))
    expected = by_cevian(tmp_path, [{"mesh": "ball.obj",
                                     "material": {"color": {"texture": AGATE["texture"]}}}])
    bitmap = {"type": "bitmap", "filename": AGATE["texture"], "format": "variant"}
    assert_agree(by_mitsuba(ball=cevian.mitsuba.mesh(rows[:, :3], faces, uv=uv,
                                                     bsdf=diffuse(bitmap))), expected, 1e-3)


def test_bent_normals_all_face_the_viewer():
    rows, faces, _ = read_obj("ball.obj")
    plain, bent = (by_mitsuba(ball=cevian.mitsuba.mesh(
        rows[:, :3], faces, bend_normals=bends, to_world=Transform().rotate([1, 2, 0], 25)))[..., 5]
        for bends in (False, True))
    assert plain.min() < 0 <= bent.min()
    assert_allclose(bent[plain > 0.1], plain[plain > 0.1], atol=1e-6)


def color_at(texture, point):
    hit = mi.SurfaceInteraction3f()
    hit.p = point
    return np.array(texture.eval(hit))


def test_the_field_of_mitsubas_own_mesh_and_bitmap():
    cevian.mitsuba.load_plugins()
    texture = mi.load_dict({
        "type": "cevian_field", "mesh": {"type": "obj", "filename": AGATE["mesh"]},
        "texture": {"type": "bitmap", "filename": AGATE["texture"]}})
    vertices, faces, uv = read_obj("agate.obj")
    field = cevian.Field.from_texture(cevian.Mesh(vertices, faces), uv,
                                      Image.open(AGATE["texture"]), rate="corner")
    for point in ([0.1, 0.6, 0.2], [0.3, -0.7, 0.1]):
        assert_allclose(color_at(texture, point), field(point), atol=3e-3)

    cube = mi.load_dict({"type": "cube"})
    cube.add_attribute("vertex_height", 1, np.array(cube.vertex_positions_buffer())[1::3].tolist())
    for clamp, expected in ((True, 0), (False, -0.5)):
        texture = mi.load_dict({"type": "cevian_field", "mesh": cube, "attribute": "vertex_height",
                                "clamp": clamp})
        assert_allclose(color_at(texture, [0.2, -0.5, 0.1]), expected, atol=2e-3)


def hit_of(scene, origin=(0.3, 0.2, 9)):
    return scene.ray_intersect(mi.Ray3f(origin, [0, 0, -1]))


@pytest.mark.parametrize("scale, step", [([-1, 1, 1], 1), ([1, 1, 1], -1)])
def test_bent_normals_stay_outside_however_the_faces_wind(scale, step):
    scene = mi.load_dict({"type": "scene", "cube": cevian.mitsuba.mesh(
        CUBE, QUADS[:, ::step], bend_normals=True, to_world=Transform().scale(scale))})
    assert_allclose(hit_of(scene).sh_frame.n, [0, 0, 1], atol=1e-6)
    assert_allclose(hit_of(scene, (0.3, 0.2, 0)).sh_frame.n, [0, 0, -1], atol=1e-6)


@pytest.mark.parametrize("mirror", [1, -1])
def test_an_updated_mesh_shades_as_one_that_is_made_anew(mirror):
    def scene_of(vertices, data):
        return mi.load_dict({"type": "scene", "m": cevian.mitsuba.mesh(
            vertices, QUADS[1:], uv=data[:, :2], colors=data, crease_angle=180,
            to_world=Transform().scale([mirror, 1, 1]))})

    def shading_of(scene):
        hit = hit_of(scene)
        return [*hit.sh_frame.n, *hit.uv, *hit.shape.eval_attribute_3("vertex_color", hit)]

    random = np.random.default_rng(1)
    scene = scene_of(CUBE, np.zeros((8, 3)))
    anew = scene_of(CUBE + random.uniform(-0.4, 0.4, (8, 3)), random.random((8, 3)))
    old, new = mi.traverse(scene), mi.traverse(anew)
    for key in ("m.vertex_positions", "m.vertex_color", "m.vertex_texcoords"):
        old[key] = new[key]
        old.update()
    assert_allclose(shading_of(scene), shading_of(anew), atol=1e-5)
    old["m.vertex_normals"] = np.tile(np.float32([0, 0.6, 0.8]), 20)
    old.update()
    assert_allclose(shading_of(scene)[:3], [0, 0.6, 0.8], atol=1e-6)

    # With other triangles it is a plain mesh, in which positions as colours stay positions.
    old["m.vertex_color"] = old["m.vertex_positions"]
    old["m.faces"] = np.uint32([0, 1, 3] + [1, 2, 3] * 9)
    old.update()
    hit = hit_of(scene)
    assert_allclose(hit.shape.eval_attribute_3("vertex_color", hit), hit.p, atol=1e-6)


@pytest.mark.parametrize("kind", ["vertex", "face"])
def test_the_bytes_of_a_ply_are_srgb(kind, tmp_path):
    box = trimesh.creation.box()
    setattr(box.visual, kind + "_colors", [200, 100, 50, 255])
    box.export(tmp_path / "box.ply")
    cevian.mitsuba.load_plugins()
    texture = mi.load_dict({"type": "cevian_field",
                            "mesh": {"type": "ply", "filename": str(tmp_path / "box.ply")}})
    assert_allclose(color_at(texture, [0, 0, 0]), [0.578, 0.127, 0.032], atol=1e-3)


def test_a_mesh_without_colours_gets_advice():
    cevian.mitsuba.load_plugins()
    with pytest.raises(RuntimeError, match="save those as PLY"):
        mi.load_dict({"type": "cevian_field", "mesh": {"type": "obj", "filename": AGATE["mesh"]}})


@pytest.mark.parametrize("keys", [
    {}, {"wrap_mode": "clamp"}, {"wrap_mode": "mirror", "filter_type": "nearest"},
    {"wrap_mode": "mirror",
     "to_uv": mi.ScalarTransform3f().translate([0.3, 2]).rotate(30).scale(2)}])
def test_a_bitmap_keeps_its_own_wrap_filter_and_placement(keys):
    pixels = np.random.default_rng(1).random((4, 5, 3), np.float32)
    bitmap = mi.load_dict({"type": "bitmap", "data": mi.TensorXf(pixels), "raw": True} | keys)
    for u, v in [(1.23, 0.45), (-0.36, -1.3)]:
        hit = mi.SurfaceInteraction3f()
        hit.uv = [u, 1 - v]
        keys = cevian.mitsuba.field(CUBE, QUADS, uv=np.tile([u, v], (8, 1)), image=pixels)
        del keys["image"]
        assert_allclose(color_at(mi.load_dict(keys | {"texture": bitmap}), [0, 0, 0]),
                        bitmap.eval(hit), atol=1e-3)


def test_a_core_under_a_black_skin_lights_plastic():
    def inside_a_ball(texture):
        return np.mean(mi.render(mi.load_dict({
            "type": "scene", "integrator": {"type": "path", "max_depth": 8},
            "light": {"type": "point", "intensity": 0.1},
            "sensor": {"type": "perspective", "film": {"type": "hdrfilm", "width": 8, "height": 8}},
            "ball": {"type": "sphere", "radius": 0.5, "flip_normals": True,
                     "bsdf": {"type": "plastic", "diffuse_reflectance": texture}}}), spp=128))

    cored = cevian.mitsuba.field(CUBE, QUADS, np.zeros((8, 3)),
                                 layers=[(0.01, "surface"), (0.05, [0.8] * 3)])
    assert_allclose(inside_a_ball(cored), inside_a_ball(0.8), rtol=0.03)
    assert_allclose(mi.load_dict(cored).max(), 0.8)
    ramp = mi.load_dict(cevian.mitsuba.field(CUBE, QUADS, 0.3 + 0.2 * CUBE[:, 0]))
    assert_allclose([ramp.mean(), ramp.max()], [0.3, 0.5], atol=1e-3)


def test_as_a_bump_map_it_tilts_normals_by_its_slope():
    ramp = cevian.mitsuba.field(CUBE, QUADS, 0.5 + CUBE @ [0.3, -0.1, 0],
                                to_world=Transform().scale(2))
    normals = by_mitsuba(sheet={"type": "rectangle", "to_world": Transform().scale(1.5), "bsdf": {
        "type": "bumpmap", "height": ramp, "bsdf": diffuse(0.5)}})[..., 3:]
    assert_allclose(normals[..., :2] / normals[..., 2:] - [-0.15, 0.05], 0, atol=2e-3)


@pytest.mark.parametrize("parameters, cause", [
    ({"values": CUBE[:, :2]}, "1 or 3 channels"), ({"values": CUBE[1:]}, "7 rows"),
    ({"values": CUBE, "shells": "apart"}, "apart"),
    ({"values": CUBE, "tolerence": 1}, "tolerence")])
def test_faults_name_their_cause(parameters, cause):
    with pytest.raises(RuntimeError, match=cause):
        mi.load_dict(cevian.mitsuba.field(CUBE, QUADS, **parameters))


def test_python_refuses_plugins_for_another_mitsuba(monkeypatch):
    monkeypatch.setattr(importlib.metadata, "version", lambda name: "3.10.0")
    with pytest.raises(ImportError, match="built for Mitsuba 3.9.1, but 3.10.0"):
        cevian.mitsuba.load_plugins()


@pytest.mark.parametrize("build", ["version 3.9.2 (Linux, 8-wide SIMD)",
                                   "version 3.9.1 (Linux, 4-wide SIMD)"])
def test_a_plugin_refuses_another_mitsuba(build, tmp_path):
    """A preloaded library makes Mitsuba describe itself as that build."""
    (tmp_path / "other.cpp").write_text(
        "#include <string>\n"
        f'namespace mitsuba::util {{ std::string info_build(int) {{ return "{build}"; }} }}')
    subprocess.run("c++ -shared -fPIC other.cpp -o other.so".split(), cwd=tmp_path, check=True)
    script = ("import mitsuba as mi, cevian.mitsuba; mi.set_variant('scalar_rgb');"
              "cevian.mitsuba.load_plugins(); mi.load_dict({'type': 'cevian_field'})")
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                            env=os.environ | {"LD_PRELOAD": str(tmp_path / "other.so")})
    assert result.returncode == 1
    assert f"built for Mitsuba version 3.9.1 with 8-wide SIMD, but this is {build}" in result.stderr
