"""Finds harmonic weights as the places where random walks end, by walks on spheres.

Usage: walks.py MESH.obj POINTS.npy WEIGHTS.npy. It runs in a virtual environment of its own."""
import sys

import igl
import numpy as np

# So many walks leave a standard deviation of at most 2.5e-3 in a weight.
WALKS = 40000

vertices, triangles = igl.read_triangle_mesh(sys.argv[1])
starts = np.load(sys.argv[2])
least_step = 1e-6 * np.ptp(vertices, axis=0).max()
random = np.random.default_rng(1)
weights = np.zeros((len(starts), len(vertices)))
rows = np.repeat(np.arange(len(starts)), WALKS)
places = starts[rows]
while len(rows):
    squared, nearest, feet = igl.point_mesh_squared_distance(places, vertices, triangles)
    ends = squared < least_step ** 2
    corners = triangles[nearest[ends]]
    a, b, c = (vertices[corners] - feet[ends, None]).transpose(1, 0, 2)
    areas = np.linalg.norm([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=2).T
    np.add.at(weights, (rows[ends, None], corners), areas / areas.sum(axis=1, keepdims=True))
    steps = random.normal(size=places.shape)
    steps *= (np.sqrt(squared) / np.linalg.norm(steps, axis=1))[:, None]
    places, rows = (places + steps)[~ends], rows[~ends]
np.save(sys.argv[3], weights / WALKS)
