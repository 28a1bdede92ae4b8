"""The yielded zone of strain-softening rock, as a stack of thin layers of uniform strength.

The solution depends on r/R alone, so one march inward from the edge serves every support
pressure. With y = ln(R/r), k = 1 + β and c = (1 − ν)/2G, compatibility and equilibrium give

    dη/dy = kη − (k − 2)·c·f,    where η = γ/k + c·f

and γ is the plastic shear strain. Each thin layer takes one step in γ, at the strength of the
step's middle, so the error is of second order. Where strength falls faster than the rock can
unload, η would fall too: those layers have no width, and the drop is sudden, as in brittle rock.

In large strain, dη/dy is less by exp(−Γ) − 1 + Γ, where Γ = γ + f/2G is the whole shear strain.
"""

from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from tunnelkit.mechanics.arrays.batch import anywhere, select, where
from tunnelkit.mechanics.arrays.checks import Array, Mask
from tunnelkit.mechanics.problem import Rock
from tunnelkit.mechanics.strength.envelopes import TINY, Envelope
from tunnelkit.mechanics.uniform.displacement import beyond_linear

LAYERS = 48
_MANY = 1000  # cases, above which it pays to drop from the march those that have ended


class _Nodes(NamedTuple):
    """The state at the outer side of a thin layer; stacked, at that of each."""

    depth: Array  # y
    stress: Array  # σr
    moment: Array  # ∫ f·exp(−ky) dy from the edge
    progress: Array  # γ over the softening strain
    middle: Array  # the progress that sets this layer's strength
    width: Array  # in y


def softened(rock: Rock, progress: Array) -> Envelope:
    """The envelope with each constant `progress` (0 to 1) of the way from peak to residual."""
    peak, residual = vars(rock.peak), vars(rock.broken)
    constants = {k: peak[k] + progress * (residual[k] - peak[k]) for k in rock.peak.RANGES}
    return rock.peak.unchecked(**constants).envelope()


def _march(
    rock: Rock, edge_pressure: Array, layers: int, large_strain: bool
) -> tuple[_Nodes, np.ndarray]:
    """The stacked nodes, and the row of each case's last. Its rows after that are not filled."""
    k, c = 1 + rock.dilation_factor, (1 - rock.poisson) * rock.compliance
    limit = rock.softening_strain + TINY
    first_eta = c * rock.peak.envelope().deviator(edge_pressure)
    # Steps start small beside the elastic strain, and grow with γ up to an even share.
    scale = (abs(first_eta) + 1e-9) * k / limit
    depth = moment = progress = lost = np.float64(0)
    stress, count = edge_pressure, 0
    shape = np.broadcast(stress, scale, rock.broken.envelope().deviator(stress)).shape
    # The most that those steps can number. Rows that go unused take no memory.
    most = layers + 2 + np.log1p(0.25 / np.min(scale, initial=np.inf)) / np.log1p(4 / layers)
    nodes = np.empty((len(_Nodes._fields), int(most) + 1, *shape))
    lasts = np.zeros(shape, int)
    marching: Any = ...

    def keep(*values: Array) -> None:
        for field, value in enumerate(values):
            nodes[field, count, marching] = value

    def end() -> None:
        keep(depth, stress, moment, progress, progress, np.inf)
        lasts[marching] = count

    while anywhere(going := (progress < 1) & (stress > 0)):
        if len(shape) == 1 and going.size > _MANY and going.mean() < 0.85:
            end()
            own = np.flatnonzero(going)
            marching = own if marching is ... else marching[own]
            state = (rock, k, c, limit, first_eta, scale, depth, stress, moment, progress, lost)
            rock, k, c, limit, first_eta, scale, depth, stress, moment, progress, lost = (
                select(value, going.shape, own) for value in state
            )
        goal = np.minimum(progress + np.minimum(1, 4 * (progress + scale)) / layers, 1)
        middle = (progress + goal) / 2
        strength, decay = softened(rock, middle), np.exp(-k * depth)
        outer = strength.deviator(stress)
        eta = (first_eta - (k - 2) * c * moment - lost) / decay
        shortfall = goal * limit / k + c * softened(rock, goal).deviator(stress) - eta
        rate = k * eta + c * outer * (strength.gradient(stress) + 2 - k)
        growth = k  # of that rate, across the layer
        if large_strain:
            shear = k * eta + (rock.compliance - k * c) * outer
            rate, growth = rate - beyond_linear(-shear), k * np.exp(-shear) + TINY
        width = np.log1p(growth * np.fmax(shortfall / (rate + TINY), 0)) / growth
        width = width * (goal > progress)
        keep(depth, stress, moment, progress, middle, width)
        count += 1

        inner_stress = strength.advance(stress, -width)
        inner, half = strength.deviator(inner_stress), np.exp(-k * width / 2)
        # Simpson's rule; the drop in σr gives f at the middle.
        ends = width / 6 * (outer * (1 - half) + inner * half * (half - 1))
        moment = moment + decay * (ends + half * (stress - inner_stress))
        if large_strain:
            shear = shear + k * np.fmax(shortfall, 0) / 2  # at the middle
            lost = lost + decay * beyond_linear(-shear) * (1 - half**2) / k
        depth, stress, progress = depth + width, inner_stress, goal
    end()
    return _Nodes(*nodes[:, : count + 1]), lasts


