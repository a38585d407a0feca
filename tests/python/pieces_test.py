"""The files of `cevian cut` and `cevian paint`, and .npy, as trimesh and NumPy read them."""
import json
import re
import subprocess

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from PIL import Image

import cevian
from cevian._arrays import srgb_to_linear
from shapes import ASSETS, CUBE, QUADS, read_obj, run_cevian

LAYERS = "0.1:surface,0.3:#ffffff,60%:#ff0000"
AGATE = [ASSETS / "agate.obj", "--texture", ASSETS / "agate.png"]


def read_pieces(path):
    """For each piece, its meshes by the names of their materials."""
    scene = trimesh.load_scene(path, process=False, split_objects=True)
    pieces = {}
    for node in scene.graph.nodes_geometry:
        transform, name = scene.graph[node]
        mesh = scene.geometry[name].apply_transform(transform)
        parent = scene.graph.transforms.parents[node]
        piece = node if parent == "world" else parent
        if path.suffix == ".obj":
            piece = re.search(r"piece_\d", name)[0]
        pieces.setdefault(piece, {})[mesh.visual.material.name] = mesh
    return [pieces[name] for name in sorted(pieces)]


def joined(piece):
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(
        np.concatenate([mesh.triangles for mesh in piece.values()])))


def sampled(mesh, on_rim=False):
    """Points of a mesh, and its texture's linear colours there through a bilinear filter."""
    random = np.random.default_rng(0)
    faces = mesh.faces[random.choice(len(mesh.faces), 500, p=mesh.area_faces / mesh.area)]
    weights = random.dirichlet([0.02 if on_rim else 1] * 3, len(faces))[..., None]
    material = mesh.visual.material
    image = getattr(material, "baseColorTexture", None) or material.image
    pixels = srgb_to_linear(np.array(image.convert("RGB"))[::-1] / 255)
    places = (mesh.visual.uv[faces] * weights).sum(1) * image.size - 0.5
    (x, y), (s, t) = np.floor(places).astype(int).T, (places % 1).T[..., None]
    colors = sum(pixels[(y + j) % image.height, (x + i) % image.width] * abs(1 - i - s)
                 * abs(1 - j - t) for i in (0, 1) for j in (0, 1))
    return (mesh.vertices[faces] * weights).sum(1), colors


def field_at(points, options, folder):
    np.save(folder / "points.npy", points)
    run_cevian("eval", *options, "--tolerance", 1e-3, "--points", "points.npy", "-o", "values.npy",
               folder=folder)
    return np.load(folder / "values.npy")


def assert_shows_field(pieces, material, options, folder, limit=0.02):
    points, colors = map(np.concatenate, zip(*(sampled(piece[material], on_rim) for piece in pieces
                                               for on_rim in (False, True) if material in piece)))
    error = np.abs(colors - field_at(points, options, folder)).max()
    print(f"{material}: {error:.4f}")
    assert error < limit


@pytest.fixture
def stone(tmp_path):
    """The options for the agate as triangles, on which every program places a texture alike."""
    (tmp_path / "stone.obj").write_text(
        re.sub(r"f (.+) (.+) (.+) (.+)", r"f \1 \2 \3\nf \1 \3 \4", AGATE[0].read_text()))
    return ["stone.obj", *AGATE[1:]]


@pytest.fixture
def box(tmp_path):
    """The options for a cube whose colours are its positions."""
    trimesh.Trimesh(CUBE, trimesh.geometry.triangulate_quads(QUADS)).export(tmp_path / "box.stl")
    lines = [f"v {x} {y} {z}" for x, y, z in CUBE] + ["f %d %d %d %d" % (*q,) for q in QUADS + 1]
    (tmp_path / "box.obj").write_text("\n".join(lines))
    np.save(tmp_path / "colors.npy", (CUBE + 1) / 2)
    return ["box.obj", "--values", "colors.npy"]


@pytest.mark.parametrize("name", ["my pieces.glb", "my pieces.gltf", "pieces.obj"])
def test_pieces_are_closed_and_show_the_skin_and_the_field(name, stone, tmp_path):
    options = [*stone, "--layers", LAYERS]
    # The atlas is held against points on the very skin, so it must not filter the texture.
    run_cevian("cut", *options, "--pieces", 7, "--size", 2048, "--tolerance", 9e-5, "-o",
               f"out/{name}", folder=tmp_path)
    pieces = read_pieces(tmp_path / "out" / name)
    assert len(pieces) == 7 and all(joined(piece).is_watertight for piece in pieces)
    whole = trimesh.load_mesh(tmp_path / "stone.obj")
    assert sum(joined(piece).volume for piece in pieces) == pytest.approx(whole.volume, rel=1e-6)
    assert_shows_field(pieces, "inside", options, tmp_path)
    assert_shows_field(pieces, "skin", stone, tmp_path)


