"""What the panel keeps in the scene. An operator's own options cannot point to images or objects.

Blender reads properties from a class's annotations. They are not types, so they are assigned.
"""
import bpy
from bpy.props import (CollectionProperty, EnumProperty, FloatProperty, FloatVectorProperty,
                       PointerProperty)


class Layer(bpy.types.PropertyGroup):
    __annotations__ = dict(
        depth=FloatProperty(name="Depth", subtype="PERCENTAGE", min=0, max=100,
                            description="As a share of each part's greatest depth"),
        kind=EnumProperty(name="Kind", default="COLOR", items=[
            ("SKIN", "Skin", "The skin's colors, carried inside"),
            ("COLOR", "Color", "A plain color"),
            ("SWATCH", "Swatch", "A picture of a material")]),
        color=FloatVectorProperty(name="Color", subtype="COLOR", min=0, max=1,
                                  default=(0.8, 0.7, 0.5)),
        swatch=PointerProperty(name="Swatch", type=bpy.types.Image))


class Settings(bpy.types.PropertyGroup):
    __annotations__ = dict(
        inside=EnumProperty(name="Inside", items=[
            ("SKIN", "Skin", "The skin's colors, carried inside"),
            ("LAYERS", "Layers", "Colors or swatches by the depth under the skin"),
            ("SECTION", "Photograph", "A photograph of a cross-section"),
            ("SWATCH", "Swatch", "A picture of a material, such as granite or wood")]),
        layers=CollectionProperty(type=Layer),
        section=PointerProperty(name="Photograph", type=bpy.types.Image),
        section_mode=EnumProperty(name="Mode", items=[
            ("SCATTER", "Scatter", "Keep its layers by depth, and fill them with its own detail"),
            ("SWEEP", "Sweep", "It was taken across the axis, as of an orange or a log"),
            ("REVOLVE", "Revolve", "The axis runs up it, as in an apple or an egg")]),
        swatch=PointerProperty(name="Swatch", type=bpy.types.Image),
        swatch_size=FloatProperty(name="Swatch Size", subtype="PERCENTAGE", default=20, min=0.1,
                                  soft_max=100, description="Its width, as a share of the model"),
        axis=EnumProperty(name="Axis", description="Of the photograph, or of the grain", items=[
            ("AUTO", "Longest", "Each part's longest direction"),
            *((axis, axis, f"The world's {axis} axis") for axis in "XYZ")]),
        nested=EnumProperty(name="Inner Shells", items=[
            ("BY_WINDING", "By Normals", "Solid if their faces point outwards, and else hollow"),
            ("CAVITY", "Hollow", "A shell within another is a cavity"),
            ("SOLID", "Solid", "A shell within another is a part, as the stone in a fruit is")]),
        original=PointerProperty(name="Original", type=bpy.types.Object, description=(
            "What the pieces were cut from, with its children. It may be hidden. "
            "Without an original or a collection, it is the active object")),
        originals=PointerProperty(name="Collection", type=bpy.types.Collection,
                                  description="The objects that the pieces were cut from"))


CLASSES = [Layer, Settings]
