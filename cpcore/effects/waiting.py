"""How the error of the effect would alter with a longer window, or a shorter one."""

from dataclasses import dataclass, replace

import numpy as np

from cpcore.changes.data import Data
from cpcore.changes.model import Model
from cpcore.effects.forecast import forecast_of_mean


@dataclass(frozen=True, eq=False)
class Outlook:
    own: Model
    rival: Model
    whole: Data
    """The past and the window, in cells."""
    length: int
    """Of the window, in observations."""

    def relative_error(self, n: int) -> float:
        """The standard error for a window of n observations, over that for this one."""
        cells = self.whole.n - self.own.data.n
        return float(
            np.sqrt(self._mean_square(max(round(n * cells / self.length), 1)) / self._mean_square(cells))
        )

    def _mean_square(self, cells: int) -> float:
        whole = self._with_window_of(cells)
        own, other = forecast_of_mean(self.own, whole), forecast_of_mean(self.rival, whole)
        least = self.own.data.floor**2  # a past that never varied has no σ of its own
        variances = [max(each.squares / each.freedom, least) * each.covariance for each in (own, other)]
        return float(((sum(variances) + (own.mean - other.mean) ** 2) / 2).item())

    def _with_window_of(self, cells: int) -> Data:
        """Time goes on, while the seasons, drivers and controls go through the window's own again."""
        known, clock = self.own.data.n, self.whole.timeline.clock
        rounds, places = np.divmod(np.arange(cells), self.whole.n - known)
        one_round = self.whole.timeline[known:].span
        repeated = self.whole[np.append(np.arange(known), known + places)]
        later = np.append(clock[:known], clock[known + places] + rounds * one_round)
        return replace(repeated, timeline=replace(repeated.timeline, clock=later))