def test_a_plane_gives_both_sides_with_colours_and_normals(box, tmp_path):
    run_cevian("cut", *box, "--normal", "0,0,2", "--point", "0,0,0.5", "-o", "cut.glb",
               folder=tmp_path)
    below, above = read_pieces(tmp_path / "cut.glb")
    assert_allclose([joined(below).volume, joined(above).volume], [6, 2])
    assert_allclose(above["inside"].vertex_normals, [[0, 0, -1]] * len(above["inside"].vertices))
    assert_allclose(below["skin"].visual.vertex_attributes["color"],
                    (below["skin"].vertices + 1) / 2, atol=1e-6)
    points, colors = sampled(below["inside"], on_rim=True)
    assert_allclose(colors, (points + 1) / 2, atol=0.01)
    assert sorted(map(tuple, np.c_[below["inside"].vertices, below["inside"].visual.uv])) == sorted(
        map(tuple, np.c_[above["inside"].vertices, above["inside"].visual.uv]))


def test_a_model_far_from_the_origin_keeps_its_detail(tmp_path):
    ball = trimesh.creation.icosphere(2).apply_translation([4e5, 5e6, 0])
    ball.export(tmp_path / "far.obj")
    run_cevian("cut", "far.obj", "--pieces", 4, "--size", 64, "-o", "far.glb", folder=tmp_path)
    volumes = [joined(piece).apply_translation([-4e5, -5e6, 0]).volume
               for piece in read_pieces(tmp_path / "far.glb")]
    assert sum(volumes) == pytest.approx(trimesh.creation.icosphere(2).volume, rel=1e-6)


def test_materials_keep_what_cevian_does_not_read(tmp_path):
    picture = Image.new("RGB", (2, 2), "#8080ff")
    mesh = trimesh.creation.box()
    mesh.visual = trimesh.visual.TextureVisuals(
        mesh.vertices[:, :2], trimesh.visual.material.PBRMaterial(
            name="brass", baseColorTexture=Image.new("RGB", (2, 2), "#c0a040"),
            normalTexture=picture, metallicFactor=0.9))
    mesh.export(tmp_path / "brass.glb")
    run_cevian("cut", "brass.glb", "--normal", "1,1,0", "-o", "cut.gltf", folder=tmp_path)
    brass = read_pieces(tmp_path / "cut.gltf")[0]["brass"].visual.material
    assert brass.metallicFactor == 0.9 and brass.normalTexture.tobytes() == picture.tobytes()
    assert len(json.loads((tmp_path / "cut.gltf").read_text())["nodes"]) == 2

    picture.save(tmp_path / "bumps.png")
    (tmp_path / "a.mtl").write_text("newmtl old wood\nKd 1 0.5 0\nNs 25\nbump -bm 2 bumps.png\n")
    (tmp_path / "a.obj").write_text(
        "mtllib a.mtl\nusemtl old wood\n" + trimesh.creation.box().export(file_type="obj"))
    run_cevian("cut", "a.obj", "--normal", "1,1,0", "-o", "out/b.obj", folder=tmp_path)
    before, name = (tmp_path / "out/b.obj.mtl").read_text().split("\nnewmtl")[0].rsplit(" ", 1)
    assert before == "newmtl old wood\nKd 1 0.5 0\nNs 25\nbump -bm 2"
    assert Image.open(tmp_path / "out" / name).tobytes() == picture.tobytes()


def test_paint_restores_what_bare_pieces_have_lost(stone, tmp_path):
    run_cevian("cut", *stone, "--pieces", 3, "--size", 64, "-o", "cut.glb", folder=tmp_path)
    cut = read_pieces(tmp_path / "cut.glb")
    trimesh.Scene({f"piece_{i}": joined(piece) for i, piece in enumerate(cut)}).export(
        tmp_path / "bare.obj", digits=6)
    options = [*stone, "--layers", LAYERS]
    run_cevian("paint", "bare.obj", "--from", *options, "--size", 2048, "-o", "painted.glb",
               folder=tmp_path)
    painted = read_pieces(tmp_path / "painted.glb")
    assert_allclose([piece["inside"].area for piece in painted],
                    [piece["inside"].area for piece in cut], rtol=1e-4)
    assert all(joined(piece).is_watertight for piece in painted)
    assert_shows_field(painted, "inside", options, tmp_path)
    assert_shows_field(painted, "skin", stone, tmp_path)


