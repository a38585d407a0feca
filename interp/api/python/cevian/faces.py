"""Shading over whole n-gons."""
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import (RATES, Array, FacesLike, MeshArrays, Options, Progress, choice, data_rows,
                      image_of, point_rows, result_type)
from .fields import Rate


@dataclass(frozen=True, eq=False)
class NormalMap:
    """Triangles and a map, with which any engine shades whole faces.

    Attributes:
        triangle_corners: (triangles, 3), as those of Faces, but turned where a face winds against
            its normals. The faces must be split just so.
        normals: (triangles, 3, 3), of unit length.
        uv: (triangles, 3, 2), the places in the map, which repeats. As in OBJ, v runs upwards.
        tangents: (triangles, 3, 4), those of MikkTSpace, each with the sign of its bitangent.
        image: (size, size, 3), from 0 to 1, with the top row first. It needs 16 bits. It is None if
            no face needs a correction.
        keeps_uv: Whether the uv are the given ones, and not new charts.
        error: The degrees from the whole faces' shading that 99% of the surface stays within.
        error_without: The same for the triangles without the map.
    """
    triangle_corners: Array
    normals: Array
    uv: Array
    tangents: Array
    image: Optional[Array]
    keeps_uv: bool
    error: float
    error_without: float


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

    def normals(self, crease_angle: float = 60, weighted: bool = False) -> Array:
        """(corners, 3), smooth across faces that meet at no more than so many degrees.

        Faces count by their angles, and if `weighted` by their areas too, which suits bevels.
        """
        result = np.empty((len(self.corner_vertices), 3))
        compute = _core.faces_weighted_normals if weighted else _core.faces_normals
        compute(self._handle, float(crease_angle), result)
        return result

    def bake_normal_map(self, normals: Optional[ArrayLike] = None, uv: Optional[ArrayLike] = None,
                        *, normal_map: Optional[ArrayLike] = None, size: Optional[int] = None,
                        select: Optional[ArrayLike] = None, progress: Progress = None) -> NormalMap:
        """Bakes the shading of whole faces into a tangent-space normal map for their triangles.

        Args:
            normals: (corners, 3). The default is normals(weighted=True).
            uv: (corners, 2). They are kept unless they overlap, or give the faces too few texels.
            normal_map: One that the faces have already, which the result takes in. It is placed by
                `uv`, repeats, and has green along v.
            size: The map's side. The default is 1024, or more for many faces or much detail.
            select: (faces,), whether each will show this map. The default is all.
        """
        if select is not None and np.shape(select) != self._sizes.shape:
            raise ValueError(f"the selection must have the shape {self._sizes.shape}")
        arrays, keeps_uv, *errors = _core.faces_bake_normal_map(
            self._handle, None if normals is None else point_rows("the normals", normals, 3)[0],
            None if uv is None else point_rows("the uv", uv, 2)[0],
            None if normal_map is None else image_of(normal_map, False),
            None if select is None else np.asarray(select, bool).astype(np.uint8)[:, None],
            0 if size is None else size, progress=progress)
        corners, units, places, tangents = (
            np.frombuffer(cells, kind).reshape(-1, 3, columns)
            for (cells, _), kind, columns in zip(arrays, ("i4", "f8", "f8", "f8"), (1, 3, 2, 4)))
        cells, width = arrays[4]
        image = np.frombuffer(cells, "f4").reshape(-1, width // 3, 3) if width else None
        return NormalMap(corners[..., 0], units, places, tangents, image, keeps_uv, *errors)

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
