"""The telling: what a person would mention of a fit. Every rule of taste is here, and none is in the fit."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import ndimage

from cpcore.arrays import Floats
from cpcore.changes.fit import Fit
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.changes.seasons import anomalies

VISIBLE = 0.02  # of the gradual movement's range: anything smaller is lost in it
PLAIN = 0.2  # of a range: what an episode must reach, and what the joined lines may miss the trend by
NOISE = 3.0  # SDs: the width of the band in which noise hides a movement from the eye
STRIDE = 2  # observations: events this close are one move, or a blip
BRIEF = 14  # observations: the longest episode
FLEETING = 0.05  # of the series: a shorter excursion of the drift makes no turn
RATIO = 1.5  # the least ratio of swings, or of spreads, that is worth a word
HABIT = 8  # turns, episodes, or jumps of a walk: what happens more often is the series' habit, and no news
MOST_SPREAD_CHANGES = 3  # beyond this they are bursts
SHARPNESS = 40.0  # the peak of a gradual change's profile, so that its interval spans the top sixth or so


def _height(fit: Fit, tau: int, size: float) -> float:
    """In the units of x."""
    return float(np.ptp(fit.natural(fit.trend[tau - 1] + np.array([0, size]))))


def _dwarfed(fit: Fit) -> float:
    """The size below which a doubtful movement is lost in the seasons' swing."""
    return float(PLAIN / 2 * np.ptp(fit.seasonal * ~fit.holidays))


def _seen(fit: Fit, events: list[Evidence], levers: Floats) -> list[Evidence]:
    """Those whose size, times its lever, shows beside the gradual movement, the noise and the seasons."""
    gradual, whole = (np.ptp(fit.natural(fit.trend_without(steps))) for steps in (fit.of_kind("level"), []))
    noise, dwarfed, seen = fit.shocks.std(), _dwarfed(fit), []
    for event, size in zip(events, levers * [event.size for event in events], strict=True):
        height = _height(fit, event.tau, size)
        alone = height > PLAIN / 2 * whole and abs(size) > PLAIN * noise
        shows = (alone or abs(size) > NOISE / 2 * noise) and height >= VISIBLE * gradual
        shows &= abs(event.size) > 2 * event.error
        if (shows and abs(size) > dwarfed) if event.tentative else (shows or event.test):
            seen.append(event)
    return seen


def _merged(events: list[Evidence], reach: float, noise: float = 0) -> list[Evidence]:
    """Each run of close events as one, at the place of its largest. A small overshoot may be further off."""
    runs = [[event] for event in events[:1]]
    for earlier, event in pairwise(events):
        small, large = sorted((abs(earlier.size), abs(event.size)))
        if event.tau - earlier.tau > (BRIEF / 2 if small < min(noise, large / 3) else reach):
            runs.append([])
        runs[-1].append(event)
    return [replace(max(run, key=lambda e: abs(e.size)), size=sum(e.size for e in run)) for run in runs]


def with_habit_as_drift(fit: Fit) -> Fit:
    """The fit with its ordinary steps taken for drift, if they are dense or are a walk's heavy tails."""
    steps, process = fit.of_kind("level"), fit.process
    if len(steps) <= HABIT or process == Process():
        return fit
    if process.level <= process.irregular and np.median(np.diff([step.tau for step in steps])) > BRIEF / 2:
        return fit
    least = NOISE * np.median([abs(step.size) for step in steps])
    events = tuple(each for each in fit.events if each.kind != "level" or abs(each.size) > least)
    return replace(fit, events=events, process=process._replace(level=1.0), firm_drift=True)


def told_steps(fit: Fit) -> list[Evidence]:
    """The steps that can be seen, and are no part of a slide, a holiday or a habit."""
    if not fit.of_kind("level"):
        return []
    steps = _merged(fit.of_kind("level"), STRIDE, 2 * NOISE * fit.shocks.std())
    gradual, steps = fit.trend_without(fit.of_kind("level")), _seen(fit, steps, np.ones(len(steps)))
    slides = ndimage.uniform_filter1d(np.diff(gradual) - np.median(np.diff(gradual)), BRIEF - 1) * (BRIEF - 1)
    steps = [step for step in steps if not (step.tentative and slides[step.tau - 1] / step.size > 1)]
    episodes = [(a, b) for a, b in pairwise(steps) if b.tau - a.tau <= BRIEF and 0.5 < -b.size / a.size < 1.5]
    least = np.inf if len(episodes) > max(HABIT, len(steps) / 3) else PLAIN * np.ptp(fit.natural(gradual))
    for first, last in episodes:
        holiday = fit.holidays[max(first.tau - STRIDE, 0) : last.tau + STRIDE].any()
        if holiday or _height(fit, first.tau, first.size) < least:
            steps = [step for step in steps if step not in (first, last)]
    return steps


def holiday_blips(fit: Fit, told: list[Evidence]) -> Floats:
    """What the brief steps that go unsaid round holidays add to the trend. They are drawn as season."""
    unsaid = fit.trend_without(told) - fit.trend_without(fit.of_kind("level"))
    return anomalies(np.pad(unsaid, BRIEF, "median", stat_length=3 * BRIEF))[BRIEF:-BRIEF]


def _corners(clock: Floats, curve: Floats, tolerance: float) -> list[int]:
    """Few points whose joined lines keep within the tolerance of the curve (Douglas and Peucker)."""

    def misses(knots: list[int]) -> Floats:
        return np.abs(curve - np.interp(clock, clock[knots], curve[knots]))

    knots = [0, len(curve) - 1]
    while misses(knots).max() > tolerance and len(knots) < 5 * HABIT:
        knots = sorted([*knots, int(misses(knots).argmax())])
    spare = {knot: misses([each for each in knots if each != knot]).max() for knot in knots[1:-1]}
    for knot in sorted(spare, key=spare.__getitem__):
        if misses(fewer := [each for each in knots if each != knot]).max() <= tolerance:
            knots = fewer
    return sorted(set(knots))


