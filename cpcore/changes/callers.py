"""An account in its caller's own terms, and the way back to the plain order in which it is drawn."""

from dataclasses import replace

import numpy as np

from cpcore.changes.result import Account, Change, background_of, original_of
from cpcore.original import Original


def in_callers_terms(account: Account, original: Original) -> Account:
    """With its series, and the time of each change. Its positions are the caller's already."""
    changes = account.changes
    times = original.times_of([each.tau for each in changes], [each.kind == "slope" for each in changes])
    timed = tuple(replace(change, time=time) for change, time in zip(changes, times, strict=True))
    return replace(account, changes=timed, _original=original)


def in_time_order(account: Account) -> tuple[Account, Original]:
    """The account as if x were only its `Original.rows`: oldest first, with none missing or ignored."""
    original, background = original_of(account), background_of(account)
    rows = original.rows

    def placed(changes: tuple[Change, ...]) -> tuple[Change, ...]:
        taus = original.values_before([each.tau for each in changes]).tolist()
        shared = changes[0]._places if changes else None
        places = None if shared is None else original.values_before(shared)
        return tuple(replace(each, tau=tau, _places=places) for each, tau in zip(changes, taus, strict=True))

    holidays, unexplained = background.explained.holidays, background.unexplained
    named = dict(zip(original.places(list(holidays)).tolist(), holidays.values(), strict=True))
    background = replace(
        background,
        spread=background.spread[rows],
        too_small=placed(background.too_small),
        closed=np.flatnonzero(np.isin(rows, background.closed)),
        rival_steps=tuple(original.values_before(background.rival_steps).tolist()),
        denied=placed(background.denied),
        unexplained=unexplained._replace(taus=original.values_before(unexplained.taus)),
        explained=replace(background.explained, holidays=named),
    )
    ordered = replace(
        account,
        changes=placed(account.changes),
        outliers=tuple(sorted(original.places(account.outliers).tolist())),
        fitted=account.fitted[rows],
        trend=account.trend[rows],
        parts={name: values[rows] for name, values in account.parts.items()},
        _background=background,
        _original=None,
    )
    return ordered, original
