"""A change in mean in stationary AR(1) noise, by generalised least squares.

Up to the innovation variance, the inverse covariance is (1−φ)² I + φ L + φ(1−φ) E, where L is the
Laplacian of the path 1…n and E marks its two ends. A step meets L at one edge only, so every τ costs O(1).
"""

import numpy as np

from cpcore.arrays import TINY, Floats, centre, inner, is_negligible, splits
from cpcore.models.base import Fit, Known, Model, Process, two_levels
from cpcore.models.gaussian import log_rss_ratio, residual_sigma, resolve_sigma, scale_by_sigma
from cpcore.models.mean import generate
from cpcore.models.noise import Noise
from cpcore.models.shapes import STEP


def _autocorrelation(residuals: Floats, parameters: int) -> Floats:
    """Lag 1, less the first-order bias that comes of a short series and of fitting `parameters` means."""
    n = residuals.shape[-1]
    raw = inner(residuals[..., 1:], residuals[..., :-1]) / np.maximum(inner(residuals, residuals), TINY)
    limit = 1 - 1 / n
    return np.asarray(np.clip(raw + (parameters * (1 + raw) + 3 * raw) / n, -limit, limit))


def _phi(x: Floats, known: Known) -> float | Floats:
    """Estimated round the best single change, which would otherwise pass for autocorrelation."""
    if known.phi is not None:
        return known.phi
    residuals = STEP.best_fit(centre(x), 1)[2]
    return 0.0 if x.ndim == 1 and is_negligible(residuals, x) else _autocorrelation(residuals, 2)


def _whiten(x: Floats, phi: float | Floats) -> Floats:
    """Independent, with the marginal variance, if x is AR(1)."""
    return np.concatenate([x[..., :1], (x[..., 1:] - phi * x[..., :-1]) / np.sqrt(1 - phi**2)], axis=-1)


def _contrasts(flat: Floats, phi: float | Floats) -> Floats:
    n, rest = flat.shape[-1], 1 - phi
    first, last = flat[..., :1], flat[..., -1:]
    weight = rest * splits(n) + phi
    share = weight / (rest * n + 2 * phi)
    score = phi * (np.diff(flat) + rest * (share * (first + last) - first))
    score -= rest**2 * np.cumsum(flat[..., :-1], axis=-1)
    return np.asarray(score / np.sqrt((phi + rest * weight * share[..., ::-1]) * (1 - phi**2)))


def _without_level(x: Floats, phi: float | Floats) -> tuple[Floats, Floats]:
    """The generalised least-squares mean, and the whitened residuals from it."""
    white, ones = _whiten(x, phi), _whiten(np.ones_like(x), phi)
    level = inner(white, ones) / inner(ones, ones)
    return level, white - level * ones


def profile(x: Floats, known: Known) -> Floats:
    flat, phi = centre(x), _phi(x, known)
    gain = np.square(_contrasts(flat, phi))
    if known.sigma is not None:
        return scale_by_sigma(gain, x, known.sigma, phi)

    def rss_at(tau: int) -> float:
        residuals = x - fit(x, tau, known).level
        return 0.0 if is_negligible(residuals, x) else float(np.square(_whiten(residuals, phi)).sum())

    white = _without_level(flat, phi)[1]
    return log_rss_ratio(gain, inner(white, white), rss_at)


def fit(x: Floats, tau: int, known: Known) -> Fit:
    n, phi = len(x), float(np.squeeze(_phi(x, known)))
    level, white = _without_level(centre(x), phi)
    step_level, step = _without_level(STEP.feature(n, tau), phi)
    size = float(inner(white, step)[0] / inner(step, step)[0])
    before = float(x.mean() + level[0] - size * step_level[0])
    sigma = resolve_sigma(x, known.sigma, residual_sigma(white - size * step, 2), phi)
    error = sigma / float(np.sqrt(inner(step, step)[0]))
    levels = two_levels(before, before + size, tau, n)
    return Fit(before, before + size, levels, np.full(n, sigma), size, error, phi)


def null_process(x: Floats, known: Known) -> Process:
    if known.phi is not None:
        return Process(Noise(phi=known.phi))
    # Fitted with no change: the estimate round a change is lowest just when the statistic is highest.
    # Rounded far below its own error, so that similar series share one simulation.
    phi = np.tanh(np.round(np.arctanh(_autocorrelation(centre(x), 1)[0]) * 50) / 50)
    return Process(Noise(phi=float(phi)))


AR1 = Model(
    name="ar1",
    title="level, in correlated noise",
    quantity="mean",
    profile=profile,
    fit=fit,
    generate=generate,
    null_process=null_process,
    contrasts=lambda x, known: _contrasts(centre(x), _phi(x, known)),
    options=("sigma", "phi"),
)
