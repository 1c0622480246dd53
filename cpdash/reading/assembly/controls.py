"""Other series to compare one with: which they are, and their values at its times."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpdash.reading.assembly.other_series import Neighbours, OtherSeries, Place
from cpdash.reading.cells import Floats, words
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, listing, quote
from cpdash.reading.limits import MAX_ROWS, check_series
from cpdash.reading.names import position_of
from cpdash.reading.options import ALL
from cpdash.series import Series

_TOTALS = {"total", "totals", "grand total", "sum", "all", "overall", "gesamt", "insgesamt", "summe"}
_NO_OVERLAP = "It has no value at this series' times."
_ROUNDING = 0.001  # of a total, by which the sum of its rounded parts may miss it
_NEARLY_ALL = 0.9  # of the rows: a part may have gaps


def offer_controls(near: Neighbours, chosen: tuple[str, ...], journal: Journal) -> None:
    among = [name for name, place in (near.columns | near.groups).items() if place != near.own]
    among.sort(key=lambda name: name not in near.groups)
    journal.choices["control"] = Choice(tuple(dict.fromkeys((*among, *chosen))), chosen)


def with_controls(
    series: Series, wanted: tuple[str, ...], near: Neighbours, others: OtherSeries, *, in_scan: bool = False
) -> Series:
    """In a scan, a series may be one of the controls that are named, and then has the rest."""
    named = _named([name for name in wanted if name != ALL], near, others, in_scan)
    controls, notes = {}, Journal()
    for name, place in named.items():
        if isinstance(found := _values(series, others.series(place)), str):
            raise ReadError(f"{quote(name)} can't be a control. {found} Use --control to choose another.")
        controls[name] = found
    if ALL in wanted:
        controls = _all(series, near, others, notes) | controls
        if not controls:
            raise ReadError(
                "The file has no other series at these times to compare with. Leave out --control."
            )
    for name in _totals(series, controls):
        fate = (
            "It holds a share of any change, and so hides that much." if name in named else "It was left out."
        )
        notes.warn(f"The control {quote(name)} looks like a total that includes this series. {fate}")
        if name not in named:
            del controls[name]
    if near.groups.keys() & controls.keys() and not series.time_name and series.row_names is None:
        notes.warn("The rows have no times, so each control's were matched with this series' by their order.")
    return replace(
        series,
        controls=controls,
        spare={name: column for name, column in series.spare.items() if name not in controls},
        notes=(*series.notes, *notes.notes),
        warnings=(*series.warnings, *notes.warnings),
    )


def _named(wanted: list[str], near: Neighbours, others: OtherSeries, in_scan: bool) -> dict[str, Place]:
    places = others.by_any_name(near) if wanted else {}
    names, usual = list(places), {place: name for name, place in (near.columns | near.groups).items()}
    found = {}
    for text in wanted:
        if (position := position_of(text, names)) is None:
            rest = listing((name for place, name in usual.items() if place != near.own), 12)
            has = f"the others are {rest}" if rest else "the file has no other"
            raise ReadError(f"There is no series {quote(text)}: {has}. Use --control with one's name.")
        place = places[names[position]]
        if place != near.own:
            found[usual.get(place, names[position])] = place
        elif not in_scan:
            raise ReadError(f"{quote(text)} is the series itself. Use --control to choose another.")
    return found


def _all(series: Series, near: Neighbours, others: OtherSeries, notes: Journal) -> dict[str, Floats]:
    """The other groups, or if none of those has these times, the other columns."""
    for places in (near.groups, near.columns):
        check_series(len(places))
        found = {name: _values(series, others.series(at)) for name, at in places.items() if at != near.own}
        if usable := {name: values for name, values in found.items() if not isinstance(values, str)}:
            if unusable := [name for name in found if name not in usable]:
                notes.warn(f"Left {listing(unusable, 3)} out of the controls. {found[unusable[0]]}")
            return usable
    return {}


def _values(series: Series, other: Series | ReadError) -> Floats | str:
    """Those of `other` at the times of `series`, or why there are none."""
    if isinstance(other, ReadError):
        return str(other).partition(" Use --")[0]
    own, theirs = _keys(series, other), _keys(other, series)
    if (own.dtype.kind == "M") != (theirs.dtype.kind == "M"):
        return _NO_OVERLAP
    if series.turns is not None or other.turns is not None:
        codes = np.unique(np.concatenate([own, theirs]), return_inverse=True)[1] * MAX_ROWS
        own = codes[: len(series)] + (0 if series.turns is None else series.turns)
        theirs = codes[len(series) :] + (0 if other.turns is None else other.turns)
    if np.array_equal(own, theirs):
        return other.values
    order = np.argsort(theirs, kind="stable")
    rows = order[np.searchsorted(theirs[order], own).clip(max=len(theirs) - 1)]
    is_shared = theirs[rows] == own
    return np.where(is_shared, other.values[rows], np.nan) if is_shared.any() else _NO_OVERLAP


def _keys(series: Series, other: Series) -> NDArray[Any]:
    """The rows' times or names, in terms that the two series share."""
    if series.row_names is not None and other.row_names is not None:
        return series.row_names
    if series.offsets is not None and other.offsets is None:  # whose times are as written
        return np.asarray(series.times + series.offsets)
    return series.times


def _totals(series: Series, controls: dict[str, Floats]) -> list[str]:
    with np.errstate(over="ignore", invalid="ignore"):
        half = sum(map(np.nan_to_num, controls.values()), series.values) / 2

        def is_sum(values: Floats) -> bool:
            telling = np.isfinite(values) & (half != 0)
            fits = np.abs(values - half)[telling] <= _ROUNDING / 2 * np.abs(half[telling])
            return len(controls) > 1 and len(fits) > 1 and bool(fits.mean() >= _NEARLY_ALL)

        return [name for name, values in controls.items() if _says_total(name) or is_sum(values)]


def _says_total(name: str) -> bool:
    return any(" ".join(words(part)) in _TOTALS for part in name.split(" / "))
