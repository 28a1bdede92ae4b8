"""The default method: a yielded zone inside elastic rock, in closed form or by quadrature.

Under non-uniform stress, the radius and the stresses are found ray by ray, and the displacement
comes from the zone of the mean stress and its distortion.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from tunnelkit.mechanics import assumptions, elastic
from tunnelkit.mechanics.arrays.batch import anywhere, fmax, in_blocks, where
from tunnelkit.mechanics.arrays.checks import Array, Bits
from tunnelkit.mechanics.caveats import NotApplicableError
from tunnelkit.mechanics.non_uniform import second_order
from tunnelkit.mechanics.non_uniform.second_order import Distortion
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.solution import Field
from tunnelkit.mechanics.strength.envelopes import Envelope
from tunnelkit.mechanics.uniform.axial import axial_flow
from tunnelkit.mechanics.uniform.displacement import hoop_strain
from tunnelkit.mechanics.uniform.softening import LAYERS, March, SoftenedZone
from tunnelkit.mechanics.uniform.stresses import UniformZone, YieldedZone, uniform_zone

# Critical pressure, plastic radius, wall displacement and caveats.
WallState: TypeAlias = tuple[Array, Array, Array, Bits]


class Options(NamedTuple):
    strain_form: str = "hooke"
    layers: int = LAYERS
    large_strain: bool = False  # for uniform stress alone


class Cavity:
    """A block of cases. Its methods expect NumPy's floating-point warnings to be off.

    Softening is costly, and does not depend on the support pressure. A search over pressures
    passes the same `marches` each time: it keeps those of the mean stress (None) and of each ray.
    It may pass the mean stress's `critical` pressure too.
    """

    def __init__(
        self,
        rock: Rock,
        tunnel: Tunnel,
        options: Options,
        marches: dict[float | None, March] | None = None,
        critical: Array | None = None,
    ) -> None:
        self.rock = rock.unchecked(_beta=rock.dilation_factor)
        self.tunnel, self.options, self._marches = tunnel, options, marches
        self.peak: Envelope = rock.peak.envelope()
        self.broken = self.peak if rock.residual is None else rock.residual.envelope()
        self.uniform = not anywhere(tunnel.lateral_ratio != 1)
        self.mean_stress = tunnel.stress if self.uniform else tunnel.mean_stress
        if critical is None:
            critical = self.peak.critical_pressure(2 * self.mean_stress)
        self.mean_critical, self.mean_zone = critical, self._zone(critical)

    def _zone(self, critical: Array, angle: Array | None = None) -> UniformZone | SoftenedZone:
        pressure = self.tunnel.support_pressure
        edge = fmax(critical, pressure)
        if self.rock.softening_strain is None:
            return uniform_zone(self.broken, pressure, edge)
        marches, key = ({}, None) if self._marches is None else (self._marches, angle)
        if key not in marches:
            marches[key] = March(
                self.rock, critical, self.options.layers, self.options.large_strain
            )
        return SoftenedZone(self.rock, marches[key], pressure, edge)

    def ray(self, angle: Array) -> tuple[Array, YieldedZone]:
        """The critical pressure and the yielded zone on the ray at `angle`."""
        if self.uniform:
            return self.mean_critical, self.mean_zone
        stress_sum = elastic.stress_sum(self.tunnel, elastic.double_angle(angle)[0])
        critical = self.peak.critical_pressure(stress_sum)
        return critical, self._zone(critical, angle)

    @property
    def edge_strain(self) -> Array:
        """The hoop strain where the elastic rock begins, under the mean stress."""
        return elastic.closure(self.rock, self.mean_stress, self.mean_zone.edge_pressure)

    def closure(self, x: Array | None = None) -> Array:
        """The hoop strain under the mean stress, at x in the mean zone (omitted: at the wall).

        It is u/r, or in large strain ln(1 + u/r) with r in the deformed ground.
        """
        form, _, large = self.options
        zone, rock = self.mean_zone, self.rock
        return hoop_strain(zone, rock, self.mean_stress, self.edge_strain, form, x, large)

    def distortion(self, x: Array = 0.0) -> Distortion:
        """What non-uniform stress adds to `closure`."""
        form = self.options.strain_form
        return second_order.distortion(self.mean_zone, self.peak, self.rock, self.tunnel, form, x)

    def zone_strains(self, angle: Array) -> tuple[Array, Array]:
        """The wall's inward and hoop displacement, over its first radius."""
        if self.options.large_strain:
            return _convergence(self.closure()), 0.0
        if self.uniform:
            return self.closure(), 0.0
        return _combined(self.closure(), self.distortion(), angle)

    def caveats(self, critical: Array) -> Bits:
        """The caveats that hold whatever the method."""
        yields = critical > self.tunnel.support_pressure
        bits = assumptions.of_rock(self.rock, self.peak, self.broken, critical, yields)
        bits = bits | assumptions.of_pressure(self.tunnel, self.mean_stress)
        if self.uniform:
            return bits
        return bits | assumptions.of_non_uniform_stress(self.tunnel, self.peak, self.broken)

    def axial_caveat(self, strain: Array) -> Bits:
        """For the wall's `strain` under the mean stress."""
        zone, beta = self.mean_zone, self.rock.dilation_factor
        ring = zone.wall_pressure, zone.edge_pressure
        if isinstance(zone, SoftenedZone):
            added = axial_flow(self.rock, beta, self.mean_stress, zone.wall_strength, ring)
        else:
            added = axial_flow(self.rock, beta, self.mean_stress, self.broken, ring, zone.ends)
        # In large strain, compare like with like: the small strain is about (w − 1)/(1 + β).
        small = np.expm1((1 + beta) * strain) / (1 + beta) if self.options.large_strain else strain
        return assumptions.of_axial_flow(added, small)


