"""The command and Python, each with no options, on a model of several parts and materials."""

import os
import subprocess

import numpy as np
import pytest
import trimesh
from PIL import Image

import cevian

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
COLORS = np.array([[0.8, 0.1, 0.1], [0.1, 0.1, 0.8]])


class Model:
    """A horseshoe whose arms nearly touch, and a box just beside it. Their faces take turns at a
    picture and two plain colours."""

    def __init__(self, folder):
        self.folder = folder
        outline = np.array([[0, 0], [2.05, 0], [2.05, 3], [1.05, 3], [1.05, 1], [1, 1], [1, 3],
                            [0, 3]])
        vertices, self.faces = [], []
        for ring in (outline, SQUARE + [2.1, 0.5]):
            first, n = len(vertices), len(ring)
            vertices += [[x, y, z] for z in (0, 1) for x, y in ring]
            self.faces += [first + np.arange(n)[::-1], first + n + np.arange(n)]
            self.faces += [[first + i, first + (i + 1) % n, first + n + (i + 1) % n, first + n + i]
                           for i in range(n)]
        self.vertices = np.array(vertices, float)
        self.uv = self.vertices[:, :2] / 4 + self.vertices[:, 2:] / 8
        self.materials = [1 + i % 2 if len(f) > 4 else i % 3 for i, f in enumerate(self.faces)]
        self.picture = np.random.default_rng(1).integers(0, 256, (8, 8, 3), np.uint8)
        Image.fromarray(self.picture).save(folder / "skin.png")
        (folder / "m.mtl").write_text("newmtl 0\nKd 1 1 1\nmap_Kd skin.png\n" + "".join(
            f"newmtl {i + 1}\nKd {r} {g} {b}\n" for i, (r, g, b) in enumerate(COLORS)))
        (folder / "m.obj").write_text("\n".join([
            "mtllib m.mtl", *(f"v {x} {y} {z}" for x, y, z in self.vertices),
            *(f"vt {u} {v}" for u, v in self.uv),
            *(f"usemtl {material}\nf " + " ".join(f"{v + 1}/{v + 1}" for v in face)
              for face, material in zip(self.faces, self.materials)), ""]))
        self.mesh = cevian.Mesh(self.vertices, self.faces)
        self.field = cevian.Field.from_texture(
            self.mesh, self.uv, [self.picture, *COLORS[:, None, None]], face_images=self.materials)

    def run(self, command, *words):
        done = subprocess.run([os.environ["CEVIAN_PROGRAM"], command, "m.obj", "-q", *words],
                              cwd=self.folder, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return self.folder / words[-1]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return Model(tmp_path_factory.mktemp("model"))


def test_values_agree(model):
    points = np.random.default_rng(2).uniform(*model.mesh.bounds, (100, 3))
    points = points[model.mesh.contains(points)]
    np.save(model.folder / "p.npy", points)
    found = np.load(model.run("eval", "--points", "p.npy", "-o", "v.npy"))
    assert np.abs(model.field(points) - found).max() < 1e-3
    values = np.sin(3 * model.vertices)
    np.save(model.folder / "data.npy", values)
    found = np.load(model.run("eval", "--points", "p.npy", "--values", "data.npy", "-o", "v.npy"))
    assert np.array_equal(cevian.Field(model.mesh, values)(points), found)
    # Weights are the papers' own, to which all shells add.
    found = np.load(model.run("coords", "--points", "p.npy", "-o", "w.npy"))
    assert np.array_equal(cevian.weights(model.mesh, points), found) and found.all()


def test_slices_agree(model):
    for words, axis in (((), "z"), (("--normal", "1,2,3"), [1, 2, 3])):
        model.run("slice", *words, "-o", "s.exr")
        subprocess.run(["oiiotool", "s.exr", "--ch", "R,G,B,A", "--chnames", "a,b,c,d", "--flatten",
                        "--ch", "0", "-o", "r.tif", "s.exr", "--ch", "A", "--chnames", "Y", "-o",
                        "a.tif"], cwd=model.folder, check=True)
        red, alpha = (np.array(Image.open(model.folder / name)) for name in ("r.tif", "a.tif"))
        values, inside = model.field.slice(axis)
        assert np.array_equal(inside, alpha > 0)
        assert np.abs(values[inside, 0] - red[inside]).max() < 1e-6
        assert np.abs(model.field(model.mesh.pixel_centers(axis)[inside][::997])
                      - values[inside][::997]).max() < 2e-3


def test_voxels_agree(model):
    baked = np.load(model.run("bake", "--density", "d.npy", "-o", "b.npy"))
    voxels = model.field.voxels(outside=None)
    assert np.abs(voxels.values - baked).max() < 1e-6
    assert np.array_equal(voxels.density, np.load(model.folder / "d.npy").squeeze())
    x, y, z = model.mesh.voxel_centers()
    points = np.stack(np.broadcast_arrays(x, y[:, None], z[:, None, None]), axis=-1)
    assert np.array_equal(voxels.inside, model.mesh.contains(points))


@pytest.mark.parametrize("words", [("--normal", "0,0,1"), ("--pieces", "5")])
def test_pieces_agree(model, words):
    pieces = model.field.cut([0, 0, 1]) if words[0] == "--normal" else model.field.shatter(5)
    scene = trimesh.load(model.run("cut", *words, "-o", "p.glb"), process=False)
    for transform, name in map(scene.graph.get, scene.graph.nodes_geometry):
        scene.geometry[name].apply_transform(transform)
    new = [mesh for mesh in scene.geometry.values() if mesh.visual.material.name == "inside"]
    assert len(new) == pieces.piece.max() + 1
    corners, is_new = pieces.vertices[pieces.triangles], pieces.face < 0
    assert np.allclose(np.concatenate([mesh.triangles for mesh in new]), corners[is_new], atol=1e-6)
    assert np.allclose(np.concatenate([mesh.visual.uv[mesh.faces] for mesh in new]),
                       pieces.uv[is_new], atol=1e-6)
    assert sum(len(mesh.faces) for mesh in scene.geometry.values()) == len(corners)
    encoded = np.array(new[0].visual.material.baseColorTexture)[..., :3] / 255
    assert np.abs(cevian._arrays.srgb_to_linear(encoded) - pieces.atlas).max() < 6e-3
    assert np.allclose(pieces.carry(model.vertices)[~is_new], corners[~is_new])


def test_uv_and_painted_regions_reach_python(model):
    # The uv are linear in space, so inside they are known.
    field = cevian.Field.from_texture(model.mesh, model.uv, np.float32([[0, 1]]), wrap="clamp",
                                      interpolate="uv", tolerance=0)
    assert field([1.5, 0.5, 0.5]) == pytest.approx(2 * (1.5 / 4 + 0.5 / 8) - 0.5)

    def disc(x, value):
        return cevian.Curve(lambda t: (x + np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)),
                            lambda at: value)

    with pytest.raises(cevian.DomainError):
        cevian.Refiner([disc(0, 1), disc(1, 5)], [[0.5, 0]])
    filled = cevian.Refiner([disc(0, 1), disc(1, 5)], [[0.5, 0], [-0.1, 0]], regions="filled")
    assert filled.values().ravel() == pytest.approx([5, 1])
    refiner = cevian.Refiner([disc(0, 1), disc(1, 5)], [[0.5, 0], [-0.9, 0]], regions="painted")
    refiner.step(5)
    assert refiner.refine(1e-3)
    assert refiner.values()[0] == pytest.approx(5) and 1 < refiner.values()[1] < 1.5
