import re
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import cevian
from shapes import (ASSETS, CUBE, QUADS, ROOT, SQUARE, in_torus, layer, read_exr, read_obj,
                    run_cevian, torus)

SLOPES = np.array([[1, -2], [0.5, 3], [2, 0]])
POINTS = np.random.default_rng(2).uniform(-0.9, 0.9, (4, 6, 3))


def linear_field():
    return cevian.Field(cevian.Mesh(CUBE, QUADS), CUBE @ SLOPES)


@pytest.mark.parametrize("points", [
    POINTS, POINTS[0, 0], POINTS[:0], POINTS[::-1, ::2], POINTS[..., ::-1], POINTS.tolist(),
    np.asfortranarray(POINTS), POINTS.astype(">f8"), np.broadcast_to(POINTS[0, 0], (5, 3)),
    np.zeros((2, 3), np.int16), POINTS.astype(np.float16), np.tile(POINTS, 2)[..., 1:4]])
def test_points_of_any_shape_and_layout(points):
    field, expected = linear_field(), np.asarray(points, float) @ SLOPES
    assert field(points).shape == expected.shape and field(points).dtype == np.float64
    assert_allclose(field(points), expected, atol=1e-12)
    assert_allclose(field.gradients(points), np.broadcast_to(SLOPES.T, (*expected.shape, 3)),
                    atol=1e-8)


def test_single_precision_stays_single():
    values = linear_field()(POINTS.astype(np.float32))
    assert values.dtype == np.float32
    assert_allclose(values, POINTS @ SLOPES, atol=1e-6)


