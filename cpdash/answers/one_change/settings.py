"""All that the analyst can choose, and the series that those choices leave to be tested."""

from dataclasses import dataclass, replace

import numpy as np

from cpcore.arrays import Ints
from cpcore.checks import remove_season
from cpcore.clock import steps, ticks
from cpcore.models import Sigma
from cpdash.answers.phrases import dates
from cpdash.formatting import count
from cpdash.series import Series


@dataclass(frozen=True)
class Adjustments:
    """Changes to the series itself. Rows are 0-based positions in the series as read."""

    start: int = 0
    stop: int | None = None
    season: int | None = None
    dropped: tuple[int, ...] = ()
    even_steps: bool = False
    differences: bool = False


@dataclass(frozen=True)
class Settings:
    model: str = "mean"
    alpha: float = 0.05
    min_segment: int | None = None
    robust: bool = True
    """Which test gives the verdict. `sigma`, `phi` and `method` are for the textbook one only."""
    sigma: Sigma = None
    mean: float | None = None
    phi: float | None = None
    method: str = "auto"
    seed: int = 0
    adjustments: Adjustments = Adjustments()


def adjust(series: Series, wanted: Adjustments) -> tuple[Series, Ints]:
    """The series to test, and the original row of each of its values."""
    values = series.values
    if wanted.season is not None:  # from the whole series: a chosen range may hold too few cycles
        values = remove_season(values, ticks(steps(series.times, len(series))), wanted.season)
    rows = np.arange(len(series))[wanted.start : wanted.stop]
    rows = rows[~np.isin(rows, wanted.dropped)] if wanted.dropped else rows
    values, name = values[rows], series.value_name
    if wanted.even_steps and len(rows) > 2:
        times = steps(series.times, len(series))[rows]
        width = np.quantile(np.diff(times), 0.9) * 2 or 1.0  # wide enough that few steps are empty
        _, firsts, sizes = np.unique((times - times[0]) // width, return_index=True, return_counts=True)
        values, rows = np.add.reduceat(values, firsts) / sizes, rows[firsts]
    if wanted.differences:
        values, rows, name = np.diff(values), rows[1:], f"step in {name}"
        series = replace(series, looks_like_running_total=False)
    alone = replace(series, trials=None, drivers={}, controls={}, spare={})
    return replace(alone.take(rows), values=values, value_name=name), rows


def describe(series: Series, wanted: Adjustments) -> list[str]:
    """What was done to the series, a phrase for each."""
    return list(described(series, wanted).values())


def described(series: Series, wanted: Adjustments) -> dict[tuple[str, ...], str]:
    """The same, by the fields of `wanted` that each phrase is about."""
    last = (wanted.stop or len(series)) - 1
    is_part = (wanted.start, last) != (0, len(series) - 1)
    done = {
        ("start", "stop"): f"only {dates(series, wanted.start, last)}" * is_part,
        ("season",): f"a season of {wanted.season} steps removed" * (wanted.season is not None),
        ("dropped",): f"{count(len(wanted.dropped), 'outlier')} left out" * bool(wanted.dropped),
        ("even_steps",): "averaged over equal spans of time" * wanted.even_steps,
        ("differences",): "differences from one value to the next" * wanted.differences,
    }
    return {fields: phrase for fields, phrase in done.items() if phrase}
