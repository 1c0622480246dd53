"""The LR profile of what no mark explains, and the sentence that reads it."""

from cpcore.changes import is_given, is_jump
from cpdash.answers import phrases
from cpdash.answers.account.study import Study
from cpdash.charts.palette import STATISTIC, THRESHOLD
from cpdash.charts.panel import Panel, across, line
from cpdash.formatting import amount

TITLE = "What is still unexplained"
HEADROOM = 1.1  # of the peak or the threshold, so that neither lies on the edge


def panel(study: Study) -> Panel | None:
    """None if the series is too short or too still to have a profile."""
    series, profile = study.series, study.background.unexplained
    if not len(profile.taus):
        return None
    traces = [
        line("Unexplained step (LR)", series.times[profile.taus], profile.lrs, STATISTIC),
        across("Threshold", profile.bar, THRESHOLD),
    ]
    top = HEADROOM * max(profile.lrs.max(), profile.bar)
    return Panel("", series.time_name or "Observation", "LR", traces, y_range=(0, top))


def reading(study: Study) -> str:
    profile = study.background.unexplained
    peak = profile.lrs.max()
    scale = min(profile.bar, 100 * abs(peak - profile.bar))  # enough decimals to tell the two apart
    when = phrases.when(study.series, int(profile.taus[profile.lrs.argmax()]))
    is_above = peak > profile.bar
    text = (
        "The LR curve is the evidence for a step that no mark explains, once drift, seasons and the other "
        f"changes are allowed for. Its peak, {amount(peak, scale)} at {when}, is "
        f"{'above' if is_above else 'below'} the threshold of {amount(profile.bar, scale)}."
    )
    is_reported = any(is_jump(change) and not is_given(change) for change in study.account.changes)
    return text + " That step is too small to be reported." * bool(is_above and not is_reported)
