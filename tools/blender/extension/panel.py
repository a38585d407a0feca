"""The tab in the sidebar of the 3D view."""
import bpy
from bpy.types import Context, UILayout


def _draw_layers(layout: UILayout, settings: bpy.types.PropertyGroup) -> None:
    rows = layout.column()
    rows.use_property_split = False
    for index, layer in enumerate(settings.layers):
        row = rows.row(align=True)
        row.prop(layer, "depth", text="")
        row.prop(layer, "kind", text="")
        if layer.kind == "COLOR":
            row.prop(layer, "color", text="")
        row.operator("cevian.remove_layer", text="", icon="X").index = index
        if layer.kind == "SWATCH":
            rows.template_ID(layer, "swatch", open="image.open")
    rows.operator("cevian.add_layer", icon="ADD")


class CEVIAN_PT_main(bpy.types.Panel):
    bl_label = bl_category = "Cevian"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, context.scene.cevian
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(settings, "inside")
        if settings.inside == "LAYERS":
            _draw_layers(layout, settings)
        elif settings.inside == "SECTION":
            layout.template_ID(settings, "section", open="image.open")
            layout.prop(settings, "section_mode")
            if settings.section_mode != "SCATTER":
                layout.prop(settings, "axis")
        elif settings.inside == "SWATCH":
            layout.template_ID(settings, "swatch", open="image.open")
        if settings.inside == "SWATCH" or (settings.inside == "LAYERS" and any(
                layer.kind == "SWATCH" for layer in settings.layers)):
            layout.prop(settings, "swatch_size")
            layout.prop(settings, "axis")
        layout.prop(settings, "nested")

        layout.separator()
        layout.operator("cevian.cut", icon="MOD_BOOLEAN")
        layout.operator("cevian.shatter", icon="MOD_EXPLODE")
        layout.operator("cevian.bake_volume", icon="VOLUME_DATA")
        box = layout.box()
        box.prop(settings, "original")
        box.prop(settings, "originals")
        box.operator("cevian.paint", icon="BRUSH_DATA")
        layout.separator()
        layout.operator("cevian.shade", icon="NORMALS_VERTEX_FACE")


CLASSES = [CEVIAN_PT_main]
