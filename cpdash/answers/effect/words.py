"""An effect in words, and as a table."""

from collections.abc import Callable

import numpy as np

from cpcore.clock import is_even, steps
from cpdash.answers import phrases
from cpdash.answers.calendar import YEAR
from cpdash.answers.effect import strength
from cpdash.answers.effect.comparison import Comparison
from cpdash.answers.known import marks
from cpdash.answers.known import words as known
from cpdash.answers.verdict import Outcome, Verdict
from cpdash.formatting import amount, count, level, listing, p_value

SEASON_MOVES = 1 / 24  # of a year: in a fortnight or less, a yearly season hardly moves
CAVEAT = (
    "Anything else that happened then is counted too, and a date picked by looking at the chart makes the "
    "p-value too small."
)


def _stretch(found: Comparison) -> str:
    """Such as "from 11 March 2024" or "in the last 7 days (3 to 9 April 2024)"."""
    series, rows, grain = found.series, found.stop - found.start, found.calendar.grain
    first, last = phrases.when(series, found.start), phrases.when(series, found.stop - 1)
    if found.latest and is_even(steps(series.times, len(series))[found.start :]):
        dates = f" ({phrases.dates(series, found.start, found.stop - 1)})" * bool(series.time_name)
        return f"in the last {count(rows, grain).removeprefix('1 ')}{dates}"
    if first == last:
        return f"{'on' if grain == 'day' else 'at' if grain in ('hour', 'observation') else 'in'} {first}"
    return f"from {first}{f' to {last}' * (found.stop < len(series))}"


def _shares(found: Comparison) -> list[float] | None:
    """The effect and its interval as shares of what was expected, where that is a natural way to put it."""
    share, interval = found.effect.percent, found.effect.percent_interval(found.level)
    if share is None or interval is None or not phrases.has_true_zero(found.series):
        return None
    shares = [each / 100 for each in (share, *interval)]
    return shares if 0.005 <= max(map(abs, shares)) < 10 else None


def _sizes(found: Comparison) -> tuple[str, str]:
    """For each observation: the effect, and its interval."""
    size, ends = found.effect.size, found.effect.size_interval(found.level)
    scale = 10 * (ends.high - ends.low) / 2
    return phrases.differences(found.series, size, scale=scale), phrases.differences(
        found.series, *ends, scale=scale
    )


def _totals(found: Comparison) -> tuple[str, str]:
    low, high = found.effect.total_interval(found.level)
    total, first, last = (amount(each, 5 * (high - low), True) for each in (found.effect.total, low, high))
    return total, f"{first} to {last}"


def _means(found: Comparison) -> tuple[str, str]:
    """What was observed and what was expected, on average."""
    effect, trials = found.effect, found.series.window(found.start, found.stop).trials
    observed, scale = (
        np.average(effect.observed, weights=trials),
        5 * np.ptp(effect.size_interval(found.level)),
    )
    return phrases.level(found.series, observed, scale), phrases.level(
        found.series, observed - effect.size, scale
    )


def far_out(found: Comparison) -> list[int]:
    """The rows that are unusual by themselves, allowing for the number looked at; the furthest first."""
    effect, rows = found.effect, found.stop - found.start
    low, high = effect.expected_interval(1 - found.assumptions.alpha / 10 / rows)
    beyond = np.maximum(low - effect.observed, effect.observed - high)
    return [found.start + int(row) for row in np.argsort(-beyond) if beyond[row] > 0]


def _headline(found: Comparison, name: str) -> str:
    effect, shares, stretch, p = found.effect, _shares(found), _stretch(found), p_value(found.effect.pvalue)
    if found.is_constant:
        return (
            f"{name} was {phrases.level(found.series, effect.observed[0])} {stretch}, as it always had been."
        )
    (size, allowed), several = _sizes(found), len(effect.observed) > 1
    if shares:
        size, allowed = (
            phrases.signed_per_cent(shares[0]),
            " to ".join(map(phrases.signed_per_cent, shares[1:])),
        )
    if not found.is_clear:
        if found.latest:
            opening = f"{name} showed nothing clearly unusual {stretch}{', on average' * several} ({p})."
        else:
            opening = f"{name} showed no clear effect {stretch} ({p})."
        return f"{opening} The data allow anything from {allowed}; the best estimate is {size}."
    averages = "{} against an expected {}".format(*_means(found)) + ", on average" * several
    return (
        f"{name} ran {size.lstrip('+−')} {'higher' if effect.size > 0 else 'lower'} than expected {stretch}: "
        f"{averages} ({p}). The data allow anything from {allowed}."
    )


