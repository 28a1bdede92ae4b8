"""Displacement in the yielded zone, from the flow rule and an assumed elastic strain.

With x = ln(r/r0), ε = u/r and k = 1 + β, the flow rule is dε/dx + kε = g, where
g = εr + βεθ is made of the elastic strains. So

    ε(x) = ε(edge)·exp(k·depth) − ∫ g·exp(k·y) dy

with y running from x across the remaining `depth` to the edge. Each form gives that integral.

In large strain, r and r0 are radii in the deformed ground, and ε = ln(first radius/r). The flow
rule is then linear in w = exp(kε): dw/dx + kw = k·exp(g).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tunnelkit.mechanics import elastic
from tunnelkit.mechanics.arrays.batch import anywhere, everywhere, where
from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.arrays.quadrature import ACROSS_ZONE, gauss
from tunnelkit.mechanics.problem import Rock
from tunnelkit.mechanics.strength.envelopes import TINY
from tunnelkit.mechanics.uniform.stresses import YieldedZone

_CORRECTION = gauss(8)  # large strain adds only a small integral, so a few points are enough
_ROUNDING = 1e-16  # a span below this may have come out as 0


class _Path(NamedTuple):
    """From a point in the zone to its edge."""

    zone: YieldedZone
    rock: Rock
    in_situ: Array
    beta: Array
    x: Array
    stress: Array  # σr at x
    growth: Array  # exp(k·depth)


def _hooke(path: _Path) -> Array:
    """Hooke's law on the change from the in-situ stress, integrated by parts."""
    zone, rock, in_situ, beta, x, stress, growth = path
    nu = rock.poisson
    integral = (1 - 2 * nu) * ((zone.edge_pressure - in_situ) * growth - (stress - in_situ))
    if anywhere(beta != 1):
        integral = integral + (beta - 1) * (1 - nu) * zone.moment(x, stress, 1 + beta, growth)
    return elastic.yielded_compliance(rock) * integral


def _hooke_strain(path: _Path, x: Array) -> Array:
    return path.rock.damage * _intact_strain(path, x)


def _intact_strain(path: _Path, x: Array) -> Array:
    return elastic.flow(path.rock, path.in_situ, *path.zone.stresses(x))


def _power_law(path: _Path) -> Array:
    """Hooke's law, with a modulus that rises as a power of r from Er at the wall to E."""
    zone, rock, in_situ, beta, x, _, growth = path
    depth = zone.span - x
    y = depth * ACROSS_ZONE.nodes(growth, in_situ, rock.compliance, rock.damage)
    return depth * ACROSS_ZONE.mean(_power_law_strain(path, x + y) * np.exp((1 + beta) * y))


def _power_law_strain(path: _Path, x: Array) -> Array:
    return power_law_damage(path.rock, path.zone, x) * _intact_strain(path, x)


def power_law_damage(rock: Rock, zone: YieldedZone, x: Array) -> Array:
    """E/E(r) at x."""
    return rock.damage ** (1 - x / (zone.span + TINY))


def _interface(path: _Path) -> Array:
    """The elastic strains keep the values that they have just outside the zone."""
    return _interface_strain(path, path.x) * (path.growth - 1) / (path.beta + 1)


def _interface_strain(path: _Path, x: Array) -> Array:
    return path.rock.compliance * (path.in_situ - path.zone.edge_pressure) * (path.beta - 1)


def _cylinder(path: _Path) -> Array:
    """The elastic strains of a thick cylinder under the zone's two pressures."""
    zone, rock, _, beta, x, _, growth = path
    uniform, decaying = _cylinder_stresses(path)
    integral = (1 - 2 * rock.poisson) * uniform * (growth - 1)
    integral = integral + decaying * np.exp(-2 * x) * np.expm1((beta - 1) * (zone.span - x))
    return elastic.yielded_compliance(rock) * integral


def _cylinder_strain(path: _Path, x: Array) -> Array:
    rock, beta = path.rock, path.beta
    uniform, decaying = _cylinder_stresses(path)
    strain = (1 + beta) * (1 - 2 * rock.poisson) * uniform + (beta - 1) * decaying * np.exp(-2 * x)
    return elastic.yielded_compliance(rock) * strain


def _cylinder_stresses(path: _Path) -> tuple[Array, Array]:
    """The cylinder's changes of stress are `uniform` ∓ `decaying`·(r0/r)²."""
    zone = path.zone
    decaying = (zone.edge_pressure - zone.wall_pressure) / (_ROUNDING - np.expm1(-2 * zone.span))
    return zone.wall_pressure - path.in_situ + decaying, decaying


class _Form(NamedTuple):
    strain: Callable[[_Path, Array], Array]  # g at any x
    integral: Callable[[_Path], Array]  # ∫ g·exp(k·y) dy


STRAIN_FORMS = {
    "interface": _Form(_interface_strain, _interface),
    "cylinder": _Form(_cylinder_strain, _cylinder),
    "hooke": _Form(_hooke_strain, _hooke),
    "power-law": _Form(_power_law_strain, _power_law),
}


def hoop_strain(
    zone: YieldedZone,
    rock: Rock,
    in_situ: Array,
    edge_strain: Array,
    form: str,
    x: Array | None = None,
    large_strain: bool = False,
) -> Array:
    """ε at x in the zone (at the wall if omitted), given its value at the edge.

    `in_situ` is the stress from which elastic strain is measured [MPa].
    """
    if x is None:
        x, stress, depth = 0.0, zone.wall_pressure, zone.span
    else:
        stress, depth = zone.stresses(x)[0], zone.span - x
    beta = rock.dilation_factor
    growth = np.exp((1 + beta) * depth)
    if form != "interface":  # which keeps the strains of the intact rock
        rock = rock.with_residual_poisson
    path = _Path(zone, rock, in_situ, beta, x, stress, growth)
    strain = edge_strain * growth - STRAIN_FORMS[form].integral(path)
    if large_strain:
        strain = _logarithmic(path, STRAIN_FORMS[form], edge_strain, strain)
    bounded = abs(strain) < np.inf  # a zone with no outer edge gives inf − inf
    return strain if everywhere(bounded) else where(bounded, strain, np.inf)


def _logarithmic(path: _Path, form: _Form, edge_strain: Array, small_strain: Array) -> Array:
    """ln(w)/k. The small strain is all of (w − 1)/k but for terms in the elastic strain squared."""
    k = 1 + path.beta
    # With τ = (r/R)^(k/3) the integrand stays smooth, however wide the zone.
    first = np.exp(k / 3 * (path.x - path.zone.span))
    tau = first + (1 - first) * _CORRECTION.nodes(small_strain)
    x = np.maximum(path.zone.span + 3 / k * np.log(tau), path.x)
    integrand = beyond_linear(form.strain(path, x)) * 3 * tau**2
    integral = (1 - first) * _CORRECTION.mean(integrand)
    rest = path.growth * (beyond_linear(k * edge_strain) - integral)
    return np.log1p(k * small_strain + rest) / k


def beyond_linear(strain: Array) -> Array:
    """exp(ε) − 1 − ε: what small strain leaves out."""
    return np.expm1(strain) - strain
