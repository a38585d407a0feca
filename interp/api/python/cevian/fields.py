"""Data on a boundary, interpolated."""
from typing import Any, Callable, Literal, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import (RATES, Array, Layers, Options, Progress, as_rows, choice, data_rows,
                      empty_like, numbers, point_rows, triple)
from ._nodes import Material, Wrap
from .domains import Axis, Domain, Mesh, handle_of, voxel_request
from .models import Model, model_of
from .pieces import Pieces, by_cells, by_planes

Rate = Literal["vertex", "corner"]


class Samples(NamedTuple):
    """A field on a grid: float32 `values` with the channels last, and the mask `inside`."""
    values: Array
    inside: NDArray[np.bool_]


class Voxels(Samples):
    """Samples with a `density`, which falls from 1 to 0 over one voxel at the surface."""
    density: Array


class Field:
    """Carries data from a domain's boundary inside. Any number of threads may share it.

    Args:
        domain: A Mesh or Polygons.
        values: (vertices, channels), or (vertices,) for one channel.
        method: Such as "harmonic" or "max_entropy". The default is "bounded_mean_value" in a mesh,
            and "mean_value" between polygons and for weights.
        tolerance: Inside, each channel stays within this share of its range. 0 is exact, and takes
            time in proportion to the faces; 1e-3 suits pictures.
        rate: With "corner", the values have a row for each corner, face after face, and so may
            have seams.
        layers: In a mesh, pairs of a depth and a stop, from the surface inwards, between which the
            field blends. A depth is a number, or such as "60%" of the part's greatest. A stop is
            a value for each channel, an sRGB colour as "#rrggbb", a picture for a swatch, or
            "surface" for the interpolant.
        cache_megabytes: If not 0, a cache of this size makes small batches in a mesh cheap.
        beta: For "max_entropy_gaussian".
        time_limit: For the set-up, in estimated seconds. 0 is no limit.
        on_calling_thread: Whether to start no threads.
        inside: Pictures that fill a mesh, each as for from_texture(). `section` is the photograph
            of a cut, with a `section_mode` of "scatter", "sweep" or "revolve" and a `section_axis`.
            `swatch` is a material, with a `swatch_size` such as 0.5 or "20%" and a `swatch_axis`.
            `parts` is a list of pairs: the indices or the mask of some faces, and a dictionary with
            `layers` or these keys, for the parts that are mostly made of those faces.

    Attributes:
        domain: As given.
        channels: The last axis of the results.
    """

    def __init__(self, domain: Domain, values: ArrayLike, method: Optional[str] = None,
                 tolerance: float = 0, *, rate: Rate = "vertex", layers: Layers = (),
                 cache_megabytes: float = 0, beta: float = 0, time_limit: float = 300,
                 on_calling_thread: bool = False, **inside: Any) -> None:
        options = Options(method, tolerance, beta, time_limit, cache_megabytes, on_calling_thread,
                          layers, **inside)
        self._take(domain, _core.field_create(handle_of(domain), data_rows("the values", values),
                                              choice("the rate", rate, RATES), options))

    def _take(self, domain: Domain, handle: _core.Handle) -> "Field":
        self._handle = handle
        self.domain = domain
        self.channels: int = _core.field_channels(handle)
        return self

    @classmethod
    def from_texture(cls, mesh: Mesh, uv: ArrayLike, image: Any, method: Optional[str] = None,
                     tolerance: float = 1e-3, *, rate: Rate = "vertex",
                     face_images: Optional[ArrayLike] = None, srgb: Optional[bool] = None,
                     wrap: Union[Wrap, tuple[Wrap, Wrap]] = "repeat",
                     interpolate: Literal["color", "uv"] = "color", **options: Any) -> "Field":
        """Carries a texture inside, down to its texels, as linear red, green and blue.

        Args:
            uv: (vertices, 2), or by corner. As in OBJ and trimesh, v runs upwards.
            image: (height, width, channels), with the top row first, or a picture of Pillow's. It
                is uint8, uint16 or floats. Alpha is ignored.
            face_images: (faces,), each face's index in `image`, which is then a list.
            srgb: Whether the pixels are sRGB. By default integers are, and floats are linear.
            wrap: How the picture goes on past its edge, or a pair for u and v.
            interpolate: With "uv", those are carried inside, and the one picture is read there.
            options: The others of Field.
        """
        if image is None:
            raise TypeError("the image must be an array or a picture of Pillow's, not None")
        materials = [Material(image=each, srgb=srgb, wrap=wrap)
                     for each in ([image] if face_images is None else image)]
        choices = None if face_images is None else as_rows(numbers("face_images", face_images), 1)
        options["by_uv"] = choice("interpolate", interpolate, ("color", "uv"))
        return cls._of_materials(mesh, materials, choices, point_rows("the uv", uv, 2)[0], None,
                                 rate, Options(method, tolerance, **options))

    @classmethod
    def from_model(cls, model: Any, method: Optional[str] = None, tolerance: float = 1e-3, *,
                   interpolate: Literal["color", "uv"] = "color", **options: Any) -> "Field":
        """Carries a model's own colours inside, as linear red, green and blue.

        Args:
            model: A Model, a Scene or a Trimesh of trimesh's, or a Mesh made from one of those.
            interpolate, options: As for from_texture().
        """
        if not isinstance(model, Mesh):
            model = Mesh(model_of(model) or Model(model),
                         on_calling_thread=options.get("on_calling_thread", False))
        if (own := model.model) is None:
            raise ValueError("a mesh of plain arrays has no colours; make it from a cevian.Model")
        options["by_uv"] = choice("interpolate", interpolate, ("color", "uv"))
        return cls._of_materials(model, own.materials, own.face_material[:, None], own.uv,
                                 own.colors, "corner", Options(method, tolerance, **options))

    @classmethod
    def _of_materials(cls, mesh: Mesh, materials: list[Material], choices: Optional[Array],
                      uv: Array, colors: Optional[Array], rate: Rate, options: Options) -> "Field":
        return cls.__new__(cls)._take(mesh, _core.field_create_materials(
            handle_of(mesh), [each._native() for each in materials], len(materials), choices, uv,
            colors, choice("the rate", rate, RATES), options))

    @classmethod
    def of_weights(cls, domain: Domain, method: Optional[str] = None, tolerance: float = 0,
                   **options: Any) -> "Field":
        """The coordinates themselves: a field with a channel for each vertex."""
        return cls.__new__(cls)._take(domain, _core.field_create_weights(
            handle_of(domain), Options(method, tolerance, **options)))

    def __call__(self, points: ArrayLike, *, normal: Optional[ArrayLike] = None,
                 progress: Progress = None) -> Array:
        """(..., dimension) to (..., channels), with NaN where the method is not defined.

        The result is float32 for float32 points. Large batches are by far the fastest. `progress`
        is called with the fraction that is done, and cancels the call by raising an exception.
        If the points lie on a cut, the grain of a section or a swatch turns to face its `normal`.
        """
        rows, shape = point_rows("the points", points, self.domain.dimension)
        values = empty_like(rows, len(rows), self.channels)
        if normal is None:
            _core.field_evaluate(self._handle, rows, values, progress=progress)
        else:
            _core.field_evaluate_on_cut(self._handle, rows, triple("the normal", normal), values,
                                        progress=progress)
        return values.reshape(*shape, self.channels)

    def gradients(self, points: ArrayLike, *, progress: Progress = None) -> Array:
        """(..., dimension) to (..., channels, dimension)."""
        rows, shape = point_rows("the points", points, self.domain.dimension)
        slopes = empty_like(rows, len(rows), self.channels * self.domain.dimension)
        _core.field_gradients(self._handle, rows, slopes, progress=progress)
        return slopes.reshape(*shape, self.channels, self.domain.dimension)

    def slice(self, axis: Axis = "z", at: Optional[float] = None, size: int = 512, *,
              outside: float = np.nan, progress: Progress = None) -> Samples:
        """A picture across an axis or a normal, as (height, width, channels) and (height, width).

        It has `size` pixels along its longer side, and goes through the middle unless `at` says
        where. The pixels are those of `cevian slice`; domain.pixel_centers() gives their points.
        """
        values, density = self._fill(_core.domain_slice_grid, _core.field_slice,
                                     [self.domain._slice(axis, at, size)], outside, progress)
        return Samples(values[0], density[0] > 0)

    def _fill(self, find_grid: Callable[..., Any], write: Callable[..., Any], request: list[Any],
              outside: float, progress: Progress) -> tuple[Array, Array]:
        density = np.zeros(self.domain._grid(find_grid, *request)[0][::-1], np.float32)
        values = np.full((*density.shape, self.channels), outside, np.float32)
        write(self._handle, *request, values.reshape(-1, self.channels), density.reshape(-1, 1),
              progress=progress)
        return values, density

    def sample(self, points: ArrayLike, *, outside: float = np.nan,
               progress: Progress = None) -> Samples:
        """Any points, such as a bent sheet: (..., dimension) to (..., channels) and (...)."""
        inside = self.domain.contains(points)
        values = np.full((*inside.shape, self.channels), outside, np.float32)
        values[inside] = self(np.asarray(points)[inside], progress=progress)
        return Samples(values, inside)

    def voxels(self, size: int = 128, margin: int = -1, *, voxel_size: Optional[float] = None,
               outside: Optional[float] = np.nan, progress: Progress = None) -> Voxels:
        """The grid of `cevian bake`, as (z, y, x, channels) and (z, y, x).

        It has `size` voxels along its longest side, of which `margin` at each end lie beyond the
        mesh: 3 by default. domain.voxel_centers() gives their places. With outside=None, the values
        reach into the margin and are 0 beyond it, as in the command's files. A `voxel_size`, in the
        mesh's units, takes the place of `size`.
        """
        write = _core.field_voxels if voxel_size is None else _core.field_voxels_of_side
        find, request = voxel_request(size, margin, voxel_size)
        values, density = self._fill(find, write, request, 0, progress)
        result = Voxels(values, density > 0.5)
        result.density = density
        if outside is not None:
            values[~result.inside] = outside
        return result

    def cut(self, normal: ArrayLike, point: Optional[ArrayLike] = None, size: int = 1024, *,
            jagged: float = 0, seed: int = 0, islands: bool = False,
            progress: Progress = None) -> Pieces:
        """As Mesh.cut(), with new faces that show the field in an atlas of `size` texels a side."""
        through = self.domain.bounds.mean(axis=0) if point is None else point
        cut = by_planes(normal, through, seed, jagged, islands)
        return Pieces(_core.field_pieces(self._handle, cut, size, progress=progress), size)

    def shatter(self, count: int = 0, seed: int = 0, size: int = 1024, *,
                sites: Optional[ArrayLike] = None, impact: Optional[ArrayLike] = None,
                jagged: float = 0, islands: bool = False, progress: Progress = None) -> Pieces:
        """As Mesh.shatter(), with an atlas of `size` texels a side."""
        cut = by_cells(count, sites, impact, seed, jagged, islands)
        return Pieces(_core.field_pieces(self._handle, cut, size, progress=progress), size)

    def paint(self, vertices: ArrayLike, triangles: ArrayLike, size: int = 1024, *,
              progress: Progress = None) -> Pieces:
        """Paints the new faces of pieces that another tool cut from the mesh.

        They are (vertices, 3) and (triangles, 3), and must stand where they were cut. The result
        keeps their order, and counts as one piece. Its `face` tells skin from new faces.
        """
        return Pieces(_core.field_paint(self._handle, point_rows("the vertices", vertices, 3)[0],
                                        point_rows("the triangles", triangles, 3)[0], size,
                                        Options(), progress=progress), size)


def weights(domain: Domain, points: ArrayLike, method: Optional[str] = None,
            tolerance: float = 0, *, progress: Progress = None, **options: Any) -> Array:
    """Generalized barycentric coordinates: (..., dimension) to (..., vertices).

    The options are those of Field. For more than one batch, keep a Field.of_weights().
    """
    return Field.of_weights(domain, method, tolerance, **options)(points, progress=progress)
