"""One reason to doubt a verdict."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "seasonal",
    "wandering",
    "trend",
    "several",
    "outliers",
    "overdispersion",
    "autocorrelation",
    "edge",
    "uneven",
    "ties",
    "short",
]

# Each check may speak up on this share of clean series, so that all together stay under one in ten.
LEVEL = 0.007


@dataclass(frozen=True)
class Finding:
    kind: Kind
    value: float = 0.0
    """The figure behind it: a period, a correlation, a slope, a ratio, a share or a count."""
    positions: tuple[int, ...] = ()
    """Where it is: splits τ for changes and edges, 0-based indices for outliers and stretches."""
