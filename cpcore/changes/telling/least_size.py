"""The user's `min_size`. A smaller change stays in the fit, so that the trend is true, and goes unsaid."""

from cpcore.arrays import Floats
from cpcore.changes.result import Change


def by_size(changes: list[Change], clock: Floats, least: float) -> tuple[list[Change], list[Change]]:
    """The changes that are large enough or are marked, and the rest."""
    large, small = [], []
    ends = [*(change.tau for change in changes[1:]), len(clock)]
    for change, end in zip(changes, ends, strict=False):
        duration = clock[end - 1] - clock[change.tau - 1]
        if change.marked or _reach(change, duration) >= least:
            large.append(change)
        else:
            small.append(change)
    return large, small


def _reach(change: Change, duration: float) -> float:
    """How far it takes the series off its old course, in the time until the next change."""
    from_bend = abs(change.slope_after - change.slope_before) * duration
    if change.kind == "slope":
        return from_bend
    return max(abs(change.size), from_bend) if change.kind == "both" else abs(change.size)
