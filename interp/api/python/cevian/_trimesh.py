"""Reads trimesh's scenes and meshes as the command reads their files, without importing it."""
import io
import json
import re
from typing import Any, Optional

import numpy as np

from ._arrays import Array, srgb_to_linear
from ._nodes import GREY, Material, Node, Wrap
from .errors import warn

Json = dict[str, Any]

_GLTF_WRAPS: dict[int, Wrap] = {33071: "clamp", 33648: "mirror"}
_GLTF_NEAREST = 9728
# What trimesh makes up for a mesh that has none: a diffuse colour, and the pixels of an image.
_MADE_UP_DIFFUSE, _MADE_UP_IMAGE = [102, 102, 102], [(4, (100, 100, 100, 255))]
_EXIF_ORIENTATION = 0x112
# As in renderer/io/mesh/vertex_colors.cpp.
_SRGB_SIGNS = ("vertex colors: sRGB|Blender|MeshLab|VCGLIB|trimesh|ZBrush|Open3D|CloudCompare|"
               "Agisoft|RealityCapture|Capturing Reality|Meshmixer|Artec|Polycam")
# What a glTF file may use that changes the shape or the colour, and that trimesh does not keep.
_MISREAD = {"EXT_mesh_gpu_instancing", "KHR_materials_pbrSpecularGlossiness", "KHR_texture_basisu"}


def is_model(given: Any) -> bool:
    return hasattr(given, "graph") or hasattr(given, "visual") and hasattr(given, "faces")


def is_gltf(model: Any) -> bool:
    return any("from_gltf_primitive" in mesh.metadata for mesh in _meshes_of(model).values())


def _meshes_of(model: Any) -> dict[str, Any]:
    return dict(model.geometry) if hasattr(model, "graph") else {"": model}


def _start_of(model: Any, formats: tuple[str, ...], size: int = -1) -> bytes:
    """Of the file that it was loaded from, if that has one of these formats and is still there."""
    source = getattr(model, "source", None)
    if source is None or source.file_type not in formats:
        return b""
    try:
        with (open(source.file_path, "rb") if source.file_path
              else io.BytesIO(source.file_obj.getvalue())) as file:
            return file.read(size)
    except (AttributeError, OSError, ValueError):
        return b""


def _document_of(model: Any) -> Json:
    """A GLB's JSON starts at byte 20, and its length stands at byte 12."""
    length = int.from_bytes(_start_of(model, ("glb",), 16)[12:], "little")
    text = _start_of(model, ("glb",), 20 + length)[20:] or _start_of(model, ("gltf",))
    return dict(json.loads(text or "{}"))


def _has_linear_fractions(model: Any, mesh: Any) -> bool:
    """The command's rule for OBJ and PLY: fractions are linear, unless the file's header names a
    program that writes sRGB, or they were bytes once. Of an OBJ, the first vertices stand for all.
    """
    text = _start_of(model, ("obj", "ply"), 1 << 16).decode("latin-1")
    header = re.split(r"^v\s|^end_header", text, maxsplit=1, flags=re.M)[0]
    if re.search(f"^(#|comment|obj_info).*({_SRGB_SIGNS})", header, re.M | re.I):
        return False
    if re.search(r"^property (float|double)\S* red\b", header, re.M):
        columns = mesh.metadata["_ply_raw"]["vertex" if mesh.visual.kind != "face" else "face"]
        fractions = np.ravel([columns["data"][name] for name in ("red", "green", "blue")])
    else:
        rows = re.findall(r"^v(?:[ \t]+\S+){3}((?:[ \t]+\S+){3})\s", text, re.M)
        fractions = np.array(" ".join(rows).split(), float)
    levels = np.round(255 * fractions)
    # Four printed digits are the fewest that are common. Multiples of 0.2 prove nothing.
    were_bytes = np.allclose(fractions, levels / 255, rtol=0, atol=6e-5) and (levels % 51).any()
    return fractions.size > 0 and not were_bytes


