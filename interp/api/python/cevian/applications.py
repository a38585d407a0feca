"""Cages, warping, flattening and morphing."""
from typing import Any, Literal, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import (RATES, Array, FacesLike, MeshArrays, Options, Progress, choice, empty_like,
                      image_of, point_rows, result_type)
from .domains import Domain, Polygons, Rings, handle_of, joined_rings
from .fields import Rate


class Binding:
    """Points that move with a cage. It holds a weight for each point and vertex of the cage.

    Args:
        cage: A Mesh or Polygons, at rest.
        points: (..., dimension).
        options: The others of Field.
    """

    def __init__(self, cage: Domain, points: ArrayLike, method: Optional[str] = None,
                 tolerance: float = 0, *, progress: Progress = None, **options: Any) -> None:
        handle = handle_of(cage)
        rows, shape = point_rows("the points", points, cage.dimension)
        self._shape, self._type = (*shape, cage.dimension), result_type(rows)
        self._handle = _core.binding_create(handle, rows, Options(method, tolerance, **options),
                                            progress=progress)

    def deform(self, posed: ArrayLike) -> Array:
        """The points, in their own shape, for the cage's vertices at (vertices, dimension).

        A point where the method is not defined moves to NaN.
        """
        dimension = self._shape[-1]
        moved: Array = np.empty(self._shape, self._type)
        _core.binding_deform(self._handle, point_rows("the pose", posed, dimension)[0],
                             moved.reshape(-1, dimension))
        return moved


def warp(image: Any, source: Rings, target: Rings, method: Optional[str] = None,
         tolerance: float = 0, *, pin_border: bool = False,
         outside: Literal["empty", "edge"] = "empty", srgb: Optional[bool] = None,
         alpha: Optional[bool] = None, progress: Progress = None, **options: Any) -> Array:
    """Bends a picture so that one set of polygons moves onto another.

    Args:
        image: (height, width) or (height, width, channels), as for Field.from_texture(). The result
            has the same shape and type.
        source, target: As for Polygons, in pixels from the top left corner.
        pin_border: Whether the picture's border stays where it is.
        outside: What lies beyond the picture.
        srgb: Whether the pixels are sRGB. By default integers are, and floats are linear.
        alpha: Whether the last channel is alpha. By default it is, of two or four.
    """
    picture = image_of(image, srgb, alpha)
    pixels, channels = picture[:2]
    vertices, sizes = joined_rings(source)
    if not np.array_equal(sizes, joined_rings(target)[1]):
        raise ValueError("each polygon of the source needs as many vertices as in the target")
    flags = bool(pin_border) + 2 * choice("outside", outside, ("empty", "edge"))
    result = np.empty(pixels.shape, pixels.dtype)
    _core.warp_image(picture, vertices, handle_of(Polygons(target)), flags,
                     Options(method, tolerance, **options), result, progress=progress)
    is_plain = channels == 1 and np.ndim(image) == 2
    return result if is_plain else result.reshape(len(result), -1, channels)


def flatten(vertices: Any, faces: Optional[FacesLike] = None, *,
            weights: Literal["mean_value", "uniform", "shape_preserving",
                             "discrete_harmonic"] = "mean_value",
            border: Literal["circle", "square", "own"] = "circle", rate: Rate = "vertex") -> Array:
    """uv for a mesh that is a disc but for its holes, as (vertices, 2) or (corners, 2).

    The mesh is given as for Mesh. Where its border touches itself, only rate="corner" will do.
    """
    mesh = MeshArrays(vertices, faces)
    uv = empty_like(mesh.positions, len(mesh.indices if rate == "corner" else mesh.positions), 2)
    rules = ("mean_value", "uniform", "shape_preserving", "discrete_harmonic")
    _core.flatten(*mesh.native(), choice("the weights", weights, rules),
                  choice("the border", border, ("circle", "square", "own")),
                  choice("the rate", rate, RATES), Options(), uv)
    return uv


class Morph:
    """Between two planar meshes with the same faces and convex border, such that no stage folds.

    Args:
        start, end: (vertices, 2), or (vertices, 3) in any plane.
        faces: As for Mesh.
    """

    def __init__(self, start: ArrayLike, end: ArrayLike, faces: FacesLike) -> None:
        dimension = 2 if np.shape(start)[-1:] == (2,) else 3
        mesh = MeshArrays(start, faces, dimension)
        self._shape, self._type = mesh.positions.shape, result_type(mesh.positions)
        self._handle = _core.morph_create(mesh.positions, point_rows("the end", end, dimension)[0],
                                          mesh.indices, mesh.sizes)

    def __call__(self, time: float) -> Array:
        """The vertices at a time from 0 to 1."""
        positions: Array = np.empty(self._shape, self._type)
        _core.morph_at(self._handle, float(time), positions)
        return positions
