"""What a model is made of."""
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Optional, Sequence, Union

from numpy.typing import ArrayLike

from ._arrays import FacesLike, Image, choice, image_of, triple

Wrap = Literal["repeat", "clamp", "mirror"]
# The members of a cevian_material, with those of its texture.
NativeMaterial = tuple[Optional[tuple[Image, int, int]], list[float], int]

# The command's colour for faces that have none.
GREY = (0.7, 0.7, 0.7)


@dataclass(eq=False)
class Material:
    """The colour of some faces.

    Attributes:
        color: Linear red, green and blue, which multiply the image if there is one.
        image, srgb, wrap: As for Field.from_texture().
        nearest: Whether each texel is a square of one colour, as in pixel art.
    """
    color: ArrayLike = (1, 1, 1)
    image: Any = None
    srgb: Optional[bool] = None
    wrap: Union[Wrap, tuple[Wrap, Wrap]] = "repeat"
    nearest: bool = False

    def _settings(self) -> tuple[tuple[float, ...], int, int, int]:
        wrap_u, wrap_v = (choice("the wrap", each, ("repeat", "clamp", "mirror")) for each
                          in ((self.wrap, self.wrap) if isinstance(self.wrap, str) else self.wrap))
        return tuple(triple("a material's color", self.color)), wrap_u, wrap_v, int(self.nearest)

    def _native(self) -> NativeMaterial:
        color, wrap_u, wrap_v, nearest = self._settings()
        texture = None if self.image is None else (image_of(self.image, self.srgb), wrap_u, wrap_v)
        return texture, list(color), nearest


@dataclass(eq=False)
class Node:
    """One mesh of a Model, with its colours and its place.

    Attributes:
        vertices, faces: As for Mesh.
        materials: Without any, the faces are grey, or have just the `colors`.
        face_materials: (faces,), each one's index in `materials`. The default is the first.
        uv: (rows, 2), with v upwards. Without them, the materials' images are left out.
        colors: (rows, 3), linear. They multiply the materials. A fourth column is ignored.
        uv_rate, color_rate: What their rows belong to.
        face_sizes: (faces,). With these, `faces` is one list of all corners' vertices.
        transform: (4, 4), for column vectors. If it mirrors, the faces are turned over.
        name: For error messages.
    """
    vertices: ArrayLike
    faces: FacesLike
    materials: Sequence[Material] = ()
    _: KW_ONLY
    face_materials: Optional[ArrayLike] = None
    uv: Optional[ArrayLike] = None
    colors: Optional[ArrayLike] = None
    uv_rate: Literal["vertex", "corner", "face"] = "vertex"
    color_rate: Literal["vertex", "corner", "face"] = "vertex"
    face_sizes: Optional[ArrayLike] = None
    transform: Optional[ArrayLike] = None
    name: str = ""
