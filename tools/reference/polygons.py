"""Coordinates in polygons."""

import math
from collections.abc import Callable

from .entropy import weights_from
from .vectors import Number, Vector, around, cross2, dot, length, minus, normalized, spokes_to

Polygons = list[list[Vector]]


def orientation(polygon: list[Vector], others: Polygons) -> int:
    """1 if the polygon runs as it should: anticlockwise, but clockwise around a hole."""
    def holds_it(other: list[Vector]) -> bool:
        angles = (math.atan2(cross2(a, b), dot(a, b))
                  for a, b in around(spokes_to(other, polygon[0])))
        return abs(sum(angles)) > math.pi

    depth = sum(holds_it(other) for other in others if other is not polygon)
    is_anticlockwise = sum(cross2(a, b) for a, b in around(polygon)) > 0
    return 1 if is_anticlockwise == (depth % 2 == 0) else -1


def mean_value(polygons: Polygons, point: Vector) -> Vector:
    """Floater 2003, with the signed angles and nested polygons of Hormann 2004."""
    weights = []
    for polygon in polygons:
        spokes = spokes_to(polygon, point)
        tangents = [(length(a) * length(b) - dot(a, b)) / cross2(a, b) for a, b in around(spokes)]
        weights += [orientation(polygon, polygons) * (tangents[i - 1] + tangents[i]) / length(s)
                    for i, s in enumerate(spokes)]
    return normalized(weights)


def by_corner(polygons: Polygons, point: Vector,
              weigh: Callable[[Vector, Vector, Vector], Number]) -> Vector:
    """`weigh` takes the spokes to the vertex before, the vertex itself and the one after."""
    (polygon,) = polygons
    s = spokes_to(polygon, point)
    return normalized([weigh(s[i - 1], s[i], s[(i + 1) % len(s)]) for i in range(len(s))])


def wachspress(polygons: Polygons, point: Vector) -> Vector:
    """The area of a corner, over those of its two triangles with the point."""
    return by_corner(polygons, point, lambda a, b, c:
                     cross2(minus(b, a), minus(c, a)) / (cross2(a, b) * cross2(b, c)))


def discrete_harmonic(polygons: Polygons, point: Vector) -> Vector:
    """The cotangents of the two angles that face a spoke."""
    return by_corner(polygons, point, lambda a, b, c:
                     dot(a, minus(a, b)) / cross2(a, b) + dot(c, minus(c, b)) / cross2(b, c))


def with_edge_weight(polygons: Polygons, point: Vector,
                     rho: Callable[[Vector, Vector], Number]) -> Vector:
    priors = by_corner(polygons, point, lambda a, b, c: 1 / (rho(a, b) * rho(b, c)))
    return weights_from(priors, spokes_to(polygons[0], point))


def max_entropy(polygons: Polygons, point: Vector) -> Vector:
    """The first edge weight of Hormann and Sukumar 2008: the excess in the triangle inequality."""
    return with_edge_weight(polygons, point,
                            lambda a, b: length(a) + length(b) - length(minus(a, b)))


def max_entropy_2(polygons: Polygons, point: Vector) -> Vector:
    """Their second edge weight."""
    return with_edge_weight(polygons, point, lambda a, b: length(a) * length(b) + dot(a, b))
