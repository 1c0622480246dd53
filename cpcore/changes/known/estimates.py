"""What a model has learned of each known part."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from cpcore.arrays import Bools, Floats
from cpcore.changes.known.term import Part, Term, on_holiday
from cpcore.changes.model import Model


@dataclass(frozen=True, eq=False)
class Estimate:
    """Of one part, on the scale of the fit."""

    terms: tuple[Term, ...]
    """Those of its terms that earned a place."""
    coefficients: Floats
    covariance: Floats
    """Of the coefficients."""
    freedom: int

    @cached_property
    def _columns(self) -> Floats:
        return np.concatenate([term.columns for term in self.terms])

    @cached_property
    def values(self) -> Floats:
        """What the part adds at each observation."""
        return np.asarray(self.coefficients @ self._columns)

    def by_role(self) -> dict[str, Floats]:
        """The coefficients of each term."""
        ends = np.cumsum([len(term.columns) for term in self.terms])
        return dict(zip([term.role for term in self.terms], np.split(self.coefficients, ends), strict=False))

    @property
    def slopes(self) -> Floats | float:
        """For the blend: how far the series follows each control's lasting moves."""
        own = self.by_role()
        return sum((own[term.role] @ term.mixes for term in self.terms if term.mixes is not None), start=0.0)

    def tells_apart(self, row: int, other: int) -> bool:
        """Whether its columns differ between two observations."""
        return bool((self._columns[:, row] != self._columns[:, other]).any())

    def contrast(self, row: int, other: int) -> tuple[float, float]:
        """What it adds at one observation less what it adds at another, and the standard error of that."""
        apart = self._columns[:, row] - self._columns[:, other]
        return float(apart @ self.coefficients), float(np.sqrt(apart @ self.covariance @ apart))


def total(parts: Mapping[Part, Estimate], n: int) -> Floats:
    """What they all add at each of n observations."""
    return sum((estimate.values for estimate in parts.values()), np.zeros(n))


def given_holidays(parts: Mapping[Part, Estimate], n: int) -> Bools:
    """The observations on or beside a holiday that the caller named, if such days are allowed for."""
    return on_holiday([term for estimate in parts.values() for term in estimate.terms], n)


def estimates(model: Model, terms: tuple[Term, ...] | None = None) -> dict[Part, Estimate]:
    """For each part that the model uses. `terms` may stand in for the model's own, as over more rows."""
    own = model.data.terms if terms is None else terms
    used = [term for term in own if model.strength(term)]
    parts = dict.fromkeys(term.part for term in used)
    return {part: _estimate(model, tuple(term for term in used if term.part == part)) for part in parts}


def _estimate(model: Model, terms: tuple[Term, ...]) -> Estimate:
    """The design's columns are the terms' times their strengths, so its coefficients are scaled back."""
    solution = model.solution
    picks = np.concatenate([_picks(model, term) for term in terms])
    offsets = np.repeat([term.use == "offset" for term in terms], [len(term.columns) for term in terms])
    whitened = model.sigma * linalg.solve_triangular(solution.lower, picks.T, lower=True)
    freedom = model.design.freedom(model.data.n)
    return Estimate(terms, picks @ solution.coefficients + offsets, whitened.T @ whitened, freedom)


def _picks(model: Model, term: Term) -> Floats:
    """The matrix that turns the design's coefficients into the term's. An offset has none of them."""
    is_own = model.design.named(term.name)
    picks = np.zeros((len(term.columns), len(is_own)))
    picks[np.arange(is_own.sum()), is_own] = model.strength(term)
    return picks
