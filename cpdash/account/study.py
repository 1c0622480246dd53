"""A series with its account, and the assumptions behind that."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import cpcore
from cpcore import Account
from cpcore.changes.result import Background
from cpdash.account.calendar import Calendar, calendar_of
from cpdash.series import Series


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """The keywords of `cpcore.find_changes`."""

    alpha: float = 0.05
    season: float | bool | None = None
    trend: bool | None = None
    log: bool | None = None
    outliers: bool = True
    memory: bool = True
    min_size: float = 0.0
    seed: int = 0

    def keywords(self) -> dict[str, Any]:
        """Less those at their defaults."""
        given = {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if getattr(self, each.name) != each.default
        }
        return {"rng" if name == "seed" else name: value for name, value in given.items()}


@dataclass(frozen=True, eq=False)
class Study:
    series: Series
    assumptions: Assumptions
    account: Account

    @property
    def background(self) -> Background:
        return self.account._background

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(self.series)


def study_of(series: Series, assumptions: Assumptions) -> Study:
    """Raises ValueError, with a message fit for the user, if the assumptions do not suit the series."""
    return Study(
        series, assumptions, cpcore.find_changes(series.values, series.times, **assumptions.keywords())
    )
