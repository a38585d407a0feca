"""cevian.glsl against Faces, under Mesa's software OpenGL."""
import os

import moderngl
import numpy as np
import pytest

import cevian
from shapes import read_obj

VERTEX_SHADER = """
in vec2 pixel;
in vec3 weights;
in vec4 corner;
out vec2 place;
out vec3 hit;
flat out ivec2 face;
void main() {
  place = corner.xy; face = ivec2(corner.zw); hit = weights;
  gl_Position = vec4(pixel, 0, 1);
  gl_PointSize = 1.0;
}"""
FRAGMENT_SHADER = """
uniform highp sampler2D corners;
in highp vec2 place;
in highp vec3 hit;
flat in highp ivec2 face;
layout(location = 0) out highp vec4 first;
layout(location = 1) out highp vec4 second;
void main() {
  highp vec4 values[CEVIAN_VECTORS];
  cevianInterpolate(corners, place, face, values);
  first = values[0];
  second = vec4(values[1].x, hit);
}"""
SIDE = 256


def flat(ring):
    return np.pad(np.array(ring, float), ((0, 0), (0, 1))), [range(len(ring))]


def star(corners, inner):
    angles = 2 * np.pi * np.arange(corners) / corners
    radii = np.where(np.arange(corners) % 2, inner, 1)
    return flat(np.stack([radii * np.cos(angles), radii * np.sin(angles)], 1))


def ball():
    rows, faces, _ = read_obj("ball.obj")
    return rows[:, :3] + np.random.default_rng(1).uniform(-0.08, 0.08, (len(rows), 3)), faces


FRAME = flat([[0, 0], [3, 0.2], [3, 3], [0, 3], [1, 0.9], [1, 2], [2, 2], [2, 1]])[0]
MESHES = {
    "triangle": flat([[0, 0], [5, 0], [1, 0.1]]),
    "straight corners": flat([[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 1]]),
    "star": star(14, 0.15), "many corners": star(100, 0.9), "bent faces": ball(),
    "thin": flat([[0, 0], [100, 0], [100, 1], [40, 0.5], [0, 1]]),
    "far away": (star(10, 0.4)[0] + 1e6, [range(10)]),
    "a repeated corner": (star(6, 0.3)[0], [[0, 1, 2, 2, 3, 4, 5]]),
    "a bridge to a hole": (FRAME, [[0, 1, 2, 3, 0, 4, 5, 6, 7, 4]])}


@pytest.fixture(scope="module", params=["330 core", "300 es"])
def program(request):
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    gl = moderngl.create_context(standalone=True, backend="egl", require=330)
    head = f"#version {request.param}\n#define CEVIAN_VECTORS 2\n"
    yield gl.program(head + VERTEX_SHADER, head + cevian.SHADER_SOURCE + FRAGMENT_SHADER)
    gl.release()


def draw(program, texels, mode, pixels, weights, attributes):
    """A row for each pixel: five channels, and the interpolated `weights`."""
    gl = program.ctx
    texture = gl.texture(texels.shape[1::-1], 4, texels, dtype="f4")
    texture.filter = moderngl.NEAREST, moderngl.NEAREST
    target = gl.framebuffer([gl.texture((SIDE, SIDE), 4, dtype="f4") for _ in range(2)])
    texture.use()
    target.use()
    target.clear(-1, -1, -1, -1)
    rows = np.column_stack([2 * pixels / SIDE - 1, weights, attributes]).astype("f4")
    gl.vertex_array(program, gl.buffer(rows), "pixel", "weights", "corner").render(mode)
    return np.hstack([np.frombuffer(target.read(components=4, attachment=i, dtype="f4"), "f4")
                      .reshape(-1, 4) for i in (0, 1)])


def faces_and_data(name):
    vertices, polygons = MESHES[name]
    faces = cevian.Faces(vertices, polygons)
    data = np.random.default_rng(2).random((len(vertices), 5))
    # An odd width puts a corner's texels into different rows.
    return faces, data, faces.shader_texture(data, width=7)


@pytest.mark.parametrize("name", MESHES)
def test_at_corners_on_edges_and_just_beside_them(program, name):
    faces, data, texels = faces_and_data(name)
    steps = [0, 1e-9, 1e-7, 1e-5, 1e-3, 0.1, 0.37, 0.5]
    some = np.array([(1 - a - b, a, b) for a in steps for b in steps])
    some = np.concatenate([np.roll(some, shift, axis=1) for shift in range(3)])
    triangles = np.repeat(np.arange(len(faces.triangles)), len(some))
    weights = np.tile(some, (len(faces.triangles), 1))
    if name == "a bridge to a hole":
        # On the bridge itself Faces takes it for an edge, and the shader continues both sides.
        ends = np.isin(faces.triangles[triangles], [0, 4])
        keeps = (weights * ~ends).sum(axis=1) > 1e-8
        triangles, weights = triangles[keeps], weights[keeps]
    corners = faces.shader_attributes()[faces.triangle_corners[triangles]]
    attributes = np.column_stack([np.einsum("hc,hck->hk", weights, corners[..., :2]),
                                  corners[:, 0, 2:]])
    pixels = np.column_stack(np.divmod(np.arange(len(weights)), SIDE)[::-1]) + 0.5
    found = draw(program, texels, moderngl.POINTS, pixels, weights, attributes)[:len(weights), :5]
    error = np.abs(found - faces.interpolate(triangles, *weights.T[1:], data)).max()
    print(f"{name}: {error:.1e}")
    assert error < 1e-4


@pytest.mark.parametrize("name", MESHES)
def test_rasterized_triangles(program, name):
    faces, data, texels = faces_and_data(name)
    count = len(faces.triangles)
    # Each triangle gets a tile, and its edges run through the centres of pixels.
    tiles = np.column_stack(np.divmod(np.arange(count), 11)) * 23
    pixels = (tiles[:, None] + [[0.5, 0.5], [21.5, 0.5], [0.5, 21.5]]).reshape(-1, 2)
    hits = np.column_stack([np.repeat(np.arange(count), 3), np.tile(np.eye(3)[:, 1:], (count, 1))])
    drawn = draw(program, texels, moderngl.TRIANGLES, pixels, hits,
                 faces.shader_attributes()[faces.triangle_corners.ravel()])
    drawn = drawn[drawn[:, 5] > -0.5]
    triangles, u, v = np.rint(drawn[:, 5]).astype(int), *(np.rint(21 * drawn[:, 6:].T) / 21)
    assert len(drawn) >= 200 * count
    errors = np.abs(drawn[:, :5] - faces.interpolate(triangles, u, v, data)).max(axis=1)
    print(f"{name}: {errors.max():.1e}")
    assert errors.max() < 1e-4


def test_other_methods_are_refused():
    with pytest.raises(cevian.MethodError, match="mean_value"):
        cevian.Faces(*MESHES["star"], "harmonic").shader_attributes()
