"""A first account on one scale: its spikes, seasons, spread and rough layout, all chosen by one criterion."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from cpcore.arrays import TINY, Floats, Ints, mad, rounding_error, sample, shocks
from cpcore.changes.cells import Cells, make_cells, plain_jumps
from cpcore.changes.choices import Choices
from cpcore.changes.layout import Layout, fit_layout, fit_lines
from cpcore.changes.noise_scale import NoiseScale, fit_scale, sparse_scale, steady_scale
from cpcore.changes.partition import partitions
from cpcore.changes.polish import polish
from cpcore.changes.season import Season, fit_season, likely_period, recurring, refine_period, standstills
from cpcore.robustness.drift import cell_starts
from cpcore.robustness.rare import MOST_EVENTS
from cpcore.robustness.spikes import despike

MOST_SEASONS = 2  # a week and a year, say
OUTLIER_PARAMETERS = 3
LONGEST_BURST = 20
FEW_CYCLES = 15  # with fewer, a season and the changes are easily taken for each other
MOST_MOVED = 16  # breaks; more are tracing a curve, and are not worth moving to suit a season


@dataclass(frozen=True, eq=False)
class Sketch:
    logged: bool
    raw: Floats
    """The series, on this scale."""
    clock: Floats
    choices: Choices
    seasons: tuple[Season, ...]
    y: Floats
    """The same without its seasons and spikes."""
    outliers: Ints
    scale: NoiseScale
    cells: Cells
    layouts: list[Layout]
    """The best of levels and the best of lines, the better first."""
    trend: Floats

    @cached_property
    def seasonal(self) -> Floats:
        return sum((season.values for season in self.seasons), np.zeros_like(self.raw))

    @cached_property
    def criterion(self) -> float:
        """BIC, with the Jacobian that makes the two scales comparable."""
        n, relative = len(self.y), (self.y - self.trend) / self.scale.values
        floor = rounding_error(self.raw.min(), self.raw.max()) * 1e4 + 1e-120
        spread = max(float(np.sqrt(np.mean(np.square(shocks(relative))))), floor)
        jacobian = float(np.sum(self.y)) if self.logged else 0.0
        parameters = self.layouts[0].parameters + self.scale.parameters + self.logged
        parameters += sum(season.parameters for season in self.seasons) + OUTLIER_PARAMETERS * len(
            self.outliers
        )
        return float(
            2 * (n * np.log(spread) + np.log(self.scale.values).sum() + jacobian)
            + self.cells.price * parameters
        )

    def without_faint_seasons(self, residuals: Floats) -> "Sketch":
        kept = tuple(s for s in self.seasons if self.choices.period or s.stands_out(residuals, self.clock))
        faint = sum(season.values for season in self.seasons if season not in kept)
        return replace(self, seasons=kept, y=self.y + faint)


def _cleaned(y: Floats, clock: Floats, choices: Choices) -> tuple[Floats, Ints]:
    if not choices.outliers:
        return y, np.zeros(0, dtype=np.intp)
    cleaned, spikes = despike(y, clock)
    if not in_bursts(len(spikes), len(y)):
        return cleaned, spikes
    # Where spikes are the series' habit, a run of them is only a longer one.
    smooth = ndimage.median_filter(cleaned, LONGEST_BURST * 2 + 1)
    wild = np.abs(cleaned - smooth) > np.quantile(np.abs(y - cleaned)[spikes], 0.05)
    return np.where(wild, smooth, cleaned), np.union1d(spikes, np.flatnonzero(wild))


def in_bursts(spikes: int, n: int) -> bool:
    return spikes >= max(20, n / 50)


def _search(
    y: Floats, clock: Floats, scale: NoiseScale, choices: Choices
) -> tuple[Cells, list[Layout], Floats]:
    cells = make_cells(y, clock, scale.values, cell_starts(len(y), plain_jumps(y)))
    found = partitions(cells, choices.phis[::3], choices.trend)
    layouts = sorted(found, key=lambda layout: fit_layout(cells, layout, choices.phis).criterion(cells))
    return cells, layouts, fit_lines(cells, layouts[0]).at(clock)


def _searched_again(sketch: Sketch) -> Sketch:
    cells, layouts, trend = _search(sketch.y, sketch.clock, sketch.scale, sketch.choices)
    return replace(sketch, cells=cells, layouts=layouts, trend=trend)


def _with_season(plain: Sketch, period: float, trend: Floats) -> Sketch:
    """Fits the season and the trend in turn, starting from this `trend`."""
    sketch, clock, price = plain, plain.clock, plain.cells.price
    rest = plain.raw - plain.seasonal
    y = plain.y.copy()
    seasonal_spikes = recurring(plain.outliers, clock, period)
    y[seasonal_spikes] = rest[seasonal_spikes]
    running = ~standstills(plain.raw, clock, period)  # an outage has no season
    for last in (False, True):
        if plain.choices.period is None:
            period = refine_period(y - trend, clock, period, price)
        season = fit_season(y - trend, clock, running * plain.scale.values**-2, period, price)
        season = replace(season, values=running * season.values)
        cleaned, outliers = _cleaned(rest - season.values, clock, plain.choices)
        sketch = _searched_again(
            replace(plain, seasons=(*plain.seasons, season), y=cleaned, outliers=outliers)
        )
        hopeless = sketch.criterion > plain.criterion + 3 * price and not season.stands_out(
            cleaned - trend, clock
        )
        long = period > clock[-1] / FEW_CYCLES
        if last or hopeless or (not long and sketch.layouts[0] == plain.layouts[0]):
            break
        y, trend = cleaned + season.values, _trend_beside(sketch, period) if long else sketch.trend
    return sketch


def _trend_beside(sketch: Sketch, period: float) -> Floats:
    """Fitted together with a long season's main harmonics, or each would lock in the other's errors."""
    angles = 2 * np.pi * sketch.cells.times / period
    orders = range(1, 1 + int(min(3, len(sketch.cells) * period / sketch.clock[-1] / 8)))
    cells = replace(
        sketch.cells, waves=tuple(wave(order * angles) for order in orders for wave in (np.cos, np.sin))
    )
    layout, choices = sketch.layouts[0], sketch.choices
    if len(layout.breaks) <= MOST_MOVED:
        layout = polish(cells, layout, choices.phis, lambda each: each.criterion(cells), choices.trend).layout
    return fit_lines(cells, layout).at(sketch.clock)


def _mere_line(sketch: Sketch) -> Floats:
    """Outages keep their own values, and do not pull it."""
    cells, still = sketch.cells, standstills(sketch.raw, sketch.clock, period=1)
    cells = replace(cells, weights=cells.weights * np.where(still[cells.starts[:-1]], 1e-3, 1))
    return np.where(still, sketch.y, fit_lines(cells, Layout(sloped=True)).at(sketch.clock))


def _with_best_season(sketch: Sketch) -> Sketch:
    clock, breaks = sketch.clock, len(sketch.layouts[0].breaks)
    # A long season is easily taken for changes, so it is also sought round a mere line.
    trends = [sketch.trend]
    if sketch.choices.period or breaks > 3:
        trends.append(_mere_line(sketch))
    if period := sketch.choices.period:
        return min((_with_season(sketch, period, trend) for trend in trends), key=lambda each: each.criterion)

    limit = 6 * mad(sample(sketch.y - sketch.trend))[0]
    softened = sketch.y + np.clip(sketch.raw - sketch.seasonal - sketch.y, -limit, limit)  # spikes may recur
    trials, tried = [sketch], None
    for trend in trends:
        period = likely_period(softened - trend, clock, sketch.cells.price)
        if period is None or any(season.covers(period, clock) for season in sketch.seasons):
            continue
        cycles = clock[-1] / period
        # Changes can have swallowed a season only if there is about one to a cycle.
        if trend is not sketch.trend and (
            breaks < min(cycles - 2, 8) or (period == tried and cycles > FEW_CYCLES)
        ):
            continue
        trial, tried = _with_season(sketch, period, trend), period
        if trial.seasons[-1].stands_out(trial.y - trial.trend, clock):
            trials.append(trial)
    return min(trials, key=lambda trial: trial.criterion)


def draw_sketch(x: Floats, clock: Floats, logged: bool, choices: Choices) -> Sketch:
    raw = np.log(np.maximum(x, x[x > 0].min() / 1e3)) if logged else x  # only a spike can be at or below 0
    y, outliers = _cleaned(raw, clock, choices)
    scale = steady_scale(len(x), logged)
    sketch = Sketch(logged, raw, clock, choices, (), y, outliers, scale, *_search(y, clock, scale, choices))
    for _ in range(0 if choices.season is False else 1 if choices.period else MOST_SEASONS):
        sketch, previous = _with_best_season(sketch), sketch
        if sketch is previous:
            break

    fitted = sketch.trend + sketch.seasonal
    level = np.exp(fitted) if logged else fitted if y.min() >= 0 else None
    residuals = sketch.y - sketch.trend
    typical, least = np.median(sample(y)), 1e-7 * np.ptp(y) + TINY
    if (
        typical in (y.min(), y.max())
        and np.count_nonzero(y != typical) > MOST_EVENTS
        and residuals.std() > least
    ):
        scale = sparse_scale(fitted - typical)
    elif mad(sample(residuals))[0] > least:
        scale = fit_scale(shocks(residuals), level, logged, sketch.cells.price)
    return _searched_again(replace(sketch, scale=scale)) if scale.parameters else sketch
