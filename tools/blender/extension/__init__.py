"""Cevian in Blender: pieces, volumes and normal maps, as objects that need no extension."""
import bpy

from . import operators, panel, settings

_register, _unregister = bpy.utils.register_classes_factory(
    [*settings.CLASSES, *operators.CLASSES, *panel.CLASSES])


def register() -> None:
    _register()
    bpy.types.Scene.cevian = bpy.props.PointerProperty(type=settings.Settings)


def unregister() -> None:
    del bpy.types.Scene.cevian
    _unregister()
