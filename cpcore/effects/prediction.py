"""What one model of the past expects of the window, in the units of x, so that any two can be compared."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cpcore.arrays import Floats, centre
from cpcore.changes.known.estimates import total
from cpcore.changes.known.explained import natural_parts
from cpcore.effects.forecast import Forecast, forecast
from cpcore.effects.outliers import skew, usual_wild_errors
from cpcore.effects.past import Past, for_means

LARGEST_LOG = 230  # of a forecast: log 1e100, the largest value that `as_series` accepts


@dataclass(frozen=True, eq=False)
class Prediction:
    past: Past
    forecast: Forecast
    expected: Floats
    """For each of the window's observations."""
    smearing: float
    """On the log scale, how far the log of what is expected is above the forecast of the log."""
    skew: float
    """On the plain scale, the cube root of the third moment of an observation's error."""
    covariance: Floats
    """σ²C: of the errors in the means of the window's cells, with σ² from the past and the window."""
    variances: Floats
    """Of the error in each observation, with σ² from the past alone."""

    @property
    def parts(self) -> dict[str, Floats]:
        """What is expected, split up. The trend is what the seasons and the known parts leave."""
        past, expected = self.past, self.expected
        log, seasonal = past.whole.log, past.window_seasonal()
        added = {part: estimate.values[past.n :] for part, estimate in past.estimates.items()}
        known = sum(added.values(), np.zeros(len(expected)))
        with_seasons = expected * np.exp(np.minimum(-known, LARGEST_LOG)) if log else expected - known
        trend = with_seasons * np.exp(-seasonal) if log else with_seasons - seasonal
        return {"trend": trend, "seasons": with_seasons - trend, **natural_parts(with_seasons, added, log)}


def predict(past: Past, observed: Floats, counts: Floats) -> Prediction:
    """`counts` says how much each of the `observed` values counts for in a mean."""
    past = replace(past, model=for_means(past.model))
    cells, log = past.cells, past.whole.log
    found = forecast(past.model, cells.whole)
    smearing = _smearing(past) if log else 0.0
    expected = _expected(past, found)
    expected = np.exp(np.minimum(expected + smearing, LARGEST_LOG)) if log else expected

    cell_errors = cells.means(_errors(observed, expected, log), counts)
    variance = max(found.pooled_variance(cell_errors), past.model.data.floor**2)
    units = expected if log else np.ones(len(expected))  # dx = x · d log x
    cell_units = cells.means(units, counts)
    return Prediction(
        past,
        found,
        expected,
        smearing,
        skew=0.0 if log else skew(past.model) * cells.width ** (2 / 3),
        covariance=variance * found.covariance * np.outer(cell_units, cell_units),
        variances=(cells.spread_out(found.variances) + cells.variance_within) * units**2,
    )


def _expected(past: Past, own: Forecast) -> Floats:
    """The forecast of each of the window's observations, on the scale of the fit."""
    cells = past.cells
    known = total(cells.estimates, past.whole.n)[past.n :]
    return cells.spread_out(own.mean) + cells.seasonal + known


def _smearing(past: Past) -> float:
    """The log of the noise's mean, less the mean of its log: what turns a forecast of logs into a mean."""
    model = past.model
    is_usual = (model.weights.wild == 0) | (usual_wild_errors(model) != 0)
    noise = centre((model.data.y - model.trend - model.explained)[is_usual])
    return float(special.logsumexp(noise) - np.log(len(noise)) + past.cells.variance_within / 2)


def _errors(observed: Floats, expected: Floats, log: bool) -> Floats:
    """On the scale of the fit. For logs, a form of the log ratio that is finite for a value of 0."""
    if not log:
        return observed - expected
    midpoints = (np.abs(observed) + expected) / 2
    return np.asarray((observed - expected) / midpoints)
