"""The colour that a material's nodes give, as an image times a value at each corner."""
import warnings
from typing import Any, Callable, NamedTuple, Optional

import numpy as np
from bpy.types import Material, Node

from . import images
from .attributes import Array
from .shader_nodes import Plug, Unreadable, places_of, shaders_of
from .surface import Surface

_WRAPS = {"REPEAT": "repeat", "EXTEND": "clamp", "CLIP": "clamp", "MIRROR": "mirror"}
_BLENDS: dict[str, Callable[[Array, Array], Any]] = {
    "MIX": lambda a, b: b, "MULTIPLY": np.multiply, "ADD": np.add, "SUBTRACT": np.subtract,
    "SCREEN": lambda a, b: a + b - a * b,
    "OVERLAY": lambda a, b: np.where(a < 0.5, 2 * a * b, 1 - 2 * (1 - a) * (1 - b))}
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
_BLENDER_GREY = (0.8, 0.8, 0.8)


class Texture(NamedTuple):
    pixels: Array
    uv: Array
    wrap: Any
    nearest: bool


class Color(NamedTuple):
    factor: Array  # (3,), or (triangles, 3, 3) if it varies.
    texture: Optional[Texture] = None


def _constant(value: Any) -> Color:
    return Color(np.ones(3, np.float32) * np.array(value, np.float32).ravel()[:3])


def _computed(node: Node, function: Callable[..., Array], operands: list[Color]) -> Color:
    """The function works on corners or on texels, so its operands must all vary in one way."""
    textures = [each.texture for each in operands if each.texture]
    if not textures:
        return Color(function(*(each.factor for each in operands)))
    first = textures[0]
    if any(each.factor.ndim > 1 for each in operands):
        raise Unreadable(node, ", as an attribute can only multiply an image")
    if any(each.pixels.shape[:2] != first.pixels.shape[:2] or not np.array_equal(each.uv, first.uv)
           for each in textures):
        raise Unreadable(node, ", as its images differ in size or place")
    pixels = function(*(factor * images.linear(texture.pixels)[..., :3] if texture else factor
                        for factor, texture in operands))
    return _constant(1)._replace(texture=first._replace(pixels=pixels))


class _Reader:
    def __init__(self, material: Material, surface: Surface, rows: Array) -> None:
        self.material, self.surface, self.rows = material, surface, rows

    def warn(self, fault: object, outcome: str) -> None:
        warnings.warn(f'material "{self.material.name}": {fault}; the inside {outcome}')

    def attribute(self, name: str, role: str) -> Array:
        found = self.surface.attributes.get(name or self.surface.render.get(role, ""))
        if found is None:
            raise ValueError(f'the mesh has no attribute "{name}"' if name
                             else f"the mesh has no {role} attribute")
        return np.asarray(found.values[self.rows], np.float32)

    def image(self, plug: Plug, node: Node) -> Color:
        if node.image is None:
            raise Unreadable(node, ", as it has no image")
        pixels = images.pixels_of(node.image)
        if plug.socket.name == "Alpha":
            pixels = images.linear(pixels)[..., [3, 3, 3]]
        try:
            if node.projection != "FLAT":
                raise Unreadable(node, ", as its projection is not flat")
            uv = places_of(plug.input("Vector"), lambda name: self.attribute(name, "uv"))
        except ValueError as fault:
            self.warn(fault, "takes the image's mean color")
            return _constant(images.linear(pixels).mean(axis=(0, 1), dtype=np.float64))
        return _constant(1)._replace(texture=Texture(pixels, uv[..., :2], _WRAPS[node.extension],
                                                     node.interpolation == "Closest"))

    def mix(self, plug: Plug, node: Node) -> Color:
        share, a, b = (self.color(each) for each, _ in plug.inputs())
        clamps = node.use_clamp if node.type == "MIX_RGB" else node.clamp_result

        def mixed(share: Array, a: Array, b: Array) -> Array:
            weight = (share @ _LUMINANCE)[..., None].clip(0, 1)
            return np.asarray(a + weight * (_BLENDS[node.blend_type](a, b) - a)).clip(
                0, 1 if clamps else None)

        if share.texture is None:
            if not share.factor.any():
                return a
            is_whole = (share.factor >= 1).all()
            if node.blend_type == "MIX" and is_whole:
                return b
            if node.blend_type == "MULTIPLY" and (not b.texture or (is_whole and not a.texture)):
                return Color(mixed(share.factor, a.factor, b.factor), a.texture or b.texture)
        return _computed(node, mixed, [share, a, b])

    def output_of(self, plug: Plug, node: Node) -> Color:
        if node.type in ("RGB", "VALUE"):
            return _constant(plug.socket.default_value)
        if node.type == "TEX_IMAGE":
            return self.image(plug, node)
        if node.type in ("VERTEX_COLOR", "ATTRIBUTE"):
            values = self.attribute(
                node.layer_name if node.type == "VERTEX_COLOR" else node.attribute_name, "color")
            columns = [-1] * 3 if plug.socket.name == "Alpha" or values.shape[2] < 3 else [0, 1, 2]
            return Color(values[..., columns])
        if (node.type == "MIX_RGB" or (node.type == "MIX" and node.data_type == "RGBA")) and (
                node.blend_type in _BLENDS):
            return self.mix(plug, node)
        if plug.socket.type == "SHADER":
            colors = {socket.name: each for each, socket in plug.inputs()}
            if main := colors.get("Base Color") or colors.get("Color"):
                color = self.color(main)
                is_black = not color.factor.any() and "Emission Color" in colors
                return self.color(colors["Emission Color"]) if is_black else color
        raise Unreadable(node)

    def color(self, plug: Plug) -> Color:
        if plug.node is None:
            return _constant(plug.socket.default_value)
        try:
            return self.output_of(plug, plug.node)
        except Unreadable as fault:
            # Most nodes only adjust a colour, which is then nearer to the truth than none.
            given = [each for each, socket in plug.inputs() if socket.type == "RGBA" and each.node]
            if not given or plug.socket.type == "SHADER":
                raise
            color = self.color(given[0])
            self.warn(fault, "takes the first color that goes into it")
            return color


def color_of(material: Optional[Material], surface: Surface, rows: Array) -> Color:
    """For the triangles that `rows` picks. What cannot be read gives a warning and a stand-in."""
    reader = _Reader(material, surface, rows)
    if material is None:
        has_colors = "color" in surface.render
        return Color(reader.attribute("", "color")[..., :3]) if has_colors else _constant(
            _BLENDER_GREY)
    shaders = shaders_of(material)
    if len(shaders) > 1:
        reader.warn("it mixes shaders", f'takes the color of "{shaders[0].socket.node.name}"')
    try:
        if shaders:
            return reader.color(shaders[0])
    except ValueError as fault:
        reader.warn(fault, "takes the material's viewport color")
    return _constant(material.diffuse_color)
