"""A series with its account, and the assumptions behind that."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import cpcore
from cpcore import Account
from cpcore.changes import Assumptions, Background, background_of
from cpcore.clock import steps
from cpdash.answers.calendar import Calendar, calendar_of
from cpdash.series import Series


@dataclass(frozen=True, eq=False)
class Study:
    series: Series
    assumptions: Assumptions
    account: Account

    @property
    def background(self) -> Background:
        return background_of(self.account)

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(self.series)


def keywords(assumptions: Assumptions) -> dict[str, Any]:
    """Those of `cpcore.find_changes` that are not at their defaults."""
    return {name: value for name, value in asdict(assumptions).items() if value != getattr(Assumptions, name)}


def has_dates(series: Series) -> bool:
    return series.times.dtype.kind == "M" and series.dated


def study_of(series: Series, assumptions: Assumptions) -> Study:
    """Raises ValueError, with a message fit for the user, if the assumptions do not suit the series."""
    times = series.times if has_dates(series) else steps(series.times, len(series))
    return Study(series, assumptions, cpcore.find_changes(series.values, times, **keywords(assumptions)))
