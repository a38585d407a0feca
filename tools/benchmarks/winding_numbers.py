"""Prints libigl's seconds for its tree of a mesh, and for the winding numbers of some points.

Usage: winding_numbers.py MESH.obj POINTS.csv. It runs in a virtual environment of its own."""
import sys
import timeit

import igl
import numpy as np

vertices, triangles = igl.read_triangle_mesh(sys.argv[1])
points = np.loadtxt(sys.argv[2], delimiter=",")


def build() -> igl.FastWindingNumberBVH:
    tree = igl.FastWindingNumberBVH()
    tree.init(vertices, triangles)
    return tree


built = build()
if np.mean(built.winding_number(points) > 0.5) < 0.99:
    sys.exit("libigl finds the points outside the mesh")
print("seconds", min(timeit.repeat(build, number=1, repeat=20)),
      min(timeit.repeat(lambda: built.winding_number(points), number=1, repeat=8)))
