"""A stepwise search among sudden events, and the LR profile of each one that is chosen."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.data import Event, Kind
from cpcore.changes.model import Model
from cpcore.changes.scan import KINDS, Scan, Sweep
from cpcore.changes.unexplained import Profile

MOST_MOVES = 12  # new events before the process is refitted: a wrong process would saw a curve into steps
MOVES_TRIED = 3  # of each sort in a round. They are ranked by a good guess, so the best is among the first
VALUES_PER_EVENT = 4  # at least, on average: a denser set of events would only fit the noise
EPISODE_LENGTHS = (3, 4, 6, 9, 13, 19, 28)  # each half as long again as the last; a swap then mends the ends


def select_events(model: Model, banned: Iterable[Event] = ()) -> Model:
    """The model after adding, dropping and swapping events for as long as that lowers the criterion.

    The process, the weights and the seasons' terms are held fixed, so only the sum of squares and the events'
    costs can move. A set of events is a list of their numbers in the `Scan`.
    """
    data, scan = model.data, Scan(model)
    costs = _costs(scan, banned)
    line = scan.number(data.line)

    def completed(numbers: list[int]) -> list[int]:
        """Those that are allowed, with the line if it was asked for, or if a bend needs a slope after it."""
        kept = {number for number in numbers if costs[number] < np.inf}
        if data.assumptions.trend or any(scan.event(number).kind == "slope" for number in kept):
            kept.add(line)
        return sorted(kept)

    @cache  # each round meets many of the last one's sets again
    def rank(members: tuple[int, ...]) -> tuple[bool, float]:
        numbers = list(members)
        too_many = len(numbers) > data.n / VALUES_PER_EVENT + 1
        return too_many, float(model.misfit(scan.squares_with(numbers)) + costs[numbers].sum())

    def best_of(current: list[int], rivals: Iterable[list[int]]) -> list[int]:
        return min([current, *map(completed, rivals)], key=lambda numbers: rank(tuple(numbers)))

    chosen = completed(scan.own)
    for _ in range(MOST_MOVES + len(chosen)):
        sweep = scan.sweep(chosen)
        better = best_of(chosen, _single_moves(scan, chosen, sweep, costs))
        if better is chosen:
            better = best_of(chosen, [*_merging_moves(scan, chosen), *_episode_move(scan, chosen, sweep)])
        if better is chosen:
            break
        chosen = better
    return replace(model, events=tuple(sorted(map(scan.event, chosen))))


def _costs(scan: Scan, banned: Iterable[Event]) -> Floats:
    """What every event adds to the criterion. It is infinite for one that may not be chosen."""
    data = scan.model.data
    costs = np.repeat([data.cost(Event(1, kind)) for kind in KINDS], data.n)
    costs[scan.number(data.line)] = data.cost(data.line)
    costs[~scan.allowed] = np.inf
    costs[[scan.number(event) for event in banned]] = np.inf
    return costs


def _single_moves(scan: Scan, chosen: list[int], sweep: Sweep, costs: Floats) -> Iterator[list[int]]:
    """The most promising sets that differ from the chosen one by an addition, a removal or a swap.

    They are picked from a table. Its rows are the sweep's: the event that goes, if any. Its columns are what
    comes: the best event of each kind, the line, or nothing.
    """
    gains = np.where(costs < np.inf, sweep.gains, 0)
    kinds = map(scan.of_kind, KINDS)
    best_of_each_kind = [kind.start + gains[:, kind].argmax(axis=1) for kind in kinds]
    line = np.full(len(gains), scan.number(scan.model.data.line))
    newcomers = np.column_stack([*best_of_each_kind, line])

    nothing = np.zeros(len(gains))
    gained = np.column_stack([np.take_along_axis(gains, newcomers, axis=1), nothing])
    paid = np.column_stack([costs[newcomers], nothing])
    saved = np.append(costs[chosen], 0)[:, np.newaxis]
    table = scan.model.misfit(sweep.squares[:, np.newaxis] - gained) + paid - saved

    for cell in np.argsort(table, axis=None)[:MOVES_TRIED]:
        goes, comes = divmod(int(cell), table.shape[1])
        staying = [number for row, number in enumerate(chosen) if row != goes]
        comes_nothing = comes == newcomers.shape[1]
        yield staying if comes_nothing else [*staying, int(newcomers[goes, comes])]


def _merging_moves(scan: Scan, chosen: list[int]) -> Iterator[list[int]]:
    """Sets in which two close events both go, or give way to one step midway. Neither could go alone."""
    in_time_order = sorted(map(scan.event, chosen), key=lambda event: event.tau)
    closest_first = sorted(pairwise(in_time_order), key=lambda pair: pair[1].tau - pair[0].tau)
    for first, second in closest_first[:MOVES_TRIED]:
        rest = [number for number in chosen if scan.event(number) not in (first, second)]
        midway = Event((first.tau + second.tau + 1) // 2, "level")
        yield rest
        yield [*rest, scan.number(midway)]


def _episode_move(scan: Scan, chosen: list[int], sweep: Sweep) -> Iterator[list[int]]:
    """The set with both ends of the likeliest short episode added. Neither end would pay alone.

    An episode's regressor is the difference of two steps' regressors, and so is its score.
    """
    step_scores = sweep.scores[-1, scan.of_kind("level")][:-1]
    lengths = [length for length in EPISODE_LENGTHS if length < len(step_scores)]
    scores = {length: np.abs(step_scores[length:] - step_scores[:-length]) for length in lengths}

    def prominence(length: int) -> float:
        return float(scores[length].max() / (scores[length].mean() or 1))

    if lengths:
        length = max(lengths, key=prominence)
        start = int(scores[length].argmax()) + 1
        ends = Event(start, "level"), Event(start + length, "level")
        yield [*chosen, *map(scan.number, ends)]


def lr_profiles(model: Model) -> dict[Event, Floats]:
    """For each sudden event, and each τ from 1 to n − 1: the LR of one of its kind at τ, in its place.

    With S the sum of squares without the event, LR = misfit(S) − misfit(S − gain), which is the chapter's
    (n − 1) log(S₀/S₁) unless σ is at its floor.
    """
    scan = Scan(model)
    sweep = scan.sweep(scan.own)
    profiles = {}
    for row, event in enumerate(model.events):
        if event != model.data.line:
            squares = sweep.squares[row]
            gains = sweep.gains[row, scan.of_kind(event.kind)][:-1]
            profiles[event] = model.misfit(squares) - model.misfit(squares - gains)
    return profiles


def further_step(model: Model) -> Profile:
    """The same for one more step, beside all of the model's events."""
    scan, data = Scan(model), model.data
    sweep = scan.sweep(scan.own)
    squares, gains = sweep.squares[-1], sweep.gains[-1, scan.of_kind("level")][:-1]
    lrs = model.misfit(squares) - model.misfit(squares - gains)
    return Profile(np.arange(1, data.n), lrs, bar=data.cost(Event(1, "level")))


def with_best(model: Model, kind: Kind) -> Model:
    """The model with one more event, the best of that kind, whether or not it pays."""
    scan = Scan(model)
    gains = scan.sweep(scan.own).gains[-1, scan.of_kind(kind)][:-1]
    added = Event(int(gains.argmax()) + 1, kind)
    return replace(model, events=tuple(sorted({*model.events, added})))
