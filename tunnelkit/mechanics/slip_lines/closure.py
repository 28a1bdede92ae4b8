"""Closure by slip along logarithmic spirals in the yielded zone.

The model is Huang, Li and Wei's, "Analytical solution of displacements around circular openings
in generalized Hoek-Brown rocks". With u positive inward, d(u/r)/dr = −(εθ − εr)/r, so the wall
strain is the sum of the shear strain along a ray. In the zone, that is the elastic strain at peak
strength, plus 2δ/r from a slip δ on each spiral.
"""

from dataclasses import dataclass, field

import numpy as np

from tunnelkit.mechanics import assumptions, caveats, default_method, elastic
from tunnelkit.mechanics.arrays.batch import common_shape, in_blocks, where
from tunnelkit.mechanics.arrays.checks import (
    Array,
    Bits,
    Range,
    checked,
    non_negative,
    positive,
    require,
)
from tunnelkit.mechanics.ground import under_uniform_stress
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.strength.criteria import RADIANS
from tunnelkit.mechanics.strength.parameters import HoekBrown

__all__ = ["SlipSolution", "approximate_critical_pressure", "solve_slip", "spiral"]


@dataclass(frozen=True, eq=False)
class SlipSolution:
    """The state at the wall. Scalars in, floats out. Displacements are positive inward.

    critical_pressure [MPa], plastic_radius [m], caveats: as `tunnelkit.solve` gives them.
    wall_displacement: u0 [m], the sum of the next three.
    from_slip: 2δ·(1 − r0/R) [m].
    from_ring: from the zone's elastic shear strain at peak strength [m].
    from_elastic_zone: from the shear strain outside the zone [m].
    """

    critical_pressure: Array
    plastic_radius: Array
    wall_displacement: Array
    from_slip: Array
    from_ring: Array
    from_elastic_zone: Array
    caveats: Bits
    tunnel: Tunnel = field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The caveats in words."""
        return caveats.describe(self.caveats)

    def slip_for(self, wall_displacement: Array) -> Array:
        """The δ/l that gives a measured or otherwise computed `wall_displacement` [m].

        It is negative if the wall moves further than that with no slip, and 0 if nothing yields.
        """
        target = checked("wall_displacement", wall_displacement, Range(unit="m"))
        shape = common_shape(solution=self.plastic_radius, wall_displacement=target)
        radius = self.plastic_radius
        require(radius < np.inf, "plastic_radius", radius, "finite, or no slip can be fitted")
        excess = target - self.from_ring - self.from_elastic_zone
        return in_blocks(_fitted_slip, shape, excess, self.tunnel.radius, radius)[0]


def solve_slip(rock: Rock, tunnel: Tunnel, slip: Array, *, warn: bool = True) -> SlipSolution:
    """The wall's displacement when the yielded zone deforms by slip (their Eq 29).

    slip: δ/l, the slip on a spiral over the length of a block at the wall. It is a fitted number
        that stands for all strain past the peak, so the rock's `dilation` and its residual elastic
        constants play no part. The stress must be uniform, and any drop in strength sudden.

    >>> rock = Rock(peak=HoekBrown(150, 10.2, 0.062), residual=HoekBrown(150, 1.27, 0.0002, 0.51),
    ...             modulus=42000, poisson=0.2)
    >>> result = solve_slip(rock, Tunnel(radius=1, stress=75), slip=0.0086)
    >>> round(result.plastic_radius, 2), round(result.wall_displacement, 4)
    (1.58, 0.0109)
    """
    rock = under_uniform_stress(rock, tunnel, "the slip-line model")
    if (strain := rock.softening_strain) is not None:
        require(strain == 0, "softening_strain", strain, "0 or omitted in the slip-line model")
    slip = checked("slip", slip, non_negative())
    shape = common_shape(rock, tunnel, slip=slip)
    state = in_blocks(_wall_state, shape, rock.unchecked(softening_strain=None), tunnel, slip)
    solution = SlipSolution(*state, tunnel=tunnel)  # type: ignore[misc]
    if warn and solution.warnings:
        caveats.warn("; ".join(solution.warnings))
    return solution


def _wall_state(rock: Rock, tunnel: Tunnel, slip: Array) -> tuple[Array, ...]:
    ground = default_method.Cavity(rock.unchecked(dilation=0.0), tunnel, default_method.Options())
    zone, wall = ground.mean_zone, tunnel.radius
    radius = wall * np.exp(zone.span)
    # By equilibrium, ∫ (σθ − σr) dr/r is the rise in σr across a zone at peak strength.
    rise = ground.peak.advance(zone.wall_pressure, zone.span) - zone.wall_pressure
    parts = (
        slip * _closure_per_slip(wall, radius),
        wall * where(zone.span < np.inf, rock.compliance * rise, np.inf),
        wall * elastic.closure(rock, tunnel.stress, zone.edge_pressure),
    )
    total = sum(parts)
    bits = ground.caveats(ground.mean_critical) | assumptions.of_strain(total / wall)
    return ground.mean_critical, radius, total, *parts, np.uint16(bits)


def _closure_per_slip(wall: Array, plastic_radius: Array) -> Array:
    return 2 * wall * (1 - wall / plastic_radius)


def _fitted_slip(excess: Array, wall: Array, plastic_radius: Array) -> tuple[Array]:
    slip = np.divide(excess, _closure_per_slip(wall, plastic_radius))
    return (where(plastic_radius > wall, slip, 0.0),)


def approximate_critical_pressure(strength: HoekBrown, stress: Array) -> Array:
    """Sofianos and Nomikos's explicit σR [MPa], taken from Eq 15 and 16 of Huang, Li and Wei.

    It is one Newton step on 2·(p0 − σR) = σ1 − σ3 from the root for a = 0.5, and so is exact there.
    `tunnelkit.solve` and `solve_slip` use the exact root.
    """
    if not isinstance(strength, HoekBrown):
        raise ValueError(f"strength is {strength!r:.60}, but must be a HoekBrown")
    stress = checked("stress", stress, positive("MPa"))
    return in_blocks(_newton_step, common_shape(strength, stress=stress), strength, stress)[0]


def _newton_step(strength: HoekBrown, stress: Array) -> tuple[Array]:
    curve = strength.envelope()
    start = curve._replace(a=0.5).critical_pressure(2 * stress)
    return (start + (2 * (stress - start) - curve.deviator(start)) / (2 + curve.gradient(start)),)


def spiral(wall_radius: Array, radius: Array, start: Array = 0.0) -> tuple[Array, Array]:
    """x and y [m] at `radius` on the slip line that leaves the wall at `start` [degrees].

    The line is θ = start + ln(r/r0) (their Eq 5), at 45° to each radius: it follows the greatest
    shear stress. It winds from the side wall towards the crown; (x, −y) is the other family.
    """
    wall_radius = checked("wall_radius", wall_radius, positive("m"))
    radius = checked("radius", radius, positive("m"))
    start = checked("start", start, Range(unit="degrees"))
    common_shape(wall_radius=wall_radius, radius=radius, start=start)
    require(
        radius >= wall_radius * (1 - 1e-12), "radius", radius, "at least wall_radius", wall_radius
    )
    angle = start * RADIANS + np.log(radius / wall_radius)
    return radius * np.cos(angle), radius * np.sin(angle)
