"""The general solver against the closed forms, outside values and a second method."""

import math
from dataclasses import replace

import numpy as np
import pytest
from radial_increments import unloaded
from scipy.optimize import brentq

import tunnelkit as tk
from tunnelkit import (
    Caveat,
    CustomStrength,
    Ground,
    HoekBrown,
    MohrCoulomb,
    Rock,
    Tunnel,
    Water,
    Zone,
)

JOINTED = Rock(peak=HoekBrown.from_gsi(30, 35, 10), modulus=1400, poisson=0.3)
SOFT = Rock(peak=MohrCoulomb(0.8, 28), modulus=1500, poisson=0.3, dilation=5)
GROUT = Rock(peak=MohrCoulomb(2.5, 35), modulus=4000, poisson=0.25, dilation=5)
SHELL = Rock(peak=MohrCoulomb(12, 35), modulus=6000, poisson=0.25)
BRITTLE = Rock(
    peak=MohrCoulomb(1, 30),
    residual=MohrCoulomb(0.3, 25),
    modulus=2000,
    residual_modulus=1200,
    poisson=0.3,
    dilation=10,
)
BEHIND = Ground(replace(SOFT, peak=MohrCoulomb(0.4, 22)), [Zone(1, SHELL)])
IN_SOFT, IN_JOINTED = Tunnel(5, 8, 0.3), Tunnel(4.5, 9, 0.2)


def solve(*inputs, **options):
    return tk.solve(*inputs, warn=False, **options)


def wall(result):
    return np.array([result.plastic_radius, result.wall_displacement])


def zhang_zhu(minor):
    """For one float, and implicit."""
    ucs, mb, s, a = JOINTED.peak.envelope()

    def excess(major):
        shear = math.sqrt(3) / 2 * (major - minor)  # 3τoct/√2, with σ2 the mean
        return (shear / ucs) ** (1 / a) + mb * (shear - major - minor) / (2 * ucs) - s

    return brentq(excess, minor, minor + 10 * ucs)


# From a separate numerical integration of equilibrium and the flow rule.
@pytest.mark.parametrize(
    ("ground", "tunnel", "expected"),
    [
        (
            Ground(JOINTED, [Zone(1, replace(JOINTED, peak=HoekBrown.from_gsi(30, 35, 10, 0.8)))]),
            IN_JOINTED,
            (8.988, 0.1057),
        ),
        (replace(JOINTED, peak=CustomStrength(zhang_zhu)), Tunnel(4.5, 9), (6.777, 0.0640)),
        (Ground(SOFT, [Zone(3, GROUT)]), IN_SOFT, (5.8554, 0.019805)),
        (Ground(SOFT, water=Water(2, 100)), IN_SOFT, (9.2097, 0.078193)),
        (Ground(SOFT, water=Water(2, 50)), IN_SOFT, (9.4318, 0.081189)),
        (BEHIND, Tunnel(5, 8), (6.0108, 0.019459)),
        (replace(BRITTLE, residual_poisson=0.38), Tunnel(4, 8, 0.2), (11.1398, 0.186410)),
    ],
)
def test_outside_values(ground, tunnel, expected):
    assert wall(solve(ground, tunnel)) == pytest.approx(expected, rel=1e-3)


def random_rock(kind, size=200):
    uniform = np.random.default_rng(len(kind)).uniform

    def draw(low, high):
        return uniform(low, high, size)

    if kind == "linear":
        peak, residual = (
            MohrCoulomb(draw(1, 5), draw(25, 50)),
            MohrCoulomb(draw(0.1, 1), draw(5, 25)),
        )
    else:
        peak = HoekBrown(draw(50, 150), draw(1.5, 8), draw(0.002, 0.05), draw(0.5, 0.55))
        residual = HoekBrown(40, draw(0.5, 1.5), draw(-0.001, 0.002).clip(0), draw(0.5, 0.62))
    rock = Rock(
        peak=peak,
        residual=residual,
        modulus=draw(4e3, 2e4),
        poisson=draw(0.1, 0.45),
        dilation=draw(0, 20),
        residual_modulus=draw(2e3, 4e3),
        residual_poisson=draw(0.1, 0.45),
    )
    return rock, Tunnel(draw(2, 6), draw(2, 30), draw(-1, 1).clip(0))


