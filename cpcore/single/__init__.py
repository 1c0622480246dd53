"""The test for one change, and its estimates."""

from cpcore.search import planned_search
from cpcore.single.detection import fit_without_change
from cpcore.single.intervals import selection

__all__ = ["fit_without_change", "planned_search", "selection"]
