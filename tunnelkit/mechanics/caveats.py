"""What a result must say when a valid case lies outside the model's assumptions."""

import enum
import os
import sys
import warnings
from collections.abc import Mapping
from types import FrameType
from typing import Any, overload

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array, Bits, Mask
from tunnelkit.mechanics.notices import Notice

STRAIN_LIMIT = 0.1
ERROR_LIMIT = 0.1
AXIAL_LIMIT = 0.03
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class ModelWarning(UserWarning):
    """The input is valid, but it looks like a slip or lies outside the model's assumptions."""


class NotApplicableError(ValueError):
    """The chosen method cannot solve this case. The message names one that can."""


class Caveat(enum.IntFlag):
    """The bits of `Solution.caveats`. Test for one with `result.caveats & Caveat.TENSION`."""

    NO_EQUILIBRIUM = enum.auto()
    LARGE_STRAIN = enum.auto()
    TENSION = enum.auto()
    PARTIAL_YIELD = enum.auto()
    BRITTLE_NON_UNIFORM = enum.auto()
    ROUGH_DISPLACEMENT = enum.auto()
    ROUGH_RADIUS = enum.auto()
    OVERPRESSURE = enum.auto()
    HARDENING = enum.auto()
    EXCESS_DILATION = enum.auto()
    IN_SITU_YIELD = enum.auto()
    SHEAR_BANDS = enum.auto()
    LARGE_ELASTIC_STRAIN = enum.auto()
    AXIAL_STRESS = enum.auto()
    LATE_TREATMENT = enum.auto()
    SEEPAGE_FORCE = enum.auto()  # the last bit that `flag` has room for


MESSAGES = {
    Caveat.NO_EQUILIBRIUM: "no equilibrium: the broken rock cannot stand at this support pressure",
    Caveat.LARGE_STRAIN: (
        f"wall strain is above {STRAIN_LIMIT:.0%}, beyond small-strain theory: "
        "under uniform stress, {large_strain}"
    ),
    Caveat.LARGE_ELASTIC_STRAIN: (
        f"the strain of the rock that has not yielded is above {STRAIN_LIMIT:.0%}, "
        "and even the large-strain solution takes it to be small: check the modulus"
    ),
    Caveat.TENSION: "the wall is in tension, and tensile cracking is not modelled",
    Caveat.PARTIAL_YIELD: (
        "the yielded zone does not enclose the opening, so this is approximate: {elements}"
    ),
    Caveat.BRITTLE_NON_UNIFORM: (
        "brittle rock under non-uniform stress has no smooth solution, so this is indicative only"
    ),
    Caveat.ROUGH_DISPLACEMENT: (
        f"the displacement may be more than {ERROR_LIMIT:.0%} out under this non-uniform stress: "
        "{meshes}"
    ),
    Caveat.ROUGH_RADIUS: (
        f"the plastic radius may be more than {ERROR_LIMIT:.0%} out in a yielded zone this "
        "elongated: {elements}"
    ),
    Caveat.OVERPRESSURE: (
        "the support pressure is high enough to push the wall outward, "
        "and yield in that direction is not modelled"
    ),
    Caveat.SHEAR_BANDS: (
        "shear bands may form, so no method or mesh has the one answer, and the wall may move "
        "much further: bracket it as the finite-elements page describes"
    ),
    Caveat.HARDENING: "the residual strength is above the peak strength where the rock yields",
    Caveat.EXCESS_DILATION: "the dilation angle is above the friction angle",
    Caveat.IN_SITU_YIELD: (
        "the in-situ stresses differ by more than the rock can bear, so this result has no meaning"
    ),
    Caveat.AXIAL_STRESS: (
        "near the wall the stress along the tunnel is above the hoop stress, and not the "
        "intermediate one: yield in that direction is not modelled, and may add "
        f"{AXIAL_LIMIT:.0%} or more to the displacement"
    ),
    Caveat.LATE_TREATMENT: (
        "a treated zone is solved as if it had been there before the tunnel was dug: placed behind "
        "the face it does less, so the ground will move further, at most as far as without it"
    ),
    Caveat.SEEPAGE_FORCE: (
        "the seepage force is more than some of the rock can hold, or pulls it into tension, "
        "so it may slough or flow, which is not modelled: drain it, or seal it further out"
    ),
}


def refusal(wording: str, **values: Any) -> NotApplicableError:
    """The error, as a `Notice`, so that a form can restate its advice."""
    return NotApplicableError(Notice("not applicable", wording, values))


@overload
def flag(caveat: Caveat, condition: bool) -> int: ...
@overload
def flag(caveat: Caveat, condition: Mask) -> Bits: ...
def flag(caveat: Caveat, condition: Mask) -> Bits:
    """The caveat's bit in each case where `condition` holds."""
    if type(condition) is np.ndarray:
        return condition * np.uint16(caveat) if condition.any() else 0
    return int(caveat) if condition else 0


def describe(bits: Bits, messages: Mapping[Any, str] = MESSAGES) -> tuple[Notice, ...]:
    """A notice for each bit that any case has, with the count if there are several cases."""
    several = type(bits) is np.ndarray
    present = int(np.bitwise_or.reduce(bits, axis=None) if several else bits)
    if not present:
        return ()

    def cases(bit: Any) -> str:
        return (
            f" ({np.count_nonzero(bits & bit.value)} of {np.size(bits)} cases)" if several else ""
        )

    codes = (bit for bit in sorted(messages) if present & int(bit))  # an enum's & is slow
    return tuple(Notice(bit, messages[bit], cases=cases(bit)) for bit in codes)


def warn(message: str) -> None:
    """Issue a ModelWarning that points at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    # "<string>" is where a dataclass's generated __init__ lives.
    while frame and frame.f_code.co_filename.startswith((_PACKAGE, "<string>")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


def warn_if_radians(name: str, angle: Array, up_to: float) -> None:
    """Warn if even the largest of these angles is small enough to be in radians."""
    largest = angle if type(angle) is float else angle.max(initial=0)
    if 0 < largest <= up_to:
        warn(
            f"{name} is {largest:g}, which looks like radians: angles are in degrees "
            f"({largest:g} rad is {np.degrees(largest):.3g} degrees)"
        )
