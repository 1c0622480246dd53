"""The charts of an account."""

import numpy as np

from cpcore import Change
from cpcore.changes.evidence import Evidence
from cpdash.account import phrases
from cpdash.account.study import Study
from cpdash.charts.evidence import evidence_panel
from cpdash.charts.marked import Mark, marked_series
from cpdash.charts.panel import Panel
from cpdash.formatting import amount, level, p_value


def label(study: Study, change: Change) -> str:
    """Its date, and under that its size."""
    if change.kind == "slope":
        size = f"now {phrases.slopes(study, change)[1]} {study.calendar.unit}"
    elif change.kind == "spread":
        size = f"SD {amount(change.size, signed=True)}"
    elif study.account.log and (share := phrases.proportion(study, change.before, change.after)):
        size = f"{'+' if share > 0 else '−'}{phrases.per_cent(share)}"
    else:
        size = amount(change.size, signed=True)
    return f"{phrases.brief_time(study.series, change.tau - 1)}{'?' * change.tentative}\n{size}"


def overview(study: Study, with_season: bool = True) -> Panel:
    account, series = study.account, study.series
    values, fitted = series.values, account.fitted
    if account.period and not with_season:
        values = values * account.trend / fitted if account.log else values - fitted + account.trend
        fitted = account.trend
    marks = [
        Mark(each.tau, each.location_interval(), label(study, each), each.kind != "slope", each.tentative)
        for each in account.changes
    ]
    spread = study.background.spread if any(each.kind == "spread" for each in account.changes) else None
    seasonal = fitted if account.period and with_season else None
    return marked_series(
        series, values, account.trend, marks, account.outliers, spread=spread, seasonal=seasonal
    )


def evidence(study: Study, found: Evidence, change: Change | None) -> tuple[Panel, str]:
    """The single-change test on one stretch, and the sentence that reads it."""
    series, test = study.series.window(found.start, found.start + len(found.values)), found.test
    what = {"mean": "level", "slope": "slope", "variance": "spread"}[found.model]
    text = (
        f"The curve is the evidence for one change in {what} after each observation, from "
        f"{series.label(0)} to {series.label(len(series) - 1)}. Its peak, {test.statistic:,.3g}, is "
        f"{'above' if test.detected else 'below'} the {level(test.alpha)} threshold of {test.threshold:,.3g} "
        f"({p_value(test.pvalue, test.n_resamples)})."
    )
    if test.tau is None:
        text = "The series has no variation about its fit, so there is nothing to test."
    elif test.perfect_fit:
        text = f"One change in {what} fits this stretch perfectly; the chart cuts its peak down to size."
    elif change is None and test.detected:
        text += " Even so no change is reported: it is too small, or wandering noise explains it."
    elif change and not test.detected:
        text += " So the change is tentative: it improves the whole fit, but this test does not confirm it."
    shade = np.array(change.location_interval()) - found.start if change else None
    return evidence_panel(series, test, found.textbook if test.robust else None, shade), text
