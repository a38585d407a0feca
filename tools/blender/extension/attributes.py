"""A mesh's data as arrays."""
from typing import Any, Iterator, NamedTuple

import numpy as np
from bpy.types import Mesh
from numpy.typing import NDArray

Array = NDArray[Any]

# For each type of attribute, the property of an item, and the count and the type of its numbers.
_LAYOUTS = {
    "FLOAT": ("value", 1, "f4"), "FLOAT2": ("vector", 2, "f4"), "FLOAT_VECTOR": ("vector", 3, "f4"),
    "FLOAT_COLOR": ("color", 4, "f4"), "BYTE_COLOR": ("color", 4, "f4"),
    "QUATERNION": ("value", 4, "f4"), "FLOAT4X4": ("value", 16, "f4"),
    "BOOLEAN": ("value", 1, "?"), "INT8": ("value", 1, "i4"), "INT": ("value", 1, "i4"),
    "INT32_2D": ("value", 2, "i4")}


class Attribute(NamedTuple):
    domain: str
    kind: str
    values: Array


def read(items: Any, name: str, columns: int = 1, number: str = "i4") -> Array:
    """One property of all the items of a collection, as (items, columns)."""
    values = np.empty(len(items) * columns, number)
    items.foreach_get(name, values)
    return values.reshape(-1, columns)


def write(items: Any, name: str, values: Array, number: str = "i4") -> None:
    items.foreach_set(name, np.ascontiguousarray(values, number).ravel())


def all_of(mesh: Mesh) -> Iterator[tuple[str, Attribute]]:
    """Those that hold numbers, Blender's own included."""
    for each in mesh.attributes:
        if each.data_type in _LAYOUTS:
            yield each.name, Attribute(each.domain, each.data_type,
                                       read(each.data, *_LAYOUTS[each.data_type]))


def store(mesh: Mesh, name: str, attribute: Attribute) -> None:
    """It takes the place of one with that name."""
    domain, kind, values = attribute
    own = mesh.attributes.get(name)
    if own and (own.domain, own.data_type) != (domain, kind):
        mesh.attributes.remove(own)
    if name not in mesh.attributes:
        name = mesh.attributes.new(name, kind, domain).name
    item, _, number = _LAYOUTS[kind]
    write(mesh.attributes[name].data, item, values, number)


def slots_of(mesh: Mesh, count: int) -> Array:
    """Each face's material slot. As in Blender, a number beyond the last stands for that."""
    return np.asarray(read(mesh.polygons, "material_index")[:, 0].clip(0, max(count - 1, 0)))


def render_uv_of(mesh: Mesh) -> str:
    """The name of the uv map that a material reads unless it names another. It may be empty."""
    return next((layer.name for layer in mesh.uv_layers if layer.active_render), "")
