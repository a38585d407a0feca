"""The mean value integral over smooth, closed curves: an outline, and then its holes.

The integrand is smooth and periodic, so the trapezoidal rule converges geometrically, and doubles
are enough.
"""

import cmath
import math
from typing import Any, NamedTuple

from .vectors import Vector

# Enough for points down to about a thousandth of a curve's length from it.
SAMPLES = 1 << 14
# A formula's derivative is the imaginary part of its value so far off the real axis, over this.
COMPLEX_STEP = 1e-30


class Sample(NamedTuple):
    place: complex
    velocity: complex
    values: list[float]


def sample(curves: Any) -> list[Sample]:
    samples = []
    for index, curve in enumerate(curves):
        formulas = [compile(text, "domain.yaml", "eval") for text in
                    (curve["parametric"]["x"], curve["parametric"]["y"], *curve["values"])]
        for i in range(SAMPLES):
            names = {"sin": cmath.sin, "cos": cmath.cos, "pi": math.pi,
                     "t": complex(i / SAMPLES, COMPLEX_STEP)}
            x, y = (eval(formula, names) for formula in formulas[:2])
            values = [eval(formula, names | {"x": x, "y": y}).real for formula in formulas[2:]]
            velocity = complex(x.imag, y.imag) / COMPLEX_STEP
            position = complex(x.real, y.real)
            samples.append(Sample(position, -velocity if index else velocity, values))
    return samples


def mean_value(samples: list[Sample], point: Vector) -> Vector:
    """Ju, Schaefer and Warren 2005, section 2: each angle weighs one over its distance."""
    origin = complex(*point)
    weights = [((s.place - origin).conjugate() * s.velocity).imag / abs(s.place - origin) ** 3
               for s in samples]
    return [math.fsum(w * s.values[c] for w, s in zip(weights, samples)) / math.fsum(weights)
            for c in range(len(samples[0].values))]
