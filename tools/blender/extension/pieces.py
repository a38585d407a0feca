"""Cutting and shattering."""
import warnings
from typing import Any, Callable

import bpy
import cevian
import numpy as np
from bpy.types import Context, Object

from . import meshes, objects
from .inside import field_of, from_library, mesh_of
from .materials import Caps
from .surface import carried_to


def _keep_texture_space(original: Object, piece: Object) -> None:
    """A procedural texture then stays in place, unless the original was rotated."""
    matrix = original.matrix_world
    piece.data.use_auto_texspace = False
    piece.data.texspace_location = matrix @ original.data.texspace_location - piece.location
    piece.data.texspace_size = matrix.to_scale() * original.data.texspace_size


def make(context: Context, model: objects.Model, way: str, caps: Caps,
         progress: Callable[[float], None], **options: Any) -> list[Object]:
    """`way` is "cut" or "shatter", and the options are those of the library's function."""
    settings = context.scene.cevian
    mesh = mesh_of(model.surface, settings)
    try:
        field = field_of(mesh, settings)
    except cevian.DomainError as error:
        warnings.warn(f"{error}; the pieces are sheets, with no new faces")
        pieces = getattr(mesh, way)(**options)
    else:
        pieces = getattr(field, way)(size=caps.size, progress=progress, **options)
    if len(pieces.volume) < 2:
        raise ValueError(f'the cut misses "{model.name}"')

    look = carried_to(pieces, from_library(pieces.vertices), model.surface)
    is_new = pieces.face < 0
    inside = caps.material(model.name, pieces) if is_new.any() else None
    groups = np.split(np.argsort(pieces.piece, kind="stable"), np.bincount(pieces.piece).cumsum())
    results: list[Object] = []
    for rows, center, volume in zip(groups, from_library(pieces.center), pieces.volume):
        name = f"{model.name} piece {len(results):0{len(str(len(pieces.volume) - 1))}}"
        vertices, corners = np.unique(look.triangles[rows], return_inverse=True)
        piece = bpy.data.objects.new(
            name, meshes.of_faces(name, look.positions[vertices] - center, corners.reshape(-1, 3)))
        piece.location, piece["volume"] = center, float(volume)
        meshes.dress(piece, look, rows)
        if inside:
            meshes.paint_faces(piece.data, is_new[rows], pieces.uv[rows[is_new[rows]]], inside)
        meshes.set_normals(piece.data, look.normals[rows])
        if model.objects[0].type == "MESH":
            _keep_texture_space(model.objects[0], piece)
        results.append(piece)
    collection = bpy.data.collections.new(f"{model.name} pieces")
    context.scene.collection.children.link(collection)
    objects.replace(collection, model.objects, results)
    return results
