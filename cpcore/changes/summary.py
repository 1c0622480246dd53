"""An account as a plain table, and as text."""

from typing import TYPE_CHECKING, Any

from cpcore import summaries
from cpcore.original import Original
from cpcore.summaries import Summary, aligned, amount

if TYPE_CHECKING:
    from cpcore.changes.result import Account, Change

HEADINGS = ("time", "kind", "before", "after", "size", "95% interval", "p-value", "status")
MOST_OUTLIERS = 3  # that are named


def table(account: "Account", original: Original, level: float) -> dict[str, list[Any]]:
    changes = account.changes
    are_bends = [change.kind == "slope" for change in changes]
    places = [change.location_interval(level) for change in changes]
    if original.newest_first:
        places = [span._replace(low=span.high, high=span.low) for span in places]
    sizes = [change.size_interval(level) for change in changes]

    def columns(*names: str) -> dict[str, list[Any]]:
        return {name: [getattr(change, name) for change in changes] for name in names}

    return {
        **columns("time"),
        "time_low": original.times_of([span.low for span in places], are_bends),
        "time_high": original.times_of([span.high for span in places], are_bends),
        **columns("tau", "kind", "before", "after", "size"),
        "size_low": [float(interval.low) for interval in sizes],
        "size_high": [float(interval.high) for interval in sizes],
        **columns("slope_before", "slope_after", "pvalue", "tentative", "marked", "label"),
        "gradual": [change._evidence.is_gradual for change in changes],
    }


def _status(change: "Change") -> str:
    if change._evidence.is_gradual:
        return "gradual"
    return f"{'marked, ' * change.marked}{'tentative' if change.tentative else 'firm'}"


def _row(change: "Change", original: Original) -> tuple[str, ...]:
    """A gradual change claims nothing sudden, so it has no interval and no test."""
    is_gradual = change._evidence.is_gradual
    return (
        summaries.time_text(original, change.time),
        change.kind,
        *(amount(side, change.size) for side in (change.before, change.after)),
        amount(change.size, sign="+"),
        "" if is_gradual else summaries.interval(change.size_interval(), change.size),
        "" if is_gradual else summaries.p_value(change.pvalue, change._evidence.is_at_floor),
        _status(change),
        summaries.one_line(change.label),
    )


def _trend(account: "Account") -> str:
    background = account._background
    if account.gradual:
        return "drifts"
    if background.slope:
        return f"starts with a slope of {amount(background.slope, sign='+')} a step"
    return "starts flat"


def _outliers(account: "Account", original: Original) -> str:
    positions = sorted(account.outliers, reverse=original.newest_first)
    named = [
        summaries.time_text(original, original.label(position)) for position in positions[:MOST_OUTLIERS]
    ]
    more = len(positions) - len(named)
    return f"at {', '.join(named)}{f' and {more:,} more' * bool(more)}" if named else "none"


def summary(account: "Account", original: Original) -> Summary:
    facts = [
        ("Data", summaries.span(original, original.in_time_order)),
        ("Scale", "log" if account.log else "plain"),
        ("Trend", _trend(account)),
        ("Seasons", summaries.seasons(account.periods)),
        ("Outliers", _outliers(account, original)),
    ]
    rows = [_row(change, original) for change in account.changes]
    headings = (*HEADINGS, "label" * any(change.label for change in account.changes))
    background = account._background
    unlisted = {"below min_size": background.hidden, "at marks of no change": len(background.denied)}
    return summaries.summary(
        [summaries.title("Account of", original), *aligned(facts)],
        aligned([headings, *rows]) if rows else ["No change is reported."],
        [f"Changes {why}, which are not listed: {number:,}." for why, number in unlisted.items() if number],
        *summaries.known(account.drivers, account.weights),
        account.notes,
    )
