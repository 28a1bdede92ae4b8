"""Kirsch's solution: elastic rock around a circular hole with a uniform pressure inside."""

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.strength.criteria import RADIANS


def double_angle(angle: Array) -> tuple[Array, Array]:
    """cos 2θ and sin 2θ, for θ in degrees from the side wall."""
    return np.cos(2 * RADIANS * angle), np.sin(2 * RADIANS * angle)


def stress_sum(tunnel: Tunnel, cos: Array) -> Array:
    """σr + σθ at the edge of the hole, whatever its size and pressure [MPa]. `cos` is cos 2θ."""
    return 2 * tunnel.mean_stress + 4 * tunnel.shear_stress * cos


def stresses(
    tunnel: Tunnel, pressure: Array, closeness: Array, angle: Array
) -> tuple[Array, Array, Array]:
    """σr, σθ and τrθ [MPa], where `closeness` is the hole's radius over r."""
    mean, shear, near = tunnel.mean_stress, tunnel.shear_stress, closeness**2
    cos, sin = double_angle(angle)
    return (
        mean - (mean - pressure) * near - shear * (1 - 4 * near + 3 * near**2) * cos,
        mean + (mean - pressure) * near + shear * (1 + 3 * near**2) * cos,
        shear * (1 + 2 * near - 3 * near**2) * sin,
    )


def closure(rock: Rock, in_situ: Array, pressure: Array, closeness: Array = 1.0) -> Array:
    """The uniform part of the inward displacement, over r."""
    return rock.compliance * (in_situ - pressure) * closeness**2


def yielded_modulus(rock: Rock) -> Array:
    """Er [MPa]."""
    return rock.modulus if rock.residual_modulus is None else rock.residual_modulus


def yielded_compliance(rock: Rock) -> Array:
    """1/2Gr [1/MPa]."""
    return (1 + rock.with_residual_poisson.poisson) / yielded_modulus(rock)


def hoop_strain(rock: Rock, in_situ: Array, radial: Array, deviator: Array) -> Array:
    """Hooke's εθ, from σr and σθ − σr."""
    nu = rock.poisson
    return rock.compliance * ((1 - 2 * nu) * (radial - in_situ) + (1 - nu) * deviator)


def flow(rock: Rock, in_situ: Array, radial: Array, deviator: Array) -> Array:
    """Hooke's εr + βεθ, which is what the flow rule needs of the elastic strains."""
    hoop = hoop_strain(rock, in_situ, radial, deviator)
    return (1 + rock.dilation_factor) * hoop - rock.compliance * deviator


def distortion(rock: Rock, tunnel: Tunnel, closeness: Array) -> tuple[Array, Array]:
    """U/r and V/r, where excavation moves rock outward by U·cos 2θ and around by V·sin 2θ."""
    strain, near, nu = rock.compliance * tunnel.shear_stress, closeness**2, rock.poisson
    return strain * near * (4 * (1 - nu) - near), -strain * near * (2 * (1 - 2 * nu) + near)
