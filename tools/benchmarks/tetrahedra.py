"""Prints the seconds that TetGen, libigl and SciPy take for a harmonic field at a mesh's nodes.

Usage: tetrahedra.py MESH.obj VALUES.csv. It runs in a virtual environment of its own, and leaves
files in the current folder."""
import sys
import time

import igl
import numpy as np
import scipy.sparse.linalg
import tetgen

vertices, triangles = igl.read_triangle_mesh(sys.argv[1])
values = np.loadtxt(sys.argv[2], delimiter=",", ndmin=2)
for _ in range(5):
    start = time.perf_counter()
    try:
        nodes, cells = tetgen.TetGen(vertices, triangles).tetrahedralize(switches="pq1.5YQ")[:2]
        break
    except RuntimeError:
        # TetGen refuses triangles that cross, and lists them. Smoothing them out is not timed.
        crossing = np.loadtxt("tetgen-tmpfile_skipped.face", skiprows=1, ndmin=2)[:, 1:4]
        for vertex in np.unique(crossing).astype(int):
            vertices[vertex] = vertices[triangles[(triangles == vertex).any(axis=1)]].mean((0, 1))
# With Y, the given vertices come first, and are all that lie on the surface.
given = len(vertices)
laplacian = -igl.cotmatrix(nodes, cells.astype(np.int64)).tocsr()[given:]
inner = laplacian[:, given:]
for side in (-laplacian[:, :given] @ values).T:
    if scipy.sparse.linalg.cg(inner, side, M=scipy.sparse.diags(1 / inner.diagonal()))[1] != 0:
        sys.exit("Conjugate gradients did not converge")
print("seconds", time.perf_counter() - start)
