"""What every possible event would gain, for every τ at once, in O(n).

Let Z be the design without its events, and Q = P − PZ(Z'PZ + Λ)⁻¹Z'P the precision with Z projected out.
An event with regressor x has the score x'Qy and the information x'Qx, and adding it takes

    gain = score² / information

off the sum of squares. In white noise, with only a level in Z, a step's gain is the chapter's squared CUSUM.
Beside other events, `Scan.sweep` projects those out too.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from cpcore.arrays import Bools, Floats
from cpcore.changes.data import SHORTEST_SEGMENT, Event, Kind
from cpcore.changes.design import EVENT_BLOCKS, ridge
from cpcore.changes.model import Model

KINDS: tuple[Kind, ...] = ("level", "slope", "season")

SHORTEST_LEG = 4  # values on each side of a bend: a slope through fewer would only fit a spike at the end
SWING_CYCLES = 2  # on each side of a change in swing, since one odd cycle is no new swing

# An event with no more information than this left is one that the model has already, in another guise.
LEAST_INFORMATION_SHARE = 1e-9  # of x'Px: a hundred times the ridge
LEAST_INFORMATION = 1e-18  # likewise, for a regressor that is 0 throughout


class Sweep(NamedTuple):
    """Row i is for the chosen events without the i-th, and the last row is for all of them."""

    squares: Floats
    """The sum of squares."""
    scores: Floats
    gains: Floats
    """The last two have a column for every possible event."""


class Scan:
    """The scores and information of a model's 3n possible events, numbered by kind and then by τ."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.n = model.data.n
        self.allowed = _allowed(model)
        self.own = [self.number(event) for event in model.events]
        self._known_products: dict[int, Floats] = {}

        # The rows of `basis` are such that Q = P − basis' basis.
        others = ~model.design.named(*EVENT_BLOCKS)
        lower = model.solution.lower[np.ix_(others, others)]
        orthonormal = linalg.solve_triangular(lower, model.solution.whitened[others], lower=True)
        self.basis = model.covariance.whiten_transposed(orthonormal)

        self.raw_information = _raw_information(model)  # x'Px
        self.information = self.raw_information - np.sum(self._dot_regressors(self.basis) ** 2, axis=0)

        # The model's residuals lack what its own events explain, so that is put back.
        sizes = np.array([model.sizes[event] for event in model.events])
        self.scores = self._dot_regressors(model.smoothing_errors) + sizes @ self._products(self.own)
        self.squares = model.solution.squares + sizes @ self.scores[self.own]  # y'Qy

    def number(self, event: Event) -> int:
        return KINDS.index(event.kind) * self.n + event.tau - 1

    def event(self, number: int) -> Event:
        kind, row = divmod(number, self.n)
        return Event(row + 1, KINDS[kind])

    def of_kind(self, kind: Kind) -> slice:
        """The numbers of the events of that kind, for τ from 1 to n."""
        first = self.number(Event(1, kind))
        return slice(first, first + self.n)

    def squares_with(self, chosen: list[int]) -> float:
        """The sum of squares with just these events."""
        scores = self.scores[chosen]
        return float(self.squares - scores @ self._inverse_information(chosen) @ scores)

    def sweep(self, chosen: list[int]) -> Sweep:
        """What every event would gain in place of each of the chosen ones, and beside them all."""
        products = self._products(chosen)
        inverse = self._inverse_information(chosen)
        sizes = inverse @ self.scores[chosen]
        loadings = inverse @ products  # of every event, regressed on the chosen ones

        # Beside all the chosen events.
        squares = self.squares - sizes @ self.scores[chosen]
        scores = self.scores - sizes @ products
        information = self.information - np.einsum("ij,ij->j", products, loadings)

        # Leaving one out is an update of rank one. A last row of zeros leaves none out.
        errors = inverse.diagonal() ** 0.5
        t_ratios = np.append(sizes / errors, 0)
        freed = np.vstack([loadings / errors[:, np.newaxis], np.zeros_like(scores)])
        squares = squares + t_ratios**2
        scores = scores + t_ratios[:, np.newaxis] * freed
        information = information + freed**2

        redundant = information < LEAST_INFORMATION_SHARE * self.raw_information + LEAST_INFORMATION
        information[redundant | ~self.allowed] = np.inf
        return Sweep(squares, scores, gains=scores**2 / information)

    def _dot_regressors(self, vectors: Floats) -> Floats:
        """x'v for the regressor x of every event. Each is 0 from τ on, so these are cumulative sums."""
        time, pattern = self.model.data.time, self.model.seasons.pattern
        sums = np.cumsum(vectors, axis=-1)
        steps = -sums
        bends = time * sums - np.cumsum(vectors * time, axis=-1)
        swings = -np.cumsum(vectors * pattern, axis=-1)
        return np.concatenate([steps, bends, swings], axis=-1)

    def _products(self, chosen: list[int]) -> Floats:
        """c'Qx, with a row for each chosen regressor c, and a column for that of every event."""
        covariance = self.model.covariance
        for number in set(chosen) - set(self._known_products):
            regressor = self.model.regressor(self.event(number))
            weighted = covariance.whiten_transposed(covariance.whiten(regressor))  # Pc
            projected = weighted - (self.basis @ regressor) @ self.basis  # Qc
            self._known_products[number] = self._dot_regressors(projected)
        rows = [self._known_products[number] for number in chosen]
        return np.array(rows).reshape(-1, len(KINDS) * self.n)

    def _inverse_information(self, chosen: list[int]) -> Floats:
        """(C'QC)⁻¹ for the chosen regressors C: the covariance of their sizes, over σ²."""
        information = self._products(chosen)[:, chosen] + np.diag(ridge(self.raw_information[chosen]))
        return np.asarray(np.linalg.inv(information), dtype=np.float64)


def _raw_information(model: Model) -> Floats:
    """x'Px for the regressor x of every event."""
    time, ones = model.data.time, np.ones(model.data.n)
    squares = model.covariance.truncated_squares
    steps = squares((ones, ones))
    bends = squares((time, ones), (-ones, time))  # the time at τ, less the time
    swings = squares((ones, model.seasons.pattern))
    return np.concatenate([steps, bends, swings])


def _allowed(model: Model) -> Bools:
    """For every event, whether it is new, and leaves enough of the series on each side."""
    data, clock = model.data, model.data.timeline.clock
    taus = np.arange(1, data.n + 1)
    shorter_side = np.minimum(taus, data.n - taus)
    steps = shorter_side * data.timeline.step > SHORTEST_SEGMENT - 1  # a pooled cell may stand alone
    steps &= ~np.isin(taus, data.marked.taus)  # the design has those already
    bends = ((shorter_side >= SHORTEST_LEG) | (taus == data.line.tau)) & data.assumptions.allows_slope

    time_to_an_end = np.minimum(clock - clock[0], clock[-1] - clock)
    cycle = max(model.seasons.periods, default=0)
    swings = time_to_an_end >= SWING_CYCLES * cycle - 1
    return np.concatenate([steps, bends, swings])
