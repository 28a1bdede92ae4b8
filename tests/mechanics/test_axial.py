"""The caveat on the axial stress, against a solution in which the rock does yield that way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import tunnelkit as tk
from tunnelkit import Caveat, CustomStrength, Ground, HoekBrown, MohrCoulomb, Rock, Tunnel, Zone
from tunnelkit.mechanics.caveats import AXIAL_LIMIT
from tunnelkit.mechanics.uniform.axial import axial_flow

LI = {"modulus": 5000, "poisson": 0.2}
SOFT = Rock(peak=MohrCoulomb(0.276, 35), residual=MohrCoulomb(0.055, 30), **LI)
HARD = Rock(peak=MohrCoulomb(0.173, 55), residual=MohrCoulomb(0.061, 52), **LI)


def added_strain(result):
    """Hooke's law in three dimensions, with a plastic multiplier for σθ and one for σz.

    The stresses in the plane are the solver's, since they do not depend on σz.
    """
    ground, tunnel = Ground.of(result.rock), result.tunnel
    in_situ = tunnel.stress - ground.pore_pressure
    edges = tunnel.radius + np.cumsum([zone.thickness for zone in ground.zones])
    radii = np.geomspace(tunnel.radius, result.plastic_radius * (1 - 1e-9), 1000)
    state = result.at(radii)
    plane = np.array([state.radial_stress, state.hoop_stress]) - result.pore_pressure(radii)

    def slopes(r, displacements):
        rock = ground.rocks[np.searchsorted(edges, r)]
        nu = rock.poisson if rock.residual_poisson is None else rock.residual_poisson
        modulus, sine = rock.residual_modulus or rock.modulus, np.sin(np.radians(rock.dilation))
        radial, hoop = (np.interp(r, radii, stress) - in_situ for stress in plane)
        free = nu * (radial + hoop)
        change = np.array([[radial] * 2, [hoop] * 2, [free, min(free, hoop)]])
        elastic = ((1 + nu) * change - nu * change.sum(axis=0)) / modulus
        multipliers = (displacements / r - elastic[1]) + (0 - elastic[2])
        return elastic[0] - (1 + sine) / (1 - sine) * multipliers

    start, step = [state.displacement[-1]] * 2, np.ptp(radii) / 40
    ends = solve_ivp(slopes, radii[[-1, 0]], start, rtol=1e-6, atol=1e-12, max_step=step).y[:, -1]
    assert ends[0] == pytest.approx(result.wall_displacement, rel=3e-3)
    return (ends[1] - ends[0]) / tunnel.radius


def speaks(result):
    return bool(result.caveats & Caveat.AXIAL_STRESS)


def yielding_cases(criterion, kind, count):
    random = np.random.default_rng(0)
    while count:
        share, poisson, dilation, left, pressure = random.uniform(0, [1, 0.4, 15, 1, 0.3])
        if criterion is MohrCoulomb:
            peak = MohrCoulomb(0.3 + share, random.uniform(20, 45))
            residual = MohrCoulomb(peak.cohesion * (0.2 + 0.8 * left), 0.9 * peak.friction)
        else:
            peak = HoekBrown.from_gsi(30, 20 + 40 * share, random.uniform(5, 25))
            residual = replace(peak, mb=peak.mb * (0.5 + left / 2), s=0)
        damage = {"residual_modulus": 15e3, "residual_poisson": 0.9 * poisson}
        changes = {
            "brittle": {"residual": residual, **damage},
            "softening": {"residual": residual, "softening_strain": 0.01 * left},
        }.get(kind, {})
        rock = Rock(peak=peak, modulus=2e4, poisson=poisson, dilation=1 + dilation, **changes)
        skin = Zone(1, Rock(peak=peak, modulus=2e4, poisson=0.3, dilation=19))
        around = {"wet": {"water": tk.Water(1.5, 300)}, "zoned": {"zones": [skin]}}
        ground = Ground(rock, **around[kind]) if kind in around else rock
        result = tk.solve(ground, Tunnel(3, 10, pressure), warn=False)
        if result.plastic_radius > 4.1 and not result.caveats & ~Caveat.AXIAL_STRESS:
            count -= 1
            yield result


@pytest.mark.parametrize(("criterion", "most"), [(MohrCoulomb, 1.002), (HoekBrown, 1.2)])
def test_the_added_strain_is_exact_for_a_line_and_errs_high_for_a_curve(criterion, most):
    ratios = []
    for result in yielding_cases(criterion, "brittle", 25):
        rock, pressures = result.rock, (result.tunnel.support_pressure, result.critical_pressure)
        found = axial_flow(rock, rock.dilation_factor, 10, rock.residual.envelope(), pressures)
        if (exact := added_strain(result)) > 0.01 * result.wall_displacement / 3:
            ratios.append(found / exact)
    assert len(ratios) > 10
    assert min(ratios) > 0.998 and max(ratios) < most


@pytest.mark.parametrize("kind", ["plastic", "brittle", "softening", "wet", "zoned"])
@pytest.mark.parametrize("criterion", [MohrCoulomb, HoekBrown])
def test_it_speaks_wherever_the_limit_is_passed(criterion, kind):
    shares = {True: [], False: []}
    for result in yielding_cases(criterion, kind, 25):
        shares[speaks(result)].append(3 * added_strain(result) / result.wall_displacement)
    assert max(shares[False]) < AXIAL_LIMIT
    assert min(shares[True]) > (0.3 if kind == "softening" else 0.8) * AXIAL_LIMIT


@pytest.mark.parametrize("criterion", [MohrCoulomb, HoekBrown])
def test_the_general_solver_speaks_of_the_same_cases(criterion):
    for result in yielding_cases(criterion, "brittle", 15):
        rock, tunnel = result.rock, replace(result.tunnel, support_pressure=np.linspace(0, 1, 9))
        own = replace(rock, residual=CustomStrength(rock.residual.major_stress))
        expected = tk.solve(rock, tunnel, warn=False).caveats
        assert np.array_equal(tk.solve(own, tunnel, warn=False).caveats, expected)


def test_a_case_has_the_same_caveat_alone_and_among_others():
    rock = Rock(peak=MohrCoulomb(0.15, 45), modulus=5000, poisson=0.23)
    among = tk.solve(replace(rock, poisson=np.array([0.23, 0.1])), Tunnel(1, 20), warn=False)
    assert tk.solve(rock, Tunnel(1, 20), warn=False).caveats == Caveat.AXIAL_STRESS
    assert among.caveats[0] == Caveat.AXIAL_STRESS


@pytest.mark.parametrize("zoned", [False, True])
def test_lis_soft_rock_has_it_until_it_is_supported(zoned):
    for rock, pressure, expected in ((SOFT, 0, True), (SOFT, 0.15, False), (HARD, 0, False)):
        ground = Ground(rock, [Zone(0.1, rock)]) if zoned else rock
        assert speaks(tk.solve(ground, Tunnel(1, 1, pressure), warn=False)) == expected
