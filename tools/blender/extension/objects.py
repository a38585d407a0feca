"""Which objects an operator reads, and how its results take their place in the scene."""
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Collection, Context, Mesh, Object
from mathutils import Matrix

from .surface import Surface, joined, surface_of


class Model(NamedTuple):
    name: str
    objects: list[Object]
    surface: Surface


def leave_mode(context: Context) -> None:
    """A mesh learns of its edits only then. What was being edited counts as selected."""
    if context.mode != "OBJECT":
        for each in context.objects_in_mode:
            each.select_set(True)
        bpy.ops.object.mode_set(mode="OBJECT")


def _model_of(context: Context, objects: list[Object], name: str) -> Model:
    """All that the objects show: with their modifiers, their instances, and curves as meshes."""
    wanted, owners, surfaces = set(objects), [], []
    for instance in context.evaluated_depsgraph_get().object_instances:
        shown, matrix = instance.object, np.array(instance.matrix_world)
        owner = (instance.parent if instance.is_instance else shown).original
        # Blender's way to hide an object in an animation is to scale it to nothing.
        if (owner in wanted and shown.type == "MESH" and len(shown.data.polygons) > 0
                and np.linalg.det(matrix) != 0):
            owners.append(owner)
            surfaces.append(surface_of(shown, matrix))
    if not surfaces:
        raise ValueError(f'"{name}" has no faces; select the objects that make up the model')
    return Model(name, list(dict.fromkeys(owners)), joined(surfaces))


def selected_model(context: Context) -> Model:
    selected = context.selected_objects
    named = context.active_object if context.active_object in selected else selected[0]
    return _model_of(context, selected, named.name)


def hidden_model(context: Context, objects: list[Object]) -> Model:
    """Blender does not evaluate hidden objects, so visible copies stand in for them."""
    copies = [each.copy() for each in objects]
    try:
        for copy in copies:
            copy.hide_viewport = False
            context.scene.collection.objects.link(copy)
        return _model_of(context, copies, objects[0].name)._replace(objects=objects)
    finally:
        bpy.data.batch_remove(copies)


def applied_meshes(context: Context, objects: list[Object]) -> dict[Object, Mesh]:
    """For each mesh object that has faces, a new mesh with its modifiers and its own materials."""
    graph, meshes = context.evaluated_depsgraph_get(), {}
    for each in objects:
        shown = each.evaluated_get(graph)
        if each.type == "MESH" and len(shown.data.polygons) > 0:
            own = {i: slot.material for i, slot in enumerate(each.material_slots)
                   if slot.link == "OBJECT"}
            meshes[each] = mesh = bpy.data.meshes.new_from_object(
                shown, preserve_all_data_layers=True, depsgraph=graph)
            for index in own.keys() & range(len(mesh.materials)):
                mesh.materials[index] = own[index]
    return meshes


def take_mesh(target: Object, mesh: Mesh) -> None:
    """The mesh is one of applied_meshes()."""
    target.modifiers.clear()
    for slot in target.material_slots:
        slot.link = "DATA"
    target.data = mesh


def hide(original: Object) -> None:
    original.hide_set(True)
    original.hide_render = True


def replace(collection: Collection, originals: list[Object], results: list[Object]) -> None:
    """The results, which stand in the world, go under the parent that the originals share."""
    parents = {each.parent for each in originals} - set(originals)
    parent = parents.pop() if len(parents) == 1 else None
    for each in results:
        collection.objects.link(each)
        each.parent = parent
        each.matrix_parent_inverse = parent.matrix_world.inverted_safe() if parent else Matrix()
    for each in originals:
        hide(each)


def select_only(context: Context, objects: list[Object]) -> None:
    context.view_layer.update()
    for each in context.selected_objects:
        each.select_set(False)
    for each in objects:
        each.select_set(True)
    context.view_layer.objects.active = objects[0]
