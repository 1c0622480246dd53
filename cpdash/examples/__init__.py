"""The series that ship with the dashboard. CREDITS.md gives their sources and licences."""

from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from cpdash.reading import ReadOptions, read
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
    view: str = ""
    """The question that it is there to show, by its name on the analyse page."""
    start: str = ""
    """A time at which something is known to have happened."""
    options: ReadOptions | None = None
    """For a table with several series, whose choice is left to the visitor."""

    @property
    def data(self) -> bytes:
        return files(__name__).joinpath(self.file).read_bytes()


MADE_UP = "simulated for this project."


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
            start="1983-02",
        ),
        Example(
            key="seat_belts",
            title="A known date: seat belts",
            file="uk_driver_deaths.csv",
            model="mean",
            citation="Harvey and Durbin (1986), Journal of the Royal Statistical Society A 149, 187–227.",
            story="British drivers killed or seriously injured. February 1983 was the first month of the "
            "seat-belt law.",
            value_name="Driver casualties",
            view="Known date",
            start="1983-02",
        ),
        Example(
            key="sign_ups",
            title="The latest week: sign-ups",
            file="sign_ups.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: growth, a weekly and a yearly season, quiet Christmases, and a last week "
            "cut by 20%.",
            value_name="Sign-ups",
            view="Latest",
        ),
        Example(
            key="stores",
            title="Many series: 12 stores",
            file="stores.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: B, E, H and K lose 20% from 4 March 2024, D gains 30% from 7 August 2023, G "
            "grows steadily, and the rest move by chance alone.",
            value_name="sales",
            view="All series",
            options=ReadOptions(where=(("store", "Store B"),)),
        ),
        Example(
            key="conversion",
            title="A rate: orders per visit",
            file="conversion.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: 100 to 3,000 visits a day, whose chance of an order falls from 3.0% to 2.2% on "
            "6 May 2024.",
            value_name="orders per visits",
            view="Account",
            options=ReadOptions(out_of="visits"),
        ),
        Example(
            key="promotions",
            title="A driver: promotions",
            file="promotions.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: promotions add 42%, and hide a fall of 8% from 18 June 2024.",
            value_name="sales",
            view="Account",
            options=ReadOptions(drivers=("promotion",)),
        ),
        Example(
            key="weather",
            title="A driver: the weather",
            file="weather.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: sales rise in the cold and in the heat, and fall by 5% from 7 August 2024.",
            value_name="sales",
            view="Account",
            options=ReadOptions(column="sales", drivers=("degrees",)),
        ),
        Example(
            key="pilot",
            title="Controls: a pilot in one shop",
            file="pilot.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: twelve shops share their ups and downs, and Shop A alone gains 5% from "
            "1 July 2024.",
            value_name="Shop A",
            view="Known date",
            start="2024-07-01",
            options=ReadOptions(column="Shop A", controls=("*",)),
        ),
        Example(
            key="calls",
            title="Holidays: a call centre",
            file="calls.csv",
            model="mean",
            citation=MADE_UP,
            story="Made up: calls nearly halve on US public holidays, and the last week holds Thanksgiving.",
            value_name="calls",
            view="Latest",
            options=ReadOptions(holidays="US"),
        ),
    )
}


@cache
def load(key: str) -> Series:
    example = EXAMPLES[key]
    series = read(example.data, example.file, example.options or ReadOptions())
    # Every visitor shares these arrays.
    series.values.flags.writeable = series.times.flags.writeable = False
    return replace(series, value_name=example.value_name)