def test_paint_takes_curved_faces(box, tmp_path):
    cavity = trimesh.creation.icosphere(3, 0.8).invert()
    trimesh.Scene({"piece_0": trimesh.load_mesh(tmp_path / "box.stl") + cavity}).export(
        tmp_path / "hollow.glb")
    run_cevian("paint", "hollow.glb", "--from", *box, "-o", "painted.glb", folder=tmp_path)
    inside = read_pieces(tmp_path / "painted.glb")[0]["inside"]
    assert inside.area == pytest.approx(cavity.area)
    points, colors = sampled(inside, on_rim=True)
    assert_allclose(colors, (points + 1) / 2, atol=0.01)
    flat = np.pad(inside.visual.uv, [(0, 0), (0, 1)])[inside.faces]
    densities = np.sqrt(trimesh.triangles.area(flat) / inside.area_faces)
    assert densities.max() / densities.min() < 1.05


def test_paint_says_how_far_off_the_pieces_are(box, tmp_path, capfd):
    moved = trimesh.load_mesh(tmp_path / "box.stl").apply_translation([0.25, 0, 0])
    trimesh.Scene({"shard": moved}).export(tmp_path / "moved.obj")
    with pytest.raises(subprocess.CalledProcessError):
        run_cevian("paint", "moved.obj", "--from", *box, "-o", "painted.glb", folder=tmp_path)
    assert "'shard' lies up to 0.25 outside box.obj, which is 7.2%" in capfd.readouterr().err
    assert not (tmp_path / "painted.glb").exists()


@pytest.mark.parametrize("kind", ["<f8", ">f4", "<f2", "<i8", "u1", "fortran", "grid"])
def test_points_come_from_any_plain_array(kind, box, tmp_path):
    points = np.array([[0, 1, 0], [1, 1, 0], [0, 0, 1], [0, 0, 0], [1, 0, 1], [1, 0, 0]])
    stored = (np.asfortranarray(points.reshape(2, 3, 3)) if kind == "fortran" else
              points.reshape(3, 2, 3) if kind == "grid" else points.astype(kind))
    assert_allclose(field_at(stored, box, tmp_path), (points + 1) / 2, atol=1e-3)


@pytest.mark.parametrize("array, cause", [
    (np.array([[0, 0, np.nan]]), "row 1, column 3"), (np.zeros((1, 3), complex), "real numbers"),
    (np.zeros((0, 3)), "no rows"), (np.zeros((3, 5)), "5")])
def test_other_arrays_are_refused(array, cause, box, tmp_path, capfd):
    with pytest.raises(subprocess.CalledProcessError):
        field_at(array, box, tmp_path)
    message = capfd.readouterr().err
    assert "points.npy" in message and cause in message


def test_a_baked_array_has_the_layers_of_the_library(tmp_path):
    # Points are not filtered, and with this tolerance neither are voxels.
    run_cevian("bake", *AGATE, "--layers", LAYERS, "--size", 24, "--tolerance", 9e-5, "-o", "a.npy",
               "--density", "density.npy", folder=tmp_path)
    run_cevian("bake", *AGATE, "--size", 24, "-o", "a.vol", folder=tmp_path)
    low, high = np.fromfile(tmp_path / "a.vol", "<f4", 6, offset=24).reshape(2, 3)
    volume, inside = np.load(tmp_path / "a.npy"), np.load(tmp_path / "density.npy") > 0.9
    points = low + (np.argwhere(inside)[:, ::-1] + 0.5) / inside.shape[::-1] * (high - low)
    vertices, faces, uv = read_obj("agate.obj")
    field = cevian.Field.from_texture(
        cevian.Mesh(vertices, faces), uv, np.array(Image.open(AGATE[2])), rate="corner",
        layers=[(0.1, "surface"), (0.3, [1, 1, 1]), ("60%", "#ff0000")])
    assert len(points) > 1000
    assert_allclose(volume[inside], field(points), atol=2e-3)
