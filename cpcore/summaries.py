"""What the summaries of an account and of an effect have in common: plain text, in aligned columns."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cpcore.arrays import Ints
from cpcore.original import Original

if TYPE_CHECKING:
    from cpcore.changes.known.explained import Contrast

FIGURES, MOST_FIGURES = 3, 15  # of a difference; and of anything, since a float has no more
SMALLEST_P = 1e-12
GUTTER = "  "
_MIDNIGHT = re.compile(r"(?<=\d{4}-\d\d-\d\d)[ T]00:00(:00(\.0+)?)?([+-]\d\d:\d\d)?$")
_NO_FRACTION = re.compile(r"(?<=\d\d:\d\d:\d\d)\.0+$")


class Summary(str):
    """Text that a prompt or a notebook shows as `print` would, with no quotes or escapes."""

    def __repr__(self) -> str:
        return str(self)


def summary(*blocks: Iterable[str]) -> Summary:
    """Each block is some lines. A blank line parts those that have any."""
    return Summary("\n\n".join(filter(None, map("\n".join, blocks))))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [GUTTER.join(map(str.ljust, row, widths)).rstrip() for row in rows]


def amount(value: float, difference: float | None = None, sign: str = "") -> str:
    """With the decimals that show a `difference` from it to three figures; by default, the value itself."""
    scale = abs(difference or value)
    if not scale or not math.isfinite(scale):
        return f"{value:g}"
    decimals = FIGURES - 1 - math.floor(math.log10(scale))
    figures = decimals + 1 + math.floor(math.log10(abs(value) or scale))
    if max(abs(decimals), figures) > MOST_FIGURES // 2 and not 1 <= abs(value) < 10**MOST_FIGURES:
        return f"{value:{sign}.{min(max(figures, 1), MOST_FIGURES)}g}"
    return f"{value:{sign}z,.{min(max(decimals, 0), MOST_FIGURES)}f}"


def interval(ends: tuple[float, float] | None, size: float, unit: str = "") -> str:
    """To the decimals of the size, or to more if its ends would then look alike."""
    if ends is None:
        return ""
    low, high = ends
    difference = min(abs(size) or math.inf, 10 * (high - low) or math.inf)
    return " to ".join(f"{amount(end, difference, '+')}{unit}" for end in (low, high))


def p_value(p: float, is_bound: bool = False) -> str:
    return f"<{SMALLEST_P:g}" if p < SMALLEST_P else f"{'≤' * is_bound}{p:.2g}"


def one_line(text: object) -> str:
    return " ".join(str(text).split())


def time_text(original: Original, time: Any) -> str:
    """Without its time of day, if the series has none."""
    text = _NO_FRACTION.sub("", one_line(time))
    return _MIDNIGHT.sub("", text) if original.in_days else text


def span(original: Original, positions: Ints) -> str:
    """Such as "90 values from 2024-01-01 to 2024-03-31 (1 missing)", for positions that run oldest first."""
    is_missing = np.isnan(original.values[positions])
    unused = {
        "missing": int(is_missing.sum()),
        "ignored": int(original.is_ignored[positions][~is_missing].sum()),
    }
    lacks = ", ".join(f"{number:,} {word}" for word, number in unused.items() if number)
    count, noun = len(positions) - sum(unused.values()), "value" if original.trials is None else "rate"
    first, last = (time_text(original, original.label(positions[end])) for end in (0, -1))
    when = f"at {first}" if len(positions) == 1 else f"from {first} to {last}"
    return f"{count:,} {noun}{'s' * (count != 1)} {when}{f' ({lacks})' * bool(lacks)}"


def title(kind: str, original: Original) -> str:
    return f"{kind} {one_line(original.name) or 'the series'}"


def seasons(periods: Sequence[float]) -> str:
    return f"{', '.join(f'{period:.6g}' for period in periods)} steps" if periods else "none"


def known(drivers: Sequence["Contrast"], weights: Mapping[Hashable, float]) -> list[list[str]]:
    """A block for the drivers and one for the controls."""

    def value(level: object) -> str:
        return f"{level:g}" if isinstance(level, float) else one_line(level)

    contrasts = [
        (
            *map(value, (each.driver, each.value, each.against)),
            amount(each.size, sign="+"),
            interval(each.size_interval(), each.size),
        )
        for each in drivers
    ]
    shares = [(one_line(name), f"{weight:z.1%}") for name, weight in weights.items()]
    return [
        aligned([("driver", "at", "against", "size", "95% interval"), *contrasts]) * bool(contrasts),
        aligned([("control", "weight"), *shares]) * bool(shares),
    ]
