"""Data on a boundary, interpolated."""
from typing import Any, Literal, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import (RATES, Array, Layers, Options, Progress, as_rows, choice, data_rows,
                      empty_like, image_of, numbers, point_rows)
from .domains import Axis, Domain, Mesh, handle_of

Rate = Literal["vertex", "corner"]
Wrap = Literal["repeat", "clamp", "mirror"]

# Thick enough for the voxels to share their far field, and thin enough to keep their points small.
_LAYERS_IN_BATCH = 32


class Samples(NamedTuple):
    """A field on a grid: float32 `values` with the channels last, and the mask `inside`."""
    values: Array
    inside: NDArray[np.bool_]


class Field:
    """Carries data from a domain's boundary inside. Any number of threads may share it.

    Args:
        domain: A Mesh or Polygons.
        values: (vertices, channels), or (vertices,) for one channel.
        method: Such as "mean_value", "harmonic" or "max_entropy".
        tolerance: Inside, each channel stays within this share of its range. 0 is exact, and takes
            time in proportion to the faces; 1e-3 suits pictures.
        rate: With "corner", the values have a row for each corner, face after face, and so may
            have seams.
        layers: In a mesh, pairs of a depth and a stop, from the surface inwards, between which the
            field blends. A depth is a number, or such as "60%" of the part's greatest. A stop is
            a value for each channel, an sRGB colour as "#rrggbb", or "surface" for the interpolant.
        cache_megabytes: If not 0, a cache of this size makes small batches in a mesh cheap.
        beta: For "max_entropy_gaussian".
        time_limit: For the set-up, in estimated seconds: 300 by default.
        on_calling_thread: Whether to start no threads.

    Attributes:
        domain: As given.
        channels: The last axis of the results.
    """

    def __init__(self, domain: Domain, values: ArrayLike, method: str = "mean_value",
                 tolerance: float = 0, *, rate: Rate = "vertex", layers: Layers = (),
                 cache_megabytes: float = 0, beta: float = 0, time_limit: float = 0,
                 on_calling_thread: bool = False) -> None:
        options = Options(method, tolerance, beta, time_limit, cache_megabytes, on_calling_thread,
                          layers)
        self._take(domain, _core.Field.of_values(handle_of(domain), data_rows("the values", values),
                                                 choice("the rate", rate, RATES), options))

    def _take(self, domain: Domain, handle: _core.Field) -> "Field":
        self._handle = handle
        self.domain = domain
        self.channels = handle.channels()
        return self

    @classmethod
    def from_texture(cls, mesh: Mesh, uv: ArrayLike, image: Any, method: str = "mean_value",
                     tolerance: float = 1e-3, *, rate: Rate = "vertex",
                     face_images: Optional[ArrayLike] = None, srgb: Optional[bool] = None,
                     wrap: Union[Wrap, tuple[Wrap, Wrap]] = "repeat", **options: Any) -> "Field":
        """Carries a texture inside, down to its texels, as linear red, green and blue.

        Args:
            uv: (vertices, 2), or by corner. As in OBJ and trimesh, v runs upwards.
            image: (height, width, channels), with the top row first, or a picture of Pillow's. It
                is uint8, uint16 or floats. Alpha is ignored.
            face_images: (faces,), each face's index in `image`, which is then a list.
            srgb: Whether the pixels are sRGB. By default integers are, and floats are linear.
            wrap: How the picture goes on past its edge, or a pair for u and v.
            options: The others of Field.
        """
        images = [image_of(each, srgb) for each in ([image] if face_images is None else image)]
        wrap_u, wrap_v = (choice("the wrap", each, ("repeat", "clamp", "mirror"))
                          for each in ((wrap, wrap) if isinstance(wrap, str) else wrap))
        choices = None if face_images is None else as_rows(numbers("face_images", face_images), 1)
        return cls.__new__(cls)._take(mesh, _core.Field.of_textures(
            handle_of(mesh), point_rows("the uv", uv, 2)[0], choice("the rate", rate, RATES),
            images, wrap_u, wrap_v, choices, Options(method, tolerance, **options)))

    @classmethod
    def of_weights(cls, domain: Domain, method: str = "mean_value", tolerance: float = 0,
                   **options: Any) -> "Field":
        """The coordinates themselves: a field with a channel for each vertex."""
        return cls.__new__(cls)._take(domain, _core.Field.of_weights(
            handle_of(domain), Options(method, tolerance, **options)))

    def __call__(self, points: ArrayLike, *, progress: Progress = None) -> Array:
        """(..., dimension) to (..., channels), with NaN where the method is not defined.

        The result is float32 for float32 points. Large batches are by far the fastest. `progress`
        is called with the fraction that is done, and cancels the call by raising an exception.
        """
        rows, shape = point_rows("the points", points, self.domain.dimension)
        values = empty_like(rows, len(rows), self.channels)
        self._handle.evaluate(rows, values, progress)
        return values.reshape(*shape, self.channels)

    def gradients(self, points: ArrayLike, *, progress: Progress = None) -> Array:
        """(..., dimension) to (..., channels, dimension)."""
        rows, shape = point_rows("the points", points, self.domain.dimension)
        slopes = empty_like(rows, len(rows), self.channels * self.domain.dimension)
        self._handle.gradients(rows, slopes, progress)
        return slopes.reshape(*shape, self.channels, self.domain.dimension)

    def slice(self, axis: Axis = "z", at: Optional[float] = None, size: int = 512, *,
              outside: float = np.nan, progress: Progress = None) -> Samples:
        """A picture across an axis, as (height, width, channels) and (height, width).

        It has `size` pixels along its longer side, and goes through the middle unless `at` says
        where. The pixels are those of `cevian slice`; domain.pixel_centers() gives their points.
        """
        return self.sample(self.domain.pixel_centers(axis, at, size), outside=outside,
                           progress=progress)

    def sample(self, points: ArrayLike, *, outside: float = np.nan,
               progress: Progress = None) -> Samples:
        """Any grid, such as an oblique slice: (..., dimension) to (..., channels) and (...)."""
        inside = self.domain.contains(points)
        values = np.full((*inside.shape, self.channels), outside, np.float32)
        values[inside] = self(np.asarray(points)[inside], progress=progress)
        return Samples(values, inside)

    def voxels(self, size: int = 128, *, outside: float = np.nan,
               progress: Progress = None) -> Samples:
        """A grid over a mesh, as (z, y, x, channels) and (z, y, x).

        It has `size` voxels along its longest side; domain.voxel_centers() gives their places.
        """
        if self.domain.dimension != 3:
            raise ValueError("voxels need a mesh; for polygons, use slice()")
        x, y, z = self.domain.voxel_centers(size)
        inside = np.empty((len(z), len(y), len(x)), np.bool_)
        values = np.empty((*inside.shape, self.channels), np.float32)
        for first in range(0, len(z), _LAYERS_IN_BATCH):
            end = min(first + _LAYERS_IN_BATCH, len(z))
            points = np.stack(np.broadcast_arrays(x, y[:, None], z[first:end, None, None]), axis=-1)
            values[first:end], inside[first:end] = self.sample(points, outside=outside)
            if progress is not None:
                progress(end / len(z))
        return Samples(values, inside)


def weights(domain: Domain, points: ArrayLike, method: str = "mean_value", tolerance: float = 0, *,
            progress: Progress = None, **options: Any) -> Array:
    """Generalized barycentric coordinates: (..., dimension) to (..., vertices).

    The options are those of Field. For more than one batch, keep a Field.of_weights().
    """
    return Field.of_weights(domain, method, tolerance, **options)(points, progress=progress)
