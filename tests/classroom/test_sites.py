"""Student numbers, and the tunnels that they give."""

import random

import numpy as np
import pytest

from tunnelkit import Caveat
from tunnelkit.classroom.site import drawn, site_of
from tunnelkit.classroom.site_model import SiteModel
from tunnelkit.classroom.tasks import CROWN, EXERCISES, SIDE_WALL
from tunnelkit.design import Finding

CLASS = [SiteModel(site_of(number)) for number in range(20260001, 20260201)]
_random = random.Random(0)
# Every input at one end of its range: harsher than any real class.
CORNERS = [SiteModel(drawn(lambda _, c: _random.choice((c[0], c[-1])))) for _ in range(400)]


@pytest.mark.parametrize(
    "spellings",
    [
        ("0412345", "412345", 412345, np.int64(412345), 412345.0, " 041 2345\n", "０４１２３４５"),
        ("s1234567", "S1234567", "S-123.4567"),
        ("2026/ÉC/0042", "2026-éc-0042", "2026E\u0301C0042"),
        ("1" * 40, int("1" * 40)),
        ("000", 0),
    ],
)
def test_spellings_of_one_number_give_one_site(spellings):
    assert len({site_of(number) for number in spellings}) == 1


def test_every_character_of_a_long_number_counts():
    numbers = ["1" * 40, "1" * 39 + "2", "2" + "1" * 39, "a" + "1" * 39, "1" * 40 + "0"]
    assert len({site_of(number) for number in numbers}) == len(numbers)


@pytest.mark.parametrize(
    "number",
    ["", " - ", None, True, 1.5, np.nan, 1e20, "1.2E+11", "1,2", [1], "roster.csv", "a/1.IPYNB"],
)
def test_what_is_not_a_student_number_is_refused(number):
    with pytest.raises(ValueError, match=r"student number is .* must be digits or letters"):
        site_of(number)


def test_every_tunnel_yields_and_stands_within_the_models_assumptions():
    for model in CLASS + CORNERS:
        rocks = (model.plastic, model.brittle, model.jointed, model.dilating)
        yielding = [model.uniform(rock, pressure) for rock in rocks for pressure in (None, 0.0)]
        yielding += [model.ray(model.plastic, angle) for angle in (SIDE_WALL, CROWN)]
        for solution in yielding:
            # A few sites just pass this caveat's limit, and a student's site may never change.
            assert solution.caveats in (0, Caveat.AXIAL_STRESS), model.site
            assert 1.1 < solution.plastic_radius / model.tunnel.radius < 4, model.site
        elastic = model.ray(model.elastic, SIDE_WALL)
        assert elastic.warnings == ()
        assert elastic.plastic_radius == model.tunnel.radius


def test_every_trial_ring_holds_and_every_design_can_be_built():
    for model in CLASS[:50] + CORNERS[:150]:
        design = model.designed()
        assert design.status == "elastic", model.site
        # The exercise is about the classical method, and takes its ring as hardened.
        expected = {"low load", Finding.HARDENED_RING}
        assert {note.code for note in design.warnings} <= expected, model.site
        assert 20 < model.least_thickness() < 1000 * model.tunnel.radius / 6, model.site


@pytest.mark.parametrize("name", EXERCISES)
def test_a_neighbours_numbers_fail(name):
    tasks = [task for task in EXERCISES[name].tasks.values() if task.edition == 1]
    answers = np.array([[task.answer(model) for task in tasks] for model in CLASS])
    passes = np.isclose(answers[:, None], answers, rtol=0.005, atol=0)
    others = passes[~np.eye(len(CLASS), dtype=bool)]
    assert others.mean(axis=0).max() < 0.025  # on the easiest task to copy
    assert others.mean() < 0.015
    assert not np.diagonal(passes.all(axis=2), offset=1).any()
    assert others.all(axis=1).mean() < 1e-3
