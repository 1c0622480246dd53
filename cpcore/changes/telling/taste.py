"""What the eye notices in a chart: the measures that the rules of the telling share.

They are judgements of taste. They were set against series whose changes people had marked.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cpcore.changes.fit import Fit
from cpcore.changes.result import Evidence

# Shares of a range, which is the height of the chart.
VISIBLE = 0.02  # a few pixels: anything smaller is lost in the line's own width
NOTICEABLE = 0.1  # what one would see on looking for it
PLAIN = 0.2  # what one would see without looking

NOISE_BAND = 3.0  # SDs: the width of the band that most of the noise fills
OUT_OF_NOISE = NOISE_BAND / 2  # SDs: a move this large takes the middle of the band to its old edge
CLEAR_OF_ERROR = 2.0  # standard errors: a smaller size could have either sign

STRIDE = 2  # observations: events this close are one move, or a blip
BRIEF = 14  # observations: the longest episode, as of a fortnight's holiday
FLEETING = 0.05  # of the series: a shorter excursion of the drift is a wiggle, and no turn or leg
A_WHILE = 0.1  # of the series: its start, its end, or a pause that is worth a word
MOST_TOLD = 3  # things in one sentence, which then still fits two lines
HABIT = 8  # steps, episodes or turns: what happens more often is the series' habit, and no news
MOST_SPREAD_CHANGES = 3  # more are told as bursts

# A gradual change has no LR. Its profile gets this peak, so that its interval spans the top sixth or so.
GRADUAL_PEAK = 40.0


def height(fit: Fit, tau: int, size: float) -> float:
    """How far a move of that size from the trend at τ goes, in the units of x."""
    level = fit.trend[tau - 1]
    return float(np.ptp(fit.natural(np.array([level, level + size]))))


def lost_in_seasons(fit: Fit) -> float:
    """The size below which a doubtful movement is lost in the seasons' swing."""
    return float(NOTICEABLE * np.ptp(fit.seasonal_shape))


def is_clear_of_error(event: Evidence) -> bool:
    return abs(event.size) > CLEAR_OF_ERROR * event.error


def seen(fit: Fit, events: list[Evidence], moves: list[float]) -> list[Evidence]:
    """The events that show beside the noise, the gradual movement and the seasons.

    `moves` says how far each takes the trend off its course.
    """
    whole_range = np.ptp(fit.natural(fit.trend))
    gradual_range = np.ptp(fit.natural(fit.stepless))
    noise_sd, seasonal_cover = fit.noise_sd, lost_in_seasons(fit)

    def is_seen(event: Evidence, move: float) -> bool:
        if event.test and not event.tentative:
            return True  # the account must not keep back what the single-change test has firmly found
        rise = height(fit, event.tau, move)
        leaves_noise = abs(move) > OUT_OF_NOISE * noise_sd
        shapes_trend = rise > NOTICEABLE * whole_range
        beside_gradual = rise >= VISIBLE * gradual_range
        beside_seasons = not event.tentative or abs(move) > seasonal_cover
        shows = (leaves_noise or shapes_trend) and beside_gradual and beside_seasons
        return bool(shows and is_clear_of_error(event))

    return [event for event, move in zip(events, moves, strict=True) if is_seen(event, move)]


def merged(events: list[Evidence], are_one: Callable[[Evidence, Evidence], bool]) -> list[Evidence]:
    """Each run of neighbours that `are_one` as one event of their total size, where the largest is."""
    runs: list[list[Evidence]] = []
    for event in events:
        if runs and are_one(runs[-1][-1], event):
            runs[-1].append(event)
        else:
            runs.append([event])

    def as_one(run: list[Evidence]) -> Evidence:
        largest = max(run, key=lambda event: abs(event.size))
        return replace(largest, size=sum(event.size for event in run))

    return [as_one(run) for run in runs]
