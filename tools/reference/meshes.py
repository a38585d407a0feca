"""Coordinates in closed meshes, whose faces all wind the same way."""

from typing import NamedTuple

import mpmath

from .entropy import weights_from
from .vectors import Vector, around, cross3, dot, length, normalized, spokes_to


class Mesh(NamedTuple):
    vertices: list[Vector]
    faces: list[list[int]]


def mean_value(mesh: Mesh, point: Vector) -> Vector:
    """Ju, Schaefer and Warren 2005, equations 8 and 9, for triangles."""
    spokes = spokes_to(mesh.vertices, point)
    weights = [mpmath.mpf(0)] * len(spokes)
    for a, b, c in mesh.faces:
        mean = [mpmath.mpf(0)] * 3
        normals = {}
        for corner, first, second in (a, b, c), (b, c, a), (c, a, b):
            normal = normals[corner] = cross3(spokes[first], spokes[second])
            angle = mpmath.atan2(length(normal), dot(spokes[first], spokes[second]))
            mean = [m + angle / 2 * n / length(normal) for m, n in zip(mean, normal)]
        for corner, normal in normals.items():
            weights[corner] += dot(normal, mean) / dot(normal, spokes[corner])
    return normalized(weights)


def max_entropy(mesh: Mesh, point: Vector) -> Vector:
    """Hormann and Sukumar 2008, for flat faces.

    A face weighs the area of the pyramid from the point over it, less its own area.
    """
    spokes = spokes_to(mesh.vertices, point)
    priors = [mpmath.mpf(1)] * len(spokes)
    for face in mesh.faces:
        sides = [cross3(spokes[a], spokes[b]) for a, b in around(face)]
        excess = sum(map(length, sides)) - length([sum(axis) for axis in zip(*sides)])
        for vertex in face:
            priors[vertex] /= excess / 2
    return weights_from(priors, spokes)
