"""From what users pass to the two-dimensional arrays that the native module takes."""
import re
from dataclasses import dataclass
from typing import Any, Callable, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
FacesLike = Union[ArrayLike, Sequence[Sequence[int]]]
Progress = Optional[Callable[[float], object]]
Length = Union[float, str]
Layers = Sequence[tuple[Length, Any]]
# The rows of pixels, the channels, whether the last is alpha, and a cevian_encoding.
Image = tuple[Array, int, bool, int]
# The members of a cevian_pattern, of a cevian_layer with its pattern, and of a cevian_inside.
Pattern = tuple[Image, int, Optional[list[float]], float, bool]
Stop = tuple[float, bool, list[float], Optional[Pattern]]
Inside = tuple[Optional[Array], list[Stop], Optional[Pattern]]
# The members of a cevian_slice.
Slice = tuple[int, int, list[float], Optional[float]]

RATES = ("vertex", "corner")
SECTION_MODES = ("scatter", "sweep", "revolve")
_NATIVE = [np.dtype(code) for code in ("f8", "f4", "u4", "i4", "u8", "i8", "u1", "u2")]


@dataclass
class Options:
    """As cevian_options."""
    method: Optional[str] = None
    tolerance: float = 0
    beta: float = 0
    time_limit: float = 300
    cache_megabytes: float = 0
    on_calling_thread: bool = False
    layers: Layers = ()
    by_uv: int = 0
    regions: int = 0
    section: Any = None
    section_mode: str = "scatter"
    section_axis: Optional[ArrayLike] = None
    swatch: Any = None
    swatch_size: Length = "20%"
    swatch_axis: Optional[ArrayLike] = None
    parts: Sequence[tuple[ArrayLike, dict[str, Any]]] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.method, (str, type(None))):
            raise TypeError(f"the method must be a name, not {self.method!r}")
        for name in ("tolerance", "beta", "time_limit", "cache_megabytes"):
            setattr(self, name, float(getattr(self, name)))
        self.on_calling_thread = bool(self.on_calling_thread)

    def insides(self) -> list[Inside]:
        """That of all other parts comes first, if there is one."""
        own = self._inside(None)
        return ([own] if own[1] or own[2] else []) + [
            Options(**keys)._inside(_indices_of(faces)) for faces, keys in self.parts]

    def _inside(self, faces: Optional[Array]) -> Inside:
        if self.section is not None and self.swatch is not None:
            raise ValueError("give a section or a swatch, not both")
        stops: list[Stop] = [
            (*_length_of(depth), [], self._swatch(stop)) if np.ndim(stop) > 1
            else (*_length_of(depth), _values_of(stop), None) for depth, stop in self.layers]
        if self.section is None:
            return faces, stops, None if self.swatch is None else self._swatch(self.swatch)
        mode = choice("the section's mode", self.section_mode, SECTION_MODES)
        return faces, stops, (image_of(self.section, None), mode, _axis_of(self.section_axis), 0,
                              False)

    def _swatch(self, image: Any) -> Pattern:
        width, is_share = _length_of(self.swatch_size)
        if not width > 0:
            raise ValueError(f"a swatch's size must be above 0, not {self.swatch_size!r}")
        return (image_of(image, None), len(SECTION_MODES), _axis_of(self.swatch_axis), width,
                is_share)


def _length_of(length: Length) -> tuple[float, bool]:
    if isinstance(length, str) and length.endswith("%"):
        return float(length[:-1]) / 100, True
    return float(length), False


def _axis_of(axis: Optional[ArrayLike]) -> Optional[list[float]]:
    return None if axis is None else [float(x) for x in triple("an axis", axis)]


def _indices_of(faces: ArrayLike) -> Array:
    given = np.asarray(faces)
    return as_rows(np.flatnonzero(given) if given.dtype == bool else numbers("the faces", given), 1)


def triple(name: str, given: ArrayLike) -> Array:
    array = numbers(name, given)
    if array.shape != (3,):
        raise ValueError(f"{name} must be three numbers, not of the shape {array.shape}")
    return array.astype(np.float64)


def _values_of(stop: ArrayLike) -> list[float]:
    if not isinstance(stop, str):
        return [float(value) for value in numbers("a layer's values", stop).flat] or [np.nan]
    if re.fullmatch("#[0-9a-fA-F]{6}", stop):
        return list(srgb_to_linear(np.array(list(bytes.fromhex(stop[1:]))) / 255))
    if stop != "surface":
        raise ValueError(f"a layer is numbers, '#rrggbb' or 'surface', not {stop!r}")
    return []


def srgb_to_linear(encoded: Array) -> Array:
    return np.where(encoded <= 0.04045, encoded / 12.92, ((abs(encoded) + 0.055) / 1.055) ** 2.4)


def choice(name: str, word: str, words: Sequence[str]) -> int:
    """The word's number in the enumeration of cevian.h."""
    if word not in words:
        raise ValueError(f"{name} must be one of {', '.join(words)}, not {word!r}")
    return words.index(word)


