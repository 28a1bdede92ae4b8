"""The rock and the tunnel: everything that a solution depends on."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from tunnelkit.mechanics.arrays.batch import Parameters
from tunnelkit.mechanics.arrays.checks import Array, Range, between, non_negative, positive, require
from tunnelkit.mechanics.arrays.functions import UserFunction
from tunnelkit.mechanics.caveats import warn_if_radians
from tunnelkit.mechanics.strength.criteria import RADIANS, flow_root
from tunnelkit.mechanics.strength.custom import CustomStrength
from tunnelkit.mechanics.strength.parameters import (
    ACUTE_ANGLE,
    HoekBrown,
    LinearStrength,
    Strength,
)

# Constants that breaking cannot raise. Friction and mb may rise, as they do in spalling rock.
BONDING = ("cohesion", "ucs", "s")
_OWN_MAJOR_STRESS = [kind.major_stress for kind in (LinearStrength, HoekBrown, CustomStrength)]
_DILATION_AT = "a confining stress of {:g} MPa and a plastic shear strain of {:g}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Rock(Parameters):
    """An isotropic rock mass. Each number may be an array, and they broadcast.

    peak: strength at first yield.
    residual: strength of the broken rock. Omitted, the rock is perfectly plastic.
    modulus: Young's modulus E of the rock mass [MPa]; not the shear modulus.
    poisson: Poisson's ratio ν.
    dilation: the dilation angle ψ [degrees], or a function that gives it from the confining
        stress [MPa] and the plastic shear strain.
    residual_modulus: Young's modulus in the yielded zone [MPa]. Omitted, there is no damage.
    softening_strain: the plastic shear strain εθ − εr at which strength reaches residual.
        Each strength constant falls linearly with it. Omitted or 0, the drop is sudden.
    softening_curve: a function for a fall that is not linear. From the share of `softening_strain`
        that has passed, it gives the share of the fall. Any that is left at 1 is then sudden.
    residual_poisson: Poisson's ratio in the yielded zone. Omitted, it does not change.
    """

    peak: Any  # each a `Strength`; callers that know which kind read its constants
    residual: Any = None
    modulus: Array
    poisson: Array
    dilation: Array = 0.0
    residual_modulus: Array = None
    softening_strain: Array = None
    softening_curve: Any = None
    residual_poisson: Array = None

    RANGES: ClassVar = {
        "modulus": positive("MPa"),
        "poisson": between(0, 0.5),
        "dilation": ACUTE_ANGLE,
        "residual_modulus": positive("MPa"),
        "softening_strain": non_negative(),
        "residual_poisson": between(0, 0.5),
    }
    _beta: ClassVar[Array] = None  # set only on the solver's own copy, to work it out once

    def __post_init__(self) -> None:
        for name, strength in (("peak", self.peak), ("residual", self.broken)):
            if not isinstance(strength, Strength):
                raise ValueError(
                    f"{name} is {strength!r:.60}, but must be a MohrCoulomb, a HoekBrown, "
                    "a criterion(...) or a CustomStrength"
                )
            if type(strength).major_stress not in _OWN_MAJOR_STRESS:
                raise ValueError(
                    f"{name} is a {type(strength).__name__}, whose own major_stress the solver "
                    f"would not use: give CustomStrength({name}.major_stress)"
                )
        if callable(self.dilation):
            self._adopt("dilation", ACUTE_ANGLE, _DILATION_AT)
        if self.softening_curve is not None:
            self._adopt("softening_curve", between(0, 1), "{:g} of the softening strain")
        super().__post_init__()
        if not callable(self.dilation):
            warn_if_radians("dilation", self.dilation, up_to=0.99)
        if (damaged := self.residual_modulus) is not None:
            rule = "at most modulus"
            require(damaged <= self.modulus, "residual_modulus", damaged, rule, self.modulus)
        for name in BONDING:
            if hasattr(self.peak, name) and hasattr(self.residual, name):
                peak, left = getattr(self.peak, name), getattr(self.residual, name)
                require(left <= peak, f"residual {name}", left, f"at most the peak {name}", peak)
        if self.softening_strain is not None or self.softening_curve is not None:
            self._check_softening()

    def _adopt(self, name: str, allowed: Range, place: str) -> None:
        if not isinstance(function := getattr(self, name), UserFunction):
            vars(self)[name] = UserFunction(function, name, allowed, place)

    def _check_softening(self) -> None:
        if self.softening_strain is None:
            raise ValueError("softening_curve needs a softening_strain, at which the curve ends")
        if (curve := self.softening_curve) is not None:
            shares = np.linspace(0, 1, 33).reshape(-1, *[1] * len(curve.shape))
            if (falls := np.argwhere(np.diff(curve(shares), axis=0) < -1e-9)).size:
                raise ValueError(
                    f"softening_curve falls after {shares.flat[falls[0, 0]]:g} of the softening "
                    "strain, but must not fall: it is the share of the strength's fall, from 0 to 1"
                )
        if self.residual is None:
            raise ValueError("softening_strain needs a residual strength to soften to")
        kinds = [getattr(s, "name", "Hoek-Brown") for s in (self.peak, self.residual)]
        if kinds[0] != kinds[1] and CustomStrength.name not in kinds:
            raise ValueError(
                f"softening_strain needs one criterion, but peak is {kinds[0]} "
                f"and residual is {kinds[1]}"
            )

    @property
    def broken(self) -> Any:
        """The strength of fully yielded rock."""
        return self.peak if self.residual is None else self.residual

    @property
    def own_functions(self) -> str:
        """Which of the user's functions it has, in words. Empty if it has none."""
        if isinstance(self.peak, CustomStrength) or isinstance(self.residual, CustomStrength):
            return CustomStrength.name
        if callable(self.dilation):
            return "a dilation function"
        return "" if self.softening_curve is None else "a softening curve"

    @property
    def loses_stiffness(self) -> bool:
        """Whether yielded rock has elastic constants of its own."""
        return self.residual_modulus is not None or self.residual_poisson is not None

    @property
    def with_residual_poisson(self) -> Self:
        """This rock with the Poisson's ratio of its yielded zone. `damage` is the other change."""
        if self.residual_poisson is None:
            return self
        return self.unchecked(poisson=self.residual_poisson, residual_poisson=None)

    @property
    def compliance(self) -> Array:
        """1/2G = (1 + ν)/E of the intact rock [1/MPa]."""
        return (1 + self.poisson) / self.modulus

    @property
    def damage(self) -> Array:
        """E/Er: how many times more compliant the yielded rock is."""
        return 1.0 if self.residual_modulus is None else self.modulus / self.residual_modulus

    @property
    def dilation_factor(self) -> Array:
        """β, so that plastic strains obey εr + β·εθ = 0."""
        return dilation_factor(self.dilation) if self._beta is None else self._beta


