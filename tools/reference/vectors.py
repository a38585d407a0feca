"""Vectors as lists of mpmath's numbers."""

from typing import Any

import mpmath

Number = Any
Vector = list[Number]


def minus(a: Vector, b: Vector) -> Vector:
    return [x - y for x, y in zip(a, b)]


def dot(a: Vector, b: Vector) -> Number:
    return mpmath.fdot(a, b)


def length(a: Vector) -> Number:
    return mpmath.sqrt(dot(a, a))


def cross2(a: Vector, b: Vector) -> Number:
    return a[0] * b[1] - a[1] * b[0]


def cross3(a: Vector, b: Vector) -> Vector:
    return [cross2(a[1:], b[1:]), a[2] * b[0] - a[0] * b[2], cross2(a, b)]


def normalized(weights: Vector) -> Vector:
    total = mpmath.fsum(weights)
    return [weight / total for weight in weights]


def spokes_to(vertices: list[Vector], point: Vector) -> list[Vector]:
    """From the point to each vertex.

    The formulas are 0/0 on the lines and planes through the boundary. The coordinates are
    continuous there, so the point moves off by far less than a double can show.
    """
    moved = [x + mpmath.mpf("1e-30") / mpmath.sqrt(prime) for x, prime in zip(point, (2, 3, 5))]
    return [minus(vertex, moved) for vertex in vertices]


def around(ring: list[Any]) -> list[tuple[Any, Any]]:
    """Each element of a closed ring, with the next."""
    return list(zip(ring, ring[1:] + ring[:1]))
