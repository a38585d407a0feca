#!/usr/bin/python3
"""Writes the meshes, tables and pictures in scenes. Needs python3-numpy and python3-pil."""

from scene_assets import applications, insides, solids

if __name__ == "__main__":
    for make in solids.MAKERS + insides.MAKERS + applications.MAKERS:
        make()
