"""The fit of a series of any length. A long one is freed of its short seasons, and then pooled or split."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cpcore import engine
from cpcore.arrays import Ints, sample_rows
from cpcore.changes.data import SHORTEST_SEGMENT, Data
from cpcore.changes.evidence import fit_whole
from cpcore.changes.fit import Fit
from cpcore.changes.known.estimates import given_holidays
from cpcore.changes.known.long_series import without_known
from cpcore.changes.marks.steps import marked_step
from cpcore.changes.plain_steps import NARROWEST_WINDOW, plain_steps
from cpcore.changes.pooling import CELLS, apart, fit_pooled
from cpcore.changes.result import Evidence
from cpcore.changes.search import explanations
from cpcore.changes.short_seasons import short_seasons
from cpcore.changes.short_series import with_trend_only_if_shown

SHORTEST = 2 * SHORTEST_SEGMENT  # values: the fewest that can hold a step
LONGEST = 2_500  # values that are fitted one by one, which takes a few seconds: nearly seven years of days
MOST_STEPS = 40  # in one fit, whose time grows as their square; a series with more is taken in parts
PART_END = 0.25  # of the way to the next cut: not midway, where a step that was missed would most likely be
WIDER_WINDOWS = (12, 48, 192)  # for plain steps. Each is four times the last, so sees steps of half the size
LONG_PLAIN_STEP = 6.5  # standard errors, which noise passes once in ten billion places


def fit_series(scales: list[Data]) -> Fit:
    """The fit on the best of the scales."""
    plain = scales[0]
    if plain.n < SHORTEST or plain.is_constant:
        return _fit_constant(plain)
    if plain.n <= LONGEST:
        return fit_whole(with_trend_only_if_shown(scales))

    data, estimates = without_known(_best_scale(scales), plain.n)
    seasons = short_seasons(data)
    cuts = _cuts(seasons.adjusted)
    if len(cuts) > MOST_STEPS:
        fit = _fit_in_parts(seasons.adjusted, cuts)
    else:
        fit = fit_pooled(seasons.adjusted, cuts)
    return replace(
        fit,
        seasonal=fit.seasonal + seasons.seasonal,
        periods=seasons.periods + fit.periods,
        on_holiday=seasons.on_holiday | given_holidays(estimates, plain.n),
        found_holidays=seasons.found_holidays,
        estimates=estimates,
    )


def _fit_constant(data: Data) -> Fit:
    return Fit(
        log=data.log,
        trend=np.full(data.n, np.median(data.tame)),
        seasonal=np.zeros(data.n),
        shocks=np.zeros(data.n),
        is_outlier=data.values != data.tame,
        on_holiday=np.zeros(data.n, dtype=bool),
        marked=tuple(marked_step(data, tau, 0.0, data.floor, data.freedom) for tau in data.marked.taus),
    )


def _part(data: Data, rows: Ints | slice, step: float = 1.0, period: float | None = None) -> Data:
    """Those rows, usually `step` apart. Unless a period is given, no season is sought in them."""
    part = data[rows]
    timeline = replace(part.timeline, step=step)
    return replace(part, timeline=timeline, assumptions=replace(data.assumptions, season=period or False))


def _best_scale(scales: list[Data]) -> Data:
    """By the search on a sample of the values. Their means would not show how the noise depends on scale."""
    if len(scales) == 1:
        return scales[0]
    plain, logged = scales
    rows, step = sample_rows(plain.n, CELLS), plain.timeline.span / CELLS
    with engine.stage(0, 0):  # the progress bar is kept for the fit itself
        chosen, *_ = explanations([_part(data, rows, step) for data in scales])
    return logged if chosen.data.log else plain


def _cuts(data: Data) -> Ints:
    """The τ of the marks and of the plain steps. The narrowest window that sees a step places it best."""
    cell_width = data.n / CELLS
    windows = [NARROWEST_WINDOW, *(window for window in WIDER_WINDOWS if window < cell_width)]
    cuts = np.arange(0)
    for window in windows:
        seen = plain_steps(data.tame, data.floor, window, LONG_PLAIN_STEP)
        cuts = np.union1d(cuts, apart(seen, cuts, window))
    return np.union1d(cuts, np.array(data.marked.taus, dtype=np.intp))


def _fit_in_parts(data: Data, cuts: Ints) -> Fit:
    """The fits of parts with few enough steps, joined."""
    groups = np.array_split(cuts, math.ceil(len(cuts) / MOST_STEPS))
    ends = [int(earlier[-1] + PART_END * (later[0] - earlier[-1])) for earlier, later in pairwise(groups)]
    inside = np.setdiff1d(np.arange(data.n), data.marked.taus)  # a marked change must be within one part
    bounds = [0, *inside[inside.searchsorted(ends)].tolist(), data.n]

    fits = []
    for start, stop in pairwise(bounds):
        own_cuts = cuts[(start < cuts) & (cuts < stop)]
        part = _part(data, slice(start, stop), period=data.assumptions.period)
        with engine.stage(start / data.n, stop / data.n):
            fit = fit_whole([part]) if part.n <= LONGEST else fit_pooled(part, own_cuts - start)
        fits.append(_counted_from(start, fit))
    return _joined(fits)


def _counted_from(start: int, fit: Fit) -> Fit:
    """The fit of a part, with its τ counted in the whole series."""

    def moved(events: tuple[Evidence, ...]) -> tuple[Evidence, ...]:
        return tuple(replace(each, tau=each.tau + start, taus=each.taus + start) for each in events)

    further_step = fit.further_step._replace(taus=fit.further_step.taus + start)
    return replace(fit, events=moved(fit.events), marked=moved(fit.marked), further_step=further_step)


def _joined(fits: list[Fit]) -> Fit:
    """The parts end to end. The process is that of a part which sides with the majority about drift."""
    typical = sorted(fits, key=lambda fit: fit.firm_drift)[len(fits) // 2]
    return replace(
        typical,
        trend=np.concatenate([fit.trend for fit in fits]),
        seasonal=np.concatenate([fit.seasonal for fit in fits]),
        shocks=np.concatenate([fit.shocks for fit in fits]),
        is_outlier=np.concatenate([fit.is_outlier for fit in fits]),
        events=tuple(event for fit in fits for event in fit.events),
        lone=None,
        rival_steps=(),
        marked=tuple(step for fit in fits for step in fit.marked),
        further_step=typical.further_step._replace(
            taus=np.concatenate([fit.further_step.taus for fit in fits]),
            lrs=np.concatenate([fit.further_step.lrs for fit in fits]),
        ),
    )
