"""The window's values against their forecast: how far apart they are, and how far chance could put them.

With M the mean squared error matrix of the forecast, s each cell's share of the window's mean, and k the
`excess_variance`, the test is

    t = (mean observed − mean expected) / √(k · s'Ms)

On the log scale the numerator is the log of the ratio of those means.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats
from cpcore.changes.known.estimates import total
from cpcore.changes.known.explained import natural_parts
from cpcore.effects.cells import Cells
from cpcore.effects.doubts import drifting_rival, excess_variance
from cpcore.effects.forecast import Forecast, forecast
from cpcore.effects.late_start import jump_before_start
from cpcore.effects.past import Past, fit_past, for_means
from cpcore.effects.placebos import placebos
from cpcore.effects.question import LEAST_PAST, Question
from cpcore.effects.result import Basis, Effect, with_closed_times
from cpcore.effects.waiting import Outlook

LARGEST_LOG = 230  # of a forecast: log 1e100, the largest value that `as_series` accepts


def answer(question: Question) -> Effect:
    """The effect, with an entry for each of the window's values that can be used, oldest first."""
    past = fit_past(question)
    cells, jump_row = past.cells, None
    if tau := jump_before_start(past.model, cells.whole):
        jump_row = int(question.before[cells.first + tau * cells.width])
        if (
            cells.known - tau < LEAST_PAST
        ):  # too few values to set a new level, and enough to bend the old one
            question = replace(question, past_stop=jump_row)
            past = fit_past(question)
    found = with_closed_times(
        compare(past, question), int(question.closed[question.first : question.stop].sum())
    )
    basis = replace(found._basis, jump_row=jump_row, skips_jump=question.past_stop is not None)
    return replace(found, _basis=basis, _placebos=partial(placebos, question, found, answer))


def compare(past: Past, question: Question) -> Effect:
    cells, series, during = past.cells, question.series, question.during
    model, rival = for_means(past.model), for_means(drifting_rival(past.model))
    own, other = forecast(model, cells.whole), forecast(rival, cells.whole)
    log = model.data.log

    observed, expected = series.values[during], _expected(past, own)
    counts = np.ones(len(during)) if series.trials is None else series.trials[during]
    baseline = float(np.average(expected, weights=counts))
    size = float(np.average(observed - expected, weights=counts))

    cell_errors = cells.sums(counts * _errors(observed, expected, log)) / cells.sums(counts)
    mean_squared_errors = _mean_squared_errors(own, other, cell_errors, model.data.floor)
    mean_squared_errors *= excess_variance(rival, len(cell_errors))
    # An error in a log moves the mean in proportion to what was expected there.
    influence = counts * expected if log else counts
    running_errors = _running_standard_errors(mean_squared_errors, influence, cells)
    standard_error = float(running_errors[-1])
    distance = np.log(max(1 + size / baseline, TINY)) if log else size

    explained = past.explained(question)
    return Effect(
        observed=observed,
        expected=expected,
        size=size,
        total=size * float(counts.sum()),
        percent=100 * size / baseline if log or baseline > standard_error else None,
        pvalue=float(2 * special.stdtr(own.pooled_freedom, -abs(distance) / standard_error)),
        periods=past.periods,
        holidays=past.holidays,
        gradual=model.process.drifts,
        log=log,
        parts=_parts(past, expected),
        drivers=explained.contrasts,
        weights=explained.weights,
        notes=explained.notes,
        _baseline=baseline,
        _count=float(counts.sum()),
        _counts=counts,
        _error=standard_error,
        _errors=_each_standard_error(own, other, cells),
        _running_errors=running_errors,
        _freedom=own.pooled_freedom,
        _past_freedom=own.freedom,
        _relative_error=Outlook(model, rival, cells.whole, question.stop - question.first).relative_error,
        _basis=Basis(explained, past.fitted(question)),
    )


def _expected(past: Past, own: Forecast) -> Floats:
    """The forecast of each of the window's observations, in the units of x."""
    model, cells = past.model, past.cells
    taken_out = total(cells.estimates, past.n + len(cells.seasonal))[past.n :] + cells.seasonal
    expected = cells.spread_out(own.mean) + taken_out
    if not model.data.log:
        return expected
    # The exponential of a fit to logs is a median. A lognormal's mean is exp(μ + σ²/2).
    noise = model.data.y - model.trend - model.explained
    noise_variance = noise[for_means(model).weights.wild == 0].var() + cells.variance_within
    return np.asarray(np.exp(np.minimum(expected + noise_variance / 2, LARGEST_LOG)))


def _parts(past: Past, expected: Floats) -> dict[str, Floats]:
    """What was expected, split up. The trend is what the seasons and the known parts leave."""
    log, seasonal = past.model.data.log, past.window_seasonal()
    added = {part: estimate.values[past.n :] for part, estimate in past.estimates.items()}
    known = sum(added.values(), np.zeros(len(expected)))
    with_seasons = expected * np.exp(np.minimum(-known, LARGEST_LOG)) if log else expected - known
    trend = with_seasons * np.exp(-seasonal) if log else with_seasons - seasonal
    return {"trend": trend, "seasons": with_seasons - trend, **natural_parts(with_seasons, added, log)}


def _errors(observed: Floats, expected: Floats, log: bool) -> Floats:
    """On the scale of the fit. For logs, a form of the log ratio that is finite for a value of 0."""
    if not log:
        return observed - expected
    midpoints = (np.abs(observed) + expected) / 2
    return np.asarray((observed - expected) / midpoints)


def _mean_squared_errors(own: Forecast, other: Forecast, errors: Floats, floor: float) -> Floats:
    """M = (σ²C + σ²ᵣCᵣ + dd')/2: for our own forecast, if the rival's, d away, is as likely right."""
    apart = other.mean - own.mean
    if_own = max(own.pooled_variance(errors), floor**2) * own.covariance
    if_rival = max(other.pooled_variance(errors - apart), floor**2) * other.covariance
    return (if_own + if_rival + np.outer(apart, apart)) / 2


def _running_standard_errors(mean_squared_errors: Floats, influence: Floats, cells: Cells) -> Floats:
    """√s'Ms for the mean of the window's first observation, then of its first two, and so on."""
    shares = influence / influence.sum()
    of_cells = cells.sums(shares)
    products = mean_squared_errors * np.outer(of_cells, of_cells)
    variances = products.cumsum(axis=0).cumsum(axis=1).diagonal()  # of the sum up to each cell's end
    so_far = np.cumsum(shares)
    within_cells = np.interp(so_far, np.append(0, np.cumsum(of_cells)), np.append(0, variances))
    return np.asarray(np.sqrt(within_cells) / (so_far + TINY))


def _each_standard_error(own: Forecast, other: Forecast, cells: Cells) -> Floats:
    """For the band round each observation: the diagonal of M, but with σ² from the past alone."""
    cell_variances = (own.variances + other.variances + (other.mean - own.mean) ** 2) / 2
    return np.asarray(np.sqrt(cells.spread_out(cell_variances) + cells.variance_within))
