"""The default solver. Its times include building and checking the rock and the tunnel."""

import tracemalloc
from functools import partial

import numpy as np
from minelab.underground_mining.convergence_confinement import ground_reaction_curve

import tunnelkit as tk
from benchmarks import baselines
from benchmarks.timing import Row, best_time

MILLION = 1_000_000
GROUND = [(2e3, 2e4), (0.15, 0.35), (0, 15), (2, 6), (10, 40), (0, 1)]  # E, ν, ψ, r0, p0, pi
MOHR_COULOMB = [(1, 5), (30, 45), (0.2, 1), (20, 30), *GROUND]
HOEK_BROWN = [(50, 150), (1.5, 8), (0.002, 0.05), (0.5, 0.55)]
HOEK_BROWN += [(30, 50), (0.5, 1.5), (0, 0.002), (0.52, 0.62), *GROUND]


def sample(ranges, size):
    random = np.random.default_rng(0)
    return [random.uniform(low, high, size) for low, high in ranges]


def solved(peak, broken, modulus, poisson, dilation, *tunnel, **options):
    large_strain, ratio = options.pop("large_strain", False), options.pop("lateral_ratio", 1.0)
    options.setdefault("residual", broken)
    rock = tk.Rock(peak=peak, modulus=modulus, poisson=poisson, dilation=dilation, **options)
    result = tk.solve(rock, tk.Tunnel(*tunnel, ratio), large_strain=large_strain, warn=False)
    return result.critical_pressure, result.plastic_radius, result.wall_displacement


def mohr_coulomb(*inputs, **options):
    return solved(tk.MohrCoulomb(*inputs[:2]), tk.MohrCoulomb(*inputs[2:4]), *inputs[4:], **options)


def hoek_brown(*inputs, **options):
    return solved(tk.HoekBrown(*inputs[:4]), tk.HoekBrown(*inputs[4:8]), *inputs[8:], **options)


def by_quadrature(*inputs):
    return baselines.nested_quadrature(inputs[:4], inputs[4:8], *inputs[8:])


def arrays():
    straight, curved = sample(MOHR_COULOMB, MILLION), sample(HOEK_BROWN, MILLION)
    np.testing.assert_allclose(
        mohr_coulomb(*straight), baselines.bare_mohr_coulomb(*straight), 1e-9
    )
    found = np.transpose(hoek_brown(*curved))
    for case in np.flatnonzero(found[:, 0] > curved[-1])[:30]:
        np.testing.assert_allclose(found[case], by_quadrature(*(v[case] for v in curved)), 1e-8)

    bare = best_time(partial(baselines.bare_mohr_coulomb, *straight))
    linear, general = (
        best_time(partial(mohr_coulomb, *straight)),
        best_time(partial(hoek_brown, *curved)),
    )
    peer = best_time(
        partial(ground_reaction_curve, 0.5, 15.0, 30.0, 10.0, 50.0, 2.0, 5700.0), calls=20000
    )
    against = "The bare NumPy closed form"
    yield Row("A million brittle Mohr-Coulomb cases", linear, against, bare, 1.5)
    yield Row("A million brittle generalized Hoek-Brown cases", general, against, bare, 8)
    yield Row("The same, per case", general / MILLION, "minelab 0.1.1 in a loop", peer)

    many = sample(MOHR_COULOMB, 10 * MILLION)
    seconds = best_time(partial(mohr_coulomb, *many), 3)
    yield Row("Ten million Mohr-Coulomb cases", seconds, "One million", linear, 11)
    tracemalloc.start()
    results = sum(part.nbytes for part in mohr_coulomb(*many))
    extra = (tracemalloc.get_traced_memory()[1] - results) / 1e6
    tracemalloc.stop()
    yield Row("Their memory beyond inputs and results", extra, "The allowance", 200, unit="MB")


def large_strain():
    size = MILLION // 5
    straight, curved = sample(MOHR_COULOMB, size), sample(HOEK_BROWN, size)
    small = best_time(partial(hoek_brown, *curved))
    for name, solver, inputs in (
        ("Mohr-Coulomb", mohr_coulomb, straight),
        ("Hoek-Brown", hoek_brown, curved),
    ):
        large = best_time(partial(solver, *inputs, large_strain=True))
        yield Row(
            f"200,000 {name} cases in large strain", large, "Small-strain Hoek-Brown", small, 3
        )


def scalar():
    case = 30.0, 1.7, 0.0039, 0.55, 30.0, 0.85, 0.0019, 0.6, 5700.0, 0.25, 10.0, 2.0, 15.0, 0.0
    np.testing.assert_allclose(hoek_brown(*case), by_quadrature(*case), 1e-8)
    ours, nested = (
        best_time(partial(hoek_brown, *case), calls=500),
        best_time(partial(by_quadrature, *case)),
    )
    yield Row("One generalized Hoek-Brown case", ours, "Nested quad and brentq", nested, 1 / 50)


def softening():
    peak, residual, limit, ground = (
        (1.0, 30.0),
        (0.7, 22.0),
        0.008,
        (10000.0, 0.25, 3.75, 3.0, 20.0),
    )
    pressures = np.linspace(0, 20, 200)

    def ours():
        return mohr_coulomb(*peak, *residual, *ground, pressures, softening_strain=limit)[2]

    def loop(rings):
        ring = partial(baselines.ring_loop, peak, residual, limit, *ground)
        return np.array([ring(pressure, rings) for pressure in pressures.tolist()])

    exact = 2 * loop(8000) - loop(4000)
    np.testing.assert_allclose(ours(), exact, 1e-3)
    rings = next(n for n in range(50, 4000, 50) if np.allclose(loop(n), exact, 1e-3, 0))
    against = f"A Python loop over the {rings} rings that 0.1% takes, at each point"
    seconds = best_time(ours, calls=20), best_time(partial(loop, rings))
    yield Row("A 200-point softening curve, to 0.1%", seconds[0], against, seconds[1], 1 / 20)


def rows() -> list[Row]:
    return [*arrays(), *large_strain(), *scalar(), *softening()]
