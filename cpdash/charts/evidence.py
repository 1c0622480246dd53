"""A test's profile against its threshold."""

import numpy as np

from cpcore import Detection
from cpcore.arrays import Floats, Ints
from cpdash.charts.palette import DATA, ESTIMATE, STATISTIC, THRESHOLD
from cpdash.charts.panel import Panel, Trace, across, line, span, unlisted
from cpdash.formatting import level
from cpdash.series import Series


def is_capped(found: Detection) -> bool:
    """Whether the statistic is a finite stand-in for infinity."""
    return (
        found.perfect_fit and found.statistic > 70 * found.n and not found.size_is_ratio
    ) or found.statistic > 1e25


def _drawable(found: Detection) -> Floats:
    """The profile, with an infinite peak cut down so that the rest can be seen."""
    if not is_capped(found):
        return found.profile
    rest = found.profile[found.profile < found.statistic * 0.99]
    return np.minimum(found.profile, 1.5 * max(rest.max(initial=0), found.threshold))


def evidence_panel(
    series: Series, lead: Detection, other: Detection | None, interval: Ints | None, bar_name: str = ""
) -> Panel:
    """The `other` test is drawn dotted, unless it would dwarf the leading one."""
    times, traces = series.times, list[Trace]()
    names = {True: "Robust test", False: "Textbook LR"}
    if interval is not None:
        traces.append(unlisted(span("When (95%)", times[[interval[0] - 1, interval[1]]], ESTIMATE)))
    if other and np.nanmax(_drawable(other)) < 20 * max(np.nanmax(_drawable(lead)), lead.threshold):
        traces.append(line(names[other.robust], times[:-1], _drawable(other), DATA, "dot", 1.5))
        traces.append(across("Its threshold", other.threshold, DATA, "dashdot", 1))
    traces.append(line(names[lead.robust], times[:-1], _drawable(lead), STATISTIC))
    traces.append(across(bar_name or f"{level(lead.alpha)} threshold", lead.threshold, THRESHOLD))
    return Panel("", series.time_name or "Observation", "Evidence (LR)", traces)


def profile_panel(
    series: Series, taus: Ints, profile: Floats, bar: float, interval: tuple[int, int]
) -> Panel:
    """An LR at each of `taus`, against the `bar` that it had to reach."""
    traces = [
        unlisted(span("When (95%)", series.times[[interval[0] - 1, interval[1]]], ESTIMATE)),
        line("Evidence", series.times[taus - 1], profile, STATISTIC),
        across("Needed", bar, THRESHOLD),
    ]
    return Panel("", series.time_name or "Observation", "Evidence (LR)", traces)
