"""The ways one date is written. Patterns here match shapes, so 9 is any digit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from cpdash.reading.cells.shapes import LONGEST_SHAPE, digit_span

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_FILLER = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|mo|di|mi|do|fr|sa|so|\w+tag|mittwoch"
    r"|(lun|mar|mercre|jeu|vendre|same)di|dimanche|st|nd|rd|th|er|of|de|del|at|uhr|[md年月日년월일]"
)
_PERIODS = {"q": "q qtr quarter quartal trimestre t k", "w": "w wk week woche kw", "h": "h s"}
_PERIOD_CODES = {word: code for code, words in _PERIODS.items() for word in words.split()}
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2},
    **{"eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8},
    **{"pdt": -7, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_AFTER_CLOCK = (
    r"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>z|utc|(?!oct|okt|sept|sat)[a-z]{2,3}t|mes?z)\b)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?)?(?: ?[(\[][a-z /_]+[)\]])?"
)
_SECONDS = r"(?:[.,:](?P<fraction>9+))?"
_CLOCKS = [
    re.compile(clock + _AFTER_CLOCK)
    for clock in (
        rf"(?:(?<=9)t|(?<=9999):|(?<!9))(?P<hour>9{{1,3}}(?=:)|99?)[:h](?P<minute>99)(?::(?P<second>99){_SECONDS})?(?![9:])",
        rf"(?<=9{{8}})[t _]?(?P<hour>99)(?P<minute>99)?(?P<second>99)?{_SECONDS}(?!9)",
        r"(?<=99[-./]99|[-./]9999)[t _](?P<hour>99?)[-.](?P<minute>99)(?:[-.](?P<second>99))?(?!9)",
        r"(?:(?<=-99)t| (?=99? ?[ap]m))(?P<hour>99?)(?!9)",
    )
]
# Y is four digits, j three, n one or two; b is a month's name; q, w and h announce a quarter, week or half.
# The fields first, middle and last are a day, a month and a year in an order that the column decides.
_LAYOUTS = {
    "Y": "year",
    "YY": "year next_year",
    "Yn": "year month",
    "nY": "month year",
    "Yj": "year day_of_year",
    "Ynn": "year month day",
    "nnY": "first middle year",
    "nnn": "first middle last",
    "Yb": "year",
    "bY": "year",
    "bn": "year",
    "nb": "year",
    "Ybn": "year day",
    "nbY": "day year",
    "bnY": "day year",
    "nbn": "day year",
    "bnn": "day year",
    "Ywnn": "year week weekday",
    **{
        layout.replace("x", code): fields.replace("x", period)
        for code, period in (("q", "quarter"), ("w", "week"), ("h", "half"))
        for layout, fields in (("Yxn", "year x"), ("Ynx", "year x"), ("xnY", "x year"), ("nxY", "x year"))
    },
    "qnn": "quarter year",
    "nqn": "quarter year",
}
# Japan counts years from the start of an era. A Latin initial needs a whole date: H2 is also a half-year.
_ERAS = {"明治 m": 1868, "大正 t": 1912, "昭和 s": 1926, "平成 h": 1989, "令和 r": 2019}
_ERA_STARTS = {name: year for names, year in _ERAS.items() for name in names.split()}
_ERA = re.compile(
    r"(明治|大正|昭和|平成|令和|[mtshr](?=\.?(?:99?([./-])99?\2|99?年|元年)))\.? ?(99?|元)(?!9)(?:年度)?"
)
_FOOTNOTE = re.compile(r" ?([(\[][a-z]{1,3}[)\]]|\[[a-z ]*9+\]|[*†]+)$")
_PERIOD = re.compile(r"(.{7,}?)(?: - | to | bis |/(?=9999-99-99))(?!99?:).*9")  # labelled by its start
_TOKEN = re.compile(r"9+|[^\W9_]+")


@dataclass(frozen=True)
class DateForm:
    fields: dict[str, slice]
    """Where each field's digits are."""
    month: int = 0
    """The month, when it is given by name."""
    half: str = ""
    """The a or p of a twelve-hour clock."""
    zone_hours: int | None = None
    zone_sign: int = 1
    era: int = 0
    """The year in which a Japanese era began. "year" counts from it, and has no digits in that year."""

    @property
    def period(self) -> str:
        """What one such time covers: Y, Q, M, D, or nothing for a clock with no date."""
        if self.fields.keys() & {"day", "first", "week", "day_of_year"}:
            return "D"
        if "quarter" in self.fields:
            return "Q"
        if self.month or self.fields.keys() & {"month", "half"}:
            return "M"
        return "Y" if "year" in self.fields else ""


