"""Small files of our own, and the command run on them."""
import base64
import json
import os
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np

from shapes import CUBE, QUADS

RED = [200, 40, 30]
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
CUT = ["--normal", "1,0,0", "--size", "64"]
SMALL = ["--samples", "1", "--set", "image.width=40", "--set", "image.height=30"]


def command(*words, status=0, **options):
    """Runs in the current folder, and returns all that the command says."""
    result = subprocess.run([os.environ["CEVIAN_PROGRAM"], *map(str, words), "-q"], **options,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    assert result.returncode == status, result.stdout
    return result.stdout


def as_bytes(linear):
    linear = np.maximum(linear, 0)
    return 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def colors_at(points, *words):
    """The 8-bit sRGB that `eval` gives, before rounding."""
    np.save("points.npy", np.reshape(points, (-1, 3)).astype(float))
    command("eval", *words, "--points", "points.npy", "-o", "values.npy")
    return as_bytes(np.load("values.npy")).squeeze()


def write_obj(name, mtl=None):
    """A cube with the whole texture on each face."""
    lines = [f"v {x} {y} {z}" for x, y, z in CUBE] + [f"vt {u} {v}" for u, v in SQUARE]
    if mtl is not None:
        with open(name[:-3] + "mtl", "w") as file:
            file.write("newmtl a\n" + mtl + "\n")
        lines += [f"mtllib {os.path.basename(name)[:-3]}mtl", "usemtl a"]
    lines += ["f %d/1 %d/2 %d/3 %d/4" % (*quad,) for quad in QUADS + 1]
    with open(name, "w") as file:
        file.write("\n".join(lines))
    return name


def write_gltf(name, material=None, image=None, node=None, arrays=(), uv=SQUARE, **further):
    """The same cube. The accessors of `arrays` are numbered from 3."""
    indices = np.add.outer(4 * np.arange(6), [0, 1, 2, 0, 2, 3]).reshape(-1, 1).astype("<u4")
    root = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0, **(node or {})}], "materials": [material or {}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1},
                                        "indices": 2, "material": 0}]}],
            "accessors": [], "bufferViews": []}
    data = b""
    for array in [CUBE[QUADS].reshape(-1, 3), np.tile(uv, (6, 1)), indices, *arrays]:
        array = array if array is indices else np.asarray(array, "<f4")
        root["accessors"].append({
            "bufferView": len(root["bufferViews"]), "count": len(array),
            "componentType": 5125 if array is indices else 5126,
            "type": "SCALAR" if array is indices else f"VEC{array.shape[1]}"})
        root["bufferViews"].append(
            {"buffer": 0, "byteOffset": len(data), "byteLength": array.nbytes})
        data += array.tobytes()
    root["buffers"] = [{"byteLength": len(data), "uri": data_uri(data)}]
    if image is not None:
        root |= {"images": [{"uri": image}], "textures": [{"source": 0}]}
    with open(name, "w") as file:
        json.dump(root | further, file)
    return name


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def write_png(name, color, depth=8, **chunks):
    """Four by four pixels of one grey or one colour, with these further chunks."""
    def chunk(kind, data):
        body = kind.encode() + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))
    row = b"\0" + np.tile(color, 4).astype(f">u{depth // 8}").tobytes()
    header = struct.pack(">IIBBBBB", 4, 4, depth, 2 if len(color) == 3 else 0, 0, 0, 0)
    parts = {"IHDR": header, **chunks, "IDAT": zlib.compress(4 * row), "IEND": b""}
    with open(name, "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*part) for part in parts.items()))
    return name


def icc_profile(gamma=None, columns=None):
    """An ICC profile with a power curve, or else sRGB's. Without primaries, it is grey."""
    def fixed(*numbers):
        return b"".join(struct.pack(">i", round(65536 * number)) for number in numbers)
    curve = b"para" + bytes(4) + (
        bytes(4) + fixed(gamma) if gamma else
        b"\0\3\0\0" + fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045))
    white = fixed(0.9642, 1, 0.8249)
    tags = {b"wtpt": b"XYZ \0\0\0\0" + white} | ({} if columns else {b"kTRC": curve})
    for letter, column in zip([b"r", b"g", b"b"], columns or []):
        tags |= {letter + b"XYZ": b"XYZ \0\0\0\0" + fixed(*column), letter + b"TRC": curve}
    start, table, data = 132 + 12 * len(tags), b"", b""
    for name, tag in tags.items():
        table += name + struct.pack(">II", start + len(data), len(tag))
        data += tag
    return (struct.pack(">I4xI", start + len(data), 0x04000000) + b"mntr"
            + (b"RGB " if columns else b"GRAY") + b"XYZ " + bytes(12) + b"acsp" + bytes(28)
            + white + bytes(48) + struct.pack(">I", len(tags)) + table + data)


class Gltf(dict):
    """A .gltf file whose accessors hold floats, or else indices of 32 bits."""

    def __init__(self, name):
        super().__init__(json.loads(Path(name).read_text()))
        self.data = self.bytes_of(self["buffers"][0])

    @staticmethod
    def bytes_of(entry):
        uri = entry["uri"]
        return base64.b64decode(uri.split(",")[1]) if "," in uri else Path(uri).read_bytes()

    def array(self, index):
        accessor = self["accessors"][index]
        view = self["bufferViews"][accessor["bufferView"]]
        data = self.data[view["byteOffset"]:][:view["byteLength"]]
        kind = {5125: "<u4", 5126: "<f4"}[accessor["componentType"]]
        return np.frombuffer(data, kind).reshape(accessor["count"], -1).astype(float)

    def corners(self, primitive):
        indices = self.array(primitive["indices"]).ravel().astype(int)
        return {name: self.array(index)[indices] for name, index in primitive["attributes"].items()}

    def primitives(self, node):
        return self["meshes"][node["mesh"]]["primitives"]

    def spelled_out(self, value):
        """A material, with each texture's picture and sampler in the place of its index."""
        if not isinstance(value, dict):
            return value
        if "index" in value:
            texture = self["textures"][value["index"]]
            source = texture.get("extensions", {}).get("KHR_texture_basisu", texture)["source"]
            sampler = "sampler" in texture and self["samplers"][texture["sampler"]]
            value = value | {"index": (self.bytes_of(self["images"][source]), sampler)}
        return {key: self.spelled_out(part) for key, part in value.items()}

    def save(self, name):
        Path(name).write_text(json.dumps(self))
        return name
