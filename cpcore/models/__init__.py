"""The registry of models."""

from cpcore.models.anscombe import ANSCOMBE
from cpcore.models.ar1 import AR1
from cpcore.models.base import Known, Model, Process, Sigma
from cpcore.models.gaussian import mad_sigma
from cpcore.models.mean import MEAN
from cpcore.models.meanvar import MEANVAR
from cpcore.models.poisson import POISSON
from cpcore.models.shapes import STEP
from cpcore.models.slope import SLOPE
from cpcore.models.variance import VARIANCE

__all__ = [
    "AR1",
    "MEAN",
    "MEANVAR",
    "MODELS",
    "POISSON",
    "SLOPE",
    "STEP",
    "VARIANCE",
    "Known",
    "Model",
    "Process",
    "Sigma",
    "mad_sigma",
]

MODELS: dict[str, Model] = {
    model.name: model for model in (MEAN, POISSON, ANSCOMBE, VARIANCE, MEANVAR, SLOPE, AR1)
}
