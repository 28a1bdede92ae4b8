"""Fixed-order rules for integrals across the yielded zone."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array


class Rule(NamedTuple):
    """Points in (0, 1), and weights that add up to 1."""

    points: np.ndarray
    weights: np.ndarray

    def nodes(self, *cases: Array) -> np.ndarray:
        """The points along a new first axis, ready to broadcast against all of `cases`."""
        ndims = [case.ndim for case in cases if type(case) is np.ndarray]
        return self.points.reshape((-1,) + (1,) * max(ndims)) if ndims else self.points

    def mean(self, values: np.ndarray) -> Array:
        """The mean over (0, 1) of a function, from its `values` at the nodes."""
        if values.ndim == 1:  # one case, for which einsum's set-up is most of the work
            return self.weights.dot(values)
        return np.einsum("i,i...->...", self.weights, values)


def gauss(order: int, power: int = 1) -> Rule:
    """Gauss-Legendre in t, where x = t^power."""
    roots, weights = np.polynomial.legendre.leggauss(order)
    t = (roots + 1) / 2
    return Rule(t**power, weights / 2 * power * t ** (power - 1))


def running_weights(order: int) -> np.ndarray:
    """Row i has the share of each of `gauss`'s weights that makes the integral up to point i."""
    legendre = np.polynomial.legendre
    roots, weights = legendre.leggauss(order)
    through_each = np.linalg.inv(legendre.legvander(roots, order - 1))
    return legendre.legval(roots, legendre.legint(through_each, lbnd=-1)).T / weights


# The nodes crowd towards the wall, where the strength of Hoek-Brown rock with s = 0 starts as a
# fractional power of the distance.
ACROSS_ZONE = gauss(24, power=2)
# Each shorter rule keeps 12 digits up to its roughness.
_RULES, _ROUGHNESS = (gauss(8), gauss(14), ACROSS_ZONE), (1.0, 4.0)


def mean_across_zone(
    integrand: Callable[..., np.ndarray], roughness: Array, *cases: Array
) -> Array:
    """The mean of `integrand(x, *cases)` over (0, 1). Fewer points serve where it is smooth."""
    if getattr(roughness, "size", 1) < 256:  # sorting so few would cost more than it saves
        return ACROSS_ZONE.mean(integrand(ACROSS_ZONE.nodes(*cases), *cases))
    roughness, *arrays = np.broadcast_arrays(roughness, *cases)
    mean, tier = np.empty(roughness.shape), np.digitize(roughness, _ROUGHNESS)
    for index, rule in enumerate(_RULES):
        own = (tier == index).nonzero()
        mean[own] = rule.mean(integrand(rule.points[:, np.newaxis], *(a[own] for a in arrays)))
    return mean
