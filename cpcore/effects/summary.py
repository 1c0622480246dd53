"""An effect as a plain table, and as text."""

from typing import TYPE_CHECKING, Any

from cpcore import summaries
from cpcore.original import Original
from cpcore.summaries import Summary, aligned, amount, interval

if TYPE_CHECKING:
    from cpcore.effects.result import Effect


def table(effect: "Effect", original: Original, level: float) -> dict[str, list[Any]]:
    low, high = effect.expected_interval(level)
    numbers = {
        "observed": effect.observed,
        "expected": effect.expected,
        "expected_low": low,
        "expected_high": high,
        "residual": effect.residuals,
    }
    times = [original.label(position) for position in sorted(original.in_time_order[effect._window])]
    return {"time": times, **{name: column.tolist() for name, column in numbers.items()}}


def _sizes(effect: "Effect", original: Original) -> list[tuple[str, str, str]]:
    sizes = [
        ("mean", effect.size, effect.size_interval(), ""),
        (
            "total" if original.trials is None else "total successes",
            effect.total,
            effect.total_interval(),
            "",
        ),
        ("percent", effect.percent, effect.percent_interval(), "%"),
    ]
    return [
        (name, f"{amount(size, sign='+')}{unit}", interval(ends, size, unit))
        for name, size, ends, unit in sizes
        if size is not None
    ]


def summary(effect: "Effect", original: Original) -> Summary:
    facts = [
        ("Past", summaries.span(original, original.in_time_order[: effect._window.start])),
        ("Window", summaries.span(original, original.in_time_order[effect._window])),
        ("Scale", "log" if effect.log else "plain"),
        ("Drift", "yes" if effect.gradual else "no"),
        ("Seasons", summaries.seasons(effect.periods)),
        ("Holidays", "yes" if effect.holidays else "no"),
    ]
    return summaries.summary(
        [summaries.title("Effect on", original), *aligned(facts)],
        aligned([("observed - expected", "size", "95% interval"), *_sizes(effect, original)]),
        [f"p-value {summaries.p_value(effect.pvalue)}, if start was chosen before the data were seen."],
        *summaries.known(effect.drivers, effect.weights),
        effect.notes,
    )
