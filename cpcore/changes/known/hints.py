"""Quick looks, with no model, at what might be worth allowing for. They only suggest."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from cpcore.arrays import TINY, Floats, centre
from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions, Data
from cpcore.changes.holidays import anomalies, in_sds
from cpcore.changes.known.drivers import as_driver, driver_terms
from cpcore.changes.known.explained import is_one_step
from cpcore.clock.periods import means_by_phase

FEWEST_CYCLES = 4  # of a season, for its plain means to be mostly season
MUCH = 0.25  # of the variance of the values, or of their moves
CHANCE = 1e-4  # that the moves of any unrelated column explain so much


def _less_seasons(data: Data, values: Floats) -> Floats:
    timeline = data.timeline
    for period in sorted(timeline.cycles):
        if FEWEST_CYCLES * period <= timeline.span:
            values = values - means_by_phase(timeline, values, period)
    return values


def _data(x: ArrayLike, times: ArrayLike | None) -> Data:
    """For values that are all there, oldest first. They are in logs if those may fit."""
    series = observations(x, times, out_of=None)
    return series.scales(series.present, Assumptions(calendar=False))[-1]


def unusualness(x: ArrayLike, times: ArrayLike) -> Floats:
    """How many SDs each value is from those round it, once the short seasons are out."""
    data = _data(x, times)
    return in_sds(anomalies(_less_seasons(data, data.values)), data.floor)


def likely_drivers(
    x: ArrayLike, times: ArrayLike | None, columns: Mapping[Any, NDArray[Any]]
) -> list[Hashable]:
    """The columns that each explain much of the series, the best first.

    Any two trends explain each other, so the column's moves must also explain the series' beyond chance.
    """
    data = _data(x, times)
    shares = {
        name: _share_explained(data, regressors, len(columns)) for name, regressors in _regressors(columns)
    }
    return sorted((name for name in shares if shares[name] >= MUCH), key=shares.__getitem__, reverse=True)


def _regressors(columns: Mapping[Any, NDArray[Any]]) -> Iterator[tuple[Hashable, Floats]]:
    """Of each column that could be a driver, with NaN in its gaps."""
    for name, column in columns.items():
        with suppress(ValueError):
            driver = as_driver(name, column)
            rows = np.flatnonzero(~np.isnan(driver.values))
            terms, _ = driver_terms([driver[rows]], len(rows))
            if terms and not is_one_step(terms[0].columns[0]):  # that would be the change itself
                regressors = np.full((sum(len(term.columns) for term in terms), len(column)), np.nan)
                regressors[:, rows] = np.concatenate([term.columns for term in terms])
                yield name, regressors


def _share_explained(data: Data, regressors: Floats, tried: int) -> float:
    rows = np.flatnonzero(~np.isnan(regressors[0]))
    data = data[rows]
    y, *columns = (_less_seasons(data, each) for each in (data.values, *regressors[:, rows]))
    of_values, of_moves = _r_squared(y, np.array(columns)), _r_squared(np.diff(y), np.diff(columns))
    freedom = len(rows) - 2 - len(columns)
    if freedom < 1:
        return 0.0
    pvalue = special.betaincc(len(columns) / 2, freedom / 2, of_moves)  # the F test, in terms of R²
    return max(of_values, of_moves) if tried * pvalue < CHANCE else 0.0


def _r_squared(y: Floats, columns: Floats) -> float:
    y, design = centre(y), centre(columns).T
    explained = design @ np.linalg.lstsq(design, y)[0]
    return min(float(explained @ explained / (y @ y + TINY)), 1.0)
