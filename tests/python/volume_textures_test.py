"""The 3D textures of `cevian bake`, against their specifications and other readers."""
import os
import re
import struct
import subprocess

import moderngl
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from files import as_bytes
from shapes import CUBE, QUADS, ROOT, run_cevian

# A box of 1 by 1.5 by 2.25, with three voxels of margin.
HALF, MIDDLE, SIDE = np.array([0.5, 0.75, 1.125]), np.array([5, 0, 1]), 0.25
COUNTS = np.array([10, 12, 15])
LOW = MIDDLE - COUNTS * SIDE / 2


def color_at(points):
    return 0.5 + 0.2 * (points - MIDDLE) / HALF


@pytest.fixture(scope="module")
def baked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("textures")
    corners = MIDDLE + CUBE * HALF
    (folder / "box.obj").write_text("\n".join(
        [f"v {x} {y} {z}" for x, y, z in corners] + ["f %d %d %d %d" % (*q,) for q in QUADS + 1]))
    np.save(folder / "colors.npy", color_at(corners))
    for name in ["a.ktx2", "a.dds", "a.png"]:
        run_cevian("bake", "box.obj", "--values", "colors.npy", "--voxel-size", SIDE, "-o", name,
                   "--density", "density.npy", folder=folder)
    return folder


def ktx_voxels(folder):
    data = (folder / "a.ktx2").read_bytes()
    (offset,) = struct.unpack_from("<Q", data, 80)
    return np.frombuffer(data, np.uint8, offset=offset).reshape(*COUNTS[::-1], 4)


def test_the_ktx2_header_follows_its_specification(baked):
    data = (baked / "a.ktx2").read_bytes()
    assert list(data[:12]) == [0xAB, 0x4B, 0x54, 0x58, 0x20, 0x32, 0x30, 0xBB, 13, 10, 0x1A, 10]
    # R8G8B8A8_SRGB, the type's size, the counts, layers, faces, levels and supercompression.
    assert struct.unpack_from("<9I", data, 12) == (43, 1, *COUNTS, 0, 1, 1, 0)
    dfd, dfd_size, kvd, kvd_size, *sgd, level, size, whole = struct.unpack_from("<4I5Q", data, 48)
    assert (dfd, kvd, level, sgd) == (104, dfd + dfd_size, kvd + kvd_size, [0, 0])
    assert size == whole == 4 * COUNTS.prod() == len(data) - level and level % 4 == 0
    # The total, Khronos's basic block in version 2, RGBSDA, BT.709, sRGB, straight alpha, a block
    # of one texel, and one plane of four bytes.
    assert struct.unpack_from("<IIHH16B", data, dfd) == (
        92, 0, 2, 88, 1, 1, 2, 0, 0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 0) and dfd_size == 92
    assert list(struct.iter_unpack("<HBBIII", data[dfd + 28:kvd])) == [
        (8 * i, 7, channel, 0, 0, 255) for i, channel in enumerate([0, 1, 2, 15 | 0x10])]
    pairs = []
    while kvd < level:
        (length,) = struct.unpack_from("<I", data, kvd)
        end = kvd + 4 + length
        key, value, rest = data[kvd + 4:end].decode().split("\0")
        kvd = end + -end % 4
        assert rest == "" and not any(data[end:kvd])
        pairs.append((key, value))
    assert kvd == level and pairs == sorted(pairs)
    assert dict(pairs) == {"KTXorientation": "ruo", "KTXwriter": "Cevian",
                           "cevianPlace": "low corner 3.75 -1.5 -0.875; voxel size 0.25"}


def test_texels_are_srgb_with_the_density_as_alpha_and_a_filled_margin(baked):
    voxels, density = ktx_voxels(baked), np.load(baked / "density.npy")
    assert_allclose(voxels[..., 3], 255 * density, atol=0.5)
    points = LOW + SIDE * (np.moveaxis(np.indices(density.shape)[::-1], 0, -1) + 0.5)
    inside = (abs(points - MIDDLE) < HALF).all(-1)
    assert_array_equal(voxels[..., 3] > 127, inside)
    assert_allclose(voxels[inside][:, :3], as_bytes(color_at(points[inside])), atol=0.6)
    margin = (abs(points - MIDDLE) < HALF + SIDE).all(-1) & (voxels[..., 3] == 0)
    assert margin.any() and voxels[margin][:, :3].min() > 100


def test_openimageio_reads_the_dds_as_the_same_voxels(baked):
    text = subprocess.check_output(["oiiotool", "--dumpdata", baked / "a.dds"], text=True)
    rows = np.array(re.findall(r"\((\d+), (\d+), (\d+)\): (\d+) (\d+) (\d+) (\d+)", text), int)
    assert len(rows) == COUNTS.prod()
    assert_array_equal(rows[:, 3:], ktx_voxels(baked)[rows[:, 2], rows[:, 1], rows[:, 0]])


def test_the_sheet_holds_the_same_voxels(baked):
    sheet = np.array(Image.open(baked / "a.png"))
    layers = sheet.reshape(4, COUNTS[1], 4, COUNTS[0], 4).swapaxes(1, 2).reshape(16, -1, 10, 4)
    assert_array_equal(layers[:15, ::-1], ktx_voxels(baked))


def test_the_manuals_shader_looks_points_up(baked):
    (code,) = re.findall(r"```glsl\n(.*?)```", (ROOT / "docs/formats.md").read_text(), re.S)
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    gl = moderngl.create_context(standalone=True, backend="egl", require=330)
    program = gl.program(vertex_shader="#version 330\n" + code + """
        uniform sampler3D volume; uniform sampler2D sheet; in vec3 point; out vec4 a, b;
        void main() { a = inside(volume, point); b = inside(sheet, point); }""",
                         varyings=["a", "b"])
    sheet = Image.open(baked / "a.png")
    gl.texture3d((*COUNTS,), 4, ktx_voxels(baked).tobytes()).use(0)
    gl.texture(sheet.size, 4, sheet.tobytes()).use(1)
    for name, value in dict(low=(*LOW,), counts=(*COUNTS,), side=SIDE, volume=0, sheet=1).items():
        program[name] = value
    points = MIDDLE + np.random.default_rng(0).uniform(-1, 1, (100, 3)) * (HALF - SIDE / 2)
    results = gl.buffer(reserve=32 * len(points))
    gl.simple_framebuffer((1, 1)).use()
    gl.vertex_array(program, gl.buffer(points.astype("f4")), "point").transform(results)
    for found in np.frombuffer(results.read(), "f4").reshape(-1, 2, 4).swapaxes(0, 1):
        assert_allclose(255 * found[:, :3], as_bytes(color_at(points)), atol=2)
        assert found[:, 3].min() > 0.99
    gl.release()
