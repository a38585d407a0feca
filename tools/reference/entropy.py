"""Maximum entropy coordinates from their priors (Hormann and Sukumar 2008, section 5)."""

import mpmath

from .vectors import Number, Vector, dot, length, normalized


def weights_from(priors: Vector, spokes: list[Vector]) -> Vector:
    """Minimizes log Z(λ) by Newton's method, where Z is the sum of prior × exp(-λ·spoke)."""
    axes = range(len(spokes[0]))

    def terms(multipliers: Vector) -> Vector:
        return [prior * mpmath.exp(-dot(multipliers, s)) for prior, s in zip(priors, spokes)]

    def moved(share: Number) -> Vector:
        return [multipliers[i] + share * step[i] for i in axes]

    multipliers = [mpmath.mpf(0) for _ in axes]
    for _ in range(1000):
        weights = normalized(terms(multipliers))
        mean = [dot(weights, [s[i] for s in spokes]) for i in axes]
        if length(mean) < mpmath.mpf("1e-45"):
            return weights
        hessian = [[dot(weights, [s[i] * s[j] for s in spokes]) - mean[i] * mean[j]
                    for j in axes] for i in axes]
        step = mpmath.lu_solve(mpmath.matrix(hessian), mpmath.matrix(mean))
        # A long step would leave one term alone, and the Hessian singular.
        share = min(1, 4 / length(list(step)))
        while mpmath.fsum(terms(moved(share))) > mpmath.fsum(terms(multipliers)):
            share /= 2
        multipliers = moved(share)
    raise ArithmeticError("Newton's method did not converge")