class March:
    """The thin layers of each case, from its edge to where σr is zero or softening ends."""

    def __init__(self, rock: Rock, critical: Array, layers: int, large_strain: bool) -> None:
        self.nodes, lasts = _march(rock, critical, layers, large_strain)
        # Where each case's first and last nodes are, in a flattened stack.
        self._first = np.arange(lasts.size).reshape(lasts.shape)
        self._last = self._first + lasts * lasts.size

    def of(self, cases: np.ndarray) -> Self:
        """Some of a block's cases, with no copy of their layers."""
        part = copy(self)
        if self._first.ndim:
            part._first, part._last = self._first[cases], self._last[cases]
        return part

    def last_node(self, column: np.ndarray, passes: Callable[[Array], Mask]) -> _Nodes:
        """In each case, the last node whose `column` value `passes`; failing that, the first."""
        stride, found = column[0].size, self._first
        for power in reversed(range((len(column) - 1).bit_length())):  # bisection
            trial = np.minimum(found + 2**power * stride, self._last)
            found = where(passes(column.take(trial)), trial, found)
        return _Nodes(*(stack.take(found) for stack in self.nodes))


class SoftenedZone:
    """A `YieldedZone` whose strength falls from peak at the edge towards residual at the wall."""

    def __init__(
        self, rock: Rock, march: March, wall_pressure: Array, edge_pressure: Array
    ) -> None:
        self.rock, self.march = rock, march
        self.wall_pressure, self.edge_pressure = wall_pressure, edge_pressure
        node = march.last_node(march.nodes.stress, lambda stress: stress > wall_pressure)
        strength = softened(rock, node.middle)
        self._at_wall = node, strength, strength.span(wall_pressure, node.stress)
        self.span = node.depth + self._at_wall[2]

    @property
    def wall_strength(self) -> Envelope:
        """That of the thin layer at the wall, which is the weakest."""
        return self._at_wall[1]

    @property
    def broken_span(self) -> Array:
        """The part of `span` that is at the residual strength."""
        node, _, distance = self._at_wall
        return where((node.progress < 1) & (self.span < np.inf), 0.0, distance)

    def _thin_layer(self, x: Array) -> tuple[_Nodes, Envelope, Array]:
        """The thin layer that holds x: its outer node, its strength, and the node's distance."""
        if not anywhere(x != 0):
            return self._at_wall
        depth = self.span - x
        node = self.march.last_node(self.march.nodes.depth, lambda own: own <= depth)
        return node, softened(self.rock, node.middle), depth - node.depth

    def stresses(self, x: Array) -> tuple[Array, Array]:
        node, strength, distance = self._thin_layer(x)
        radial = strength.advance(node.stress, -distance)
        radial = where(self.span < np.inf, radial, self.wall_pressure)
        # The strength at x itself, so that the hoop stress has no steps.
        share = np.fmin(distance / (node.width + TINY), 1)
        progress = node.progress + 2 * (node.middle - node.progress) * share
        return radial, softened(self.rock, progress).deviator(radial)

    def moment(self, x: Array, stress: Array, rate: Array, growth: Array) -> Array:
        """As `YieldedZone.moment`, for the rock's own rate 1 + β."""
        node, strength, distance = self._thin_layer(x)
        near = strength.moment(stress, distance, rate)
        return near + node.moment * growth
