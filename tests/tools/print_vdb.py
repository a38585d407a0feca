"""Prints each active voxel of a baked file, by OpenVDB's own reader: place, colour, density."""

import sys

try:
    import openvdb
except ImportError:  # Before version 12, the module had another name.
    import pyopenvdb as openvdb

color, density = (openvdb.read(sys.argv[1], name) for name in ("color", "density"))
assert density.gridClass == "fog volume"
assert density.transform == color.transform
densities = density.getConstAccessor()
for voxel in color.citerOnValues():
    assert voxel.count == 1
    print(*color.transform.indexToWorld(voxel.min), *voxel.value, densities.getValue(voxel.min))
