"""An answer in words, and the colour that it gets."""

from dataclasses import dataclass
from typing import Literal

Outcome = Literal["change", "none", "doubtful"]


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    headline: str
    details: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """On what was asked for and could not be done as asked."""
