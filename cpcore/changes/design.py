"""The design matrix as a sequence of named blocks, and generalised least squares on it."""

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

from cpcore.arrays import Bools, Floats

# Regressors may repeat each other, as a holiday and a short episode can. A ridge keeps them solvable.
RELATIVE_RIDGE = 1e-11  # of a regressor's own square: above that square's rounding error, and no more
ABSOLUTE_RIDGE = 1e-20  # for a regressor that is 0 throughout

# The blocks that the search adds to and drops from. They come last in the design.
EVENT_BLOCKS = ("events", "swings")


class Prior(IntEnum):
    """What is assumed of a block's coefficients, and so how the likelihood treats them."""

    DIFFUSE = auto()
    """A flat prior. They are always integrated out."""
    GAUSSIAN = auto()
    """Each is N(0, σ²), and the columns carry the scale. They are always integrated out."""
    RESTRICTED = auto()
    """A flat prior. They are estimated, and `Model.criterion` adds REML's determinant for them."""
    NONE = auto()
    """They are always estimated."""


class Block(NamedTuple):
    name: str
    """Its label, by which it is asked for."""
    columns: Floats
    """Its regressors. Time runs along the last axis, as everywhere, so each is stored as a row."""
    prior: Prior


@dataclass(frozen=True, eq=False)
class Design:
    """X. A mask from `named` or `with_prior` picks from its regressors, or from their coefficients."""

    blocks: tuple[Block, ...]
    """In the order of their priors, so that those which are integrated out lead the Cholesky factor."""

    @cached_property
    def matrix(self) -> Floats:
        return np.concatenate([block.columns for block in self.blocks])

    def named(self, *names: str) -> Bools:
        return self._mask([block.name in names for block in self.blocks])

    def with_prior(self, *priors: Prior) -> Bools:
        return self._mask([block.prior in priors for block in self.blocks])

    def _mask(self, chosen: list[bool]) -> Bools:
        return np.array(chosen).repeat([len(block.columns) for block in self.blocks])

    @property
    def prior_precision(self) -> Floats:
        """The diagonal of Λ: 1 for a coefficient with a Gaussian prior, and otherwise 0."""
        return self.with_prior(Prior.GAUSSIAN).astype(np.float64)

    def freedom(self, n: int) -> int:
        """The residual degrees of freedom of n values. A coefficient with a Gaussian prior uses none."""
        used = sum(len(block.columns) for block in self.blocks if block.prior != Prior.GAUSSIAN)
        return max(n - used, 1)


def design_of(*blocks: Block) -> Design:
    return Design(tuple(sorted(blocks, key=lambda block: (block.name in EVENT_BLOCKS, block.prior))))


class Solution(NamedTuple):
    coefficients: Floats
    """β = (X'PX + Λ)⁻¹X'Py."""
    whitened: Floats
    """The whitened regressors."""
    lower: Floats
    """The lower Cholesky factor of X'PX + Λ."""
    innovations: Floats
    """The whitened residuals."""
    squares: float
    """S = (y − Xβ)'P(y − Xβ) + β'Λβ."""

    def log_determinant(self, regressors: Bools) -> float:
        """What these regressors add to log |X'PX + Λ|, given those that come before them."""
        return float(2 * np.log(self.lower.diagonal()[regressors]).sum())

    def projected(self, whitened: Floats) -> tuple[Floats, Floats]:
        """C'QC and C'Qy for further columns C, where Q is the precision with the design projected out."""
        explained = linalg.solve_triangular(self.lower, self.whitened @ whitened.T, lower=True)
        return whitened @ whitened.T - explained.T @ explained, whitened @ self.innovations


def ridge(squares: Floats) -> Floats:
    """What to add to the diagonal of a matrix of products, for regressors with these sums of squares."""
    return RELATIVE_RIDGE * squares + ABSOLUTE_RIDGE


def cholesky(products: Floats, added: Floats | float = 0.0) -> Floats:
    """The lower factor of regressors' products with each other, with `added` on the diagonal."""
    lower, _ = lapack.dpotrf(products + np.diag(ridge(products.diagonal()) + added), lower=1)
    return np.asarray(lower)


def least_squares(whitened: Floats, z: Floats, prior_precision: Floats) -> Solution:
    """Generalised least squares, given the `whitened` regressors and the whitened response z."""
    lower = cholesky(whitened @ whitened.T, prior_precision)
    coefficients, _ = lapack.dpotrs(lower, whitened @ z, lower=1)
    innovations = z - coefficients @ whitened
    squares = innovations @ innovations + prior_precision @ coefficients**2
    return Solution(coefficients, whitened, lower, innovations, float(squares))