def allows_for(found: Comparison) -> str:
    effect, calendar = found.effect, found.calendar
    parts = [
        *known.allowed_for(found.series, found.known),
        "drift" * effect.gradual,
        "holidays" * found.known.has_unnamed_holidays,
        calendar.seasons(sorted({*effect.periods})),
    ]
    allowing = f", and allows for {listing([*filter(None, parts)])}" * any(parts)
    used = found.basis.jump_row if found.basis.skips_jump else found.start
    return f"The forecast rests on the {count(used or 0, 'earlier observation')}{allowing}."


def _holidays_inside(found: Comparison) -> str:
    names = dict.fromkeys(
        known.name(name) for row, name in found.known.holidays.items() if row >= found.start
    )
    return f"This stretch holds {listing(list(names))}." if names else ""


def about_jump(found: Comparison) -> str:
    """If the series jumped just before the start, which may then be misremembered."""
    if (row := found.basis.jump_row) is None:
        return ""
    early = count(found.start - row, found.calendar.grain)
    fate = "The forecast is from before then." if found.basis.skips_jump else "That jump is not counted."
    return f"But it jumped earlier, from {phrases.when(found.series, row)}: {early} before. {fate}"


def tell(found: Comparison, quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes the column's name safe for wherever the text will be shown."""
    series, alone = found.series, [] if found.is_clear or found.stop - found.start < 2 else far_out(found)
    years = found.start * found.calendar.seconds / YEAR
    misses_yearly = series.has_dates and years < 2 and max(found.effect.periods, default=0) < found.start / 2
    years_asked = (found.stop - found.start) * found.calendar.seconds / YEAR
    details = (
        f"But some values lie far from the forecast: {phrases.named(series, alone)}." * bool(alone),
        strength.what_could_be_seen(found),
        allows_for(found),
        "That is under two years, so a yearly season could pass for an effect."
        * (misses_yearly and not known.controls_used(found.known) and years_asked > SEASON_MOVES),
        "They never varied, so any difference counts as clear." * (not np.ptp(series.values[: found.start])),
        _holidays_inside(found),
        marks.about_ignored(series.window(0, found.stop)),
        *known.sentences(series, found.known, " beforehand"),
        f"Even if the model is right, chance flags {level(found.assumptions.alpha)} of ordinary stretches."
        if found.latest
        else CAVEAT,
    )
    headline = f"{_headline(found, quote(phrases.opening(series)))} {about_jump(found)}".rstrip()
    if found.missing:
        newest = f"{found.missing:,} rows have" if found.missing > 1 else "row has"
        headline = f"The newest {newest} no value. Before that: {headline}"
    is_doubtful = alone or found.missing or about_jump(found)
    outcome: Outcome = "change" if found.is_clear else "doubtful" if is_doubtful else "none"
    return Verdict(outcome, headline, (*filter(None, details),), known.warnings(found.known))


def rows(found: Comparison) -> list[dict[str, str]]:
    """The effect in each way that it can be put."""
    if found.is_constant:
        value = phrases.level(found.series, found.effect.observed[0])
        return [{"Effect": "None", "Observed": value, "Expected": value}]
    series, shares, grain = found.series, _shares(found), found.calendar.grain
    observed, expected = _means(found)
    each = f"{'In the rate' if series.trials is not None else f'Per {grain}'}"
    ways = {each: _sizes(found)}
    if shares:
        ways["In per cent"] = (
            phrases.signed_per_cent(shares[0]),
            " to ".join(map(phrases.signed_per_cent, shares[1:])),
        )
    over = count(found.stop - found.start, grain)
    if series.trials is not None:
        ways[f"In the count, over {over}"] = _totals(found)
    elif found.stop - found.start > 1:
        ways[f"In all, over {over}"] = _totals(found)
    return [
        {
            "Effect": way,
            "Observed": observed * (way == each),
            "Expected": expected * (way == each),
            "Estimate": estimate,
            f"{level(found.level)} interval": interval,
        }
        for way, (estimate, interval) in ways.items()
    ]
