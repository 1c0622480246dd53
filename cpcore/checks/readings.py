"""What the account of a series means for a test that looks for one change of one kind."""

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.changes import Account
from cpcore.checks.finding import Finding
from cpcore.models import MODELS
from cpcore.models.ar1 import AR1
from cpcore.models.base import Model
from cpcore.models.mean import MEAN
from cpcore.models.meanvar import MEANVAR
from cpcore.models.poisson import POISSON
from cpcore.models.shapes import STEP
from cpcore.models.slope import SLOPE
from cpcore.models.variance import VARIANCE
from cpcore.single.detection import Detection

STRAIGHT = 0.9  # of a drift's variance: if a line explains this much, it is a trend


def _is_trending(account: Account) -> bool:
    if account.gradual:
        return bool(np.corrcoef(account.trend, np.arange(len(account.trend)))[0, 1] ** 2 > STRAIGHT)
    return bool(account._background.slope or any(change.slope_after for change in account.changes))


def wanders(account: Account) -> bool:
    """Whether the series drifts to and fro."""
    return account.gradual and not _is_trending(account)


def _fits_better(x: Floats, lead: Detection, account: Account) -> bool:
    """The account settles for a line where its own test is weak, as beside a change in spread."""
    aside, spread = [*account.outliers, *lead.outliers], account._background.spread
    weights = np.divide(spread.min(), spread, out=np.ones(len(x)), where=spread > 0)
    step, line = (np.sum(np.delete((x - fit) * weights, aside) ** 2) for fit in (lead.fitted, account.fitted))
    return bool(step * np.exp(1 / len(x)) < line)


def readings(x: Floats, account: Account, lead: Detection) -> list[Finding | None]:
    model = MODELS[lead.model]
    # A change in spread is no rival to a change in level or slope: the robust test allows for it.
    taus = tuple(change.tau for change in account.changes if model.spreads or change.kind != "spread")
    on_trend = _is_trending(account) and model.shape is STEP
    on_trend = on_trend and not (lead.detected and _fits_better(x, lead, account))
    return [
        Finding("seasonal", account.period) if account.period else None,
        Finding("wandering", account._background.memory) if wanders(account) else None,
        Finding("trend", float(np.sign(account.trend[-1] - account.trend[0]))) if on_trend else None,
        Finding("several", len(taus), taus) if len(taus) > 1 else None,
    ]


def suited_model(x: Floats, account: Account) -> Model | None:
    """The single-change model that tells the same story, if one does."""
    kinds, background = [change.kind for change in account.changes], account._background
    if account.period or account.outliers or len(x) < 20 or not np.ptp(x):
        return None
    if _is_trending(account):
        return SLOPE if kinds in ([], ["slope"]) else None
    kinds = [change.kind for change in account.changes if change._evidence.bar]  # a drift's turns aside
    if kinds == ["spread"]:
        return VARIANCE
    if kinds not in ([], ["level"]):
        return None
    if x.min() >= 0 and (x == np.floor(x)).all() and 0.6 < np.mean(np.diff(x) ** 2) / 2 / x.mean() < 1.6:
        return POISSON
    if background.memory > 4 / np.sqrt(len(x)):
        return AR1
    if not kinds:
        return None
    tau, (early, late) = account.changes[0].tau, background.spread[[0, -1]] + TINY
    return (
        MEANVAR if abs(np.log(late) - np.log(early)) > 4 * np.sqrt(0.5 / tau + 0.5 / (len(x) - tau)) else MEAN
    )
