"""The same test where nothing happened: at earlier dates, and on each control."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cpcore import engine
from cpcore.arrays import Ints
from cpcore.effects.question import LEAST_PAST, Question
from cpcore.effects.result import Effect, Placebo, standard_error

MOST_DATES = 20  # each is a whole fit. Beside twenty, a result that beats them all is one in twenty-one
MOST_CONTROLS = 50
SHORTEST_PAST = 1 / 3  # of the real one: a much shorter past would make it another test


def placebos(question: Question, found: Effect, answer: Callable[[Question], Effect]) -> tuple[Placebo, ...]:
    """One that cannot be asked, as when its window is all missing, is passed over."""
    others = [*_earlier(question), *_on_controls(question)]
    results = []
    for done, (control, other) in enumerate(others):
        with engine.stage(done / len(others), (done + 1) / len(others)), suppress(ValueError):
            effect = answer(other)
            start = len(other.given.values) - 1 - other.first if other.given.newest_first else other.first
            results.append(Placebo(control, start, _comparable_size(effect, found, control), effect.pvalue))
    return tuple(results)


def _spread_over(count: int, most: int) -> Ints:
    """All positions below `count`, or `most` of them at even steps."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(np.intp))


def _earlier(question: Question) -> Iterator[tuple[None, Question]]:
    """Windows of the same length that end before the start. They overlap only if they must."""
    length = question.stop - question.first
    latest = (question.past_stop or question.first) - length
    earliest = max(round(SHORTEST_PAST * question.first), LEAST_PAST)
    for back in _spread_over(max(latest - earliest + 1, 0), MOST_DATES).tolist():
        yield None, replace(question, first=latest - back, stop=latest - back + length, past_stop=None)


def _on_controls(question: Question) -> Iterator[tuple[Hashable, Question]]:
    """Each control in place of the series, with the rest as its controls. The series is none of them."""
    knowledge = question.series.knowledge
    controls = knowledge.controls
    if controls.values is None:
        return
    for row in _spread_over(len(controls.names), MOST_CONTROLS):
        name = controls.names[row]
        own = replace(knowledge, controls=controls.without([name]))
        yield (
            name,
            replace(
                question,
                given=replace(question.given, values=controls.values[row], trials=None, knowledge=own),
            ),
        )


def _comparable_size(placebo: Effect, found: Effect, control: Hashable | None) -> float:
    """In proportion to the series' own expected level or, where that means nothing, to its standard error."""
    if placebo.percent is not None and found.percent is not None:
        return placebo.percent / 100 * found._baseline
    return placebo.size if control is None else placebo.size / standard_error(placebo) * standard_error(found)
