"""A long series is freed of its short seasons, pooled into cells cut at its plain steps, and then fitted."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore import engine
from cpcore.arrays import Bools, Floats, Ints, centre, sample_rows, shocks
from cpcore.changes import seasons
from cpcore.changes.data import Data
from cpcore.changes.events import PLAIN_STEP, plain_steps
from cpcore.changes.fit import Fit, fit_whole, staircase
from cpcore.changes.model import best
from cpcore.changes.result import Evidence
from cpcore.changes.search import first_model, improve
from cpcore.clock import periods

LONGEST, CELLS = 2_500, 1_000  # the most values that are fitted one by one, and the cells for more
MOST_STEPS = 40  # in one fit, whose time grows as their square; a series with more is taken in parts


def _rows(data: Data, rows: Ints | slice, step: float = 1.0) -> Data:
    timeline, assumptions = replace(data.timeline[rows], step=step), replace(data.assumptions, season=False)
    return replace(data[rows], timeline=timeline, assumptions=assumptions)


def fit_series(scales: list[Data]) -> Fit:
    """The fit of a series of any length, on the best of its scales."""
    if (data := scales[0]).n < 4 or not np.ptp(data.tame):  # nothing to fit but a constant
        zeros, wild = np.zeros(data.n), data.values != data.tame
        return Fit(data.log, zeros + np.median(data.tame), zeros, zeros, wild, zeros > 0)
    if data.n <= LONGEST:
        return fit_whole(scales)
    if len(scales) > 1:
        thinned = (_rows(each, sample_rows(data.n, CELLS), data.timeline.span / CELLS) for each in scales)
        data = scales[best(*(improve(first_model(each)) for each in thinned)).data.log]
    (data, seasonal, found, holidays), cuts = without_short_seasons(data), np.arange(0)
    for window in (3, *(each for each in (12, 48, 192) if each < data.n / CELLS)):
        new = plain_steps(data.tame, window, data.floor, 1.3 * PLAIN_STEP)  # higher, among so many places
        cuts = np.union1d(cuts, _apart(new, cuts, window))
    fit = _in_parts(data, cuts) if len(cuts) > MOST_STEPS else _pooled(data, cuts)
    return replace(fit, seasonal=fit.seasonal + seasonal, periods=(*found, *fit.periods), holidays=holidays)


def _apart(places: Ints, others: Ints, gap: int) -> Ints:
    return np.compress(others.searchsorted(places + gap) == others.searchsorted(places - gap), places)


def without_short_seasons(data: Data) -> tuple[Data, Floats, list[float], Bools]:
    """The data less the seasons that cells would blur; those seasons, as means; their periods; holidays."""
    timeline, given, longest = data.timeline, data.assumptions.period, 16 * data.timeline.span / CELLS
    seasonal, found, holidays = np.zeros(data.n), list[float](), np.zeros(data.n, dtype=bool)
    expected = [period for period in periods.expected_periods(timeline, given) if period <= longest]
    while data.assumptions.season is not False and len(found) < 4:
        adjusted, searched = data.tame - seasonal, not expected
        moves = np.diff(adjusted, prepend=adjusted[0])
        period = expected.pop(0) if expected else [*periods.likely_periods(timeline, moves, longest), 1][0]
        gains = periods.harmonic_gains(periods.periodogram(timeline, moves), period, int(period / 2))
        pays = (gains - 2 * data.price).clip(0).sum() > (1 + seasons.SEARCHED * searched) * data.price
        if period == given or (pays and (not searched or periods.is_new(timeline, period, found))):
            detrended = adjusted - ndimage.uniform_filter1d(adjusted, round(period))
            part = centre(periods.means_by_phase(timeline, detrended, period))
            if searched and len(plain_steps(adjusted - part, 3, data.floor)) > timeline.span / period / 2:
                break  # the peak came from steps that only roughly keep time
            seasonal, found = seasonal + part, [*found, period]
        elif searched:
            break
    if data.assumptions.season is not False and timeline.days is not None and timeline.year:
        errors = seasons.anomalies(data.values - seasonal)
        year = seasons.find_holidays(timeline, timeline.year, errors, data.floor)
        for rows in seasons.holiday_rows(timeline, year):
            seasonal[rows & ~holidays] += errors[rows].mean()
            holidays |= rows
    tame = np.where(holidays, data.values, data.tame) - seasonal
    rest = replace(data.assumptions, season=None) if given in found else data.assumptions
    return (
        replace(data, values=data.values - seasonal, tame=tame, assumptions=rest),
        seasonal,
        found,
        holidays,
    )


def _in_parts(data: Data, cuts: Ints) -> Fit:
    """The fits of the parts between every so many steps, joined. The most typical gives the process."""
    groups = np.array_split(cuts, -(-len(cuts) // MOST_STEPS))
    # Not midway between two steps, where a step that was missed would be.
    bounds, fits, events = [0, *(int(3 * a[-1] + b[0]) // 4 for a, b in pairwise(groups)), data.n], [], []
    for (start, stop), own in zip(pairwise(bounds), groups, strict=True):
        with engine.stage(start / data.n, stop / data.n):
            part = _rows(data, slice(start, stop))
            fits.append(fit_whole([part]) if part.n <= LONGEST else _pooled(part, own - start))
        events += [replace(each, tau=each.tau + start, taus=each.taus + start) for each in fits[-1].events]
    typical = sorted(fits, key=lambda fit: fit.firm_drift)[len(fits) // 2]
    trend, seasonal, noise, wild = np.hstack([(f.trend, f.seasonal, f.shocks, f.wild) for f in fits])
    typical = replace(typical, trend=trend, seasonal=seasonal, shocks=noise, wild=wild > 0)
    return replace(typical, events=tuple(events), hidden=sum(fit.hidden for fit in fits), lone=None)


def cells_of(data: Data, bounds: Ints, width: int) -> Data:
    """The weighted means between the bounds, most of which are `width` observations apart."""
    starts, counts, step = bounds[:-1], np.diff(bounds), width * data.timeline.span / data.n
    weights, sums, times = (
        np.add.reduceat(each, starts)
        for each in (data.prior_weights, data.prior_weights * data.tame, data.timeline.clock)
    )
    cells = replace(data.timeline[starts + counts // 2], clock=times / counts, step=step, days=None)
    assumptions = replace(data.assumptions, outliers=False)  # a cell that stands out is an episode
    return Data(sums / weights, sums / weights, cells, assumptions, data.log, weights / width)


def _pooled(data: Data, cuts: Ints) -> Fit:
    """The fit of the cells' means, carried back to the observations."""
    n, clock, width = data.n, data.timeline.clock, -(-data.n // CELLS)
    bounds = np.union1d(_apart(np.arange(0, n - width // 2, width), cuts, width // 2), [0, *cuts, n])
    cells, counts = cells_of(data, bounds, width), np.diff(bounds)
    fit = replace(fit_whole([replace(cells, cuts=tuple(bounds.searchsorted(cuts).tolist()))]), weighted=None)

    def between(values: Floats) -> Floats:  # joined lines through the cells, carried on to the ends
        xs, ys = np.pad([cells.timeline.clock, values], ((0, 0), (1, 1)), "reflect", reflect_type="odd")
        return np.asarray(np.interp(clock, xs, ys))

    steps = staircase(fit.of_kind("level"), cells.n)
    gradual, seasonal = between(fit.trend - steps), between(fit.seasonal)
    residuals = data.tame - seasonal - gradual - np.repeat(steps, counts)
    fit = replace(fit, events=tuple(_placed(event, bounds, residuals) for event in fit.events))
    trend = gradual + staircase(fit.of_kind("level"), n)
    noise = shocks(centre(data.tame - seasonal - trend) * np.sqrt(data.precision))
    return replace(fit, trend=trend, seasonal=seasonal, shocks=noise, wild=data.values != data.tame)


def _placed(event: Evidence, bounds: Ints, residuals: Floats) -> Evidence:
    """The event, counted in observations. A step is moved to the best one in the cells on either side."""
    cell, taus, profile = event.tau, bounds[1:-1], event.profile
    if event.kind != "level":  # a bend is at the middle of its cell
        taus = (bounds[:-2] + taus) // 2 + 1
        return replace(event, tau=int(taus[cell - 1]), taus=taus)
    rows = np.arange(bounds[cell - 1], bounds[cell + 1])
    raised = residuals[rows] + event.size * (rows >= bounds[cell])
    local = np.cumsum(event.size - 2 * raised)[:-1] / (residuals[rows].var() / event.size + 1e-9 * event.size)
    taus = np.r_[taus[: cell - 1], rows[1:], taus[cell:]]
    profile = np.r_[profile[: cell - 1], (local - local.max() + profile[cell - 1]).clip(0), profile[cell:]]
    return replace(event, tau=int(rows[1 + local.argmax()]), taus=taus, profile=profile)
