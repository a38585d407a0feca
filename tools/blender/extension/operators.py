"""The operators, with their options, their progress and their reports."""
import math
import warnings
from typing import Any, Callable

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty
from bpy.types import Context, Event, Object

from . import images, objects, painting, pieces, shading, volume
from .inside import field_of, mesh_of, to_library
from .materials import Caps

Progress = Callable[[float], None]


class Job:
    """What `work` raises is reported as an error, so it changes the scene only at its end."""
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.selected_objects or context.objects_in_mode)

    def invoke(self: Any, context: Context, event: Event) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def work(self, context: Context, progress: Progress) -> list[Object]:
        raise NotImplementedError

    def execute(self: Any, context: Context) -> set[str]:
        manager = context.window_manager
        manager.progress_begin(0, 1)
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            try:
                objects.leave_mode(context)
                results = self.work(context, manager.progress_update)
                if getattr(self, "pack", False):
                    images.pack_those_of(results)
                objects.select_only(context, results)
                self.report({"INFO"}, f"{self.bl_label}: {len(results)} object(s)")
                return {"FINISHED"}
            except (ValueError, MemoryError) as error:
                self.report({"ERROR"}, _sentence(error) or "There is not enough memory")
                return {"CANCELLED"}
            finally:
                manager.progress_end()
                for message in dict.fromkeys(_sentence(each.message) for each in heard):
                    self.report({"WARNING"}, message)


def _sentence(message: object) -> str:
    text = str(message)
    return text[:1].upper() + text[1:]


def _share(name: str, description: str, most: float, default: float = 0) -> Any:
    return FloatProperty(name=name, description=description, min=0, max=most, default=default,
                         subtype="FACTOR", precision=3)


_PACK = dict(pack=BoolProperty(name="Pack the Skin's Images", default=True, description=(
    "Also pack the model's own images that the result shows. New ones are always packed")))
_CAPS = dict(
    size=IntProperty(name="Texture Size", subtype="PIXEL", default=1024, min=8, max=16384,
                     soft_min=64, soft_max=4096),
    roughness=_share("Roughness", "Of the new faces", 1, 0.6),
    metallic=_share("Metallic", "Of the new faces", 1),
    relief=_share("Relief", "Give the new faces a normal map, in which white is higher than black "
                  "by this share of the model's size", 0.1),
    **_PACK)
_BREAKS = dict(
    jagged=_share("Jagged", "How rough the breaks are, as a share of the model's size", 0.2),
    seed=IntProperty(name="Seed", min=0),
    islands=BoolProperty(name="Split Islands", description=(
        "Chunks of a piece that do not touch become pieces of their own")),
    **_CAPS)


def _caps_of(job: Any) -> Caps:
    return Caps(job.size, job.roughness, job.metallic, job.relief)


def _breaks_of(job: Any) -> dict[str, Any]:
    return dict(jagged=job.jagged, seed=job.seed, islands=job.islands)


class CEVIAN_OT_cut(Job, bpy.types.Operator):
    """Cut the selected objects by a plane, into closed pieces whose new faces show the inside"""
    bl_idname = "cevian.cut"
    bl_label = "Cut by a Plane"
    __annotations__ = dict(
        normal=FloatVectorProperty(name="Normal", subtype="XYZ", default=(1, 0, 0)),
        through=EnumProperty(name="Through", items=[
            ("MIDDLE", "Middle", "The middle of the selected objects"),
            ("CURSOR", "3D Cursor", "The place of the 3D cursor")]),
        offset=FloatProperty(name="Offset", subtype="DISTANCE", description="Along the normal"),
        **_BREAKS)

    def work(self, context: Context, progress: Progress) -> list[Object]:
        if self.normal.length == 0:
            raise ValueError("the plane's normal is a direction, so it cannot be zero")
        model = objects.selected_model(context)
        cursor = np.array(context.scene.cursor.location)
        start = model.surface.middle() if self.through == "MIDDLE" else cursor
        point = start + self.offset * np.array(self.normal.normalized())
        return pieces.make(context, model, "cut", _caps_of(self), progress, **_breaks_of(self),
                           normal=to_library(self.normal), point=to_library(point))


