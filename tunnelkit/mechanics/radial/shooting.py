"""The whole ground, layer by layer from far away to the wall.

One number fixes the state far away. It is stated as the `release`: how far the pressure on the
wall would have fallen from the in-situ stress, if nothing had yielded.

Everything here expects NumPy's floating-point warnings to be off.
"""

from functools import cached_property, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tunnelkit.mechanics import assumptions
from tunnelkit.mechanics.arrays.batch import anywhere, clip, select, where
from tunnelkit.mechanics.arrays.checks import Array, Bits, Mask
from tunnelkit.mechanics.arrays.roots import rising_root
from tunnelkit.mechanics.caveats import Caveat, flag
from tunnelkit.mechanics.default_method import WallState
from tunnelkit.mechanics.ground import Ground
from tunnelkit.mechanics.problem import Tunnel, dilation_factor
from tunnelkit.mechanics.radial.layer import STEPS, Crossing, Layer, Point, chosen
from tunnelkit.mechanics.strength.parameters import LinearStrength

# In the logarithm of the release, which is about twice that of the plastic radius.
FURTHEST, FINEST = 28.0, 2e-3
_FEW = 200  # cases, below which it does not pay to leave any out


class Shot(NamedTuple):
    """The state where a march ends, and how it crossed each layer, from the wall outward."""

    point: Point
    crossings: list[Crossing]


