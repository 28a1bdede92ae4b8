"""A lined tunnel under internal pressure, in rock that softens past its peak.

The problem is Zhang and Wang's, "Elastic-plastic analysis for surrounding rock of pressure tunnel
with lining based on material nonlinear softening"; the solution is derived afresh. Outward from
the bore lie an elastic lining (a to r1), broken rock with no hoop stress (to r2), incompressible
softening rock (to r3) and elastic rock. The lining is placed unstressed, before the ground moves.
"""

import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from tunnelkit.mechanics import assumptions, caveats
from tunnelkit.mechanics.arrays.batch import Parameters, common_shape, in_blocks, where
from tunnelkit.mechanics.arrays.checks import (
    Array,
    Bits,
    between,
    checked,
    non_negative,
    positive,
    require,
)
from tunnelkit.mechanics.caveats import refusal
from tunnelkit.mechanics.elastic import yielded_compliance
from tunnelkit.mechanics.ground import under_uniform_stress
from tunnelkit.mechanics.pressure_tunnel.softening_curve import (
    excess_for,
    strength_ratio,
    zone_support,
)
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.solution import RADIUS, Field
from tunnelkit.mechanics.strength.parameters import LinearStrength

__all__ = ["Lining", "PressureSolution", "solve_pressure_tunnel"]

_MODEL = "the pressure-tunnel model"
_BRITTLENESS = between(0, math.inf)


@dataclass(frozen=True, eq=False, kw_only=True)
class Lining(Parameters):
    """An elastic ring inside the tunnel's radius: `thickness` [m], `modulus` [MPa], `poisson`."""

    thickness: Array
    modulus: Array
    poisson: Array

    RANGES: ClassVar = {
        "thickness": non_negative("m"),
        "modulus": positive("MPa"),
        "poisson": between(0, 0.5),
    }


