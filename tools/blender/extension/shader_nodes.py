"""Finding one's way in a material's nodes."""
from typing import Callable, NamedTuple, Optional

import bpy
import numpy as np
from bpy.types import Material, Node, NodeSocket, NodeTree
from mathutils import Euler, Matrix

from .attributes import Array
from .surface import placed


class Unreadable(ValueError):
    """A node does what we cannot follow."""

    def __init__(self, node: Node, cause: str = "") -> None:
        super().__init__(f'cannot read the node "{node.label or node.name}"{cause}')


class Plug(NamedTuple):
    """A socket, and the group nodes within which it lies, from the outermost."""
    socket: NodeSocket
    groups: tuple[Node, ...] = ()

    def input(self, name: str) -> "Plug":
        """What feeds the input of this socket's node with that name."""
        return next(each for each, socket in self.inputs() if socket.name == name)

    def inputs(self) -> list[tuple["Plug", NodeSocket]]:
        return [(source_of(each, self.groups), each)
                for each in self.socket.node.inputs if each.enabled]

    @property
    def node(self) -> Optional[Node]:
        """The node that computes the value. There is none if the socket holds a constant."""
        return self.socket.node if self.socket.is_output else None


def source_of(socket: NodeSocket, groups: tuple[Node, ...] = ()) -> Plug:
    """Follows an input through reroutes, muted nodes and groups."""
    def twin(sockets: list[NodeSocket]) -> list[NodeSocket]:
        return [each for each in sockets if each.identifier == output.identifier]

    link = next((each for each in socket.links if each.is_valid and not each.is_muted), None)
    if link is None:
        return Plug(socket, groups)
    node, output = link.from_node, link.from_socket
    if node.mute:
        onwards = [each.from_socket for each in node.internal_links if each.to_socket == output]
    elif node.type == "REROUTE":
        onwards = [node.inputs[0]]
    elif node.type == "GROUP" and node.node_tree:
        onwards = [inner for end in node.node_tree.nodes
                   if end.type == "GROUP_OUTPUT" and end.is_active_output
                   for inner in twin(end.inputs)]
        groups += (node,)
    elif node.type == "GROUP_INPUT" and groups:
        onwards, groups = twin(groups[-1].inputs), groups[:-1]
    else:
        return Plug(output, groups)
    return source_of(onwards[0], groups) if onwards else Plug(socket)


def tree_of(material: Optional[Material]) -> Optional[NodeTree]:
    # From Blender 5 on, every material uses its nodes.
    uses_nodes = material is not None and (bpy.app.version[0] > 4 or material.use_nodes)
    return material.node_tree if material and uses_nodes else None


def shaders_of(material: Optional[Material]) -> list[Plug]:
    """Those of its surface that show, with the strongest first."""
    def within(plug: Plug) -> list[Plug]:
        if plug.node is None or plug.node.type == "BSDF_TRANSPARENT":
            return []
        if plug.node.type not in ("MIX_SHADER", "ADD_SHADER"):
            return [plug]
        *factor, first, second = (each for each, _ in plug.inputs())
        share = factor[0].socket.default_value if factor and factor[0].node is None else 0.5
        order = [(first, 1 - share), (second, share)][::-1 if share > 0.5 else 1]
        return [leaf for each, weight in order if weight > 0 for leaf in within(each)]

    tree = tree_of(material)
    output = tree and (tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE"))
    return within(source_of(output.inputs["Surface"])) if output else []


def places_of(plug: Plug, uv_named: Callable[[str], Array]) -> Array:
    """What a texture's vector is at each corner. The empty name is that of the default uv map."""
    node = plug.node
    if node is None or (node.type, plug.socket.name) == ("TEX_COORD", "UV"):
        name = ""
    elif node.type in ("UVMAP", "ATTRIBUTE"):
        name = node.uv_map if node.type == "UVMAP" else node.attribute_name
    elif node.type == "MAPPING" and node.vector_type in ("POINT", "TEXTURE"):
        parts = [plug.input(each) for each in ("Location", "Rotation", "Scale")]
        if any(each.node or each.socket.type != "VECTOR" for each in parts):
            raise Unreadable(node, ", as other nodes drive it")
        location, rotation, scale = (each.socket.default_value[:] for each in parts)
        matrix = Matrix.LocRotScale(location, Euler(rotation), scale)
        return placed(places_of(plug.input("Vector"), uv_named),
                      np.array(matrix if node.vector_type == "POINT" else matrix.inverted_safe()))
    else:
        raise Unreadable(node, ", as an image must be placed by uv")
    uv = uv_named(name)
    return np.concatenate([uv[..., :2], np.zeros_like(uv[..., :1])], axis=-1)
