"""Rock strength as users state it: cohesion and friction, or the Hoek-Brown constants."""

import math
import re
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from tunnelkit.mechanics.arrays.batch import Parameters, common_shape
from tunnelkit.mechanics.arrays.checks import (
    Array,
    Range,
    between,
    checked,
    non_negative,
    positive,
    require,
    unknown_choice,
)
from tunnelkit.mechanics.caveats import warn_if_radians
from tunnelkit.mechanics.strength.criteria import CRITERIA, FRICTIONLESS, RADIANS
from tunnelkit.mechanics.strength.custom import CustomStrength
from tunnelkit.mechanics.strength.envelopes import Curve, Line

ACUTE_ANGLE = Range(0, 90, "degrees", low_allowed=True)
FIELD_RANGES = {"gsi": between(0, 100), "mi": positive(), "disturbance": between(0, 1)}


@dataclass(frozen=True, eq=False)
class LinearStrength(Parameters):
    """One of the eleven criteria σ1 = ξσ3 + Y. `criterion` makes one from its name."""

    cohesion: Array
    friction: Array
    name: str = "MC"
    b: Array = 0.5

    RANGES: ClassVar = {
        "cohesion": non_negative("MPa"),
        "friction": ACUTE_ANGLE,
        "b": between(0, 1),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        limit = CRITERIA[self.name].friction_limit
        if limit < 90:
            rule = f"at least 0 and below {limit:.4g} degrees for the {self.name} criterion"
            require(self.friction < limit, "friction", self.friction, rule)
        warn_if_radians("friction", self.friction, up_to=math.pi / 2)

    def envelope(self) -> Line:
        return CRITERIA[self.name].line(self.cohesion, self.friction, self.b)

    @property
    def slope(self) -> Array:
        """ξ, the rise of σ1 with σ3."""
        return self.envelope().slope

    @property
    def intercept(self) -> Array:
        """Y, the unconfined strength in plane strain [MPa]."""
        return self.envelope().intercept

    def major_stress(self, minor_stress: Array) -> Array:
        """σ1 at yield under a confinement σ3 [MPa]."""
        return _major_stress(self, minor_stress)


@dataclass(frozen=True, eq=False)
class MohrCoulomb(LinearStrength):
    """Mohr-Coulomb strength, from `cohesion` c [MPa] and the angle of `friction` φ [degrees].

    >>> round(float(MohrCoulomb(cohesion=1, friction=30).slope), 6)
    3.0
    """

    name: str = field(default="MC", init=False, repr=False)
    b: Array = field(default=0.5, init=False, repr=False)

    RANGES: ClassVar = {name: LinearStrength.RANGES[name] for name in ("cohesion", "friction")}

    @classmethod
    def from_line(cls, slope: Array, intercept: Array) -> Self:
        """The strength whose envelope is σ1 = `slope`·σ3 + `intercept`."""
        return cls(intercept / (2 * np.sqrt(slope)), np.arcsin((slope - 1) / (slope + 1)) / RADIANS)

    @classmethod
    def fit(cls, minor: Array, major: Array) -> Self:
        """The least-squares line through triaxial tests: σ1 (`major`) against σ3 (`minor`) [MPa].

        >>> round(MohrCoulomb.fit([0, 5, 10], [20, 35, 50]).friction, 6)
        30.0
        """
        slope, intercept = _regression(minor, major, power=1)
        require(intercept >= 0, "the fitted unconfined strength", intercept, "at least 0 MPa")
        return cls.from_line(1 + slope, intercept)


@dataclass(frozen=True, eq=False)
class HoekBrown(Parameters):
    """Hoek-Brown strength, σ1 = σ3 + σci·(mb·σ3/σci + s)^a.

    `ucs` is σci, the uniaxial strength of the intact rock [MPa]. a = 0.5 is the original criterion.
    mb = 0 gives a strength that does not rise with confinement, as is used for spalling rock.
    """

    ucs: Array
    mb: Array
    s: Array
    a: Array = 0.5

    RANGES: ClassVar = {
        "ucs": positive("MPa"),
        "mb": non_negative(),
        "s": between(0, 1),
        "a": Range(0, 1),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        require((self.mb > 0) | (self.s > 0), "mb", self.mb, "above 0 where s is 0")

    @classmethod
    def from_gsi(cls, ucs: Array, gsi: Array, mi: Array, disturbance: Array = 0) -> Self:
        """From the Geological Strength Index, the intact constant mi and the disturbance D.

        The relations are Hoek, Carranza-Torres and Corkum's, taken from Eq 12 of Huang, Li and Wei.

        >>> round(HoekBrown.from_gsi(ucs=150, gsi=75, mi=25).mb, 2)
        10.24
        """
        gsi = checked("gsi", gsi, FIELD_RANGES["gsi"])
        mi = checked("mi", mi, FIELD_RANGES["mi"])
        disturbance = checked("disturbance", disturbance, FIELD_RANGES["disturbance"])
        common_shape(gsi=gsi, mi=mi, disturbance=disturbance)
        return cls(
            ucs=ucs,
            mb=mi * np.exp((gsi - 100) / (28 - 14 * disturbance)),
            s=np.exp((gsi - 100) / (9 - 3 * disturbance)),
            a=1 / 2 + (np.exp(-gsi / 15) - np.exp(-20 / 3)) / 6,
        )

    @classmethod
    def fit(cls, minor: Array, major: Array) -> Self:
        """Intact rock (s = 1, a = 0.5) from triaxial tests: σ3 (`minor`) and σ1 (`major`) [MPa].

        It is the regression of (σ1 − σ3)² = mi·σci·σ3 + σci² on σ3. The result's `mb` is mi.

        >>> round(HoekBrown.fit([0, 3, 8], [10, 23, 38]).mb, 6)
        10.0
        """
        slope, intercept = _regression(minor, major, power=2)
        rule = "above 0 MPa²: add tests at a lower confinement"
        require(intercept > 0, "the fitted square of the unconfined strength", intercept, rule)
        return cls(ucs=math.sqrt(intercept), mb=slope / math.sqrt(intercept), s=1.0)

    def envelope(self) -> Curve:
        return Curve(self.ucs, self.mb, self.s, self.a)

    def major_stress(self, minor_stress: Array) -> Array:
        """σ1 at yield under a confinement σ3 [MPa]."""
        return _major_stress(self, minor_stress)


Strength = LinearStrength | HoekBrown | CustomStrength


def modulus_share(gsi: Array, disturbance: Array) -> Array:
    """Hoek and Diederichs' modulus of the rock mass, over that of the intact rock."""
    return 0.02 + (1 - disturbance / 2) / (1 + np.exp((60 + 15 * disturbance - gsi) / 11))


def triaxial_tests(minor: Array, major: Array) -> tuple[np.ndarray, np.ndarray]:
    """σ3 and σ1 of each test, as checked arrays."""
    minor, major = (
        checked(*pair, Range(unit="MPa")) for pair in (("minor", minor), ("major", major))
    )
    if np.ndim(minor) != 1 or np.shape(minor) != np.shape(major):
        raise ValueError(
            f"minor has shape {np.shape(minor)} and major {np.shape(major)}, "
            "but must be two lists with one stress for each test"
        )
    require(major > minor, "major", major, "above that test's minor stress", minor)
    return minor, major


def _regression(minor: Array, major: Array, power: int) -> tuple[float, float]:
    """The slope and the intercept of (σ1 − σ3)^power against σ3."""
    minor, major = triaxial_tests(minor, major)
    if (count := np.unique(minor).size) < 2:
        raise ValueError(f"minor has {count} different stresses, but a fit needs at least 2")
    values = (major - minor) ** power
    fitted = np.polyfit(minor, values, 1)
    slope, intercept = np.where(abs(fitted) < 1e-12 * values.max(), 0.0, fitted).tolist()
    rule = "at least 0: in these tests σ1 − σ3 falls as the confinement rises"
    require(slope >= 0, "the fitted slope", slope, rule)
    return slope, intercept


def _major_stress(strength: Strength, minor_stress: Array) -> Array:
    minor_stress = checked("minor_stress", minor_stress, Range(unit="MPa"))
    return minor_stress + strength.envelope().deviator(minor_stress)


def _spelling(name: str) -> str:
    """A name without its case, punctuation or optional words."""
    optional = r"generali[sz]ed|criterion|theory|stress|(?<=scribe)d\b|[\W_]"
    return re.sub(optional, "", name.lower())


_SHORT_NAMES = {
    _spelling(name): short for short, entry in CRITERIA.items() for name in (short, entry.full_name)
} | {"ust05": "UST", "mises": "VM", "middledruckerprager": "MDP"}


def short_name(name: str) -> str:
    """The key in `CRITERIA` for a criterion's short or full name, in any letter case."""
    try:
        return _SHORT_NAMES[_spelling(str(name))]
    except KeyError:
        names = [*CRITERIA, *(entry.full_name for entry in CRITERIA.values())]
        raise unknown_choice("criterion", name, names) from None


def criterion(
    name: str, cohesion: Array, friction: Array | None = None, *, b: Array | None = None
) -> LinearStrength:
    """Any of the eleven linear criteria, by its short or full name.

    `cohesion` [MPa] and `friction` [degrees] are the Mohr-Coulomb constants of a triaxial test.
    Tresca and von Mises ignore the friction. `b`, from 0 to 1, is the weight of the intermediate
    stress in the unified strength theory, and 0.5 if omitted.

    >>> float(criterion("Tresca", cohesion=2).intercept)
    4.0
    """
    short = short_name(name)
    if b is not None and short != "UST":
        raise ValueError(f"b belongs to the UST criterion alone, but the criterion is {short}")
    if friction is None and short in FRICTIONLESS:
        friction = 0
    if short == "MC":
        return MohrCoulomb(cohesion, friction)
    return LinearStrength(cohesion, friction, short, 0.5 if b is None else b)
