"""An account as a plain table, and as text."""

from typing import TYPE_CHECKING, Any

from cpcore import summaries
from cpcore.given import Given
from cpcore.summaries import Summary, aligned, amount

if TYPE_CHECKING:
    from cpcore.changes.result import Account, Change

HEADINGS = ("time", "kind", "before", "after", "size", "95% interval", "p-value", "status")
MOST_OUTLIERS = 3  # that are named


def table(account: "Account", given: Given, level: float) -> dict[str, list[Any]]:
    changes = account.changes
    are_bends = [change.kind == "slope" for change in changes]
    places = [change.location_interval(level) for change in changes]
    if given.newest_first:
        places = [span._replace(low=span.high, high=span.low) for span in places]
    sizes = [change.size_interval(level) for change in changes]

    def columns(*names: str) -> dict[str, list[Any]]:
        return {name: [getattr(change, name) for change in changes] for name in names}

    return {
        **columns("time"),
        "time_low": given.times_of([span.low for span in places], are_bends),
        "time_high": given.times_of([span.high for span in places], are_bends),
        **columns("tau", "kind", "before", "after", "size"),
        "size_low": [float(interval.low) for interval in sizes],
        "size_high": [float(interval.high) for interval in sizes],
        **columns("slope_before", "slope_after", "pvalue", "tentative"),
        "gradual": [change._evidence.is_gradual for change in changes],
    }


def _row(change: "Change", given: Given) -> tuple[str, ...]:
    """A gradual change claims nothing sudden, so it has no interval and no test."""
    is_gradual = change._evidence.is_gradual
    return (
        summaries.time_text(given, change.time),
        change.kind,
        *(amount(side, change.size) for side in (change.before, change.after)),
        amount(change.size, sign="+"),
        "" if is_gradual else summaries.interval(change.size_interval(), change.size),
        "" if is_gradual else summaries.p_value(change.pvalue),
        "gradual" if is_gradual else "tentative" if change.tentative else "firm",
    )


def _trend(account: "Account") -> str:
    background = account._background
    if account.gradual:
        return "drifts"
    if background.slope:
        return f"starts with a slope of {amount(background.slope, sign='+')} a step"
    return "starts flat"


def _outliers(account: "Account", given: Given) -> str:
    positions = sorted(account.outliers, reverse=given.newest_first)
    named = [summaries.time_text(given, given.label(position)) for position in positions[:MOST_OUTLIERS]]
    more = len(positions) - len(named)
    return f"at {', '.join(named)}{f' and {more:,} more' * bool(more)}" if named else "none"


def summary(account: "Account", given: Given) -> Summary:
    facts = [
        ("Data", summaries.span(given, given.in_time_order)),
        ("Scale", "log" if account.log else "plain"),
        ("Trend", _trend(account)),
        ("Seasons", summaries.seasons(account.periods)),
        ("Outliers", _outliers(account, given)),
    ]
    rows = [_row(change, given) for change in account.changes]
    hidden = account._background.hidden
    return summaries.summary(
        [summaries.title("Account of", given), *aligned(facts)],
        aligned([HEADINGS, *rows]) if rows else ["No change is reported."],
        [f"Changes below min_size, which are not listed: {hidden:,}."] * bool(hidden),
        *summaries.known(account.drivers, account.weights),
        account.notes,
    )
