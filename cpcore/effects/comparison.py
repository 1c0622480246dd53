"""The window's values against their forecast: how far apart they are, and how far chance could put them.

With M the mean squared error matrix of the forecast, s each cell's share of the window's mean, and k the
excess variance, the test is

    t = (mean observed − mean expected) / √(k · s'Ms)

On the log scale the numerator is the log of the ratio of those means, and the denominator is over the second.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from cpcore.arrays import TINY, Floats
from cpcore.effects import doubts
from cpcore.effects.cells import Cells
from cpcore.effects.errors import Errors
from cpcore.effects.late_start import jump_before_start
from cpcore.effects.past import Past, fit_past
from cpcore.effects.placebos import placebos
from cpcore.effects.prediction import Prediction, predict
from cpcore.effects.question import LEAST_PAST, Question
from cpcore.effects.result import Basis, Effect, with_closed_times
from cpcore.effects.waiting import Outlook


def answer(question: Question) -> Effect:
    """The effect, with an entry for each of the window's values that can be used, oldest first."""
    pasts = fit_past(question)
    cells, jump_row = pasts[0].cells, None
    if tau := jump_before_start(pasts[0].model, cells.whole):
        jump_row = int(question.before[cells.first + tau * cells.width])
        if cells.known - tau < LEAST_PAST:  # too few values to set a new level, and enough to bend the old
            question = replace(question, past_stop=jump_row)
            pasts = fit_past(question)
    closed = np.count_nonzero(question.closed[question.first : question.stop])
    found = with_closed_times(compare(pasts, question), int(closed))
    basis = replace(found._basis, jump_row=jump_row, skips_jump=question.past_stop is not None)
    notes = (*found.notes, *_about_jump(question, jump_row))
    return replace(found, notes=notes, _basis=basis, _placebos=partial(placebos, question, found, answer))


def _about_jump(question: Question, row: int | None) -> list[str]:
    if row is None:
        return []
    early = "1 row" if question.first - row == 1 else f"{question.first - row:,} rows"
    fate = "The forecast is from before then" if question.past_stop else "That jump is not counted"
    return [f"The series jumped {early} before start. {fate}; try starting there."]


def _about_marks(question: Question) -> list[str]:
    marked = question.series.knowledge.marked[question.during]
    return [
        f"A change{f' (“{label}”)' * bool(label)} is marked after the start, so what it did counts too."
        for label in map(marked.label, marked.taus)
    ]


def compare(pasts: list[Past], question: Question) -> Effect:
    """With the forecast of the first of the `pasts`, and the doubts of whichever rival has most."""
    past, series, during = pasts[0], question.series, question.during
    observed, cells, log = series.values[during], past.cells, past.whole.log
    counts = np.ones(len(during)) if series.trials is None else series.trials[during]
    with_drift = replace(past, model=doubts.drifting_rival(past.model))
    drifting, own, *others = (predict(each, observed, counts) for each in (with_drift, *pasts))
    baseline = float(np.average(own.expected, weights=counts))
    size = float(np.average(observed - own.expected, weights=counts))

    rival, variances = _most_doubting(own, drifting, others, counts)
    so_far = _errors_so_far(own, rival, variances, counts)
    of_mean = so_far.each(lambda values: values[-1])
    distance = np.log(max(1 + size / baseline, TINY)) if log else size

    like_own = rival if rival.past.whole.log == log else drifting
    outlook = Outlook(own.past.model, like_own.past.model, cells.whole, question.stop - question.first)
    explained = past.explained(question)
    explained = replace(explained, notes=(*explained.notes, *_about_marks(question)))
    return Effect(
        observed=observed,
        expected=own.expected,
        size=size,
        total=size * float(counts.sum()),
        percent=100 * size / baseline if log or baseline > of_mean.sds else None,
        pvalue=float(of_mean.pvalues(distance)),
        periods=past.periods,
        holidays=past.holidays,
        gradual=past.model.process.drifts,
        log=log,
        parts=own.parts,
        drivers=explained.contrasts,
        weights=explained.weights,
        notes=explained.notes,
        _baseline=baseline,
        _count=float(counts.sum()),
        _counts=counts,
        _of_mean=of_mean,
        _of_each=_errors_of_each(own, rival),
        _of_means_so_far=so_far,
        _relative_error=outlook.relative_error,
        _basis=Basis(explained, past.fitted(question)),
    )


def _most_doubting(
    own: Prediction, drifting: Prediction, others: list[Prediction], counts: Floats
) -> tuple[Prediction, Floats]:
    """The rival that gives the window's sum the largest mean squared error, and those of its sums so far."""
    cells, tested = own.past.cells, drifting.past.model
    excess = max(
        doubts.excess_variance(tested, len(cells.starts)), doubts.excess_in_controls(tested, cells.whole)
    )
    matrices = [(drifting, excess * mean_squared_errors(own, drifting, counts))]
    matrices += [(rival, mean_squared_errors(own, rival, counts)) for rival in others]
    variances = [(rival, _running_variances(matrix, counts, cells)) for rival, matrix in matrices]
    return max(variances, key=lambda pair: pair[1][-1])


def _errors_so_far(own: Prediction, rival: Prediction, variances: Floats, counts: Floats) -> Errors:
    """Of the mean of the window's first value, then of its first two, and so on."""
    influence = counts * own.expected if own.past.whole.log else counts  # an error in a log is in proportion
    sds, so_far = np.sqrt(variances), np.cumsum(influence) + TINY
    shares = influence / so_far[-1]
    models = [own.past.model, rival.past.model]
    return Errors(
        sds=sds / so_far,
        # A mean of m values is usually below its own mean by about one m-th as much as each of them is.
        centres=-own.smearing * np.cumsum(shares**2) / (np.cumsum(shares) ** 2 + TINY),
        skewness=np.cumsum(counts**3) * (own.skew / sds) ** 3,
        freedom=doubts.freedom(models, len(own.past.cells.starts), own.forecast.pooled_freedom),
    )


def _errors_of_each(own: Prediction, rival: Prediction) -> Errors:
    """For the band round each observation: the diagonal of M, but with σ² from the past alone."""
    sds = np.sqrt((own.variances + rival.variances + (rival.expected - own.expected) ** 2) / 2)
    return Errors(
        sds=sds / (own.expected + TINY) if own.past.whole.log else sds,
        centres=np.full(len(sds), -own.smearing),
        skewness=(own.skew / (sds + TINY)) ** 3,
        freedom=own.forecast.freedom,
    )


def mean_squared_errors(own: Prediction, rival: Prediction, counts: Floats) -> Floats:
    """M = (σ²C + σ²ᵣCᵣ + dd')/2: for our own forecast, if the rival's, d away, is as likely right."""
    apart = own.past.cells.means(rival.expected - own.expected, counts)
    return (own.covariance + rival.covariance + np.outer(apart, apart)) / 2


def _running_variances(errors: Floats, counts: Floats, cells: Cells) -> Floats:
    """Given M: that of the error in the window's first value, in the sum of its first two, and so on."""
    of_cells = cells.sums(counts)
    products = errors * np.outer(of_cells, of_cells)
    at_cell_ends = products.cumsum(axis=0).cumsum(axis=1).diagonal()
    return np.asarray(
        np.interp(np.cumsum(counts), np.append(0, of_cells.cumsum()), np.append(0, at_cell_ends))
    )
