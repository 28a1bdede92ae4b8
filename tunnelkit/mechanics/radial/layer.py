"""One ring of one rock, crossed from its outer side to its inner.

Stresses are effective. With x = ln(r/r0), ε = u/r, d = σθ − σr, the plastic shear strain γ and the
seepage force q = d(pore pressure)/dx, equilibrium and compatibility are

    dσr/dx = d − q,    dε/dx = −(d/2G + γ).

Elastic rock has a closed form. Yielded rock has d = f(σr). While its strength or its dilation is
changing it is crossed in thin steps of γ, and after that in one step, by its envelope's integrals.

Everything here expects NumPy's floating-point warnings to be off.
"""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from tunnelkit.mechanics.arrays.batch import anywhere, clip, where
from tunnelkit.mechanics.arrays.checks import Array, Mask
from tunnelkit.mechanics.arrays.roots import rising_root
from tunnelkit.mechanics.elastic import hoop_strain, yielded_compliance
from tunnelkit.mechanics.ground import Band
from tunnelkit.mechanics.problem import Rock, dilation_factor
from tunnelkit.mechanics.strength.custom import Sampled
from tunnelkit.mechanics.strength.envelopes import TINY, Curve, Envelope, Line
from tunnelkit.mechanics.uniform.axial import axial_flow
from tunnelkit.mechanics.uniform.softening import softened

STEPS = 32  # across the softening. While γ is small, each step adds 3/STEPS of it.
LAST_SHEAR = 1.0  # beyond this γ, dilation keeps its value
_Values = TypeVar("_Values", bound=Any)


class Point(NamedTuple):
    """σr, ε, σθ − σr and γ at one radius. `damage` is what a loss of stiffness has added to ε."""

    stress: Array
    strain: Array
    deviator: Array = 0.0
    shear: Array = 0.0
    damage: Array = 0.0


class Crossing(NamedTuple):
    """The inner side of a layer, and how thick in x its yielded and fully broken parts are.

    `onset` is σr where the yielded part begins, and `settled` where the fully broken part does.
    """

    point: Point
    yielded: Array
    broken: Array
    onset: Array
    settled: Array


class _Flow(NamedTuple):
    """Yielded rock on its way in, with `left` still to cross.

    `intact` is ε if the rock kept its elastic constants, which is what drives its softening.
    `shear` and `hoop` are a γ and the plastic εθ that goes with it; `beta` holds from there on.
    """

    stress: Array
    strain: Array
    intact: Array
    left: Array
    beta: Array
    shear: Array = 0.0
    hoop: Array = 0.0


