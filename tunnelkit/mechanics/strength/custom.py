"""A user's own strength criterion, and the envelope of any function, by quadrature."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tunnelkit.mechanics.arrays.batch import Parameters, anywhere, clip, where
from tunnelkit.mechanics.arrays.checks import Array, Range, checked
from tunnelkit.mechanics.arrays.functions import UserFunction
from tunnelkit.mechanics.arrays.quadrature import gauss, running_weights
from tunnelkit.mechanics.arrays.roots import rising_root
from tunnelkit.mechanics.strength.envelopes import TINY, Ends

# The nodes crowd towards the inner side, where the strength may start as a fractional power.
_RULE = gauss(24, power=6)
# For `inward`: a rule, its running weights and a tolerance. A fractional power needs many digits.
_SHARP = _RULE, running_weights(24), 1e-13
_SMOOTH = gauss(10, power=2), running_weights(10), 1e-7
_NUDGE = 1e-6  # MPa, for slopes
_CHECKED = np.linspace(0, 1, 33) ** 2  # the shares of the in-situ stress at which it must rise


class Sampled(NamedTuple):
    """An envelope that is known only by its values, f = `deviator(stress)`. f must not fall.

    It is `smooth` if σr never comes near a stress where f starts as a fractional power.
    """

    deviator: Callable[[Array], Array]
    smooth: bool = False

    def gradient(self, stress: Array) -> Array:
        return (self.deviator(stress + _NUDGE) - self.deviator(stress)) / _NUDGE

    def critical_pressure(self, stress_sum: Array) -> Array:
        def excess(stress: Array) -> Array:
            return 2 * stress + self.deviator(stress) - stress_sum

        return rising_root(excess, (stress_sum - self.deviator(stress_sum / 2)) / 2, stress_sum / 2)

    def span(self, inner: Array, outer: Array, ends: Ends | None = None) -> Array:
        least = ends[0] if ends else self.deviator(inner)
        stress = inner + (outer - inner) * _RULE.nodes(least, outer)
        span = (outer - inner) * _RULE.mean(1 / clip(self.deviator(stress), TINY))
        if anywhere(least == 0):  # from no strength, only a rise faster than a line's will do
            straight = self.deviator(inner + 2 * _NUDGE) > 1.99 * self.deviator(inner + _NUDGE)
            span = where((least == 0) & straight, np.inf, span)
        return span

    def inward(self, outer: Array, span: Array, rate: Array) -> tuple[Array, Array]:
        """σr at a distance `span` further in, and the `moment` from there back to `outer`."""
        rule, running, tolerance = _SMOOTH if self.smooth else _SHARP
        first = self.deviator(outer) + TINY
        nodes = rule.nodes(first, span, rate)
        floor = where((outer > 0) & (self.deviator(0.0) == 0), 0.0, -np.inf)  # σr stops with f

        def inner(share: Array) -> Array:
            """If the mean of f is this share of its value at `outer`."""
            return np.maximum(outer - share * first * span, floor)

        def slowness(inner: Array) -> np.ndarray:
            """f at `outer` over f at each node."""
            return 1 / clip((self.deviator(inner + (outer - inner) * nodes) + TINY) / first, TINY)

        def excess(share: Array) -> Array:
            return share - 1 / rule.mean(slowness(inner(share)))

        most = np.fmin(abs((outer - floor) / (first * span)), 1.0)
        least = most * np.fmax(self.deviator(inner(most)) / first, 0.0)
        end = inner(rising_root(excess, least, most, tolerance))
        steps = slowness(end)
        x = span * np.tensordot(running * rule.weights, steps, 1) / rule.mean(steps)
        return end, (outer - end) * rule.mean(np.exp(rate * x))


class CustomStrength(Parameters):
    """Any strength: `major_stress` is a function from σ3 to σ1 at yield [MPa].

    It may be written for one float or for arrays. It is asked only about σ3 from 0 up, where
    σ1 − σ3 must not be negative, and must not fall. Its slope at 0 carries it on into tension.

    >>> float(CustomStrength(lambda minor: 3 * minor + 2).major_stress(1))
    5.0
    """

    name = "a CustomStrength"

    def __init__(self, major_stress: Callable[[Array], Array]) -> None:
        place = "a minor stress of {:g} MPa"
        self.function = UserFunction(major_stress, "major_stress", Range(unit="MPa"), place)

    def __repr__(self) -> str:
        return f"CustomStrength({self.function!r})"

    def envelope(self) -> Any:  # a `Sampled`, which the closed forms are never given
        return Sampled(self._deviator)

    def major_stress(self, minor_stress: Array) -> Array:
        """σ1 at yield under a confinement σ3 [MPa]."""
        minor_stress = checked("minor_stress", minor_stress, Range(unit="MPa"))
        return minor_stress + self._deviator(minor_stress)

    def _deviator(self, stress: Array) -> Array:
        confined = clip(stress, 0.0)
        deviator = self.function(confined) - confined
        if anywhere(stress < 0):
            deviator = clip(deviator + self.envelope().gradient(0.0) * (stress - confined), 0.0)
        return deviator

    def check_up_to(self, stress: Array) -> None:
        """Refuse a function that is no envelope somewhere between 0 and `stress`."""
        minor = np.multiply.outer(_CHECKED, stress + 0 * self._deviator(0.0))
        deviator = self._deviator(minor)
        falls = np.diff(deviator, axis=0, prepend=0) < -1e-7 * abs(deviator)
        if falls.any():
            at = np.unravel_index(np.argmax(falls), falls.shape)
            before = deviator[(at[0] - 1, *at[1:])] if at[0] else 0.0
            raise ValueError(
                f"major_stress returns {minor[at] + deviator[at]:g} at a minor stress of "
                f"{minor[at]:g} MPa, so σ1 − σ3 falls from {before:g} to {deviator[at]:g} MPa, "
                "but it must not fall as σ3 rises, nor be negative"
            )