class CEVIAN_OT_shatter(Job, bpy.types.Operator):
    """Break the selected objects into closed pieces whose new faces show the inside"""
    bl_idname = "cevian.shatter"
    bl_label = "Shatter"
    __annotations__ = dict(
        count=IntProperty(name="Pieces", default=12, min=2, max=10000, soft_max=200),
        impact=BoolProperty(name="Impact at the 3D Cursor",
                            description="The pieces get smaller towards the 3D cursor"),
        **_BREAKS)

    def work(self, context: Context, progress: Progress) -> list[Object]:
        impact = to_library(context.scene.cursor.location) if self.impact else None
        return pieces.make(context, objects.selected_model(context), "shatter", _caps_of(self),
                           progress, **_breaks_of(self), count=self.count, impact=impact)


class CEVIAN_OT_paint(Job, bpy.types.Operator):
    """Show the original's inside on the new faces of the selected pieces, made by another tool"""
    bl_idname = "cevian.paint"
    bl_label = "Paint New Faces"
    __annotations__ = _CAPS

    def work(self, context: Context, progress: Progress) -> list[Object]:
        return painting.paint(context, _caps_of(self), progress)


class CEVIAN_OT_bake_volume(Job, bpy.types.Operator):
    """Bake the inside of the selected objects into a box with a volume material"""
    bl_idname = "cevian.bake_volume"
    bl_label = "Bake Volume"
    __annotations__ = dict(size=IntProperty(
        name="Voxels", description="Along the longest side", default=128, min=12, max=384,
        soft_max=256))

    def work(self, context: Context, progress: Progress) -> list[Object]:
        model, settings = objects.selected_model(context), context.scene.cevian
        field = field_of(mesh_of(model.surface, settings), settings)
        box = volume.bake(model.name, field, self.size, progress)
        objects.replace(context.collection, model.objects, [box])
        return [box]


class CEVIAN_OT_shade(Job, bpy.types.Operator):
    """Bake smooth shading across whole n-gons into a normal map, on copies made of triangles"""
    bl_idname = "cevian.shade"
    bl_label = "Bake N-gon Shading"
    __annotations__ = dict(
        normals=EnumProperty(name="Normals", items=[
            ("AUTO", "Automatic", "The mesh's own if it has smooth faces, and else weighted"),
            ("OWN", "Own", "The normals that the mesh shows now"),
            ("WEIGHTED", "Weighted", "By area and angle, which keeps large faces flat")]),
        crease=FloatProperty(name="Crease Angle", subtype="ANGLE", default=math.radians(60), min=0,
                             max=math.pi, description="Weighted normals leave sharper edges sharp"),
        size=IntProperty(name="Texture Size", subtype="PIXEL", min=0, max=16384, soft_max=4096,
                         description="With 0 it is 1024, or more for many faces or a finer map"),
        **_PACK)

    def work(self, context: Context, progress: Progress) -> list[Object]:
        return shading.bake(context, self.normals, math.degrees(self.crease), self.size, progress)


class CEVIAN_OT_add_layer(bpy.types.Operator):
    """Add a layer under the others"""
    bl_idname = "cevian.add_layer"
    bl_label = "Add Layer"
    bl_options = {"INTERNAL", "UNDO"}

    def execute(self, context: Context) -> set[str]:
        layers = context.scene.cevian.layers
        depth = max((layer.depth for layer in layers), default=0) + 10
        layers.add().depth = depth
        return {"FINISHED"}


class CEVIAN_OT_remove_layer(bpy.types.Operator):
    """Remove this layer"""
    bl_idname = "cevian.remove_layer"
    bl_label = "Remove Layer"
    bl_options = {"INTERNAL", "UNDO"}
    __annotations__ = dict(index=IntProperty())

    def execute(self, context: Context) -> set[str]:
        context.scene.cevian.layers.remove(self.index)
        return {"FINISHED"}


CLASSES = [CEVIAN_OT_cut, CEVIAN_OT_shatter, CEVIAN_OT_paint, CEVIAN_OT_bake_volume,
           CEVIAN_OT_shade, CEVIAN_OT_add_layer, CEVIAN_OT_remove_layer]
