"""The model and its criterion: a regression on named blocks, in drift and noise.

    y = Xβ + μ + u + w          Var(μ + u + w) = σ²V          P = V⁻¹

X is the `design`. The drift μ and the noise u are in `process.py`, and the wild errors w in `weights.py`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cpcore.arrays import Bools, Floats
from cpcore.changes.covariance import Covariance, make_covariance
from cpcore.changes.data import Data, Event
from cpcore.changes.design import EVENT_BLOCKS, Block, Design, Prior, Solution, design_of, least_squares
from cpcore.changes.known.term import Term, on_holiday
from cpcore.changes.process import Process, likely_processes
from cpcore.changes.terms import Seasons, Weights

# How far a seasonal coefficient may wander over the whole series, as twice a variance, over σ². They run from
# not at all to a few SDs, and the likelihood is flat enough for steps of five.
EVOLUTIONS = (0.0, 1.0, 5.0, 25.0)

# The blocks that are drawn as season. Every other block is a known term, or else part of the trend.
SEASONAL_BLOCKS = ("seasons", "evolving seasons", "holidays", "swings")
MARKED_BLOCK = "marked changes"


@dataclass(frozen=True, eq=False)
class Model:
    """One explanation of the data. It is frozen, so a move of the search is a `replace`."""

    data: Data
    weights: Weights
    seasons: Seasons
    events: tuple[Event, ...] = ()
    process: Process = field(default_factory=Process)
    evolution: float = 0.0
    """One of `EVOLUTIONS`."""
    strengths: Mapping[str, float] = field(default_factory=dict)
    """For each optional term that is in use, by name: the SD of its coefficients' prior, over σ."""

    # What the model says.

    @cached_property
    def design(self) -> Design:
        evolving = self.seasons.evolving_columns * self.evolution**0.5
        marked_steps = [Event(tau, "level") for tau in self.data.marked.taus]
        return design_of(
            Block("level", np.ones((1, self.data.n)), Prior.DIFFUSE),
            Block(MARKED_BLOCK, self._regressors(marked_steps), Prior.DIFFUSE),
            *(self._block(term) for term in self.terms if term.use != "offset"),
            Block("evolving seasons", evolving if self.evolution else evolving[:0], Prior.GAUSSIAN),
            Block("seasons", self.seasons.shape_columns, Prior.RESTRICTED),
            Block("holidays", self.seasons.holiday_columns, Prior.RESTRICTED),
            Block("events", self._regressors(self._trend_events), Prior.NONE),
            Block("swings", self._regressors(self._swings), Prior.NONE),
        )

    def strength(self, term: Term) -> float:
        """What the term's columns are multiplied by in the design; 0 if it is left out."""
        return 1.0 if term.required else self.strengths.get(term.name, 0.0)

    @cached_property
    def terms(self) -> list[Term]:
        """The known terms that are in use."""
        return list(filter(self.strength, self.data.terms))

    def _block(self, term: Term) -> Block:
        prior = Prior.DIFFUSE if term.required else Prior.GAUSSIAN
        return Block(term.name, self.strength(term) * term.columns, prior)

    @cached_property
    def offset(self) -> Floats:
        """What the terms add whose coefficients are not fitted."""
        return sum(
            (term.columns.sum(axis=0) for term in self.terms if term.use == "offset"), np.zeros(self.data.n)
        )

    @cached_property
    def on_holiday(self) -> Bools:
        """The values on a holiday that the model allows for, whether it was learned or given."""
        return self.seasons.on_holiday | on_holiday(self.terms, self.data.n)

    @cached_property
    def covariance(self) -> Covariance:
        noise = self.weights.by_phase / self.data.precision
        return make_covariance(self.process, self.data.gaps, self.weights.scale, noise, self.weights.wild)

    def regressor(self, event: Event) -> Floats:
        """The event's column. It is 0 from τ on, and its coefficient is the value after minus that before.

        `scan.py` works with all these columns at once, by cumulative sums that must agree with them.
        """
        time, before = self.data.time, slice(event.tau)
        column = np.zeros(self.data.n)
        if event.kind == "level":
            column[before] = -1
        elif event.kind == "slope":
            column[before] = time[event.tau - 1] - time[before]
        else:
            column[before] = -self.seasons.pattern[before]
        return column

    def _regressors(self, events: list[Event]) -> Floats:
        return np.array([self.regressor(event) for event in events]).reshape(-1, self.data.n)

    @property
    def _trend_events(self) -> list[Event]:
        return [event for event in self.events if event.kind != "season"]

    @property
    def _swings(self) -> list[Event]:
        return [event for event in self.events if event.kind == "season"]

    @property
    def steps(self) -> list[Event]:
        return [event for event in self.events if event.kind == "level"]

    @property
    def sudden_events(self) -> list[Event]:
        """All but the line."""
        return [event for event in self.events if event != self.data.line]

    @property
    def has_line(self) -> bool:
        return self.data.line in self.events

    @property
    def is_gradual(self) -> bool:
        return self.has_line or self.process.drifts

    def without(self, *events: Event) -> "Model":
        return replace(self, events=tuple(each for each in self.events if each not in events))

    # How well it fits.

    @cached_property
    def solution(self) -> Solution:
        whiten = self.covariance.whiten
        response = whiten(self.weights.y - self.offset)
        return least_squares(whiten(self.design.matrix), response, self.design.prior_precision)

    def misfit(self, squares: Floats | float) -> Floats:
        """freedom · log σ² + S/σ² for a sum of squares S, at the best σ² that is not below the floor."""
        freedom = self.data.freedom
        variance = np.maximum(squares / freedom, self.data.floor**2)
        return np.asarray(freedom * np.log(variance) + squares / variance)

    @cached_property
    def deviance(self) -> float:
        """−2 log likelihood: misfit + log |V| + log |X'PX + Λ| over the integrated blocks + Jacobian."""
        integrated = self.design.with_prior(Prior.DIFFUSE, Prior.GAUSSIAN)
        determinants = self.covariance.log_determinant + self.solution.log_determinant(integrated)
        return float(self.misfit(self.solution.squares) + determinants + self.data.jacobian)

    @cached_property
    def penalised(self) -> float:
        """The deviance plus the cost of every term. It compares models whose seasons differ."""
        parameters = self.process.parameters + bool(self.evolution) + self.data.log
        events = sum(self.data.cost(event) for event in self.events)
        terms = sum(self.data.term_cost(term) for term in self.terms if not term.required)
        costs = self.weights.cost + self.seasons.cost + events + terms
        return self.deviance + costs + self.data.price * parameters

    @cached_property
    def criterion(self) -> float:
        """The same with REML's determinant for the seasons, so that they hide no drift. Lower is better."""
        restricted = self.solution.log_determinant(self.design.with_prior(Prior.RESTRICTED))
        return self.penalised + restricted - self.seasons.white_determinant

    # Its estimates. Those that are series are on the scale of `data.y`, and so are centred.

    @cached_property
    def sigma(self) -> float:
        """√(S/(n − p)), for standard errors: the SD of a usual value, given all the others."""
        variance = self.solution.squares / self.design.freedom(self.data.n)
        return max(float(np.sqrt(variance)), self.data.floor)

    @cached_property
    def sizes(self) -> dict[Event, float]:
        """Each event's coefficient."""
        return self._by_event(self.solution.coefficients[self.design.named(*EVENT_BLOCKS)])

    @cached_property
    def size_loadings(self) -> Floats:
        """R, with σ²R'R the sizes' covariance. Events come last, so their corner of the factor gives it."""
        events = self.design.named(*EVENT_BLOCKS)
        return np.asarray(np.linalg.inv(self.solution.lower[np.ix_(events, events)]), dtype=np.float64)

    @cached_property
    def standard_errors(self) -> dict[Event, float]:
        """Of the sizes: σ √diag (X'PX + Λ)⁻¹."""
        return self._by_event(self.sigma * np.linalg.norm(self.size_loadings, axis=0))

    def _by_event(self, values: Floats) -> dict[Event, float]:
        return dict(zip(self._trend_events + self._swings, values.tolist(), strict=True))

    def part(self, *names: str) -> Floats:
        """What the blocks of these names add at each observation."""
        coefficients = self.solution.coefficients * self.design.named(*names)
        return np.asarray(coefficients @ self.design.matrix)

    @cached_property
    def regression(self) -> Floats:
        """Xβ, with the offset."""
        return np.asarray(self.solution.coefficients @ self.design.matrix + self.offset)

    @cached_property
    def smoothing_errors(self) -> Floats:
        """P(y − Xβ). A random component's conditional mean is its own covariance times these."""
        return self.covariance.whiten_transposed(self.solution.innovations)

    @property
    def wild_errors(self) -> Floats:
        """E(w | y)."""
        return self.weights.wild * self.smoothing_errors

    @cached_property
    def residuals(self) -> Floats:
        """E(μ + u | y): the drift and the noise together."""
        return self.weights.y - self.regression - self.wild_errors

    @property
    def drift(self) -> Floats:
        """E(μ | y)."""
        if not self.process.drifts:
            return np.zeros(self.data.n)
        return self.residuals - self.covariance.smoothed_noise(self.smoothing_errors)

    @cached_property
    def seasonal(self) -> Floats:
        return self.part(*SEASONAL_BLOCKS)

    @cached_property
    def known(self) -> Floats:
        """What the known terms add."""
        if not self.terms:
            return self.offset
        return self.part(*(term.name for term in self.terms)) + self.offset

    @cached_property
    def explained(self) -> Floats:
        """All the regression but the trend: the seasons, and what is known."""
        return self.seasonal + self.known

    @cached_property
    def trend(self) -> Floats:
        """The level, the line, the steps and bends, the marked changes, and the drift."""
        return self.regression - self.explained + self.drift


def best(*models: Model) -> Model:
    """The model with the lowest criterion; the first, if there is a tie."""
    return min(models, key=lambda model: model.criterion)


def fit_process(model: Model) -> Model:
    """The model with the drift and memory that suit its other terms best."""
    # Whittle's likelihood needs a stationary series, so each move is divided by its own SD.
    moves = np.diff(model.residuals, prepend=model.residuals[0])
    evened = np.cumsum(moves / np.sqrt(model.weights.scale))
    given = model.data.assumptions
    likely = likely_processes(evened, model.data.price, given.memory, given.allows_drift)
    return best(model, *(replace(model, process=each) for each in likely if each != model.process))


def fit_evolution(model: Model) -> Model:
    """The model with its shortest season's shape wandering as much as suits it."""
    if not len(model.seasons.evolving_columns):
        return model
    return best(model, *(replace(model, evolution=each) for each in EVOLUTIONS if each != model.evolution))
