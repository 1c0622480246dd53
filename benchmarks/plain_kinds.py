"""Series whose right account is plain to the eye, at any length, position, sign, offset and unit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.scenarios import arma
from cpcore import Account
from cpcore.arrays import Floats

Generator = np.random.Generator


@dataclass(frozen=True, eq=False)
class Case:
    x: Floats
    changes: tuple[tuple[int, str, float], ...] = ()
    """The τ, kind and size of each."""
    slack: float = 2
    """How far from its τ a change may be found."""
    times: NDArray[Any] | None = None
    period: float | None = None
    spikes: tuple[int, ...] = ()
    natural: bool = False
    """Counts and growth keep their own offset and sign."""
    firm_only: bool = False
    """Tentative changes are not counted."""
    other_periods: tuple[float, ...] = ()
    trend: Floats | None = None
    """What the fitted trend must follow, to within the noise's SD."""


def is_right(found: Account, case: Case) -> bool:
    changes = [change for change in found.changes if not (case.firm_only and change.tentative)]
    periods = sorted([case.period, *case.other_periods]) if case.period else []
    return (
        len(changes) == len(case.changes)
        and all(
            abs(change.tau - tau) <= case.slack
            and change.kind == kind
            and abs(change.size / size - 1) <= 1 / 3
            for change, (tau, kind, size) in zip(changes, case.changes, strict=True)
        )
        and len(found.periods) == len(periods)
        and np.allclose(sorted(found.periods), periods, rtol=0.02)
        and set(case.spikes) <= set(found.outliers)
        and (case.trend is None or np.std(found.trend - case.trend) < np.std(case.x - case.trend))
    )


def _place(rng: Generator, n: int, low: float = 0.15, high: float = 0.85) -> int:
    return int(n * rng.uniform(low, high))


def _steps(noise: Floats, *changes: tuple[int, float], slack: int = 2) -> Case:
    x = noise + sum(size * (np.arange(len(noise)) >= tau) for tau, size in changes)
    return Case(x, tuple((tau, "level", size) for tau, size in changes), slack)


def _step(rng: Generator, n: int, size: float = 4, phi: float = 0) -> Case:
    return _steps(arma([phi])(rng, n) * np.sqrt(1 - phi**2), (_place(rng, n), size))


def _plus(case: Case, signal: Floats) -> Case:
    return replace(case, x=case.x + signal)


def _spiked(rng: Generator, case: Case, last: bool = False) -> Case:
    places = rng.choice(len(case.x), rng.integers(1, 4), replace=False)
    places[0] = len(case.x) - 1 if last else places[0]
    x = case.x.copy()
    x[places] += rng.choice([-1, 1], len(places)) * 10 ** rng.uniform(1.5, 6, len(places))
    return replace(case, x=x, spikes=tuple(places.tolist()))


def _noise(rng: Generator, n: int) -> Case:
    return Case(rng.standard_normal(n))


def _stopping_counts(rng: Generator, n: int) -> Case:
    tau = n - int(rng.integers(3, 13))
    return Case(rng.poisson(60, n) * 1.0 * (np.arange(n) < tau), ((tau, "level", -60),), 0, natural=True)


def _dip(rng: Generator, n: int) -> Case:
    tau = _place(rng, n, high=0.8)
    return _steps(rng.standard_normal(n), (tau, -12), (tau + int(rng.integers(4, 13)), 12), slack=0)


def _several(rng: Generator, n: int, sizes: Floats) -> Case:
    taus = (
        n * (np.arange(1, len(sizes) + 1) + rng.uniform(-0.25, 0.25, len(sizes))) / (len(sizes) + 1)
    ).astype(int)
    return _steps(
        rng.standard_normal(n), *zip(taus.tolist(), rng.choice([-1, 1], len(sizes)) * sizes, strict=True)
    )


def _uneven(rng: Generator, n: int) -> Floats:
    """With a typical step of 1."""
    gaps = np.where(np.arange(n) < 0.75 * n, 1.0, 5.0) if rng.random() < 0.5 else rng.exponential(size=n)
    return np.asarray(np.cumsum(gaps / np.median(gaps[1:])))


def _kinks(rng: Generator, n: int, places: list[float], uneven: bool = False) -> Case:
    times = _uneven(rng, n) if uneven else np.arange(float(n))
    taus, size = [_place(rng, n, place - 0.08, place + 0.08) for place in places], 50 / n
    x = rng.standard_normal(n) + rng.uniform(-20, 20) / n * times
    x += sum(size * np.maximum(times - times[tau - 1], 0) for tau in taus)
    return Case(x, tuple((tau, "slope", size) for tau in taus), 0.05 * n, times)


