"""Shading over whole n-gons."""
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import RATES, Array, FacesLike, MeshArrays, Options, choice, data_rows, result_type
from .fields import Rate


class Faces:
    """Faces with any number of corners, for a renderer that knows only triangles.

    A hit is a triangle and its u and v, at (1 - u - v) p0 + u p1 + v p2. The arguments are those
    of Mesh and Field, but the faces need not be closed.

    Attributes:
        triangles: (triangles, 3), as vertices.
        triangle_corners: The same as corners, which are numbered face after face.
        triangle_faces: (triangles,), the face of each.
        corner_vertices: (corners,), the vertex of each.
    """

    def __init__(self, vertices: Any, faces: Optional[FacesLike] = None,
                 method: Optional[str] = None, tolerance: float = 0, **options: Any) -> None:
        mesh = MeshArrays(vertices, faces)
        self._handle = _core.faces_create(*mesh.native(), Options(method, tolerance, **options))
        self._sizes = mesh.sizes[:, 0].astype(np.intp)
        self.triangle_faces: Array = np.repeat(np.arange(len(self._sizes)), self._sizes - 2)
        self.triangle_corners: Array = np.frombuffer(_core.faces_triangle_corners(self._handle),
                                                     np.uint32).reshape(-1, 3)
        self.corner_vertices: Array = mesh.indices[:, 0].astype(np.uint32)
        self.triangles: Array = self.corner_vertices[self.triangle_corners]

    def _checked(self, triangles: ArrayLike) -> Array:
        numbers = np.asarray(triangles)
        if numbers.size > 0 and numbers.dtype.kind not in "iu":
            raise TypeError(f"triangles must be whole numbers, not {numbers.dtype}")
        if ((numbers < 0) | (numbers >= len(self.triangles))).any():
            raise IndexError(f"a triangle is not from 0 to {len(self.triangles) - 1}")
        return numbers

    def weights(self, triangle: int, u: float, v: float) -> Array:
        """At one hit, a weight for each corner of the triangle's face."""
        result = np.empty(self._sizes[self.triangle_faces[self._checked(triangle)]])
        _core.faces_weights(self._handle, int(triangle), float(u), float(v), result, len(result))
        return result

    def interpolate(self, triangles: ArrayLike, u: ArrayLike, v: ArrayLike, data: ArrayLike, *,
                    rate: Rate = "vertex") -> Array:
        """Data of the shape (vertices, channels) at hits of any shape, as (..., channels)."""
        hits = np.broadcast_arrays(self._checked(triangles), u, v)
        which, along_u, along_v = (np.ascontiguousarray(each, kind).ravel()
                                   for each, kind in zip(hits, ("i8", "f8", "f8")))
        rows = data_rows("the data", data)
        values = np.empty((len(which), rows.shape[1]))
        _core.faces_interpolate(self._handle, which, along_u, along_v, rows,
                                choice("the rate", rate, RATES), values)
        return values.reshape(*hits[0].shape, rows.shape[1]).astype(result_type(rows), copy=False)

    def normals(self, crease_angle: float = 60) -> Array:
        """(corners, 3), smooth across faces that meet at no more than so many degrees."""
        result = np.empty((len(self.corner_vertices), 3))
        _core.faces_normals(self._handle, float(crease_angle), result)
        return result

    def shader_attributes(self) -> Array:
        """The vertex attribute for SHADER_SOURCE, as (corners, 4) of float32."""
        result = np.empty((len(self.corner_vertices), 4), np.float32)
        _core.faces_shader_attributes(self._handle, result)
        return result

    def shader_texture(self, data: ArrayLike, *, rate: Rate = "vertex", width: int = 2048) -> Array:
        """The texture for SHADER_SOURCE, as (height, width, 4) of float32.

        All of WebGL 2 takes the default width.
        """
        if width < 1:
            raise ValueError("the width must be at least 1")
        rows = data_rows("the data", data)
        count = _core.faces_shader_texel_count(self._handle, rows.shape[1])
        texels = np.zeros((-(-count // width), width, 4), np.float32)
        _core.faces_shader_texels(self._handle, rows, choice("the rate", rate, RATES),
                                  texels.reshape(-1, 4)[:count])
        return texels
