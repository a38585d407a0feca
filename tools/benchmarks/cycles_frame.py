"""Run by Blender: draws a mesh as frames.py does, and prints the best of three times."""
import sys
import time
from importlib import import_module

bpy, mathutils = import_module("bpy"), import_module("mathutils")
mesh, output = sys.argv[sys.argv.index("--") + 1:]
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.wm.obj_import(filepath=mesh, forward_axis="Y", up_axis="Z")
bpy.ops.object.shade_smooth()
material = bpy.data.materials.new("plain")
material.use_nodes = True
nodes = material.node_tree.nodes
diffuse = nodes.new("ShaderNodeBsdfDiffuse")
diffuse.inputs["Color"].default_value = (0.7, 0.7, 0.7, 1)
material.node_tree.links.new(diffuse.outputs[0], nodes["Material Output"].inputs[0])
bpy.context.selected_objects[0].active_material = material

bpy.ops.object.light_add(type="SUN")
sun = bpy.context.object
sun.rotation_euler = mathutils.Vector((1, 2, 2)).to_track_quat("Z").to_euler()
sun.data.energy, sun.data.angle = 3, 0
bpy.ops.object.camera_add(location=(0, 0, 4), rotation=(0, 0, 0))
scene = bpy.context.scene
scene.camera = bpy.context.object
scene.camera.data.angle = 35 / 57.29577951

scene.render.engine = "CYCLES"
scene.render.resolution_x = scene.render.resolution_y = 1024
scene.render.threads_mode, scene.render.threads = "FIXED", 2
scene.render.image_settings.file_format = "OPEN_EXR"
scene.render.filepath = output
scene.cycles.samples, scene.cycles.max_bounces = 16, 0
scene.cycles.use_adaptive_sampling = scene.cycles.use_denoising = False
scene.cycles.pixel_filter_type = "BOX"
seconds = []
for _ in range(3):
    start = time.perf_counter()
    bpy.ops.render.render(write_still=True)
    seconds.append(time.perf_counter() - start)
print("Best seconds:", min(seconds))