@dataclass(frozen=True, eq=False)
class PressureSolution:
    """The state of the lining and the ground. Scalars in, floats out.

    upper_critical_pressure: the internal pressure above which the rock yields outward [MPa].
    lower_critical_pressure: the one below which it yields inward [MPa]; negative if it never does.
    bearing_capacity: the most by which σr at r2 can differ from the in-situ stress [MPa]. A lining
        carries any load beyond that; with none there is no equilibrium. It is `inf` for αc = 0.
    contact_pressure: p1, between the lining and the rock [MPa].
    plastic_radius: r3 [m]. It is r2 where nothing softens, and `inf` with no equilibrium.
    wall_displacement: of the rock at r1 [m], positive towards the opening. With no equilibrium
        it is infinite, with the sign of the movement.
    caveats: for each case, the `Caveat` bits of the assumptions that it breaks.
    """

    upper_critical_pressure: Array
    lower_critical_pressure: Array
    bearing_capacity: Array
    contact_pressure: Array
    plastic_radius: Array
    wall_displacement: Array
    caveats: Bits
    _inputs: tuple[Rock, Tunnel, Lining, Array, Array] = field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The caveats in words."""
        return caveats.describe(self.caveats)

    def at(self, radius: Array) -> Field:
        """Stresses and displacement at any `radius` [m] from the bore outward.

        At r1 and r2 they are those of the inner zone. With no equilibrium, the stresses in the
        softening zone are their limits as r3 → ∞.
        """
        radius = checked("radius", radius, RADIUS)
        shape = common_shape(solution=self.plastic_radius, at_radius=radius)
        _, tunnel, lining, *_ = self._inputs
        bore = tunnel.radius - lining.thickness
        require(radius >= bore * (1 - 1e-12), "radius", radius, "at least that of the bore", bore)
        return Field(*in_blocks(_field, shape, radius, *self._inputs))


def solve_pressure_tunnel(
    rock: Rock,
    tunnel: Tunnel,
    lining: Lining | None = None,
    *,
    brittleness: Array = 0.0,
    broken_depth: Array = 0.0,
    warn: bool = True,
) -> PressureSolution:
    """The response to `tunnel.support_pressure` in the bore, whether the wall moves out or in.

    rock: its peak strength has no friction; `criterion("VM", cohesion=σc/2)` has the uniaxial
        strength σc. `residual_modulus` is the modulus of the broken zone.
    tunnel: its radius is r1, that of the rock face.
    brittleness: αc in σ/σc = x/(αc·(x − 1)² + x), where x is the strain over that at the peak.
        0 is perfectly plastic, and `inf` is perfectly brittle.
    broken_depth: r2 − r1 [m].

    >>> from tunnelkit import criterion
    >>> rock = Rock(peak=criterion("Tresca", cohesion=1), modulus=30000, poisson=0.25)
    >>> result = solve_pressure_tunnel(rock, Tunnel(3, 4, support_pressure=6), brittleness=0.25)
    >>> round(result.plastic_radius, 3), round(result.bearing_capacity, 3)
    (5.196, 3.0)
    """
    rock = under_uniform_stress(rock, tunnel, _MODEL)
    _check_rock(rock)
    if lining is None:
        lining = Lining(thickness=0, modulus=rock.modulus, poisson=rock.poisson)
    elif not isinstance(lining, Lining):
        raise ValueError(f"lining is {lining!r:.60}, but must be a Lining or None")
    brittleness = checked("brittleness", brittleness, _BRITTLENESS)
    broken_depth = checked("broken_depth", broken_depth, non_negative("m"))
    shape = common_shape(rock, tunnel, lining, brittleness=brittleness, broken_depth=broken_depth)
    thickness, rule = lining.thickness, "below the tunnel's radius"
    require(thickness < tunnel.radius, "thickness", thickness, rule, tunnel.radius)

    inputs = (rock, tunnel, lining, brittleness, broken_depth)
    solution = PressureSolution(*in_blocks(_wall_state, shape, *inputs), _inputs=inputs)  # type: ignore[misc]
    if warn and solution.warnings:
        caveats.warn("; ".join(solution.warnings))
    return solution


def _check_rock(rock: Rock) -> None:
    if not isinstance(rock.peak, LinearStrength):
        raise ValueError(f"peak is a HoekBrown, but must be criterion('VM', ...) in {_MODEL}")
    if rock.residual is not None:
        raise ValueError(f"residual must be omitted in {_MODEL}: brittleness sets the softening")
    if rock.residual_poisson is not None:
        raise refusal(_MODEL + " cannot take a residual Poisson's ratio: {general_solver}")
    peak = rock.peak
    require(abs(peak.slope - 1) < 1e-12, "friction", peak.friction, f"0 in {_MODEL}")
    require(peak.cohesion > 0, "cohesion", peak.cohesion, f"above 0 MPa in {_MODEL}")
    require(rock.dilation == 0, "dilation", rock.dilation, f"0 in {_MODEL}")


def lining_state(
    lining: Lining, wall: Array, inner: Array, outer: Array, radius: Array
) -> tuple[Array, Array, Array]:
    """Lamé's σr, σθ and inward u, under `inner` pressure at the bore and `outer` at the `wall`."""
    area, nu = (1 - lining.thickness / wall) ** 2, lining.poisson
    deviator = np.divide(area * (inner - outer), 1 - area)
    mean, deviator = outer - deviator, deviator * (wall / radius) ** 2
    strain = (1 + nu) / lining.modulus * ((1 - 2 * nu) * mean - deviator)
    return mean + deviator, mean - deviator, radius * strain