def _convergence(strain: Array) -> Array:
    """u/r0 for a logarithmic `strain` of the wall. Rounding is not to close the opening."""
    return where(strain < np.inf, np.minimum(-np.expm1(-strain), 1 - 1e-15), np.inf)


def _deformed_wall(tunnel: Tunnel, strain: Array) -> Array:
    """The wall's radius at that strain [m]; its first radius where there is no equilibrium."""
    return tunnel.radius * np.exp(-where(strain < np.inf, strain, 0.0))


def _combined(closure: Array, distortion: Distortion, angle: Array) -> tuple[Array, Array]:
    inward, around = distortion.at(angle)
    inward = closure + inward
    bounded = abs(inward) < np.inf
    return where(bounded, inward, np.inf), where(bounded, around, 0.0)


def wall_state(rock: Rock, tunnel: Tunnel, angle: Array, options: Options) -> WallState:
    return state_of(Cavity(rock, tunnel, options), angle)


def state_of(cavity: Cavity, angle: Array) -> WallState:
    rock, tunnel = cavity.rock, cavity.tunnel
    critical, zone = cavity.ray(angle)
    strain, caveats = cavity.closure(), cavity.caveats(critical)
    caveats = caveats | cavity.axial_caveat(strain)
    if cavity.options.large_strain:
        caveats = caveats | assumptions.of_large_strain(strain, cavity.edge_strain)
        reach = _deformed_wall(tunnel, strain) * np.exp(zone.span)
        return critical, reach, tunnel.radius * _convergence(strain), np.uint16(caveats)
    if not cavity.uniform:
        distortion = cavity.distortion()
        caveats = caveats | assumptions.of_expansion(
            rock, tunnel, cavity.peak, cavity.mean_zone, strain, distortion
        )
        strain = where(zone.span < np.inf, _combined(strain, distortion, angle)[0], np.inf)
    caveats = caveats | assumptions.of_strain(strain)
    return critical, tunnel.radius * np.exp(zone.span), tunnel.radius * strain, np.uint16(caveats)


