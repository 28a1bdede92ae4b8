"""The full three-dimensional criteria, as sections in the π-plane.

A point of the plane at a distance ρ = √(2·J2) and a given direction has the principal stresses
p + ρ·d, where d is a unit deviator. Direction 0 is triaxial compression, and 60° is extension.
"""

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.strength.criteria import RADIANS
from tunnelkit.mechanics.strength.parameters import LinearStrength


def unit_deviator(direction: Array) -> tuple[Array, Array, Array]:
    """Its major, intermediate and minor values, for a `direction` in degrees."""
    lode = abs((np.asarray(direction) + 60) % 120 - 60)
    major, middle, minor = (
        np.cos((lode - turn) * RADIANS) / np.sqrt(1.5) for turn in (0, 120, 240)
    )
    return major, middle, minor


def yield_radius(strength: LinearStrength, mean_stress: Array, direction: Array) -> Array:
    """ρ at yield [MPa], in the plane of this `mean_stress` [MPa]."""
    d1, d2, d3 = unit_deviator(direction)
    name, c = strength.name, strength.cohesion
    friction = 0 if name == "TR" else strength.friction * RADIANS
    sin, cos, tan = np.sin(friction), np.cos(friction), np.tan(friction)
    coulomb = 2 * (mean_stress * sin + c * cos)

    if name in ("MC", "TR", "UST", "GTSS"):
        b = {"UST": strength.b, "GTSS": 1}.get(name, 0)
        low, high = (b * d2 + d3) / (1 + b), (d1 + b * d2) / (1 + b)
        shears = (1 - sin) * d1 - (1 + sin) * low, (1 - sin) * high - (1 + sin) * d3
        return coulomb / np.maximum(*shears)
    if name == "GMC":  # octahedral shear against (σ1 + σ3)/2
        return coulomb / (np.sqrt(1.5) - sin * (d1 + d3))
    if name in ("GLD", "GSMP"):
        # Each is a cubic in w = (p·tan φ + c)/ρ:  cubed·w³ − linear·w + K·d1·d2·d3·tan φ = 0.
        cubed = 4 * (9 - 7 * sin) / (1 - sin) if name == "GLD" else 8
        k = (27 if name == "GLD" else 9) + cubed * tan**2
        linear = (k if name == "GLD" else k - 3) / 2
        scale = np.sqrt(linear / (3 * cubed))
        third = np.arccos(np.clip(-k * d1 * d2 * d3 * tan / (2 * cubed * scale**3), -1, 1)) / 3
        return (mean_stress * tan + c) / (2 * scale * np.cos(third))
    # Von Mises and the Drucker-Prager cones are circles through the plane-strain point.
    line = strength.envelope()
    return np.sqrt(2) * (mean_stress - line.critical_pressure(2 * mean_stress)) + 0 * d1
