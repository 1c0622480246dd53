"""Numbers as people read them."""

import math

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def amount(value: float, scale: float | None = None, signed: bool = False) -> str:
    """`value`, with as many decimals as show `scale` (by default itself) to three figures."""
    if math.isinf(value):
        return "infinity"
    scale = abs(scale or value) or 100
    decimals = max(2 - math.floor(math.log10(scale)), 0) if math.isfinite(scale) else 2
    sign = "+" if signed else ""
    if decimals > 7 or abs(value) >= 1e15:
        figures = min(max(math.ceil(math.log10(abs(value) / scale)), 0) + 3, 15) if value else 1
        return f"{value:{sign}.{figures}g}".replace("-", "−")
    rounded = round(value, decimals)
    return f"{rounded:{sign},.{decimals}f}".replace("-", "−") if rounded else "0"


def percent(share: float, decimals: int | None = None) -> str:
    """Whole per cents, with decimals only where they carry the meaning: near 0 and near 100."""
    if decimals is None:
        edge = min(abs(share), abs(1 - share))
        decimals = 0 if edge >= 0.095 or edge == 0 else 1 if edge >= 0.0095 else 2
        if 0 < edge < 0.00005:
            return "under 0.01%" if share < 0.5 else "over 99.99%"
    return f"{share:.{decimals}%}".replace("-", "−")


def level(alpha: float) -> str:
    return f"{100 * alpha:g}%"


def p_value(p: float, resamples: int = 0) -> str:
    """A simulation cannot see below 1/(resamples + 1), so there it gives a bound."""
    if p < 1e-6:  # it would take too many zeros
        power = 12 if p < 1e-12 else math.ceil(-math.log10(p)) - 1
        return f"p < 10⁻{str(power).translate(_RAISED)}"
    text = f"{p:.2g}" if p >= 1e-4 else f"{p:.6f}".rstrip("0")
    return f"p ≤ {text}" if resamples and p * (resamples + 1) < 1.5 else f"p = {text}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: list[str], most: int = 6) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
