"""Generalized barycentric interpolation: data on a boundary, carried inside.

    mesh = cevian.Mesh(vertices, faces)
    field = cevian.Field(mesh, values, tolerance=1e-3)
    field(points)  # (..., 3) to (..., channels)

Long calls release the GIL, use all cores and stop at Ctrl-C.
"""
from ._core import shader_source as SHADER_SOURCE, version as __version__
from ._nodes import Material, Node
from .applications import Binding, Morph, flatten, warp
from .curves import Curve, CurvePoint, Refiner
from .domains import Domain, Mesh, Polygons
from .errors import CevianWarning, DomainError, MethodError, TooSlowError
from .faces import Faces, NormalMap
from .fields import Field, Samples, Voxels, weights
from .models import Model
from .pieces import Pieces

__all__ = ["Binding", "CevianWarning", "Curve", "CurvePoint", "Domain", "DomainError", "Faces",
           "Field", "Material", "Mesh", "MethodError", "Model", "Morph", "NormalMap", "Node",
           "Pieces", "Polygons", "Refiner", "SHADER_SOURCE", "Samples", "TooSlowError", "Voxels",
           "__version__", "flatten", "warp", "weights"]
