"""From an effect in its caller's rows to the plain order in which it is drawn."""

from dataclasses import replace

import numpy as np

from cpcore.arrays import Floats
from cpcore.effects.result import Effect
from cpcore.original import Original, required


def in_time_order(effect: Effect) -> tuple[Effect, Original]:
    """The effect as if x were only its `Original.rows`: oldest first, with none missing or ignored."""
    original, basis, window = required(effect._original), effect._basis, effect._window
    is_kept = original.is_kept[original.in_time_order]
    places = np.append(0, np.cumsum(is_kept)).tolist()

    def kept(values: Floats) -> Floats:
        return np.asarray((values[::-1] if original.newest_first else values)[is_kept[window]])

    basis = replace(
        basis,
        explained=basis.explained.in_rows(np.array(places)),
        past_fitted=basis.past_fitted[is_kept[: window.start]],
        jump_row=None if basis.jump_row is None else places[basis.jump_row],
    )
    ordered = replace(
        effect,
        observed=kept(effect.observed),
        expected=kept(effect.expected),
        parts={name: kept(values) for name, values in effect.parts.items()},
        _counts=kept(effect._counts),
        _of_each=effect._of_each.each(kept),
        _of_means_so_far=effect._of_means_so_far.each(kept),
        _basis=basis,
        _newest_first=False,
        _original=None,
        _window=range(places[window.start], places[window.stop]),
    )
    return ordered, original
