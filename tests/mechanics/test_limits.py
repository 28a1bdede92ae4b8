"""The places where other tools divide by zero or jump."""

import math

import numpy as np
import pytest
from rocks import POOR, SOFT, outcome, quiet, rock

import tunnelkit as tk
from tunnelkit.mechanics.strength.criteria import CRITERIA
from tunnelkit.mechanics.uniform.displacement import STRAIN_FORMS

pytestmark = pytest.mark.filterwarnings("ignore:.*looks like radians")


def test_zero_friction_is_tresca():
    assert tk.solve(rock((2, 0)), tk.Tunnel(1, 6)).plastic_radius == pytest.approx(math.e, 1e-14)


@pytest.mark.parametrize("form", STRAIN_FORMS)
@pytest.mark.parametrize("name", CRITERIA)
def test_every_criterion_is_continuous_as_friction_vanishes(name, form):
    peak = tk.criterion(name, 2, [0, 1e-13, 1e-9])
    ground = tk.Rock(peak=peak, modulus=5000, poisson=0.25, dilation=10, residual_modulus=3000)
    for values in outcome(quiet(ground, tk.Tunnel(1, 6), strain_form=form)):
        np.testing.assert_allclose(values, values[0], rtol=1e-8)


@pytest.mark.parametrize("form", STRAIN_FORMS)
@pytest.mark.parametrize("strengths", [SOFT, POOR])
def test_dilation_is_continuous_at_zero(strengths, form):
    tunnel = tk.Tunnel(1, 3)
    none, some = (quiet(rock(*strengths, dilation=d), tunnel, strain_form=form) for d in (0, 1e-9))
    assert outcome(some) == pytest.approx(outcome(none), rel=1e-9)


def test_s_is_continuous_at_zero():
    ground = rock(POOR[0], (25, 0.85, np.array([0, 1e-30]), 0.6), dilation=10)
    for at_zero, near in outcome(quiet(ground, tk.Tunnel(1, 5))):
        assert near == pytest.approx(at_zero, rel=1e-9)


@pytest.mark.parametrize("ratio", [1, 0.8])
@pytest.mark.parametrize("softening", [None, 1e-3])
@pytest.mark.parametrize("form", STRAIN_FORMS)
@pytest.mark.parametrize("strengths", [SOFT, POOR, ((2, 5), (1, 5))])
def test_the_curve_has_no_jump_at_the_critical_pressure(strengths, form, softening, ratio):
    ground = rock(*strengths, dilation=20, residual_modulus=1000, softening_strain=softening)
    critical = quiet(ground, tk.Tunnel(1, 15, 0, ratio), 45).critical_pressure
    tunnel = tk.Tunnel(1, 15, critical * (1 + np.array([1e-12, 0, -1e-15, -1e-12])), ratio)
    result = quiet(ground, tunnel, 45 if ratio == 1 else 10, strain_form=form)
    np.testing.assert_allclose(result.wall_displacement, result.wall_displacement[0], rtol=1e-8)
    np.testing.assert_allclose(result.plastic_radius, result.plastic_radius[0], rtol=1e-8)


@pytest.mark.parametrize("softening", [None, 1e-3])
@pytest.mark.parametrize("form", STRAIN_FORMS)
@pytest.mark.parametrize("strengths", [((50, 40), (0, 30)), ((200, 20, 1, 0.5), (100, 1, 0, 0.6))])
def test_rock_that_does_not_yield_is_kirsch(strengths, form, softening):
    ground = rock(*strengths, dilation=20, residual_modulus=1000, softening_strain=softening)
    result = tk.solve(ground, tk.Tunnel(2, 10, 0, 0.5), [0, 90], strain_form=form)
    # u = r0·(1 + ν)/E·[(1 + λ) ∓ (3 − 4ν)(1 − λ)]·p0/2, and σθ = (3 − λ)·p0 or (3λ − 1)·p0.
    assert result.wall_displacement == pytest.approx([0.00125, 0.00625])
    assert result.at(2).hoop_stress == pytest.approx([25, 5])
    assert list(result.plastic_radius) == [2, 2]


@pytest.mark.parametrize("ratio", [1, 0.8])
@pytest.mark.parametrize("softening", [None, 1e-3])
@pytest.mark.parametrize("form", STRAIN_FORMS)
@pytest.mark.parametrize("residual", [(0, 30), (0, 0)])
def test_cohesionless_rock_with_no_support_has_no_equilibrium(residual, form, softening, ratio):
    ground = rock((0.2, 30), residual, dilation=5, residual_modulus=900, softening_strain=softening)
    with pytest.warns(tk.ModelWarning, match="no equilibrium"):
        result = tk.solve(ground, tk.Tunnel(1, 10, 0, ratio), strain_form=form)
    assert result.plastic_radius == result.wall_displacement == math.inf
    assert not np.isnan(result.at([1, 2, 50])).any()


def test_hoek_brown_with_a_of_one_is_mohr_coulomb():
    # σ1 = (1 + mb)·σ3 + s·σci: ξ = 3 and Y = 2√3 are φ = 30 and c = 1.
    curved, straight = (
        rock((10, 2, 2 * math.sqrt(3) / 10, 1 - 1e-7), dilation=10),
        rock((1, 30), dilation=10),
    )
    tunnel = tk.Tunnel(1, 20, 0.5)
    assert outcome(quiet(curved, tunnel)) == pytest.approx(outcome(quiet(straight, tunnel)), 1e-6)


def test_hoek_brown_with_no_mb_is_tresca():
    curved, straight = rock((8, 1e-7, 0.25, 0.5), dilation=10), rock((2, 0), dilation=10)
    tunnel = tk.Tunnel(1, 6)
    assert outcome(quiet(curved, tunnel)) == pytest.approx(outcome(quiet(straight, tunnel)), 1e-6)


@pytest.mark.parametrize("form", STRAIN_FORMS)
def test_a_zone_too_thin_to_have_a_span_is_elastic_in_large_strain(form):
    ground = rock((8.5, 30), dilation=20)
    critical = quiet(ground, tk.Tunnel(1, 15)).critical_pressure
    tunnel = tk.Tunnel(1, 15, [critical, np.nextafter(critical, 0)])
    at, below = quiet(ground, tunnel, strain_form=form, large_strain=True).wall_displacement
    assert below == pytest.approx(at, rel=1e-12)


@pytest.mark.parametrize("a", [0.01, 0.2, 0.5, 0.67, 0.99])
def test_the_critical_pressure_is_on_the_envelope_whatever_the_exponent(a):
    peak, stress = tk.HoekBrown(30, np.geomspace(1e-3, 40, 30), 0.01, a), np.c_[[20, 100, 1e4]]
    ground = tk.Rock(peak=peak, modulus=5000, poisson=0.25)
    critical = quiet(ground, tk.Tunnel(1, stress)).critical_pressure
    np.testing.assert_allclose((critical + peak.major_stress(critical)) / stress, 2, rtol=1e-12)
