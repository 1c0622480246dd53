"""What the user has settled. All the rest is left to the criterion."""

from dataclasses import dataclass

from cpcore.arrays import Floats
from cpcore.changes.layout import PHIS


@dataclass(frozen=True, kw_only=True)
class Choices:
    alpha: float
    seed: int
    season: float | bool | None
    trend: bool | None
    log: bool | None
    outliers: bool
    memory: bool
    min_size: float

    @property
    def period(self) -> float | None:
        return None if self.season is None or isinstance(self.season, bool) else self.season

    @property
    def phis(self) -> Floats:
        return PHIS if self.memory else PHIS[:1]
