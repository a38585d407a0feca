"""Progressive mean value interpolation of data on curves."""
import threading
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
    jumps in the data; any that are left out are found, at some cost. `slopes` gives each
    channel's derivative along the normal, or one number for all.
    """
    position: Callable[[float], ArrayLike]
    data: Callable[[CurvePoint], ArrayLike] = lambda at: 0
    breaks: Sequence[float] = ()
    slopes: Optional[Callable[[CurvePoint], ArrayLike]] = None


def _listed(result: ArrayLike, count: Optional[int] = None) -> list[float]:
    listed = [float(number) for number in numbers("a curve's results", result).flat]
    if count not in (None, len(listed)):
        raise ValueError(f"a curve's function must return {count} numbers, not {len(listed)}")
    return listed


def _for_library(curve: Curve, channels: int, failures: list[BaseException]) -> Any:
    def slopes(*place: float) -> list[float]:
        assert curve.slopes is not None
        given = _listed(curve.slopes(CurvePoint(*place)))
        return _listed(given * channels if len(given) == 1 else given, channels)

    return (lambda t: _listed(curve.position(t), 2),
            lambda *place: _listed(curve.data(CurvePoint(*place)), channels),
            _listed(curve.breaks), failures, None if curve.slopes is None else slopes)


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
            With "filled", a curve's data also stay within its own regions.
        inflate: If not 0, the one channel is a height that is 0 on each region's outline, and
            rises inwards with this slope. The curves' data are not used.
        on_calling_thread: Whether to start no threads, which may otherwise call the curves.
    """

    def __init__(self, curves: Union[Curve, Sequence[Curve]], points: ArrayLike,
                 tolerance: float = 0, *, channels: Optional[int] = None,
                 method: Optional[str] = None, regions: str = "nested",
                 inflate: float = 0, on_calling_thread: bool = False) -> None:
        listed = [curves] if isinstance(curves, Curve) else list(curves)
        if not listed:
            raise ValueError("there are no curves")
        if inflate:
            channels = 1
        elif channels is None:
            x, y = _listed(listed[0].position(0.0), 2)
            channels = len(_listed(listed[0].data(CurvePoint(0.0, x, y, 1.0, 0.0))))
        self._busy = threading.Lock()
        self._failures: list[BaseException] = []
        # The native refiner only borrows these.
        self._curves = [_for_library(curve, channels, self._failures) for curve in listed]
        rows, shape = point_rows("the points", points, 2)
        self._shape, self._type = (*shape, channels), result_type(rows)
        options = Options(method, tolerance, on_calling_thread=on_calling_thread,
                          regions=choice("regions", regions, ("nested", "painted", "filled")))
        self._handle = self._call(_core.refiner_create, self._curves, len(listed), channels,
                                  float(inflate), rows, options)

    def _call(self, function: Callable[..., Any], *given: Any, progress: Progress = None) -> Any:
        """A refiner changes, so it takes one call at a time."""
        if self._busy.locked():
            raise RuntimeError("the refiner is already in a call")
        try:
            with self._busy:
                return function(*given, progress=progress)
        except RuntimeError:
            if not self._failures:
                raise
        raise self._failures.pop()

    def step(self, count: int = 1) -> None:
        """Splits up to so many edges, those with the largest errors."""
        if count < 0:
            raise ValueError("the count must not be negative")
        self._call(_core.refiner_step, self._handle, count)

    def refine(self, tolerance: float, max_vertices: int = 200_000, *,
               progress: Progress = None) -> bool:
        """Splits until `error` is within the tolerance. Returns whether it got there."""
        if not tolerance >= 0 or max_vertices < 1:
            raise ValueError("the tolerance must not be negative, and max_vertices not below 1")
        self._call(_core.refiner_refine, self._handle, float(tolerance), max_vertices,
                   progress=progress)
        return self.error <= tolerance

    @property
    def vertex_count(self) -> int:
        return int(self._call(_core.refiner_vertex_count, self._handle))

    @property
    def error(self) -> float:
        """The estimated error of any channel at any of the points inside, over its range."""
        error = np.zeros(1)
        self._call(_core.refiner_error, self._handle, error)
        return float(error[0])

    def values(self) -> Array:
        """(..., channels), as they are now."""
        values: Array = np.empty(self._shape, self._type)
        self._call(_core.refiner_values, self._handle, values.reshape(-1, self._shape[-1]))
        return values
