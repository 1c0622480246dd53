"""The ways one number, or its absence, is written. Patterns here match shapes, so 9 is any digit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from cpdash.reading.cells.shapes import LONGEST_SHAPE, digit_span

_MISSING = re.compile(
    r"""[-.*?:_/=+…· ]* | :\ ?[a-z]{1,3} | \#[a-z/9_ ]+[!?] | \#+ | \#n/?[avd] | \\n | [xm]
    | [(\[<]? (n[./ ]?[adrsv]\.?|k\.\ ?a\.|-?nan|nat|null|none|nil|missing|undefined|unknown|blank) [)\]>]?
    | [(\[][a-z][)\]] | no\ data | not\ (available|applicable|recorded|reported)""",
    re.VERBOSE | re.IGNORECASE,
)
CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₽₩₺₪฿¢]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|kr\.?|Rs\.?|Fr\.)"
_NUMBER = re.compile(
    rf"""(?:="|')? (?P<bound>[<>≤≥]=?)?\ ? (?P<before>[-+(]?\ ?(?P<currency>{CURRENCY})?\ *[-+(]?)
    (?P<body>9(?:[9.,' ]*9)?\.?|[.,]9+) (?P<exponent>[eEdD][-+]?9{{1,3}})?
    (?P<after>\)?\ ? (?P<suffix>
        {CURRENCY} | [%‰] | [*\#†‡!?¹²³]+ | °\ ?[CF]? | (?:[^\W9_]|/){{1,5}}\.?
        | \([A-Za-z]{{1,3}}\) | \[\w{{1,6}}\]
    )? (?P<flag>\ ?[*\#†‡]+|\ [a-z]{{1,3}})? \)? -?) ["']?""",
    re.VERBOSE,
)
_LIST_OF_ONE = re.compile(r"""[\[{] ?["']?([-+.9eE]+)["']? ?[\]}]""")  # a comma would make it a list of two
# Groups of three, or India's twos and a three.
_BODIES = {
    mark: re.compile(
        rf"(9*|9{{1,3}}([{other}' ])(999\2)*999|9{{1,2}}([{other}]99)+[{other}]999)([{mark}]9*)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


@dataclass(frozen=True)
class NumberForm:
    templates: dict[str, str]
    """For each decimal mark that the shape allows, the shape as a plain number."""
    digits: slice
    bound: str
    """The < or > of a censored value."""
    symbol: str
    """A currency, unit or flag."""
    is_listed: bool = False
    """Written as [64]. Among plain numbers, that is the mark of a footnote."""

    @property
    def ambiguous(self) -> bool:
        return len(set(self.templates.values())) > 1


def is_missing(shape: str) -> bool:
    return len(shape) <= LONGEST_SHAPE and _MISSING.fullmatch(shape) is not None


@lru_cache(maxsize=4096)
def number_form(shape: str) -> NumberForm | None:
    if (listed := _LIST_OF_ONE.fullmatch(shape)) and (item := number_form(listed[1])):
        return replace(item, is_listed=True)
    match = _NUMBER.fullmatch(shape) if len(shape) <= LONGEST_SHAPE else None
    if not match:
        return None
    before, body, after = match["before"], match["body"], match["after"]
    if (before + after).count("(") != after.count(")"):
        return None
    sign = "-" if "-" in before or "(" in before or after.endswith("-") else ""
    exponent = f"e{match['exponent'][1:]}" if match["exponent"] else ""
    templates = {
        mark: sign + re.sub(f"[^9{mark}]", "", body).replace(",", ".") + exponent
        for mark, pattern in _BODIES.items()
        if pattern.fullmatch(body) and (not exponent or re.fullmatch(f"[9{mark}]+", body))
    }
    digits = digit_span(shape, match.start("body"), match.start("after"))
    symbol = match["suffix"] or match["currency"] or (match["flag"] or "").strip()
    return NumberForm(templates, digits, match["bound"] or "", symbol) if templates else None
