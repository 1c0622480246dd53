"""Checks on the signal: is it better told as a trend, as several changes, or as mere wandering?

The rival accounts are compared by likelihood with AR(1) noise, so that slow drifts are not cut into steps.
"""

from dataclasses import dataclass

import numpy as np

from cpcore.arrays import TINY, Floats, inner, lag_one
from cpcore.checks.finding import Finding
from cpcore.robust import default_min_segment, tamed_scores
from cpcore.search import Search
from cpcore.shapes import KINK, STEP, Shape

MOST_CHANGES = 20
NEAR_UNIT_ROOT = 30  # n(1 − φ) stays below this for nine random walks in ten, a fitted change and all


@dataclass(frozen=True, eq=False)
class _Piece:
    start: int
    residuals: Floats
    sums: tuple[float, float]
    """Of the squared residuals, and of their lag-1 products."""
    gain: float
    tau: int


def _piece(score: Floats, start: int, shape: Shape, least: int) -> _Piece:
    flat = shape.flatten(score)
    sums = float(inner(flat, flat)[0]), float(inner(flat[1:], flat[:-1])[0])
    if len(flat) < 2 * least:
        return _Piece(start, flat, sums, 0.0, 0)
    gains = shape.gains(flat.copy())[least - 1 : len(flat) - least]
    return _Piece(start, flat, sums, float(gains.max()), int(gains.argmax()) + least)


def _deviance(pieces: list[_Piece], n: int) -> float:
    """n log(innovation variance), for AR(1) noise with φ ≥ 0."""
    squares, products = (sum(piece.sums[i] for piece in pieces) for i in (0, 1))
    ends = sum(piece.residuals[0] ** 2 + piece.residuals[-1] ** 2 for piece in pieces) / 2
    phi = min(max(products / max(squares - ends, TINY), 0), 1)
    # Residuals that straddle a cut count as well, or every cut would be a free fresh start.
    whole = np.array([(piece.residuals[0], piece.residuals[-1]) for piece in pieces])
    products += float(np.sum(whole[1:, 0] * whole[:-1, 1]))
    unused = whole[0, 0] ** 2 + whole[-1, 1] ** 2
    return float(n * np.log(max(squares + phi**2 * (squares - unused) - 2 * phi * products, TINY)))


def _segment(score: Floats, shape: Shape, least: int, penalty: float) -> tuple[float, list[_Piece]]:
    """Cut greedily where the fit gains most, and keep the number of cuts that pays its way best."""
    n = len(score)
    pieces = [_piece(score, 0, shape, least)]
    best, floor = (_deviance(pieces, n), pieces), 1e-20 * pieces[0].sums[0]
    for cuts in range(1, MOST_CHANGES + 1):
        at = max(range(len(pieces)), key=lambda i: pieces[i].gain)
        piece = pieces[at]
        if piece.gain <= floor or cuts > len(best[1]) + 4:
            break
        halves = [
            _piece(piece.residuals[: piece.tau], piece.start, shape, least),
            _piece(piece.residuals[piece.tau :], piece.start + piece.tau, shape, least),
        ]
        pieces = pieces[:at] + halves + pieces[at + 1 :]
        best = min(best, (_deviance(pieces, n) + cuts * penalty, pieces), key=lambda account: account[0])
    return best


def structure(x: Floats, search: Search, step_seen: bool) -> list[Finding]:
    """`step_seen` says whether either test detected a change, which a trend might then explain."""
    n, shape, least = search.n, search.model.shape, max(default_min_segment(search.n), 3)
    # Where the spread changes, the scores are noisier on one side than the pooled variance allows for.
    penalty = (2 * np.log(n) + 4) * (1.5 if search.model.spreads else 1)
    findings: dict[str, Finding] = {}
    for index, score in enumerate(tamed_scores(x, Search(search.model, n, least, search.known))):
        cost, pieces = _segment(score, shape, least, penalty)
        residuals = shape.best_fit(score, least)[1]
        several = len(pieces) > 2
        if step_seen and shape is STEP and index == 0:
            line = _piece(score, 0, KINK, n)
            # The step had the benefit of a search, which is worth at least one unit of LR.
            as_good = line.sums[0] <= inner(residuals, residuals)[0] * np.exp(1 / n)
            if as_good and (not several or _deviance([line], n) + np.log(n) < cost):
                findings["trend"] = Finding("trend", float(np.sign(inner(score, np.arange(float(n)))[0])))
                residuals, several = line.residuals, False
        if several:
            taus = tuple(piece.start for piece in pieces[1:])
            findings.setdefault("several", Finding("several", len(taus), taus))
            residuals = np.concatenate([piece.residuals for piece in pieces])
        phi = lag_one(residuals)
        if phi > max(0.6, 0.995 - NEAR_UNIT_ROOT / n):
            findings.setdefault("wandering", Finding("wandering", phi))
    return list(findings.values())
