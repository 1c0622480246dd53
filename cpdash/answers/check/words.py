"""A check in words: a line for each finding, the notes, and the verdict."""

from collections.abc import Iterator

from cpcore.monitor import Finding
from cpdash.answers import phrases
from cpdash.answers.check.run import Check, Metric, Status
from cpdash.answers.scan.words import once_each
from cpdash.formatting import count
from cpdash.reading.journal import plain
from cpdash.series import Series

WORTH_SAYING = 0.2  # of a change: a level that has moved by less since then is much the same


def row_name(series: Series, row: int) -> str:
    """Such as "commit a55f09fa", "build 1046" or "3 March 2019"."""
    words = phrases.when(series, row)
    return f"{series.time_name} {words.removeprefix('time ')}" if words.startswith("time ") else words


def share(series: Series, finding: Finding) -> float | None:
    """The change over the level before it, where that means something."""
    has_meaning = finding.before > 0 and phrases.has_true_zero(series)
    return finding.after / finding.before - 1 if has_meaning else None


def size(series: Series, finding: Finding) -> str:
    """Such as "+8.1%", or else "+3.2"."""
    if proportion := share(series, finding):
        return phrases.signed_per_cent(proportion)
    return phrases.differences(series, finding.after - finding.before)


def move(series: Series, finding: Finding) -> str:
    """Such as "rose by 8.1%, from 100.0 to 108.1"."""
    step = finding.after - finding.before
    before, after, now = (
        phrases.level(series, level, step) for level in (finding.before, finding.after, finding.now)
    )
    words = (
        f"{'rose' if step > 0 else 'fell'} by {size(series, finding).lstrip('+−')}, from {before} to {after}"
    )
    if finding.steps > 1:
        words += f", in {finding.steps} steps"
    has_moved_on = abs(finding.now - finding.after) > WORTH_SAYING * abs(step)
    return words + f" (now {now})" * has_moved_on


def place(series: Series, finding: Finding) -> str:
    """The first bad row and the last good one. If that is in doubt, the range to search."""
    low, high = finding.interval
    first_bad, last_good = row_name(series, finding.tau), row_name(series, finding.last_good)
    if low == high:
        return f"First bad: {first_bad}. Last good: {last_good}."
    among = f"{high - low + 1:,} from {row_name(series, low)} to {row_name(series, high)}"
    return f"First bad: one of the {among}, most likely {first_bad}. Last good: {last_good}."


def lines(metric: Metric) -> list[str]:
    """One for each of its findings."""
    if (series := metric.series) is None:
        return []
    return [f"{plain(metric.name)}: {move(series, each)}. {place(series, each)}" for each in metric.findings]


def accepted_lines(accepted: list[Metric]) -> list[str]:
    return [f"Accepted {line}" for metric in accepted for line in lines(metric)]


def all_lines(checked: Check, accepted: list[Metric]) -> list[str]:
    return accepted_lines(accepted) + [line for metric in checked.changed for line in lines(metric)]


def problems(checked: Check) -> list[str]:
    return once_each(
        {each.name: [f"Not judged. {each.problem}"] * bool(each.problem) for each in checked.metrics}
    )


def notes(checked: Check) -> list[str]:
    """What could change the answer."""
    return once_each({metric.name: list(own_notes(metric, checked)) for metric in checked.metrics})


def own_notes(metric: Metric, checked: Check) -> Iterator[str]:
    series, watched = metric.series, metric.watched
    if series is None or watched is None:
        return
    yield from (*series.warnings, *watched.notes)
    if series.labels(len(series) - 1)[0] in checked.outdated:
        yield f"The latest value is from {row_name(series, len(series) - 1)}, and other metrics go on."
    if series.looks_like_running_total:
        yield f"{phrases.RUNNING_TOTAL} Use --increments to check those."
    if len(series) - 1 in watched.outliers:
        yield "The latest value is far from its level. It takes three values to tell a change from a spike."
    if checked.rules.trend is not None:
        return
    if watched.allows_gradual:
        yield "Gradual movement is usual here, so only a sudden change is reported. Use --no-trend for both."
    elif sum(finding.steps for finding in watched.findings) > 1:
        yield "The level has moved several times. If gradual movement is usual here, use --trend."


def verdict(checked: Check) -> str:
    total, changed, unknown = len(checked.metrics), len(checked.changed), len(checked.unknown)
    among = f"of {count(total, 'metric')}"
    if checked.status == Status.CHANGED:
        return f"{changed:,} {among} changed{f', and {unknown:,} could not be judged' * bool(unknown)}."
    if checked.status == Status.UNKNOWN:
        return f"Could not tell: {unknown:,} {among} could not be judged."
    if unknown:
        return f"No change to report, but {unknown:,} {among} had too few values to be judged."
    return f"All is well: no change to report in {count(total, 'metric')}."
