"""The answers that a student should reach, from the same bytes and by the same code as the Analyse page."""

from dataclasses import dataclass

import cpcore
from cpdash.answers.one_change.run import Analysis, analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.one_change.verdict import other_story
from cpdash.homework.series import Brief, Task
from cpdash.homework.topics import LENGTH
from cpdash.reading import read

SETTINGS = Settings()
LOCATIONS = (50, 90)  # in per cent, for the question on power
AGREES, MISSED, FALSE_ALARM = "Agrees", "Missed", "False alarm"


@dataclass(frozen=True)
class Estimates:
    when: tuple[int, int]
    size: float
    size_interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Answer:
    task: Task
    analysis: Analysis
    estimates: Estimates | None
    """None where the page gives none: it finds no change, or one change is not the whole story."""

    @property
    def agreement(self) -> str:
        """Of the robust test with the truth, on whether there is a change."""
        changed = self.task.truth.tau is not None
        return AGREES if self.analysis.lead.detected == changed else MISSED if changed else FALSE_ALARM

    @property
    def intervals_that_miss(self) -> list[str]:
        truth, found = self.task.truth, self.estimates
        if truth.tau is None or found is None:
            return []
        claims = {"place": (truth.tau, found.when), "size": (truth.size, found.size_interval)}
        return [name for name, (true, (low, high)) in claims.items() if not low <= true <= high]


def answer(task: Task) -> Answer:
    analysis = analyse(read(task.csv, task.brief.data_file), SETTINGS)
    lead = analysis.lead
    if not lead.detected or other_story(analysis):
        return Answer(task, analysis, None)
    return Answer(
        task, analysis, Estimates(lead.location_interval(), lead.corrected_size(), lead.size_interval())
    )


def powers(brief: Brief) -> dict[int, float]:
    """By location: what the Power lesson gives for the sheet's change."""
    taus = {place: LENGTH * place // 100 for place in LOCATIONS}
    size, alpha = brief.size_of_interest, SETTINGS.alpha
    return {place: float(cpcore.power(LENGTH, size, tau=tau, alpha=alpha)) for place, tau in taus.items()}