@pytest.mark.parametrize("kind", ["linear", "Hoek-Brown"])
@pytest.mark.parametrize("disguise", ["own strength", "own dilation", "zones"])
def test_the_general_solver_meets_the_closed_forms(kind, disguise):
    rock, tunnel = random_rock(kind)
    own = {name: CustomStrength(getattr(rock, name).major_stress) for name in ("peak", "residual")}
    ground = {
        "own strength": replace(rock, **own),
        "own dilation": replace(rock, dilation=lambda stress, shear: rock.dilation + 0 * shear),
        "zones": Ground(rock, [Zone(0, SOFT), Zone(0.4, rock), Zone(2, rock)]),
    }[disguise]
    general, closed = solve(ground, tunnel), solve(rock, tunnel)
    assert 0.5 < np.mean(closed.plastic_radius > tunnel.radius) < 1
    np.testing.assert_allclose(wall(general), wall(closed), 1e-6)
    yields = closed.critical_pressure > 0
    np.testing.assert_allclose(
        general.critical_pressure[yields], closed.critical_pressure[yields], 1e-6
    )
    radius = tunnel.radius * np.array([[1.01], [1.3], [5]])
    found, exact = general.at(radius), closed.at(radius)
    np.testing.assert_allclose(found[:2] / tunnel.stress, exact[:2] / tunnel.stress, 0, 1e-6)
    np.testing.assert_allclose(found.displacement, exact.displacement, 1e-6)
    shears = [result.plastic_shear_strain(radius) for result in (general, closed)]
    np.testing.assert_allclose(*shears, 1e-6, 1e-9)


@pytest.mark.parametrize("kind", ["linear", "Hoek-Brown"])
def test_a_straight_softening_curve_is_the_built_in_softening(kind):
    rock, tunnel = random_rock(kind, 40)
    rock = replace(rock, softening_strain=np.geomspace(1e-3, 0.1, 40))
    general = solve(replace(rock, softening_curve=lambda share: share), tunnel)
    fine = solve(rock, tunnel, refinement=8)
    np.testing.assert_allclose(wall(general), wall(fine), 3e-3)
    np.testing.assert_allclose(general.residual_radius, fine.residual_radius, 3e-3)


def test_quadrature_with_water_meets_the_straight_envelopes_closed_form():
    rock, tunnel = random_rock("linear", 400)
    own = replace(rock, residual=CustomStrength(rock.residual.major_stress))
    lined, sampled = (
        wall(solve(Ground(r, [Zone(0.5, r)], Water(0.5, 100)), tunnel)) for r in (rock, own)
    )
    usual = lined[0] < 5 * tunnel.radius
    assert usual.sum() > 200
    np.testing.assert_array_equal(np.isinf(lined), np.isinf(sampled))
    np.testing.assert_allclose(sampled[:, usual], lined[:, usual], 1e-4)


def fading(stress, shear):
    return 25 * np.exp(-shear / 0.03) / (1 + stress)


CURVED = replace(
    SOFT,
    residual=MohrCoulomb(0.4, 28),
    softening_strain=0.03,
    softening_curve=lambda x: x * (2 - x),
)
TIGHT = Ground(SOFT, [Zone(3, GROUT, 1e-8)], Water(2, 60, 1e-6))
SECOND = {
    "blasted and wet": (Ground(JOINTED, Zone.blasted(1.5, JOINTED, 0.8), Water(2, 60)), 1e-3),
    "a tight ring": (TIGHT, 1e-3),
    "behind an elastic ring": (Ground(BEHIND.rock, [Zone(0.5, SHELL)]), 1e-3),
    "yield beyond the reach": (Ground(SOFT, water=Water(0.5, 7)), 1e-3),
    "own dilation": (replace(SOFT, dilation=fading), 3e-3),
    "own softening": (CURVED, 1e-3),
    "own softening, zoned and wet": (Ground(CURVED, [Zone(1, GROUT)], Water(1, 60)), 2e-3),
    # The march takes each point's confinement to have fallen as it does along the radius.
    "own dilation in a zone": (Ground(SOFT, [Zone(1.5, replace(SOFT, dilation=fading))]), 0.03),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SECOND)
