"""The stresses in the yielded zone. Positions are x = ln(r/r0), from 0 at the wall to `span`."""

from typing import NamedTuple, Protocol

from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.strength.envelopes import Ends, Envelope, Line


class YieldedZone(Protocol):
    @property
    def wall_pressure(self) -> Array:
        """σr at the wall [MPa]."""

    @property
    def edge_pressure(self) -> Array:
        """σr at the outer edge [MPa]; the wall pressure where nothing yields."""

    @property
    def span(self) -> Array:
        """ln(R/r0); 0 where nothing yields and `inf` where there is no equilibrium."""

    def stresses(self, x: Array) -> tuple[Array, Array]:
        """σr and σθ − σr at x [MPa]."""

    def moment(self, x: Array, stress: Array, rate: Array, growth: Array) -> Array:
        """∫ (σθ − σr)·exp(rate·(x' − x)) dx' from x, where σr is `stress`, to the edge.

        `growth` is that exponential at the edge.
        """


class UniformZone(NamedTuple):
    """A zone of one strength throughout: perfectly plastic, or brittle at its residual strength."""

    strength: Envelope
    wall_pressure: Array
    edge_pressure: Array
    span: Array
    ends: Ends  # σθ − σr at the wall and at the edge

    def stresses(self, x: Array) -> tuple[Array, Array]:
        radial = self.strength.advance(self.wall_pressure, x)
        return radial, self.strength.deviator(radial)

    def moment(self, x: Array, stress: Array, rate: Array, growth: Array) -> Array:
        if isinstance(line := self.strength, Line):  # f is an exponential too, known at both ends
            return (self.ends[1] * growth - line.deviator(stress)) / (line.slope - 1 + rate)
        return self.strength.moment(stress, self.span - x, rate)


def uniform_zone(strength: Envelope, wall_pressure: Array, edge_pressure: Array) -> UniformZone:
    ends = strength.deviator(wall_pressure), strength.deviator(edge_pressure)
    span = strength.span(wall_pressure, edge_pressure, ends)
    return UniformZone(strength, wall_pressure, edge_pressure, span, ends)
