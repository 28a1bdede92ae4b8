"""Checks on numeric input, and the error that names the value, its place and the allowed range."""

import difflib
import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tunnelkit.mechanics.notices import Notice

# Each of these holds one case or an array of cases. What is always an array is an `np.ndarray`.
Array: TypeAlias = Any
"""A float or an array of floats. mypy cannot follow "scalars in, floats out", so it is `Any`."""
Mask: TypeAlias = bool | np.bool_ | NDArray[np.bool_]
"""Whether something holds, in each case."""
Bits: TypeAlias = int | np.integer | NDArray[np.integer]
"""The flags that are set, such as `Caveat` bits, in each case."""


class Range(NamedTuple):
    """The values that a field may take. Infinity and NaN are never among them."""

    low: float = -math.inf
    high: float = math.inf
    unit: str = ""
    low_allowed: bool = False
    high_allowed: bool = False

    def holds(self, value: Array) -> Mask:
        above = value >= self.low if self.low_allowed else value > self.low
        below = value <= self.high if self.high_allowed else value < self.high
        return above & below

    def __str__(self) -> str:
        limits = []
        if self.low > -math.inf:
            limits.append(f"{'at least' if self.low_allowed else 'above'} {self.low:g}")
        if self.high < math.inf:
            limits.append(f"{'at most' if self.high_allowed else 'below'} {self.high:g}")
        text = f"{' and '.join(limits)} {self.unit}".strip()
        return text if len(limits) == 2 else f"a finite number {'' if limits else 'of '}{text}"


def positive(unit: str = "") -> Range:
    return Range(0, unit=unit)


def non_negative(unit: str = "") -> Range:
    return Range(0, unit=unit, low_allowed=True)


def between(low: float, high: float, unit: str = "") -> Range:
    return Range(low, high, unit, low_allowed=True, high_allowed=True)


def checked(name: str, value: object, allowed: Range) -> Array:
    """`value` as a float or a read-only float array, or a ValueError that says what is wrong."""
    if type(value) is float or type(value) is int:
        if allowed.low < value < allowed.high or allowed.holds(value):
            return float(value)
        raise ValueError(f"{name} is {value:g}, but must be {allowed}")
    array = _as_floats(name, value, allowed)
    # NaN carries through min and max, so two passes with no temporaries find every fault.
    if array.size and not (allowed.holds(array.min()) and allowed.holds(array.max())):
        require(allowed.holds(array), name, array, str(allowed))
    if array.ndim == 0:
        return float(array)
    view = array.view()
    view.flags.writeable = False
    return view


def _as_floats(name: str, value: Any, allowed: Range) -> np.ndarray:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "fiu" or (array.dtype.kind == "O" and value is not None):
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} is {value!r:.60}, but must be numeric: {allowed}")


def require(holds: Mask, name: str, value: Array, rule: str, limit: Array | None = None) -> None:
    """Raise for the first case where `holds` is false. `limit` is that case's bound, if any."""
    if holds is True or np.all(holds):
        return
    shape = np.shape(holds)
    index = np.unravel_index(np.argmin(holds), shape)
    place = f"[{', '.join(str(i) for i in index)}]" if shape else ""
    own = None if limit is None else float(np.broadcast_to(limit, shape)[index])
    found = float(np.broadcast_to(value, shape)[index])
    wording = "{name}{place} is {value:g}, but must be {rule}" + (
        "" if own is None else " ({limit:g})"
    )
    values = {"name": name, "place": place, "value": found, "rule": rule, "limit": own}
    raise ValueError(Notice("refused", wording, values))


def check_switch(name: str, value: object) -> None:
    """Any text would count as true, and an array has no one truth."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} is {value!r:.60}, but must be True or False")


def unknown_choice(name: str, value: object, choices: Iterable[str]) -> ValueError:
    """The error for a word that is not one of `choices`, with the nearest that is."""
    known = list(choices)
    nearest = difflib.get_close_matches(str(value), known, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return ValueError(f"{name} is {value!r}, but must be one of: {', '.join(known)}.{hint}")
