"""Seasons: the period from the periodogram, and the pattern from as many harmonics as pay their way."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, linalg, ndimage, optimize

from cpcore.arrays import TINY, Floats, Ints, centre, lag_one, sample_rows
from cpcore.clock import ticks

LEAST_CYCLES = 2.2
PLAIN_CYCLES = 6  # with so many, a season must be as large as the noise
MOST_HARMONICS, SCORED_HARMONICS = 150, 24
PHASES = 4_096  # into which a cycle is cut when it is no whole number of steps


@dataclass(frozen=True, eq=False)
class Season:
    period: float
    values: Floats
    parameters: float
    """What it costs in the criterion."""

    def stands_out(self, residuals: Floats, clock: Floats) -> bool:
        """Slow noise swings a few times by chance, so the fewer the cycles, the plainer each must be."""
        return bool(self.values.std() > PLAIN_CYCLES * self.period / (clock[-1] + 1) * residuals.std())

    def covers(self, period: float, clock: Floats) -> bool:
        """Whether that period is one of this season's harmonics, or only a slow change in their strength."""
        harmonic = max(round(self.period / period), 1)
        return bool(abs(1 / period - harmonic / self.period) < 3 / clock[-1])


def _parameters(period: float | Floats, harmonics: int | Ints) -> Floats:
    """Once a season is there at all, further harmonics are likely, and cost less than BIC would charge."""
    return np.asarray(2.5 + (period % 1 > 0) + 0.75 * (harmonics + np.minimum(harmonics, 2)))


def _phases(clock: Floats, period: float) -> tuple[Ints, int]:
    if period == round(period) and period <= PHASES and not (clock[:1000] % 1).any():
        return ticks(clock) % int(period), int(period)
    return ticks(clock * (PHASES / period)) % PHASES, PHASES


