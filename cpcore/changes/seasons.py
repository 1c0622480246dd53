"""A season's regressors: harmonics, holidays and the steps that come round with it."""

from dataclasses import replace

import numpy as np
from scipy import linalg, ndimage

from cpcore.arrays import TINY, Bools, Floats, Ints, mad
from cpcore.changes.model import Model, Season, Seasons, cholesky
from cpcore.changes.weights import KNEE
from cpcore.clock import Timeline, day_keys, ticks

# Costs, in parameters. Once there is a season, further regressors are likely, and cheaper than BIC's.
REGRESSOR = 0.5
SEARCHED = 3.0  # for a period that neither the calendar nor the user gave
FEW_CYCLES = 3.0  # over the number of cycles, since drift swings a few times by chance
HOLIDAY_WINDOW = 45  # values, whose median a fortnight's holiday hardly moves


def places_in_cycle(timeline: Timeline, period: float) -> list[Ints]:
    """The ways of numbering the places in a cycle."""
    if timeline.days is not None and timeline.calendar_period(period) == timeline.year:
        return day_keys(timeline.days)
    return [ticks(timeline.phase(period) * round(period)) % round(period)]


def _waves(timeline: Timeline, period: float, harmonics: tuple[int, ...]) -> Floats:
    angles = 2 * np.pi * np.outer(harmonics, timeline.phase(period) % 1)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(-1, len(timeline.clock)).round(9)


def holiday_rows(timeline: Timeline, season: Season) -> list[Bools]:
    places = places_in_cycle(timeline, season.period) if season.holidays else []
    return [places[way] == number for way, number in season.holidays]


def _running(y: Floats, period: float) -> Bools:
    """False in an outage: where one value repeats for far longer than it does in most cycles."""
    run = np.cumsum(np.diff(y, prepend=np.nan) != 0) - 1
    lengths = np.bincount(run)
    return np.asarray(lengths[run] <= 3 * np.sort(lengths)[-max(int(len(y) / period / 2), 2) :][0] + 1)


