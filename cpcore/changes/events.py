"""Sudden events: the LR of each kind at every τ, and a stepwise search among them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import linalg, ndimage

from cpcore.arrays import Bools, Floats, Ints, sample
from cpcore.changes.data import PLACES, Event, Kind
from cpcore.changes.model import Model

KINDS = tuple(PLACES)
PLAIN_STEP = 5.0  # robust standard errors, beyond which a local contrast is taken for a step to start with
MOST_MOVES = 12  # before the process is refitted: a wrong one would saw a whole curve into steps


class Scan:
    """Every possible event, numbered by kind and then by τ, with drift, noise and seasons projected out."""

    def __init__(self, model: Model) -> None:
        self.model, self.n, self.rows = model, model.data.n, dict[int, Floats]()
        count, time, ones = model.blocks[2].start, model.data.time, np.ones(model.data.n)
        lower, whitened = model.solution.lower[:count, :count], model.solution.whitened[:count]
        self.basis = model.covariance.unwhiten(linalg.solve_triangular(lower, whitened, lower=True))
        shapes = [[(ones, ones)], [(time, ones), (-ones, time)], [(ones, model.seasons.pattern)]]
        self.whole = np.concatenate([model.covariance.leading_squares(*terms) for terms in shapes])
        self.information = self.whole - np.sum(self._products(self.basis) ** 2, axis=0)
        self.start, sizes = list(map(self.number, model.events)), model.solution.coefficients[count:]
        self.scores = self._products(model.scores) + sizes @ self._gram(self.start)
        self.squares = model.solution.squares + sizes @ self.scores[self.start]

    def number(self, event: Event) -> int:
        return KINDS.index(event.kind) * self.n + event.tau - 1

    def event(self, number: int) -> Event:
        return Event(number % self.n + 1, KINDS[number // self.n])

    def _products(self, vectors: Floats) -> Floats:
        """Of each vector with every event's regressor."""
        time, pattern = self.model.data.time, self.model.seasons.pattern
        sums, timed, seasonal = (np.cumsum(vectors * factor, axis=-1) for factor in (1, time, pattern))
        return np.concatenate([-sums, time * sums - timed, -seasonal], axis=-1)

    def _gram(self, numbers: list[int]) -> Floats:
        """The whitened products of these events with every event."""
        for number in set(numbers) - set(self.rows):
            x, covariance = self.model.regressor(self.event(number)), self.model.covariance
            weighted = covariance.unwhiten(covariance.whiten(x))
            self.rows[number] = self._products(weighted - (self.basis @ x) @ self.basis)
        return np.array([self.rows[number] for number in numbers]).reshape(-1, len(self.whole))

    def _inverse(self, chosen: list[int]) -> Floats:
        ridge = np.diag(1e-11 * self.whole[chosen] + 1e-20)
        return np.asarray(np.linalg.inv(self._gram(chosen)[:, chosen] + ridge), dtype=np.float64)

    def left_by(self, chosen: list[int]) -> float:
        """The sum of squares with these events."""
        return float(self.squares - self.scores[chosen] @ self._inverse(chosen) @ self.scores[chosen])

    def sweep(self, chosen: list[int]) -> tuple[Floats, Floats, Floats]:
        """With each chosen event left out in turn, and last with none: the sum of squares, and for every
        event its score and what adding it would take off that sum."""
        gram, inverse = self._gram(chosen), self._inverse(chosen)
        sizes, loadings, errors = inverse @ self.scores[chosen], inverse @ gram, inverse.diagonal() ** 0.5
        freed = np.vstack([loadings / errors[:, np.newaxis], np.zeros(len(self.whole))])
        lost = np.append(sizes / errors, 0)
        scores = self.scores - sizes @ gram + lost[:, np.newaxis] * freed
        information = self.information - np.einsum("ij,ij->j", gram, loadings) + freed**2
        information[(information < 1e-9 * self.whole + 1e-18) | ~allowed(self.model)] = np.inf
        return self.squares - sizes @ self.scores[chosen] + lost**2, scores, scores**2 / information


def allowed(model: Model) -> Bools:
    """By number, the events that may be. One value at an end is no segment, nor is one cycle a swing."""
    clock, side = model.data.timeline.clock, np.arange(1, model.data.n + 1)
    side, cycle = np.minimum(side, len(clock) - side), max((s.period for s in model.seasons.terms), default=0)
    bends = ((side > 3) | (side == 0)) & (model.data.assumptions.trend is not False)
    swings = np.minimum(clock - clock[0], clock[-1] - clock) >= max(2 * cycle - 1, 8)
    return np.concatenate([side * model.data.timeline.step > 1, bends, swings])


