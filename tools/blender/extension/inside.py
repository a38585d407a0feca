"""From a surface and the panel's settings to the library's solid and field."""
from typing import Any, Optional

import cevian
import numpy as np
from bpy.types import Image, PropertyGroup

from . import images
from .attributes import Array
from .colors import color_of
from .surface import Surface


def to_library(points: Any) -> Array:
    """The library takes +y as up, when it asks what can be seen. This is glTF's turn too."""
    return np.asarray(points, np.float64)[..., [0, 2, 1]] * np.array([1, 1, -1])


def from_library(points: Array) -> Array:
    return points[..., [0, 2, 1]] * np.array([1, -1, 1])


def mesh_of(surface: Surface, settings: PropertyGroup) -> cevian.Mesh:
    """Its faces are the surface's triangles."""
    used, face_materials = np.unique(surface.material, return_inverse=True)
    uv, tints = np.zeros((len(face_materials), 3, 2)), np.ones((len(face_materials), 3, 3))
    materials = []
    for index in used:
        rows = surface.material == index
        factor, texture = color_of(surface.materials[index], surface, rows)
        if factor.ndim > 1:
            tints[rows], factor = factor, np.ones(3)
        if texture is None:
            materials.append(cevian.Material(factor))
        else:
            uv[rows] = texture.uv
            materials.append(cevian.Material(factor, texture.pixels, wrap=texture.wrap,
                                             nearest=texture.nearest))
    node = cevian.Node(to_library(surface.positions), surface.triangles, materials,
                       face_materials=face_materials, uv=uv.reshape(-1, 2), uv_rate="corner",
                       colors=tints.reshape(-1, 3) if (tints != 1).any() else None,
                       color_rate="corner")
    return cevian.Mesh(cevian.Model([node]), nested=settings.nested.lower(), allow_empty=True)


def _picture(image: Optional[Image], what: str) -> Array:
    if image is None:
        raise ValueError(f"choose an image for the {what} in Cevian's panel")
    return images.pixels_of(image)


def _stop_of(layer: PropertyGroup) -> Any:
    if layer.kind == "SWATCH":
        return _picture(layer.swatch, "layer")
    return "surface" if layer.kind == "SKIN" else layer.color[:]


def field_of(mesh: cevian.Mesh, settings: PropertyGroup) -> cevian.Field:
    axis = None if settings.axis == "AUTO" else to_library([settings.axis == x for x in "XYZ"])
    options: dict[str, Any] = dict(swatch_size=f"{settings.swatch_size}%", swatch_axis=axis)
    if settings.inside == "LAYERS":
        if len(settings.layers) == 0:
            raise ValueError("add a layer in Cevian's panel")
        options.update(layers=[(f"{layer.depth}%", _stop_of(layer))
                               for layer in sorted(settings.layers, key=lambda each: each.depth)])
    elif settings.inside == "SECTION":
        options.update(section=_picture(settings.section, "photograph"), section_axis=axis,
                       section_mode=settings.section_mode.lower())
    elif settings.inside == "SWATCH":
        options.update(swatch=_picture(settings.swatch, "swatch"))
    return cevian.Field.from_model(mesh, **options)
