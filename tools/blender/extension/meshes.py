"""Making and changing Blender's meshes."""
import bpy
import numpy as np
from bpy.types import Material, Mesh, Object

from . import attributes
from .attributes import Array, Attribute, read, write
from .surface import GROUP, Surface


def of_faces(name: str, positions: Array, faces: Array) -> Mesh:
    """`faces` is (faces, corners)."""
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(positions))
    mesh.loops.add(faces.size)
    mesh.polygons.add(len(faces))
    write(mesh.vertices, "co", positions, "f4")
    write(mesh.loops, "vertex_index", faces)
    write(mesh.polygons, "loop_start", np.arange(0, faces.size, faces.shape[1]))
    mesh.update(calc_edges=True)
    return mesh


def set_normals(mesh: Mesh, normals: Array) -> None:
    mesh.shade_smooth()
    mesh.normals_split_custom_set(normals.reshape(-1, 3).tolist())


def split_faces(mesh: Mesh, triangles: Array) -> None:
    """Triangles of loops take the place of their faces, and follow all others. No data are lost."""
    sizes = read(mesh.polygons, "loop_total")[:, 0]
    face_of_loop = np.repeat(np.arange(len(sizes)), sizes)
    is_kept = np.ones(len(sizes), bool)
    is_kept[face_of_loop[triangles]] = False
    rows = {"CORNER": np.append(np.flatnonzero(is_kept[face_of_loop]), triangles),
            "FACE": np.append(np.flatnonzero(is_kept), face_of_loop[triangles[:, 0]])}
    sizes = np.append(sizes[is_kept], np.full(len(triangles), 3))
    ends = np.cumsum(sizes)
    normals = read(mesh.corner_normals, "vector", 3, "f4")
    vertices = read(mesh.loops, "vertex_index")[rows["CORNER"], 0]
    data = [(name, each) for name, each in attributes.all_of(mesh) if each.domain in rows]

    # Blender can find the new edges itself, but then forgets the seams and creases of the old.
    following = np.arange(1, len(vertices) + 1)
    following[ends - 1] = ends - sizes
    old_edges = read(mesh.edges, "vertices", 2)
    pairs = np.concatenate([old_edges, np.stack([vertices, vertices[following]], axis=1)])
    _, firsts, groups = np.unique(np.sort(pairs) @ [len(mesh.vertices), 1], True, True)
    is_edge = np.arange(len(pairs)) < len(old_edges)
    is_edge[firsts] = True

    mesh.edges.add(is_edge.sum() - len(old_edges))
    mesh.loops.add(len(vertices) - len(mesh.loops))
    mesh.polygons.add(len(sizes) - len(mesh.polygons))
    for name, each in data:
        attributes.store(mesh, name, each._replace(values=each.values[rows[each.domain]]))
    write(mesh.edges, "vertices", pairs[is_edge])
    write(mesh.polygons, "loop_start", ends - sizes)
    write(mesh.loops, "vertex_index", vertices)
    write(mesh.loops, "edge_index", (np.cumsum(is_edge) - 1)[firsts[groups[len(old_edges):]]])
    mesh.update()
    if mesh.has_custom_normals:
        set_normals(mesh, normals[rows["CORNER"]])


def dress(target: Object, look: Surface, rows: Array) -> None:
    """Gives a mesh that is made of these triangles of `look` their materials and attributes."""
    mesh, is_skin = target.data, look.material[rows] >= 0
    used = np.unique(look.material[rows[is_skin]])
    mesh.materials.clear()
    for index in used:
        mesh.materials.append(look.materials[index])
    write(mesh.polygons, "material_index", np.searchsorted(used, look.material[rows]))

    corner_vertices = read(mesh.loops, "vertex_index").reshape(-1, 3)
    for name, (domain, kind, everywhere) in look.attributes.items():
        values = everywhere[rows]
        if domain == "FACE":
            values = values[:, 0]
        elif domain == "POINT":
            at_vertices = np.zeros((len(mesh.vertices), values.shape[2]), values.dtype)
            for which in (~is_skin, is_skin):  # On a rim, the skin's value wins.
                at_vertices[corner_vertices[which]] = values[which]
            values = at_vertices
        if kind == GROUP and domain == "POINT":
            group = target.vertex_groups.get(name) or target.vertex_groups.new(name=name)
            for vertex in np.flatnonzero(values).tolist():
                group.add([vertex], float(values[vertex, 0]), "REPLACE")
        else:
            attributes.store(mesh, name, Attribute(domain, kind.replace(GROUP, "FLOAT"), values))
    if "uv" in look.render:
        mesh.uv_layers.active = mesh.uv_layers[look.render["uv"]]
        mesh.uv_layers.active.active_render = True
    if "color" in look.render:
        mesh.attributes.default_color_name = look.render["color"]
        mesh.attributes.active_color_name = look.render["color"]


def paint_faces(mesh: Mesh, which: Array, uv: Array, material: Material) -> None:
    """`which` is a mask of the faces. They are triangles, whose uv go into the default map."""
    if not which.any():
        return
    if len(mesh.materials) == 0 and not which.all():
        mesh.materials.append(None)
    indices = attributes.slots_of(mesh, len(mesh.materials))
    write(mesh.polygons, "material_index", np.where(which, len(mesh.materials), indices))
    mesh.materials.append(material)
    layer = mesh.uv_layers.get(attributes.render_uv_of(mesh)) or mesh.uv_layers.new(do_init=False)
    places = read(layer.uv, "vector", 2, "f4")
    places[read(mesh.polygons, "loop_start")[which] + np.arange(3)] = uv
    write(layer.uv, "vector", places, "f4")
