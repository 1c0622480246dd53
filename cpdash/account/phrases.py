"""Dates, sizes and rates in words. The headline, the chart's labels and the table all take them from here."""

import math
import re
from calendar import month_name
from collections.abc import Sequence

import numpy as np

from cpcore import Change
from cpdash.account.calendar import in_years
from cpdash.account.study import Study
from cpdash.formatting import amount, listing, p_value
from cpdash.series import Series

LONGEST_NAME = 48
# Scales whose zero is arbitrary, and those that are already in per cent.
_NOT_A_RATIO = re.compile(r"°|%|temp|celsius|fahrenheit|\bdeg|anomal|per ?cent|pct", re.IGNORECASE)


def short_name(series: Series) -> str:
    name = series.value_name
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def subject(series: Series) -> str:
    """The name, unless the reader had to make one up."""
    made_up = re.fullmatch(r"value|column \d+|(jan\w*|q1) to \w+", series.value_name, re.IGNORECASE)
    return "The series" if made_up else short_name(series)


def brief_time(series: Series, index: int) -> str:
    """The time's label, but with a decimal year as its month, and no endless decimals."""
    time = series.times[index]
    if series.times.dtype.kind != "f" or (in_years(series) and not (series.times % 1).any()):
        return series.label(index)
    if in_years(series):
        return f"{int(time)}-{min(int(time % 1 * 12 + 0.01), 11) + 1:02}"
    return min(series.label(index), f"{time:.7g}" if abs(time) < 1e6 else f"{time:.3f}", key=len)


def when(series: Series, index: int) -> str:
    """Such as "March 2019", "3 March 2019" or "observation 40"."""
    label = brief_time(series, index)
    if not series.time_name:
        return f"observation {label}"
    if date := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d))?", label):
        return f"{int(date[3]) if date[3] else ''} {month_name[int(date[2])]} {date[1]}".lstrip()
    return label


def named(series: Series, positions: Sequence[int]) -> str:
    """Values with their times, the first few of them."""
    shown = [
        f"{series.values[i]:,.6g} at {when(series, i)}".replace("-", "−", int(series.values[i] < 0))
        for i in positions[:3]
    ]
    return listing(shown + [f"{len(positions) - 3:,} more"] * (len(positions) > 3))


def outliers(series: Series, positions: Sequence[int]) -> str:
    return f"{'an outlier' if len(positions) == 1 else 'outliers'}: {named(series, positions)}"


def per_cent(share: float) -> str:
    size = 100 * abs(share)
    return f"{size:,.0f}%" if size >= 9.5 else f"{size:.2g}%" if size >= 0.001 else "under 0.001%"


def proportion(study: Study, before: float, after: float) -> float | None:
    """The change as a share of what came before, where that is a natural way to put it."""
    trend = study.account.trend
    if before <= 0 or trend.min() < -1e-9 * trend.max() or _NOT_A_RATIO.search(study.series.value_name):
        return None
    # Near zero, noise that crosses it shows that zero is no floor.
    if np.delete(study.series.values, study.account.outliers).min() < 0:
        return None
    return after / before - 1 if 0.005 <= abs(after / before - 1) < 10 else None


def move(study: Study, before: float, after: float) -> str:
    """How far, without the direction: "248 (23%)", or on the log scale just "23%"."""
    size, share = amount(abs(after - before)), proportion(study, before, after)
    return size if share is None else per_cent(share) if study.account.log else f"{size} ({per_cent(share)})"


def rate(study: Study, slope: float, level: float, signed: bool = True, scale: float | None = None) -> str:
    """A slope in the calendar's unit, which is left for the caller to name; on the log scale, in per cent."""
    steps = study.calendar.steps
    if not study.account.log or abs(slope * steps) >= 5 * level:
        return amount(slope * steps if signed else abs(slope * steps), scale and scale * steps, signed)
    growth = math.expm1(slope / level * steps)
    return "0%" if not growth else ("+" if growth > 0 else "−") * signed + per_cent(growth)


def slopes(study: Study, change: Change) -> tuple[str, str]:
    level = float(study.account.trend[change.tau - 1])
    levels = (level, level) if change.kind in ("slope", "spread") else (change.before, change.after)
    scale = max(abs(change.slope_before), abs(change.slope_after))
    return (
        rate(study, change.slope_before, levels[0], scale=scale),
        rate(study, change.slope_after, levels[1], scale=scale),
    )


def evidence(change: Change) -> str:
    return p_value(change.pvalue, change._evidence.test.n_resamples)
