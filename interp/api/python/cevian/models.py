"""Models of several meshes and materials."""
from dataclasses import replace
from typing import Any, Literal, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _trimesh
from ._arrays import Array, FacesLike, MeshArrays, choice, numbers
from ._nodes import GREY, Material, Node

Nested = Literal["cavity", "solid", "by_winding"]


def _indices(name: str, given: ArrayLike, count: int) -> Array:
    array = numbers(name, given).ravel()
    if not ((array >= 0) & (array < count) & (array % 1 == 0)).all():
        raise ValueError(f"{name} must be whole numbers from 0 to {count - 1}")
    return array.astype(np.intp)


class _PlacedNode:
    """A node's arrays, checked, in the model's coordinates, and by corner."""

    def __init__(self, node: Node) -> None:
        mesh = MeshArrays(node.vertices, node.faces, sizes=node.face_sizes)
        self.vertices = mesh.positions
        self.indices = _indices("the faces", mesh.indices, len(self.vertices))
        self.sizes = _indices("the face sizes", mesh.sizes, len(self.indices) + 1)
        if self.sizes.sum() != len(self.indices):
            raise ValueError("the face sizes do not add up to the number of corners")
        self.sources = np.arange(len(self.indices))
        if node.transform is not None:
            self._place(numbers("the transform", node.transform).astype(np.float64))
        self.uv = self._by_corner("the uv", node.uv, node.uv_rate, (2,), 0)
        self.colors = self._by_corner("the colors", node.colors, node.color_rate, (3, 4), 1)
        self.materials = [each if node.uv is not None else replace(each, image=None)
                          for each in node.materials]
        self.materials = self.materials or [Material(GREY) if node.colors is None else Material()]
        chosen = np.zeros_like(self.sizes) if node.face_materials is None else node.face_materials
        self.face_materials = _indices("face_materials", chosen, len(self.materials))
        if len(self.face_materials) != len(self.sizes):
            raise ValueError(f"face_materials needs an index for each of {len(self.sizes)} faces")

    def _place(self, matrix: Array) -> None:
        if matrix.shape != (4, 4) or not np.allclose(matrix[3], [0, 0, 0, 1]):
            raise ValueError("the transform must be (4, 4), with 0, 0, 0, 1 as its last row")
        self.vertices = self.vertices @ matrix[:3, :3].T + matrix[:3, 3]
        if np.linalg.det(matrix) < 0:
            # Each face keeps its first corner, and runs through the others backwards.
            first = np.repeat(np.cumsum(self.sizes) - self.sizes, self.sizes)
            self.sources = first + (first - self.sources) % np.repeat(self.sizes, self.sizes)
            self.indices = self.indices[self.sources]

    def _by_corner(self, name: str, given: Optional[ArrayLike], rate: str,
                   widths: tuple[int, ...], default: float) -> Array:
        if given is None:
            return np.broadcast_to(float(default), (len(self.indices), widths[0]))
        faces = np.repeat(np.arange(len(self.sizes)), self.sizes)
        rates = {"vertex": (len(self.vertices), self.indices),
                 "corner": (len(self.sources), self.sources), "face": (len(self.sizes), faces)}
        choice("a rate", rate, list(rates))
        count, rows = rates[rate]
        array = numbers(name, given)
        if array.ndim < 2 or array.shape[-1] not in widths or array.size != count * array.shape[-1]:
            raise ValueError(f"{name} need a row for each {rate}, so the shape "
                             f"{count, widths[0]}, not {array.shape}")
        return array.reshape(count, -1)[rows, :widths[0]]


class Model:
    """Several meshes as one, with their materials. It can stand for the arrays of any mesh.

    Args:
        nodes: A list of Node, or else a Scene or a Trimesh of trimesh's.
        nested: The default of a Mesh that is made from it. As in the command, that is
            "by_winding" for a glTF file, and otherwise "cavity".
        vertex_colors: How to read trimesh's vertex and face colours. By default they are read as
            the command reads their file, and are sRGB if they come from none.

    Attributes:
        nodes: The list of Node.
        vertices: (vertices, 3), in their places, node after node.
        indices, face_sizes: (corners,) and (faces,), the faces in the same order.
        face_node: (faces,), each one's index in `nodes`.
        materials, face_material: Those that differ and are used, and each face's index in them.
        corner_source: (corners,), each one's index among all nodes' corners as they were given.
            Only mirroring changes their order.
    """

    def __init__(self, nodes: Any, *, nested: Optional[Nested] = None,
                 vertex_colors: Literal["auto", "srgb", "linear"] = "auto") -> None:
        choice("vertex_colors", vertex_colors, ("auto", "srgb", "linear"))
        if _trimesh.is_model(nodes):
            nested = nested or ("by_winding" if _trimesh.is_gltf(nodes) else None)
            nodes = _trimesh.nodes_of(nodes, vertex_colors)
        if not isinstance(nodes, (list, tuple)) or not all(isinstance(n, Node) for n in nodes):
            raise TypeError("a model is a list of cevian.Node, or trimesh's Scene or Trimesh")
        self.nodes: list[Node] = list(nodes)
        self.nested: Nested = nested or "cavity"
        placed: dict[int, _PlacedNode] = {}
        for index, node in enumerate(self.nodes):
            try:
                if np.size(node.vertices) > 0 and len(node.faces) > 0:  # type: ignore[arg-type]
                    placed[index] = _PlacedNode(node)
            except (TypeError, ValueError) as error:
                raise type(error)(f"node {node.name or index!r}: {error}") from None
        if not placed:
            raise ValueError("the model has no faces")
        self._placed = placed
        each = placed.values()
        first_vertices = np.cumsum([0] + [len(own.vertices) for own in each])
        first_corners = np.cumsum([0] + [len(own.indices) for own in each])
        self.vertices: Array = np.concatenate([own.vertices for own in each])
        self.indices: Array = np.concatenate([o.indices + n for o, n in zip(each, first_vertices)])
        self.corner_source: Array = np.concatenate(
            [own.sources + first for own, first in zip(each, first_corners)])
        self.face_sizes: Array = np.concatenate([own.sizes for own in each])
        self.face_node: Array = np.repeat(list(placed), [len(own.sizes) for own in each])
        self._join_materials()

    def _join_materials(self) -> None:
        distinct: dict[object, tuple[int, Material]] = {}
        choices = []
        for own in self._placed.values():
            joined = np.zeros(len(own.materials), np.intp)
            for index in np.flatnonzero(np.bincount(own.face_materials)):
                material = own.materials[index]
                key = id(material.image), material.srgb, material._settings()
                joined[index] = distinct.setdefault(key, (len(distinct), material))[0]
            choices.append(joined[own.face_materials])
        self.materials: list[Material] = [material for _, material in distinct.values()]
        self.face_material: Array = np.concatenate(choices)

    @property
    def uv(self) -> Array:
        """(corners, 2), with 0 where a node has none."""
        return np.concatenate([own.uv for own in self._placed.values()])

    @property
    def colors(self) -> Array:
        """(corners, 3), what multiplies the materials, with 1 where a node has none."""
        return np.concatenate([own.colors for own in self._placed.values()])


def model_of(vertices: Any, faces: Optional[FacesLike] = None) -> Optional[Model]:
    """The model that stands in place of a mesh's arrays, if one does."""
    if faces is None and _trimesh.is_model(vertices):
        return Model(vertices)
    return vertices if faces is None and isinstance(vertices, Model) else None
