"""Watches each metric of a file, and gives the one status that they come to."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, partial

from cpcore.monitor import Concern, Finding, TooFewError, Watch, watch
from cpdash.answers.scan import pool
from cpdash.answers.scan.run import FEWEST_FOR_POOL
from cpdash.formatting import count
from cpdash.reading import Member, OneValueError
from cpdash.series import Series


class Status(IntEnum):
    """The exit status."""

    OK = 0
    CHANGED = 1
    UNKNOWN = 2


@dataclass(frozen=True)
class Rules:
    concern: Concern = field(default_factory=Concern)
    alpha: float = 0.05
    season: float | bool | None = None
    trend: bool | None = None
    log: bool | None = None
    allow_short: bool = False
    """A metric with too few values so far does not make the status unknown."""


@dataclass(frozen=True, eq=False)
class Metric:
    name: str
    series: Series | None
    watched: Watch | None = None
    problem: str = ""
    """Why it can't be said to be well."""
    is_short: bool = False

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.watched.findings if self.watched else ()

    @property
    def status(self) -> Status:
        return Status.CHANGED if self.findings else Status.UNKNOWN if self.problem else Status.OK


@dataclass(frozen=True, eq=False)
class Check:
    metrics: tuple[Metric, ...]
    """In the file's order."""
    rules: Rules

    @property
    def changed(self) -> list[Metric]:
        return [metric for metric in self.metrics if metric.findings]

    @property
    def unknown(self) -> list[Metric]:
        return [metric for metric in self.metrics if metric.status == Status.UNKNOWN]

    @cached_property
    def outdated(self) -> set[str]:
        """The labels of the longest metric's rows, but for its last."""
        longest = max((each.series for each in self.metrics if each.series), key=len, default=None)
        labels = [] if longest is None else longest.labels()
        return set(labels) - set(labels[-1:])

    @property
    def status(self) -> Status:
        """A finding is true whatever else could not be judged. All is well only if all was judged."""
        if self.changed:
            return Status.CHANGED
        blocking = [each for each in self.unknown if not (each.is_short and self.rules.allow_short)]
        return Status.UNKNOWN if blocking else Status.OK


def _judged(member: Member, rules: Rules, among: int) -> Metric:
    if (series := member.series) is None:
        is_short = isinstance(member.error, OneValueError)
        return Metric(member.name, None, problem=str(member.error), is_short=is_short)
    try:
        watched = watch(
            **series.for_cpcore(),
            alpha=rules.alpha,
            among=among,
            concern=rules.concern,
            season=rules.season,
            trend=rules.trend,
            log=rules.log,
        )
    except ValueError as error:
        return Metric(member.name, series, problem=str(error), is_short=isinstance(error, TooFewError))
    if missing := series.newest_missing:  # a benchmark that crashes must not pass on its old values
        return Metric(member.name, series, watched, f"There is no value in the last {count(missing, 'row')}.")
    return Metric(member.name, series, watched)


def check(members: Sequence[Member], rules: Rules) -> Check:
    """Of series that have their marks, and one value for each commit."""
    among = sum(member.series is not None for member in members)
    jobs = {place: partial(_judged, member, rules, among) for place, member in enumerate(members)}
    if among < FEWEST_FOR_POOL or pool.WORKERS == 1:
        return Check(tuple(job() for job in jobs.values()), rules)
    judged = {}
    with closing(pool.finished(jobs)) as outcomes:
        for place, outcome in outcomes:
            try:
                judged[place] = outcome.result()
            except pool.LostError as error:
                judged[place] = Metric(members[place].name, members[place].series, problem=str(error))
    return Check(tuple(judged[place] for place in jobs), rules)
