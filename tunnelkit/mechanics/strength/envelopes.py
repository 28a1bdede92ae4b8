"""Yield envelopes σ1 = σ3 + f(σ3), and what equilibrium makes of each around a circular hole.

In yielded rock dσr/dx = f(σr), where x is the logarithm of the radius. Each envelope gives:

- `deviator(stress)`: f [MPa], and `gradient(stress)`: df/dσ3;
- `critical_pressure(stress_sum)`: the σr at which σr + σθ = `stress_sum` meets the envelope;
- `span(inner, outer)`: the distance in x over which σr rises from `inner` to `outer`. It is quicker
  if it is given f at those two `ends`;
- `advance(stress, span)`: σr at a distance `span` further out (or in, if negative);
- `moment(stress, span, rate)`: ∫ f exp(rate·x) dx over the next `span` outwards.
"""

from typing import NamedTuple

import numpy as np

from tunnelkit.mechanics.arrays.batch import anywhere, clip, fmax, fmin, where
from tunnelkit.mechanics.arrays.checks import Array, Mask
from tunnelkit.mechanics.arrays.quadrature import mean_across_zone

# Added to a divisor that may be zero, it takes the limit exactly: log1p(TINY·y)/TINY is y.
TINY = np.float64(1e-100)
Ends = tuple[Array, Array]


class Line(NamedTuple):
    """σ1 = ξσ3 + Y, with `slope` ξ ≥ 1 and `intercept` Y [MPa]."""

    slope: Array
    intercept: Array

    def deviator(self, stress: Array) -> Array:
        return (self.slope - 1) * stress + self.intercept

    def gradient(self, stress: Array) -> Array:
        return self.slope - 1 + 0 * stress

    def critical_pressure(self, stress_sum: Array) -> Array:
        return (stress_sum - self.intercept) / (1 + self.slope)

    def span(self, inner: Array, outer: Array, ends: Ends | None = None) -> Array:
        growth, least = self.slope - 1 + TINY, ends[0] if ends else self.deviator(inner)
        ratio = fmax(growth * (outer - inner) / least, 0)  # no rise in no strength is 0, not 0/0
        # log1p can take three times as long, and only a nearly flat line needs its digits.
        return (np.log1p(ratio) if anywhere(growth < 0.1) else np.log(1 + ratio)) / growth

    def advance(self, stress: Array, span: Array) -> Array:
        growth = self.slope - 1 + TINY
        exponent = np.minimum(growth * span, 700)  # finite, so that no strength stays none
        return stress + self.deviator(stress) * np.expm1(exponent) / growth

    def moment(self, stress: Array, span: Array, rate: Array) -> Array:
        growth = self.slope - 1 + rate
        return self.deviator(stress) * np.expm1(growth * span) / growth


class Curve(NamedTuple):
    """Generalized Hoek-Brown: f = σci·b^a, where b = mb·σ3/σci + s is the confinement.

    Across the zone b^(1 − a) is linear in x. Beyond the tensile strength f is zero.
    """

    ucs: Array
    mb: Array
    s: Array
    a: Array

    def confinement(self, stress: Array) -> Array:
        return clip(self.mb * stress / self.ucs + self.s, 0.0)

    def deviator(self, stress: Array) -> Array:
        return self.ucs * self.confinement(stress) ** self.a

    def gradient(self, stress: Array) -> Array:
        return self.a * self.mb * (self.confinement(stress) + TINY) ** (self.a - 1)

    def critical_pressure(self, stress_sum: Array) -> Array:
        # With t = f/σci the equation is t^(1/a) + mb·t/2 = b(stress_sum/2). That is convex, so
        # Newton's method finds the root from any start. This one is exact where a is 1/2.
        target = self.confinement(stress_sum / 2) + TINY
        half_mb, power = self.mb / 2 + TINY, 1 / self.a
        most, linear = target**self.a, half_mb / 2
        t = target / (linear + np.sqrt(linear**2 + (target / most) ** 2))
        for _ in range(100):
            ratio = t ** (power - 1)
            step = ((ratio + half_mb) * t - target) / (power * ratio + half_mb)
            t = fmin(t - step, most)
            if not anywhere(abs(step) > 1e-8 * t):  # the error is now about the square of this
                break
        return (stress_sum - self.ucs * t) / 2

    def span(self, inner: Array, outer: Array, ends: Ends | None = None) -> Array:
        power, first, last = 1 - self.a, self.confinement(inner), self.confinement(outer)
        if ends:
            rise = self.ucs * (last / (ends[1] + TINY) - first / (ends[0] + TINY))
        else:
            rise = last**power - first**power
        span = clip(rise, 0.0) / (power * self.mb + TINY)
        if anywhere(flat := self._is_flat()):
            return where(flat, self._flat_line().span(inner, outer), span)
        return span

    def advance(self, stress: Array, span: Array) -> Array:
        power = 1 - self.a
        start = self.confinement(stress)
        end = np.maximum(start**power + power * self.mb * span, 0.0) ** (1 / power)
        advanced = stress + (end - start) * self.ucs / (self.mb + TINY)
        if anywhere(flat := self._is_flat()):
            return where(flat, self._flat_line().advance(stress, span), advanced)
        return advanced

    def moment(self, stress: Array, span: Array, rate: Array) -> Array:
        power = 1 - self.a
        start = self.confinement(stress) ** power + TINY
        rise, exponent = power * self.mb * span, rate * span
        roughness = where(rise >= 0, fmax(rise / start, abs(exponent) / 2), np.inf)
        mean = mean_across_zone(_weighted, roughness, start, rise, self.a / power, exponent)
        return self.ucs * span * mean

    def _is_flat(self) -> Mask:
        """Where mb is so near 0 that dividing by it would lose more digits than ignoring it."""
        return self.mb <= 1e-8 * self.s

    def _flat_line(self) -> Line:
        """The limit at mb = 0: Tresca's criterion, with f = σci·s^a."""
        return Line(1.0, self.ucs * self.s**self.a)


def _weighted(x: Array, start: Array, rise: Array, power: Array, exponent: Array) -> np.ndarray:
    return np.exp(power * np.log(start + rise * x) + exponent * x)


Envelope = Line | Curve
