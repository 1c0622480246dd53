"""What else might be allowed for. These are offered beside an answer, and never used unasked."""

from typing import Literal, NamedTuple

import numpy as np

from cpcore.changes import likely_drivers, unusualness
from cpdash import countries
from cpdash.answers.calendar import calendar_of
from cpdash.answers.known.words import MOVED_BY_CHANGE, name
from cpdash.reading.options import ALL
from cpdash.series import Series

FEWEST_VALUES = 20
FEWEST_PEERS = 3  # columns of numbers that all explain much: so many are more likely its like than its causes
FEWEST_DAYS, MOST_DAYS = 180, 1_100  # half a year holds a few holidays, and three years are ample
UNUSUAL = 3.0  # SDs, which noise passes on one day a year. No day counts for more, so that no one day decides
FEWEST_MONTHS = 4  # of the year, with an unusual holiday: Christmas and New Year alone fit half the world
CLEAR = 5.0  # a score that noise stays well below, for the best of all countries


class Hint(NamedTuple):
    text: str
    option: Literal["drivers", "controls", "holidays"]
    """Of the reader, which is to be given the `value`."""
    value: str


def hint(series: Series, with_country: bool = True) -> Hint | None:
    """The likeliest thing to allow for, unless the user has begun to say for themselves."""
    if series.drivers or series.controls or len(series) < FEWEST_VALUES:
        return None
    columns = (
        likely_drivers(series.values, series.for_cpcore()["times"], series.spare) if series.spare else []
    )
    numbers = [column for column in series.spare.values() if column.dtype.kind == "f"]
    if len(columns) >= FEWEST_PEERS and len(columns) > len(numbers) / 2 and len(numbers) == len(series.spare):
        return Hint(
            "The other series move with this one. Those that changed too would hide the change.",
            "controls",
            ALL,
        )
    if columns:
        return Hint(
            f"“{name(columns[0])}” explains much of this series. {MOVED_BY_CHANGE}",
            "drivers",
            str(columns[0]),
        )
    if with_country and (code := _country(series)):
        text = f"The unusual days fit one country's public holidays best: {countries.name_of(code)}."
        return Hint(text, "holidays", code)
    return None


def _country(series: Series) -> str:
    """The code of the one on whose holidays the series is clearly unusual, if there is one."""
    is_daily = series.has_dates and calendar_of(series).daily
    if series.holidays or not is_daily or len(series) < FEWEST_DAYS:
        return ""
    recent = series.window(max(len(series) - MOST_DAYS, 0), len(series))
    days = recent.times.astype("datetime64[D]")
    z = unusualness(recent.values, recent.times).clip(-UNUSUAL, UNUSUAL)
    is_unusual, months = np.abs(z) == UNUSUAL, days.astype("datetime64[M]").astype(np.intp) % 12
    if len(set(months[is_unusual])) < FEWEST_MONTHS:  # which spares a second of looking up
        return ""

    def score(holidays: countries.Days) -> float:
        """The z-score of the holidays' mean among all the days'."""
        on = np.isin(days, holidays)
        if len(set(months[on & is_unusual])) < FEWEST_MONTHS:
            return 0.0
        return float(abs(z[on].mean() - z.mean()) * np.sqrt(on.sum()) / z.std())

    years = np.unique(days.astype("datetime64[Y]").astype(np.intp) + 1970).tolist()
    scores = {code: score(holidays) for code, holidays in countries.all_holidays(tuple(years)).items()}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= CLEAR else ""
