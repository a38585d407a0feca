"""Dictionaries for Mitsuba 3's load_dict(), from arrays. They need its scalar_rgb variant.

The native plugins are the package cevian-mitsuba, which Cevian's tools/mitsuba builds.
"""
import importlib.metadata
import importlib.util
from pathlib import Path
from typing import Any, Optional

import mitsuba as mi
import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (FacesLike, Layers, MeshArrays, Options, data_rows, image_of, point_rows,
                      srgb_to_linear)


def load_plugins() -> None:
    """Lets Mitsuba find cevian_field and cevian_mesh, also for a scene in XML.

    Raises ImportError if they are missing, or were built for another Mitsuba.
    """
    found = importlib.util.find_spec("cevian_mitsuba")
    if found is None or not found.submodule_search_locations:
        raise ImportError("Cevian's plugins for Mitsuba are not installed; run tools/mitsuba in "
                          "Cevian's checkout, with this Python as its argument")
    folder = Path(next(iter(found.submodule_search_locations)))
    built = (folder / "mitsuba_version.txt").read_text().strip()
    installed = importlib.metadata.version("mitsuba")
    if built != installed:
        raise ImportError(f"Cevian's plugins were built for Mitsuba {built}, but {installed} is "
                          "installed; build them again with tools/mitsuba")
    if mi.variant() != "scalar_rgb":
        raise RuntimeError("Cevian's plugins need mi.set_variant('scalar_rgb')")
    resolver = mi.file_resolver()
    if str(folder) not in (str(path) for path in resolver):
        resolver.append(str(folder))


def _tensor(array: ArrayLike) -> Any:
    return mi.TensorXf64(np.ascontiguousarray(array, np.float64))


def _plugin(name: str, vertices: Any, faces: Optional[FacesLike]) -> dict[str, Any]:
    load_plugins()
    arrays = zip(("vertices", "indices", "face_sizes"), MeshArrays(vertices, faces).native())
    return {"type": name} | {key: _tensor(array) for key, array in arrays}


def _linear_pixels(image: Any, srgb: Optional[bool]) -> Any:
    rows, channels, has_alpha, _ = image_of(image, srgb)
    is_integer = rows.dtype.kind == "u"
    pixels = rows.reshape(len(rows), -1, channels)[..., :channels - has_alpha].astype(np.float64)
    if is_integer:
        pixels /= np.iinfo(rows.dtype).max
    is_encoded = is_integer if srgb is None else srgb
    return _tensor(srgb_to_linear(pixels) if is_encoded else pixels)


def field(vertices: Any, faces: Optional[FacesLike] = None, values: Optional[ArrayLike] = None, *,
          uv: Optional[ArrayLike] = None, image: Any = None, srgb: Optional[bool] = None,
          layers: Layers = (), **parameters: Any) -> dict[str, Any]:
    """A texture that gives any shape the field inside a closed mesh.

    Args:
        vertices, faces: As for cevian.Mesh.
        values: (vertices, 3) of linear colours, or (vertices,).
        uv, image, srgb: In place of values, as for cevian.Field.from_texture().
        layers: As for cevian.Field.
        parameters: Those of the plugin, such as to_world, tolerance, method, rate or shells.
    """
    if (values is None) == (image is None) or (uv is None) != (image is None):
        raise ValueError("give either values, or both uv and an image")
    texture = _plugin("cevian_field", vertices, faces)
    if values is not None:
        texture["values"] = _tensor(data_rows("the values", values))
    if uv is not None:
        texture["uv"] = _tensor(point_rows("the uv", uv, 2)[0])
        texture["image"] = _linear_pixels(image, srgb)
    if layers:
        stops = Options(layers=layers).stops()
        width = max(len(own) for _, _, own in stops)
        texture["layers"] = _tensor(np.array([[depth, is_share, *(own or [np.nan] * width)]
                                              for depth, is_share, own in stops]))
    return texture | parameters


def mesh(vertices: Any, faces: Optional[FacesLike] = None, *, normals: Optional[ArrayLike] = None,
         uv: Optional[ArrayLike] = None, colors: Optional[ArrayLike] = None,
         **parameters: Any) -> dict[str, Any]:
    """A shape of n-gons, whose normals, uv and colours are interpolated over whole faces.

    Args:
        vertices, faces: As for cevian.Mesh, but the faces need not be closed.
        normals: (vertices, 3). By default they are smooth up to a crease_angle of 60 degrees.
        uv: (vertices, 2). As in OBJ, v runs upwards.
        colors: (vertices, 3), linear. A mesh_attribute texture reads them as "vertex_color".
        parameters: Those of the plugin, such as bsdf, to_world, or rate="corner" for arrays with
            a row for each corner.
    """
    given = {"normals": normals, "uv": uv, "colors": colors}
    return _plugin("cevian_mesh", vertices, faces) | parameters | {
        name: _tensor(data_rows(name, rows)) for name, rows in given.items() if rows is not None}
