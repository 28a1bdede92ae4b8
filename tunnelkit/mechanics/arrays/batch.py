"""Parameter sets whose fields broadcast, and their evaluation in blocks that fit the cache."""

import math
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Self

import numpy as np

from tunnelkit.mechanics.arrays.checks import Array, Mask, Range, checked

BLOCK = 16384


class Parameters:
    """Base of the frozen dataclasses that users fill in. `RANGES` lists the numeric fields."""

    RANGES: ClassVar[dict[str, Range]] = {}

    def __post_init__(self) -> None:
        fields = self.__dict__
        for name, allowed in self.RANGES.items():
            value = fields[name]
            if type(value) is float and allowed.low < value < allowed.high:
                continue  # the usual case, which needs no call
            if value is None and getattr(type(self), name, ...) is None:
                continue  # omitted, as it is by default
            if isinstance(value, Parameters):
                continue  # a function in place of a number
            fields[name] = checked(name, value, allowed)
        if any(self.arrays()):  # one case is about 3% quicker without the call
            common_shape(self)

    def arrays(self, prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
        """The name and value of each field that is an array, nested ones too."""
        found = []
        for name, value in self.__dict__.items():
            if value is None or type(value) is float:
                continue
            if type(value) is np.ndarray:
                found.append((prefix + name, value))
            elif isinstance(value, Parameters):
                found += value.arrays(f"{prefix}{name}.")
        return iter(found)

    def unchecked(self, **changes: Any) -> Self:
        """A copy with some fields replaced by values that are known to be valid."""
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, **changes)
        return copy

    def mapped(self, change: Callable[[np.ndarray], Array]) -> Self:
        """An unchecked copy with `change` applied to each field that is an array."""
        return self.unchecked(**{k: _mapped(v, change) for k, v in self.__dict__.items()})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, vars(other)[name]) for name, value in vars(self).items()
        )

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))


def _mapped(value: Any, change: Callable[[np.ndarray], Array]) -> Any:
    if type(value) is np.ndarray:
        return change(value)
    return value.mapped(change) if isinstance(value, Parameters) else value


def common_shape(*groups: Parameters, **values: Array) -> tuple[int, ...]:
    """The shape that all the fields broadcast to."""
    arrays: list[tuple[str, np.ndarray]] = []
    for group in groups:
        arrays += group.arrays()
    for name, value in values.items():
        if type(value) is np.ndarray:
            arrays.append((name, value))
    if not arrays:
        return ()
    try:
        return np.broadcast_shapes(*(array.shape for _, array in arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays)
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None


def select(inputs: Any, shape: tuple[int, ...], cases: int | slice | np.ndarray) -> Any:
    """The given cases (an index, slice or index array) of `inputs`, flattened from `shape`."""

    def pick(array: np.ndarray) -> Array:
        if array.shape == shape and array.flags.c_contiguous:
            return array.reshape(-1)[cases]
        return np.broadcast_to(array, shape).flat[cases]

    return _mapped(inputs, pick)


def in_blocks(
    formula: Callable[..., tuple[Array, ...]], shape: tuple[int, ...], *inputs: Any
) -> tuple[Array, ...]:
    """`formula(*inputs)`, a block of cases at a time. Scalars in, Python numbers out.

    Overflow and division by zero are how the formulas reach `inf` where there is no
    equilibrium, so NumPy is not to report them: the caveats do.
    """
    with np.errstate(all="ignore"):
        if not shape:
            return tuple(map(_plain, formula(*inputs)))
        size = math.prod(shape)
        results: list[np.ndarray] = []
        for start in range(0, max(size, 1), BLOCK):
            block = slice(start, start + BLOCK)
            parts = formula(*(select(value, shape, block) for value in inputs))
            results = results or [np.empty(size, np.result_type(part)) for part in parts]
            for result, part in zip(results, parts, strict=True):
                result[block] = part
    return tuple(result.reshape(shape) for result in results)


def _plain(number: Array) -> Array:
    return float(number) if isinstance(number, float) else np.asarray(number).item()


def anywhere(condition: Mask) -> bool:
    """`np.any`, without its microseconds of overhead on a scalar."""
    return bool(condition.any() if type(condition) is np.ndarray else condition)


def everywhere(condition: Mask) -> bool:
    """`np.all`, likewise."""
    return bool(condition.all() if type(condition) is np.ndarray else condition)


def where(condition: Mask, if_true: Array, if_false: Array) -> Array:
    """`np.where`, without its microseconds of overhead on a scalar."""
    if type(condition) is np.ndarray:
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false


def fmin(first: Array, second: Array) -> Array:
    """`np.fmin`, without its microseconds of overhead on scalars."""
    if type(first) is np.ndarray or type(second) is np.ndarray:
        return np.fmin(first, second)
    return np.float64(second if second < first or first != first else first)


def fmax(first: Array, second: Array) -> Array:
    """`np.fmax`, likewise."""
    if type(first) is np.ndarray or type(second) is np.ndarray:
        return np.fmax(first, second)
    return np.float64(second if second > first or first != first else first)


def clip(value: Array, low: float, high: float = math.inf) -> Array:
    """`np.clip`, without its microseconds of overhead on a scalar."""
    if type(value) is np.ndarray:
        return np.maximum(value, low) if high == math.inf else value.clip(low, high)
    return np.float64(low if value < low else high if value > high else value)
