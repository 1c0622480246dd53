"""The window's values against their forecast: how far apart they are, and how far chance could put them.

With M the mean squared error matrix of the forecast, s each cell's share of the window's mean, and k the
`excess_variance`, the test is

    t = (mean observed − mean expected) / √(k · s'Ms)

On the log scale the numerator is the log of the ratio of those means, and the denominator is over the second.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats
from cpcore.effects import doubts
from cpcore.effects.cells import Cells
from cpcore.effects.late_start import jump_before_start
from cpcore.effects.past import Past, fit_past
from cpcore.effects.placebos import placebos
from cpcore.effects.prediction import Prediction, predict
from cpcore.effects.question import LEAST_PAST, Question
from cpcore.effects.result import Basis, Effect, with_closed_times
from cpcore.effects.waiting import Outlook


def answer(question: Question) -> Effect:
    """The effect, with an entry for each of the window's values that can be used, oldest first."""
    pasts = fit_past(question)
    cells, jump_row = pasts[0].cells, None
    if tau := jump_before_start(pasts[0].model, cells.whole):
        jump_row = int(question.before[cells.first + tau * cells.width])
        if cells.known - tau < LEAST_PAST:  # too few values to set a new level, and enough to bend the old
            question = replace(question, past_stop=jump_row)
            pasts = fit_past(question)
    closed = np.count_nonzero(question.closed[question.first : question.stop])
    found = with_closed_times(compare(pasts, question), int(closed))
    basis = replace(found._basis, jump_row=jump_row, skips_jump=question.past_stop is not None)
    return replace(found, _basis=basis, _placebos=partial(placebos, question, found, answer))


def compare(pasts: list[Past], question: Question) -> Effect:
    """With the forecast of the first of the `pasts`, and the doubts of whichever rival has most."""
    past, series, during = pasts[0], question.series, question.during
    observed, cells, log = series.values[during], past.cells, past.whole.log
    counts = np.ones(len(during)) if series.trials is None else series.trials[during]
    with_drift = replace(past, model=doubts.drifting_rival(past.model))
    drifting, own, *others = (predict(each, observed, counts) for each in (with_drift, *pasts))
    expected = own.expected
    baseline = float(np.average(expected, weights=counts))
    size = float(np.average(observed - expected, weights=counts))

    length, tested = len(cells.starts), drifting.past.model
    excess = max(doubts.excess_variance(tested, length), doubts.excess_in_controls(tested, cells.whole))

    def running_variances(rival: Prediction) -> Floats:
        errors = mean_squared_errors(own, rival, counts) * (excess if rival is drifting else 1)
        return _running_variances(errors, counts, cells)

    rival = max([drifting, *others], key=lambda each: running_variances(each)[-1])
    running_errors = np.sqrt(running_variances(rival))
    influence = counts * expected if log else counts
    shares = influence / influence.sum()
    running_errors /= np.cumsum(influence) + TINY
    # A skewed value is usually below its mean, and a mean of m such values by about one m-th as much.
    running_skews = own.smearing * np.cumsum(shares**2) / (np.cumsum(shares) ** 2 + TINY)
    standard_error = float(running_errors[-1])
    each_error = np.sqrt((own.variances + rival.variances + (rival.expected - expected) ** 2) / 2)
    distance = np.log(max(1 + size / baseline, TINY)) + running_skews[-1] if log else size
    freedom = doubts.freedom([own.past.model, rival.past.model], length, own.forecast.pooled_freedom)

    like_own = rival if rival.past.whole.log == log else drifting
    outlook = Outlook(own.past.model, like_own.past.model, cells.whole, question.stop - question.first)
    explained = past.explained(question)
    return Effect(
        observed=observed,
        expected=expected,
        size=size,
        total=size * float(counts.sum()),
        percent=100 * size / baseline if log or baseline > standard_error else None,
        pvalue=float(2 * special.stdtr(freedom, -abs(distance) / standard_error)),
        periods=past.periods,
        holidays=past.holidays,
        gradual=past.model.process.drifts,
        log=log,
        parts=own.parts,
        drivers=explained.contrasts,
        weights=explained.weights,
        notes=explained.notes,
        _baseline=baseline,
        _count=float(counts.sum()),
        _counts=counts,
        _error=standard_error,
        _errors=each_error / (expected + TINY) if log else each_error,
        _running_errors=running_errors,
        _skew=float(running_skews[-1]),
        _smearing=own.smearing,
        _running_skews=running_skews,
        _freedom=freedom,
        _past_freedom=own.forecast.freedom,
        _relative_error=outlook.relative_error,
        _basis=Basis(explained, past.fitted(question)),
    )


def mean_squared_errors(own: Prediction, rival: Prediction, counts: Floats) -> Floats:
    """M = (σ²C + σ²ᵣCᵣ + dd')/2: for our own forecast, if the rival's, d away, is as likely right."""
    apart = own.past.cells.means(rival.expected - own.expected, counts)
    return (own.covariance + rival.covariance + np.outer(apart, apart)) / 2


def _running_variances(errors: Floats, counts: Floats, cells: Cells) -> Floats:
    """Given M: that of the error in the window's first value, in the sum of its first two, and so on."""
    of_cells = cells.sums(counts)
    products = errors * np.outer(of_cells, of_cells)
    at_cell_ends = products.cumsum(axis=0).cumsum(axis=1).diagonal()
    return np.asarray(
        np.interp(np.cumsum(counts), np.append(0, of_cells.cumsum()), np.append(0, at_cell_ends))
    )
