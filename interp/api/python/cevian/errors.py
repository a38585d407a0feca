"""What goes wrong, beyond a plain ValueError for an argument."""
import inspect
import warnings


class DomainError(ValueError):
    """The shape bounds nothing, as a flat mesh does, or does not suit the method."""


class MethodError(ValueError):
    """The method is unknown, or cannot do this."""


class TooSlowError(MethodError):
    """The method's set-up would pass its time limit."""


class CevianWarning(UserWarning):
    """The result falls short of the request, or rests on a guess such as a cap over a hole."""


def warn(message: str) -> None:
    """Issues a CevianWarning at the nearest caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, CevianWarning, stacklevel=level)
