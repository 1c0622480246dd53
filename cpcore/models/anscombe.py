"""Counts through the Anscombe transform 2√(x + 3/8), then the test for a change in mean with σ = 1."""

from dataclasses import replace

import numpy as np
from scipy import special

from cpcore.models.base import Known, Process
from cpcore.models.mean import MEAN
from cpcore.models.poisson import POISSON, stabilise


def _transformed_variance(process: Process) -> float:
    """Near 1 from a rate of about 3, and far less below."""
    if process.rate > 50:
        return 1.0
    counts = np.arange(150.0)
    chances = np.exp(special.xlogy(counts, process.rate) - special.gammaln(counts + 1))
    return float(np.cov(stabilise(counts), aweights=chances, ddof=0))


ANSCOMBE = replace(
    POISSON,
    name="anscombe",
    title="rate of counts, by square roots",
    profile=lambda x, known: MEAN.profile(stabilise(x), Known(sigma=1.0)),
    null_mean=_transformed_variance,
)
