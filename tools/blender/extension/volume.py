"""The inside as a box with a volume material.

Blender cannot read a packed OpenVDB file. So the voxels' layers lie side by side in one image,
which nodes read as a 3D texture.
"""
import math
from typing import Any, Callable

import bpy
import cevian
import numpy as np
from bpy.types import Image, NodeSocket, NodeTree, Object

from . import images, meshes
from .attributes import Array
from .inside import from_library
from .materials import add_node, arrange, finish, new_material

# Light gets about a tenth of the way through, so the shape is clear and the inside still shows.
_DENSITY_OVER_LONGEST_SIDE = 10
_BOX_FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4],
                       [1, 5, 7, 3]])


def _sheet_of(layers: Array, columns: int, rows: int) -> Array:
    """Layers that are indexed by z, y and x go row by row from the bottom left."""
    count, height, width, channels = layers.shape
    tiles = np.pad(layers, [(0, columns * rows - count), (0, 0), (0, 0), (0, 0)])
    return tiles.reshape(rows, columns, height, width, channels).swapaxes(1, 2).reshape(
        rows * height, columns * width, channels)[::-1]


def _reader(sheet: Image, counts: Array, side: float, columns: int, rows: int) -> NodeTree:
    """A group that takes a point from the box's middle, and blends the two nearest layers."""
    tree = bpy.data.node_groups.new(sheet.name, "ShaderNodeTree")
    for name, way, kind in [("Vector", "INPUT", "Vector"), ("Color", "OUTPUT", "Color"),
                            ("Density", "OUTPUT", "Float")]:
        tree.interface.new_socket(name, in_out=way, socket_type="NodeSocket" + kind)

    def node(kind: str, *inputs: Any, **properties: Any) -> Any:
        return add_node(tree, "ShaderNode" + kind, dict(enumerate(inputs)), **properties).outputs

    def scalar(operation: str, *inputs: Any) -> NodeSocket:
        return node("Math", *inputs, operation=operation)[0]

    def vector(operation: str, *inputs: Any) -> NodeSocket:
        return node("VectorMath", *inputs, operation=operation)[0]

    def texels(layer: NodeSocket) -> Any:
        # Half a layer keeps rounding from choosing the row before.
        row = scalar("FLOOR", scalar("MULTIPLY_ADD", layer, 1 / columns, 0.5 / columns))
        tile = node("CombineXYZ", scalar("MULTIPLY_ADD", row, -columns, layer), row)[0]
        place = vector("DIVIDE", vector("ADD", tile, in_tile), (columns, rows, 1))
        return node("TexImage", place, image=sheet, extension="EXTEND")

    point = add_node(tree, "NodeGroupInput", {}).outputs[0]
    voxel = vector("MULTIPLY_ADD", point, [1 / side] * 3, (counts - 1) / 2)
    voxel = vector("MINIMUM", vector("MAXIMUM", voxel, (0, 0, 0)), counts - 1.0)
    in_tile = vector("MULTIPLY_ADD", voxel, 1 / counts, 0.5 / counts)
    z = node("SeparateXYZ", voxel)[2]
    below, above, share = texels(scalar("FLOOR", z)), texels(scalar("CEIL", z)), scalar("FRACT", z)
    # Cycles in Blender 5 crashes on a MixRGB node in a volume.
    arrange(add_node(tree, "NodeGroupOutput", {
        i: vector("MULTIPLY_ADD", vector("SUBTRACT", above[i], below[i]), share, below[i])
        for i in range(2)}))
    return tree


def bake(name: str, field: cevian.Field, size: int, progress: Callable[[float], None]) -> Object:
    name += " volume"
    voxels = field.voxels(size, outside=None, progress=progress)
    centers = field.domain.voxel_centers(size)
    side = centers[0][1] - centers[0][0]
    # The library's y is Blender's z, and its z runs against Blender's y.
    layers = np.concatenate([voxels.values, voxels.density[..., None]], 3).swapaxes(0, 1)[:, ::-1]
    counts = np.array(layers.shape[2::-1])
    columns = min(math.ceil(math.sqrt(counts[2] * counts[1] / counts[0])), int(counts[2]))
    rows = math.ceil(counts[2] / columns)
    sheet = images.of_colors(name, _sheet_of(layers, columns, rows))

    material = new_material(name)
    tree = material.node_tree
    point = add_node(tree, "ShaderNodeTexCoord", {}).outputs["Object"]
    color, density = add_node(tree, "ShaderNodeGroup", {"Vector": point},
                              node_tree=_reader(sheet, counts, side, columns, rows)).outputs
    density = add_node(tree, "ShaderNodeMath", {0: density, 1: _DENSITY_OVER_LONGEST_SIDE / (
        size * side)}, operation="MULTIPLY", label="Density").outputs[0]
    # It glows as much as it absorbs, and so shows its colours in any light.
    finish(tree, Volume=add_node(tree, "ShaderNodeVolumePrincipled", {
        "Color": (0, 0, 0, 1), "Density": density, "Emission Color": color,
        "Emission Strength": density}).outputs[0])
    if hasattr(material, "cycles"):
        # Cycles crosses a mesh's volume in ten steps at the rate 1. This gives one for each voxel.
        material.cycles.volume_step_rate = 10 / counts.mean()

    corners = (np.indices((2, 2, 2)).reshape(3, -1).T - 0.5) * counts * side
    box = bpy.data.objects.new(name, meshes.of_faces(name, corners, _BOX_FACES))
    box.location = from_library(np.array([each.mean() for each in centers]))
    box.data.materials.append(material)
    return box