def _turns(fit: Fit, clock: Floats, gradual: Floats) -> list[Evidence]:
    """The corners of the few joined lines that describe the `gradual` movement."""
    rows = np.unique(np.linspace(0, len(clock) - 1, 2_500).round().astype(np.intp))
    times, curve, reach = clock[rows], fit.natural(gradual[rows]), int(FLEETING * len(rows))
    lasting = ndimage.median_filter(curve, 2 * reach + 1, mode="nearest")
    hidden = _height(fit, len(clock) // 2, max(fit.shocks.std() / 2, _dwarfed(fit)))
    least = max(PLAIN * np.ptp(fit.natural(fit.trend)), NOISE * np.std(curve - lasting), hidden)
    if np.abs(fit.natural(np.interp(times, times[[0, -1]], gradual[[0, -1]])) - lasting).max() <= least:
        return []  # steady growth
    options = (_corners(times, lasting, share * least) for share in (1, 1.5, 2))
    knots = next((each for each in options if len(each) <= HABIT + 2), [])
    first, turns = 0, []
    for knot, last in pairwise(knots[1:]):  # each moves to the nearby corner of the curve itself, or goes
        leg = np.arange(first + 1, last)
        off = curve[leg] - np.interp(times[leg], times[[first, last]], curve[[first, last]])
        off *= np.sign(off[np.abs(leg - knot).argmin()]) * (np.abs(leg - knot) <= reach)
        if off.max() > least / 2:
            corner, profile = leg[off.argmax()], SHARPNESS * off / off.max()
            # The drift's shocks make each leg's slope as uncertain as a walk's would be.
            error = np.diff(gradual).std() * np.sum(1 / np.diff(rows[[first, corner, last]])) ** 0.5
            turns.append(Evidence(int(rows[first := corner]) + 1, "slope", 0, error, rows[leg] + 1, profile))
    return turns


def told_bends(fit: Fit, clock: Floats, steps: list[Evidence]) -> list[Evidence]:
    """The sudden bends that can be seen or, where the trend drifts, its turns."""
    bends = _merged(fit.of_kind("slope"), STRIDE + len(clock) / 500)
    if not fit.process.drifts:
        legs = np.diff(clock[[0, *(bend.tau - 1 for bend in bends), -1]]) + 1e-9
        return _seen(fit, bends, 1 / (1 / legs[:-1] + 1 / legs[1:]))
    turns = _turns(fit, clock, fit.trend_without(steps)) if fit.firm_drift else []
    return [next((each for each in bends if abs(each.tau - turn.tau) <= STRIDE), turn) for turn in turns]


def joined(steps: list[Evidence], bends: list[Evidence]) -> list[Evidence]:
    """The steps and bends, with a step and the bend beside it as one change. A turn there goes unsaid."""
    beside = [(step, bend) for step in steps for bend in bends if abs(step.tau - bend.tau) <= STRIDE]
    bent, alone = {step for step, bend in beside if bend.bar}, set(bends) - {bend for _, bend in beside}
    return [*(replace(step, kind="both") if step in bent else step for step in steps), *alone]


def _gradual_swing(swings: Floats, cycle: int) -> Evidence:
    """The best split of a swing that has wandered from cycle to cycle, dated from when it set out."""
    splits, split = np.arange(1, len(swings)), 2 + np.abs(np.cumsum(swings - swings.mean())[1:-2]).argmax()
    before, after = swings[:split], swings[split:]
    sides, error = np.array([np.median(before), np.median(after)]), np.hypot(before.std(), after.std())
    onset = 1 + np.flatnonzero(np.abs(before - sides[0]) <= PLAIN / 2 * np.ptp(sides)).max(initial=0)
    taus, profile = splits * cycle, SHARPNESS * ((splits >= onset) & (splits <= split))
    return Evidence(int(onset * cycle), "season", np.diff(sides)[0], error, taus, profile, sides=sides)


def told_swings(fit: Fit, steps: list[Evidence]) -> list[Evidence]:
    """The large changes in the seasons' swing, sudden or not. A new level may well bring a new swing."""
    cycle, seasonal, found = round(max(fit.periods, default=len(fit.trend))), fit.seasonal * ~fit.holidays, []
    for event in _merged(fit.of_kind("season"), 2 * cycle + BRIEF):
        before, after = seasonal[: event.tau][-cycle:], seasonal[event.tau :][:cycle]
        found.append(replace(event, sides=np.array([np.ptp(before), np.ptp(after)])))
    if not found and (count := len(seasonal) // cycle) >= 4:
        found = [_gradual_swing(np.ptp(seasonal[: count * cycle].reshape(count, -1), axis=1), cycle)]
    large = (e for e in found if _differ(e.sides, NOISE * fit.shocks.std()) and abs(e.size) > 2 * e.error)
    return [each for each in large if all(abs(each.tau - step.tau) > cycle for step in steps)]


def _differ(sides: Floats, least: float) -> bool:
    return bool(sides.max() > max(RATIO * sides.min(), least))


def told_spreads(fit: Fit, spreads: list[Evidence], swings: list[Evidence]) -> list[Evidence]:
    """The changes in spread that can be seen and last, and are not just a new swing's."""
    seen = [each for each in spreads if _differ(each.sides, VISIBLE * np.ptp(fit.trend))]
    ends = {each: [each.taus[0], each.taus[-1], *(swing.tau for swing in swings)] for each in seen}
    return [each for each in seen if all(abs(each.tau - end) >= BRIEF for end in ends[each])]
