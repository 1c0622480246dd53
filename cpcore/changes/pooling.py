"""A long series is fitted through the means of about a thousand cells, which are cut at its plain steps."""

import math
from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats, Ints, centre, shocks
from cpcore.changes.data import Data
from cpcore.changes.evidence import fit_whole
from cpcore.changes.fit import Fit, staircase
from cpcore.changes.result import Evidence

CELLS = 1_000  # about one for each pixel of a chart, so what the cells blur could not be seen
LEAST_VARIANCE = 1e-9  # of a step's square, so that a step with no noise round it has a finite LR


def apart(places: Ints, others: Ints, gap: int) -> Ints:
    """The places that have none of the sorted `others` within the gap."""
    others_near = others.searchsorted(places + gap) - others.searchsorted(places - gap)
    return np.compress(others_near == 0, places)


def cells_of(data: Data, bounds: Ints, width: int) -> Data:
    """The weighted means between the bounds, most of which are `width` observations apart."""
    starts, counts = bounds[:-1], np.diff(bounds)
    weights = np.add.reduceat(data.prior_weights, starts)
    means = np.add.reduceat(data.prior_weights * data.tame, starts) / weights

    mean_times = np.add.reduceat(data.timeline.clock, starts) / counts
    middles = data.timeline[starts + counts // 2]  # which give the calendar's phases
    timeline = replace(middles, clock=mean_times, step=width * data.timeline.span / data.n, dates=None)
    assumptions = replace(data.assumptions, outliers=False)  # a cell that stands out is an episode
    marked = data.marked[starts + counts // 2]
    return Data(means, means, timeline, assumptions, data.log, precision=weights / width, marked=marked)


def fit_pooled(data: Data, cuts: Ints) -> Fit:
    """The fit of the cells' means, carried back to the observations."""
    width = math.ceil(data.n / CELLS)
    sliver = width // 2  # a remainder this small is rounded into the cell beside it
    regular = np.arange(0, data.n - sliver, width)
    bounds = np.union1d(apart(regular, cuts, sliver), [0, *cuts, data.n])
    cells = replace(cells_of(data, bounds, width), cuts=tuple(bounds.searchsorted(cuts).tolist()))
    fit = fit_whole([cells])

    cell_steps = staircase([*fit.of_kind("level"), *fit.marked], cells.n)
    gradual = _joined_lines(cells, fit.trend - cell_steps, data.timeline.clock)
    seasonal = _joined_lines(cells, fit.seasonal, data.timeline.clock)
    residuals = data.tame - seasonal - gradual - np.repeat(cell_steps, np.diff(bounds))
    events = tuple(
        _placed_step(event, bounds, residuals) if event.kind == "level" else _placed_mid_cell(event, bounds)
        for event in fit.events
    )
    marked = tuple(replace(step, tau=int(bounds[step.tau]), taus=bounds[step.taus]) for step in fit.marked)

    trend = gradual + staircase([*(event for event in events if event.kind == "level"), *marked], data.n)
    noise = centre(data.tame - seasonal - trend) * np.sqrt(data.precision)
    return replace(
        fit,
        trend=trend,
        seasonal=seasonal,
        shocks=shocks(noise),
        is_outlier=data.values != data.tame,
        events=events,
        rival_steps=tuple(bounds[list(fit.rival_steps)].tolist()),
        own_step=None,  # those weights were the cells'
        marked=marked,
        further_step=fit.further_step._replace(taus=bounds[fit.further_step.taus]),
    )


def _joined_lines(cells: Data, values: Floats, clock: Floats) -> Floats:
    """At each time of the clock, the lines that join the cells' values, carried on beyond the end cells."""
    times = np.pad(cells.timeline.clock, 1, "reflect", reflect_type="odd")
    heights = np.pad(values, 1, "reflect", reflect_type="odd")
    return np.asarray(np.interp(clock, times, heights))


def _placed_mid_cell(event: Evidence, bounds: Ints) -> Evidence:
    """A bend or a change in swing, with its τ counted in observations, at the middle of its cell."""
    taus = (bounds[:-2] + bounds[1:-1]) // 2 + 1
    return replace(event, tau=int(taus[event.tau - 1]), taus=taus)


def _placed_step(step: Evidence, bounds: Ints, residuals: Floats) -> Evidence:
    """A step, moved to the best observation in the cells on either side, with a finer profile there.

    Let r be the values less the level before a step of size δ. Putting the step one value later adds
    ((r − δ)² − r²)/σ² = δ(δ − 2r)/σ² to its LR.
    """
    cell, size = step.tau, step.size
    rows = np.arange(bounds[cell - 1], bounds[cell + 1])
    from_level_before = residuals[rows] + size * (rows >= bounds[cell])
    variance = residuals[rows].var() + LEAST_VARIANCE * size**2
    lrs = np.cumsum(size - 2 * from_level_before)[:-1] * size / variance
    fine_profile = np.maximum(lrs - lrs.max() + step.profile[cell - 1], 0)  # with the cells' LR at its peak

    coarse_taus, fine_taus = bounds[1:-1], rows[1:]
    taus = np.concatenate([coarse_taus[: cell - 1], fine_taus, coarse_taus[cell:]])
    profile = np.concatenate([step.profile[: cell - 1], fine_profile, step.profile[cell:]])
    return replace(step, tau=int(fine_taus[lrs.argmax()]), taus=taus, profile=profile)
