"""What an account says of the user's marks."""

from collections.abc import Sequence

import numpy as np

from cpcore import Change
from cpcore.changes import END_OF, is_given, is_gradual, is_unclear
from cpdash.answers import phrases
from cpdash.answers.account.study import Study
from cpdash.answers.known import marks
from cpdash.formatting import count, listing

MOST_MEASURED = 3  # marked changes whose interval is in the words. The table has the rest
NO_NOISE = 1e-7  # of the range: smaller residuals are rounding, and the interval only the model's floor
DIGITS_SPARED = 5  # times the interval's width gets three figures, so that the width keeps two


def aside(changes: Sequence[Change]) -> str:
    """To follow the clause on these changes: their labels, if they are marked."""
    marked = [change for change in changes if change.marked]
    labels = dict.fromkeys(change.label for change in marked if change.label)
    ends = {f"{END_OF} {label}" for label in labels}  # an episode is named by its start
    named = listing([marks.quoted(label) for label in labels if label not in ends])
    return f" ({named or 'as marked'})" * bool(marked)


def size_and_interval(study: Study, change: Change) -> tuple[str, str]:
    """Of a marked step, to the digits that its interval calls for. With no noise there is no interval."""
    series, (low, high), extent = study.series, change.size_interval(), float(np.ptp(study.series.values))
    residuals = np.delete(series.values - study.account.fitted, study.account.outliers)
    if np.ptp(residuals) <= NO_NOISE * extent and not study.account.gradual:
        return phrases.differences(series, change.size, scale=extent), ""
    scale = min(DIGITS_SPARED * (high - low), max(abs(low), abs(high)))
    interval = phrases.differences(series, low, high, scale=scale)
    return phrases.differences(series, change.size, scale=scale), interval


def _measured(study: Study, change: Change) -> str:
    when, (size, interval) = phrases.when(study.series, change.tau), size_and_interval(study, change)
    finding = "there is no clear step:" if is_unclear(change) and interval else "the step is"
    place = marks.quoted(change.label) or "the marked change"
    return f"At {place} ({when}) {finding} {size}{f' (95% interval: {interval})' * bool(interval)}."


def measured(study: Study) -> list[str]:
    """A sentence on each of the first few marked changes. Those that the news leaves out come first."""
    given = sorted(filter(is_given, study.account.changes), key=lambda change: not is_unclear(change))
    sentences = [_measured(study, change) for change in given[:MOST_MEASURED]]
    more = len(given) - MOST_MEASURED
    return sentences + [f"The table has {count(more, 'more marked change')}."] * (more > 0)


def small_print(study: Study) -> list[str]:
    series = study.series
    denied = [change for change in study.background.denied if not is_gradual(change)]
    dates = listing([phrases.when(series, change.tau) for change in denied])
    insists = f"Even so the data show one at {dates}, and the fit follows them." * bool(denied)
    return list(filter(None, [marks.about_ignored(series), marks.about_no_change(series), insists]))