class Radial:
    """A block of cases, at any pressure on the wall. The tunnel's own is ignored."""

    def __init__(self, ground: Ground, tunnel: Tunnel, steps: int = STEPS) -> None:
        self.ground, self.tunnel, self._steps = ground, tunnel, steps
        self.in_situ = tunnel.stress - ground.pore_pressure
        bands = ground.bands(tunnel.radius)
        pairs = pairwise([*bands, bands[-1]])
        self.layers = [Layer(band, beyond.rock, self.in_situ, steps) for band, beyond in pairs]
        self._far = self.layers[-1]
        self.far_critical = self._far.peak.critical_pressure(2 * self.in_situ)
        # Elastic ground is linear, so two states give all.
        self._at_rest, self._loaded = self._elastic(0.0), self._elastic(self.in_situ)
        rest, loaded = self._at_rest[0], self._loaded[0]
        self._range = rest.stress - loaded.stress
        self._offset = rest.stress + ground.sealed_pressure - tunnel.stress
        self.compliance = (loaded.strain - rest.strain) / self._range  # as 1/2G is for one rock
        # The pressure under which the elastic wall does not move.
        self.holding_pressure = rest.stress + ground.sealed_pressure + rest.strain / self.compliance

    def _outside(self, amplitude: Array, x: Array) -> Point:
        """Elastic rock beyond all zones and seepage, with σr lower by `amplitude`·(r0/r)²."""
        relief = amplitude * np.exp(-2 * x)
        return Point(self.in_situ - relief, self._far.rock.compliance * relief, 2 * relief)

    def _elastic(self, amplitude: Array) -> list[Point]:
        """The inner side of each layer, from the wall outward."""
        points = [self._outside(amplitude, self._far.inner)]
        for layer in reversed(self.layers[:-1]):
            points.insert(0, layer.elastic(points[0], layer.outer - layer.inner))
        return points

    def of(self, shape: tuple[int, ...], cases: np.ndarray) -> "Radial":
        """Some of the block's cases."""
        part = Radial(
            select(self.ground, shape, cases), select(self.tunnel, shape, cases), self._steps
        )
        part.first_yield = select(self.first_yield, shape, cases)
        return part

    @cached_property
    def first_yield(self) -> Array:
        """The release at which any layer first yields."""
        return reduce(np.minimum, map(self._yields_at, self.layers, self._at_rest, self._loaded))

    def _yields_at(self, layer: Layer, rest: Point, loaded: Point) -> Array:
        def after(release: Array) -> Point:
            share = (release + self._offset) / self._range
            return Point(*(a + share * (b - a) for a, b in zip(rest, loaded, strict=True)))

        def excess(release: Array) -> Array:
            inner = after(release)
            if not anywhere(layer.seepage > 0):
                return layer.excess(inner)
            outer = layer.elastic(inner, layer.inner - layer.outer)
            return np.maximum(layer.excess(inner), layer.excess(outer))

        # σr falls as the release grows, so by then the rock has yielded.
        start = after(0.0)
        most = clip(-layer.excess(start), 0.0) * self._range / abs(loaded.deviator - rest.deviator)
        least = where(excess(0.0) < 0, 0.0, -self.tunnel.stress)
        return where(layer.outer > layer.inner, rising_root(excess, least, most), np.inf)

    def shoot(self, release: Array, stop: Array = 0.0, whole: bool = True) -> Shot:
        """March in as far as x = `stop`. `whole` is for the first layer, as in `cross`."""
        amplitude = (release + self._offset) / self._range * self.in_situ
        edge = np.log(np.fmax(amplitude / (self.in_situ - self.far_critical), 1.0)) / 2
        x = np.maximum(np.maximum(edge, self._far.inner), stop)
        point, crossings = self._outside(amplitude, x), []
        for layer in reversed(self.layers):
            depth = clip(np.minimum(x, layer.outer) - np.maximum(layer.inner, stop), 0.0)
            crossing = Crossing(point, 0.0, 0.0, point.stress, point.stress)
            if anywhere(depth > 0):
                crossing = layer.cross(point, depth, whole or layer is not self.layers[0])
                point = chosen(depth > 0, crossing.point, point)
            crossings.append(crossing)
        return Shot(point, crossings[::-1])

    def release(self, pressure: Array) -> Array:
        """The first release at which the wall is at this total pressure; `inf` if there is none."""
        elastic, first = self.tunnel.stress - pressure, self.first_yield
        if not anywhere(yields := elastic > first):
            return elastic
        search = _Search(self, pressure)
        low, high = search.bracket(yields)
        found = yields & (high.overshoot >= 0)
        ends = where(found, low.overshoot, 0.0), high.overshoot
        z = rising_root(lambda z: search.trial(z).overshoot, low.z, high.z, ends=ends)
        return where(yields, where(found, search.release(z), np.inf), elastic)

    def solved(self, pressure: Array, stop: Array = 0.0) -> tuple[Shot, Array]:
        """The march that ends at this pressure, and whether there is one."""
        stands = (release := self.release(pressure)) < np.inf
        return self.shoot(where(stands, release, self.first_yield), stop), stands

    def rings(self, shot: Shot, part: str = "yielded") -> list[tuple[Array, Array]]:
        """The inner and outer radius of each layer's "yielded" or "broken" part [m]."""
        radius, pairs = self.tunnel.radius, zip(self.layers, shot.crossings, strict=True)
        return [
            (radius * np.exp(layer.inner), radius * np.exp(layer.inner + getattr(crossing, part)))
            for layer, crossing in pairs
        ]

    def outermost(self, shot: Shot, stands: Array, part: str = "yielded") -> Array:
        radii = [where(outer > inner, outer, 0.0) for inner, outer in self.rings(shot, part)]
        return where(stands, reduce(np.maximum, radii, self.tunnel.radius), np.inf)

    def state(self, pressure: Array) -> WallState:
        shot, stands = self.solved(pressure)
        strain = where(stands, shot.point.strain, np.inf)
        bits = assumptions.of_strain(strain) | self._caveats(shot, pressure, strain)
        critical = self.tunnel.stress - self.first_yield
        return critical, self.outermost(shot, stands), self.tunnel.radius * strain, np.uint16(bits)

    def _caveats(self, shot: Shot, pressure: Array, strain: Array) -> Bits:
        bits, axial = flag(Caveat.OVERPRESSURE, pressure > self.tunnel.stress), 0.0
        dilated = 0.0  # what the rings so far add to the 2x by which a strain grows inward
        for zone in self.ground.zones:
            bits = bits | flag(Caveat.LATE_TREATMENT, zone.behind_face & (zone.thickness > 0))
        for layer, crossing in zip(self.layers, shot.crossings, strict=True):
            point, yielded, _, onset, _ = crossing
            present, yields, rock = layer.outer > layer.inner, yielded > 0, layer.rock
            bits = bits | assumptions.of_rock(rock, layer.peak, layer.broken, onset, yields)
            hoop = point.stress + point.deviator
            reversed_ = present & (point.deviator < -abs(layer.peak.deviator(hoop)))
            pulled = (layer.inner > 0) & (point.stress < -1e-6 * self.in_situ) & (strain < np.inf)
            pushed = yields & (layer.seepage > 0) & (layer.seepage > point.deviator)
            bits = bits | flag(Caveat.OVERPRESSURE, reversed_)
            bits = bits | flag(Caveat.SEEPAGE_FORCE, pushed | present & pulled)
            if anywhere(yields):
                ends = layer.dilation(point.stress, point.shear), layer.dilation(onset, 0.0)
                beta = np.maximum(*ends)
                if callable(rock.dilation) and isinstance(rock.peak, LinearStrength):
                    excess = yields & (beta * (1 - 1e-9) > dilation_factor(rock.peak.friction))
                    bits = bits | flag(Caveat.EXCESS_DILATION, excess)
                added = layer.axial_strain(crossing, beta)
                axial = axial + added * np.exp(2 * layer.inner + dilated)
                dilated = dilated + (beta - 1) * yielded
        return bits | assumptions.of_axial_flow(axial, strain)