def _rounds_to(exact: Any, rounded: Array) -> bool:
    return bool((abs(np.clip(exact, 0, 1) * 255 - rounded) <= 0.5).all())


def _fractions(colors: Array) -> Array:
    return colors / np.iinfo(colors.dtype).max if colors.dtype.kind == "u" else colors


def _as_shown(image: Any) -> Any:
    """Pillow leaves a picture's orientation tag and its colour profile to the caller."""
    if not hasattr(image, "getexif"):
        return image
    from PIL import ImageCms, ImageOps
    if image.getexif().get(_EXIF_ORIENTATION, 1) != 1:
        image = ImageOps.exif_transpose(image)
    if image.info.get("icc_profile") and image.mode in ("RGB", "RGBA", "P"):
        try:
            return ImageCms.profileToProfile(image.convert("RGB"),
                                             io.BytesIO(image.info["icc_profile"]),
                                             ImageCms.createProfile("sRGB"))
        except ImageCms.PyCMSError as error:
            warn(f"a texture is taken as sRGB, as its colour profile cannot be used: {error}")
    return image


class _Reader:
    """trimesh rounds a glTF material's linear colour to bytes, which shifts dark colours by several
    levels, and drops its sampler and the transform of its uv. Those come from the file again.
    """

    def __init__(self, model: Any, vertex_colors: str) -> None:
        self.meshes = _meshes_of(model)
        self.is_gltf = is_gltf(model)
        self.model, self.vertex_colors = model, vertex_colors
        self.document = _document_of(model)
        for name in sorted(_MISREAD.intersection(self.document.get("extensionsUsed", []))):
            warn(f"trimesh does not keep the file's {name}, so the model differs from it")
        # trimesh makes a mesh from each primitive, in the file's order.
        primitives = [one for mesh in self.document.get("meshes", []) for one in mesh["primitives"]]
        self.primitives = dict(zip(self.meshes, primitives))
        if len(primitives) != len(self.meshes):
            self.primitives = {}
        self.images: dict[int, Any] = {}

    def node(self, key: str, name: str, transform: Optional[Array]) -> Node:
        mesh = self.meshes[key]
        if self.is_gltf and not mesh.vertices.any():
            raise ValueError(f"all vertices of {name!r} are 0; for a file with Draco's "
                             "compression, trimesh needs the package DracoPy")
        node = Node(mesh.vertices, mesh.faces, transform=transform, name=name)
        visual = mesh.visual
        colors = None
        if visual.kind == "texture":
            colors = visual.vertex_attributes.get("color", mesh.vertex_attributes.get("color"))
            node.uv, node.face_materials = visual.uv, visual.face_materials
            node.materials = [
                self._pbr(each, key, node) if hasattr(each, "baseColorFactor")
                else self._simple(each, node)
                for each in getattr(visual.material, "materials", [visual.material])]
        elif visual.kind is not None:
            node.color_rate = visual.kind
            colors = visual.vertex_colors if visual.kind == "vertex" else visual.face_colors
        if colors is not None:
            if self.vertex_colors == "auto":
                is_linear = self.is_gltf or _has_linear_fractions(self.model, mesh)
                self.vertex_colors = "linear" if is_linear else "srgb"
            fractions = _fractions(np.asarray(colors))
            node.colors = srgb_to_linear(fractions) if self.vertex_colors == "srgb" else fractions
            # Only in glTF do they multiply the materials. Elsewhere they take their place.
            if not self.is_gltf:
                node.materials, node.face_materials = (), None
        return node

    def _image(self, image: Any) -> Any:
        if id(image) not in self.images:
            self.images[id(image)] = _as_shown(image)
        return self.images[id(image)]

    def _simple(self, material: Any, node: Node) -> Material:
        """As in an MTL file, an image takes the place of the colour."""
        image, diffuse = material.image, material.diffuse[:3]
        is_made_up = getattr(image, "size", 0) == (2, 2) and image.getcolors() == _MADE_UP_IMAGE
        if image is not None and node.uv is not None and not is_made_up:
            return Material(image=self._image(image))
        exact = np.resize(material.kwargs.get("kd", GREY), 3)
        is_unchanged = _rounds_to(exact, diffuse) or list(diffuse) == _MADE_UP_DIFFUSE
        return Material(exact if is_unchanged else diffuse / 255)

    def _entry(self, material: Any, key: str, factor: Array) -> Json:
        """The file's own entry for a material, unless that has been changed or cannot be told."""
        fitting = {
            index: entry for index, entry in enumerate(self.document.get("materials", []))
            if entry.get("name") == material.name and _rounds_to(
                entry.get("pbrMetallicRoughness", {}).get("baseColorFactor", 1), factor)}
        only = next(iter(fitting.values())) if len(fitting) == 1 else {}
        return dict(fitting.get(self.primitives.get(key, {}).get("material"), only))

    def _pbr(self, material: Any, key: str, node: Node) -> Material:
        factor = np.full(4, 255) if material.baseColorFactor is None else material.baseColorFactor
        entry = self._entry(material, key, factor)
        base = entry.get("pbrMetallicRoughness", {})
        color = base.get("baseColorFactor", factor / 255)[:3]
        image, use = material.baseColorTexture, base.get("baseColorTexture")
        # A material that only glows shows in the colour of its glow.
        if not np.any(color) and np.any(material.emissiveFactor):
            color = material.emissiveFactor
            image, use = material.emissiveTexture, entry.get("emissiveTexture")
        if image is None or node.uv is None:
            return Material(color)
        if use is None:
            return Material(color, self._image(image))
        moved = use | use.get("extensions", {}).get("KHR_texture_transform", {})
        if moved.get("texCoord", 0) != 0:
            warn(f"the texture of {node.name!r} is misplaced, as trimesh reads one uv set")
        if moved.keys() & {"offset", "scale", "rotation"}:
            node.uv = _transformed(np.asarray(node.uv), moved)
        index = self.document["textures"][use["index"]].get("sampler")
        sampler = {} if index is None else self.document["samplers"][index]
        wrap_u, wrap_v = (_GLTF_WRAPS.get(sampler.get(k, 0), "repeat") for k in ("wrapS", "wrapT"))
        return Material(color, self._image(image), None, (wrap_u, wrap_v),
                        sampler.get("magFilter") == _GLTF_NEAREST)


