"""A series with its account, and the assumptions behind that."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import cpcore
from cpcore import Account
from cpcore.arrays import Floats
from cpcore.changes import Assumptions, Background, Explained, Story, background_of, one_of_many, story_of
from cpcore.clock import steps
from cpdash.answers.calendar import Calendar, calendar_of
from cpdash.series import Series


@dataclass(frozen=True, eq=False)
class Study:
    series: Series
    assumptions: Assumptions
    account: Account
    among: int = 1
    """How many series were scanned with it, itself included. The account allows for them."""

    @property
    def background(self) -> Background:
        return background_of(self.account)

    @property
    def known(self) -> Explained:
        return self.background.explained

    @cached_property
    def clock(self) -> Floats:
        """The times, in typical steps."""
        return steps(self.series.times, len(self.series))

    @cached_property
    def story(self) -> Story:
        return story_of(self.account, self.series.values, self.clock)

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_of(self.series)


def keywords(assumptions: Assumptions) -> dict[str, Any]:
    """Those of `cpcore.find_changes` that are not at their defaults."""
    return {name: value for name, value in asdict(assumptions).items() if value != getattr(Assumptions, name)}


def study_of(series: Series, assumptions: Assumptions, among: int = 1) -> Study:
    """Raises ValueError, with a message fit for the user, if the assumptions do not suit the series."""
    account = cpcore.find_changes(**series.for_cpcore(), **keywords(assumptions))
    return Study(series, assumptions, one_of_many(account, among, assumptions.alpha), among)
