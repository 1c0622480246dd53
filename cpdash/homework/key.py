"""The teacher's key, as a page and as a CSV file."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from cpdash.answers.one_change.pictures import overview
from cpdash.answers.one_change.verdict import between, comparison, other_story
from cpdash.charts import html, still
from cpdash.charts.html import tag
from cpdash.charts.palette import TRUTH
from cpdash.charts.panel import Panel, line
from cpdash.formatting import count, level, listing, percent
from cpdash.homework.marking import FALSE_ALARM, MISSED, SETTINGS, Answer, powers
from cpdash.homework.series import DECIMALS
from cpdash.homework.topics import LENGTH, POWER, TOPICS
from cpdash.text import csv_safe

CHART_HEIGHT = 260  # any lower, and a label of two lines would not fit its row
# In print each student has a page, which can be handed back.
_STYLE = """<style>
@media print { section { break-before: page; } }
section { border-top: 2px solid #8793a0; margin-top: 2rem; } section h2 { margin: .5rem 0; }
section p { margin: .4rem 0; }
.differs { padding: .4rem .8rem; background: #fdf3dc; border-left: 4px solid #d99a00; }
</style>"""
_ERRORS = {
    MISSED: "it misses a real change",
    FALSE_ALARM: "it raises a false alarm",
}


def _difference(answer: Answer) -> str:
    """How a correct analysis differs from the truth; empty if it doesn't."""
    ways = [f"its interval for the {name} misses the true {name}" for name in answer.intervals_that_miss]
    if answer.outcome in _ERRORS:
        ways.append(_ERRORS[answer.outcome])
    if story := other_story(answer.analysis):
        ways.append(f"the page's verdict is “{story}”")
    return "; ".join(ways)


def _record(answer: Answer) -> dict[str, object]:
    """A row of the CSV. τ is the number of observations before the change."""
    brief, truth, found = answer.task.brief, answer.task.truth, answer.estimates
    row: dict[str, object] = {
        "student": csv_safe(brief.student),
        "file": brief.data_file,
        "topic": truth.topic,
        "true_change": "no" if truth.tau is None else "yes",
        "true_tau": truth.tau,
        "true_size": truth.size,
        "true_outlier": truth.outlier,
        "outcome": answer.outcome,
        "differs_from_truth": _difference(answer),
    }
    for name, test in answer.analysis.tests.items():
        numbers = {
            "change": "yes" if test.detected else "no",
            "p_value": test.pvalue,
            "statistic": test.statistic,
            "threshold": test.threshold,
            "tau": test.tau,
        }
        row |= {f"{name.lower()}_{column}": value for column, value in numbers.items()}
    return row | {
        "when_from": found and found.when[0],
        "when_to": found and found.when[1] + 1,  # as the page has it: the observation after the last split
        "size": (found and found.size) or None,  # for 0 the page says only "probably less than it looks"
        "size_low": found and found.size_interval[0],
        "size_high": found and found.size_interval[1],
        "could_miss": answer.could_miss,
        "size_in_sds": brief.size_of_interest,
        **{f"power_at_{place}": power for place, power in powers(brief).items()},
        "verdict": answer.verdict.headline,
    }


def key_csv(answers: Sequence[Answer]) -> bytes:
    records, stream = list(map(_record, answers)), io.StringIO()
    writer = csv.DictWriter(stream, list(records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel does not take it for UTF-8


def picture(answer: Answer) -> Panel:
    """The chart that the student sees, with the truth added."""
    panel, truth = overview(answer.analysis), answer.task.truth
    step = LENGTH if truth.tau is None else truth.tau + 0.5
    before, after = truth.means[[0, -1]]
    true = line("True mean", [1, step, step, LENGTH], [before, before, after, after], TRUTH, "dot", 2.5)
    return replace(panel, traces=[*panel.traces, true])


def _true_change(answer: Answer) -> str:
    truth = answer.task.truth
    if truth.tau is None:
        return "no change"
    size = f"{'rise' if truth.size > 0 else 'fall'} of {abs(truth.size):.{DECIMALS}f}"
    return f"a {size} {between(answer.analysis, truth.tau)}"


def _labelled(label: str, text: str) -> str:
    return f"<p>{tag('b', label)} {tag('span', text)}</p>"


def _section(answer: Answer) -> str:
    brief, truth, verdict = answer.task.brief, answer.task.truth, answer.verdict
    outlier = f" Observation {truth.outlier} is an outlier." if truth.outlier else ""
    difference = _difference(answer)
    tests = [
        {name: cell for name, cell in row.items() if name != "Calibration"}
        for row in comparison(answer.analysis)
    ]
    chances = listing(
        [f"{percent(power)} with Location at {place}%" for place, power in powers(brief).items()]
    )
    topic = TOPICS[truth.topic]
    parts = [
        tag("h2", brief.student),
        _labelled("The truth:", f"{brief.data_file} has {_true_change(answer)}.{outlier}"),
        tag("p", f"A correct analysis differs from the truth here: {difference}.", "differs")
        * bool(difference),
        still.still(picture(answer), CHART_HEIGHT),
        _labelled("Questions 1 to 4.", " ".join([verdict.headline, *verdict.details])),
        html.table(tests),
        _labelled("Question 5.", f"The size is {brief.size_of_interest:g} SD, and the power is {chances}."),
        _labelled(f"Question 6: {topic.title.lower()}.", topic.lesson),
    ]
    return f"<section>{''.join(parts)}</section>"


def tally(answers: Sequence[Answer], topics: Sequence[str]) -> str:
    """A student's topic cannot depend on the others', so a class may miss one. This says if it has."""
    dealt = {answer.task.truth.topic for answer in answers}
    missing = [f"“{TOPICS[name].title}”" for name in topics if name not in dealt]
    gap = f" Topics are dealt at random, and no student has {' or '.join(missing)}." if missing else ""
    changed = sum(answer.task.truth.tau is not None for answer in answers)
    outcomes = Counter(answer.outcome for answer in answers)
    return (
        f"There is a change in {changed:,} of the {len(answers):,} series. A correct analysis misses "
        f"{count(outcomes[MISSED], 'change')}, and raises {count(outcomes[FALSE_ALARM], 'false alarm')}.{gap}"
    )


def _class_row(answer: Answer) -> dict[str, str]:
    truth, lead = answer.task.truth, answer.analysis.lead
    size = f"{truth.size:+.{DECIMALS}f}".replace("-", "−")
    return {
        "Student": answer.task.brief.student,
        "Topic": TOPICS[truth.topic].title,
        "True change": f"{size} after {truth.tau}" if truth.tau else "none",
        "Robust test": f"after {lead.tau}" if lead.detected else "none",
        "Outcome": answer.outcome + ", but an interval misses" * bool(answer.intervals_that_miss),
    }


def key_html(answers: Sequence[Answer], seed: str, topics: Sequence[str]) -> str:
    parts = [
        _STYLE,
        f"<style>{still.STYLE}</style>",
        tag(
            "p",
            "Keep this page and its seed from the students. Hand out only the files in “students”.",
            "verdict",
        ),
        tag("p", f"The seed is “{seed}”, and the topics are: {', '.join(topics)}. {tally(answers, topics)}"),
        tag(
            "p",
            "Mark against the analysis, which may differ from the truth through no fault of the student's. "
            f"The robust test finds about {percent(POWER)} of these changes, and raises a false alarm in "
            f"about {level(SETTINGS.alpha)} of series with none. A 95% interval sometimes misses, too.",
        ),
        _labelled(
            "Question 2, for everyone.",
            "3.84 is the threshold for one split that is fixed in advance. Each test takes the largest "
            "statistic over many splits, which passes 3.84 far more often by chance.",
        ),
        _labelled(
            "Question 4, for everyone.",
            "A chart's label is the plain difference between the two means. The answer is the size after "
            "“How much”, which is corrected for the search, and so is often smaller. Where the evidence "
            "only just passes the threshold, the page gives an interval and no size.",
        ),
        html.table(list(map(_class_row, answers))),
        *map(_section, answers),
    ]
    return html.document("Change-point homework: the key", parts, printable=True, charts=False)