class _Trial(NamedTuple):
    """How far z is past the one that is sought, and the effective σr at the wall."""

    z: Array
    overshoot: Array
    stress: Array


class _Search:
    """For the z that ends at `pressure`. z is a logarithm of the release, and 0 at first yield."""

    def __init__(self, radial: Radial, pressure: Array) -> None:
        self.radial, self.pressure, ground = radial, pressure, radial.ground
        self._effective = pressure - ground.sealed_pressure
        self._weakens = any(z.rock.residual or z.rock.loses_stiffness for z in ground.zones)
        # Otherwise the overshoot does not need the wall's own stress.
        self._whole = self._weakens or anywhere(radial.layers[0].net.deviator(self._effective) < 0)
        stress = radial.tunnel.stress - ground.sealed_pressure - radial.first_yield
        self._last = self._first = _Trial(0.0, (self._effective - stress) / radial.in_situ, stress)

    def release(self, z: Array) -> Array:
        first = self.radial.first_yield
        return first + np.maximum(first, 0.05 * self.radial.in_situ) * np.expm1(z)

    def trial(self, z: Array) -> _Trial:
        """Where few cases have moved since the last trial, only they are worked out."""
        if np.size(z) > _FEW and np.mean(moved := z != self._last.z) < 0.7:
            cases = np.flatnonzero(moved)
            part = _Search(self.radial.of(z.shape, cases), select(self.pressure, z.shape, cases))
            self._last = _Trial(*(np.array(np.broadcast_to(old, z.shape)) for old in self._last))
            for column, new in zip(self._last, part._shot(z[cases]), strict=True):
                column[cases] = new
        else:
            self._last = self._shot(z)
        return self._last

    def _shot(self, z: Array) -> _Trial:
        """Where the wall is broken, the overshoot is a distance in x.

        That is nearly linear in z, and stays sharp where there is no strength at the pressure.
        """
        radial, pressure = self.radial, self._effective
        wall, crossings = radial.shoot(self.release(z), whole=self._whole)
        overshoot = (pressure - wall.stress) / radial.in_situ
        for layer, crossing in zip(radial.layers, crossings, strict=True):
            if anywhere(broken := (layer.inner == 0) & (crossing.broken > 0)):
                needed = layer.net.span(pressure, np.maximum(crossing.settled, pressure))
                past = clip(pressure - crossing.settled, 0.0) / radial.in_situ
                holds = broken & (layer.net.deviator(pressure) >= 0)
                overshoot = where(holds, crossing.broken - needed + past, overshoot)
        return _Trial(z, overshoot, wall.stress)

    def bracket(self, going: Mask) -> tuple[_Trial, _Trial]:
        """A trial on each side of the first root. With none, the second does not overshoot.

        When a zone breaks, the pressure that is needed can rise again. The wall stops at the first
        root, so the steps are then short, and go back over any dip in shorter ones.
        """
        step, growth = (0.2, 1.3) if self._weakens else (1.0, 2.0)
        earlier = low = high = self._first
        falling: Mask = True
        dip = 0.0
        while anywhere(going):
            high = self.trial(where(going, np.minimum(low.z + step, FURTHEST), high.z))
            going = going & (high.overshoot < 0) & (high.z < FURTHEST)
            rises = self._weakens & (high.stress > low.stress + 1e-9 * self.radial.in_situ)
            back = going & falling & rises & (step > FINEST)
            onward = going & np.logical_not(back)
            earlier, low = chosen(onward, low, earlier), chosen(back, earlier, low)
            low, dip = chosen(onward, high, low), where(back, high.z, dip)
            falling = back | np.logical_not(rises)
            step = step * where(back, 0.25, where(rises, 2.0, where(high.z < dip, 1.0, growth)))
        return low, high
