"""Sheets, bodies, islands, sites and jagged breaks, in the package and in the command."""
import subprocess

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose

import cevian
from shapes import CUBE, QUADS, run_cevian

FLAG = np.array([[-2.0, -2, 3], [2, -2, 3], [2, 2, 3], [-2, 2, 3]])


def meshes_of(pieces):
    return [trimesh.Trimesh(pieces.vertices, pieces.triangles[(pieces.piece == i) & ~pieces.sheet])
            for i in range(len(pieces.volume))]


def test_a_mesh_is_cut_without_a_field_and_keeps_its_sheets():
    vertices = np.vstack([CUBE, FLAG])
    pieces = cevian.Mesh(vertices, [*QUADS, [8, 9, 10, 11]]).cut([1, 0, 0], [0.5, 0, 0])
    assert pieces.uv.size == pieces.atlas.size == 0
    assert_allclose(pieces.volume, [6, 2])
    assert_allclose(pieces.center, [[-0.25, 0, 0], [0.75, 0, 0]], atol=1e-12)
    assert all(mesh.is_watertight for mesh in meshes_of(pieces))
    assert (pieces.sheet == (pieces.face == 6)).all()
    corners = pieces.vertices[pieces.triangles]
    assert trimesh.triangles.area(corners[pieces.sheet & (pieces.piece == 1)]).sum() == 6
    assert_allclose(pieces.carry(vertices)[pieces.sheet], corners[pieces.sheet])
    with pytest.raises(ValueError, match="atlas"):
        pieces.relief(0.1)


def test_a_mesh_of_only_sheets_can_be_cut_but_has_no_field():
    flag = cevian.Mesh(FLAG, [[0, 1, 2, 3]], allow_empty=True)
    pieces = flag.shatter(5)
    assert len(pieces.volume) == 5 and pieces.sheet.all() and not pieces.volume.any()
    assert not flag.contains(FLAG.mean(axis=0))
    with pytest.raises(cevian.DomainError, match="inside"):
        cevian.Field(flag, FLAG)


def test_the_atlas_of_a_jagged_break_shows_the_field_at_each_facet():
    field = cevian.Field(cevian.Mesh(CUBE, QUADS), CUBE, tolerance=1e-3)
    pieces = field.shatter(sites=[[0, 0, -1], [0, 0.2, 1]], jagged=0.05, size=128)
    for mesh, volume, center in zip(meshes_of(pieces), pieces.volume, pieces.center):
        assert mesh.is_watertight
        assert_allclose([mesh.volume, *mesh.center_mass], [volume, *center], atol=1e-9)
    middles = pieces.vertices[pieces.triangles[pieces.face < 0]].mean(axis=1)
    u, v = pieces.uv[pieces.face < 0].mean(axis=1).T
    assert middles[:, 2].std() > 0.05
    assert_allclose(pieces.atlas[((1 - v) * 128).astype(int), (u * 128).astype(int)], middles,
                    atol=0.06)


def test_a_relief_leans_away_from_what_is_brighter():
    # The numbers are those whose sRGB codes rise evenly along x, from 0.3 to 0.31.
    grey = cevian._arrays.srgb_to_linear(0.305 + 0.005 * CUBE[:, 0])
    pieces = cevian.Field(cevian.Mesh(CUBE, QUADS), grey).cut([0, 0, 1], size=16)
    normal = pieces.relief(20)[8, 8]
    assert np.hypot(*normal[:2]) / normal[2] == pytest.approx(20 * 12 ** 0.5 * 0.005, rel=0.05)


def test_voxels_take_their_side():
    field = cevian.Field(cevian.Mesh(CUBE, QUADS), CUBE)
    values, inside = field.voxels(voxel_size=0.25, margin=1)
    x, _, _ = field.domain.voxel_centers(voxel_size=0.25, margin=1)
    assert_allclose(x, np.linspace(-1.125, 1.125, 10))
    assert inside.sum() == 8 ** 3
    assert_allclose(values[5, 5, 1:-1, 0], x[1:-1], atol=1e-6)


@pytest.fixture
def pair(tmp_path):
    """Two cubes that do not touch, and a flag above them."""
    vertices = np.vstack([CUBE, CUBE + [0, 3, 0], FLAG])
    faces = [*QUADS, *(QUADS + 8), np.arange(16, 20)]
    (tmp_path / "pair.obj").write_text("".join(
        [f"v {x} {y} {z}\n" for x, y, z in vertices]
        + ["f %d %d %d %d\n" % (*f + 1,) for f in faces]))
    (tmp_path / "sites.csv").write_text("z,y,x\n0,0,-1\n0,0,0\n")
    return cevian.Mesh(vertices, faces)