def _transformed(uv: Array, moved: Json) -> Array:
    """KHR_texture_transform, whose v runs downwards."""
    cosine, sine = np.cos(moved.get("rotation", 0)), np.sin(moved.get("rotation", 0))
    scaled = (uv * [1, -1] + [0, 1]) * moved.get("scale", 1)
    placed = scaled @ [[cosine, -sine], [sine, cosine]] + moved.get("offset", 0)
    return np.asarray(placed * [1, -1] + [0, 1])


def _is_shown(mesh: Any, transform: Array) -> bool:
    """Games hide a part by a scale of zero, or by a material that is wholly clear."""
    if len(getattr(mesh, "faces", ())) == 0 or np.linalg.matrix_rank(transform[:3, :3]) < 2:
        return False
    material: Any = getattr(mesh.visual, "material", None)
    if getattr(material, "baseColorFactor", None) is None:
        return True
    alpha = material.baseColorFactor[3] / 255
    if material.alphaMode == "MASK":
        return bool(alpha >= (0.5 if material.alphaCutoff is None else material.alphaCutoff))
    return bool(material.alphaMode != "BLEND" or alpha > 0)


def nodes_of(model: Any, vertex_colors: str) -> list[Node]:
    reader = _Reader(model, vertex_colors)
    if not hasattr(model, "graph"):
        return [reader.node("", "", None)]
    placed = ((name, *model.graph[name]) for name in model.graph.nodes_geometry)
    return [reader.node(key, str(name), transform) for name, transform, key in placed
            if _is_shown(reader.meshes.get(key), transform)]
