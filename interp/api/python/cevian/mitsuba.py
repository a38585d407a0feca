"""Dictionaries for Mitsuba 3's load_dict(), from arrays. They need its scalar_rgb variant.

The native plugins are the package cevian-mitsuba, which Cevian's tools/mitsuba builds.
"""
import importlib.metadata
import importlib.util
import itertools
from pathlib import Path
from typing import Any, Optional

import mitsuba as mi
import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (SECTION_MODES, FacesLike, Image, Inside, Layers, MeshArrays, Options,
                      Pattern, data_rows, image_of, point_rows, srgb_to_linear)
from .models import Model, model_of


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
    cells = np.ascontiguousarray(array, np.float64)
    # Mitsuba would try to read three rows as a colour, and complain.
    return mi.TensorXf64(cells[None] if cells.ndim == 2 and len(cells) == 3 else cells)


def _plugin(name: str, vertices: Any, faces: Optional[FacesLike]) -> dict[str, Any]:
    load_plugins()
    arrays = zip(("vertices", "indices", "face_sizes"), MeshArrays(vertices, faces).native())
    return {"type": name} | {key: _tensor(array) for key, array in arrays}


def _linear_pixels(image: Image, keeps_alpha: bool = False) -> Any:
    rows, channels, has_alpha, encoding = image
    is_integer = rows.dtype.kind == "u"
    pixels = rows.reshape(len(rows), -1, channels).astype(np.float64)
    if is_integer:
        pixels /= np.iinfo(rows.dtype).max
    colors = pixels[..., :channels - has_alpha]
    if (is_integer, True, False)[encoding]:
        colors[...] = srgb_to_linear(colors)
    return _tensor(pixels if keeps_alpha else colors)


def _pattern(name: str, pattern: Pattern) -> dict[str, Any]:
    image, kind, axis, width, is_share = pattern
    keys = {name: _linear_pixels(image, keeps_alpha=True)}
    if axis is not None:
        keys[name + "_axis"] = mi.ScalarVector3f(axis)
    if kind < len(SECTION_MODES):
        return keys | {name + "_mode": SECTION_MODES[kind]}
    return keys | {name + "_size": f"{100 * width}%" if is_share else width}


def _inside(prefix: str, inside: Inside) -> dict[str, Any]:
    faces, stops, pattern = inside
    keys = {} if faces is None else {prefix + "faces": _tensor(faces)}
    if stops:
        width = max(1, *(len(stop[2]) for stop in stops))
        keys[prefix + "layers"] = _tensor(np.array([[depth, is_share, *(own or [np.nan] * width)]
                                                    for depth, is_share, own, _ in stops]))
    for index, (_, _, _, swatch) in enumerate(stops):
        keys |= _pattern(f"{prefix}layer{index}", swatch) if swatch else {}
    if pattern:
        keys |= _pattern(prefix + ("section" if pattern[1] < len(SECTION_MODES) else "swatch"),
                         pattern)
    return keys


def _materials(model: Model) -> dict[str, Any]:
    keys, rows = {}, []
    for index, material in enumerate(model.materials):
        texture, color, nearest = material._native()
        rows.append([*color, *(texture[1:] if texture else (0, 0)), nearest])
        if texture:
            keys[f"image{index}"] = _linear_pixels(texture[0])
    return keys | {"materials": _tensor(rows), "face_materials": _tensor(model.face_material),
                   "uv": _tensor(model.uv), "colors": _tensor(model.colors), "rate": "corner"}


def field(vertices: Any, faces: Optional[FacesLike] = None, values: Optional[ArrayLike] = None, *,
          uv: Optional[ArrayLike] = None, image: Any = None, srgb: Optional[bool] = None,
          layers: Layers = (), **parameters: Any) -> dict[str, Any]:
    """A texture that gives any shape the field inside a closed mesh.

    Args:
        vertices, faces: As for cevian.Mesh. A model, such as a Scene of trimesh's, brings its own
            colours.
        values: (vertices, 3) of linear colours, or (vertices,).
        uv, image, srgb: In place of values, as for cevian.Field.from_texture().
        layers: As for cevian.Field.
        parameters: Those of the plugin, such as to_world, tolerance, method, rate or shells.
            A section, a swatch and parts are as for cevian.Field.
    """
    model = model_of(vertices, faces)
    has_own_colors = values is None and image is None
    if ((uv is None) != (image is None) or (values is not None and image is not None)
            or (has_own_colors and model is None)):
        raise ValueError("give either values, or both uv and an image, or a model")
    texture = _plugin("cevian_field", model or vertices, faces)
    if model is not None:
        texture |= {"nested": model.nested} | (_materials(model) if has_own_colors else {})
    if values is not None:
        texture["values"] = _tensor(data_rows("the values", values))
    if uv is not None:
        texture["uv"] = _tensor(point_rows("the uv", uv, 2)[0])
        texture["image"] = _linear_pixels(image_of(image, srgb))
    keys = {name: parameters.pop(name) for name in list(parameters)
            if name.startswith(("section", "swatch", "parts"))}
    parts = itertools.count()
    for inside in Options(layers=layers, **keys).insides():
        texture |= _inside("" if inside[0] is None else f"part{next(parts)}_", inside)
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
    shape = _plugin("cevian_mesh", model_of(vertices, faces) or vertices, faces)
    return shape | parameters | {
        name: _tensor(data_rows(name, rows)) for name, rows in given.items() if rows is not None}
