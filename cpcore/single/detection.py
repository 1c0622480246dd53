"""The whole test on one series."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cpcore import engine
from cpcore.arrays import TINY, Floats, is_negligible
from cpcore.engine import Rng
from cpcore.laws.calibration import METHODS, calibrate
from cpcore.models.base import Fit, Known, Process, Sigma
from cpcore.robustness import rare
from cpcore.robustness import robust as robust_test
from cpcore.search import Search, has_variation, make_search, observed_profile
from cpcore.single.intervals import (
    Dispersion,
    Interval,
    Selection,
    Span,
    detectable_signal,
    dispersion,
    likelihood_drop,
    selection,
    within_drop,
)
from cpcore.single.sensitivity import detectable_effect
from cpcore.validation import as_series, check_counts, level_of_test, number, one_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Detection:
    """What `detect` found. With no variation in the series, `tau` is None and the sizes are 0."""

    detected: bool
    tentative: bool = False
    """The robust test detected it, but slow drift with no change explains the series about as well."""
    tau: int | None
    """The number of observations before the best split, detected or not."""
    statistic: float
    threshold: float
    pvalue: float
    method: str
    """How the threshold and p-value were found; "+asymptotic" marks a long series' extrapolation."""
    n_resamples: int
    """The simulated series behind the p-value, or 0 if it needed none."""
    model: str
    n: int
    alpha: float
    min_segment: int
    robust: bool
    before: float
    after: float
    """The mean, rate, standard deviation or slope on each side."""
    size: float
    """After minus before."""
    perfect_fit: bool
    """The fit leaves no residual. With σ unknown the LR is then infinite, and `statistic` is a cap."""
    outliers: tuple[int, ...] = ()
    """The positions of the spikes that the robust test replaced by a running median, for all that follows."""
    profile: Floats = field(repr=False)
    fitted: Floats = field(repr=False)
    spread: Floats = field(repr=False)
    """The fitted mean and standard deviation of each observation."""
    _x: Floats = field(repr=False)
    _search: Search = field(repr=False)
    _fit: Fit = field(repr=False)

    @property
    def residuals(self) -> Floats:
        """In units of the fitted spread, and zero where the fit leaves none."""
        return np.where(self.spread > TINY, self._x - self.fitted, 0) / np.maximum(self.spread, TINY)

    @property
    def size_is_ratio(self) -> bool:
        """Whether `corrected_size` and `size_interval` are after over before, as for rates and spreads."""
        return self._search.model.ratio

    @property
    def size_is_corrected(self) -> bool:
        """False for meanvar, where a change in spread may be what was detected and no correction holds."""
        return self._search.model.dimension == 1

    def location_interval(self, level: float = 0.95) -> Span:
        """The first and last τ whose LR is within a calibrated drop of the LR at `tau`."""
        drop = likelihood_drop(self._search, number(level, "level", 0, 1))
        if self.tau is None:
            return Span(self._search.first, self._search.last)
        if self.perfect_fit and self._search.known.sigma is None and not self._search.model.counts:
            return Span(self.tau, self.tau)
        return within_drop(self._likelihood, self.tau, drop * self._dispersion.location)

    def corrected_size(self) -> float:
        """The median-unbiased size, allowing for having searched and, if so, detected.

        It is no change at all when the evidence only just passes the threshold.
        """
        effect = self._fit.effect * (self._selection.shrinkage() if self._selection else 1)
        if self.size_is_ratio and self.detected and 0 in (self.before, self.after):
            return math.inf if self.after else 0.0
        return self._natural(effect)

    def size_interval(self, level: float = 0.95) -> Interval:
        """A confidence interval in the units of `corrected_size`."""
        upper = (1 + number(level, "level", 0, 1)) / 2
        effect, error = abs(self._fit.effect), self._error_of(self._fit)
        if not self._selection:
            reach = error * float(special.ndtri(upper))
            near, far = effect - reach, effect + reach
        else:
            peak, centre = self._selection.peak, effect * self._selection.shrinkage()
            far = max(effect + error * (self._selection.signal(upper) - peak), centre, error)
            least = self._selection.signal(1 - upper)
            near = min(max(effect + error * (least - peak), 0), centre) if least > 0 else 0.0
            if least == 0 and not self.detected:
                near = -far  # not even the direction is known
        if self.size_is_ratio and self.tau is not None and 0 in (self.before, self.after):
            far = math.inf
        sign = math.copysign(1, self._fit.effect)
        return Interval(*sorted((self._natural(sign * near), self._natural(sign * far))))

    def detectable_size(self, power: float = 0.8) -> float:
        """Roughly the smallest mid-series change that this test would find with probability `power`.

        In the units of `corrected_size`: a smaller change could well have been missed.
        """
        power = number(power, "power", self.alpha, 1)
        search = self._search
        # An estimated φ rises with the change, and costs the textbook test as much as it does the robust one.
        fits_phi = (
            "phi" in search.model.options and search.known.phi is None and self.n >= robust_test.LEAST_LENGTH
        )
        if (self.method.startswith("bootstrap") or fits_phi) and self.tau and not self.perfect_fit:
            return self._natural(detectable_effect(self._x, search, self.alpha, power, self.detected))
        middle = search.model.fit(self._x, max(self.n // 2, search.first), search.known)
        signal = detectable_signal(search, self.alpha, power, self.threshold)
        return self._natural(signal * self._error_of(middle))

    def _error_of(self, fit: Fit) -> float:
        return fit.standard_error * math.sqrt(self._dispersion.size)

    def _natural(self, effect: float) -> float:
        if self.size_is_ratio:
            return math.exp(effect) if effect < 700 else math.inf
        return float(effect) + 0.0  # never a negative zero

    @cached_property
    def _likelihood(self) -> Floats:
        """The LR profile that intervals rest on; the robust test's own is a CUSUM of scores."""
        return observed_profile(self._x, self._search) if self.robust else self.profile

    @cached_property
    def _dispersion(self) -> Dispersion:
        if not self.robust or self.tau is None or self.perfect_fit:
            return Dispersion(1.0, 1.0)
        model = self._search.model
        found = dispersion(model.influence(self.residuals), model.shape, self.tau)
        if self.method == "permutation":  # a few events say too little to narrow what the model gives
            return Dispersion(max(found.location, 1.0), max(found.size, 1.0))
        return found

    @cached_property
    def _selection(self) -> Selection | None:
        exactly_known = self._fit.standard_error <= 1e-9 * abs(self._fit.effect)
        if self.tau is None or exactly_known or not self.size_is_corrected or self.threshold <= 0:
            return None
        strength = min(math.sqrt(self.statistic / self.threshold), 1e6)
        return selection(self._search, self.tau, self.alpha, strength, self.detected)


def detect(
    x: ArrayLike,
    model: str = "mean",
    *,
    alpha: float = 0.05,
    min_segment: int | None = None,
    sigma: Sigma = None,
    mean: float | None = None,
    phi: float | None = None,
    method: str = "auto",
    robust: bool = False,
    times: ArrayLike | None = None,
    rng: Rng = 0,
) -> Detection:
    """Test `x` for one change, at level `alpha`, and estimate it.

    The options are those of `lr_profile` and `threshold`. With `robust`, the test keeps its level under
    autocorrelation, heavy tails and overdispersion, and estimates all that it needs of the noise.
    """
    values = as_series(x).copy()  # the intervals read it later, when the caller's array may have changed
    alpha, seed = level_of_test(alpha), engine.as_seed(rng)
    search = make_search(len(values), model, min_segment, sigma, mean, phi, times)
    outliers = robust_test.NO_SPIKES
    if robust:
        search = _robust_search(search, min_segment, method)
        if search.model.counts:
            check_counts(values, model)
        values, outliers = robust_test.without_spikes(values, search)
    likelihood = profile = observed_profile(values, search)
    varies, scores, uneven = has_variation(values, search.model), [], False

    if not (robust and varies):
        process = search.model.null_process(values, search.known) if varies else Process()
        calibration = calibrate(search, process, alpha, method, seed)
    elif (events := rare.rare_events(values, search)) is not None:
        profile = search.masked(rare.event_profile(events))
        calibration = rare.permutation(events, search, alpha, robust_test.RESAMPLES, seed)
    else:
        scores = robust_test.flat_scores(values, search)
        sieves = [robust_test.fit_sieve(flat, search, spikes=outliers) for flat in scores]
        uneven = bool(np.ptp(sieves[0].scale))
        profile = search.masked(
            robust_test.robust_profile(scores, search, sieves[0].scale if uneven else None)
        )
        calibration = robust_test.bootstrap(sieves, search, alpha, seed)

    statistic = float(search.searched(profile).max())
    tau = _best_split(search, profile, likelihood, blunt=uneven or search.model.spreads)
    detected = statistic > calibration.threshold
    fit = search.model.fit(values, tau, search.known) if varies else _flat_fit(values, search)
    return Detection(
        detected=detected,
        tentative=detected and bool(scores) and robust_test.drift_explains(scores, sieves, search, tau),
        tau=tau if varies else None,
        statistic=statistic,
        threshold=calibration.threshold,
        pvalue=calibration.pvalue(statistic),
        method=calibration.method,
        n_resamples=calibration.resamples,
        model=model,
        n=search.n,
        alpha=alpha,
        min_segment=max(search.min_segment, min(search.usual_segment, tau, search.n - tau)),
        robust=bool(robust),
        before=fit.before,
        after=fit.after,
        size=fit.after - fit.before,
        perfect_fit=varies and is_negligible(values - fit.level, values),
        outliers=tuple(outliers.tolist()),
        profile=profile,
        fitted=fit.level,
        spread=fit.spread,
        _x=values,
        _search=search,
        _fit=fit,
    )


def fit_without_change(found: Detection) -> Floats:
    """The level or line that fits the tested values if nothing changed."""
    return found._x - found._search.model.shape.flatten(found._x)


def _robust_search(search: Search, min_segment: int | None, method: str) -> Search:
    if one_of(method, "method", METHODS) not in ("auto", "monte-carlo"):
        raise ValueError(
            f"method={method!r} does not apply with robust=True, which is a bootstrap; drop one."
        )
    if search.known.sigma is not None or search.known.phi is not None:
        raise ValueError("robust=True estimates the noise itself; leave out sigma and phi.")
    if search.n < robust_test.LEAST_LENGTH:
        raise ValueError(
            f"The series is too short for robust=True, which needs at least {robust_test.LEAST_LENGTH} "
            f"observations, and n is {search.n}; use robust=False."
        )
    if min_segment is None:
        search = replace(search, min_segment=2, usual_segment=robust_test.default_min_segment(search.n))
    # The dependence goes into the long-run variance, so it must not be taken out of the fit as well.
    return replace(search, known=Known(mean=search.known.mean, phi=0.0))


def _best_split(search: Search, profile: Floats, likelihood: Floats, blunt: bool) -> int:
    """Where the spread changes the robust profile is `blunt`, and the likelihood places the change."""
    evidence = search.searched(profile)
    if blunt or not evidence.any():
        evidence = np.where(evidence >= evidence.max() / 2, search.searched(likelihood), -1)
    tau = int(evidence.argmax()) + search.first
    if (times := search.model.shape.times) is not None:  # all that share the kink's time come before it
        tau = min(int(np.searchsorted(times, times[tau - 1], "right")), search.last)
    return tau


def _flat_fit(x: Floats, search: Search) -> Fit:
    value = search.model.fit(x, search.first, replace(search.known, sigma=None)).before
    return Fit(value, value, x, np.zeros_like(x), 0.0, 0.0)