def select_events(model: Model, banned: Iterable[Event] = ()) -> Model:
    """The model after adding, dropping and swapping events for as long as that lowers the criterion."""
    scan, data, n, most = Scan(model), model.data, model.data.n, model.data.n / 4 + 1
    costs = np.where(allowed(model), np.repeat([data.cost(Event(0, kind)) for kind in KINDS], n), np.inf)
    costs[list(map(scan.number, banned))] = np.inf
    costs[line := scan.number(data.line)] -= PLACES["slope"]

    def with_line(chosen: Iterable[int]) -> list[int]:  # a bend needs a slope on both sides
        kept = {each for each in chosen if costs[each] < np.inf}
        return sorted(kept | {line} if data.assumptions.trend or any(k // n == 1 for k in kept) else kept)

    def criterion(chosen: list[int]) -> float:
        return float(model.misfit(scan.left_by(chosen)) + costs[chosen].sum()) + 1e9 * (len(chosen) > most)

    chosen = with_line(scan.start)
    for _ in range(MOST_MOVES + len(chosen)):
        squares, scores, gains = scan.sweep(chosen)
        gains[:, costs == np.inf] = 0
        # In place of each event, or of none: the best event of each kind, the line, or nothing.
        new = np.c_[gains.reshape(-1, 3, n).argmax(axis=-1) + n * np.arange(3), np.full(len(gains), line)]
        left = np.c_[squares[:, np.newaxis] - np.take_along_axis(gains, new, 1), squares]
        guesses = model.misfit(left) + np.pad(costs[new], ((0, 0), (0, 1))) - np.c_[[*costs[chosen], 0]]
        moves = [divmod(int(each), 5) for each in np.argsort(guesses, None)[:3]]
        rivals = [[*chosen[:out], *chosen[out + 1 :], *new[out, k : k + 1].tolist()] for out, k in moves]
        better = min([chosen, *map(with_line, rivals)], key=criterion)
        if better is chosen:
            better = min([chosen, *map(with_line, _paired_moves(chosen, scores[-1, :n]))], key=criterion)
        if better is chosen:
            break
        chosen = better
    return replace(model, events=tuple(sorted(map(scan.event, chosen))))


def _paired_moves(chosen: list[int], scores: Floats) -> Iterable[list[int]]:
    """Sets of events in which two close ones go, or give way to one step, or an episode's two ends come."""
    n = len(scores)
    ordered = sorted(chosen, key=lambda each: each % n)
    for first, second in sorted(pairwise(ordered), key=lambda pair: (pair[1] - pair[0]) % n)[:3]:
        rest = [each for each in chosen if each not in (first, second)]
        yield from (rest, [*rest, (first % n + second % n + 1) // 2])
    joint = {k: np.abs(scores[k:-1] - scores[: -k - 1]) for k in (3, 4, 6, 9, 13, 19, 28) if 4 * k <= n}
    if length := max(joint, key=lambda k: joint[k].max() / (joint[k].mean() or 1), default=0):
        yield [*chosen, int(joint[length].argmax()), int(joint[length].argmax()) + length]


def lr_profiles(model: Model) -> dict[Event, Floats]:
    """For each event, at each τ from 1 to n − 1: the LR of one of its kind there, in its place."""
    scan = Scan(model)
    squares, _, gains = scan.sweep(scan.start)
    lrs = model.misfit(squares[:, np.newaxis]) - model.misfit(squares[:, np.newaxis] - gains)
    own = {event: lrs[i].reshape(3, -1)[KINDS.index(event.kind), :-1] for i, event in enumerate(model.events)}
    return {event: profile for event, profile in own.items() if event != model.data.line}


def with_best(model: Model, kind: Kind = "level") -> Model:
    """The model with one more event, the best of that kind, whether or not it pays."""
    scan = Scan(model)
    tau = int(scan.sweep(scan.start)[2][-1].reshape(3, -1)[KINDS.index(kind), :-1].argmax()) + 1
    return replace(model, events=tuple(sorted({*model.events, Event(tau, kind)})))


def plain_steps(y: Floats, window: int, floor: float, errors: float = PLAIN_STEP) -> Ints:
    """The τ at which the means of `window` values on each side differ far more than they do elsewhere."""
    sums = np.cumsum(np.pad(y - y.mean(), (window + 1, window), "symmetric"))
    contrasts = (sums[2 * window :] - 2 * sums[window:-window] + sums[: -2 * window])[1:-1]
    heights = np.abs(contrasts - np.median(sample(contrasts)))
    usual = sample(heights)
    usual = usual[usual <= 3 * np.median(usual)]  # within about 2 SDs, since steps may be everywhere
    limit = errors * max(1.55 * np.median(usual), floor * np.sqrt(2 * window))
    peaks = heights == ndimage.maximum_filter1d(heights, 2 * window - 1)
    taus = 1 + np.flatnonzero(peaks & (heights > limit))
    return np.asarray(taus[(np.diff(taus, prepend=-window) >= window) & (taus > 1) & (taus < len(y) - 1)])