def _seasonal(
    rng: Generator, n: int, period: int, make: Callable[[Generator, int], Case], shape: str = "sine"
) -> Case:
    n = max(n, int(period * rng.uniform(3.5, 6)))
    phase = (np.arange(n) + rng.integers(period)) % period
    patterns = {
        "sine": np.sin(2 * np.pi * phase / period),
        "square": 2.0 * (phase < period / 3),
        "saw": 2 * phase / period,
        "peak": 5.0 * (phase == 0),
        "random": rng.standard_normal(period)[phase],
    }
    return replace(_plus(make(rng, n), rng.uniform(3, 8) * patterns[shape]), period=period)


def _widening(rng: Generator, n: int) -> Case:
    tau, (before, after) = _place(rng, n, 0.25, 0.75), rng.permutation([1.0, 5.0])
    x = rng.standard_normal(n) * np.where(np.arange(n) < tau, before, after)
    return Case(x, ((tau, "spread", after - before),), 6)


def _line(rng: Generator, times: Floats) -> Case:
    return Case(rng.standard_normal(len(times)) + rng.uniform(10, 200) * times / times[-1], times=times)


def _growth(rng: Generator, n: int, in_proportion: bool) -> Case:
    curve = 20 * np.exp(rng.uniform(1, 4) * np.arange(n) / n)
    return Case(curve + rng.standard_normal(n) * (0.04 * curve if in_proportion else 1), natural=True)


def sales(rng: Generator, n: int, christmas: bool = False, step: float = 0) -> Case:
    """Days, with a week, a year, growth and 4% noise."""
    days, i = np.datetime64("2018-01-01") + rng.integers(1_500) + np.arange(n), np.arange(n)
    tau, trend = _place(rng, n), 500 * np.exp(rng.uniform(0, 0.2) * i / 365)
    week = np.exp(rng.uniform(0.1, 0.3) * np.array([0.2, 0.3, 0.4, 0.5, 1, -0.8, -1.6]))[i % 7]
    year = 1 + 0.15 * np.sin(2 * np.pi * (i / 365.25 + rng.random()))
    closed = christmas & (((days + 9) - (days + 9).astype("datetime64[Y]")).astype(int) < 11)
    x = trend * week * year * (1 - closed / 2) * (1 + step * (i >= tau)) * rng.normal(1, 0.04, n)
    changes = ((tau, "level", step * trend[tau]),) * bool(step)
    return Case(x, changes, times=days, period=7, other_periods=(365.25,), natural=True)


def _years(rng: Generator) -> int:
    return int(rng.choice([730, 1_096]))


def _swing(rng: Generator, n: int) -> Case:
    n, swing = min(n, 240), rng.uniform(4, 8)
    tau, i = _place(rng, n, 0.3, 0.7), np.arange(n)
    x = 100 + swing / 2 * np.sin(np.pi * (i + rng.integers(12)) / 6) * np.where(i < tau, 1, 3)
    months = np.datetime64("2000-01") + i
    return Case(x + rng.standard_normal(n), ((tau, "season", 2 * swing),), 6, months, 12, natural=True)


def _curve(rng: Generator, n: int, hump: bool) -> Case:
    u = (np.arange(n) / n - rng.uniform(0.4, 0.6)) / rng.uniform(0.06, 0.15)
    trend = rng.uniform(10, 40) * (np.exp(-(u**2) / 2) if hump else 1 / (1 + np.exp(-u))) + rng.choice(
        [0, 100]
    )
    return Case(trend + rng.standard_normal(n), trend=trend, natural=True)


def _price(rng: Generator, n: int) -> Case:
    tau = _place(rng, n, 0.25, 0.75)
    x = 100 * np.exp(np.cumsum(rng.normal(0, 0.004, n) * np.where(np.arange(n) < tau, 1, 5)))
    return Case(x, ((tau, "spread", 0.016 * x[tau]),), 6, natural=True)


def _close_steps(rng: Generator, n: int) -> Case:
    tau, sizes = _place(rng, n), rng.permutation([10, 20]) * rng.choice([-1, 1], 2)
    return _steps(rng.standard_normal(n), (tau, sizes[0]), (tau + 3, sizes[1]), slack=0)


def many_steps(rng: Generator, count: int) -> Case:
    taus = np.cumsum(rng.integers(15, 26, count + 1))
    sizes = rng.choice([-1, 1], count) * rng.uniform(7, 14, count)
    return _steps(rng.standard_normal(taus[-1]), *zip(taus[:-1].tolist(), sizes, strict=True))