class _Zones:
    """A block of cases. Its methods expect NumPy's floating-point warnings to be off."""

    def __init__(
        self, rock: Rock, tunnel: Tunnel, lining: Lining, brittleness: Array, broken_depth: Array
    ) -> None:
        self.rock, self.tunnel, self.lining, self.brittleness = rock, tunnel, lining, brittleness
        r1, nu, in_situ = tunnel.radius, lining.poisson, tunnel.stress
        self.r2 = r2 = r1 + broken_depth
        area = (1 - lining.thickness / r1) ** 2  # (a/r1)²
        self.shear = shear = rock.peak.envelope().deviator(0.0) / 2  # σc/√3

        # Lamé's solution for the lining, arranged to hold at no thickness too: with u1 inward,
        # pa = transfer·p1 − spring·u1.
        transfer = (1 - 2 * nu + area) / (2 * (1 - nu) * area)
        spring = lining.modulus * (1 - area) / (2 * (1 - nu**2) * area * r1)
        # The broken zone is linear too, so pa = neutral + by_stress·(p2 − p0) − spring·u2.
        rest = self._shortening(in_situ, r1)
        self.neutral = transfer * in_situ * r2 / r1 + spring * rest
        by_stress = transfer * r2 / r1 + spring * (self._shortening(in_situ + 1, r1) - rest)
        by_strain = spring * r2 * rock.compliance
        self.elastic_range = (by_stress + by_strain) * shear

        # At r2, |p2 − p0| = shear·(1 + I(t)) and |u2| = shear·(1 + t)·r2/2G once the rock yields.
        surplus = tunnel.support_pressure - self.neutral
        load = (abs(surplus) - self.elastic_range) / (by_stress * shear)
        self.excess = excess_for(load, by_strain / by_stress, brittleness)
        self.edge = shear * np.clip(surplus / self.elastic_range, -1, 1)  # p3 − p0
        change = self.edge * (1 + zone_support(self.excess, brittleness))
        self.p2 = in_situ + where(spring > 0, change, surplus / by_stress)
        self.p1 = self.p2 * r2 / r1
        self.u1 = self._broken(r1)[2]

    def _shortening(self, p2: Array, radius: Array) -> Array:
        """∫ εr dr from `radius` to r2, by Hooke's law on the change from the in-situ stress."""
        rock, nu, r2 = self.rock, self.rock.poisson, self.r2
        loading = (1 - nu) * p2 * r2 * np.log(r2 / radius)
        relief = (1 - 2 * nu) * self.tunnel.stress * (r2 - radius)
        return yielded_compliance(rock) * (loading - relief)

    def _broken(self, radius: Array) -> tuple[Array, Array, Array]:
        displacement = self._intact(self.r2)[2] - self._shortening(self.p2, radius)
        return self.p2 * self.r2 / radius, 0.0, displacement

    def _intact(self, radius: Array) -> tuple[Array, Array, Array]:
        """The softening and the elastic zone. Neither changes volume, so u·r is one constant."""
        strain = (1 + self.excess) * (self.r2 / radius) ** 2  # (r3/r)²
        excess, elastic = np.maximum(strain - 1, 0), np.minimum(strain, 1)
        radial = self.tunnel.stress + self.edge * (elastic + zone_support(excess, self.brittleness))
        hoop = radial - 2 * self.edge * elastic * strength_ratio(excess, self.brittleness)
        return radial, hoop, -self.rock.compliance * self.edge * strain * radius

    def state(self, radius: Array) -> list[Array]:
        """σr, σθ and u."""
        r1, slack = self.tunnel.radius, 1 + 1e-12
        lined = (radius <= r1 * slack) & (self.lining.thickness > 0)
        broken = (radius <= self.r2 * slack) & (self.r2 > r1)
        lining = lining_state(self.lining, r1, self.tunnel.support_pressure, self.p1, radius)
        zones = zip(lining, self._broken(radius), self._intact(radius), strict=True)
        return [where(lined, a, where(broken, b, c)) for a, b, c in zones]


def _wall_state(rock: Rock, tunnel: Tunnel, *others: Any) -> tuple[Array, ...]:
    zones = _Zones(rock, tunnel, *others)
    # The least hoop stress in intact rock is p0 − (p3 − p0), at r3.
    tension = caveats.flag(caveats.Caveat.TENSION, zones.edge > tunnel.stress)
    return (
        zones.neutral + zones.elastic_range,
        zones.neutral - zones.elastic_range,
        zones.shear * (1 + zone_support(np.inf, zones.brittleness)),
        zones.p1,
        zones.r2 * np.sqrt(1 + zones.excess),
        zones.u1,
        np.uint16(tension | assumptions.of_strain(abs(zones.u1) / tunnel.radius)),
    )


def _field(radius: Array, *inputs: Any) -> Field:
    radial, hoop, displacement = _Zones(*inputs).state(radius)
    return Field(radial, hoop, 0.0, displacement, 0.0)
