"""Whether the homework's topics are of like difficulty: `python -m benchmarks.homework [STUDENTS]`."""

import sys

import numpy as np

from benchmarks.report import percent, table
from cpdash.answers.one_change.verdict import other_story
from cpdash.homework.marking import answer
from cpdash.homework.series import draw_task
from cpdash.homework.topics import TOPICS

STUDENTS = 1_500
SEED = "benchmark"  # the topics' signals were tuned on another


def _row(topic: str, students: int) -> list[str]:
    answers = [answer(draw_task(f"{topic} {number}", SEED, [topic])) for number in range(students)]
    changed = [each for each in answers if each.task.truth.tau]
    quiet = [each for each in answers if not each.task.truth.tau]
    estimated = [each for each in changed if each.estimates]
    size = np.median([abs(each.task.truth.size) / each.task.brief.noise_sd for each in changed])
    outcomes = (
        [each.analysis.lead.detected for each in changed],
        [each.analysis.lead.detected for each in quiet],
        [each.analysis.textbook.detected for each in quiet],
        ["place" not in each.intervals_that_miss for each in estimated],
        ["size" not in each.intervals_that_miss for each in estimated],
        [bool(other_story(each.analysis)) for each in answers],
    )
    return [topic, f"{size:.2f}", *(percent(float(np.mean(each))) for each in outcomes)]


def main() -> None:
    students = int(sys.argv[1]) if sys.argv[1:] else STUDENTS
    header = (
        *("Topic", "Median change (SDs)", "Power", "False alarms", "Textbook's false alarms"),
        *("Place covered", "Size covered", "Another verdict"),
    )
    table(f"{students:,} students a topic, in per cent", header, (_row(topic, students) for topic in TOPICS))


if __name__ == "__main__":
    main()
