"""The law of the largest LR, with no change and with one: thresholds, power and simulation."""

from cpcore.laws.calibration import METHODS
from cpcore.laws.exact import two_sided_tail
from cpcore.laws.simulation import Estimate, proportion

__all__ = ["METHODS", "Estimate", "proportion", "two_sided_tail"]
