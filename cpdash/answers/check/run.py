"""Watches each metric of a file, and gives the one status that they come to."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import partial

from cpcore.monitor import Concern, Finding, TooFewError, Watch, watch
from cpdash.answers.check.pooling import pooled
from cpdash.answers.scan import pool
from cpdash.answers.scan.run import FEWEST_FOR_POOL
from cpdash.formatting import count
from cpdash.reading import Member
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
    """With one value for each commit."""
    runs: int = 0
    """The number of values before they were pooled."""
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

    @property
    def status(self) -> Status:
        """A finding is true whatever else could not be judged. All is well only if all was judged."""
        if self.changed:
            return Status.CHANGED
        blocking = [each for each in self.unknown if not (each.is_short and self.rules.allow_short)]
        return Status.UNKNOWN if blocking else Status.OK


def metric_of(member: Member) -> Metric:
    """Not yet watched."""
    if member.series is None:
        return Metric(member.name, None, problem=str(member.error))
    return Metric(member.name, pooled(member.series), runs=len(member.series))


def _judged(metric: Metric, rules: Rules, among: int) -> Metric:
    if (series := metric.series) is None:
        return metric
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
        return replace(metric, problem=str(error), is_short=isinstance(error, TooFewError))
    if missing := series.newest_missing:  # a benchmark that crashes must not pass on its old values
        return replace(metric, watched=watched, problem=f"It has no value in the latest {count(missing, 'row')}.")
    return replace(metric, watched=watched)


def check(metrics: Sequence[Metric], rules: Rules) -> Check:
    among = sum(metric.series is not None for metric in metrics)
    jobs = {place: partial(_judged, metric, rules, among) for place, metric in enumerate(metrics)}
    if among < FEWEST_FOR_POOL or pool.WORKERS == 1:
        return Check(tuple(job() for job in jobs.values()), rules)
    judged = list(metrics)
    with closing(pool.finished(jobs)) as outcomes:
        for place, outcome in outcomes:
            try:
                judged[place] = outcome.result()
            except pool.LostError as error:
                judged[place] = replace(metrics[place], problem=str(error))
    return Check(tuple(judged), rules)
