"""The steps that the looks found, fitted to all the values: their sizes, and whether they still stand."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from cpcore.arrays import Floats
from cpcore.changes.data import Event
from cpcore.changes.model import Model
from cpcore.monitor.replay import location_profile, replay
from cpcore.monitor.scores import Noise, scores
from cpcore.monitor.usual import last_accepted
from cpcore.single.intervals import Span, jump_drop, within_drop

# A step that has raised an alarm stands while it keeps this share of the threshold. A real one's LR grows,
# and seldom halves; a false one's has halved when as many values again have come.
STANDING = 0.5
LEVEL = 0.95  # of the interval for a step's place, as everywhere


@dataclass(frozen=True, eq=False)
class Steps:
    """On the scale of the fit."""

    model: Model
    """With these steps among its events, and its wild values drawn in."""
    noise: Noise
    taus: tuple[int, ...]

    @cached_property
    def sizes(self) -> Floats:
        return np.array([self.model.sizes[Event(tau, "level")] for tau in self.taus])

    @cached_property
    def level(self) -> Floats:
        """The trend at each value, with the seasons and the known terms at their mean."""
        return self.model.data.centre + self.model.trend + float(self.model.explained.mean())

    @property
    def fitted(self) -> Floats:
        return self.model.data.centre + self.model.trend + self.model.explained

    @property
    def distances(self) -> Floats:
        """Of each value from the fit, in SDs."""
        innovation_sds = self.noise.sigma * self.model.covariance.innovation_sds
        sds = innovation_sds / np.sqrt(1 - self.model.process.phi**2)
        return np.asarray(np.abs(self.model.data.values - self.fitted) / sds)

    def natural(self, values: Floats) -> Floats:
        """From the scale of the fit to the units of x."""
        return np.exp(values) if self.model.data.log else values

    @cached_property
    def _covariance(self) -> Floats:
        """Of the sizes."""
        model = self.model
        own = model.size_loadings[:, [list(model.sizes).index(Event(tau, "level")) for tau in self.taus]]
        return np.asarray(self.noise.sigma**2 * own.T @ own)

    def lr(self, first: int, last: int) -> float:
        """The evidence that the steps from `first` to `last`, counted from 0, do not add up to nothing."""
        run = slice(first, last + 1)
        return float(self.sizes[run].sum() ** 2 / self._covariance[run, run].sum())

    def profile(self, index: int) -> tuple[int, Floats]:
        """The first τ that a step could have, given its neighbours, and the LR of each from there."""
        model = self.model
        start, tau, stop = (last_accepted(model.data), *self.taus, model.data.n)[index : index + 3]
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


def find_steps(noise: Noise, threshold: float) -> Steps:
    """Those since the last marked change that have raised an alarm, and still stand."""
    model = noise.model
    if _regression(model).any():
        # Seasons and slopes that are carried on go astray, so they are fitted again, beside any clear steps.
        model = _looked_at(model, noise, threshold, least_lr=threshold).model
    return _looked_at(model, noise, threshold, least_lr=STANDING * threshold)


def _regression(model: Model) -> Floats:
    """All that the design adds, but the level and the steps."""
    slopes = [event for event in model.events if event.kind == "slope"]
    return sum((model.sizes[event] * model.regressor(event) for event in slopes), model.explained)


def _looked_at(model: Model, noise: Noise, threshold: float, least_lr: float) -> Steps:
    values = model.data.y - _regression(model)
    steps = _fitted(model, noise, replay(values, noise, threshold, last_accepted(model.data)))
    while steps.taus:
        steps = _fitted(model, noise, _best_places(steps))
        lr, weakest = min((steps.lr(index, index), tau) for index, tau in enumerate(steps.taus))
        if lr >= least_lr:
            break
        steps = _fitted(model, noise, [tau for tau in steps.taus if tau != weakest])
    return steps


def _best_places(steps: Steps) -> list[int]:
    """The values that came after an alarm place its step better. Two steps may prove to be one."""
    profiles = map(steps.profile, range(len(steps.taus)))
    return sorted({first + int(profile.argmax()) for first, profile in profiles})


def _fitted(model: Model, noise: Noise, taus: list[int]) -> Steps:
    """The model with these steps in place of its own, since the last marked change."""
    data, start = model.data, last_accepted(model.data)
    kept = [event for event in model.events if event.kind != "level" or event.tau < start]
    events = tuple(sorted({*kept, *(Event(tau, "level") for tau in taus)}))
    bounds = sorted({0, *data.marked.taus, *(each.tau for each in events if each.kind == "level"), data.n})

    regression = _regression(model)
    values = data.y - regression
    drawn_in = [score.value for ends in pairwise(bounds) for score in scores(values, noise, *ends)]
    weights = model.weights._replace(y=regression + drawn_in, wild=np.zeros(data.n))
    return Steps(replace(model, events=events, weights=weights), noise, tuple(taus))
