"""Eleven strength criteria in plane strain, each as a line σ1 = ξσ3 + Y.

The list is that of Li, Mao and Chen, "Strength criterion effect on the mechanical response of
elasto-brittle plastic rock mass considering different post-peak elastic strain forms". The
intermediate stress is σ2 = (σ1 + σ3)/2, or for the Lade-Duncan and SMP criteria the geometric
mean about the apex. Each function takes c [MPa], φ [degrees] and the unified theory's b.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.strength.envelopes import Line

RADIANS = math.pi / 180
ROOT3 = math.sqrt(3)


def flow_root(angle: Array) -> Array:
    """The root of (1 + sin)/(1 − sin), for an angle of friction or of dilation [degrees]."""
    tan = np.tan(angle * (RADIANS / 2))
    return (1 + tan) / (1 - tan)


def _sin_cos(angle: Array) -> tuple[Array, Array]:
    tan = np.tan(angle * RADIANS)  # one trigonometric call where two would do
    cos = 1 / np.sqrt(1 + tan * tan)
    return tan * cos, cos


def _coulomb(slope: Array, intercept: Array) -> Line:
    """From (σ1 − σ3)/2 = slope·(σ1 + σ3)/2 + intercept."""
    return Line((1 + slope) / (1 - slope), 2 * intercept / (1 - slope))


def _mohr_coulomb(c: Array, friction: Array, b: Array) -> Line:
    root = flow_root(friction)
    return Line(root * root, 2 * c * root)


def _tresca(c: Array, friction: Array, b: Array) -> Line:
    return _coulomb(0.0, c)


def _von_mises(c: Array, friction: Array, b: Array) -> Line:
    return _coulomb(0.0, 2 * c / ROOT3)


def _mogi_coulomb(c: Array, friction: Array, b: Array) -> Line:
    sin, cos = _sin_cos(friction)
    return _coulomb(2 * sin / ROOT3, 2 * c * cos / ROOT3)


def _drucker_prager(c: Array, sin: Array, cos: Array, scale: Array) -> Line:
    """√J2 = αI1 + k, with 3α = scale·sin φ and k = scale·c·cos φ."""
    return _coulomb(scale * sin, scale * c * cos)


def _circumscribed(c: Array, friction: Array, b: Array) -> Line:
    sin, cos = _sin_cos(friction)
    return _drucker_prager(c, sin, cos, 2 * ROOT3 / (3 - sin))


def _middle(c: Array, friction: Array, b: Array) -> Line:
    sin, cos = _sin_cos(friction)
    return _drucker_prager(c, sin, cos, 2 * ROOT3 / (3 + sin))


def _inscribed(c: Array, friction: Array, b: Array) -> Line:
    sin, cos = _sin_cos(friction)
    return _drucker_prager(c, sin, cos, ROOT3 / np.sqrt(3 + sin**2))


def _unified(c: Array, friction: Array, b: Array) -> Line:
    sin, cos = _sin_cos(friction)
    divisor = (2 + b) * (1 - sin)
    return Line((2 + b + (2 + 3 * b) * sin) / divisor, 4 * (1 + b) * c * cos / divisor)


def _twin_shear(c: Array, friction: Array, b: Array) -> Line:
    return _unified(c, friction, 1.0)


def _stress_ratio(c: Array, tan: Array, excess: Array) -> Line:
    """ξ from √ξ + 1/√ξ = 2 + excess·tan²φ, and Y = (ξ − 1)·c·cot φ, with no 0/0 at φ = 0."""
    rise = tan * excess / 2 + np.sqrt(excess + (tan * excess / 2) ** 2)  # (√ξ − 1)/tan φ
    return Line((1 + tan * rise) ** 2, c * rise * (2 + tan * rise))


def _lade_duncan(c: Array, friction: Array, b: Array) -> Line:
    """I1³/I3 = K, so √ξ + 1/√ξ = ∛K − 1; and K − 27 = 4·tan²φ·(9 − 7 sin φ)/(1 − sin φ)."""
    sin, cos = _sin_cos(friction)
    root = (3 - sin) / np.cbrt((1 + sin) * (1 - sin) ** 2)
    return _stress_ratio(c, sin / cos, 4 * (9 - 7 * sin) / (1 - sin) / (root**2 + 3 * root + 9))


def _mobilized_plane(c: Array, friction: Array, b: Array) -> Line:
    """I1·I2/I3 = K = 8·tan²φ + 9, so √ξ + 1/√ξ = √K − 1."""
    tan = np.tan(friction * RADIANS)
    return _stress_ratio(c, tan, 8 / (np.sqrt(8 * tan**2 + 9) + 3))


class Criterion(NamedTuple):
    full_name: str
    line: Callable[[Array, Array, Array], Line]
    friction_limit: float = 90.0  # degrees; ξ is infinite there


CRITERIA = {
    "MC": Criterion("Mohr-Coulomb", _mohr_coulomb),
    "TR": Criterion("Tresca", _tresca),
    "VM": Criterion("Von Mises", _von_mises),
    "GLD": Criterion("Generalized Lade-Duncan", _lade_duncan),
    "GSMP": Criterion("Generalized SMP", _mobilized_plane),
    "GMC": Criterion("Mogi-Coulomb", _mogi_coulomb, 60.0),
    "CDP": Criterion(
        "Circumscribed Drucker-Prager", _circumscribed, math.degrees(math.asin(3 / (2 * ROOT3 + 1)))
    ),
    "MDP": Criterion("Middle circumscribed Drucker-Prager", _middle),
    "IDP": Criterion("Inscribed Drucker-Prager", _inscribed),
    "UST": Criterion("Unified strength theory", _unified),
    "GTSS": Criterion("Generalized twin shear stress", _twin_shear),
}
FRICTIONLESS = ("TR", "VM")
