"""The LR profile of what no mark explains, and the sentence that reads it."""

import numpy as np

from cpcore.changes import is_given, is_jump
from cpdash.answers import phrases
from cpdash.answers.account.study import Study
from cpdash.charts.palette import STATISTIC, THRESHOLD
from cpdash.charts.panel import Panel, across, line
from cpdash.formatting import amount

TITLE = "What is still unexplained"
HEADROOM = 1.1  # of the peak or the threshold, so that neither lies on the edge
PERFECT_PEAK = 10  # thresholds: the height at which an infinite peak is drawn
HEIGHT = 0.35  # of the series' own panel


def _is_perfect(study: Study) -> bool:
    """Whether one step leaves no noise at all, and so has an infinite LR."""
    test = study.background.test
    return bool(test and test.model == "mean" and test.perfect_fit and test.detected)


def panel(study: Study) -> Panel | None:
    """None if the series is too short or too still to have a profile."""
    series, profile = study.series, study.background.unexplained
    if not len(profile.taus):
        return None
    lrs = np.minimum(profile.lrs, PERFECT_PEAK * profile.bar) if _is_perfect(study) else profile.lrs
    traces = [
        line("Unexplained step (LR)", series.times[profile.taus], lrs, STATISTIC),
        across("Threshold", profile.bar, THRESHOLD),
    ]
    top = HEADROOM * max(lrs.max(), profile.bar)
    return Panel("", series.time_name or "Observation", "LR", traces, y_range=(0, top), height=HEIGHT)


def reading(study: Study) -> str:
    profile = study.background.unexplained
    peak = profile.lrs.max()
    scale = min(profile.bar, 100 * abs(peak - profile.bar))  # enough decimals to tell the two apart
    when = phrases.when(study.series, int(profile.taus[profile.lrs.argmax()]))
    if _is_perfect(study):
        return f"One step, at {when}, fits perfectly. Its LR is infinite, so the curve is cut down to size."
    is_above = peak > profile.bar
    text = (
        "The LR curve is the evidence for a step that no mark explains, once drift, seasons and the other "
        f"changes are allowed for. Its peak, {amount(peak, scale)} at {when}, is "
        f"{'above' if is_above else 'below'} the threshold of {amount(profile.bar, scale)}."
    )
    is_reported = any(is_jump(change) and not is_given(change) for change in study.account.changes)
    return text + " That step is too small to be reported." * bool(is_above and not is_reported)
