"""What yield along the tunnel would add to the hoop strain. The solvers leave it out.

In plane strain the axial stress would pass σθ by δ = (1 − 2ν)(p0 − σr) − (1 − ν)f, which falls
outward. Bringing it back to σθ takes a plastic strain of δ/E. With k = 1 + β, that adds

    (β − ν − νβ)/E · ∫ δ·exp(kx) dx,    as far as δ is above 0.

Where f has one slope, dδ/dx and df/dx are both multiples of f, so parts give the integral exactly.
A curved envelope keeps its true width and takes the slope of its chord, which errs high.
"""

import numpy as np

from tunnelkit.mechanics.arrays.batch import anywhere, clip, fmin
from tunnelkit.mechanics.arrays.checks import Array
from tunnelkit.mechanics.elastic import yielded_modulus
from tunnelkit.mechanics.problem import Rock
from tunnelkit.mechanics.strength.custom import Sampled
from tunnelkit.mechanics.strength.envelopes import TINY, Ends, Envelope, Line

# Every case pays for this, and it only sets a caveat. So its logarithm and its exponential are in
# single precision, for which a line needs a slope of at least this.
_LEAST_SLOPE = 1e-4


def axial_flow(
    rock: Rock,
    beta: Array,
    in_situ: Array,
    strength: Envelope | Sampled,
    stresses: Ends,
    ends: Ends | None = None,
    seepage: Array | None = None,
) -> Array:
    """At the inner side of a yielded ring, with these radial `stresses` on its two sides.

    `strength` is net of any `seepage` force, and `ends` is its f at those stresses, if known. For
    softening rock, the inner side's strength is the weakest, and so gives an upper bound.
    """
    inner, outer = stresses
    least, most = ends or map(strength.deviator, stresses)
    nu = rock.with_residual_poisson.poisson
    rest = 1 - nu
    ratio = (rest - nu) / rest
    first = ratio * (in_situ - inner) - least  # δ/(1 − ν), as is `integral`
    if seepage is not None:
        first = first - seepage
    if not anywhere(first > 0):
        return 0.0

    # σr rises by `rise` across the `width` in which δ is above 0.
    first, rise = clip(first, 0.0), outer - inner
    if isinstance(strength, Line):
        slope = strength.slope - (1 - _LEAST_SLOPE)
        rise = fmin(rise, first / (ratio + slope))
        width = np.log(np.float32(1 + slope * rise / least)) / slope
    else:
        slope = (most - least) / (rise + TINY)
        for _ in range(2):  # each chord comes closer
            rise = fmin(rise, first / (ratio + slope))
            most = strength.deviator(outer := inner + rise)
            slope = (most - least) / (rise + TINY)
        width = strength.span(inner, outer, (least, most))
    k = 1 + beta
    share, growth = (ratio + slope) / (k + slope), np.exp(np.float32(k * width))
    integral = (first + share * least) * (growth - 1) / k - share * rise * growth
    return (beta * rest - nu) * rest / yielded_modulus(rock) * integral