def dilation_factor(angle: Array) -> Array:
    """β = (1 + sin ψ)/(1 − sin ψ) for a dilation angle ψ [degrees]."""
    return flow_root(angle) ** 2


def dilation_angle(factor: Array) -> Array:
    """ψ [degrees] for a dilation factor β."""
    return np.arcsin((factor - 1) / (factor + 1)) / RADIANS


@dataclass(frozen=True, eq=False)
class Tunnel(Parameters):
    """A deep circular opening. Each number may be an array, and they broadcast.

    radius: r0 [m].
    stress: the vertical in-situ stress p0 [MPa].
    support_pressure: the uniform pressure pi on the wall [MPa].
    lateral_ratio: λ, the horizontal in-situ stress over the vertical.
    """

    radius: Array
    stress: Array
    support_pressure: Array = 0.0
    lateral_ratio: Array = 1.0

    RANGES: ClassVar = {
        "radius": positive("m"),
        "stress": positive("MPa"),
        "support_pressure": non_negative("MPa"),
        "lateral_ratio": non_negative(),
    }

    @property
    def mean_stress(self) -> Array:
        """P = (1 + λ)·p0/2 [MPa]."""
        return (1 + self.lateral_ratio) / 2 * self.stress

    @property
    def shear_stress(self) -> Array:
        """Q = (1 − λ)·p0/2 [MPa]: positive where the vertical stress is the larger."""
        return (1 - self.lateral_ratio) / 2 * self.stress
