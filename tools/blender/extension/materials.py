"""The materials that we make, of nodes that every Blender has."""
from typing import Any, NamedTuple

import bpy
import cevian
from bpy.types import Image, Material, Node, NodeSocket, NodeTree

from . import images
from .shader_nodes import tree_of


def add_node(tree: NodeTree, kind: str, inputs: dict[Any, Any], **properties: Any) -> Node:
    """Each input, by its name or its number, gets a value or a link from an output."""
    node = tree.nodes.new(kind)
    for name, value in properties.items():
        setattr(node, name, value)
    for key, value in inputs.items():
        if isinstance(value, NodeSocket):
            tree.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value
    return node


def arrange(last: Node) -> None:
    """Lays out the nodes that lead to this one, in columns to its left."""
    column, x = [last], last.location.x
    while column:
        for row, node in enumerate(column):
            node.location = x, last.location.y - 320 * row
        x -= 300
        column = list(dict.fromkeys(link.from_node for node in column for socket in node.inputs
                                    for link in socket.links))


def new_material(name: str) -> Material:
    """It has an empty tree of nodes."""
    material = bpy.data.materials.new(name)
    if tree_of(material) is None:
        material.use_nodes = True
    material.node_tree.nodes.clear()
    return material


def finish(tree: NodeTree, **outputs: NodeSocket) -> None:
    arrange(add_node(tree, "ShaderNodeOutputMaterial", outputs))


def add_normal_map(tree: NodeTree, image: Image, uv_map: str = "") -> NodeSocket:
    uv = add_node(tree, "ShaderNodeUVMap", {}, uv_map=uv_map).outputs[0]
    color = add_node(tree, "ShaderNodeTexImage", {"Vector": uv}, image=image).outputs[0]
    return add_node(tree, "ShaderNodeNormalMap", {"Color": color}, uv_map=uv_map).outputs[0]


class Caps(NamedTuple):
    """The look of new faces."""
    size: int
    roughness: float
    metallic: float
    relief: float

    def material(self, name: str, pieces: cevian.Pieces) -> Material:
        material = new_material(f"{name} inside")
        tree = material.node_tree
        texture = add_node(tree, "ShaderNodeTexImage", {}, extension="EXTEND",
                           image=images.of_colors(material.name, pieces.atlas))
        inputs = {"Base Color": texture.outputs[0], "Roughness": self.roughness,
                  "Metallic": self.metallic}
        if self.relief > 0:
            inputs["Normal"] = add_normal_map(
                tree, images.of_normals(f"{name} relief", pieces.relief(self.relief) / 2 + 0.5))
        finish(tree, Surface=add_node(tree, "ShaderNodeBsdfPrincipled", inputs).outputs[0])
        # The solid view shows the active node's image, or else this colour.
        tree.nodes.active = texture
        material.diffuse_color[:3] = pieces.atlas.mean(axis=(0, 1), dtype=float)
        return material
