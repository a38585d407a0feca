"""Painting the new faces of pieces that another tool made."""
from typing import Callable

import numpy as np
from bpy.types import Context, Mesh, Object

from . import meshes, objects
from .attributes import Array, read
from .inside import field_of, from_library, mesh_of, to_library
from .materials import Caps
from .surface import carried_to, placed


def _originals(context: Context) -> list[Object]:
    settings = context.scene.cevian
    found = list(settings.originals.all_objects) if settings.originals else []
    root = settings.original or (None if found else context.active_object)
    if root is not None:
        # Some tools put the pieces under the original.
        found += [root, *(each for each in root.children_recursive
                          if each not in context.selected_objects)]
    if not found:
        raise ValueError("choose the original in Cevian's panel")
    return list(dict.fromkeys(found))


def _triangles_in_world(targets: dict[Object, Mesh]) -> tuple[Array, Array]:
    """Vertices in one place are joined within each piece, so that its faces can share charts."""
    positions: list[Array] = []
    triangles, count = [], 0
    for target, mesh in targets.items():
        points, numbers = np.unique(read(mesh.vertices, "co", 3, "f4"), axis=0, return_inverse=True)
        positions.append(placed(points, np.array(target.matrix_world)))
        triangles.append(count + numbers.ravel()[read(mesh.loop_triangles, "vertices", 3)])
        count += len(points)
    return np.concatenate(positions), np.concatenate(triangles)


def paint(context: Context, caps: Caps, progress: Callable[[float], None]) -> list[Object]:
    """The pieces change in place, and so keep their pivots, parents, animation and physics."""
    settings, originals = context.scene.cevian, _originals(context)
    model = objects.hidden_model(context, originals)
    field = field_of(mesh_of(model.surface, settings), settings)
    targets = objects.applied_meshes(
        context, [each for each in context.selected_editable_objects if each not in originals])
    if not targets:
        raise ValueError(f'select the pieces that were cut from "{model.name}"')
    positions, triangles = _triangles_in_world(targets)
    pieces = field.paint(to_library(positions), triangles, caps.size, progress=progress)
    is_new = pieces.face < 0
    if not is_new.any():
        raise ValueError(f'the pieces have no faces within "{model.name}"')

    inside = caps.material(model.name, pieces)
    # A piece to which the tool gave no look at all takes the original's.
    bare = [mesh for mesh in targets.values() if not any(mesh.materials)
            and len(mesh.color_attributes) == 0]
    has_look = any(model.surface.materials) or "color" in model.surface.render
    look = (carried_to(pieces, from_library(pieces.vertices), model.surface)
            if bare and has_look else None)
    first = 0
    for target, mesh in targets.items():
        loops = read(mesh.loop_triangles, "loops", 3)
        faces = read(mesh.loop_triangle_polygons, "value")[:, 0]
        rows = first + np.arange(len(loops))
        first += len(loops)
        objects.take_mesh(target, mesh)
        if look and mesh in bare:
            meshes.split_faces(mesh, loops)
            meshes.dress(target, look, rows)
        else:
            is_split = np.isin(faces, faces[is_new[rows]])
            meshes.split_faces(mesh, loops[is_split])
            rows = rows[is_split]
        which = np.append(np.zeros(len(mesh.polygons) - len(rows), bool), is_new[rows])
        meshes.paint_faces(mesh, which, pieces.uv[rows[is_new[rows]]], inside)
    return list(targets)