def test_against_ring_elements_unloaded_in_steps(name):
    ground, tolerance = SECOND[name]
    steps = 200 if "dilation" in name else 40
    displacement, radius, shear = unloaded(ground, IN_SOFT, 300, steps)
    result = solve(ground, IN_SOFT)
    assert result.wall_displacement == pytest.approx(displacement, rel=tolerance)
    assert result.plastic_radius == pytest.approx(radius[shear > 0].max(), rel=6e-3)
    assert result.plastic_shear_strain(radius) == pytest.approx(
        shear, abs=3 * tolerance * shear.max()
    )


def test_a_yielded_ring_behind_an_elastic_one_is_listed():
    [(inner, outer)] = solve(BEHIND, Tunnel(5, 8)).yielded_rings
    assert (inner, outer) == pytest.approx((6, 6.0108), rel=1e-4)
    sandwich = Ground(BEHIND.rock, [Zone(0.5, SOFT), Zone(0.5, SHELL)])
    bare, held = solve(sandwich, Tunnel(5, 8, [0, 7])).yielded_rings
    assert [inner for inner, _ in bare] == pytest.approx([5, 6])
    assert held == ()


def test_a_brittle_ring_stands_until_it_breaks():
    """Past the break there are states with the same pressure. Unloading reaches the first."""
    intact = replace(SHELL, peak=MohrCoulomb(9, 35))
    brittle = replace(intact, residual=MohrCoulomb(0.3, 30))
    tunnel = Tunnel(5, 8, np.linspace(2, 0, 81))
    kept, real = (solve(Ground(BEHIND.rock, [Zone(0.5, r)]), tunnel) for r in (intact, brittle))
    whole = kept.plastic_shear_strain(5) == 0
    assert (kept.plastic_radius[whole] > 5.5).any() and not whole.all()
    np.testing.assert_allclose(wall(real)[:, whole], wall(kept)[:, whole], 1e-6)
    assert (real.wall_displacement[~whole] > 2 * kept.wall_displacement[~whole]).all()


def test_in_elastic_rock_a_drained_wall_moves_as_far_as_a_dry_one():
    wet = solve(Ground(SHELL, water=Water(2, 100)), IN_SOFT)
    assert wet.wall_displacement == pytest.approx(5 * 1.25 * 7.7 / 6000)


def test_total_stresses_are_in_equilibrium():
    result, radius = solve(TIGHT, IN_SOFT), np.array([5.5, 7, 9, 30, 90])
    slope = (result.at(radius + 1e-4).radial_stress - result.at(radius - 1e-4).radial_stress) / 2e-4
    here = result.at(radius)
    assert radius * slope == pytest.approx(here.hoop_stress - here.radial_stress, rel=1e-5)
    assert result.at([5, 1e6]).radial_stress == pytest.approx([0.3, 8])


def test_inflow_is_darcys_through_rings_in_series():
    result, resistance = solve(TIGHT, IN_SOFT), np.log(8 / 5) / 1e-8 + np.log(60 / 8) / 1e-6
    assert result.inflow == pytest.approx(2 * np.pi * (2 / 0.00981) / resistance)
    behind = 2 * np.log(8 / 5) / 1e-8 / resistance
    assert result.pore_pressure([5, 8, 60, 99]) == pytest.approx([0, behind, 2, 2])
    with pytest.raises(ValueError, match="permeability"):
        _ = solve(Ground(SOFT, water=Water(2, 100)), IN_SOFT).inflow


def test_sealed_ground_is_dry_ground_at_the_effective_stresses():
    sealed = Ground(SOFT, water=Water(2, 100, 1e-6, sealed=True))
    result, dry = solve(sealed, Tunnel(5, 8, 2.3)), solve(SOFT, Tunnel(5, 6, 0.3))
    assert wall(result) == pytest.approx(wall(dry))
    assert result.at(6).hoop_stress == pytest.approx(dry.at(6).hoop_stress + 2)
    assert result.inflow == 0
    with pytest.raises(ValueError, match=r"support_pressure is 0\.3.*water pressure"):
        solve(sealed, IN_SOFT)


