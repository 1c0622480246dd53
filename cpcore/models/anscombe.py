"""Counts through the Anscombe transform 2√(x + 3/8), then the test for a change in mean with σ = 1."""

from dataclasses import replace

from cpcore.models.base import Known
from cpcore.models.mean import MEAN
from cpcore.models.poisson import POISSON, stabilise

ANSCOMBE = replace(
    POISSON,
    name="anscombe",
    title="rate of counts, by square roots",
    profile=lambda x, known: MEAN.profile(stabilise(x), Known(sigma=1.0)),
)