class Layer:
    """A `Band` at the effective stress `in_situ`, with the rock `beyond` outside it."""

    def __init__(self, band: Band, beyond: Rock, in_situ: Array, steps: int) -> None:
        self._continues = band.rock.loses_stiffness and band.rock == beyond
        self.rock, self.inner, self.outer, self.seepage = band
        self.in_situ, self._steps = in_situ, steps
        rock = self.rock
        self.peak, self.broken = rock.peak.envelope(), rock.broken.envelope()
        self._compliance, self._wet = rock.compliance, anywhere(self.seepage != 0)
        self._beta = None if callable(rock.dilation) else rock.dilation_factor
        self.net = self._less_seepage(self.broken)

    def _less_seepage(self, strength: Envelope | Sampled) -> Envelope | Sampled:
        """The envelope whose f is dσr/dx."""
        if not self._wet:
            return strength
        if isinstance(strength, Line):
            return Line(strength.slope, strength.intercept - self.seepage)
        smooth = not anywhere(self.seepage == 0)  # σr then stops short of the apex
        return Sampled(lambda stress: strength.deviator(stress) - self.seepage, smooth)

    def elastic(self, start: Point, depth: Array) -> Point:
        """At `depth` further in, if the rock does not yield."""
        nu, q, change = self.rock.poisson, self.seepage, start.stress - self.in_situ
        deviator = (start.strain / self._compliance - (1 - 2 * nu) * change) / (1 - nu)
        gain = (deviator - q * (1 - 2 * nu) / (2 - 2 * nu)) * np.expm1(2 * depth)
        stress = start.stress + (q * depth / (1 - nu) - gain) / 2
        return Point(stress, self._hoop(stress, deviator + gain), deviator + gain)

    def _hoop(self, stress: Array, deviator: Array) -> Array:
        return hoop_strain(self.rock, self.in_situ, stress, deviator)

    def excess(self, point: Point) -> Array:
        return point.deviator - self.peak.deviator(point.stress)

    def _elastic_depth(self, start: Point, depth: Array) -> Array:
        if self._wet or isinstance(self.peak, Sampled):
            return rising_root(lambda y: self.excess(self.elastic(start, y)), 0.0, depth)
        stress, _, deviator, *_ = self.elastic(start, 0.0)
        total = 2 * stress + deviator
        growth = (total - 2 * self.peak.critical_pressure(total)) / deviator
        return where(deviator > 0, np.minimum(np.log(np.fmax(growth, 1.0)) / 2, depth), depth)

    def cross(self, start: Point, depth: Array, whole: bool = True) -> Crossing:
        """Unless `whole`, its point is only where the fully broken part begins."""
        # As in the closed forms, a rock's own loss of stiffness does not change how it yields.
        damage = start.damage if self._continues else 0.0
        start = start._replace(strain=start.strain - damage)
        unyielded = self._elastic_depth(start, depth)
        onset, yielded = self.elastic(start, unyielded), depth - unyielded
        if not anywhere(yielded > 0):
            return Crossing(onset, 0.0, 0.0, onset.stress, onset.stress)
        softening = self.rock.softening_strain
        beta = self.dilation(onset.stress, 0.0)
        flow = _Flow(onset.stress, onset.strain + damage, onset.strain, yielded, beta)
        if softening is not None:
            flow = self._in_steps(flow, softening, softening / self._steps)
        settled, broken = flow.stress, flow.left
        if self._beta is None and whole:
            flow = self._in_steps(flow, LAST_SHEAR, np.inf, self.net)
        if whole and anywhere(flow.left > 0):
            flow = self._across(flow, self.net, flow.left)

        deviator = self._strength(flow.shear, broken > 0).deviator(flow.stress)
        plastic = flow.intact - self._hoop(flow.stress, deviator)
        shear = flow.shear + (1 + flow.beta) * (plastic - flow.hoop)
        end = Point(flow.stress, flow.strain, deviator, shear, flow.strain - flow.intact)
        return Crossing(chosen(yielded > 0, end, onset), yielded, broken, onset.stress, settled)

    def dilation(self, stress: Array, shear: Array) -> Array:
        if self._beta is not None:
            return self._beta
        return dilation_factor(self.rock.dilation(clip(stress, 0.0), shear))

    def _strength(self, shear: Array, broken: Mask = False) -> Envelope | Sampled:
        rock = self.rock
        if rock.softening_strain is None:
            return self.broken
        share = clip(shear / (rock.softening_strain + TINY), 0.0, 1.0)
        if rock.softening_curve is not None:
            share = where(shear > rock.softening_strain, 1.0, rock.softening_curve(share))
        share = where(broken, 1.0, share)
        if isinstance(self.peak, Sampled) or isinstance(self.broken, Sampled):
            peak, residual = self.peak.deviator, self.broken.deviator
            return Sampled(lambda stress: (1 - share) * peak(stress) + share * residual(stress))
        return softened(rock, share)

    def axial_strain(self, crossing: Crossing, beta: Array) -> Array:
        """What yield along the tunnel would add to ε at the inner side."""
        net = self._less_seepage(self._strength(crossing.point.shear, crossing.broken > 0))
        # Tension, and a stress that falls outward, are seepage's and have its caveat.
        inner = clip(crossing.point.stress, 0.0)
        ring = inner, np.maximum(crossing.onset, inner)
        added = axial_flow(self.rock, beta, self.in_situ, net, ring, seepage=self.seepage)
        return np.fmax(added, 0.0)  # no rise in no strength adds 0, not 0/0

    def _in_steps(
        self, flow: _Flow, last: Array, longest: Array, net: Envelope | Sampled | None = None
    ) -> _Flow:
        """On to γ = `last`, or to the inner side. Each step has the rock of its middle.

        Where strength falls faster than the rock can unload, or the rock outside has already
        strained this one past the step, the step has no width. `net` is for a constant strength.
        """
        nu, c, q = self.rock.poisson, self._compliance, self.seepage
        scale = c * abs(self.peak.deviator(flow.stress)) + 1e-6
        fall = 0.0  # of σr in the last step, to foretell the next
        while anywhere(going := (flow.left > 0) & (flow.shear < last)):
            stress, shear = flow.stress, flow.shear
            step = np.minimum(np.minimum(3 * (shear + scale) / self._steps, longest), last - shear)
            step, middle = going * step, stress - np.minimum(fall, abs(stress)) / 2
            beta = where(going, self.dilation(middle, shear + step / 2), flow.beta)
            strength = self._strength(shear + step / 2)
            deviator, slope = strength.deviator(middle), clip(strength.gradient(middle), 0.0, 1e3)
            after = self._strength(shear + step).deviator(middle) + slope * (stress - middle)
            lack = flow.hoop + step / (1 + beta) + self._hoop(stress, after) - flow.intact
            rate = shear + step / 2 + c * deviator
            rate = rate + c * (deviator - q) * (1 - 2 * nu + (1 - nu) * slope)
            # Where seepage is more than the rock can hold, γ may stop growing.
            wanted = going * clip(lack, 0.0) / np.maximum(rate, scale / 10)
            width = np.minimum(wanted, flow.left)
            step = where(wanted > width, step * width / wanted, step)
            tangent = Line(1 + slope, deviator - slope * middle - q)
            own = net if isinstance(net, Curve) else tangent
            flow = self._across(flow._replace(beta=beta), own, width)
            flow = flow._replace(shear=shear + step, hoop=flow.hoop + step / (1 + beta))
            fall = stress - flow.stress
        return flow

    def _across(self, flow: _Flow, net: Envelope | Sampled, width: Array) -> _Flow:
        """A step with one strength and one β, in which dε/dx + (1 + β)ε is known."""
        beta, outer = flow.beta, flow.stress
        growth = np.exp((1 + beta) * width)
        if isinstance(net, Sampled):
            inner, moment = net.inward(outer, width, 1 + beta)
        elif isinstance(net, Curve):
            moment = net.moment(inner := net.advance(outer, -width), width, 1 + beta)
        else:  # from the outer side, where no digits have been lost
            inner = net.advance(outer, -width)
            moment = -growth * net.moment(outer, -width, 1 + beta)
        spread = (growth - 1) / (1 + beta)
        change = (outer - self.in_situ) * growth - (inner - self.in_situ) - moment
        moment = moment + self.seepage * spread
        plastic = (flow.shear - (1 + beta) * flow.hoop) * spread

        def carried(strain: Array, nu: Array, compliance: Array) -> Array:
            elastic = (1 - 2 * nu) * change + (beta - nu - nu * beta) * moment
            return strain * growth + plastic - compliance * elastic

        rock = self.rock
        strain = intact = carried(flow.intact, rock.poisson, self._compliance)
        if rock.loses_stiffness:
            nu = rock.with_residual_poisson.poisson
            strain = carried(flow.strain, nu, yielded_compliance(rock))
        return _Flow(inner, strain, intact, flow.left - width, beta, flow.shear, flow.hoop)


def chosen(condition: Mask, if_true: _Values, if_false: _Values) -> _Values:
    """`where`, for each field of two named tuples."""
    if type(condition) is not np.ndarray:
        return if_true if condition else if_false
    return if_true._make(np.where(condition, *pair) for pair in zip(if_true, if_false, strict=True))
