"""Blender's images as arrays, and arrays as packed images."""
import struct
import warnings
import zlib
from typing import Iterable, Iterator

import bpy
import numpy as np
from bpy.types import Image, NodeTree, Object

from .attributes import Array


def pixels_of(image: Image) -> Array:
    """RGBA with the top row first: uint8 if it is sRGB, and otherwise linear floats."""
    width, height = image.size
    if width * height == 0:
        raise ValueError(f'the image "{image.name}" cannot be loaded')
    if image.source == "TILED" and len(image.tiles) > 1:
        raise ValueError(f'the image "{image.name}" has several UDIM tiles')
    pixels = np.empty((height, width, image.channels), np.float32)
    image.pixels.foreach_get(pixels.ravel())
    pixels = pixels[::-1]
    if image.channels < 4:
        pixels = np.dstack([np.broadcast_to(pixels, (height, width, 3)),
                            np.ones((height, width), np.float32)])
    # Blender makes floats linear as it loads them, but leaves bytes as they are in the file.
    space = image.colorspace_settings
    if image.is_float or space.is_data or space.name == "Linear Rec.709":
        return pixels
    if space.name != "sRGB":
        warnings.warn(f'the image "{image.name}" is read as sRGB, and not as {space.name}')
    return np.rint(pixels * 255).astype(np.uint8)


def linear(pixels: Array) -> Array:
    """The result of pixels_of() as floats."""
    if pixels.dtype != np.uint8:
        return pixels
    levels = np.linspace(0, 1, 256, dtype=np.float32)
    table = np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    return np.dstack([table[pixels[..., :3]], levels[pixels[..., 3]]])


def of_colors(name: str, values: Array) -> Image:
    """Linear RGB, and perhaps a fourth channel that is kept apart, as 8-bit sRGB."""
    values = np.nan_to_num(values).clip(0, 1)
    rgb = values[..., :3]
    rgb[...] = np.where(rgb <= 0.0031308, 12.92 * rgb, 1.055 * rgb ** (1 / 2.4) - 0.055)
    return _packed(name, np.rint(values * 255).astype("u1"), "sRGB")


def of_normals(name: str, colors: Array) -> Image:
    """It has 16 bits, since 8 would tilt a flat face by 0.3 degrees."""
    return _packed(name, np.rint(colors.clip(0, 1) * 65535).astype(">u2"), "Non-Color")


def _packed(name: str, pixels: Array, space: str) -> Image:
    """Blender would pack deep pixels as EXR, which exporters cannot pass on, so we make the PNG."""
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, channels = pixels.shape
    rows = np.ascontiguousarray(pixels).reshape(height, -1).view(np.uint8)
    # The filter with the number 2 stores each row's difference from the one above.
    filtered = np.insert(np.diff(rows, axis=0, prepend=np.uint8(0)), 0, 2, axis=1)
    color_type = 6 if channels == 4 else 2
    header = struct.pack(">2I2B3x", width, height, 8 * pixels.itemsize, color_type)
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        map(chunk, [b"IHDR" + header, b"IDAT" + zlib.compress(filtered.tobytes(), 3), b"IEND"]))
    image = bpy.data.images.new(name, 1, 1)
    image.filepath_raw = f"//{bpy.path.clean_name(image.name)}.png"
    image.pack(data=png, data_len=len(png))
    image.source = "FILE"
    image.colorspace_settings.name = space
    image.alpha_mode = "CHANNEL_PACKED"
    return image


def _shown_by(tree: NodeTree) -> Iterator[Image]:
    for node in tree.nodes if tree else ():
        if getattr(node, "image", None):
            yield node.image
        yield from _shown_by(getattr(node, "node_tree", None))


def pack_those_of(objects: Iterable[Object]) -> None:
    """Strokes that are not yet saved are packed too. An untouched generated image needs no file."""
    materials = {slot.material for each in objects for slot in each.material_slots} - {None}
    for image in {image for material in materials for image in _shown_by(material.node_tree)}:
        is_outside = image.source in ("FILE", "TILED") and not image.packed_file
        if (is_outside or image.is_dirty) and not image.library:
            try:
                image.pack()
            except RuntimeError:
                warnings.warn(f'the image "{image.name}" cannot be packed')
