"""A term is a block of regressors that can be written down before the series is seen."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from cpcore.arrays import Bools, Floats, Ints

Source = Literal["driver", "controls", "holidays", "calendar"]
# A required term is always in the model, and its coefficients have a flat prior. The others must pay their
# way. A shrunk one's coefficients have a Gaussian prior, and an offset's are all 1.
Use = Literal["required", "shrunk", "offset"]


class Part(NamedTuple):
    """Something that the series answers to. It has one term or several."""

    source: Source
    name: str


class Term(NamedTuple):
    part: Part
    role: str
    """Which of its part's terms it is."""
    columns: Floats
    use: Use = "shrunk"
    is_long_shot: bool = False
    """It is one of several that are tried in every series and are seldom there, so it pays as a step does."""
    mixes: Floats | None = None
    """If its columns are sums of the controls: how much of each control is in each."""

    @property
    def name(self) -> str:
        """That of its block in the design."""
        return f"{self.part.source}: {self.part.name}: {self.role}"

    @property
    def required(self) -> bool:
        return self.use == "required"

    def at(self, rows: Ints | slice) -> "Term":
        return self._replace(columns=self.columns[:, rows])


def on_holiday(terms: Iterable[Term], n: int) -> Bools:
    """Which of n observations any of the holidays' terms touches."""
    touched = [term.columns.any(axis=0) for term in terms if term.part.source == "holidays"]
    return np.asarray(np.any([np.zeros(n, dtype=bool), *touched], axis=0))
