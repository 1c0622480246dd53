"""The window's values against their forecast: how far apart they are, and how far chance could put them."""

from dataclasses import replace

import numpy as np
from scipy import special

from cpcore.arrays import TINY, Floats, Ints
from cpcore.changes.arguments import Observations
from cpcore.changes.data import Assumptions, Data
from cpcore.effects import past
from cpcore.effects.cells import as_cells
from cpcore.effects.forecast import Forecast, forecast
from cpcore.effects.result import Effect
from cpcore.rates import precisions

LEAST_PAST = 5  # observations


def _with_window(known: Data, series: Observations, rows: Ints) -> Data:
    """The past on one scale, followed by the rest of the `rows`."""
    window = series.values[rows[known.n :]]
    if known.log:  # it may have fallen to nothing
        window = np.log(np.maximum(window, np.exp(known.tame.min()) / 100))
    precision = 1.0 if series.trials is None else precisions(series.values[rows], series.trials[rows])
    values, tame = np.append(known.values, window), np.append(known.tame, window)
    return replace(known, values=values, tame=tame, timeline=series.timeline[rows], precision=precision)


def _mean_squared_error(own: Forecast, rival: Forecast, errors: Floats, floor: float) -> tuple[Floats, int]:
    """The matrix for our `own` forecast, if it and its rival are equally likely; and its freedom."""
    apart = rival.mean - own.mean
    (variance, freedom), (rivals, _) = own.pooled(errors), rival.pooled(errors - apart)
    spread = max(variance, floor**2) * own.covariance + max(rivals, floor**2) * rival.covariance
    return (spread + np.outer(apart, apart)) / 2, freedom


def compare(series: Observations, before: Ints, during: Ints, given: Assumptions) -> Effect:
    """The effect in the rows `during`, which all have a value, as do the rows `before`."""
    wholes = (_with_window(each, series, np.append(before, during)) for each in series.scales(before, given))
    scales = {whole.log: as_cells(whole, len(before)) for whole in wholes}
    if next(iter(scales.values())).known < LEAST_PAST:
        raise ValueError(
            f"{len(before):,} values are too few to forecast {len(during):,}; choose an earlier end."
        )
    model = past.fit_past([cells.past for cells in scales.values()])
    cells, log = scales[model.data.log], model.data.log
    model = past.with_window_holidays(model, cells.whole)
    model, rival = past.for_means(model), past.for_means(past.drifting_rival(model))
    own, other = forecast(model, cells.whole), forecast(rival, cells.whole)

    observed, expected = series.values[during], cells.spread_out(own.mean) + cells.seasonal
    counts = np.ones(len(during)) if series.trials is None else series.trials[during]
    if log:  # the exponential of a fit to logs is a median, and the noise's variance raises it to a mean
        noise = (model.data.y - model.trend - model.seasonal)[model.weights.wild == 0]
        expected = np.exp(np.minimum(expected + (noise.var() + cells.within) / 2, 230))
    shares = cells.sums(counts * expected**log) / np.sum(counts * expected**log)
    # On the log scale, a form of the log ratio that stays finite if the values have fallen to nothing.
    errors = (observed - expected) / ((np.abs(observed) + expected) / 2) ** log
    errors = cells.sums(counts * errors) / cells.sums(counts)
    spread, freedom = _mean_squared_error(own, other, errors, model.data.floor)
    error = float(np.sqrt(shares @ spread @ shares * past.excess_variance(rival, len(shares))))
    # Each observation's band rests on the past alone.
    each = sum(f.squares / f.freedom * f.covariance.diagonal() for f in (own, other))
    each += (other.mean - own.mean) ** 2

    baseline, size = (float(np.average(v, weights=counts)) for v in (expected, observed - expected))
    distance = np.log(max(1 + size / baseline, TINY)) if log else size
    return Effect(
        observed=observed,
        expected=expected,
        size=size,
        total=size * float(counts.sum()),
        percent=100 * size / baseline if log or baseline > error else None,
        pvalue=float(2 * special.stdtr(freedom, -abs(distance) / error)),
        periods=(*cells.periods, *(s.period for s in model.seasons.terms if s.harmonics)),
        holidays=cells.holidays or bool(model.seasons.holidays.any()),
        gradual=model.process.drifts,
        log=log,
        _baseline=baseline,
        _count=float(counts.sum()),
        _error=error,
        _errors=np.sqrt(cells.spread_out(each / 2) + cells.within),
        _freedom=freedom,
    )
