"""The country whose holidays a series is to be read with."""

from cpdash import countries
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Journal, plain
from cpdash.series import NO_HOLIDAYS, Series


def holiday_code(text: str) -> str:
    if text.strip().lower() in ("", NO_HOLIDAYS):
        return text.strip().lower()
    try:
        return countries.code_of(plain(text))
    except ValueError as error:
        remedy = "Use --holidays with an English name, a code such as US or DE-BY, or none."
        raise ReadError(f"{error} {remedy}") from None


def report_holidays(series: Series, journal: Journal) -> None:
    """A calendar is silently empty outside the years that it knows."""
    code = series.holidays
    if code in ("", NO_HOLIDAYS) or not series.has_dates:
        return
    first, last = (time.astype("datetime64[Y]").astype(int) + 1970 for time in series.times[[0, -1]])
    years = countries.years_of(code)
    known = f"The holidays of {countries.name_of(code)} are known only from {years[0]} to {years[-1]}"
    if last < years[0] or first > years[-1]:
        raise ReadError(f"{known}, and the series has no date in those years. Leave out --holidays.")
    if first not in years or last not in years:
        journal.warn(f"{known}, so other years are taken to have none.")
    if code in countries.USUAL_REGION:
        region = f"{code}-{countries.USUAL_REGION[code]}"
        journal.note(f"Took the holidays of {countries.name_of(region)}, since its regions differ.")
