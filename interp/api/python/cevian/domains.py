"""Shapes with an inside."""
from typing import Any, Callable, Literal, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, FacesLike, MeshArrays, Options, Slice, choice, point_rows
from .models import Nested, model_of
from .pieces import Pieces, by_cells, by_planes

Axis = Union[Literal["x", "y", "z"], ArrayLike]


def voxel_request(size: int, margin: int,
                  voxel_size: Optional[float]) -> tuple[Callable[..., Any], list[Any]]:
    """The function that finds the grid, and its arguments."""
    if voxel_size is None:
        return _core.domain_voxel_grid, [max(size, 0), margin]
    return _core.domain_voxel_grid_of_side, [voxel_size, margin]


class Domain:
    """A Mesh or Polygons.

    Attributes:
        dimension: 3 or 2.
        bounds: (2, dimension), the low corner and the high one.
    """

    def __init__(self, handle: _core.Handle, used: Array) -> None:
        self._handle = handle
        self.dimension: int = used.shape[1]
        self.bounds: Array = np.array([used.min(axis=0), used.max(axis=0)], np.float64)

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """(..., dimension) to (...) of bool. On the boundary the answer may be either."""
        rows, shape = point_rows("the points", points, self.dimension)
        inside = np.empty(len(rows), np.uint8)
        _core.domain_contains(self._handle, rows, inside)
        return inside.view(np.bool_).reshape(shape)

    def _slice(self, axis: Axis, at: Optional[float], size: int) -> Slice:
        if self.dimension == 2 and (str(axis) != "z" or at is not None):
            raise ValueError("polygons have only their own plane, so leave out the axis and 'at'")
        if isinstance(axis, str):
            return max(size, 0), choice("the axis", axis, "x y z".split()), [0, 0, 0], at
        if not np.any(axis):
            raise ValueError("a normal is a direction, so it cannot be zero")
        return max(size, 0), 0, point_rows("the normal", axis, 3)[0][0].tolist(), at

    def _grid(self, find: Callable[..., Any], *request: Any) -> tuple[list[int], Array, Array]:
        """The counts, the first place and the steps of a cevian_grid."""
        grid = np.zeros((5, 3))
        find(self._handle, *request, grid)
        return grid[0].view(np.uint64).tolist(), grid[1], grid[2:]

    def pixel_centers(self, axis: Axis = "z", at: Optional[float] = None, size: int = 512) -> Array:
        """The points of Field.slice(), as (height, width, dimension), with the top row first."""
        counts, first, steps = self._grid(_core.domain_slice_grid, self._slice(axis, at, size))
        rows, columns = np.indices(counts[1::-1])[..., None]
        return np.asarray(first + columns * steps[0] + rows * steps[1])[..., :self.dimension]

    def voxel_centers(self, size: int = 128, margin: int = -1, *,
                      voxel_size: Optional[float] = None) -> list[Array]:
        """The coordinates of Field.voxels(): an array for each of x, y and z."""
        find, request = voxel_request(size, margin, voxel_size)
        counts, first, steps = self._grid(find, *request)
        return [first[i] + np.arange(counts[i]) * steps[i][i] for i in range(3)]


class Mesh(Domain):
    """The inside of a mesh. Faces may wind either way, cracks are closed, and holes get caps.

    Args:
        vertices: (vertices, 3); or, without faces, a Model, a Scene or a Trimesh of trimesh's, or
            a mesh of PyVista's.
        faces: (faces, corners), or lists of any lengths, or PyVista's padded row.
        shells: Whether all surfaces add to one field, or each part has its own. By default
            they are separate for a field, and together for weights and cages.
        nested: What a shell within another is. "by_winding" is solid if its faces point outwards.
            The default is the model's, or else "cavity".
        weld: The widest crack to close, as a share of the mesh's size.
        allow_empty: Whether to accept a mesh that encloses nothing. It can only be cut.
        on_calling_thread: Whether to start no threads.

    Attributes:
        model: The Model that it is made of, or None for plain arrays.
    """

    def __init__(self, vertices: Any, faces: Optional[FacesLike] = None, *,
                 shells: Literal["together", "separate", "by_use"] = "by_use",
                 nested: Optional[Nested] = None, weld: float = 5e-4,
                 allow_empty: bool = False, on_calling_thread: bool = False) -> None:
        self.model = model_of(vertices, faces)
        mesh = MeshArrays(self.model or vertices, faces)
        nested = nested or (self.model.nested if self.model else "cavity")
        solid = (choice("shells", shells, ("together", "separate", "by_use")),
                 choice("nested", nested, ("cavity", "solid", "by_winding")), float(weld),
                 int(bool(allow_empty)))
        handle = _core.domain_create_solid(*mesh.native(), solid,
                                           Options(on_calling_thread=on_calling_thread))
        is_used = np.zeros(len(mesh.positions), bool)
        is_used[mesh.indices[:, 0].astype(np.intp, copy=False)] = True
        super().__init__(handle, mesh.positions[is_used])

    def cut(self, normal: ArrayLike, point: Optional[ArrayLike] = None, *, jagged: float = 0,
            seed: int = 0, islands: bool = False) -> Pieces:
        """Cuts it by one plane or several, through its middle unless `point` says where.

        Args:
            jagged: How rough the breaks are, as a share of the mesh's size: from 0 to 0.2.
            seed: Chooses their bumps.
            islands: Whether chunks of a piece that do not touch become pieces of their own.
        """
        through = self.bounds.mean(axis=0) if point is None else point
        cut = by_planes(normal, through, seed, jagged, islands)
        return Pieces(_core.domain_pieces(self._handle, cut))

    def shatter(self, count: int = 0, seed: int = 0, *, sites: Optional[ArrayLike] = None,
                impact: Optional[ArrayLike] = None, jagged: float = 0,
                islands: bool = False) -> Pieces:
        """Breaks it into the Voronoi cells of `count` random points, or else of the `sites`.

        Random pieces get smaller towards the `impact`. The other options are those of cut().
        """
        cut = by_cells(count, sites, impact, seed, jagged, islands)
        return Pieces(_core.domain_pieces(self._handle, cut))


Rings = Union[ArrayLike, Sequence[ArrayLike]]


def joined_rings(rings: Rings) -> tuple[Array, Array]:
    """The vertices of one ring or of several, and how many each has."""
    listed: Any = rings
    if len(listed) == 0 or len(listed[0]) == 0:
        raise ValueError("a polygon has no vertices")
    each = [point_rows("a polygon", ring, 2)[0]
            for ring in ([listed] if np.ndim(listed[0][0]) == 0 else listed)]
    return np.concatenate(each), np.array([[len(ring)] for ring in each])


class Polygons(Domain):
    """The inside of polygons, whose nesting decides which are holes.

    Args:
        rings: One (vertices, 2), or a list of them. Vertices are numbered through them in turn.
    """

    def __init__(self, rings: Rings) -> None:
        positions, sizes = joined_rings(rings)
        super().__init__(_core.domain_create_polygons(positions, sizes), positions)


def handle_of(domain: Domain) -> _core.Handle:
    if not isinstance(domain, Domain):
        raise TypeError(f"a cevian.Mesh or cevian.Polygons is needed, not {type(domain).__name__}")
    return domain._handle
