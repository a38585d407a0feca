"""Progressive mean value interpolation of data on curves."""
from typing import Any, Callable, NamedTuple, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Options, Progress, choice, numbers, point_rows, result_type


class CurvePoint(NamedTuple):
    """A place on a curve, with the unit normal that points out of the domain."""
    t: float
    x: float
    y: float
    nx: float
    ny: float


class Curve(NamedTuple):
    """A closed curve over t from 0 to 1.

    `position` gives x and y, and `data` a number or several. `breaks` has the t of corners and of
    jumps in the data; any that are left out are found, at some cost.
    """
    position: Callable[[float], ArrayLike]
    data: Callable[[CurvePoint], ArrayLike]
    breaks: Sequence[float] = ()


def _listed(result: ArrayLike) -> list[float]:
    return [float(number) for number in numbers("a curve's results", result).flat]


def _for_library(curve: Curve) -> Any:
    return (lambda t: _listed(curve.position(t)),
            lambda *place: _listed(curve.data(CurvePoint(*place))), _listed(curve.breaks))


class Refiner:
    """The values at fixed points, which improve as the polygons for the curves are refined.

    An exception in a curve's function comes out of the call that needed it. After that, or after
    Ctrl-C, the refiner cannot go on.

    Args:
        curves: One Curve, or several, whose nesting decides which are holes.
        points: (..., 2).
        tolerance: With one, a step costs time only near the edges that it splits. With 0, steps
            are exact.
        channels: How many numbers the data have. By default the first curve is asked.
        method: "mean_value", or "bounded_mean_value", which keeps colours in their range.
        regions: With "painted", the curves may cross, and each visible region has its own field.
        on_calling_thread: Whether to start no threads, which may otherwise call the curves.
    """

    def __init__(self, curves: Union[Curve, Sequence[Curve]], points: ArrayLike,
                 tolerance: float = 0, *, channels: Optional[int] = None,
                 method: Optional[str] = None, regions: str = "nested",
                 on_calling_thread: bool = False) -> None:
        listed = [curves] if isinstance(curves, Curve) else list(curves)
        if not listed:
            raise ValueError("there are no curves")
        # The native refiner only borrows these.
        self._curves = [_for_library(curve) for curve in listed]
        if channels is None:
            position, data, _ = self._curves[0]
            x, y = position(0.0)
            channels = len(data(0.0, x, y, 1.0, 0.0))
        rows, shape = point_rows("the points", points, 2)
        self._shape, self._type = (*shape, channels), result_type(rows)
        self._handle = _core.Refiner(self._curves, channels, rows, Options(
            method, tolerance, on_calling_thread=on_calling_thread,
            regions=choice("regions", regions, ("nested", "painted"))))

    def step(self, count: int = 1) -> None:
        """Splits up to so many edges, those with the largest errors."""
        if count < 0:
            raise ValueError("the count must not be negative")
        self._handle.step(count)

    def refine(self, tolerance: float, max_vertices: int = 200_000, *,
               progress: Progress = None) -> bool:
        """Splits until `error` is within the tolerance. Returns whether it got there."""
        if not tolerance >= 0 or max_vertices < 1:
            raise ValueError("the tolerance must not be negative, and max_vertices not below 1")
        self._handle.refine(float(tolerance), max_vertices, progress)
        return self.error <= tolerance

    @property
    def vertex_count(self) -> int:
        return self._handle.vertex_count()

    @property
    def error(self) -> float:
        """The estimated error of any channel at any of the points inside, over its range."""
        return self._handle.error()

    def values(self) -> Array:
        """(..., channels), as they are now."""
        values: Array = np.empty(self._shape, self._type)
        self._handle.values(values.reshape(-1, self._shape[-1]))
        return values
