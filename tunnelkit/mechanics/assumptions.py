"""Tests of the model's assumptions, each giving `Caveat` bits for every case."""

import numpy as np

from tunnelkit.mechanics import elastic
from tunnelkit.mechanics.arrays.batch import anywhere
from tunnelkit.mechanics.arrays.checks import Array, Bits, Mask
from tunnelkit.mechanics.caveats import AXIAL_LIMIT, ERROR_LIMIT, STRAIN_LIMIT, Caveat, flag
from tunnelkit.mechanics.non_uniform import second_order
from tunnelkit.mechanics.non_uniform.second_order import Distortion
from tunnelkit.mechanics.problem import Rock, Tunnel
from tunnelkit.mechanics.strength.envelopes import Envelope
from tunnelkit.mechanics.strength.parameters import LinearStrength
from tunnelkit.mechanics.uniform.stresses import YieldedZone


def of_strain(wall_strain: Array) -> Bits:
    large = abs(wall_strain) > STRAIN_LIMIT
    if not anywhere(large):
        return 0
    unbounded = wall_strain == np.inf
    return flag(Caveat.NO_EQUILIBRIUM, unbounded) | flag(Caveat.LARGE_STRAIN, large ^ unbounded)


def of_large_strain(wall_strain: Array, edge_strain: Array) -> Bits:
    """As `of_strain`, in large strain. The elastic rock's strain must still be small."""
    stretched = flag(Caveat.LARGE_ELASTIC_STRAIN, abs(edge_strain) > STRAIN_LIMIT)
    return flag(Caveat.NO_EQUILIBRIUM, wall_strain == np.inf) | stretched


def of_rock(rock: Rock, peak: Envelope, broken: Envelope, stress: Array, yields: Mask) -> Bits:
    """`stress` is σr where yield starts. Rock that does not yield breaks no assumption."""
    bits: Bits = 0
    if broken is not peak:
        bits = flag(Caveat.HARDENING, yields & (_drop(peak, broken, stress) < 0))
    comparable = isinstance(rock.peak, LinearStrength) and not callable(rock.dilation)
    if comparable and anywhere(excess := rock.dilation > rock.peak.friction):
        bits = bits | flag(Caveat.EXCESS_DILATION, yields & excess)
    return bits


def _drop(peak: Envelope, broken: Envelope, stress: Array) -> Array:
    return peak.deviator(stress) - broken.deviator(stress)


def of_axial_flow(added: Array, wall_strain: Array) -> Bits:
    """The stresses and the plastic radius are the same either way, so only this is judged."""
    return flag(Caveat.AXIAL_STRESS, added > AXIAL_LIMIT * abs(wall_strain))


def of_pressure(tunnel: Tunnel, mean_stress: Array) -> Bits:
    return flag(Caveat.OVERPRESSURE, tunnel.support_pressure > mean_stress)


def of_non_uniform_stress(tunnel: Tunnel, peak: Envelope, broken: Envelope) -> Bits:
    """From the elastic wall's most and least loaded points."""
    pressure, sign = tunnel.support_pressure, np.sign(tunnel.shear_stress)
    first = peak.critical_pressure(elastic.stress_sum(tunnel, sign))
    yields = (sign != 0) & (pressure < first)
    hoop, splits = _least_loaded(tunnel, peak)
    return (
        flag(Caveat.TENSION, (sign != 0) & (hoop < 0))
        | flag(Caveat.OVERPRESSURE, (hoop >= 0) & splits)
        | flag(Caveat.IN_SITU_YIELD, fails_in_situ(tunnel, peak))
        | flag(Caveat.PARTIAL_YIELD, yields & (hoop - pressure <= peak.deviator(pressure)))
        | flag(Caveat.BRITTLE_NON_UNIFORM, yields & (_drop(peak, broken, first) > 0))
    )


def fails_in_situ(tunnel: Tunnel, peak: Envelope) -> Mask:
    """Whether the rock would yield with no tunnel in it."""
    shear = abs(tunnel.shear_stress)
    return 2 * shear > peak.deviator(tunnel.mean_stress - shear)


def _least_loaded(tunnel: Tunnel, peak: Envelope) -> tuple[Array, Mask]:
    """The least σθ on the elastic wall, and whether it is so far below σr that the rock yields."""
    pressure, sign = tunnel.support_pressure, np.sign(tunnel.shear_stress)
    hoop = elastic.stress_sum(tunnel, -sign) - pressure
    return hoop, (sign != 0) & (pressure - hoop > peak.deviator(hoop))


def of_expansion(
    rock: Rock,
    tunnel: Tunnel,
    peak: Envelope,
    zone: YieldedZone,
    closure: Array,
    distortion: Distortion,
) -> Bits:
    """Whether what the default leaves out may be too large, anywhere on the wall.

    The terms below scale as the ones that are left out. Their factors are empirical: they bound
    the errors against the series, and against finite elements where the series does not apply.
    """
    obliquity = second_order.obliquity(tunnel, peak)
    partial = 1 - second_order.enclosure(tunnel, peak, zone.wall_pressure)
    steepness, second = np.sqrt(rock.dilation_factor), distortion.closure
    least = closure + second - abs(distortion.oval[0]) - abs(distortion.square[0])
    third_order = obliquity * (0.4 + 2.2 * partial) * second
    damage = 5 * (rock.damage - 1) * steepness * second
    history = 0.25 * obliquity * zone.span * steepness
    rough = (third_order + damage > (ERROR_LIMIT - history) * least) | (history > ERROR_LIMIT)
    elongated = obliquity * abs(second_order.ovality(tunnel, peak, zone.edge_pressure)) > 0.06
    yields = (second > 0) & (zone.span < np.inf)
    rough = rough & yields | _least_loaded(tunnel, peak)[1]
    return flag(Caveat.ROUGH_DISPLACEMENT, rough) | flag(Caveat.ROUGH_RADIUS, elongated & yields)
