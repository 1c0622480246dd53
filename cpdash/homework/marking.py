"""The answers that a student should reach, from the same bytes and by the same code as the Analyse page."""

from dataclasses import dataclass

import cpcore
from cpdash.answers.one_change.run import Analysis, analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.one_change.verdict import judge, other_story
from cpdash.answers.verdict import Verdict
from cpdash.homework.series import Brief, Task
from cpdash.homework.topics import LENGTH
from cpdash.reading import read

SETTINGS = Settings()
LOCATIONS = (50, 90)  # in per cent, for the question on power
FOUND, MISSED, FALSE_ALARM, NONE_TO_FIND = "Found", "Missed", "False alarm", "None to find"


@dataclass(frozen=True)
class Estimates:
    when: tuple[int, int]
    size: float
    size_interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Answer:
    task: Task
    analysis: Analysis
    verdict: Verdict
    estimates: Estimates | None
    could_miss: float | None
    """The page gives `estimates` if it finds a change, and otherwise the size that it could have missed. It
    gives neither if one change is not the whole story."""

    @property
    def outcome(self) -> str:
        """The robust test's yes or no, beside the truth."""
        if self.task.truth.tau is None:
            return FALSE_ALARM if self.analysis.lead.detected else NONE_TO_FIND
        return FOUND if self.analysis.lead.detected else MISSED

    @property
    def intervals_that_miss(self) -> list[str]:
        truth, found = self.task.truth, self.estimates
        if truth.tau is None or found is None:
            return []
        claims = {"place": (truth.tau, found.when), "size": (truth.size, found.size_interval)}
        return [name for name, (true, (low, high)) in claims.items() if not low <= true <= high]


def answer(task: Task) -> Answer:
    analysis = analyse(read(task.csv, task.brief.data_file), SETTINGS)
    lead, verdict = analysis.lead, judge(analysis)
    if other_story(analysis):
        return Answer(task, analysis, verdict, None, None)
    if not lead.detected:
        return Answer(task, analysis, verdict, None, lead.detectable_size())
    estimates = Estimates(lead.location_interval(), lead.corrected_size(), lead.size_interval())
    return Answer(task, analysis, verdict, estimates, None)


def powers(brief: Brief) -> dict[int, float]:
    """By location: what the Power lesson gives for the sheet's change."""
    taus = {place: LENGTH * place // 100 for place in LOCATIONS}
    size, alpha = brief.size_of_interest, SETTINGS.alpha
    return {place: float(cpcore.power(LENGTH, size, tau=tau, alpha=alpha)) for place, tau in taus.items()}
