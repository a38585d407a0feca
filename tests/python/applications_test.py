import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cevian
from shapes import CUBE, QUADS, SQUARE


def grid(side):
    """A square of triangles, and which of its vertices are inner ones."""
    places = np.indices((side, side)).reshape(2, -1).T / (side - 1)
    first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1, 1)
    triangles = (first + [[0, side, side + 1], [0, side + 1, 1]]).reshape(-1, 3)
    return places, triangles, ((places > 0) & (places < 1)).all(axis=1)


def areas(places, triangles):
    a, b = (places[triangles[:, i]] - places[triangles[:, 0]] for i in (1, 2))
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


@pytest.mark.parametrize("cage, vertices", [(cevian.Mesh(CUBE, QUADS), CUBE),
                                            (cevian.Polygons(SQUARE), SQUARE)])
def test_a_cage_carries_an_affine_map(cage, vertices):
    random = np.random.default_rng(1)
    points = random.random((2, 5, cage.dimension))
    matrix = random.random((cage.dimension, cage.dimension))
    binding = cevian.Binding(cage, points)
    assert_array_equal(binding.deform(vertices), points)
    assert_allclose(binding.deform(vertices @ matrix + 3), points @ matrix + 3, atol=1e-12)
    assert np.isnan(cevian.Binding(cage, points + 2, "max_entropy").deform(vertices)).all()
    with pytest.raises(ValueError, match="each vertex of the cage"):
        binding.deform(vertices[1:])


@pytest.mark.parametrize("kind, top", [("u1", 255), ("u2", 65535), ("f4", 1), ("f8", 1)])
@pytest.mark.parametrize("shape", [(20, 30), (20, 30, 3), (20, 30, 4)])
def test_a_warp_by_whole_pixels_moves_the_picture(kind, top, shape):
    image = (np.random.default_rng(1).uniform(0.2, 1, shape) * top).astype(kind)
    moved = cevian.warp(image, 8 * SQUARE + 4, 8 * SQUARE + [7, 6])
    assert moved.shape == shape and moved.dtype == image.dtype
    assert_allclose(moved[2:, 3:], image[:-2, :-3], atol=1e-5)
    assert not moved[:2].any()


def test_a_warp_can_pin_its_border_and_warns_of_a_fold():
    ramp = np.tile(np.arange(40.), (40, 1))
    moved = cevian.warp(ramp, 8 * SQUARE + 16, 8 * SQUARE + [20, 16], pin_border=True)
    assert_allclose(moved[20, [0, 20, 39]], [0, 16, 39], atol=0.3)
    with pytest.warns(cevian.CevianWarning, match="folds over"):
        cevian.warp(ramp, (8 * SQUARE + 16)[[1, 0, 3, 2]], 8 * SQUARE + 16, pin_border=True)


def test_flattening_keeps_a_flat_mesh_and_folds_no_curved_one():
    places, triangles, is_inner = grid(9)
    places[is_inner] += np.random.default_rng(1).uniform(-0.03, 0.03, (is_inner.sum(), 2))
    flat = cevian.flatten(np.pad(places, ((0, 0), (0, 1))), triangles, border="own")
    assert_allclose(np.abs(areas(flat, triangles)), areas(places, triangles), atol=1e-12)
    hill = np.column_stack([places, np.sin(3 * places).prod(axis=1)])
    uv = cevian.flatten(hill, triangles)
    assert (areas(uv, triangles) > 0).all()
    assert_allclose(np.linalg.norm(uv[~is_inner] - 0.5, axis=1), 0.5)
    assert_array_equal(cevian.flatten(hill, triangles, rate="corner"), uv[triangles.ravel()])
    with pytest.raises(cevian.DomainError):
        cevian.flatten(CUBE, QUADS)


def test_a_morph_does_not_fold_where_a_straight_blend_does():
    places, triangles, _ = grid(41)
    offsets = (places - 0.5) @ [1, 1j]
    turns = np.exp(1.6j * np.clip(1.2 - 2.4 * abs(offsets), 0, 1))
    start, end = (np.column_stack([z.real, z.imag]) for z in (offsets * turns, offsets / turns))
    morph = cevian.Morph(start, end, triangles)
    assert areas((start + end) / 2, triangles).min() < 0 < areas(morph(0.5), triangles).min()
    assert_array_equal(morph(1), end)


def test_faces_reproduce_positions_and_know_their_normals():
    faces = cevian.Faces(CUBE, QUADS)
    u, v = np.random.default_rng(1).random((2, 3, 12)) / 2
    hits = np.einsum("hts,tsk->htk", np.stack([1 - u - v, u, v], -1), CUBE[faces.triangles])
    assert_allclose(faces.interpolate(np.arange(12), u, v, CUBE), hits, atol=1e-12)
    assert_allclose(faces.weights(5, u[0, 5], v[0, 5]) @ CUBE[QUADS[faces.triangle_faces[5]]],
                    hits[0, 5], atol=1e-12)
    assert_allclose(faces.normals(), np.repeat(CUBE[QUADS].mean(axis=1), 4, axis=0), atol=1e-12)
    assert_allclose(faces.normals(180), CUBE[faces.corner_vertices] / np.sqrt(3))
