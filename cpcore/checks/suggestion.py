"""Which model suits a series, judged by penalised likelihood."""

import numpy as np

from cpcore.arrays import TINY, Floats, centre, inner, lag_one
from cpcore.models.ar1 import AR1
from cpcore.models.base import Known, Model
from cpcore.models.mean import MEAN
from cpcore.models.meanvar import MEANVAR
from cpcore.models.poisson import POISSON
from cpcore.models.slope import SLOPE
from cpcore.models.variance import VARIANCE
from cpcore.robust import LEAST_LENGTH, default_min_segment, studentised_profile, tamed_scores
from cpcore.search import Search, has_variation
from cpcore.shapes import KINK, STEP


def suggest_model(x: Floats) -> Model | None:
    """The model that clearly accounts best for `x`, or None if the data do not say."""
    n = len(x)
    if n < 2 * LEAST_LENGTH or not has_variation(x, MEAN):
        return None
    if x.min() >= 0 and (x == np.floor(x)).all() and 0.6 < np.mean(np.diff(x) ** 2) / 2 / x.mean() < 1.6:
        return POISSON

    def search(model: Model) -> Search:
        return Search(model, n, default_min_segment(n), Known())

    def evidence(model: Model) -> float:
        peak = search(model).searched(model.profile(x, Known())).max()
        return max(float(peak - 2 * model.dimension * np.log(n)), 0)

    flat, line = centre(x), KINK.flatten(x)
    straight = n * np.log(
        inner(flat, flat)[0] / max(inner(line, line)[0], 1e-30 * inner(flat, flat)[0], TINY)
    )
    scores = {
        MEAN: evidence(MEAN),
        SLOPE: straight - 2 * np.log(n) + (evidence(SLOPE) if has_variation(x, SLOPE) else 0),
    }
    memory = max(lag_one(STEP.best_fit(flat, 1)[1]), 0)
    scores[AR1] = scores[MEAN] - n * np.log1p(-(memory**2)) - 2 * np.log(n)
    # Outliers alone can look like a change in spread to the likelihood, but not to the robust statistic.
    spread = search(VARIANCE)
    if spread.searched(studentised_profile(tamed_scores(x, spread)[0], spread)).max() > 2.5 * np.log(n):
        scores |= {VARIANCE: evidence(VARIANCE), MEANVAR: evidence(MEANVAR)}
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    return best if scores[best] > max(scores[second], 0) + 4 else None
