"""What a person's marks add to the telling, and what they take from it."""

from dataclasses import replace

import numpy as np

from cpcore.changes.fit import Fit
from cpcore.changes.marks.rows import Marked, reach
from cpcore.changes.result import Change, is_given, is_jump
from cpcore.changes.unexplained import Profile
from cpcore.single.detection import Detection


def with_labels(changes: list[Change], marked: Marked, n: int) -> list[Change]:
    """A marked change is fitted as a step. If something other than a step is found there, that is it too."""

    def labelled(change: Change) -> Change:
        if is_jump(change) or change._evidence.is_gradual:
            return change
        first, last = reach(change.location_interval(), n)
        near = [tau for tau in marked.taus if first <= tau <= last]
        if not near:
            return change
        label = marked.label(min(near, key=lambda tau: abs(tau - change.tau)))
        return replace(change, _evidence=replace(change._evidence, label=label))

    return list(map(labelled, changes)) if marked.taus else changes


def by_denial(changes: list[Change], marked: Marked, n: int) -> tuple[list[Change], list[Change]]:
    """The changes that may be told, and those that might be at a mark of no change."""
    if not len(marked.denials):
        return changes, []
    found = [change for change in changes if not is_given(change)]
    denied = [change for change in found if marked.denies(*reach(change.location_interval(), n))]
    return [change for change in changes if change not in denied], denied


def unexplained(fit: Fit, test: Detection | None, changes: list[Change], marked: Marked) -> Profile:
    """The evidence for a step that no mark accounts for, at each τ.

    It is the profile of the single-change test, if that had the last word. Otherwise it is the greatest of
    the profiles of one further step and of each step that was found, so that each of those has its peak.
    """
    if test and test.model == "mean":
        profile = Profile(np.arange(1, test.n), np.nan_to_num(test.profile), test.threshold)
    else:
        profile = fit.further_step
        for step in (change._evidence for change in changes if is_jump(change) and not is_given(change)):
            profile = profile.raised_to(step.taus, step.profile)._replace(bar=min(profile.bar, step.bar))
    return profile._replace(lrs=np.where(marked.is_denied(profile.taus), 0, profile.lrs))
