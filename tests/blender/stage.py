"""Models in Blender, and what Cycles shows of them. Nothing here needs the extension."""
import math
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

ASSETS = Path(__file__).resolve().parents[2] / "scenes/assets"


def clear():
    data = bpy.data
    data.batch_remove([*data.objects, *data.collections, *data.meshes, *data.materials,
                       *data.images, *data.node_groups])
    bpy.context.scene.cursor.location = 0, 0, 0


def select(objects):
    bpy.context.view_layer.update()
    for each in bpy.context.view_layer.objects:
        each.select_set(each in objects)
    bpy.context.view_layer.objects.active = objects[-1]


def add(primitive, **options):
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")(**options)
    return bpy.context.object


def prism(corners, **options):
    """It is lopsided, as triangles would shade a regular one rightly."""
    made = add("cylinder", vertices=corners, **options)
    for vertex in made.data.vertices[:2]:
        vertex.co.xy *= 1.25
    for vertex in list(made.data.vertices)[1::2]:
        vertex.co.xy *= 0.6
    return made


def node(tree, kind, inputs=(), output=0, **properties):
    made = tree.nodes.new("ShaderNode" + kind)
    for name, value in properties.items():
        setattr(made, name, value)
    for key, value in dict(inputs).items():
        feed(made.inputs[key], value)
    return made.outputs[output]


def feed(socket, value):
    if isinstance(value, bpy.types.NodeSocket):
        socket.id_data.links.new(value, socket)
    else:
        socket.default_value = value


def mix(tree, blend, share, a, b):
    return node(tree, "Mix", {0: share, 6: a, 7: b}, 2, data_type="RGBA", blend_type=blend)


def material(make, into="Base Color"):
    """`make` gets the tree, and returns a socket or a value."""
    made = bpy.data.materials.new("look")
    made.use_nodes = True
    feed(made.node_tree.nodes["Principled BSDF"].inputs[into], make(made.node_tree))
    return made


def waves(space="sRGB", **options):
    """An image that has no file, as one that has just been painted."""
    image = bpy.data.images.new("waves", 64, 64, alpha=True, **options)
    image.colorspace_settings.name = space
    image.alpha_mode = "CHANNEL_PACKED"
    y, x = np.indices((64, 64)) * 2 * math.pi / 64
    image.pixels = (0.5 + 0.3 * np.sin(np.dstack([2 * x, 2 * y + 1, x + y, x - y]))).ravel()
    return image


def lost_image(path):
    image = bpy.data.images.new("lost", 1, 1)
    image.source, image.filepath = "FILE", path
    return image


def positions_of(target):
    return np.array([target.matrix_world @ vertex.co for vertex in target.data.vertices])


def paint_vertices(target):
    colors = target.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    for vertex, item in zip(target.data.vertices, colors.data):
        item.color = (*(0.6 + 0.35 * np.sign(vertex.co)), 1)
    target.data.color_attributes.render_color_index = 0
    target.data.color_attributes.active_color_index = 0


def still_life():
    """A melon, a crate and a column under one parent, each in another kind of material."""
    bpy.ops.wm.obj_import(filepath=str(ASSETS / "melon.obj"))
    melon = bpy.context.object
    melon.scale = 0.8, 0.9, 0.7

    crate = add("cube", location=(0.1, 1.7, 0), rotation=(0, 0, 0.3))
    crate.scale = -0.6, 0.5, 0.7
    second = crate.data.uv_layers.new(name="Second")
    for item in second.uv:
        item.vector = item.vector.yx
    crate.data.materials.append(material(lambda tree: node(tree, "TexImage", {0: node(
        tree, "Mapping", {0: node(tree, "UVMap", uv_map="Second"), "Location": (0.2, 0.1, 0),
                          "Scale": (2, 3, 1)})}, image=waves())))
    crate.data.materials.append(material(lambda tree: (0.8, 0.1, 0.05, 1)))
    crate.data.polygons[5].material_index = 1
    crate.modifiers.new("Bevel", "BEVEL").width = 0.15

    column = prism(7, radius=0.5, depth=1.5, location=(0, -1.6, 0))
    column.data.uv_layers[0].name = "Wrapped"
    paint_vertices(column)
    column.data.materials.append(material(lambda tree: mix(
        tree, "MULTIPLY", 1, node(tree, "TexImage", image=waves()),
        node(tree, "VertexColor", layer_name="Paint"))))

    table = bpy.data.objects.new("Table", None)
    bpy.context.collection.objects.link(table)
    table.location, table.rotation_euler, table.scale = (0.5, 0, 1), (0.1, 0, 0), (1, 1, 1.2)
    for each in (melon, crate, column):
        each.parent = table
    select([column, crate, melon])
    return [melon, crate, column]


def render(path, objects, eye, at, width, size=96, samples=1):
    """These objects alone, seen along `eye` from afar, as linear RGBA with the top row first."""
    scene = bpy.context.scene
    for each in scene.objects:
        each.hide_render = each not in objects
    camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    camera.data.type, camera.data.ortho_scale = "ORTHO", width
    camera.location = Vector(at) + 10 * Vector(eye).normalized()
    if tuple(eye) != (0, 0, 1):
        camera.rotation_euler = Vector(eye).to_track_quat("Z", "Y").to_euler()
    scene.camera = camera
    scene.render.engine, scene.render.film_transparent = "CYCLES", True
    scene.cycles.samples, scene.cycles.use_denoising = samples, False
    scene.cycles.filter_width = 0.01 if samples == 1 else 1.5
    scene.render.resolution_x = scene.render.resolution_y = size
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.image_settings.color_mode = "RGBA"
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels).reshape(size, size, 4)[::-1]
    bpy.data.batch_remove([image, camera])
    return pixels


def expose(objects, what):
    """Makes the materials give off what goes into one input of their shader."""
    for each in {slot.material for target in objects for slot in target.material_slots} - {None}:
        tree = each.node_tree
        shader = next(one for one in tree.nodes if one.type == "BSDF_PRINCIPLED")
        socket = shader.inputs[what]
        value = socket.links[0].from_socket if socket.links else socket.default_value
        if what == "Normal":
            value = node(tree, "VectorMath", {
                0: value if socket.links else node(tree, "NewGeometry", output="Normal"),
                1: [0.5] * 3, 2: [0.5] * 3}, operation="MULTIPLY_ADD")
        feed(tree.get_output_node("ALL").inputs[0], node(tree, "Emission", {0: value}))