def numbers(name: str, given: ArrayLike) -> Array:
    if np.ma.is_masked(given):
        raise ValueError(f"{name} must not have masked entries")
    array = np.asarray(given)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    if array.dtype in _NATIVE:
        return array
    swapped = array.dtype.newbyteorder("=")
    return array.astype(swapped if swapped in _NATIVE else np.float64)


def as_rows(array: Array, columns: int) -> Array:
    """A view wherever the library can read the array as it is, as with a range of columns."""
    rows = array.reshape(array.size // columns, columns)
    row_step, step = rows.strides
    is_readable = ((step == rows.itemsize or columns == 1) and row_step >= columns * rows.itemsize
                   and row_step % rows.itemsize == 0)
    return rows if is_readable else np.ascontiguousarray(rows)


def point_rows(name: str, given: ArrayLike, dimension: int) -> tuple[Array, tuple[int, ...]]:
    """The points, and their leading shape."""
    array = numbers(name, given)
    if array.shape[-1:] != (dimension,):
        raise ValueError(f"{name} must have the shape (..., {dimension}), not {array.shape}")
    return as_rows(array, dimension), array.shape[:-1]


def data_rows(name: str, given: ArrayLike) -> Array:
    """A row for each vertex or corner. Data by face and corner become rows by corner."""
    array = numbers(name, given)
    if not 1 <= array.ndim <= 3 or array.size == 0:
        raise ValueError(f"{name} must have the shape (rows,) or (rows, channels), "
                         f"not {array.shape}")
    return as_rows(array, array.shape[-1] if array.ndim > 1 else 1)


def result_type(given: Array) -> type:
    return np.float32 if given.dtype == np.float32 else np.float64


def empty_like(given: Array, *shape: int) -> Array:
    return np.empty(shape, result_type(given))


def image_of(given: ArrayLike, srgb: Optional[bool], alpha: Optional[bool] = None) -> Image:
    # As an array, a picture with a palette would be its indices, and CMYK would pass for RGBA.
    if getattr(given, "mode", None) in ("P", "PA", "CMYK", "YCbCr", "HSV", "1"):
        picture: Any = given
        is_clear = "A" in picture.mode or "transparency" in picture.info
        given = picture.convert("RGBA" if is_clear else "RGB")
    array = numbers("the image", given)
    if array.ndim not in (2, 3) or array.size == 0:
        raise ValueError("an image must have the shape (height, width) or "
                         f"(height, width, channels), not {array.shape}")
    if array.dtype.kind != "f" and array.itemsize > 2:
        raise TypeError(f"an image must be uint8, uint16 or floats, not {array.dtype}")
    channels = array.shape[2] if array.ndim == 3 else 1
    return (as_rows(array, array.shape[1] * channels), channels,
            channels in (2, 4) if alpha is None else alpha, 0 if srgb is None else 2 - bool(srgb))


def _split_padded(padded: Array) -> tuple[Array, Array]:
    """VTK's form, in which each face's number of corners comes before them."""
    size = int(padded[0])
    if size >= 3 and len(padded) % (size + 1) == 0 and (padded[::size + 1] == size).all():
        starts = np.arange(0, len(padded), size + 1)
    else:
        words, found, at = padded.tolist(), [], 0
        while at < len(words) and words[at] >= 3:
            found.append(at)
            at += int(words[at]) + 1
        if at != len(words):
            raise ValueError("faces in one row must each start with their number of corners, as "
                             "PyVista's do; reshape plain triangles to (faces, 3)")
        starts = np.array(found)
    return np.delete(padded, starts), padded[starts]


class MeshArrays:
    """A mesh's arrays, as the native module takes them. With `sizes`, the faces are one list."""

    def __init__(self, vertices: Any, faces: Optional[FacesLike], dimension: int = 3,
                 sizes: Optional[ArrayLike] = None) -> None:
        if faces is None and hasattr(vertices, "face_sizes"):
            vertices, faces, sizes = vertices.vertices, vertices.indices, vertices.face_sizes
        if faces is None:
            if not hasattr(vertices, "faces"):
                raise TypeError("give the faces, or a mesh that has them, as trimesh's has")
            model = vertices
            vertices = model.points if hasattr(model, "points") else model.vertices
            faces = model.faces
        self.positions = point_rows("the vertices", vertices, dimension)[0]
        listed: Any = faces
        if len(listed) == 0:
            raise ValueError("the mesh has no faces")
        if sizes is not None:
            indices = listed
        elif np.ndim(listed[0]) == 0:
            indices, sizes = _split_padded(numbers("the faces", listed))
        elif isinstance(listed, np.ndarray) and listed.dtype != object:
            if listed.ndim != 2:
                raise ValueError(f"the faces must be rows of indices, not {listed.shape}")
            indices, sizes = listed, np.full(len(listed), listed.shape[1])
        else:
            indices = np.array([index for face in listed for index in face])
            sizes = np.array([len(face) for face in listed])
        self.indices = as_rows(numbers("the faces", indices), 1)
        self.sizes = as_rows(numbers("the face sizes", sizes), 1)

    def native(self) -> tuple[Array, Array, Array]:
        return self.positions, self.indices, self.sizes
