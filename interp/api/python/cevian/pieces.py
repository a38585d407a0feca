"""Closed pieces of a mesh."""
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import RATES, Array, choice, data_rows, point_rows

# The members of a cevian_cut_options.
Cut = tuple[Any, ...]


def by_planes(normal: ArrayLike, point: ArrayLike, seed: int, jagged: float, islands: bool) -> Cut:
    planes = np.hstack(np.broadcast_arrays(point_rows("the point", point, 3)[0],
                                           point_rows("the normal", normal, 3)[0]))
    return planes, None, 0, None, seed, jagged, int(bool(islands))


def by_cells(count: int, sites: Optional[ArrayLike], impact: Optional[ArrayLike], seed: int,
             jagged: float, islands: bool) -> Cut:
    return (None, None if sites is None else point_rows("the sites", sites, 3)[0], count,
            None if impact is None else point_rows("the impact", impact, 3)[0].ravel().tolist(),
            seed, jagged, int(bool(islands)))


class Pieces:
    """What cut(), shatter() and paint() make. Those of a Mesh leave `uv` and `atlas` empty.

    Attributes:
        vertices: (vertices, 3). No two pieces share one.
        triangles: (triangles, 3), anticlockwise from outside.
        piece: (triangles,), the number of each one's piece.
        face: (triangles,), the mesh's face on which each lies, or -1 for a new one.
        sheet: (triangles,), whether each is of a sheet, which encloses nothing and has no cap.
        volume: (pieces,).
        center: (pieces, 3), the centre of mass, or of the area if a piece is only sheets.
        uv: (triangles, 3, 2), a new triangle's place in the atlas. As in OBJ, v runs upwards.
        atlas: (size, size, channels), the field's values, with the top row first.
    """

    def __init__(self, handle: _core.Handle, size: int = 0) -> None:
        self._handle = handle
        self.vertices, rows, uv, atlas, sheet, bodies = (
            np.frombuffer(cells, kind).reshape(-1, columns) for (cells, columns), kind
            in zip(_core.pieces_arrays(handle), "f8 i4 f8 f4 ? f8".split()))
        self.triangles, self.piece, self.face = rows[:, :3], rows[:, 3], rows[:, 4]
        self.sheet, self.volume, self.center = sheet[:, 0], bodies[:, 0], bodies[:, 1:]
        self.uv, self.atlas = uv.reshape(-1, 3, 2), atlas.reshape(size, size, atlas.shape[1])

    def carry(self, data: ArrayLike, *, rate: str = "vertex") -> Array:
        """The mesh's own data, such as its uv, as (triangles, 3, channels). New faces get 0."""
        rows = data_rows("the data", data)
        corners = np.empty((3 * len(self.triangles), rows.shape[1]))
        _core.pieces_carry(self._handle, rows, choice("the rate", rate, RATES), corners)
        return corners.reshape(-1, 3, rows.shape[1])

    def relief(self, height: float) -> Array:
        """A normal map, (size, size, 3), that takes the atlas's brightness as a height.

        White stands `height` above black, as a share of the mesh's size. x runs along u, y along v.
        """
        normals = np.empty((*self.atlas.shape[:2], 3), np.float32)
        _core.pieces_relief(self._handle, height, normals.reshape(-1, 3))
        return normals
