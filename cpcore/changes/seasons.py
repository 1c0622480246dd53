"""The seasons' regressors and their cost, and the choice of how many harmonics a season has."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from cpcore.arrays import TINY, Bools, Floats
from cpcore.changes.data import Data
from cpcore.changes.design import cholesky
from cpcore.changes.holidays import FEWEST_SIGHTINGS, holiday_rows
from cpcore.changes.model import Model
from cpcore.changes.terms import Season, Seasons, no_seasons
from cpcore.clock import Timeline

# Costs, in parameters. A season costs one for being there, and these.
REGRESSOR_COST = 0.5  # once there is a season, further regressors are likely, and so cheaper than BIC's
SEARCH_COST = 3.0  # for a period that nobody foresaw, which is the best of about n that were tried
FEW_CYCLES_COST = 3.0  # over the number of cycles, since drift swings a few times by chance

MOST_HARMONICS = 84  # all that a week of hours has
YEARLY_HARMONICS = 12  # in a year of days, what is sharper than a month is left to the holidays
YEAR_LIKE = 200  # days: above half a year, and below a year of working days
VALUES_PER_HARMONIC = 4  # at least, so that a season's two regressors a harmonic leave half the freedom
RESOLUTION = 0.5  # cycles over the whole series: two waves that differ by less cannot be told apart
WAVE_DIGITS = 9  # so that the sine at half a cycle a step is exactly 0, and is left out

# The ridge for a wave that the model has already, in another guise. Its part that is new comes from a
# difference of squares, which keeps fewer digits than the squares do.
WAVE_RIDGE_SHARE, WAVE_RIDGE = 1e-7, 1e-9

# The shortest season may evolve. Both limits keep its regressors few: there are 2 × 6 × 6 at most.
EVOLVING_HARMONICS = 6  # all that a year of months has
CYCLES_PER_COSINE = 2  # so that the fastest takes four cycles to come round, and the wandering is slow
EVOLVING_COSINES = 6  # the first six terms hold nine tenths of a random walk's variance

USUAL_SHARE = 0.5  # of the cycles: what happens in more than not is the series' custom
OUTAGE_RATIO = 3  # a run of one value this many times the usual longest is no quiet night, but an outage


def _waves(timeline: Timeline, period: float, harmonics: tuple[int, ...]) -> Floats:
    """cos(2πk · phase) and sin(2πk · phase), for each harmonic k in turn."""
    angles = 2 * np.pi * np.outer(harmonics, timeline.phase(period) % 1)
    pairs = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return pairs.reshape(-1, len(timeline.clock)).round(WAVE_DIGITS)


def _sawteeth(timeline: Timeline, season: Season) -> list[Floats]:
    """For each of the season's jumps, a wave that steps up by 1 at that phase and falls steadily back."""
    return [(jump - timeline.phase(season.period)) % 1 for jump in season.jumps]