def test_seepage_that_the_wall_cannot_hold_has_no_equilibrium():
    sand = Ground(replace(SOFT, peak=MohrCoulomb(0.05, 30)), water=Water(3, 50))
    result = solve(sand, Tunnel(5, 8, [0, 1]))
    assert list(result.caveats & Caveat.NO_EQUILIBRIUM) == [1, 0]
    assert result.wall_displacement[0] == result.plastic_radius[0] == np.inf


def test_a_ring_that_seepage_pulls_on_says_so():
    ground = Ground(SOFT, [Zone(0.5, GROUT, 1e-10)], Water([0.2, 2], 60, 1e-6))
    assert list(solve(ground, IN_SOFT).caveats & Caveat.SEEPAGE_FORCE > 0) == [False, True]


def test_cohesionless_rock_of_ones_own_has_no_equilibrium():
    rock = replace(SOFT, peak=CustomStrength(lambda minor: 6 * minor))
    assert solve(rock, Tunnel(5, 8)).caveats == Caveat.NO_EQUILIBRIUM


def test_arrays_are_their_cases_one_by_one():
    def ground(thickness, pressure):
        return Ground(CURVED, [Zone.grouted(thickness, CURVED, 2, 2)], Water(pressure, 60))

    thickness, pressure = np.array([[0], [2.0]]), np.array([0, 1.5])
    together = wall(solve(ground(thickness, pressure), IN_SOFT))
    for i, j in np.ndindex(2, 2):
        alone = wall(solve(ground(thickness[i, 0], pressure[j]), IN_SOFT))
        assert together[:, i, j] == pytest.approx(alone, rel=1e-6)


def test_softening_ends_at_the_residual_radius():
    rock = replace(BRITTLE, softening_strain=0.02)
    for ground in (rock, replace(rock, softening_curve=np.sqrt)):
        result = solve(ground, IN_SOFT)
        assert 5 < result.residual_radius < result.plastic_radius
        assert result.plastic_shear_strain(result.residual_radius) == pytest.approx(0.02, rel=2e-3)


def test_blast_damage_fades_to_the_rock_beyond():
    zones = Zone.blasted(2, JOINTED, 0.8)
    for zone, disturbance in zip(zones, (0.7, 0.5, 0.3, 0.1), strict=True):
        expected = HoekBrown.from_gsi(30, 35, 10, disturbance)
        assert zone.thickness == 0.5
        assert zone.rock.peak.envelope() == pytest.approx(expected.envelope())
    fine = [Zone.blasted(0.5, JOINTED, d / 0.875)[0] for d in np.arange(0.775, 0, -0.05)]
    smooth = wall(solve(Ground(JOINTED, fine), IN_JOINTED))
    assert wall(solve(Ground(JOINTED, zones), IN_JOINTED)) == pytest.approx(smooth, rel=0.01)


@pytest.mark.parametrize("rock", [SOFT, JOINTED])
def test_grout_multiplies_the_unconfined_strength_and_warns_if_late(rock):
    zone = Zone.grouted([0, 2], rock, 2.5, 1.5)
    assert zone.rock.peak.major_stress(0) == pytest.approx(2.5 * rock.peak.major_stress(0))
    assert zone.rock.modulus == 1.5 * rock.modulus
    assert list(solve(Ground(rock, zone), IN_SOFT).caveats) == [0, Caveat.LATE_TREATMENT]
    assert not solve(Ground(rock, Zone.grouted(2, rock, 2, behind_face=False)), IN_SOFT).caveats


def test_bolts_are_a_body_force_that_turns_at_the_neutral_point():
    near, far = Zone.bolted(4, SOFT, radius=5, diameter=0.025, spacing=1, row_spacing=1.25)
    density = np.pi * 0.025 * 0.5 * 5 / 1.25
    assert (5 + near.thickness, near.thickness + far.thickness) == pytest.approx(
        (4 / np.log(1.8), 4)
    )
    for zone, factor in ((near, 1 + density), (far, 1 - density)):
        assert zone.rock.peak.major_stress(2) == pytest.approx(factor * SOFT.peak.major_stress(2))
