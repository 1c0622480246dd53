"""What an answer allowed for, in words and tables. A user's names are inert, so these may go anywhere."""

import re
from collections.abc import Hashable

from cpcore.changes import Contrast, Explained
from cpdash import countries
from cpdash.answers import phrases
from cpdash.answers.calendar import calendar_of
from cpdash.formatting import amount, count, listing, percent
from cpdash.series import NO_HOLIDAYS, Series
from cpdash.text import inert

MOST_NAMED = 3  # drivers, contrasts or controls in a sentence. The tables have the rest
EQUAL_WEIGHTS = 0.005  # weights that differ by less are written alike

WEIGHTS = "The controls' weights"
MOVED_BY_CHANGE = "Allowing for a column that the change itself moved would hide the change."


def name(text: Hashable) -> str:
    whole = " ".join(str(text).split())
    return inert(whole if len(whole) <= phrases.LONGEST_NAME else f"{whole[: phrases.LONGEST_NAME - 1]}…")


def country(series: Series) -> str:
    """The name of the one whose holidays were given, if any."""
    return "" if series.holidays in ("", NO_HOLIDAYS) else countries.name_of(series.holidays)


def drivers_used(known: Explained) -> list[str]:
    return [name(driver) for driver in dict.fromkeys(contrast.driver for contrast in known.contrasts)]


def controls_used(known: Explained) -> str:
    """Such as "Store A and Store C", or "11 other series". Empty if there are none."""
    names = [name(control) for control, weight in known.weights.items() if weight]
    return listing(names) if len(names) < MOST_NAMED else f"{len(names):,} other series"


def allowed_for(series: Series, known: Explained) -> list[str]:
    """Each a noun phrase. The seasons, and holidays that have no name, are left to the caller."""
    drivers, controls = drivers_used(known), controls_used(known)
    own = list(map(name, known.own_holidays))
    return [
        *(drivers if len(drivers) <= MOST_NAMED else [count(len(drivers), "driver")]),
        *[f"what {controls} can explain"] * bool(controls),
        *[f"public holidays ({country(series)})"] * known.has_public_holidays,
        *(own if len(own) <= MOST_NAMED else [count(len(own), "marked holiday")]),
        *known.calendar,
    ]


def warnings(known: Explained) -> tuple[str, ...]:
    return tuple(map(inert, known.notes))


def _value(value: object) -> str:
    if not isinstance(value, float):
        return name(value)
    return re.sub(r"\.0*$|(\.\d*[1-9])0+$", r"\1", amount(value))  # 5.9, and not 5.90


def _is_flag(contrast: Contrast) -> bool:
    return isinstance(contrast.value, int)


def _sizes(series: Series, contrast: Contrast) -> tuple[str, str]:
    """The signed size and its interval, in per cent where that is natural."""
    shares, ends = contrast.percent_interval(), contrast.size_interval()
    if shares and contrast.percent is not None and phrases.has_true_zero(series) and shares.low > -100:
        size, low, high = (phrases.signed_per_cent(each / 100) for each in (contrast.percent, *shares))
        if low != high:  # or the rounding would hide the interval
            return size, f"{low} to {high}"
        return size, " to ".join(f"{amount(each, 10 * (shares.high - shares.low), True)}%" for each in shares)
    scale = 5 * (ends.high - ends.low)
    return phrases.differences(series, contrast.size, scale=scale), phrases.differences(
        series, *ends, scale=scale
    )


def _of_contrast(series: Series, contrast: Contrast) -> str:
    (size, interval), (low, high) = _sizes(series, contrast), contrast.size_interval()
    driver, far, is_clear = name(contrast.driver), size.lstrip("+−"), low > 0 or high < 0
    if _is_flag(contrast):
        does = f"{'adds' if low > 0 else 'takes off'} {far}" if is_clear else "makes no clear difference"
        return f"The flag “{driver}” {does} (95% interval: {interval})."
    differs = f"{far} {'higher' if low > 0 else 'lower'} than" if is_clear else "not clearly other than"
    return (
        f"Where “{driver}” is {_value(contrast.value)}, the series is {differs} where it is "
        f"{_value(contrast.against)} (95% interval: {interval})."
    )


def has_equal_weights(known: Explained) -> bool:
    weights = known.weights.values()
    return max(weights, default=0) - min(weights, default=0) < EQUAL_WEIGHTS


def _of_controls(series: Series, known: Explained, when: str) -> str:
    if not (controls := controls_used(known)):
        return ""
    weights = sorted(known.weights.items(), key=lambda pair: -pair[1])
    moves = f"moves from one {calendar_of(series).grain} to the next"  # slow swings hardly count in the share
    follows = f"explains {percent(known.followed, 0)} of the series' {moves}{when}."
    if len(weights) == 1:
        return f"The control, {controls}, {follows}"
    if has_equal_weights(known):
        return f"The average of {controls}, with equal weights, {follows}"
    heaviest = listing([f"{name(control)} ({percent(weight)})" for control, weight in weights[:MOST_NAMED]])
    opening = "Its weights are" if len(weights) <= MOST_NAMED else "It leans most on"
    return f"A blend of {controls} {follows} {opening} {heaviest}."


def sentences(series: Series, known: Explained, when: str = "") -> list[str]:
    """On the drivers that matter most, and on the controls. `when` says when those followed the series."""
    largest = sorted(known.contrasts, key=lambda contrast: -abs(contrast.size))[:MOST_NAMED]
    drivers = [_of_contrast(series, contrast) for contrast in known.contrasts if contrast in largest]
    return list(filter(None, [*drivers, MOVED_BY_CHANGE * bool(drivers), _of_controls(series, known, when)]))


def tables(series: Series, known: Explained) -> dict[str, list[dict[str, str]]]:
    """By title, those that have any rows."""

    def driver_row(contrast: Contrast) -> dict[str, str]:
        size, interval = _sizes(series, contrast)
        values = ("on", "off") if _is_flag(contrast) else map(_value, (contrast.value, contrast.against))
        cells = (name(contrast.driver), *values, size, interval)
        return dict(
            zip(("Driver", "When it is", "Against", "Difference", "95% interval"), cells, strict=True)
        )

    heaviest_first = sorted(known.weights.items(), key=lambda pair: -pair[1])
    weights = [{"Control": name(control), "Weight": percent(weight)} for control, weight in heaviest_first]
    found = {
        "What each driver explains": list(map(driver_row, known.contrasts)),
        WEIGHTS: weights * bool(controls_used(known)),
    }
    return {title: rows for title, rows in found.items() if rows}


def methods(series: Series, known: Explained) -> list[str]:
    """Sentences for a paper."""
    drivers, controls = drivers_used(known), controls_used(known)
    own = list(map(name, known.own_holidays))
    found = [
        f"The model had regressors for {listing(drivers, len(drivers))}, fitted with the rest; a number's "
        "effect was allowed to bend, as a penalised spline." * bool(drivers),
        f"It had a blend of {controls} as controls, with weights shrunk towards equal ones." * bool(controls),
        f"It had indicators for public holidays ({country(series)}), shrunk towards their common effect."
        * known.has_public_holidays,
        f"It had an indicator for each of our own holidays ({listing(own, len(own))})." * bool(own),
        f"It allowed for {listing(list(known.calendar))}, as the data called for." * bool(known.calendar),
    ]
    return list(filter(None, found))