@pytest.mark.parametrize("words, count, cut", [
    ("--normal 1,0,0 --islands", 6, lambda mesh: mesh.cut([1, 0, 0], islands=True)),
    ("--normal 1,0,0 --jagged 0.1 --seed 3", 2,
     lambda mesh: mesh.cut([1, 0, 0], jagged=0.1, seed=3)),
    ("--sites sites.csv", 2, lambda mesh: mesh.shatter(sites=[[-1, 0, 0], [0, 0, 0]])),
    ("--pieces 4 --impact 1,1,1", 4, lambda mesh: mesh.shatter(4, impact=[1, 1, 1]))])
def test_the_command_cuts_as_the_package_does(words, count, cut, pair, tmp_path):
    run_cevian("cut", "pair.obj", *words.split(), "--size", 64, "-o", "out.obj", folder=tmp_path)
    assert (tmp_path / "out.obj").read_text().count("o piece_") == count
    written, pieces = trimesh.load_mesh(tmp_path / "out.obj", process=False), cut(pair)
    corners = pieces.vertices[pieces.triangles]
    assert_allclose(np.sort(written.triangles, axis=None), np.sort(corners, axis=None), atol=1e-6)
    assert trimesh.triangles.area(corners[pieces.face >= 0]).sum() == pytest.approx(2 * 24 + 16)


@pytest.mark.parametrize("words, cause", [
    ("--sites flat.csv", "flat.csv: a site has 3 coordinates, not 2"),
    ("--sites sites.csv --pieces 2", "give one of"), ("--pieces 2 --jagged 0.3", "--jagged"),
    ("--normal 1,0,0 --impact 0,0,0", "--impact needs --pieces")])
def test_the_command_refuses_what_makes_no_cut(words, cause, pair, tmp_path, capfd):
    (tmp_path / "flat.csv").write_text("0,1\n2,3\n")
    with pytest.raises(subprocess.CalledProcessError):
        run_cevian("cut", "pair.obj", *words.split(), "-o", "out.obj", folder=tmp_path)
    assert cause in capfd.readouterr().err


def test_the_command_cuts_a_model_of_only_sheets(tmp_path, capfd):
    (tmp_path / "flag.obj").write_text(
        "".join(f"v {x} {y} {z}\n" for x, y, z in FLAG) + "f 1 2 3 4\nf 4 3 2 1\n")
    run_cevian("cut", "flag.obj", "--pieces", 8, "-o", "out.glb", folder=tmp_path)
    assert "no caps" in capfd.readouterr().err
    scene = trimesh.load_scene(tmp_path / "out.glb")
    assert len(scene.geometry) == 8 and scene.area == pytest.approx(2 * 16)


def test_the_new_faces_of_another_tools_pieces_are_found_and_painted():
    field = cevian.Field(cevian.Mesh(CUBE, QUADS), CUBE)
    half = trimesh.creation.box(bounds=[[-1, -1, -1], [1, 1, 0.5]])
    pieces = field.paint(half.vertices, half.faces, 64)
    corners, is_new = half.triangles, half.face_normals[:, 2] > 0.5
    assert (pieces.triangles == half.faces).all() and ((pieces.face < 0) == is_new).all()
    assert_allclose([*pieces.volume, *pieces.center[0]], [6, 0, 0, -0.25], atol=1e-12)
    assert_allclose(CUBE[np.array(QUADS)[pieces.face[~is_new]]].mean(axis=1),
                    half.face_normals[~is_new], atol=1e-12)
    assert_allclose(pieces.carry(CUBE), corners * ~is_new[:, None, None], atol=1e-12)
    u, v = (64 * pieces.uv[is_new].mean(axis=1)).astype(int).T
    assert_allclose(pieces.atlas[63 - v, u], corners[is_new].mean(axis=1), atol=2 / 50)

    with pytest.warns(cevian.CevianWarning, match="0.289% of its size"):
        field.paint(half.vertices + [0.01, 0, 0], half.faces, 64)
    with pytest.warns(cevian.CevianWarning, match="nothing to paint"):
        field.paint(CUBE, cevian.Faces(CUBE, QUADS).triangles, 64)
    with pytest.raises(ValueError, match="where they were cut"):
        field.paint(half.vertices + 0.1, half.faces)
    for vertices, triangles in [(CUBE, [[0, 1, 8]]), (CUBE, np.zeros((0, 3), int)),
                                (CUBE * np.nan, half.faces)]:
        with pytest.raises(ValueError):
            field.paint(vertices, triangles)
