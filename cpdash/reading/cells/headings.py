"""What headings say about their columns, in English and the main European languages."""

import re
import unicodedata
from functools import lru_cache

from cpdash.reading.cells.number_forms import CURRENCY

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
_BESIDE_A_PART = ("fiscal", "calendar", "iso", "of", "the", "no", "number")
_BESIDE_A_COUNT = ("nth", "index", "no", "nr", "number", "elapsed", "since", "from", "start", "offset")
_AFTER_A_MEASURE = frozenset({"per", "in", "by"})  # as in "Pupils per class"


def _set(spaced: str) -> frozenset[str]:
    return frozenset(spaced.split())


class Words:
    """Vocabularies, for `words(heading)`."""

    DATE = _set("date dates datetime timestamp timestamps datum fecha data period periode").union(
        *(_PARTS[part].split() for part in ("month", "week", "day"))
    )
    CLOCK = _set("time clock hour hr hh hhmm zeit uhrzeit heure hora ora tijd tid czas utc gmt local start")
    DURATION = _set("duration lap laptime pace split moving avg average best total wait dauer duree duracion")
    INSTANT = _set("timestamp timestamps stamp ts epoch unix unixtime utc created date datetime zeitstempel")
    STAMP = _set(
        "update updated modified revised revision release released published retrieved extracted "
        "vintage realtime"
    )
    """Of the date on which figures were issued, as against the date that they are for."""
    CURRENCY = _set("currency currencies ccy curr wahrung waehrung devise moneda moeda valuta")
    SERIES = _set("id code key station site store shop device sensor channel machine group series region")
    CATEGORY = _set("type typ tipo kind category kategorie categorie categoria class mode state serial")
    """Of codes that say what sort of row this is."""
    FLAG = _set("flag flags status quality qn qc")
    GOOD = _set("valid validity ok good usable reliable gultig valide valido")
    BAD = _set(
        "invalid bad error err fault faulty fail failed failure offline suspect void excluded ungultig"
    )
    REMARK = FLAG | _set("note notes comment comments remark remarks footnote footnotes weekday dow season")
    """Of labels that say something about a row, but don't name a series."""
    COUNTER = _set("id index idx row rownames record no nr num number obs n i sample unnamed")
    LABEL = _set(
        "id no code key zip fips lat latitude lon long longitude elevation "
        "station decimals mult footnote footnotes rownames unnamed version coordinate"
    )
    HASH = _set("commit sha hash revision rev changeset")
    VERSION = _set("version release tag")
    ROW_NAME = HASH | VERSION | _set("build run job")
    REPEAT = _set("run repeat repetition rep replicate iteration trial attempt sample")
    """Of the numbers that count the runs of one commit."""
    BESIDE_A_ROW_NAME = _set("id no nr number name git short head 1 256")
    UNIT = _set("unit units uom einheit unite unidad unita eenheid")
    UNIT_FILLER = _set("of measure measurement code name symbol")
    VALUE = ("obs value", "value", "wert", "valeur", "valor", "close", "close last", "price", "y")
    """Whole headings, the likeliest first."""


_TIME_WORDS = Words.DATE.union(PART_OF_DATE) - _set("data an ar da mm min mn mo") | _set(
    "time times ts zeit zeitpunkt zeitstempel temps tiempo tid epoch unix elapsed "
    "seconds secs millis minutes hours days step age depth distance position"
)


@lru_cache(maxsize=1024)
def words(heading: str) -> tuple[str, ...]:
    """Lower-case words, without any unit in brackets: StartDate (UTC) gives start and date."""
    plain = unicodedata.normalize("NFD", heading[:200]).encode("ascii", "ignore").decode()
    plain = re.sub(r"(?<=.)[(\[].*", "", plain)
    return tuple(re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower()))


def part_of_date(heading: str) -> str | None:
    found = [word for word in words(heading) if word not in _BESIDE_A_PART]
    if found == ["day", "year"]:
        return "day_of_year"
    if found == ["hour", "day"]:
        return "hour"
    return PART_OF_DATE.get(found[0]) if len(found) == 1 else None


def counted_period(heading: str) -> str | None:
    """What a column counts, by a heading such as "Nth day", "Week index" or "Hours since start"."""
    found = [word for word in words(heading) if word not in _BESIDE_A_COUNT]
    return PART_OF_DATE.get(found[0].removesuffix("s")) if len(found) == 1 else None


def names_codes(heading: str) -> bool:
    """As "Record type", "Type of event" and "Machine no." do, but not "Class size" or "Days in state"."""
    found = words(heading)
    if found[1:2] in (("of",), ("de",), ("d",), ("di",)) and found[0] in Words.CATEGORY:
        return True
    nouns = [word for word in found if word not in ("no", "nr", "num", "number")]
    is_count = found[:1] != tuple(nouns[:1]) or not _AFTER_A_MEASURE.isdisjoint(found[1:-1])
    return bool(nouns) and not is_count and nouns[-1] in Words.SERIES | Words.CURRENCY | Words.CATEGORY


def names_instant(heading: str) -> bool:
    """As "timestamp" and "updated_at" do. "time" may as well be a length of time."""
    found = words(heading)
    return found[1:][-1:] == ("at",) or not Words.INSTANT.isdisjoint(found)


def names_currency(heading: str) -> bool:
    """As "Amount (USD)" and "amount_eur" do."""
    return re.search(rf"(?<![A-Z]){CURRENCY}(?![A-Z])", heading[:200].upper()) is not None


def is_currency(cell: str) -> bool:
    return re.fullmatch(CURRENCY, cell.upper()) is not None


def names_time(heading: str) -> bool:
    found = words(heading)
    if found in (("t",), ("x",), ("x", "value"), ("ms",)):
        return True
    return len(found) <= 3 and "per" not in found and not _TIME_WORDS.isdisjoint(found)
