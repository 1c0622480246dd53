"""Names, dates and amounts in words. Headlines, chart labels and tables all take them from here."""

import math
import re
from calendar import month_name
from collections.abc import Sequence

import numpy as np

from cpcore.arrays import Ints
from cpdash.answers.calendar import in_years
from cpdash.formatting import amount, listing
from cpdash.series import Series
from cpdash.text import inert

LONGEST_NAME = 48
EVENTS = "These rows look like events, several a day. Their daily totals may tell another story."
RUNNING_TOTAL = "This looks like a running total. Its increments may tell another story."
# Scales whose zero is arbitrary, and those that are already in per cent.
_NOT_A_RATIO = re.compile(r"°|%|temp|celsius|fahrenheit|\bdeg|anomal|per ?cent|pct", re.IGNORECASE)


def short_name(series: Series) -> str:
    name = series.value_name
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def subject(series: Series) -> str:
    """The name, unless the reader had to make one up."""
    made_up = re.fullmatch(r"value|column \d+|(jan\w*|q1) to \w+", series.value_name, re.IGNORECASE)
    return "The series" if made_up else short_name(series)


def opening(series: Series) -> str:
    """The subject, to start a sentence with. A name such as "pH" would be spoilt by a capital."""
    name = subject(series)
    if not name[:1].islower():
        return name
    return name[0].upper() + name[1:] if name.split()[0].islower() else f"The {name}"


def brief_time(series: Series, index: int) -> str:
    """The time's label at the data's grain: no day for monthly data, and no endless decimals."""
    if series.row_names is not None:
        return inert(series.label(index))
    time, times = series.times[index], series.times
    if times.dtype.kind == "M" and len(times) > 1 and series.precision not in ("Y", "Q"):
        days = np.diff(times).min() / np.timedelta64(1, "D")
        return series.label(index)[: 4 if days >= 365 else 7 if days >= 28 else None]
    if times.dtype.kind != "f" or (in_years(series) and not (times % 1).any()):
        return series.label(index)
    if in_years(series):
        return f"{int(time)}-{min(int(time % 1 * 12 + 0.01), 11) + 1:02}"
    return min(series.label(index), f"{time:.7g}" if abs(time) < 1e6 else f"{time:.3f}", key=len)


def when(series: Series, index: int) -> str:
    """Such as "March 2019", "3 March 2019", "Q1 2019", "observation 40" or "commit a55f09fa"."""
    label = brief_time(series, index)
    if series.row_names is not None:
        noun = inert(series.row_noun[:LONGEST_NAME])
        is_needless = re.fullmatch(r"column \d+", noun) or label.lower().startswith(noun.lower())
        return label if is_needless else f"{noun} {label}"
    if not series.time_name:
        return f"observation {label}"
    if found := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])(?:-(\d\d))?( .*)?", label):
        day, clock = int(found[3]) if found[3] else "", f" at{found[4]}" if found[4] else ""
        return f"{day} {month_name[int(found[2])]} {found[1]}{clock}".lstrip()
    if series.times.dtype.kind != "M" and not in_years(series):
        return f"time {label}"
    return re.sub(r"(\d{4})-(Q\d)", r"\2 \1", label)


def between(series: Series, first: int, last: int) -> str:
    """Such as "between 2007 and 2009", with a day that the two share named once."""
    start, end = when(series, first), when(series, last)
    shared = series.row_names is None and re.match(r".* at |time ", start)
    return f"between {start} and {end.removeprefix(shared[0]) if shared else end}"


def date(series: Series, index: int) -> str:
    """As `when`, for a label or a cell, where a number needs no noun."""
    text = when(series, index)
    return re.sub("^(time|observation) ", "", text) if series.row_names is None else text


def each_date(series: Series, rows: Ints) -> list[str]:
    """`date` for each of many rows, without going through a long series each time."""
    closest = int(np.diff(series.times).argmin())  # this pair sets the grain
    kept = np.union1d(rows, [closest, closest + 1])
    few = series.take(kept)
    return [date(few, place) for place in np.searchsorted(kept, rows).tolist()]


def dates(series: Series, first: int, last: int) -> str:
    """Such as "3 to 9 March 2019", with what the two dates share named once."""
    start, end = date(series, first), date(series, last)
    if start == end:
        return start
    if series.row_names is not None:
        return f"{start} to {brief_time(series, last)}"
    if same_day := re.match(r".* at ", start):
        return f"{start} to {end.removeprefix(same_day[0])}"
    start_words, end_words = start.split(), end.split()
    for word in reversed(end_words):
        if len(start_words) == 1 or start_words[-1] != word:
            break
        start_words.pop()
    return f"{' '.join(start_words)} to {end}"


def named(series: Series, positions: Sequence[int]) -> str:
    """Values with their times, the first few of them."""
    style = ",.6g" if series.trials is None else ".2%"
    shown = [
        f"{format(series.values[i], style).replace('-', '−', int(series.values[i] < 0))} at {when(series, i)}"
        for i in positions[:3]
    ]
    return listing(shown + [f"{len(positions) - 3:,} more"] * (len(positions) > 3))


def outliers(series: Series, positions: Sequence[int]) -> str:
    return f"{'an outlier' if len(positions) == 1 else 'outliers'}: {named(series, positions)}"


def has_true_zero(series: Series, set_aside: Sequence[int] = ()) -> bool:
    """Whether a change in per cent makes sense. Noise that crosses zero shows that it is no floor."""
    named_so = series.trials is None and _NOT_A_RATIO.search(series.value_name)
    return not named_so and bool(np.delete(series.values, list(set_aside)).min() >= 0)


def level(series: Series, value: float, scale: float | None = None) -> str:
    """A value of the series, with the decimals that show `scale`. A rate is in per cent."""
    if series.trials is None:
        return amount(value, scale)
    return f"{amount(100 * value, min(1_000 * abs(scale or value), 100))}%"


def differences(series: Series, *values: float, scale: float | None = None, signed: bool = True) -> str:
    """One difference between values of the series, or the range of two. A rate's are in points."""
    if series.trials is None:
        return " to ".join(amount(value, scale, signed) for value in values)
    scale = min(1_000 * abs(scale or values[0]), 100)
    return f"{' to '.join(amount(100 * value, scale, signed) for value in values)} points"


def signed_per_cent(share: float) -> str:
    return f"{'+' if share > 0 else '−'}{per_cent(share)}" if abs(share) >= 1e-5 else "0%"


def per_cent(share: float) -> str:
    size = 100 * abs(share)
    return f"{size:,.0f}%" if size >= 9.5 else f"{size:.2g}%" if size >= 0.001 else "under 0.001%"


def roughly(series: Series, value: float, difference: float) -> str:
    """The value, rounded so that a `difference` from it keeps two figures: "7,200", or "15.4 million"."""
    if series.trials is not None:
        return level(series, value, difference)
    last = math.floor(math.log10(abs(difference) or abs(value) or 1)) - 1
    if abs(value) > abs(difference) / 1_000:  # and the value one, lest it read as nothing
        last = min(last, math.floor(math.log10(abs(value))))
    large = (power for power in (12, 9, 6) if 10**power <= abs(value) < 1e15 and last >= power - 2)
    power = next(large, 0)
    word = {12: " trillion", 9: " billion", 6: " million", 0: ""}[power]
    return amount(round(value, -last) / 10**power, 10.0 ** (last - power + 2)) + word
