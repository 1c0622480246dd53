"""A term is a block of regressors that can be written down before the series is seen."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Bools, Floats, Ints

Source = Literal["driver", "controls", "holidays", "calendar"]


class Part(NamedTuple):
    """Something that the series answers to. It has one term or several."""

    source: Source
    name: str


class Term(NamedTuple):
    part: Part
    role: str
    """Which of its part's terms it is."""
    columns: Floats
    required: bool = False
    """If so, its coefficients have a flat prior. If not, they have a Gaussian one, whose SD may be 0."""
    choices: int = 1
    """It is the likeliest of so many, and pays for the search among them."""

    @property
    def name(self) -> str:
        """That of its block in the design."""
        return f"{self.part.source}: {self.part.name}: {self.role}"

    def at(self, rows: Ints | slice) -> "Term":
        return self._replace(columns=self.columns[:, rows])


def on_holiday(terms: Iterable[Term], n: int) -> Bools:
    """Which of n observations any of the holidays' terms touches."""
    touched = [term.columns.any(axis=0) for term in terms if term.part.source == "holidays"]
    return np.any([np.zeros(n, dtype=bool), *touched], axis=0)
