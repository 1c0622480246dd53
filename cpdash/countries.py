"""Countries and their public holidays. The `holidays` package is imported only when it is asked for."""

import re
import unicodedata
import warnings
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cpdash.formatting import listing

if TYPE_CHECKING:
    from holidays import HolidayBase

Days = NDArray[np.datetime64]

USUAL_REGION = {"GB": "ENG"}
"""The days that all of the United Kingdom shares lack Easter Monday and the August bank holiday."""
_SMALL_WORDS = ("and", "of", "the", "da")
_NAMES = {"CD": "DR Congo", "GW": "Guinea-Bissau", "HK": "Hong Kong", "TL": "Timor-Leste"}
"""Those that the package's keys don't spell out."""
_ALSO_KNOWN_AS = {
    "Britain": "GB",
    "Great Britain": "GB",
    "England": "GB-ENG",
    "Northern Ireland": "GB-NIR",
    "Scotland": "GB-SCT",
    "Wales": "GB-WLS",
    "United States of America": "US",
    "Cape Verde": "CV",
    "Côte d'Ivoire": "CI",
    "Czech Republic": "CZ",
    "Holland": "NL",
    "Syria": "SY",
    "Türkiye": "TR",
    "UAE": "AE",
}
_NEAR_MATCHES = 3
_LONGEST_SHOWN = 60


def code_of(text: str) -> str:
    """Such as "US" or "DE-BY", from a code or an English name. Raises ValueError, with near matches."""
    codes = _codes()
    if code := codes.get(_folded(text)):
        return code
    for dash in re.finditer("[-(]", text[:_LONGEST_SHOWN]):
        if (country := codes.get(_folded(text[: dash.start()]))) in all_countries():
            return _with_region(str(country), text[dash.end() :])
    near = dict.fromkeys(codes[key] for key in get_close_matches(_folded(text), codes, _NEAR_MATCHES))
    hint = f" The nearest: {listing([f'{name_of(code)} ({code})' for code in near])}." if near else ""
    raise ValueError(f"No country is known as “{text[:_LONGEST_SHOWN]}”.{hint}")


def name_of(code: str) -> str:
    """Such as "United States" or "Germany (BY)"."""
    country, _, region = code.partition("-")
    return all_countries()[country] + f" ({region})" * bool(region)


def all_countries() -> dict[str, str]:
    """Each country's name by its code, in the order of the names."""
    return dict(_names())


def calendar(code: str) -> Mapping[date, str]:
    """It fills a year when a date in that year is first looked up. Outside `years_of`, it has no days."""
    return _holidays(code)


def years_of(code: str) -> range:
    """The years for which the holidays are known."""
    known = _holidays(code)
    return range(known.start_year, known.end_year + 1)


@lru_cache(maxsize=16)
def all_holidays(years: tuple[int, ...]) -> dict[str, Days]:
    """The days of each country that has a calendar of its own, and is not another's territory."""
    found = {}
    for code in all_countries():
        known = _holidays(code, years)
        if not getattr(known, "parent_entity", None):
            found[code] = np.array(list(known), "datetime64[D]")
    return found


def _holidays(code: str, years: tuple[int, ...] = ()) -> "HolidayBase":
    from holidays import country_holidays

    country, _, region = code.partition("-")
    own = country_holidays(country).default_language or ""
    language = own if own.startswith("en") else "en_US"  # with none, the package follows the locale
    with warnings.catch_warnings(action="ignore"):  # of years that it lacks; the reader says that itself
        return country_holidays(country, region or USUAL_REGION.get(country), years, language=language)


def _with_region(country: str, text: str) -> str:
    known = _holidays(country)
    regions = {**known.subdivisions_aliases, **{region: region for region in known.subdivisions}}
    if region := {_folded(name): region for name, region in regions.items()}.get(_folded(text)):
        return f"{country}-{region}"
    offered = f"Its regions are {', '.join(known.subdivisions)}" if regions else "It has one calendar"
    raise ValueError(f"{name_of(country)} has no region “{text[:_LONGEST_SHOWN]}”. {offered}.")


@cache
def _names() -> tuple[tuple[str, str], ...]:
    from holidays.registry import COUNTRIES

    names = {
        entry[1]: " ".join(word if word in _SMALL_WORDS else word.title() for word in key.split("_"))
        for key, entry in COUNTRIES.items()
    }
    return tuple(sorted((names | _NAMES).items(), key=lambda pair: pair[1].casefold()))


@cache
def _codes() -> dict[str, str]:
    from holidays.registry import COUNTRIES

    codes = {name: entry[1] for entry in COUNTRIES.values() for name in entry if "Holidays" not in name}
    return {_folded(name): code for name, code in (codes | _ALSO_KNOWN_AS).items()}


def _folded(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFD", text.casefold())))
