"""The classic series that ship with the dashboard. CREDITS.md gives their sources and licences."""

from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from cpdash.reading import read
from cpdash.series import Series


@dataclass(frozen=True)
class Example:
    key: str
    title: str
    file: str
    model: str
    """The `cpcore` model that suits the series."""
    citation: str
    story: str
    value_name: str
    """What was measured, with its units."""


EXAMPLES: dict[str, Example] = {
    example.key: example
    for example in (
        Example(
            key="nile",
            title="Nile flow",
            file="nile.csv",
            model="mean",
            citation="Cobb (1978), Biometrika 65, 243–251.",
            story="A century of the Nile's yearly flow at Aswan, which fell just before 1900.",
            value_name="Flow (10⁸ m³)",
        ),
        Example(
            key="coal",
            title="Coal-mine disasters",
            file="coal_disasters.csv",
            model="poisson",
            citation="Jarrett (1979), Biometrika 66, 191–193.",
            story="Explosions that killed ten or more in British coal mines, counted by year.",
            value_name="Disasters a year",
        ),
        Example(
            key="dow_jones",
            title="Dow Jones returns",
            file="dow_jones_returns.csv",
            model="variance",
            citation="Hsu (1979), Journal of the American Statistical Association 74, 31–40.",
            story="Weekly returns from 1971 to 1974: the average holds while the swings widen.",
            value_name="Weekly return (%)",
        ),
        Example(
            key="air_miles",
            title="US air travel",
            file="air_miles.csv",
            model="slope",
            citation="R 4.2.2, datasets::airmiles.",
            story="Passenger miles on US airlines from 1937 to 1960: growth that picks up speed.",
            value_name="Revenue passenger miles",
        ),
        Example(
            key="lake_huron",
            title="Lake Huron level",
            file="lake_huron.csv",
            model="mean",
            citation="Brockwell and Davis (1991), Time Series: Theory and Methods, 2nd ed., Series A.",
            story="A cautionary tale: each year resembles the last, and slow drifts pass for a change.",
            value_name="Level (ft)",
        ),
        Example(
            key="uk_driver_deaths",
            title="UK driver casualties",
            file="uk_driver_deaths.csv",
            model="mean",
            citation="Harvey and Durbin (1986), Journal of the Royal Statistical Society A 149, 187–227.",
            story="Seasonal, and with more than one change: seat belts became compulsory in 1983.",
            value_name="Drivers killed or seriously injured a month",
        ),
    )
}


@cache
def load(key: str) -> Series:
    example = EXAMPLES[key]
    series = read(files(__name__).joinpath(example.file).read_bytes(), example.file)
    # Every visitor shares these arrays.
    series.values.flags.writeable = series.times.flags.writeable = False
    return replace(series, value_name=example.value_name)
