"""The steps that the looks found, fitted to all the values: their sizes, and whether they still stand."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.data import Event
from cpcore.changes.design import EVENT_BLOCKS
from cpcore.changes.model import Model
from cpcore.monitor.replay import location_profile, replay
from cpcore.monitor.scores import Noise, scores
from cpcore.single.intervals import Span, jump_drop, within_drop

# A step that has raised an alarm stands while it keeps this share of the threshold. A real one's LR grows, and
# seldom halves; a false one's has halved when as many values again have come.
STANDING = 0.5
LEVEL = 0.95  # of the interval for a step's place, as everywhere


@dataclass(frozen=True, eq=False)
class Steps:
    """On the scale of the fit."""

    model: Model
    """With these steps among its events, and its wild values drawn in."""
    noise: Noise
    start: int
    """The first value after the last change that was accepted. No step is sought before it."""
    taus: tuple[int, ...]

    @cached_property
    def sizes(self) -> Floats:
        return np.array([self.model.sizes[Event(tau, "level")] for tau in self.taus])

    @cached_property
    def _covariance(self) -> Floats:
        """Of the sizes. Events come last in the design, so their corner of its factor gives it."""
        model = self.model
        events = model.design.named(*EVENT_BLOCKS)
        inverse_factor = np.linalg.inv(model.solution.lower[np.ix_(events, events)])
        own = inverse_factor[:, [list(model.sizes).index(Event(tau, "level")) for tau in self.taus]]
        return np.asarray(self.noise.sigma**2 * own.T @ own)

    def lr(self, first: int, last: int) -> float:
        """The evidence that the steps from `first` to `last`, counted from 0, do not add up to nothing."""
        run = slice(first, last + 1)
        return float(self.sizes[run].sum() ** 2 / self._covariance[run, run].sum())

    def profile(self, index: int) -> tuple[int, Floats]:
        """The first τ that a step could have, given its neighbours, and the LR of each from there."""
        model = self.model
        start, tau, stop = (self.start, *self.taus, model.data.n)[index : index + 3]
        size = self.sizes[index]
        step = size * (np.arange(model.data.n) >= tau)
        values = model.data.y - model.explained - model.trend + step
        memory = (1 - model.process.phi) ** -2  # the long-run variance, over that of an innovation
        return start + 1, location_profile(values, self.noise, start, stop, 0.0, size) / max(memory, 1)

    def interval(self, index: int) -> Span:
        """The τ at which a step may well be."""
        first, profile = self.profile(index)
        low, high = within_drop(profile, self.taus[index] - first + 1, jump_drop(LEVEL))
        return Span(first + low - 1, first + high - 1)


def find_steps(noise: Noise, threshold: float, start: int) -> Steps:
    """Those after the first `start` values that have raised an alarm, and still stand."""
    model = noise.model
    if _regression(model).any():
        # Seasons and slopes that are carried on go astray, so they are fitted again, beside any clear steps.
        model = _looked_at(model, noise, threshold, start, least_lr=threshold).model
    return _looked_at(model, noise, threshold, start, least_lr=STANDING * threshold)


def _regression(model: Model) -> Floats:
    """All that the design adds, but the level and the steps."""
    slopes = [event for event in model.events if event.kind == "slope"]
    return sum((model.sizes[event] * model.regressor(event) for event in slopes), model.explained)


def _looked_at(model: Model, noise: Noise, threshold: float, start: int, least_lr: float) -> Steps:
    values = model.data.y - _regression(model)
    steps = _fitted(model, noise, start, replay(values, noise, threshold, start))
    while steps.taus:
        steps = _fitted(model, noise, start, _best_places(steps))
        lr, weakest = min((steps.lr(index, index), tau) for index, tau in enumerate(steps.taus))
        if lr >= least_lr:
            break
        steps = _fitted(model, noise, start, [tau for tau in steps.taus if tau != weakest])
    return steps


def _best_places(steps: Steps) -> list[int]:
    """The values that came after an alarm place its step better. Two steps may prove to be one."""
    profiles = map(steps.profile, range(len(steps.taus)))
    return sorted({first + int(profile.argmax()) for first, profile in profiles})


def _fitted(model: Model, noise: Noise, start: int, taus: list[int]) -> Steps:
    """The model with these steps in place of its own, from `start` on."""
    kept = [event for event in model.events if event.kind != "level" or event.tau < start]
    events = tuple(sorted({*kept, *(Event(tau, "level") for tau in (start, *taus) if tau)}))
    bounds = [0, *(event.tau for event in events if event.kind == "level"), model.data.n]

    regression = _regression(model)
    values = model.data.y - regression
    drawn_in = [score.value for ends in pairwise(bounds) for score in scores(values, noise, *ends)]
    weights = model.weights._replace(y=regression + drawn_in, wild=np.zeros(model.data.n))
    return Steps(replace(model, events=events, weights=weights), noise, start, tuple(taus))