def with_seasons(model: Model, *terms: Season) -> Model:
    """The model with these seasons in place of its own."""
    data, timeline, shortest = model.data, model.data.timeline, min(terms, default=Season(np.inf))
    holidays = np.array([row for each in terms for row in holiday_rows(timeline, each)]).reshape(-1, data.n)
    teeth = [(jump - timeline.phase(each.period)) % 1 for each in terms for jump in each.jumps]
    fixed = np.vstack([*(_waves(timeline, *each[:2]) for each in terms), *teeth, holidays])
    # The first terms of a random walk's cosine series, times the first harmonics.
    orders = np.pi * np.arange(1, min(timeline.span / shortest.period // 2, 6) + 1)[:, np.newaxis]
    waves = _waves(timeline, shortest.period, shortest.harmonics[:6])
    evolving = (waves[:, np.newaxis] * np.cos(orders * data.time) / orders).reshape(-1, data.n)
    running = _running(data.y, shortest.period)
    fixed, evolving = (rows[rows.any(axis=1)] * running for rows in (fixed, evolving))
    cost = REGRESSOR * len(fixed)
    for period, harmonics, *_ in terms:
        expected = timeline.calendar_period(period) or period == data.assumptions.period
        cost += 1 + SEARCHED * (not expected) + FEW_CYCLES * period / timeline.span * bool(harmonics)
    centred = fixed - fixed.mean(axis=1, keepdims=True)
    white = 2 * np.log(cholesky(centred @ centred.T).diagonal()).sum() if len(fixed) else 0
    seasons = Seasons(terms, fixed, evolving, holidays.sum(axis=0) > 0, 0 * data.y, data.price * cost, white)
    model = model.without(*(event for event in model.events if event.kind == "season"))
    return replace(model, seasons=seasons, evolution=model.evolution * bool(len(evolving)))


def with_pattern(model: Model) -> Model:
    """The model with the shape that a change in swing would multiply."""
    pattern = np.where(model.seasons.holidays, 0, model.seasonal - model.seasonal.mean())
    return replace(model, seasons=model.seasons._replace(pattern=pattern / (pattern.std() + TINY)))


def with_harmonics(model: Model, season: Season) -> Model:
    """The model with that season added or renewed, with as many of its harmonics as pay their way."""
    timeline, period = model.data.timeline, season.period
    others = [each for each in model.seasons.terms if each.period != period]
    base = with_seasons(model, *others, season._replace(harmonics=()))
    # In a year of days, what is sharper than a month is a holiday. An hourly week needs all its 84.
    most = min(12 if timeline.days is not None and period > 200 else 84, period / timeline.step / 2)
    taken = np.array([k / each.period for each in others for k in each.harmonics])
    orders = range(1, int(min(most, model.data.n / 4)) + 1)
    free = tuple(k for k in orders if (np.abs(k / period - taken) * timeline.span > 0.5).all())
    if not free or not timeline.comes_twice(period):
        return base
    # One Cholesky factor gives the gain of each regressor over all those before it.
    solution = base.solution
    waves = base.covariance.whiten(_waves(timeline, period, free) * _running(model.data.y, period))
    known = linalg.solve_triangular(solution.lower, solution.whitened @ waves.T, lower=True)
    lower = cholesky(waves @ waves.T - known.T @ known, 1e-7 * np.sum(waves**2, axis=1) + 1e-9)
    gains = np.cumsum(linalg.solve_triangular(lower, waves @ solution.innovations, lower=True) ** 2)[1::2]
    criteria = base.misfit(solution.squares - gains) + 2 * REGRESSOR * model.data.price * np.arange(len(free))
    return with_seasons(model, *others, season._replace(harmonics=free[: criteria.argmin() + 1]))


def anomalies(adjusted: Floats) -> Floats:
    """A seasonally adjusted series less its running median, which follows lasting steps and no holiday."""
    return np.asarray(adjusted - ndimage.median_filter(adjusted, HOLIDAY_WINDOW, mode="mirror"))


def far_out(errors: Floats, floor: float) -> Bools:
    return np.asarray(np.abs(errors) > KNEE * max(mad(errors)[0], floor))


def find_holidays(timeline: Timeline, period: float, errors: Floats, floor: float) -> Season:
    """A season of the places at which most cycles, and two at least, are far out to one side."""
    signs = np.sign(errors) * far_out(errors, floor)
    ways, found = places_in_cycle(timeline, period), list[tuple[int, int]]()
    while True:
        votes = [(np.abs(np.bincount(places, signs)), np.maximum(np.bincount(places), 1)) for places in ways]
        shares = [(agreed >= 2) * agreed / seen for agreed, seen in votes]
        if shares[way := int(np.argmax([each.max() for each in shares]))].max() <= 0.5:
            return Season(period, (), tuple(found))
        found.append((way, int(shares[way].argmax())))
        signs = signs * (ways[way] != found[-1][1])


def with_recurring_steps(model: Model) -> Model:
    """The model with the steps that come at one place in most cycles made part of the longest season."""
    timeline, steps = model.data.timeline, [event for event in model.events if event.kind == "level"]
    if not model.seasons.terms or len(steps) < 2:
        return model
    season, signs = max(model.seasons.terms), np.sign([model.sizes[step] for step in steps])
    phases = timeline.phase(season.period)[[step.tau for step in steps]] - timeline.step / season.period / 2
    cycles = phases - phases[:, np.newaxis]
    apart = np.abs(cycles - cycles.round())  # a hundredth of a year is half a week
    twins = (apart < 0.01) & (signs == signs[:, np.newaxis]) & ((cycles == 0) | (np.abs(cycles) > 0.5))
    middle = int(np.argmax(np.sum(twins * (1 - apart), axis=1)))
    if twins[middle].sum() < max(2, 0.85 * (timeline.span / season.period - 1)):
        return model
    model = model.without(*(steps[index] for index in np.flatnonzero(twins[middle])))
    season = season._replace(jumps=(*season.jumps, float(phases[middle])))
    return with_recurring_steps(with_pattern(with_harmonics(model, season)))
