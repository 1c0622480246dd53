"""What headings say about their columns, in English and the main European languages."""

import re
import unicodedata
from functools import lru_cache

_PARTS = {
    "year": "year years yr yyyy yy jahr annee an ano anno jaar ar rok",
    "quarter": "quarter qtr quartal trimestre",
    "month": "month mon mo mm mn monat mois mes mese maand",
    "week": "week wk woche kw semaine semana",
    "day_of_year": "doy yday",
    "day": "day dd dy da tag jour dia giorno dag",
    "hour": "hour hr hh stunde heure hora",
    "minute": "minute min",
    "second": "second sec ss",
}
PART_OF_DATE = {word: part for part, words in _PARTS.items() for word in words.split()}
DATE_WORDS = frozenset("date dates datetime timestamp datum fecha data day week month period periode".split())
TIME_WORDS = DATE_WORDS | {*PART_OF_DATE} - {"an", "ar", "da", "mm", "min", "mn", "mo"} | frozenset(
    "time times t ts zeit zeitpunkt zeitstempel temps tiempo tid epoch unix elapsed seconds minutes hours days step "
    "x depth distance position".split()
)
COUNTER_WORDS = frozenset("id index idx row rownames record no nr num number obs n i sample unnamed".split())
LABEL_WORDS = frozenset(
    "id code key zip fips flag flags status quality qn qc lat latitude lon long longitude elevation station "
    "decimals mult footnote footnotes rownames unnamed version coordinate".split()
)
VALUE_NAMES = ("obs value", "value", "values", "wert", "valeur", "valor", "close", "close last", "adj close", "price", "y")
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|insgesamt|mean|average|avg|median|mittelwert|moyenne)\b", re.I)


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """ "StartDate (UTC)" is start, date: brackets hold units, which say nothing of the column's role."""
    plain = unicodedata.normalize("NFD", heading[:200]).encode("ascii", "ignore").decode()
    plain = re.sub(r"(?<=.)[(\[].*", "", plain)
    return tuple(re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower()))


def part_of_date(heading: str) -> str | None:
    found = [word for word in words(heading) if word not in ("fiscal", "calendar", "iso", "of", "no", "number")]
    if found == ["day", "year"]:
        return "day_of_year"
    return PART_OF_DATE.get(found[0]) if len(found) == 1 else None


def names_time(heading: str) -> bool:
    found = words(heading)
    if len(found) == 1:
        return found[0] in TIME_WORDS and found[0] != "data"
    return len(found) <= 3 and "per" not in found and bool(TIME_WORDS.intersection(found) - {"t", "x", "data"})
