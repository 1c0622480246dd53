"""A few events in a series that otherwise stands still: too few to resample, so their places are shuffled."""

import numpy as np

from cpcore import engine
from cpcore.arrays import Floats
from cpcore.laws.calibration import Calibration, from_simulation, resamples_for
from cpcore.laws.long_series import proxy_of
from cpcore.laws.simulation import Simulation
from cpcore.models.base import Known
from cpcore.models.poisson import POISSON
from cpcore.models.shapes import STEP
from cpcore.search import Search

MOST_EVENTS = 12


def rare_events(x: Floats, search: Search) -> Floats | None:
    """Each value's departure from the standing level, if only a few depart, and all to one side."""
    for level in (x.min(), x.max()):
        few = np.count_nonzero(x != level) <= min(MOST_EVENTS, len(x) / 4)
        if few and search.model.shape is STEP:
            sizes = np.abs(x - level)
            return np.asarray(sizes * np.count_nonzero(sizes) / sizes.sum())
    return None


def event_profile(events: Floats) -> Floats:
    """The Poisson LR, where the busier side holds two events or more: one is never by itself a change."""
    seen, sums = np.cumsum(events > 0, axis=-1), np.cumsum(events, axis=-1)
    busier_before = sums[..., :-1] * events.shape[-1] > sums[..., -1:] * np.arange(1, events.shape[-1])
    on_busier_side = np.where(busier_before, seen[..., :-1], seen[..., -1:] - seen[..., :-1])
    return np.where(on_busier_side > 1, POISSON.profile(events, Known()), 0.0)


def permutation(events: Floats, search: Search, alpha: float, resamples: int, seed: int) -> Calibration:
    """Given so few events the statistic's law soon stops depending on n, so a proxy's serves."""
    proxy, sizes = proxy_of(search), events[events > 0]
    row = np.pad(sizes, (0, proxy.n - len(sizes)))

    def task(rng: np.random.Generator, rows: int) -> Floats:
        shuffled = rng.permuted(np.tile(row, (rows, 1)), axis=-1)
        return np.asarray(proxy.searched(event_profile(shuffled)).max(axis=-1))

    found = engine.run(task, proxy.n, resamples_for(alpha, resamples), seed)
    return from_simulation("permutation", Simulation(found, np.zeros(0, np.intp)), proxy, proxy, alpha)