@lru_cache(maxsize=4096)
def month_number(word: str) -> int:
    """1 to 12 for a month's name or its first letters, in eight languages; otherwise 0."""
    plain = unicodedata.normalize("NFD", word.lower().rstrip(".")).encode("ascii", "ignore").decode()
    months = [month for month, names in enumerate(_MONTH_NAMES, 1) if f" {plain}" in f" {names}"]
    return months[0] if len(plain) >= 3 and plain.isalpha() and len(months) == 1 else 0


@lru_cache(maxsize=4096)
def date_form(shape: str) -> DateForm | None:
    if len(shape) > LONGEST_SHAPE or not re.search("9|元", shape):
        return None
    if (period := _PERIOD.match(shape)) and (start := date_form(period[1])):
        return start
    shape = rest = _FOOTNOTE.sub("", shape.lower().strip("'=\""))
    fields: dict[str, slice] = {}
    clock = next(filter(None, (pattern.search(shape) for pattern in _CLOCKS)), None)
    if clock:
        numeric = (name for name, text in clock.groupdict().items() if text and "9" in text)
        fields = {name: digit_span(shape, *clock.span(name)) for name in numeric}
        rest = shape[: clock.start()] + " " * len(clock[0]) + shape[clock.end() :]
    era = _ERA.match(rest)
    if era:
        rest = " " * era.end() + rest[era.end() :]
    date = _date_fields(shape, rest, era.span(3) if era else None) if rest.strip() or era else ({}, 0)
    if date is None:
        return None
    first_year = _ERA_STARTS[era[1]] if era else 0
    if not clock:
        return DateForm(*date, era=first_year)
    zone = _ZONE_HOURS.get(clock["zone"], 0) if clock["zone"] or clock["sign"] else None
    sign = -1 if clock["sign"] == "-" else 1
    form = DateForm(fields | date[0], date[1], clock["half"] or "", zone, sign, first_year)
    return form if form.period in ("D", "") else None


def _date_fields(
    shape: str, date: str, era_year: tuple[int, int] | None
) -> tuple[dict[str, slice], int] | None:
    if re.search(r"[^\w ,./'-]", date) or date.startswith("-"):
        return None
    layout, month, spans = ("Y", 0, [era_year]) if era_year else ("", 0, [])
    for token in _TOKEN.finditer(date):
        word, (start, stop) = token[0], token.span()
        if word == "9" * 8 and not layout:
            layout = "Ynn"
            spans += [(start, start + 4), (start + 4, start + 6), (start + 6, stop)]
        elif word[0] == "9":
            layout += {1: "n", 2: "n", 3: "j", 4: "Y"}.get(len(word), "?")
            spans.append((start, stop))
        elif word in _PERIOD_CODES:
            layout += _PERIOD_CODES[word]
        elif month_number(word):
            layout, month = layout + "b", month_number(word)
        elif not _FILLER.fullmatch(word):
            return None
    is_spaced = re.search(r"9 +9|,", date.strip(" ," if date != shape else " "))
    if layout not in _LAYOUTS or (is_spaced and not re.search(r"[^\W9]", date)):
        return None  # "1871 12" is two columns
    names = _LAYOUTS[layout].split()
    return {name: digit_span(shape, *span) for name, span in zip(names, spans, strict=True)}, month
