"""Which of the fit's steps are told."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats
from cpcore.changes.fit import Fit
from cpcore.changes.holidays import anomalies
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.changes.telling.taste import BRIEF, HABIT, NOISE_BAND, PLAIN, STRIDE, height, merged, seen

DENSE = BRIEF / 2  # observations between steps: two of them then fall in any brief stretch
OUT_OF_HABIT = 3.0  # times the median step: one this large stands out even among habitual ones

# A much smaller step just before or after a large one is the series starting or settling, and the same move.
SETTLING_TIME = BRIEF / 2  # observations on either side, so that the whole move is brief
SETTLING_SHARE = 1 / 3  # of the large step, whose size is then still right to within a third
SETTLING_SIZE = 2 * NOISE_BAND  # SDs: beyond this a clear gap shows between the two levels' noise

MISMATCH = 0.5  # of the step out: a step back that misses by more leaves the series nearer to a new level
HABITUAL_EPISODES = 1 / 3  # for each step. An episode has two, so two thirds of the steps are then in one


def with_habit_as_drift(fit: Fit) -> Fit:
    """The fit with its ordinary steps taken for drift, if they are dense or are a walk's heavy tails."""
    steps, process = fit.of_kind("level"), fit.process
    if len(steps) <= HABIT or process == Process():  # steps in white noise are just steps
        return fit
    is_walk = process.level > process.irregular
    are_dense = np.median(np.diff([step.tau for step in steps])) <= DENSE
    if not (is_walk or are_dense):
        return fit
    least = OUT_OF_HABIT * np.median([abs(step.size) for step in steps])
    events = tuple(event for event in fit.events if event.kind != "level" or abs(event.size) > least)
    drifting = process._replace(level=1.0)  # from here on it matters only that this variance is not 0
    return replace(fit, events=events, process=drifting, firm_drift=True)


def told_steps(fit: Fit) -> list[Evidence]:
    """The steps that can be seen, and are no part of a slide, a holiday or a habit."""
    if not fit.of_kind("level"):
        return []
    moves = _as_moves(fit)
    steps = _outside_slides(fit, seen(fit, moves, [step.size for step in moves]))
    half_seen = {end for ends in _episodes(moves) if not set(ends) <= set(steps) for end in ends}
    steps = [step for step in steps if step not in half_seen]  # one end alone would pass for a lasting change
    steps = [step for step in steps if not _is_in_end_holiday(fit, step)]
    return _outside_minor_episodes(fit, steps)


def without_unsaid_step(fit: Fit) -> Fit:
    """The fit less its only event, if that is a tentative step too faint to tell.

    With no drift for it to pass for, the chart would draw a step that the words deny.
    """
    is_lone_doubt = [(event.kind, event.tentative) for event in fit.events] == [("level", True)]
    if not is_lone_doubt or fit.process.drifts or told_steps(fit):
        return fit
    return fit.without_events()


def _as_moves(fit: Fit) -> list[Evidence]:
    """The steps, with those that are one move merged."""
    largest_settling = SETTLING_SIZE * fit.noise_sd

    def are_one(earlier: Evidence, later: Evidence) -> bool:
        small, large = sorted((abs(earlier.size), abs(later.size)))
        is_settling = small < min(largest_settling, SETTLING_SHARE * large)
        return later.tau - earlier.tau <= (SETTLING_TIME if is_settling else STRIDE)

    return merged(fit.of_kind("level"), are_one)


def _outside_slides(fit: Fit, steps: list[Evidence]) -> list[Evidence]:
    """Without the tentative steps round which the drift goes further the same way, in a brief time."""
    moves = np.diff(fit.stepless)
    window = BRIEF - 1  # moves between so many observations
    slides = window * ndimage.uniform_filter1d(moves - np.median(moves), window)
    return [step for step in steps if not (step.tentative and slides[step.tau - 1] / step.size > 1)]


def _episodes(steps: list[Evidence]) -> list[tuple[Evidence, Evidence]]:
    """The brief steps out and back."""
    return [
        (out, back)
        for out, back in pairwise(steps)
        if back.tau - out.tau <= BRIEF and abs(out.size + back.size) < MISMATCH * abs(out.size)
    ]


def _is_in_end_holiday(fit: Fit, step: Evidence) -> bool:
    """Whether it cuts off a brief end of the series that is mostly holiday. That is half of an episode."""
    before, after = fit.on_holiday[: step.tau], fit.on_holiday[step.tau :]
    end = min(before, after, key=len)
    is_within_holidays = abs(step.size) <= np.abs(fit.seasonal + fit.known)[fit.on_holiday].max(initial=0)
    return bool(len(end) <= BRIEF and end.mean() > 1 / 2 and is_within_holidays)


def _outside_minor_episodes(fit: Fit, steps: list[Evidence]) -> list[Evidence]:
    """Without the brief steps out and back that are small, or touch a holiday, or happen all the time."""
    episodes = _episodes(steps)
    are_habit = len(episodes) > max(HABIT, HABITUAL_EPISODES * len(steps))
    least = PLAIN * np.ptp(fit.natural(fit.stepless))

    unsaid = set()
    for out, back in episodes:
        touches_holiday = fit.on_holiday[max(out.tau - STRIDE, 0) : back.tau + STRIDE].any()
        if are_habit or touches_holiday or height(fit, out.tau, out.size) < least:
            unsaid |= {out, back}
    return [step for step in steps if step not in unsaid]


def holiday_blips(fit: Fit, told: list[Evidence]) -> Floats:
    """In a series with holidays, what the brief episodes that go unsaid add. They are drawn as season."""
    if not fit.on_holiday.any():
        return np.zeros(fit.n)
    unsaid = fit.trend_without(told) - fit.stepless
    return anomalies(unsaid)
