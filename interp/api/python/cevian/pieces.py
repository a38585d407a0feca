"""Closed pieces of a mesh."""

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import RATES, Array, choice, data_rows


class Pieces:
    """What Field.cut() and Field.shatter() make. The new faces show the field through an atlas.

    Attributes:
        vertices: (vertices, 3). No two pieces share one.
        triangles: (triangles, 3), anticlockwise from outside.
        piece: (triangles,), the number of each one's piece.
        face: (triangles,), the mesh's face on which each lies, or -1 for a new one.
        uv: (triangles, 3, 2), a new triangle's place in the atlas. As in OBJ, v runs upwards.
        atlas: (size, size, channels), the field's values, with the top row first.
    """

    def __init__(self, handle: _core.Handle, size: int) -> None:
        self._handle = handle
        self.vertices, rows, uv, atlas = (
            np.frombuffer(cells, kind).reshape(-1, columns)
            for (cells, columns), kind in zip(_core.pieces_arrays(handle), "f8 i4 f8 f4".split()))
        self.triangles, self.piece, self.face = rows[:, :3], rows[:, 3], rows[:, 4]
        self.uv, self.atlas = uv.reshape(-1, 3, 2), atlas.reshape(size, size, -1)

    def carry(self, data: ArrayLike, *, rate: str = "vertex") -> Array:
        """The mesh's own data, such as its uv, as (triangles, 3, channels). New faces get 0."""
        rows = data_rows("the data", data)
        corners = np.empty((3 * len(self.triangles), rows.shape[1]))
        _core.pieces_carry(self._handle, rows, choice("the rate", rate, RATES), corners)
        return corners.reshape(-1, 3, rows.shape[1])
