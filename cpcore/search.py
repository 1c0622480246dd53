"""A search for one change: the model, the length, the splits tried and what is known."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats, is_negligible
from cpcore.clock import is_even, steps
from cpcore.models import MODELS
from cpcore.models.base import Known, Model, Sigma
from cpcore.models.shapes import STEP
from cpcore.validation import as_series, check_counts, number, one_of, whole_number


@dataclass(frozen=True)
class Search:
    model: Model
    n: int
    min_segment: int
    known: Known
    usual_segment: int = 0
    """In the robust test a shorter segment is searched, but needs more evidence."""

    def __reduce__(self) -> tuple[object, ...]:
        """Pickled by the model's name, since its functions cannot be: results must cross processes."""
        rest = (self.n, self.min_segment, self.known, self.usual_segment)
        return _named_search, (self.model.name, self.model.shape.times, *rest)

    @property
    def first(self) -> int:
        return max(self.min_segment, self.model.shape.parameters)

    @property
    def last(self) -> int:
        return self.n - self.min_segment

    def searched(self, profile: Floats) -> Floats:
        return profile[..., self.first - 1 : self.last]

    def masked(self, profile: Floats) -> Floats:
        """The profile, overwritten with NaN where τ is not searched."""
        profile[: self.first - 1] = profile[self.last :] = np.nan
        return profile

    def standardised(self) -> "Search":
        """The same search for data of mean 0 and σ = 1, which has the same null distribution."""
        sigma = 1.0 if isinstance(self.known.sigma, float) else self.known.sigma
        return replace(self, known=Known(sigma, None if self.known.mean is None else 0.0, self.known.phi))


def find_model(name: str) -> Model:
    return MODELS[one_of(name, "model", tuple(MODELS))]


def timed(model: Model, clock: Floats | None) -> Model:
    return model if clock is None or model.at_times is None or is_even(clock) else model.at_times(clock)


def _named_search(model: str, clock: Floats | None, *rest: Any) -> Search:
    return Search(timed(find_model(model), clock), *rest)


def make_search(
    n: int,
    model: str,
    min_segment: int | None,
    sigma: Sigma = None,
    mean: float | None = None,
    phi: float | None = None,
    times: ArrayLike | None = None,
) -> Search:
    """Check the arguments that describe a search."""
    chosen = find_model(model)
    for name, value in (("sigma", sigma), ("mean", mean), ("phi", phi)):
        if value is not None and name not in chosen.options:
            takers = ", ".join(other.name for other in MODELS.values() if name in other.options)
            raise ValueError(f"{name} does not apply to the {model} model; leave it out, or use: {takers}.")
    if isinstance(sigma, str):
        one_of(sigma, "sigma, if not a number or None,", ("mad",))
    elif sigma is not None:
        sigma = number(sigma, "sigma", 0)
        number(sigma, "sigma", 1e-110, 1e110)
    known = Known(
        sigma,
        None if mean is None else number(mean, "mean", -1e100, 1e100),
        None if phi is None else number(phi, "phi", -1, 1),
    )
    n = whole_number(n, "n", 0)
    needed = chosen.least_length + sum(
        name in chosen.options and not isinstance(getattr(known, name), float) for name in ("sigma", "phi")
    )
    if n < needed:
        raise ValueError(
            f"The series is too short: the {model} model needs at least {needed} observations, and n is {n}."
        )
    least = chosen.least_segment
    segment = least if min_segment is None else whole_number(min_segment, "min_segment", least)
    if 2 * segment > n:
        raise ValueError(
            f"min_segment={segment} needs at least {2 * segment} observations, and n is {n}; "
            f"use {n // 2} or less."
        )
    clock = None if times is None else steps(times, n)
    if clock is not None and chosen.at_times and np.count_nonzero(np.diff(clock)) < 2:
        raise ValueError(
            f"The {model} model needs at least 3 different times; give more, or leave times out."
        )
    return Search(timed(chosen, clock), n, segment, known)


def planned_search(
    n: int, model: str, min_segment: int | None, sigma: Sigma, mean: float | None, phi: float | None
) -> Search:
    """A search with no data yet. Here σ defaults to 1, which models without a σ pass over."""
    if sigma == 1 and "sigma" not in find_model(model).options:
        sigma = None
    return make_search(n, model, min_segment, sigma, mean, phi).standardised()


def has_variation(x: Floats, model: Model) -> bool:
    # A stretch from the start settles it at once for any ordinary series.
    parts = (x[:64], x) if model.shape.times is None else (x,)
    return any(not is_negligible(model.shape.flatten(part), part) for part in parts)


def observed_profile(x: Floats, search: Search) -> Floats:
    if search.model.counts:
        check_counts(x, search.model.name)
    if not has_variation(x, search.model):
        return search.masked(np.zeros(search.n - 1))
    return search.masked(search.model.profile(x, search.known))


def lr_profile(
    x: ArrayLike,
    model: str = "mean",
    *,
    min_segment: int | None = None,
    sigma: Sigma = None,
    mean: float | None = None,
    phi: float | None = None,
    times: ArrayLike | None = None,
) -> Floats:
    """Twice the log likelihood ratio of a change after each observation, against no change.

    Entry τ − 1 is LR_τ, for the split `x[:τ]`, `x[τ:]`; it is NaN where τ is not searched. `sigma` is a
    known standard deviation, `None` to estimate it, or "mad". `mean` and `phi` are estimated unless given.
    `times` are numbers or datetime64 values, in order; only the slope model depends on them.
    """
    values = as_series(x)
    return observed_profile(values, make_search(len(values), model, min_segment, sigma, mean, phi, times))


def cusum(x: ArrayLike) -> Floats:
    """C_τ = √(τ(n−τ)/n) |mean before − mean after|, for τ from 1 to n − 1."""
    values = as_series(x)
    make_search(len(values), "mean", None, 1.0)
    return np.abs(STEP.contrasts(STEP.flatten(values)))
