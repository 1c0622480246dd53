"""Finds the account of each series, on all the machine's cores, and ranks them."""

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Literal, get_args

import numpy as np

from cpcore import Change
from cpcore.changes import Assumptions, Item
from cpcore.engine import report, reporting
from cpdash.answers.account.study import Study, study_of
from cpdash.answers.scan import pool
from cpdash.reading import Member

Status = Literal["firm", "tentative", "gradual", "none", "failed"]
GRADUAL_COURSES = ("line", "legs", "wandering", "creep")  # a drift too faint for words is no change
FEWEST_FOR_POOL = 8  # series: fewer are done before other processes could start


@dataclass(frozen=True, eq=False)
class Finding:
    member: Member
    study: Study | None
    problem: str = ""
    """Why there is no study."""

    @property
    def lead(self) -> Item | None:
        return self.study.story.lead if self.study else None

    @property
    def change(self) -> Change | None:
        """The one that the table dates and sizes: the first of the lead's, and a firm one if there is one."""
        return max(self.lead.changes, key=lambda each: (not each.tentative, -each.tau)) if self.lead else None

    @property
    def status(self) -> Status:
        if not self.study:
            return "failed"
        if self.lead:
            return "firm" if self.lead.firm else "tentative"
        story = self.study.story
        return "gradual" if story.sudden or story.course.kind in GRADUAL_COURSES else "none"

    @property
    def rank(self) -> tuple[int, float]:
        """By status, and then by how far the series moved for its noise."""
        place = get_args(Status).index(self.status)
        if not self.study or self.status == "none":
            return place, 0.0
        moved = self.lead.weight if self.lead else np.ptp(self.study.account.trend)
        return place, -float(moved / max(np.median(self.study.background.spread), 1e-100))


def _finding(member: Member, assumptions: Assumptions, among: int) -> Finding:
    if member.series is None:
        return Finding(member, None, str(member.error))
    try:
        return Finding(member, study_of(member.series, assumptions, among))
    except ValueError as error:
        return Finding(member, None, str(error))


def _findings(
    members: Sequence[Member], assumptions: Assumptions
) -> Generator[tuple[int, Finding], None, None]:
    """Each with its place in the file, as it is finished."""
    readable = {place: each for place, each in enumerate(members) if each.series is not None}
    among = len(readable)
    pooled = readable if among >= FEWEST_FOR_POOL and pool.WORKERS > 1 else {}
    for place, member in enumerate(members):
        if place not in pooled:
            with reporting(lambda _: None):
                finding = _finding(member, assumptions, among)
            yield place, finding
    if not pooled:
        return
    jobs = {place: partial(_finding, each, assumptions, among) for place, each in pooled.items()}
    with closing(pool.finished(jobs)) as outcomes:
        for place, outcome in outcomes:
            try:
                finding = outcome.result()
            except pool.LostError as error:
                finding = Finding(members[place], None, str(error))
            yield place, finding


def scan(members: Sequence[Member], assumptions: Assumptions) -> list[Finding]:
    """Firm changes first. Progress goes to the listener of `cpcore.engine`, which may raise to cancel."""
    done: dict[int, Finding] = {}
    with closing(_findings(members, assumptions)) as findings:
        for place, finding in findings:
            done[place] = finding
            report(len(done) / len(members))
    return sorted((done[place] for place in sorted(done)), key=lambda finding: finding.rank)
