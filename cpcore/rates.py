"""Successes out of trials: the rates, and how much each should count."""

import numpy as np
from numpy.typing import ArrayLike

from cpcore.arrays import Floats, sample_rows
from cpcore.validation import as_series

SPOILED = 4.0  # SDs: a larger difference between neighbours counts as no larger


def as_rates(successes: Floats, out_of: ArrayLike) -> tuple[Floats, Floats]:
    """The rates, with NaN where there were no trials, and the trials. One number serves for every value."""
    trials = as_series(np.full(len(successes), out_of) if np.ndim(out_of) == 0 else out_of, True, "out_of")
    if len(trials) != len(successes):
        raise ValueError(
            f"out_of must have one entry for each of the {len(successes)} values, not {len(trials)}."
        )
    if (wrong := (trials < 0) | ((trials > 0) & ((successes < 0) | (successes > trials)))).any():
        at = int(wrong.argmax())
        raise ValueError(
            f"x must lie between 0 and out_of, but at index {at} it is {successes[at]:g} out of "
            f"{trials[at]:g}; check which is which."
        )
    if not (trials > 0).any():
        raise ValueError("out_of has no value above 0, so there is no rate; pass the numbers of trials.")
    return successes / np.where(trials > 0, trials, np.nan), trials


def precisions(rates: Floats, trials: Floats) -> Floats:
    """Each rate's relative weight, if its variance is the binomial's, p(1 − p)/trials, plus a constant.

    The constant is what a day's own conditions add, however many its trials. It is fitted to the differences
    between neighbours, which drift hardly touches, and of which a step or a spike spoils one or two.
    """
    overall, rows = np.average(rates, weights=trials), sample_rows(len(rates) - 1)
    binomial = (overall * (1 - overall) or 1) / trials  # at 0 or 1 nothing varies, and any variance will do
    squares, pairs = np.diff(rates)[rows] ** 2, (binomial[1:] + binomial[:-1])[rows]

    def deviance(extra: float) -> float:
        return float(
            np.sum(np.log(pairs + 2 * extra) + np.minimum(squares / (pairs + 2 * extra), SPOILED**2))
        )

    variances = binomial + min(np.geomspace(binomial.min() / 100, max(binomial.max(), 1), 100), key=deviance)
    return np.asarray(np.exp(np.log(variances).mean()) / variances)
