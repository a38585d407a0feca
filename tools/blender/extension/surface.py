"""Objects as one set of triangles in the world, with all that their corners carry."""
import warnings
from dataclasses import dataclass
from typing import Optional

import cevian
import numpy as np
from bpy.types import Material, Object

from . import attributes
from .attributes import Array, Attribute, read

# These attributes are part of the geometry, or show only in the normals.
_BUILT_IN = {"position", "material_index", "sharp_face", "sharp_edge", "custom_normal", "uv_seam"}
GROUP = "VERTEX_GROUP"


@dataclass
class Surface:
    """The triangles are Blender's own, so that a bent face keeps its shape and its texture."""
    positions: Array
    triangles: Array
    normals: Array                    # (triangles, 3, 3)
    materials: list[Optional[Material]]
    material: Array                   # (triangles,), into `materials`
    attributes: dict[str, Attribute]  # (triangles, 3, columns), whatever their domain
    render: dict[str, str]            # The names of the "uv" and the "color" that are the default

    def middle(self) -> Array:
        used = self.positions[self.triangles.ravel()]
        return np.asarray((used.min(axis=0) + used.max(axis=0)) / 2)


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))


def placed(points: Array, matrix: Array) -> Array:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def surface_of(evaluated: Object, matrix: Array) -> Surface:
    mesh = evaluated.data
    loops = read(mesh.loop_triangles, "loops", 3)
    if np.linalg.det(matrix) < 0:
        loops = loops[:, [0, 2, 1]]
    triangles = read(mesh.loops, "vertex_index")[loops, 0]
    faces = read(mesh.loop_triangle_polygons, "value")
    rows = {"POINT": triangles, "CORNER": loops, "FACE": faces.repeat(3, axis=1)}
    carried = {name: each._replace(values=each.values[rows[each.domain]])
               for name, each in attributes.all_of(mesh)
               if each.domain in rows and name not in _BUILT_IN and not name.startswith(".")}
    weights = np.zeros((len(evaluated.vertex_groups), len(mesh.vertices), 1), np.float32)
    for vertex in mesh.vertices if len(weights) else ():
        for member in vertex.groups:
            weights[member.group:member.group + 1, vertex.index] = member.weight
    for group, own in zip(evaluated.vertex_groups, weights):
        carried.setdefault(group.name, Attribute("POINT", GROUP, own[triangles]))
    materials = [slot.material and slot.material.original
                 for slot in evaluated.material_slots] or [None]
    defaults = {"uv": attributes.render_uv_of(mesh), "color": mesh.attributes.default_color_name}
    return Surface(
        placed(read(mesh.vertices, "co", 3, "f4"), matrix), triangles,
        unit(read(mesh.corner_normals, "vector", 3, "f4") @ np.linalg.inv(matrix[:3, :3]))[loops],
        materials, attributes.slots_of(mesh, len(materials))[faces[:, 0]], carried,
        {role: name for role, name in defaults.items() if name in carried})


def _blank(like: Attribute, triangles: int) -> Array:
    """Colours are white where there are none, as exporters multiply by them."""
    return np.full((triangles, *like.values.shape[1:]), "COLOR" in like.kind, like.values.dtype)


def _joined_attribute(name: str, surfaces: list[Surface]) -> Attribute:
    given = [each.attributes[name] for each in surfaces if name in each.attributes]
    first, values = given[0], []
    for surface in surfaces:
        own = surface.attributes.get(name)
        if own and (own.values.shape[2], own.values.dtype) != (first.values.shape[2],
                                                               first.values.dtype):
            warnings.warn(f'the attribute "{name}" has several types, of which the first is kept')
            own = None
        values.append(own.values if own else _blank(first, len(surface.triangles)))
    domain = first.domain if all(each.domain == first.domain for each in given) else "CORNER"
    return Attribute(domain, first.kind, np.concatenate(values))


def joined(surfaces: list[Surface]) -> Surface:
    render = {}
    for role in ("uv", "color"):
        owners = [each for each in surfaces if role in each.render]
        if len({each.render[role] for each in owners}) == 1:
            render[role] = owners[0].render[role]
        elif owners:
            # Each object's materials must still find their own default.
            render[role] = f"Render {role}"
            for each in owners:
                each.attributes[render[role]] = each.attributes[each.render[role]]
    materials = list(dict.fromkeys(material for each in surfaces for material in each.materials))
    firsts = np.cumsum([0] + [len(each.positions) for each in surfaces])
    names = dict.fromkeys(name for each in surfaces for name in each.attributes)
    return Surface(
        np.concatenate([each.positions for each in surfaces]),
        np.concatenate([each.triangles + first for each, first in zip(surfaces, firsts)]),
        np.concatenate([each.normals for each in surfaces]), materials,
        np.concatenate([np.array([materials.index(own) for own in each.materials])[each.material]
                        for each in surfaces]),
        {name: _joined_attribute(name, surfaces) for name in names}, render)


def _carried(attribute: Attribute, pieces: cevian.Pieces) -> Attribute:
    def blended(values: Array) -> Array:
        return pieces.carry(values, rate="corner")

    given = attribute.values
    if attribute.domain == "FACE":
        values = given[pieces.face]
    elif given.dtype.kind == "f":
        values = blended(given)
    else:
        # A blend of two labels means nothing. It shows by its variance, and takes the first.
        first = given[:, :1].astype(np.float64)
        change = blended(given - first)
        is_pure = np.isclose(blended((given - first) ** 2), change ** 2, rtol=1e-6, atol=1e-6)
        values = first[pieces.face] + np.where(is_pure, np.rint(change), 0)
    is_new = (pieces.face < 0)[:, None, None]
    return attribute._replace(values=np.where(is_new, _blank(attribute, 1), values))


def carried_to(pieces: cevian.Pieces, positions: Array, surface: Surface) -> Surface:
    """The pieces, with these positions, and with the look of the surface that they came from."""
    a, b, c = positions[pieces.triangles.T]
    flat = unit(np.cross(b - a, c - a))[:, None]
    normals = unit(pieces.carry(surface.normals, rate="corner"))
    # The library turns the faces of a solid outwards, and their normals have to follow.
    is_turned = ((normals * flat).sum(axis=(1, 2)) < 0) & ~pieces.sheet
    normals[is_turned] *= -1
    normals[pieces.face < 0] = flat[pieces.face < 0]
    return Surface(positions, pieces.triangles, normals, surface.materials,
                   np.where(pieces.face < 0, -1, surface.material[pieces.face]),
                   {name: _carried(each, pieces) for name, each in surface.attributes.items()},
                   surface.render)
