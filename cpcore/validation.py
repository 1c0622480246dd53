"""Argument checks. Each message names the argument and the remedy."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats


def as_series(x: ArrayLike, missing: bool = False, name: str = "x") -> Floats:
    """`x` as floats. It may hold NaN only if `missing` values are allowed."""
    if np.ma.is_masked(x):
        raise ValueError(f"{name} has masked values; drop them first.")
    try:
        if np.asarray(x).dtype.kind not in "biufO":
            raise TypeError
        values = np.asarray(x, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold real numbers only; convert or drop the other entries.") from None
    if values.ndim != 1:
        raise ValueError(f"{name} must be one series, not an array of shape {values.shape}; pass one column.")
    known = np.where(np.isnan(values), 0, values) if missing else values
    largest = max(known.max(initial=0), -known.min(initial=0))
    if not math.isfinite(largest):
        first, faulty = int(np.argmin(np.isfinite(known))), "infinite" if missing else "NaN or infinite"
        raise ValueError(f"{name} has {faulty} values (the first at index {first}); drop them first.")
    if largest and not 1e-100 < largest < 1e100:
        raise ValueError(f"{name} is of size {largest:.0e}, too extreme to square; change its units.")
    return values


def check_counts(x: Floats, model: str) -> None:
    for fault, wrong in (("negative", x < 0), ("fractional", x != np.floor(x))):
        if wrong.any():
            raise ValueError(
                f"The {model} model needs counts, but x has {fault} values such as {x[wrong][0]:.15g}; "
                "use the mean model (level) for measurements."
            )


def whole_number(value: object, name: str, low: int, high: float = math.inf) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and low <= int(value) <= high:
        return int(value)
    span = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
    raise ValueError(f"{name} must be a whole number {span}, not {value!r}.")


def number(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a float strictly between `low` and `high`."""
    if isinstance(value, Real) and not isinstance(value, bool) and low < float(value) < high:
        return float(value)
    limits = [f"{word} {end:g}" for word, end in (("above", low), ("below", high)) if math.isfinite(end)]
    raise ValueError(f"{name} must be a finite number {' and '.join(limits)}".rstrip() + f", not {value!r}.")


def numbers(values: ArrayLike, name: str) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        array = np.asarray(np.nan)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be a finite number, or an array of them.")
    return array


def flag(value: object, name: str) -> bool | None:
    if not isinstance(value, bool | np.bool_ | None):
        raise ValueError(f"{name} must be True or False, not {value!r}.")
    return None if value is None else bool(value)


def level_of_test(alpha: object) -> float:
    return number(alpha, "alpha", 1e-15, 1)


def one_of(value: str, name: str, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value