def _short_step(rng: Generator, n: int) -> Case:
    return _steps(rng.standard_normal(n), (int(rng.integers(4, n - 3)), 7), slack=0)


MANY_STEPS = "45 to 1,000 steps of 7 to 14"
# Here only firm changes count.
HARDER: dict[str, Callable[[Generator, int], Case]] = {
    "days with a week, a year and growth": lambda rng, n: sales(rng, _years(rng)),
    "the same, halved each Christmas": lambda rng, n: sales(rng, _years(rng), christmas=True),
    "the same, with a step of 20%": lambda rng, n: sales(
        rng, _years(rng), rng.random() < 0.5, rng.choice([-0.2, 0.2])
    ),
    "a monthly swing that triples": _swing,
    "an S-curve": lambda rng, n: _curve(rng, n, hump=False),
    "a hump": lambda rng, n: _curve(rng, n, hump=True),
    "a random walk with a jump of 8": lambda rng, n: _steps(rng.normal(size=n).cumsum(), (_place(rng, n), 8)),
    "a price whose volatility is × 5": _price,
    "a step of 7 among 10 to 14": lambda rng, n: _short_step(rng, int(rng.integers(10, 15))),
    "two large steps, three points apart": _close_steps,
    MANY_STEPS: lambda rng, n: many_steps(rng, rng.choice([45, 60, 100, 200, 1_000])),
}

KINDS: dict[str, Callable[[Generator, int], Case]] = {
    "a step of 4": _step,
    "a step of 4 in AR(1) 0.4": lambda rng, n: _step(rng, n, phi=0.4),
    "a step of 10 to 1,000 in the last 3 to 12": lambda rng, n: _steps(
        rng.standard_normal(n), (n - int(rng.integers(3, 13)), 10 ** rng.uniform(1, 3)), slack=0
    ),
    "counts of 60 that stop": _stopping_counts,
    "a step of 4, with spikes": lambda rng, n: _spiked(rng, _step(rng, n)),
    "a dip of 12 for 4 to 12": _dip,
    "three steps of 4": lambda rng, n: _several(rng, n, np.full(3, 4.0)),
    "a step of 4 beside one of 60": lambda rng, n: _several(rng, n, rng.permutation([4.0, 60.0])),
    "a step of 7 on a line": lambda rng, n: _plus(_step(rng, n, rng.choice([-7, 7])), 30 * np.arange(n) / n),
    "one kink": lambda rng, n: _kinks(rng, n, [rng.uniform(0.35, 0.65)]),
    "two kinks the same way": lambda rng, n: _kinks(rng, n, [0.3, 0.7]),
    "one kink, at uneven times": lambda rng, n: _kinks(rng, n, [0.5], uneven=True),
    "two kinks, at uneven times": lambda rng, n: _kinks(rng, n, [0.3, 0.7], uneven=True),
    "a step of 4, season of 4 to 52": lambda rng, n: _seasonal(rng, n, rng.choice([4, 7, 12, 24, 52]), _step),
    "a step of 4, season of 90": lambda rng, n: _seasonal(rng, n, 90, _step),
    "a step of 4, season of 1,440": lambda rng, n: _seasonal(rng, n, 1_440, _step),
    "the SD × 5, or ÷ 5": _widening,
    "a line": lambda rng, n: _line(rng, np.arange(float(n))),
    "a line, at uneven times": lambda rng, n: _line(rng, _uneven(rng, n)),
    "exponential growth, noise in proportion": lambda rng, n: _growth(rng, n, True),
    "exponential growth, steady noise": lambda rng, n: _growth(rng, n, False),
    "a square, saw, peaked or random season": lambda rng, n: _seasonal(
        rng, n, rng.choice([7, 12, 24, 52]), _noise, rng.choice(["square", "saw", "peak", "random"])
    ),
    "spikes alone": lambda rng, n: _spiked(rng, _noise(rng, n), last=rng.random() < 0.5),
    "one event among zeros": lambda rng, n: Case(1.0 * (np.arange(n) == rng.integers(n)), natural=True),
    **HARDER,
}


def draw(kind: str, rng: Generator) -> Case:
    case = replace(KINDS[kind](rng, int(rng.integers(80, 501))), firm_only=kind in HARDER)
    if case.natural:
        return case
    unit = rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 3)
    changes = tuple(
        (tau, of, size * (abs(unit) if of == "spread" else unit)) for tau, of, size in case.changes
    )
    return replace(case, x=unit * case.x + abs(unit) * rng.choice([0, 20, 100, 1e6]), changes=changes)
