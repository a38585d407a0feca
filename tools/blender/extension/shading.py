"""Baking the shading of n-gons into normal maps."""
import warnings
from typing import Callable, NamedTuple, Optional

import bpy
import cevian
import numpy as np
from bpy.types import Context, Material, Mesh, NodeSocket, Object

from . import attributes, images, meshes, objects
from .attributes import Array, Attribute, read
from .materials import add_node, add_normal_map, arrange, finish, new_material
from .shader_nodes import Plug, Unreadable, places_of, shaders_of, source_of


class _Bake(NamedTuple):
    """One normal map, and the material slots that show it."""
    slots: list[int]
    baked: cevian.NormalMap


def _normal_inputs(material: Optional[Material]) -> list[NodeSocket]:
    """Where the shaders' normals begin. Bumps go on from there."""
    found = []
    for shader in shaders_of(material):
        node = shader.socket.node
        if shader.groups:
            raise Unreadable(shader.groups[0], ", as the shader lies within it")
        while "Normal" in node.inputs:
            socket = node.inputs["Normal"]
            source = source_of(socket)
            if source.node is None or source.node.type != "BUMP" or source.groups:
                found.append(socket)
                break
            node = source.node
    return found


def _uv_named(mesh: Mesh, name: str) -> Array:
    layer = mesh.uv_layers.get(name or attributes.render_uv_of(mesh))
    if layer is None:
        raise ValueError("the mesh lacks its uv map")
    return read(layer.uv, "vector", 2, "f4")


def _own_map(plug: Plug, mesh: Mesh) -> tuple[Array, Array]:
    """The uv and the colours of a Normal Map node, with its strength."""
    node = plug.socket.node
    if node.type != "NORMAL_MAP" or node.space != "TANGENT" or plug.input("Strength").node:
        raise Unreadable(node)
    texture = plug.input("Color")
    if texture.node is None or texture.node.type != "TEX_IMAGE" or texture.node.image is None:
        raise Unreadable(node, ", as no image goes straight into it")
    strength = plug.input("Strength").socket.default_value
    normals = 2 * images.linear(images.pixels_of(texture.node.image))[..., :3] - 1
    normals[..., :2] *= strength
    normals[..., 2] += (1 - normals[..., 2]) * (1 - min(strength, 1))
    normals = normals / np.maximum(abs(normals).max(axis=2, keepdims=True), 1)
    uv = places_of(texture.input("Vector"), lambda name: _uv_named(mesh, name))
    return uv[:, :2], normals / 2 + 0.5


def _bakes_of(mesh: Mesh, source: str, crease: float, size: int,
              progress: Callable[[float], None]) -> tuple[Array, list[_Bake]]:
    """Each triangle's face, a map for the slots that have none, and one for each of the others."""
    if len(mesh.materials) == 0:
        mesh.materials.append(None)
    corners = read(mesh.loops, "vertex_index")[:, 0]
    faces = cevian.Faces(read(mesh.vertices, "co", 3, "f4"), np.insert(
        corners, read(mesh.polygons, "loop_start")[:, 0], read(mesh.polygons, "loop_total")[:, 0]))
    is_smooth = mesh.has_custom_normals or read(mesh.polygons, "use_smooth", 1, "?").any()
    normals = (read(mesh.corner_normals, "vector", 3, "f4")
               if source == "OWN" or (source == "AUTO" and is_smooth)
               else faces.normals(crease, weighted=True))
    face_slots = attributes.slots_of(mesh, len(mesh.materials))

    def bake(slots: list[int], uv: Optional[Array], own: Optional[Array] = None) -> _Bake:
        return _Bake(slots, faces.bake_normal_map(normals, uv, normal_map=own, size=size or None,
                                                  select=np.isin(face_slots, slots),
                                                  progress=progress))

    plain, bakes = [], []
    for slot in np.unique(face_slots).tolist():
        material = mesh.materials[slot]
        try:
            feeds = {source_of(socket) for socket in _normal_inputs(material)}
            maps = [_own_map(each, mesh) for each in feeds if each.node]
            if len(feeds) > 1 and maps:
                raise ValueError("its shaders have different normals")
        except ValueError as fault:
            warnings.warn(f'material "{material.name}": {fault}; it gets no map')
            continue
        if maps:
            bakes.append(bake([slot], *maps[0]))
        else:
            plain.append(slot)
    return faces.triangle_faces, [bake(plain, _uv_named(mesh, "") if mesh.uv_layers else None),
                                  *bakes]


def _with_map(given: Optional[Material], image: bpy.types.Image, uv_map: str) -> Material:
    """A copy, as other objects may share the material."""
    if shaders_of(given):
        assert given is not None
        material = given.copy()
    else:
        material = new_material(given.name if given else image.name)
        inputs = {"Base Color": given.diffuse_color, "Roughness": given.roughness,
                  "Metallic": given.metallic} if given else {}
        finish(material.node_tree, Surface=add_node(
            material.node_tree, "ShaderNodeBsdfPrincipled", inputs).outputs[0])
    tree, active = material.node_tree, material.node_tree.nodes.active
    lowest = min(node.location.y for node in tree.nodes)
    normal = add_normal_map(tree, image, uv_map)
    normal.node.location = -300, lowest - 400
    arrange(normal.node)
    for socket in _normal_inputs(material):
        tree.links.new(normal, socket)
    tree.nodes.active = active
    return material


def _apply(name: str, mesh: Mesh, triangle_faces: Array, bakes: list[_Bake]) -> None:
    triangle_slots = attributes.slots_of(mesh, len(mesh.materials))[triangle_faces]
    meshes.split_faces(mesh, bakes[0].baked.triangle_corners)
    meshes.set_normals(mesh, bakes[0].baked.normals)
    bakes = [each for each in bakes if each.baked.image is not None]
    if not bakes:
        warnings.warn(f'"{name}" needs no map, as its triangles already shade as its faces would')
        return
    uv_map = attributes.render_uv_of(mesh)
    given = _uv_named(mesh, uv_map) if uv_map else np.zeros((len(mesh.loops), 2), np.float32)
    uv = given.reshape(-1, 3, 2).copy()
    for slots, baked in bakes:
        rows = np.isin(triangle_slots, slots)
        uv[rows] = baked.uv[rows]
    if not np.array_equal(uv.ravel(), given.ravel()):
        uv_map = mesh.attributes.new("N-gon shading", "FLOAT2", "CORNER").name
        attributes.store(mesh, uv_map, Attribute("CORNER", "FLOAT2", uv))
    for slots, baked in bakes:
        assert baked.image is not None
        image = images.of_normals(f"{name} normals", baked.image)
        for slot in slots:
            mesh.materials[slot] = _with_map(mesh.materials[slot], image, uv_map)


def bake(context: Context, source: str, crease: float, size: int,
         progress: Callable[[float], None]) -> list[Object]:
    """Each selected mesh gets a copy with maps of its own, and is hidden."""
    targets = objects.applied_meshes(context, context.selected_editable_objects)
    if not targets:
        raise ValueError("select a mesh that has faces")
    all_bakes = [_bakes_of(mesh, source, crease, size,
                           lambda fraction: progress((done + fraction) / len(targets)))
                 for done, mesh in enumerate(targets.values())]
    results = []
    for (original, mesh), bakes in zip(targets.items(), all_bakes):
        copy = original.copy()
        copy.name = mesh.name = f"{original.name} shaded"
        objects.take_mesh(copy, mesh)
        _apply(original.name, mesh, *bakes)
        for collection in original.users_collection:
            collection.objects.link(copy)
        objects.hide(original)
        results.append(copy)
    return results