@pytest.mark.parametrize("kind", ["f4", "f8"])
def test_numpy_copies_neither_points_nor_results(kind):
    field, points = linear_field(), np.zeros((50000, 5), kind)[:, 1:4]
    tracemalloc.start()
    values = field(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert values.nbytes <= peak < 1.1 * values.nbytes


MIXED = [[0, 2, 3], [0, 3, 1], *QUADS[1:].tolist()]


@pytest.mark.parametrize("arguments", [
    (CUBE.tolist(), MIXED), (CUBE.astype("f4"), QUADS.astype("u2")), (CUBE, list(QUADS)),
    (CUBE, np.array(MIXED, object)), (CUBE, np.insert(QUADS, 0, 4, axis=1).ravel()),
    (SimpleNamespace(points=CUBE, faces=np.concatenate([[len(f), *f] for f in MIXED])),),
    (trimesh.Trimesh(CUBE, QUADS, process=False),)])
def test_faces_in_every_form(arguments):
    mesh = cevian.Mesh(*arguments)
    assert_allclose(cevian.weights(mesh, POINTS) @ CUBE, POINTS, atol=1e-12)
    assert_array_equal(mesh.contains(2 * POINTS), np.abs(2 * POINTS).max(axis=-1) < 1)


@pytest.mark.parametrize("method", ["mean_value", "wachspress", "max_entropy"])
def test_weights_match_the_reference(method):
    folder = ROOT / "tests/data/reference" / ("pentagon" if method == "wachspress" else "l_shape")
    ring = np.array(re.findall(r"\[(\S+), (\S+)\]", (folder / "domain.yaml").read_text()), float)
    points, expected = (np.loadtxt(folder / f"{name}.csv", delimiter=",")
                        for name in ("points", method))
    assert_allclose(cevian.weights(cevian.Polygons(ring), points, method), expected, atol=1e-10)


def test_a_hole_is_outside():
    frame = cevian.Polygons([3 * SQUARE, SQUARE + 1])
    values, inside = cevian.Field(frame, np.concatenate([3 * SQUARE, SQUARE + 1])).slice(size=3)
    assert_array_equal(inside, [[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    assert_allclose(values[0, 2], [2.5, 2.5])
    assert np.isnan(values[1, 1]).all()


def test_parts_nesting_and_welding():
    both = np.concatenate([CUBE, CUBE / 2]), np.concatenate([QUADS, QUADS + 8])
    assert not cevian.Mesh(*both).contains([0, 0, 0])
    solid = cevian.Mesh(*both, nested="solid", shells="separate")
    assert solid.contains([0, 0, 0])
    assert_allclose(cevian.Field(solid, [0] * 8 + [1] * 8)([[0, 0, 0.4], [0, 0, 0.6]]), [[1], [0]])

    # Each face has its own corners, a little off.
    apart = CUBE[QUADS].reshape(-1, 3) + np.random.default_rng(3).uniform(-5e-3, 5e-3, (24, 3))
    assert cevian.Mesh(apart, np.arange(24).reshape(6, 4), weld=0.01).contains([0, 0, 0])
    with pytest.raises(cevian.DomainError):
        cevian.Mesh(apart, np.arange(24).reshape(6, 4), shells="together")


def test_data_by_corner_have_seams():
    by_face = np.broadcast_to(np.eye(6)[:, None], (6, 4, 6))
    field = cevian.Field(cevian.Mesh(CUBE, QUADS), by_face, rate="corner")
    assert_allclose(field([[0, 0, 0], [0.3, 0.2, -1]]), [[1 / 6] * 6, np.eye(6)[0]], atol=1e-9)


def test_positive_mean_value_in_a_concave_mesh():
    vertices, faces = torus(12)
    points = in_torus(5) * [1, 1, 0.5]
    weights = cevian.weights(cevian.Mesh(vertices, faces), points, "positive_mean_value", 1e-2)
    assert weights.min() >= 0 > cevian.weights(cevian.Mesh(vertices, faces), points).min()
    assert_allclose(weights @ vertices, points, atol=1e-9)


@pytest.mark.parametrize("axis", "xyz")
def test_a_textured_slice_is_the_commands(axis, tmp_path):
    run_cevian("slice", ASSETS / "agate.obj", "--texture", ASSETS / "agate.png", "--axis", axis,
               "--at", 0.2, "--size", 64, "-o", "slice.exr", folder=tmp_path)
    expected = read_exr(tmp_path / "slice.exr")
    vertices, faces, uv = read_obj("agate.obj")
    field = cevian.Field.from_texture(cevian.Mesh(vertices, faces), uv,
                                      Image.open(ASSETS / "agate.png"), rate="corner")
    colors, inside = field.slice(axis, 0.2, 64, outside=0)
    assert_array_equal(inside, expected["A"] > 0)
    assert_allclose(colors, layer(expected, *"RGB"), atol=1e-3)


def grey_palette_picture():
    picture = Image.new("P", (2, 2), 1)
    picture.putpalette([0, 0, 0, 128, 128, 128])
    return picture


@pytest.mark.parametrize("image, options, expected", [
    (np.full((2, 2, 3), 128, "u1"), {}, 0.21586), (np.full((2, 2), 128 * 257, ">u2"), {}, 0.21586),
    (np.full((2, 2, 4), 128, "u1"), {}, 0.21586), (grey_palette_picture(), {}, 0.21586),
    (np.full((2, 2, 3), 128, "u1"), {"srgb": False}, 128 / 255), (np.full((2, 2), 2.5), {}, 2.5),
    (np.full((4, 4, 4), 128 / 255, "f4")[::2, 1:, :3], {"srgb": True}, 0.21586)])
def test_pictures_of_every_kind(image, options, expected):
    field = cevian.Field.from_texture(cevian.Mesh(CUBE, QUADS), CUBE[:, :2], image, **options)
    assert_allclose(field([0, 0, 0]), [expected] * 3, atol=2e-5)


def test_the_top_row_is_at_v_1_and_each_face_may_have_its_picture():
    mesh, uv = cevian.Mesh(CUBE, QUADS), (CUBE[:, :2] + 1) / 2
    ramp = np.array([[1.], [0.]])
    on_surface = [[0, 0.99, 1], [0, -0.99, 1], [0, 0, -1]]
    field = cevian.Field.from_texture(mesh, uv, [ramp, ramp + 2], face_images=[1, 0, 0, 0, 0, 0],
                                      wrap="clamp")
    assert_allclose(field(on_surface)[:, 0], [1, 0, 2.5], atol=3e-3)
    assert_allclose(cevian.Field.from_texture(mesh, uv, ramp)(on_surface)[0], 0.51, atol=1e-3)


def test_voxels_hold_the_volume_and_the_field():
    vertices, faces = torus(60)
    mesh = cevian.Mesh(vertices[:, [2, 0, 1]], faces)
    values, inside = cevian.Field(mesh, vertices[:, [2, 0, 1]], tolerance=1e-3).voxels(48, margin=0)
    x, y, z = mesh.voxel_centers(48, margin=0)
    assert inside.shape == (48, 48, 16)
    assert inside.sum() * (x[1] - x[0]) ** 3 == pytest.approx(4 * np.pi ** 2, rel=0.02)
    k, j, i = inside.nonzero()
    assert_allclose(values[inside], np.stack([x[i], y[j], z[k]], 1), atol=6e-3)
