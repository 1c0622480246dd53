"""The sources that a report's paragraph on methods may cite."""

from enum import Enum


class Source(Enum):
    """Each as the text names it, and in full."""

    ANSCOMBE = (
        "Anscombe, 1948",
        "Anscombe, F. J. (1948). The transformation of Poisson, binomial and negative-binomial data. "
        "Biometrika, 35, 246–254.",
    )
    KINK_CONTRAST = (
        "Baranowski et al., 2019",
        "Baranowski, R., Chen, Y. and Fryzlewicz, P. (2019). Narrowest-over-threshold detection of multiple "
        "change points and change-point-like features. Journal of the Royal Statistical Society, Series B, "
        "81, 649–672.",
    )
    EFFECT_BY_FORECAST = (
        "Brodersen et al., 2015",
        "Brodersen, K. H., Gallusser, F., Koehler, J., Remy, N. and Scott, S. L. (2015). Inferring causal "
        "impact using Bayesian structural time-series models. Annals of Applied Statistics, 9, 247–274.",
    )
    SIEVE_BOOTSTRAP = (
        "Bühlmann, 1997",
        "Bühlmann, P. (1997). Sieve bootstrap for time series. Bernoulli, 3, 123–148.",
    )
    BONFERRONI = (
        "Dunn, 1961",
        "Dunn, O. J. (1961). Multiple comparisons among means. Journal of the American Statistical "
        "Association, 56, 52–64.",
    )
    CHAPTER = (
        "Fearnhead and Fryzlewicz, 2022",
        "Fearnhead, P. and Fryzlewicz, P. (2022). Detecting a single change-point. arXiv:2210.07066.",
    )
    STRUCTURAL_MODELS = (
        "Harvey, 1989",
        "Harvey, A. C. (1989). Forecasting, Structural Time Series Models and the Kalman Filter. Cambridge "
        "University Press.",
    )
    CORRELATED_NOISE = (
        "Romano et al., 2022",
        "Romano, G., Rigaill, G., Runge, V. and Fearnhead, P. (2022). Detecting abrupt changes in the "
        "presence of local fluctuations and autocorrelated noise. Journal of the American Statistical "
        "Association, 117, 2147–2162.",
    )
    SEQUENTIAL_TEST = (
        "Romano et al., 2023",
        "Romano, G., Eckley, I. A., Fearnhead, P. and Rigaill, G. (2023). Fast online changepoint detection "
        "via functional pruning CUSUM statistics. Journal of Machine Learning Research, 24(81), 1–36.",
    )
    PENALISED_LIKELIHOOD = (
        "Schwarz, 1978",
        "Schwarz, G. (1978). Estimating the dimension of a model. Annals of Statistics, 6, 461–464.",
    )

    def __init__(self, in_text: str, in_full: str) -> None:
        self.in_text, self.in_full = in_text, in_full


def cite(*sources: Source, lead: str = "") -> str:
    """A bracket, with the space before it, or nothing without sources. `lead` is a word such as "after"."""
    names = "; ".join(source.in_text for source in sources)
    return f" ({f'{lead} {names}'.lstrip()})" * bool(sources)


def references(text: str) -> list[str]:
    """The sources that `text` cites, in full and by author. The list follows the text, so they can't part."""
    return sorted(source.in_full for source in Source if source.in_text in text)
