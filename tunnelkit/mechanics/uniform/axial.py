"""What yield along the tunnel would add to the hoop strain. The solvers leave it out.

In plane strain the axial stress would pass σθ by δ = (1 − 2ν)(p0 − σr) − (1 − ν)f, which falls
outward. Bringing it back to σθ takes a plastic strain of δ/E. With k = 1 + β, that adds

    (β − ν − νβ)/E · ∫ δ·exp(kx) dx,    as far as δ is above 0.

Where f has one slope g, dδ/dx and df/dx are both multiples of f, so parts give the integral
exactly. A curved envelope keeps its true width and takes the slope of its chord, which errs high.
"""

import numpy as np

from tunnelkit.mechanics.arrays.batch import anywhere, clip, minimum
from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.problem import Rock
from tunnelkit.mechanics.strength.custom import Sampled
from tunnelkit.mechanics.strength.envelopes import TINY, Envelope, Line


def axial_flow(
    rock: Rock,
    beta: Array,
    in_situ: Array,
    strength: Envelope | Sampled,
    stresses: tuple[Array, Array],
    seepage: Array | None = None,
) -> Array:
    """At the inner side of a yielded ring, which has these radial `stresses` on its two sides.

    With a `seepage` force, `strength` is net of it. In softening rock it is the inner side's,
    which is the weakest, so the result is an upper bound.
    """
    nu, (inner, outer) = rock.with_residual_poisson.poisson, stresses
    rest, least = 1 - nu, strength.deviator(inner)
    ratio = (rest - nu) / rest
    first = ratio * (in_situ - inner) - least  # δ/(1 − ν), as are `last` and `integral`
    if seepage is not None:
        first = first - seepage
    if not anywhere(first > 0):
        return 0.0

    def chord(rise: Array) -> Array:
        if isinstance(strength, Line):
            return strength.slope - 1
        return (strength.deviator(inner + rise) - least) / (rise + TINY)

    # σr rises by `rise` while δ is above 0. On a curve, each chord comes closer to that.
    first, rise = clip(first, 0.0), outer - inner
    for _ in range(1 if isinstance(strength, Line) else 2):
        rise = minimum(rise, first / (ratio + chord(rise) + TINY))
    k, slope = 1 + beta, chord(rise)
    growth = np.exp(k * strength.span(inner, inner + rise))
    moment = ((least + slope * rise) * growth - least) / (slope + k)
    last = first - (ratio + slope) * rise
    integral = (last * growth - first + (ratio + slope) * moment) / k
    return (beta * rest - nu) * rest * rock.damage / rock.modulus * integral
