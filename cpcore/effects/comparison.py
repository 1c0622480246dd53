"""The window's values against their forecast: how far apart they are, and how far chance could put them.

With M the mean squared error matrix of the forecast, s each cell's share of the window's mean, and k the
`excess_variance`, the test is

    t = (mean observed − mean expected) / √(k · s'Ms)

On the log scale the numerator is the log of the ratio of those means.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, Ints
from cpcore.changes.arguments import Observations
from cpcore.changes.data import Assumptions, Data
from cpcore.changes.model import Model
from cpcore.effects.cells import Cells, as_cells
from cpcore.effects.doubts import drifting_rival, excess_variance
from cpcore.effects.forecast import Forecast, forecast
from cpcore.effects.past import fit_past, for_means, with_window_holidays
from cpcore.effects.result import Effect

LEAST_PAST = 5  # observations: a level, a slope, and three degrees of freedom for the noise
NEXT_TO_NOTHING = 0.01  # of the past's lowest value: a later value with no log is taken as a fall of 99%
LARGEST_LOG = 230  # of a forecast: log 1e100, the largest value that `as_series` accepts


def compare(series: Observations, before: Ints, during: Ints, given: Assumptions) -> Effect:
    """The effect in the rows `during`, which all have a value, as do the rows `before`."""
    model, cells = _fit(series, before, during, given)
    model, rival = for_means(model), for_means(drifting_rival(model))
    own, other = forecast(model, cells.whole), forecast(rival, cells.whole)
    log = model.data.log

    observed, expected = series.values[during], _expected(model, own, cells)
    counts = np.ones(len(during)) if series.trials is None else series.trials[during]
    baseline = float(np.average(expected, weights=counts))
    size = float(np.average(observed - expected, weights=counts))

    cell_errors = cells.sums(counts * _errors(observed, expected, log)) / cells.sums(counts)
    mean_squared_errors = _mean_squared_errors(own, other, cell_errors, model.data.floor)
    # An error in a log moves the mean in proportion to what was expected there.
    influence = counts * expected if log else counts
    shares = cells.sums(influence) / influence.sum()
    variance = shares @ mean_squared_errors @ shares * excess_variance(rival, len(shares))
    standard_error = float(np.sqrt(variance))
    distance = np.log(max(1 + size / baseline, TINY)) if log else size

    periods = tuple(season.period for season in model.seasons.terms if season.harmonics)
    return Effect(
        observed=observed,
        expected=expected,
        size=size,
        total=size * float(counts.sum()),
        percent=100 * size / baseline if log or baseline > standard_error else None,
        pvalue=float(2 * special.stdtr(own.pooled_freedom, -abs(distance) / standard_error)),
        periods=cells.periods + periods,
        holidays=cells.holidays or bool(model.seasons.on_holiday.any()),
        gradual=model.process.drifts,
        log=log,
        _baseline=baseline,
        _count=float(counts.sum()),
        _error=standard_error,
        _errors=_each_standard_error(own, other, cells),
        _freedom=own.pooled_freedom,
    )


def _fit(series: Observations, before: Ints, during: Ints, given: Assumptions) -> tuple[Model, Cells]:
    """The model of the past, and the cells of the scale that it chose."""
    wholes = [_with_window(past, series, before, during) for past in series.scales(before, given)]
    scales = [as_cells(whole, len(before)) for whole in wholes]
    if scales[0].known < LEAST_PAST:
        raise ValueError(
            f"{len(before):,} values are too few to forecast {len(during):,}; choose an earlier end."
        )
    model = fit_past([cells.past for cells in scales])
    chosen = next(cells for cells in scales if cells.whole.log == model.data.log)
    return with_window_holidays(model, chosen.whole), chosen


def _with_window(past: Data, series: Observations, before: Ints, during: Ints) -> Data:
    """The past on one scale, followed by the window on the same."""
    window = series.values[during]
    if past.log:
        window = np.log(np.maximum(window, NEXT_TO_NOTHING * np.exp(past.tame.min())))
    rows = np.append(before, during)
    return replace(
        past,
        values=np.append(past.values, window),
        tame=np.append(past.tame, window),
        timeline=series.timeline[rows],
        precision=series.precision(rows),
    )


def _expected(model: Model, own: Forecast, cells: Cells) -> Floats:
    """The forecast of each of the window's observations, in the units of x."""
    expected = cells.spread_out(own.mean) + cells.seasonal
    if not model.data.log:
        return expected
    # The exponential of a fit to logs is a median. A lognormal's mean is exp(μ + σ²/2).
    noise = model.data.y - model.trend - model.seasonal
    noise_variance = noise[model.weights.wild == 0].var() + cells.variance_within
    return np.asarray(np.exp(np.minimum(expected + noise_variance / 2, LARGEST_LOG)))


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


def _each_standard_error(own: Forecast, other: Forecast, cells: Cells) -> Floats:
    """For the band round each observation: the diagonal of M, but with σ² from the past alone."""
    cell_variances = (own.variances + other.variances + (other.mean - own.mean) ** 2) / 2
    return np.asarray(np.sqrt(cells.spread_out(cell_variances) + cells.variance_within))