def _quasi_differences(residuals: Floats, clock: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Freed of lag-1 memory, which would otherwise pass for a long season, and their weights."""
    adjacent = np.diff(clock, prepend=clock[0] - 2) == 1
    phi = float(np.clip(lag_one(centre(residuals)), 0, 0.99)) if adjacent.mean() > 0.6 else 0.0
    return residuals - phi * np.roll(residuals, 1), weights * adjacent if phi else weights


def _regress(
    z: Floats, weights: Floats, folding: tuple[Ints, int], period: float, most: int
) -> tuple[Floats, Floats, Floats]:
    """For nested fits of 1, 2, … harmonics: the sums of squares left, and a triangular system to solve."""
    phases, count = folding
    seen, sums = np.bincount(phases, weights, count), np.bincount(phases, weights * z, count)
    orders = np.arange(max(min(most, int(period / 2), int(np.count_nonzero(seen)) // 2), 1) + 1)
    # The products of two harmonics are sums of others, so one FFT of the counts gives them all.
    moments, totals = np.conj(fft.fft(seen)), np.conj(fft.fft(sums))[orders]
    plus, minus = (moments[(orders[:, np.newaxis] + sign * orders) % count] / 2 for sign in (1, -1))
    blocks = np.array(
        [[(minus + plus).real, (plus - minus).imag], [(plus + minus).imag, (minus - plus).real]]
    )
    gram = blocks.transpose(2, 0, 3, 1).reshape(2 * len(orders), -1)
    lower = np.linalg.cholesky(gram + 1e-9 * seen.sum() * np.eye(len(gram)))
    parts = linalg.solve_triangular(lower, np.column_stack([totals.real, totals.imag]).ravel(), lower=True)
    total = float(np.sum(weights * z * z))
    return np.maximum(total - np.cumsum(parts**2)[3::2], 1e-8 * total + TINY), lower, parts


def fit_season(residuals: Floats, clock: Floats, weights: Floats, period: float, price: float) -> Season:
    """The pattern in `residuals`, which are the series less its trend."""
    n = len(residuals)
    phases, count = _phases(clock, period)
    z, kept = _quasi_differences(residuals, clock, weights)
    left = _regress(z, kept, (phases, count), period, min(MOST_HARMONICS, max(n // 4, 1)))[0]
    orders = np.arange(1, len(left) + 1)
    used = int(np.argmin(n * np.log(left) + price * _parameters(period, orders))) + 1
    # The order is chosen on the quasi-differences, and the pattern fitted to the residuals themselves.
    _, lower, parts = _regress(residuals, weights, (phases, count), period, used)
    cosines, sines = linalg.solve_triangular(lower.T, parts).reshape(-1, 2)[1:].T
    spectrum = np.zeros(count, dtype=np.complex128)
    spectrum[1 : len(cosines) + 1] = cosines - 1j * sines
    values = (fft.ifft(spectrum).real * count)[phases]
    return Season(period, values, float(_parameters(period, used)))


def recurring(spikes: Ints, clock: Floats, period: float) -> Ints:
    """Those that come at the same place in most cycles, and so are the season's own."""
    if len(spikes) < 3:
        return spikes[:0]
    phases = ticks(clock % period)
    shares = np.bincount(phases[spikes], minlength=phases.max() + 1) / np.maximum(np.bincount(phases), 4)
    return spikes[shares[phases[spikes]] > 0.5]


def standstills(y: Floats, clock: Floats, period: float) -> NDArray[np.bool_]:
    """Where one value repeats for longer than chance or the season explains, as in an outage."""
    moves = np.diff(y, prepend=np.nan) != 0
    run = np.cumsum(moves) - 1
    lengths = np.bincount(run)
    unlikely = len(y) * (1 - moves.mean()) ** (lengths - 1) < 0.01
    habitual = np.zeros(len(lengths), dtype=bool)
    habitual[run[recurring(np.flatnonzero(lengths[run] > 1), clock, period)]] = True
    return np.asarray((unlikely & (~habitual | (lengths > period)))[run])


def likely_period(residuals: Floats, clock: Floats, price: float) -> float | None:
    """The period whose harmonics stand furthest above the periodogram's background, if they pay."""
    span = float(clock[-1]) + 1
    if span < 16 or span > 20 * len(residuals):
        return None
    z, kept = _quasi_differences(residuals, clock, np.ones_like(residuals))
    on_grid = np.bincount(ticks(clock), kept * (z - z.mean()))
    fineness = 8 if span < 50_000 else 2
    size = fft.next_fast_len(fineness * len(on_grid), real=True)
    power = np.abs(fft.rfft(on_grid, size)) ** 2
    stride = fineness * (len(power) // 40_000 + 1)
    background = ndimage.median_filter(power[::stride], 41, mode="reflect") / np.log(2)
    ratios = power / (np.repeat(background, stride)[: len(power)] + 1e-12 * power.max() + TINY)

    lowest = int(np.ceil(LEAST_CYCLES * size / span))
    if lowest >= len(power):
        return None
    near_peak = lowest + ratios[lowest:].argmax() + np.linspace(-1, 1, 9)
    whole = np.arange(2.0, min(span / LEAST_CYCLES, 2_100) + 1e-9)
    periods: Floats = np.concatenate([whole, np.outer(np.arange(1, 13), size / near_peak).ravel()])
    periods = periods[(periods >= 2) & (periods <= span / LEAST_CYCLES)]
    orders = np.arange(1, SCORED_HARMONICS + 1)
    places = np.rint(np.outer(size / periods, orders)).astype(np.intp)
    # Capped softly, as a likelihood would, so that a huge peak's leakage counts for little.
    heights = len(z) * np.log1p(2 * ratios[np.minimum(places, len(power) - 1)] / len(z))
    heights[places > len(power)] = -np.inf
    scores = np.max(np.cumsum(heights, axis=1) - price * _parameters(periods[:, np.newaxis], orders), axis=1)
    # A near miss goes on to the full fit, which may do better once the changes are out of the way.
    return float(periods[scores.argmax()]) if scores.max() > -price else None


def refine_period(residuals: Floats, clock: Floats, period: float, price: float) -> float:
    """The roundest period that fits about as well as the best one nearby."""
    if period == round(period) and clock[-1] > 300 * period:  # so many cycles would have shown any slip
        return period
    z, kept = _quasi_differences(residuals, clock, np.ones_like(residuals))
    rows = sample_rows(len(z))
    z, kept, clock = z[rows], kept[rows], clock[rows]
    most, span = min(SCORED_HARMONICS, max(len(z) // 5, 1)), float(clock[-1])

    def criteria(trial: float) -> Floats:
        left = _regress(z, kept, _phases(clock, trial), trial, most)[0]
        return np.asarray(len(z) * np.log(left) + price * _parameters(2, np.arange(1, len(left) + 1)))

    # Leakage round a strong peak favours multiples of the period.
    parts = (part for part in range(1, int(period / 2) + 1) if part <= 4 or period % part == 0)
    period = min(
        (period / part for part in parts), key=lambda p: criteria(p).min() + 1.5 * price * (p == period)
    )
    used = int(criteria(period).argmin()) + 1

    def deviance(trial: float) -> float:
        return float(len(z) * np.log(_regress(z, kept, _phases(clock, trial), trial, used)[0][-1]))

    reach = period**2 / span / (1 + used)
    bounds = (max(period - reach, 2), period + reach)
    best = optimize.minimize_scalar(deviance, bounds=bounds, options={"xatol": reach / 300, "maxiter": 9})
    for unit, least, allowance in ((60, 480, 4), (12, 96, 1), (10, 80, 4), (1, 2, 1.5 * price)):
        rounded = float(unit * round(best.x / unit))
        if (
            rounded >= least
            and abs(rounded - best.x) < 2 * reach
            and deviance(rounded) < best.fun + allowance
        ):
            return rounded
    return float(best.x)