def _evolving_waves(data: Data, season: Season) -> Floats:
    """The season's first waves, each times cos(πjt)/(πj) for j = 1, 2, …, with t from 0 to 1.

    With independent Gaussian coefficients those cosines sum to a random walk, less its mean. So each wave's
    coefficient wanders.
    """
    cycles = data.timeline.span / season.period
    count = min(cycles // CYCLES_PER_COSINE, EVOLVING_COSINES)
    frequencies = np.pi * np.arange(1, count + 1)[:, np.newaxis]
    waves = _waves(data.timeline, season.period, season.harmonics[:EVOLVING_HARMONICS])
    products = waves[:, np.newaxis] * np.cos(frequencies * data.time) / frequencies
    return np.asarray(products.reshape(-1, data.n))


def _outside_outages(y: Floats, period: float) -> Bools:
    """False where one value repeats for far longer than it does in most cycles. The seasons pause there."""
    starts_a_run = np.diff(y, prepend=np.nan) != 0
    run_of_each = np.cumsum(starts_a_run) - 1
    run_lengths = np.bincount(run_of_each)
    times_reached = max(int(USUAL_SHARE * len(y) / period), FEWEST_SIGHTINGS)
    usual_length = np.sort(run_lengths)[-times_reached:].min()
    longest = OUTAGE_RATIO * usual_length + 1  # with one to spare, for a chance tie
    return np.asarray(run_lengths[run_of_each] <= longest)


def _cost(data: Data, terms: tuple[Season, ...], regressors: int) -> float:
    """What seasons with so many regressors add to the criterion."""
    parameters = REGRESSOR_COST * regressors
    for season in terms:
        foreseen = data.timeline.calendar_period(season.period) or season.period == data.assumptions.period
        for_search = 0 if foreseen else SEARCH_COST
        for_few_cycles = FEW_CYCLES_COST * season.period / data.timeline.span if season.harmonics else 0
        parameters += 1 + for_search + for_few_cycles
    return data.price * parameters


def _white_determinant(columns: Floats) -> float:
    """log |X'X| of the centred columns."""
    if not len(columns):
        return 0.0
    centred = columns - columns.mean(axis=1, keepdims=True)
    return float(2 * np.log(cholesky(centred @ centred.T).diagonal()).sum())


def make_seasons(data: Data, terms: tuple[Season, ...]) -> Seasons:
    """The regressors of these seasons. Their `pattern` is 0 until `with_pattern` sets it."""
    if not terms:
        return no_seasons(data.n)
    timeline = data.timeline
    shortest = min(terms, key=lambda season: season.period)
    running = _outside_outages(data.y, shortest.period)

    def usable(columns: Floats) -> Floats:
        return np.asarray(columns[columns.any(axis=1)] * running)

    waves = [_waves(timeline, season.period, season.harmonics) for season in terms]
    sawteeth = [tooth for season in terms for tooth in _sawteeth(timeline, season)]
    indicators = [rows for season in terms for rows in holiday_rows(timeline, season)]
    holidays = np.array(indicators, dtype=np.float64).reshape(-1, data.n)
    shape_columns, holiday_columns = usable(np.vstack([*waves, *sawteeth])), usable(holidays)
    fixed = np.vstack([shape_columns, holiday_columns])
    return Seasons(
        terms=terms,
        shape_columns=shape_columns,
        holiday_columns=holiday_columns,
        evolving_columns=usable(_evolving_waves(data, shortest)),
        on_holiday=np.asarray(holidays.any(axis=0)),
        pattern=np.zeros(data.n),
        cost=_cost(data, terms, len(fixed)),
        white_determinant=_white_determinant(fixed),
    )


def with_seasons(model: Model, *terms: Season) -> Model:
    """The model with these seasons in place of its own. Its changes in swing go with the old ones."""
    seasons = make_seasons(model.data, terms)
    events = tuple(event for event in model.events if event.kind != "season")
    evolution = model.evolution if len(seasons.evolving_columns) else 0.0
    return replace(model, seasons=seasons, events=events, evolution=evolution)


def with_pattern(model: Model) -> Model:
    """The model with its fitted seasons, holidays aside, as the shape that a change in swing multiplies."""
    shape = np.where(model.on_holiday, 0, model.seasonal - model.seasonal.mean())
    pattern = shape / (shape.std() + TINY)
    return replace(model, seasons=model.seasons._replace(pattern=pattern))


def _possible_harmonics(data: Data, period: float, others: list[Season]) -> tuple[int, ...]:
    """The orders that the spacing and the length can show, and that no other season has already."""
    timeline = data.timeline
    is_year_of_days = timeline.days is not None and period > YEAR_LIKE
    nyquist = period / timeline.step / 2
    highest = min(YEARLY_HARMONICS if is_year_of_days else MOST_HARMONICS, nyquist)
    highest = min(highest, data.n / VALUES_PER_HARMONIC)
    taken = np.array([order / season.period for season in others for order in season.harmonics])

    def is_free(order: int) -> bool:
        cycles_apart = np.abs(order / period - taken) * timeline.span
        return bool((cycles_apart > RESOLUTION).all())

    return tuple(filter(is_free, range(1, int(highest) + 1)))


def _cumulative_gains(model: Model, columns: Floats) -> Floats:
    """What the first column would take off the sum of squares, then the first two, and so on.

    With C the columns and Q the precision with the model's design projected out, one Cholesky factor of C'QC
    makes each column orthogonal to all those before it.
    """
    whitened = model.covariance.whiten(columns)
    information, scores = model.solution.projected(whitened)
    lower = cholesky(information, WAVE_RIDGE_SHARE * np.sum(whitened**2, axis=1) + WAVE_RIDGE)
    return np.cumsum(linalg.solve_triangular(lower, scores, lower=True) ** 2)


def with_harmonics(model: Model, season: Season) -> Model:
    """The model with that season added or renewed, with as many of its first harmonics as pay their way."""
    data, period = model.data, season.period
    others = [each for each in model.seasons.terms if each.period != period]
    without_waves = with_seasons(model, *others, season._replace(harmonics=()))
    orders = _possible_harmonics(data, period, others)
    if not orders or not data.timeline.comes_twice(period):
        return without_waves

    waves = _waves(data.timeline, period, orders) * _outside_outages(data.y, period)
    gains = _cumulative_gains(without_waves, waves)[1::2]  # after each pair of a cosine and a sine
    costs = 2 * REGRESSOR_COST * data.price * np.arange(1, len(orders) + 1)
    criteria = without_waves.misfit(without_waves.solution.squares - gains) + costs
    count = int(criteria.argmin()) + 1
    if season.holidays and without_waves.misfit(without_waves.solution.squares) < criteria.min():
        count = 0  # the holidays are all that there is to the season
    return with_seasons(model, *others, season._replace(harmonics=orders[:count]))