def field(rock: Rock, tunnel: Tunnel, radius: Array, angle: Array, options: Options) -> Field:
    cavity = Cavity(rock, tunnel, options)
    wall = _deformed_wall(tunnel, cavity.closure()) if options.large_strain else tunnel.radius
    x = np.maximum(np.log(radius / wall), 0)
    _, zone = cavity.ray(angle)
    radial, deviator = zone.stresses(np.minimum(x, zone.span))
    intact = elastic.stresses(tunnel, zone.edge_pressure, np.exp(zone.span - x), angle)
    yielded = zip((radial, radial + deviator, 0.0), intact, strict=True)
    stresses = [where(x < zone.span, inside, outside) for inside, outside in yielded]

    mean = cavity.mean_zone
    within, closeness = np.minimum(x, mean.span), np.minimum(np.exp(mean.span - x), 1)
    beyond = elastic.closure(rock, cavity.mean_stress, mean.edge_pressure, closeness)
    inward, around = where(x < mean.span, cavity.closure(within), beyond), 0.0
    if not cavity.uniform:
        distortion = cavity.distortion(within).further_out(rock, tunnel, closeness)
        inward, around = _combined(inward, distortion, angle)
    if options.large_strain:
        inward = np.expm1(inward)
    inward = where(zone.span < np.inf, inward, np.inf)
    return Field(stresses[0], stresses[1], stresses[2], radius * inward, radius * around)


def _residual_radius(rock: Rock, tunnel: Tunnel, angle: Array, options: Options) -> tuple[Array]:
    cavity = Cavity(rock, tunnel, options)
    wall = _deformed_wall(tunnel, cavity.closure()) if options.large_strain else tunnel.radius
    _, zone = cavity.ray(angle)
    return (wall * np.exp(zone.broken_span if isinstance(zone, SoftenedZone) else zone.span),)


def _plastic_shear(rock: Rock, tunnel: Tunnel, radius: Array, options: Options) -> tuple[Array]:
    """Under uniform stress. It is what drives softening: that of rock with the intact constants."""
    wall = tunnel.radius
    if options.large_strain:
        wall = _deformed_wall(tunnel, Cavity(rock, tunnel, options).closure())
    rock = rock.unchecked(residual_modulus=None, residual_poisson=None)
    cavity = Cavity(rock, tunnel, options._replace(strain_form="hooke"))
    zone = cavity.mean_zone
    x = np.minimum(np.maximum(np.log(radius / wall), 0), zone.span)
    plastic = cavity.closure(x) - elastic.hoop_strain(rock, tunnel.stress, *zone.stresses(x))
    return (where(x < zone.span, (1 + rock.dilation_factor) * plastic, 0.0),)


class ClosedForms(NamedTuple):
    """Cases of any shape by this method, with the `Details` of their solution."""

    rock: Rock
    tunnel: Tunnel
    options: Options

    def wall_state(self, shape: tuple[int, ...], angle: Array) -> tuple[Array, ...]:
        return in_blocks(wall_state, shape, self.rock, self.tunnel, angle, self.options)

    def field(self, shape: tuple[int, ...], radius: Array, angle: Array) -> Field:
        return Field(*in_blocks(field, shape, self.rock, self.tunnel, radius, angle, self.options))

    def plastic_shear(self, shape: tuple[int, ...], radius: Array) -> Array:
        if anywhere(self.tunnel.lateral_ratio != 1):
            raise NotApplicableError("the plastic shear strain needs a lateral_ratio of 1")
        return in_blocks(_plastic_shear, shape, self.rock, self.tunnel, radius, self.options)[0]

    def residual_radius(self, shape: tuple[int, ...], angle: Array) -> Array:
        return in_blocks(_residual_radius, shape, self.rock, self.tunnel, angle, self.options)[0]

    def rings(self, shape: tuple[int, ...]) -> tuple[Array, ...]:
        return ()
