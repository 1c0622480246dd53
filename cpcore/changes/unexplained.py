"""The LR profile of a step that no mark accounts for: the chapter's picture, with all else allowed for."""

from typing import NamedTuple

import numpy as np

from cpcore.arrays import Floats, Ints


class Profile(NamedTuple):
    taus: Ints
    lrs: Floats
    bar: float
    """The LR that a step must reach."""

    def raised_to(self, taus: Ints, lrs: Floats) -> "Profile":
        """The greater of this profile and another, at the τ of both."""
        both = np.union1d(self.taus, taus)
        own = np.interp(both, self.taus, self.lrs) if len(self.taus) else 0
        other = np.interp(both, taus, np.nan_to_num(lrs), left=0, right=0)
        return Profile(both, np.maximum(own, other), self.bar)


NO_PROFILE = Profile(np.arange(0), np.zeros(0), 0.0)
